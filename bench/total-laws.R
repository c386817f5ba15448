# Totals that are known without the package, for bench/totals.R.

# Claims whose sums have a closed form: a quantile function, and the chance that `n` pass `x`.
summable_laws <- local({
  gamma <- function(shape) {
    list(
      quantile = function(p, lower.tail = TRUE) qgamma(p, shape, lower.tail = lower.tail),
      passes = function(x, n) pgamma(x, n * shape, lower.tail = FALSE)
    )
  }
  list(
    "Gamma, shape 0.2" = gamma(0.2), "Exponential" = gamma(1), "Gamma, shape 50" = gamma(50),
    "Levy, alpha 0.5" = list(
      quantile = function(p, lower.tail = TRUE) 1 / qchisq(p, 1, lower.tail = !lower.tail),
      passes = function(x, n) pchisq(n^2 / x, 1)
    )
  )
})

# The count has the variance `rate + variation * rate^2`.
exact_total <- function(law, rate, variation, p) {
  size <- 1 / variation
  reach <- 10 * sqrt(rate + variation * rate^2) + 40 * (1 + variation * rate)
  ends <- c(max(1, rate - reach), rate + reach)
  # Large counts are summed in steps that are far shorter than the spread of their claims' sum.
  n <- unique(round(seq(sqrt(ends[1]), sqrt(ends[2]) + 1, by = 1 / 40)^2))
  weights <- dnbinom(n, size, mu = rate) * (c(diff(n), 1) + c(1, diff(n))) / 2
  gap <- function(log_x) sum(weights * law$passes(exp(log_x), n)) / p - 1
  if (sum(weights) <= p) 0 else exp(uniroot(gap, c(-80, 80), tol = 1e-8)$root)
}

# A Poisson total by one damped transform. `limited_mean(x)` is the mean of a claim that is held to
# `x`. The grid ends at `top`, which must be over twice the answer.
transformed_total <- function(limited_mean, rate, p, top, cells = 2^13) {
  step <- top / cells
  passing <- diff(limited_mean(step * 0:cells)) / step
  damping <- exp(-16 * (1:cells - 1) / cells)
  generating <- exp(rate * (fft(damping * (c(1, passing[-cells]) - passing)) - 1))
  below <- cumsum(Re(fft(generating, inverse = TRUE)) / damping / cells)
  cell <- match(TRUE, below >= 1 - p, cells)
  if (cell > cells / 2) {
    return(transformed_total(limited_mean, rate, p, 4 * top, cells))
  }
  step * (cell - 0.5 - (below[cell] - 1 + p) / (below[cell] - c(0, below)[cell]))
}

# The same from a survival function, which is averaged over eight points of each cell.
survival_total <- function(survival, rate, p, top) {
  limited_mean <- function(x) {
    step <- x[2]
    points <- outer((1:8 - 0.5) * step / 8, x[-length(x)], "+")
    c(0, cumsum(step * colMeans(matrix(survival(points), 8))))
  }
  transformed_total(limited_mean, rate, p, top)
}

lomax <- function(alpha) {
  list(
    quantile = function(p, lower.tail = TRUE) (if (lower.tail) 1 - p else p)^(-1 / alpha) - 1,
    limited_mean = function(x) expm1((1 - alpha) * log1p(x)) / (1 - alpha)
  )
}

# Years of claims one by one: the ceded and the net total of each.
simulated_treaty <- function(quantile, rate, variation, treaty, years) {
  counts <- rnbinom(years, 1 / variation, mu = rate)
  claims <- quantile(runif(sum(counts)))
  by_year <- function(x) diff(c(0, cumsum(x))[1 + c(0, cumsum(counts))])
  ceded <- 0
  for (layer in split(treaty, seq_len(nrow(treaty)))) {
    losses <- by_year(pmin(pmax(claims - layer$attachment, 0), layer$limit))
    most <- layer$limit * (layer$reinstatements + 1)
    ceded <- ceded + pmin(pmax(losses - layer$deductible, 0), most)
  }
  cbind(ceded = ceded, net = by_year(claims) - ceded)
}
