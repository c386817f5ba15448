# The backtest: how often its verdicts and tests are wrong, and its time. With an argument, only
# that part runs: "parts", "methods", "forecasts" or "time".

source("bench/common.R")
options(cli.progress_show_after = Inf)
wanted <- function(part) all(commandArgs(TRUE) %in% part)

# Returns and their volatilities.
garch_path <- function(n, a, b, shock = function(n) rt(n, 5) / sqrt(5 / 3)) {
  z <- shock(n + 500)
  variance <- rep(1, n + 500)
  for (i in seq_along(z)[-1]) variance[i] <- 1 - a - b + (a * z[i - 1]^2 + b) * variance[i - 1]
  list(x = tail(z * sqrt(variance), n), volatility = tail(sqrt(variance), n))
}

clustered <- function(id) {
  list(x = runif(max(id))[id]^-0.5 * rlnorm(length(id), 0, 0.3), cluster = id)
}

# Each gives the arguments for a sample of `n` values.
designs <- list(
  "Student's t, 3 df" = function(n) list(x = rt(n, 3)),
  "Pareto, no mean" = function(n) list(x = runif(n)^(-1 / 0.7)),
  "Clusters of 5" = function(n) clustered(rep(seq_len(n / 5), each = 5)),
  "Uneven clusters" = function(n) clustered(rep(seq_len(n), 1 + rgeom(n, 0.3))[seq_len(n)]),
  "Autoregressive" = function(n) {
    list(x = exp(0.7 * as.vector(arima.sim(list(ar = 0.7), n))), time = .Date(seq_len(n)))
  },
  "GARCH" = function(n) list(x = garch_path(n, 0.08, 0.88)$x, time = .Date(seq_len(n))),
  "Persistent GARCH" = function(n) list(x = garch_path(n, 0.06, 0.93)$x, time = .Date(seq_len(n))),
  "GARCH, no times given" = function(n) list(x = garch_path(n, 0.08, 0.88)$x)
)

backtest <- function(sample, ...) tidy(quietly(do.call(tail_backtest, c(sample, list(...)))))

# The true quantile, and a `low` and a `high` constant whose expected losses are equal.
equal_forecasts <- function(x, p) {
  centre <- median(x)
  unit <- median(x[x > centre] - centre)
  on_scale <- function(y) asinh((y - centre) / unit)
  ends <- quantile(x, 1 - c(1.6, 1) * p, names = FALSE)
  top <- on_scale(x[x > ends[1]])
  loss <- function(height) height + sum(pmax(top - height, 0)) / (length(x) * p)
  heights <- on_scale(ends)
  high <- uniroot(function(h) loss(h) - loss(heights[1]), heights[2] + c(0, 20))$root
  c(low = ends[1], true = ends[2], high = centre + unit * sinh(high))
}

constants <- function(values) lapply(values, function(value) function(x, exceedance) value)

# One comparison at a time, so that Holm's correction gives no help.
if (wanted("parts")) {
  runs <- 500
  grid <- crossing(design = names(designs), breaches = c(12, 50))
  store(over_grid(grid, 100, function(row) {
    draw <- designs[[row$design]]
    p <- row$breaches / 4000
    truth <- equal_forecasts(draw(2e6)$x, p)
    as.list(rowMeans(replicate(runs, {
      sample <- draw(4000)
      pair <- backtest(sample, methods = constants(truth[c("low", "high")]), exceedance = p)
      right <- backtest(sample, methods = constants(truth["true"]), exceedance = p)
      c(
        judged = pair$verdict[2] != "cannot tell", high_better = pair$verdict[2] == "better",
        low_better = pair$verdict[2] == "worse", too_many = right$breach_verdict == "too many",
        too_few = right$breach_verdict == "too few"
      )
    })))
  }), "backtest-verdicts", paste(
    "Shares of", runs, "samples of 4,000 values with a wrong verdict at the 95% level. A high",
    "and a low forecast have the same expected loss, and the true quantile has the right rate of",
    "breaches."
  ))
}

# A method's true difference and ratio are its means over all the runs.
if (wanted("methods")) {
  runs <- 500
  store(over_grid(crossing(design = names(designs)), 200, function(row) {
    draw <- function() backtest(designs[[row$design]](2000), exceedance = 0.02)
    tables <- do.call(rbind, replicate(runs, draw(), simplify = FALSE))
    misses <- function(column, verdict) {
      truth <- ave(tables[[column]], tables$method)
      is_judged <- !verdict %in% c("cannot tell", "reference")
      worst <- function(is_miss) max(tapply(is_miss & is_judged, tables$method, mean))
      limits <- tables[paste0(column, c("_lower", "_upper"))]
      list(below = worst(limits[[2]] < truth), above = worst(limits[[1]] > truth))
    }
    c(
      judged = mean(tables$verdict[tables$method == "hill"] != "cannot tell"),
      difference = misses("difference", tables$verdict),
      ratio = misses("ratio", tables$breach_verdict)
    )
  }), "backtest-limits", paste(
    "Shares of", runs, "samples of 2,000 values in which 95% limits that come with a verdict lie",
    "wholly below or above the truth, for the worst of the five default methods at the",
    "1 in 50 value."
  ))
}

if (wanted("forecasts")) {
  runs <- 2000
  grid <- data.frame(
    df = rep(c(3, 30), each = 3), n = c(250, 1000, 4000), exceedance = c(0.01, 0.05, 0.01)
  )
  store(over_grid(grid, 300, function(row) {
    p <- row$exceedance
    unit <- sqrt(1 - 2 / row$df)
    shock <- function(n) unit * rt(n, row$df)
    q <- qt(1 - p, row$df)
    beyond <- dt(q, row$df) * (row$df + q^2) / ((row$df - 1) * p)
    long <- garch_path(1e6, 0.08, 0.88, shock)
    # Multiples of the volatility that have the same expected loss.
    centre <- median(long$x)
    spread <- median(long$x[long$x > centre] - centre)
    values <- asinh((long$x - centre) / spread)
    loss <- function(multiple) {
      heights <- asinh((multiple * long$volatility - centre) / spread)
      mean(heights + pmax(values - heights, 0) / p)
    }
    low <- unit * qt(1 - 1.6 * p, row$df)
    least <- loss(low)
    high <- uniroot(function(multiple) loss(multiple) - least, unit * q * c(1, 5))$root
    steady <- quantile(long$x, 1 - p, names = FALSE)
    as.list(rowMeans(replicate(runs, {
      path <- garch_path(row$n, 0.08, 0.88, shock)
      test <- function(...) backtest(path["x"], exceedance = p, ...)
      scale <- unit * path$volatility
      right <- test(value_at_risk = q * scale, shortfall = beyond * scale)
      pair <- test(value_at_risk = outer(path$volatility, c(low, high)))
      flat <- test(value_at_risk = steady)
      tests <- unlist(right[c("p_rate", "p_clustering", "p_coverage", "p_shortfall")])
      c(
        !is.na(tests) & tests <= 0.05, high_better = pair$verdict[2] == "better",
        low_better = pair$verdict[2] == "worse", flat_kupiec = flat$p_rate <= 0.05,
        flat_too_many = flat$breach_verdict == "too many",
        flat_too_few = flat$breach_verdict == "too few"
      )
    })))
  }), "backtest-forecasts", paste(
    "Shares of", runs, "GARCH series with Student shocks in which a test at 5% rejects the true",
    "forecasts, or a verdict is wrong. A `flat` forecast has the right rate, but clustered",
    "breaches."
  ))
}

if (wanted("time")) {
  set.seed(1)
  store(do.call(rbind, lapply(c(2e3, 2e4, 1e6), function(n) {
    x <- rt(n, 3)
    limits <- outer(rep(qt(0.99, 3), n), c(1, 1.1))
    seconds <- race(
      rounds = 3, parts = function() quietly(tail_backtest(x)),
      dated = function() quietly(tail_backtest(x, time = .Date(seq_len(n)))),
      forecasts = function() tail_backtest(x, value_at_risk = limits, exceedance = 0.01)
    )
    data.frame(n, as.list(seconds))
  })), "backtest-time", timed = TRUE, paste(
    "Median seconds of the default backtest, without and with dates, and of the tests of two given",
    "forecasts."
  ))
}
