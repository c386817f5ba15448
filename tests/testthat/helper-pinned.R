# A fit of every kind, and the figures that a release gave for each.

pinned_fits <- function() {
  withr::local_seed(1)
  fires <- maxspectrum::danish_fire[1:600, ]
  fires$part <- rep(c("a", "b", "c"), c(300, 260, 40))
  fires$size <- seq(0, 1, length.out = 600)
  fires$scaled <- fires$loss * exp(fires$size)
  fires$above <- rep(c(1, 2), 300)
  seen <- fires[fires$scaled > fires$above, ]
  sites <- data.frame(site = rep(1:8, c(rep(25, 7), 400)))
  sites$value <- exp(sites$site / 8) * runif(nrow(sites))^-0.4
  days <- as.Date("2000-01-01") + 0:799
  storms <- rep(runif(200)^-0.5, each = 4) * runif(800, 0.99, 1)
  # A formula keeps its environment, which would be saved with the fit.
  bare <- function(formula) `environment<-`(formula, globalenv())
  list(
    paper = fit_tail(fires$loss),
    paper_dated = fit_tail(fires$loss, "gls", time = fires$date),
    paper_groups = fit_tail(loss ~ part, fires[1:560, ]),
    disjoint = fit_tail(fires$loss, "adaptive", blocks = "disjoint"),
    adaptive = fit_tail(fires$loss, "adaptive"),
    left = fit_tail(-fires$loss, "adaptive", tail = "left"),
    censored = fit_tail(pmin(fires$loss, 20), censored = fires$loss > 20),
    dated = fit_tail(fires$loss, time = fires$date),
    clustered = fit_tail(storms, time = days),
    groups = fit_tail(loss ~ part, fires, "adaptive"),
    pooled = fit_tail(value ~ site, sites, pool = TRUE),
    rolling = rolling_tail(fires$loss, 300, 150),
    regression = tail_regression(bare(scaled ~ size), fires),
    late_regression = tail_regression(bare(scaled ~ size), seen, observed_above = above),
    dated_regression = tail_regression(bare(scaled ~ size), fires, time = date)
  )
}

pinned_figures <- function(fit) {
  newdata <- if (inherits(fit, "tail_regression")) data.frame(size = c(0.2, 0.8))
  is_dated <- !is.null(fit[["record"]])
  ask <- function(figure, ...) {
    table <- suppressWarnings(figure(fit, ..., newdata = newdata))
    as.matrix(as.data.frame(table)[c("estimate", "lower", "upper")])
  }
  per_year <- if (!is_dated) 100
  book <- c(10, 15, Inf)
  figures <- list(
    quantile = ask(tail_quantile, c(0.05, 0.01, 0.001)),
    probability = ask(tail_probability, c(10, 30), 0.9),
    shortfall = ask(tail_shortfall, 0.05, 0.5),
    layer = ask(tail_layer, c(5, 10), 20),
    book = ask(tail_layer, 5, 20, policy_limits = book, per = "year", per_year = per_year),
    level = ask(return_level, c(1, 10), per_year),
    period = ask(return_period, 30, per_year),
    chance = ask(return_period, 30, per_year, within = 0.5)
  )
  if (length(fit[["spectrum"]]) > 0 && length(fit$spectrum$inputs) == 0) {
    figures$block <- ask(tail_quantile, 0.01, type = "block")
    figures$block_shortfall <- ask(tail_shortfall, 0.05, 0.5, type = "block")
  }
  if (!inherits(fit, "rolling_tail")) {
    figures$samples <- utils::head(suppressWarnings(simulate(fit, 1, seed = 1))$sim_1, 20)
  }
  figures
}
