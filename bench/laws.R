# Heavy-tailed laws. Each has its H, a sampler and, in the benchmark, the value that is
# exceeded with probability p.

law <- function(H, sample, exceeded = NULL) list(H = H, sample = sample, exceeded = exceeded)

by_inversion <- function(H, exceeded) law(H, function(n) exceeded(runif(n)), exceeded)

by_search <- function(H, sample, survival) {
  law(H, sample, function(p) {
    exp(uniroot(function(y) log(survival(exp(y)) / p), c(1, 3), extendInt = "downX")$root)
  })
}

frechet <- function(H) by_inversion(H, function(p) (-log1p(-p))^-H)
pareto <- function(H) by_inversion(H, function(p) p^-H)
burr <- function(H, rho) by_inversion(H, function(p) (p^rho - 1)^(-H / rho))

student <- function(df) {
  law(1 / df, function(n) abs(rt(n, df)), function(p) qt(p / 2, df, lower.tail = FALSE))
}

# Far out, the series in x^-alpha is more exact than numerical integration.
stable <- function(alpha) {
  k <- 1:8
  terms <- 2 / pi * (-1)^(k + 1) * gamma(alpha * k) / factorial(k) * sin(k * pi * alpha / 2)
  law(1 / alpha, function(n) abs(stabledist::rstable(n, alpha, 0)), function(p) {
    first <- (terms[1] / p)^(1 / alpha)
    uniroot(function(x) sum(terms * x^(-alpha * k)) - p, first * c(0.5, 2), tol = 1e-9)$root
  })
}

mix <- function(n, share, rare, common) ifelse(runif(n) < share, rare, common)

benchmark_laws <- list(
  frechet = frechet(2 / 3), pareto = pareto(1 / 2),
  burr_half = burr(1 / 2, -0.5), burr_1 = burr(1 / 2, -1), burr_2 = burr(1, -2),
  t2 = student(2), t4 = student(4), cauchy = student(1),
  stable_0.7 = stable(0.7), stable_1.5 = stable(1.5),
  loggamma = by_inversion(1 / 2, function(p) exp(qgamma(p, 2, 2, lower.tail = FALSE))),
  mixture = by_search(
    1, function(n) mix(n, 0.1, 1 / rexp(n), rexp(n, 1 / 5)),
    function(x) -0.1 * expm1(-1 / x) + 0.9 * exp(-x / 5)
  )
)

# Laws that are kept out of the search for the model's settings.
held_out_laws <- list(
  exponential_ratio = law(1 / 2, function(n) rexp(n) / rgamma(n, 2)),
  skewed_t = law(1 / 2.5, function(n) abs(rt(n, 2.5, ncp = 2))),
  skewed_stable = law(1 / 0.9, function(n) stabledist::rstable(n, 0.9, 1, pm = 1)),
  pareto_sum = law(2 / 3, function(n) rowSums(matrix(runif(3 * n)^(-2 / 3), n))),
  pareto_uniform = law(0.4, function(n) runif(n)^-0.4 * runif(n)),
  slash = law(1, function(n) abs(rnorm(n)) / runif(n)),
  weibull_splice = law(0.6, function(n) {
    p <- runif(n)
    ifelse(p < 0.2, qweibull(0.8, 1.5) * (p / 0.2)^-0.6, qweibull(1 - p, 1.5))
  }),
  compound_poisson = law(0.8, function(n) {
    claims <- 1 + rpois(n, 1)
    rowsum(runif(sum(claims))^-0.8, rep(seq_len(n), claims))[, 1]
  }),
  wavy_pareto = by_inversion(1 / 2, function(p) p^-0.5 * (1 + 0.3 * sqrt(p) * sin(log(p)))),
  very_heavy = burr(4, -1.25)
)
