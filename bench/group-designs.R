# Made-up groups for bench/group-shapes.R, and how a fit of each is scored.

gev <- function(p, place, spread, xi) place + spread * expm1(-xi * log(-log1p(-p))) / xi

# Each is the value that is exceeded with the chance p, in group 0 or 1.
shape_pairs <- list(
  moved = function(g, p) g - qt(p / 2, 3),
  spread = function(g, p) gev(p, 30, 10 + 5 * g, 0.2),
  drifted = function(g, p) gev(p, 30 + 10 * g, 10, 0.2),
  inflated = function(g, p) 1 + (1 + 1.5 * g) * (1 / sqrt(p) - 1),
  padded = function(g, p) 1 / sqrt(p) - g * log(p),
  scaled = function(g, p) (1 + g) / sqrt(p),
  pareto = function(g, p) p^(-0.4 - 0.2 * g),
  lomax = function(g, p) p^(-0.2 - 0.4 * g) - 1,
  gev = function(g, p) gev(p, 30, 10, 0.3 * g - 0.05),
  light = function(g, p) g / sqrt(p) + (1 - g) * qgamma(p, 1.5, lower.tail = FALSE),
  bounded = function(g, p) gev(p, 20 + 4 * g, 2 - 0.8 * g, -0.25),
  gammas = function(g, p) qgamma(p, 1 + 3 * g, lower.tail = FALSE),
  burrs = function(g, p) (p^(-1 - g) - 1)^(0.4 / (1 + g)),
  student = function(g, p) ifelse(g == 1, -qt(p / 2, 3), p^(-1 / 3)),
  betas = function(g, p) qbeta(p, 2, 6 - 4 * g, lower.tail = FALSE)
)
unequal <- c("pareto", "lomax", "gev", "light", "betas")

holds <- function(table, truth) table$lower <= truth & truth <= table$upper

score_pair <- function(value) {
  d <- data.frame(g = rep(0:1, 1000))
  d$y <- value(d$g, runif(2000))
  fit <- quietly(tail_regression(y ~ g, d))
  asked <- data.frame(g = 0:1)
  difference <- quietly(tail_shape(fit, newdata = asked, contrast = "difference"))
  covered <- holds(quietly(tail_quantile(fit, 0.001, newdata = asked)), value(0:1, c(0.001, 0.001)))
  c(
    regression = tidy(fit, coefficients = FALSE)$p_heaviness <= 0.05,
    contrast = !holds(difference, 0),
    compare_tails = quietly(compare_tails(fit_tail(y ~ g, d, "adaptive")))$p.value <= 0.05,
    coverage_0 = covered[[1]], coverage_1 = covered[[2]]
  )
}

# The shapes of twenty sites.
regions <- list(
  alike = function() rep(0.15, 20), varied = function() rnorm(20, 0.15, 0.1),
  one_apart = function() c(0.4, rep(0.1, 19)), bounded = function() rnorm(20, -0.2, 0.07)
)

score_region <- function(shapes) {
  xi <- shapes()
  place <- rlnorm(20, 5, 1)
  spread <- 0.3 * place * rlnorm(20, 0, 0.1)
  sites <- data.frame(site = 1:20, value = gev(runif(1000), place, spread, xi))
  fits <- quietly(fit_tail(value ~ site, sites, pool = TRUE))
  found <- quietly(tail_quantile(fits, 0.01))
  truth <- gev(0.01, place, spread, xi)
  covered <- holds(found, truth)
  is_named <- vapply(fits$fits, function(fit) "apart" %in% names(fit$flags), NA)
  c(
    error = rms(log(found$estimate / truth)), coverage = mean(covered),
    heaviest = covered[[which.max(xi)]], width = median(log(found$upper / found$lower)),
    shape_coverage = mean(holds(quietly(tail_shape(fits)), xi)),
    names_heaviest = is_named[[which.max(xi)]], names_another = any(is_named[-which.max(xi)])
  )
}

# Seventy yearly maxima of heat, which rise by 1.5 degrees for each degree of warming.
score_warming <- function(arguments, samples) {
  years <- data.frame(warming = 1.2 * (1:70 / 70)^2)
  ends <- data.frame(warming = c(0, 1.2))
  found <- replicate(samples, {
    years$heat <- gev(runif(70), 33 + 1.5 * years$warming, 1.5, -0.2)
    fit <- quietly(do.call(tail_regression, c(list(heat ~ warming, years), arguments)))
    climates <- quietly(tail_distribution(fit, ends))
    rise <- quietly(tail_quantile(climates, 0.01, contrast = "difference"))
    ratio <- quietly(tail_probability(climates, 38, contrast = "ratio"))
    c(rise$estimate, holds(rise, 1.8), ratio$estimate)
  })
  list(
    rise = median(found[1, ]), error = rms(found[1, ] - 1.8), coverage = mean(found[2, ]),
    risk_ratio = median(found[3, ], na.rm = TRUE)
  )
}
