# The extremal index, and intervals for alpha, on dependent series of 8,192 values.

source("bench/common.R")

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

known <- names(Filter(function(model) !is.na(model$theta), models))
index <- over_grid(crossing(series = known), 7000, function(cell) {
  model <- models[[cell$series]]
  runs <- replicate(1000, {
    index <- quietly(extremal_index(model$sample()))
    c(coef(index) - model$theta, covers(confint(index), model$theta))
  })
  list(
    theta = model$theta, bias = mean(runs[1, ]), rmse = rms(runs[1, ]), coverage = mean(runs[2, ])
  )
})
store(index, "extremal-index", "1,000 series of 8,192 values a row.")

grid <- crossing(method = c("gls", "adaptive"), series = names(models))
intervals <- over_grid(grid, 8000, function(cell) {
  model <- models[[cell$series]]
  runs <- replicate(150, {
    fit <- quietly(fit_tail(model$sample(), cell$method))
    limits <- list(confint(fit, "H"), confint(fit, "H", type = "block", n_boot = 100))
    c(fit$H / model$H - 1, sapply(limits, covers, model$H), sapply(limits, width_over, model$H))
  })
  list(
    alpha = 1 / model$H, error = rms(runs[1, ]),
    iid_coverage = mean(runs[2, ]), block_coverage = mean(runs[3, ]),
    iid_width = median(runs[4, ]), block_width = median(runs[5, ])
  )
})
store(intervals, "block-interval", "150 series of 8,192 values a row, with 100 resamples each.")

# The truth is that of 400 further series: the quantile exceeded once in a series, and the level
# that a series' maximum stays under with probability 1 / e, which one cluster a series exceeds.
risk <- over_grid(crossing(series = names(models)), 8500, function(cell) {
  model <- models[[cell$series]]
  tops <- replicate(400, sort(model$sample(), decreasing = TRUE)[1:400])
  quantiles <- sort(tops, decreasing = TRUE)[400 * c(82, 1)]
  level <- quantile(tops[1, ], exp(-1), names = FALSE)
  as.list(rowMeans(replicate(200, quietly({
    x <- model$sample()
    fit <- fit_tail(x, "adaptive")
    holds <- function(figures, truth) figures$lower <= truth & truth <= figures$upper
    c(
      iid = holds(tail_quantile(fit, c(82, 1) / n), quantiles),
      block = holds(tail_quantile(fit, c(82, 1) / n, type = "block"), quantiles),
      level_plain = holds(return_level(fit, 1, n), level),
      level_clusters = holds(
        return_level(fit, 1, n, theta = extremal_index(x), type = "block"), level
      )
    )
  }))))
})
store(risk, "block-risk", "200 series of 8,192 values a row.")
