# Dependent series of 8,192 values, for bench/time-series.R and bench/years.R.

n <- 8192
burn_in <- 500

# Both have Frechet margins with H = 1/2.
max_autoregressive <- function(theta) {
  list(theta = theta, H = 1 / 2, sample = function() {
    x <- theta / rexp(n + burn_in)
    for (i in seq_along(x)[-1]) x[i] <- max(x[i], (1 - theta) * x[i - 1])
    sqrt(tail(x, n))
  })
}

moving_maximum <- function(weights) {
  list(theta = max(weights) / sum(weights), H = 1 / 2, sample = function() {
    z <- 1 / rexp(n + length(weights))
    sqrt(do.call(pmax, Map(function(w, lag) w * z[lag + 1:n], weights, seq_along(weights))))
  })
}

# Absolute GARCH(1, 1) returns, whose alpha solves E (a Z^2 + b)^(alpha / 2) = 1.
garch <- function(a, b) {
  moment <- function(alpha) {
    integrate(function(z) (a * z^2 + b)^(alpha / 2) * dnorm(z), -Inf, Inf)$value - 1
  }
  list(theta = NA, H = 1 / uniroot(moment, c(1, 20), tol = 1e-8)$root, sample = function() {
    x <- rnorm(n + burn_in)
    variance <- 1
    for (i in seq_along(x)) {
      x[i] <- x[i] * sqrt(variance)
      variance <- 0.01 + a * x[i]^2 + b * variance
    }
    abs(tail(x, n))
  })
}

models <- list(
  iid = max_autoregressive(1), max_ar_0.8 = max_autoregressive(0.8),
  max_ar_0.5 = max_autoregressive(0.5), max_ar_0.2 = max_autoregressive(0.2),
  moving_max_2 = moving_maximum(c(1, 1)), moving_max_3 = moving_maximum(c(0.6, 0.3, 0.1)),
  moving_max_5 = moving_maximum(rep(1, 5)),
  moving_max_lag_6 = moving_maximum(c(1, numeric(5), 1)),
  garch_0.5_0.3 = garch(0.5, 0.3), garch_0.15_0.8 = garch(0.15, 0.8)
)
