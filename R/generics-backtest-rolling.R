# The backtest of a rolling fit.

#' @rdname rolling_tail
#' @param object A result of `rolling_tail()`. For `summary()` it may have groups or columns.
#' @param exceedance The chance with which each window's quantile should be passed.
#' @export
summary.rolling_tail <- function(object, exceedance = 0.01, ...) {
  # What has lost its values, or never had them, is only a table.
  if (is.null(attr(object, "series"))) {
    return(NextMethod())
  }
  exceedance <- check_fraction(exceedance, "exceedance")
  if (looks_like_level(exceedance)) {
    warn_side(
      "`exceedance` is the chance of a breach, so nearly every value is expected to be one.",
      "To test the tail, use `summary(rolling, %s)`.", exceedance
    )
  }
  series <- rolling_series(object)
  quantiles <- hush_warnings(quantile_estimates(as_distribution(object), exceedance))
  # A value is judged by the last window that ends before it, for as long as a step lasts.
  windows <- order(series$last)
  ends <- series$last[windows]
  last <- min(length(series$values), max(ends) + max(diff(ends), if (length(ends) == 1) Inf))
  rows <- seq_len(last)[-seq_len(ends[1])]
  limits <- quantiles[windows[findInterval(rows - 1, ends)]]
  sample <- attr(object, "sample")
  losses <- orient(series$values[rows], sample$tail)
  numbers <- (series[["rows"]] %||% seq_along(series$values))[rows]
  times <- without_doubt(series$times)[rows]
  tests <- breach_tests(losses, limits, exceedance, times = times %||% series[["index"]][rows])
  new_result(class = "summary.rolling_tail", c(
    list(exceedance = exceedance, n = tests$n, n_untested = length(rows) - tests$n),
    tests[c("breaches", "expected", "in_a_row")], list(rows = numbers[which(losses > limits)]),
    tests[c("p_rate", "p_clustering", "p_coverage")],
    list(sample = sample, series = breach_series(losses, list(rolling = limits), times, numbers))
  ))
}

#' @rdname rolling_tail
#' @export
summary.tail_by_group <- function(object, exceedance = 0.01, ...) {
  if (!is_rolling(Find(Negate(is.null), object))) {
    return(NextMethod())
  }
  each_group(unclass(object), attr(object, "groups"), function(own) summary(own, exceedance, ...))
}

#' @export
print.summary.rolling_tail <- function(x, ...) {
  say("Backtest of each window's ", quantile_name(x$exceedance), " on the values that follow it")
  say(
    format_count(x$breaches), " breaches in ", format_count(x$n), " values, where ",
    format(signif(x$expected, 3)), " are expected",
    if (x$n_untested > 0) {
      paste0(" (", format_count(x$n_untested), " more are missing or follow no fit)")
    }
  )
  writeLines("")
  say_test <- function(p, ...) say(..., "p-value ", format_p_values(p), exdent = 2)
  say_test(x$p_rate, "Rate, by the exact form of Kupiec's test: ")
  if (!is.na(x$in_a_row)) {
    say_test(
      x$p_clustering, "Clustering, by the exact form of Christoffersen's test: ", x$in_a_row,
      " straight after another, "
    )
    if (!is.null(x[["p_coverage"]])) {
      say_test(x$p_coverage, "Conditional coverage, by Christoffersen's test: ")
    }
  }
  say_shared_times(x)
  say_ties(x[["series"]])
  invisible(x)
}

#' @rdname rolling_tail
#' @export
tidy.summary.rolling_tail <- function(x, ...) {
  columns <- unclass(x)[c("exceedance", "n", "breaches", "expected", "p_rate", "p_clustering")]
  list2DF(c(columns, list(p_coverage = x[["p_coverage"]] %||% NA_real_)))
}
