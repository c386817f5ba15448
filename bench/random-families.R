# Families of laws with random parameters. Each gives its shape `xi` and the value that is exceeded
# with probability p.

shaped <- function(xi, exceeded) list(xi = xi, exceeded = exceeded)

# The generalised Pareto value at a hazard.
grown <- function(hazard, xi) expm1(xi * hazard) / xi

between <- function(low, high) runif(1, low, high)

# The families on which the settings were chosen, with other seeds.
search_families <- list(
  gpd = function(xi = between(-0.4, 0.8)) shaped(xi, function(p) grown(-log(p), xi)),
  gev = function(xi = between(-0.4, 0.8)) shaped(xi, function(p) 3 + grown(-log(-log1p(-p)), xi)),
  pareto = function(xi = between(0.15, 1.2)) shaped(xi, function(p) p^-xi),
  burr = function(xi = between(0.15, 1.2), rate = between(0.5, 2)) {
    shaped(xi, function(p) expm1(-rate * log(p))^(xi / rate))
  },
  student = function(xi = between(0.15, 1)) shaped(xi, function(p) -qt(p / 2, 1 / xi)),
  padded = function(xi = between(0.4, 1.2), pad = between(0.2, 1.5)) {
    shaped(xi, function(p) p^-xi + pad * qexp(p, lower.tail = FALSE))
  },
  beta = function(xi = between(-1, -0.15), low = between(1, 3)) {
    shaped(xi, function(p) 1 - qbeta(p, -1 / xi, low))
  },
  gamma = function(order = between(0.5, 4)) {
    shaped(0, function(p) qgamma(p, order, lower.tail = FALSE))
  }
)

# Laws that near their shape slowly, or late, or that are recorded coarsely.
further_families <- list(
  lognormal = function(sd = between(0.2, 1.5)) shaped(0, function(p) exp(-sd * qnorm(p))),
  normal = function() shaped(0, function(p) -qnorm(p)),
  weibull = function(power = between(0.5, 3)) shaped(0, function(p) (-log(p))^(1 / power)),
  loggamma = function(xi = between(0.2, 0.8), order = between(0.7, 2)) {
    shaped(xi, function(p) exp(xi * qgamma(p, order, lower.tail = FALSE)))
  },
  # The larger of an exponential value and a Pareto one.
  mixture = function(xi = between(0.3, 1), mean = between(0.5, 3)) {
    beyond <- function(x) 1 - pexp(x, 1 / mean) * (1 - x^(-1 / xi))
    logs <- seq(1e-9, 25, length.out = 2000)
    hazards <- -log(pmax(beyond(exp(logs)), exp(-logs / xi)))
    shaped(xi, function(p) exp(approx(hazards, logs, -log(p), rule = 2, ties = min)$y))
  },
  rounded = function(xi = between(-0.3, 0.6), steps = between(3, 20)) {
    shaped(xi, function(p) round(steps * (3 + grown(-log(-log1p(-p)), xi))))
  }
)

# A law of the family in a random unit, with a size from 50 to 50,000. Half of the laws are moved up
# by up to five times their interquartile range.
random_case <- function(family) {
  law <- family()
  shift <- rbinom(1, 1, 0.5) * between(0, 5) * (law$exceeded(0.25) - law$exceeded(0.75))
  unit <- 10^between(-2, 4)
  exceeded <- function(p) unit * (law$exceeded(p) + shift)
  n <- round(exp(between(log(50), log(50000))))
  list(
    x = exceeded(runif(n)), n = n, xi = law$xi, is_shifted = shift > 0, median = exceeded(0.5),
    quantile = exceeded(1 / (2 * n))
  )
}
