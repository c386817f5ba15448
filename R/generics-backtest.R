# The backtest of a rolling fit.

#' @rdname rolling_tail
#' @param object A result of `rolling_tail()`.
#' @param exceedance The chance with which each window's quantile should be passed.
#' @export
summary.rolling_tail <- function(object, exceedance = 0.01, ...) {
  # What has lost its values, or never had them, is only a table.
  if (is.null(attr(object, "series"))) {
    return(NextMethod())
  }
  exceedance <- check_fraction(exceedance, "exceedance")
  series <- rolling_series(object)
  quantiles <- hush_warnings(quantile_estimates(as_distribution(object), exceedance))
  # A value is judged by the last window that ends before it, for as long as a step lasts.
  windows <- order(series$last)
  ends <- series$last[windows]
  last <- min(length(series$values), max(ends) + max(diff(ends), if (length(ends) == 1) Inf))
  rows <- seq_len(last)[-seq_len(ends[1])]
  limits <- quantiles[windows[findInterval(rows - 1, ends)]]
  is_breach <- orient(series$values[rows], attr(object, "sample")$tail) > limits
  n <- sum(!is.na(is_breach))
  breaches <- sum(is_breach, na.rm = TRUE)
  outcome <- factor(is_breach, c(FALSE, TRUE))
  pairs <- table(utils::head(outcome, -1), outcome[-1])
  new_result(class = "summary.rolling_tail", list(
    exceedance = exceedance, n = n, n_untested = length(rows) - n, breaches = breaches,
    expected = n * exceedance, in_a_row = pairs[2, 2],
    rows = (series[["rows"]] %||% seq_along(series$values))[rows[which(is_breach)]],
    p_rate = if (n > 0) stats::binom.test(breaches, n, exceedance)$p.value else NA_real_,
    p_clustering = stats::fisher.test(pairs, alternative = "greater", conf.int = FALSE)$p.value
  ))
}

#' @export
print.summary.rolling_tail <- function(x, ...) {
  say(
    "Backtest of each window's 1 in ", format_count(1 / x$exceedance),
    " value on the values that follow it"
  )
  say(
    format_count(x$breaches), " breaches in ", format_count(x$n), " values, where ",
    format(signif(x$expected, 3)), " are expected",
    if (x$n_untested > 0) {
      paste0(" (", format_count(x$n_untested), " more are missing or follow no fit)")
    }
  )
  writeLines("")
  say("Rate, by the exact form of Kupiec's test: p = ", format.pval(x$p_rate, 2))
  say(
    "Clustering, by the exact form of Christoffersen's test: ", x$in_a_row,
    " straight after another, p = ",
    format.pval(x$p_clustering, 2), exdent = 2
  )
  invisible(x)
}

#' @rdname rolling_tail
#' @export
tidy.summary.rolling_tail <- function(x, ...) {
  list2DF(unclass(x)[c("exceedance", "n", "breaches", "expected", "p_rate", "p_clustering")])
}
