# The extremal index, and intervals for alpha, on dependent series of 8,192 values.

source("bench/common.R")
source("bench/series-models.R")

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
