# Risk figures of each window of a rolling fit, and their backtest.

# The `series` behind a rolling fit, with the `first` and `last` rows of its remaining windows.
rolling_series <- function(rolling) {
  series <- attr(rolling, "series")
  if (is.null(series)) {
    stop_input(c(
      paste(
        "This rolling fit holds no values: it joins different fits, has lost columns, or is from",
        "an earlier version."
      ),
      i = "Ask each whole result of {.fn rolling_tail}, and then join or cut the answers."
    ))
  }
  windows <- match_windows(rolling, series)
  if (!has_own_rows(rolling)) {
    warn_classed("groups", c(
      "Rows were added to this rolling fit, but it holds only the values of its first part.",
      x = "The figures are wrong for any row that came from another fit.",
      i = "Join rows of one fit with `rbind()`. Ask different fits apart, and join the answers."
    ))
  }
  series[c("first", "last")] <- list(series$first[windows], series$last[windows])
  series
}

# Which window of the series each row is. Where times repeat, only their estimates tell windows
# apart. A row whose estimates are no window's, even when rounded, came from another fit.
match_windows <- function(rolling, series) {
  check_columns(rolling, c("start", "end", "H"))
  own <- paste(key_text(rolling$start), key_text(rolling$end))
  held <- paste(key_text(series$start), key_text(series$end))
  windows <- rep(NA_integer_, nrow(rolling))
  for (pair in estimate_pairs(rolling, series[["H"]])) {
    if (!anyNA(windows)) break
    found <- match_in_turn(paste(own, key_text(pair[[1]])), paste(held, key_text(pair[[2]])))
    windows[is.na(windows)] <- found[is.na(windows)]
  }
  if (anyNA(windows)) {
    stop_input(c(
      "The windows of this rolling fit have been changed, or joined with another fit's.",
      i = "Ask each whole result of {.fn rolling_tail}, and then join or cut the answers."
    ))
  }
  windows
}

key_text <- function(x) {
  plain <- if (is.factor(x)) as.character(x) else as.vector(unclass(x))
  if (is.numeric(plain)) sprintf("%.17g", as.double(plain)) else plain
}

# Pairs of a column and what it would hold for each window, if the windows' estimates are known.
estimate_pairs <- function(rolling, estimates) {
  if (is.null(estimates)) {
    return(list(list("", "")))
  }
  rounded <- c(lapply(8:0, round, x = estimates), lapply(8:1, signif, x = estimates))
  c(
    list(list(rolling$H, estimates), list(rolling[["alpha"]], 1 / estimates)),
    lapply(rounded, function(values) list(rolling$H, values))
  )
}

# As match(), but equal keys take their equals in order for as long as those last.
match_in_turn <- function(keys, table) {
  found <- match(make.unique(keys, "#"), make.unique(table, "#"))
  ifelse(is.na(found), match(keys, table), found)
}

# As fit_units() gives them.
rolling_units <- function(rolling) {
  series <- rolling_series(rolling)
  options <- list(blocks = "all", tail = attr(rolling, "sample")$tail, na.rm = TRUE)
  settings <- fit_settings("adaptive")
  times <- without_doubt(series$times)
  window_fit <- function(i) {
    rows <- seq(series$first[i], series$last[i])
    fit <- fit_sources(list(read_rows(list(x = series$values[rows]), options)), settings)[[1]]
    if (!is.null(series$record)) {
      fit$record <- replace(
        series$record, "times", list(times[rows[!is.na(series$values[rows])]])
      )
    }
    fit
  }
  list(keys = plain_table(rolling)[c("start", "end")], fitted = !is.na(rolling$H), get = window_fit)
}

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
  quantiles <- hush_warnings(tail_quantile(object, exceedance))$estimate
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
