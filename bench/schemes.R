# How tail data reach an analyst. A scheme takes a sampler and a size, and gives the arguments
# of fit_tail().

limited <- function(x, limit) list(x = pmin(x, limit), censored = x >= limit)

at <- function(x, probabilities) quantile(x, probabilities, names = FALSE)

schemes <- list(
  complete = function(draw, n) list(x = draw(n)),
  capped = function(draw, n) {
    x <- draw(n)
    limited(x, at(x, 0.99))
  },
  policy_limits = function(draw, n) {
    x <- draw(n)
    limited(x, sample(at(x, c(0.9, 0.97, 0.99, 0.998)), n, TRUE))
  },
  open_claims = function(draw, n) {
    x <- draw(n)
    limited(x, pmax(draw(n), draw(n), draw(n)))
  },
  deductibles = function(draw, n) {
    x <- draw(4 * n)
    floor <- sample(c(0, at(x, c(0.8, 0.95))), 4 * n, TRUE, prob = c(0.15, 0.35, 0.5))
    lapply(list(x = x, observed_above = floor), `[`, x > floor)
  },
  survey = function(draw, n) {
    x <- draw(20 * n)
    stratum <- 1 + findInterval(x, at(x, c(0.95, 0.99)))
    chance <- c(0.035, 0.14, 0.7)[stratum]
    lapply(list(x = x, weights = 1 / chance), `[`, runif(20 * n) < chance)
  },
  shifted = function(draw, n) {
    x <- draw(n)
    list(x = x + 20 * median(x))
  }
)

# These take a law, as they need its quantiles.
cut_off <- function(law, n) law$exceeded(runif(n, 0.01, 1))

coarse_schemes <- list(
  ceiling_known = function(law, n) list(x = cut_off(law, n), observed_below = law$exceeded(0.01)),
  ceiling_estimated = function(law, n) list(x = cut_off(law, n), observed_below = "estimate"),
  # The first bin starts at the least value, and the tenth is open above.
  doubling_bins = function(law, n) {
    x <- law$sample(n)
    edges <- min(x) * 2^(0:9)
    bins <- survival::Surv(edges, c(edges[-1], NA), type = "interval2")
    list(x = bins, counts = tabulate(findInterval(x, edges), 10))
  }
)
