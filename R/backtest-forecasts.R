# The backtest of forecasts that were each made for one value of a series.

order_tests <- c("in_a_row", "p_clustering", "p_coverage")

# The counts and the tests of one method. A row with no loss or no limit is not tested. Rows that
# share one of the `times` have no order, and so no tests of it.
breach_tests <- function(losses, limits, exceedance, shortfalls = NULL, times = NULL) {
  tests <- from_core(rs_breach_tests(losses, limits, shortfalls, exceedance))
  if (anyDuplicated(times[!is.na(losses) & !is.na(limits)])) {
    tests[order_tests] <- lapply(tests[order_tests], replace, 1, NA)
  }
  c(tests[c("n", "breaches")], list(expected = tests$n * exceedance), tests[-(1:2)])
}

# What the chart of breaches shows. `limits` has a column for each method.
breach_series <- function(losses, limits, times, rows) {
  list(at = times %||% rows, is_dated = !is.null(times), losses = losses, limits = limits)
}

backtest_forecasts <- function(sample, forecasts, exceedance, level) {
  exceedance <- check_forecast_request(sample, exceedance)
  in_order <- if (is.null(sample$times)) seq_along(sample$rows) else order(as.double(sample$times))
  losses <- sample$values[in_order]
  rows <- sample$rows[in_order]
  limits <- lapply(forecasts$limits, `[`, in_order)
  times <- sample$times[in_order]
  scores <- compare_forecasts(losses, limits, times, exceedance, level)
  tests <- lapply(names(limits), function(name) {
    breach_tests(losses, limits[[name]], exceedance, forecasts$shortfalls[[name]][in_order], times)
  })
  tests <- do.call(Map, c(f = c, tests))
  about <- list(method = names(limits), exceedance = rep(exceedance, length(limits)))
  table <- with_verdicts(as_table(c(about, tests, scores$columns)), level, p_rate = tests$p_rate)
  warn_wrong_sign(table)
  new_result(class = c("tail_backtest_forecasts", "tail_backtest"), list(
    table = table, level = level, sample = sample$about, n_compared = scores$n,
    rows = lapply(limits, function(limit) rows[which(losses > limit)]),
    series = breach_series(losses, limits, times, rows)
  ))
}

check_forecast_request <- function(sample, exceedance) {
  if (!is.null(sample$cluster)) {
    stop_input(c(
      "The tests of {.arg value_at_risk} are for one series, and cannot take {.arg cluster}.",
      i = "Test each series apart, or sum the losses of each period and forecast that sum."
    ))
  }
  if (length(exceedance) != 1) {
    stop_input(c(
      "{.arg exceedance} must be the one chance with which {.arg value_at_risk} should be passed.",
      i = "For a 99% value at risk, give {.code exceedance = 0.01}."
    ))
  }
  check_exceedances(exceedance)
}

# The scores on the `n` rows that every method forecasts.
compare_forecasts <- function(losses, limits, times, exceedance, level) {
  shared <- which(stats::complete.cases(losses, as_table(limits)))
  if (length(shared) < 2) {
    stop_input(c(
      "Fewer than two rows have a loss and a forecast in each column of {.arg value_at_risk}.",
      i = "Leave out any column that is empty, and test different periods apart."
    ))
  }
  # The rows of one time cannot make several stretches.
  count <- if (is.null(times)) length(shared) else max(2, length(unique(times[shared])))
  columns <- from_core(rs_backtest_series(
    losses[shared], unlist(lapply(limits, `[`, shared), use.names = FALSE),
    min(series_batches, count), exceedance, level
  ))
  list(columns = columns, n = length(shared))
}

warn_wrong_sign <- function(table) {
  is_wrong <- table$breaches > table$n * (1 + table$exceedance) / 2
  if (any(is_wrong)) {
    warn_classed("side", c(
      sprintf("Most losses pass the value at risk of %s.", list_some(table$method[is_wrong])),
      i = "Check its sign. With `tail = \"left\"` it is a value of `-x`, and so usually positive."
    ))
  }
}
