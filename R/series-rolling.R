#' Follow a tail through time
#'
#' Gives the adaptive fit of each of a run of windows. Each row is what
#' `fit_tail(window, method = "adaptive")` would give. Overlapping windows share their
#' values, so neighbouring rows are not independent; to test for a change, use
#' [compare_tails()] on separate periods.
#'
#' A window that cannot be fitted has `NA`. One warning reports such windows, and one
#' reports each kind of caution. A run of more than two seconds shows a progress bar.
#'
#' @param x A series in time order, as for [maxspectrum()]. A `ts`, `zoo` or `xts`
#'   series brings its dates. For `tidy()`, a result of `rolling_tail()`.
#' @param width,step The length of a window, and the distance from one to the next.
#'   A number counts rows. For a dated series each may instead be a span of time: a
#'   `difftime`, or text such as `"2 years"` or `"month"`. By default `step` is a tenth
#'   of a width in rows, or a month.
#' @param level The confidence level.
#' @param ... Must be empty.
#' @inheritParams maxspectrum
#' @return A data frame of class `rolling_tail`, with a `plot()` method. `start` and
#'   `end` are the rows, or the dates, of the first and last value in each window, and
#'   `n` is the number of its values. Then come `alpha`, `H`, their limits, and the
#'   `warnings` that its fit would give. `tidy()` has a row for each window and term.
#' @export
#' @examples
#' returns <- diff(log(EuStockMarkets[, "DAX"]))
#' rolling <- rolling_tail(returns, width = "2 years", step = "month", tail = "left")
#' head(rolling, 3)
#' plot(rolling)
rolling_tail <- function(x, width, step = NULL, ..., level = 0.95,
                         tail = c("right", "left", "both"), na.rm = FALSE) {
  check_dots(list(...))
  level <- check_fraction(level, "level")
  sample <- read_sample(x, tail, na.rm, adaptive_least_values, "a rolling fit")
  if (missing(width)) stop_input("{.arg width} is missing; it is the length of a window.")
  times <- series_times(x)
  windows <- if (is.numeric(width)) {
    row_windows(length(sample$with_gaps), width, step)
  } else {
    time_windows(times, width, step %||% "month")
  }
  # Missing values keep their places in the windows.
  kept <- c(0, cumsum(!is.na(sample$with_gaps)))
  fits <- fit_windows(sample, kept[windows$first], kept[windows$last + 1], level)
  empty <- windows$last < windows$first
  label <- function(rows) (times %||% seq_along(sample$with_gaps))[replace(rows, empty, NA)]
  columns <- list(
    start = label(windows$first), end = label(windows$last),
    n = kept[windows$last + 1] - kept[windows$first], alpha = 1 / fits$H, H = fits$H
  )
  found <- cbind(
    outliers = fits$outliers, ties = !fits$outliers & fits$n_largest >= least_ties,
    curvature = fits$p_value <= light_level | fits$H < least_heavy_slope
  )
  kinds <- split(
    colnames(found)[col(found)[which(found)]], factor(row(found)[which(found)], seq_along(fits$H))
  )
  columns <- c(columns, limit_columns(fits$lower, fits$upper), list(
    warnings = replace(
      character(length(kinds)), lengths(kinds) > 0, vapply(Filter(length, kinds), toString, "")
    )
  ))
  flags <- report_windows(columns, kinds)
  new_table(columns, "rolling_tail", level = level, sample = sample_facts(sample), flags = flags)
}

series_times <- function(x) {
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "to read the dates")
    zoo::index(x)
  } else if (stats::is.ts(x)) {
    as.vector(stats::time(x))
  }
}

row_windows <- function(n, width, step) {
  width <- check_whole(width, "width", adaptive_least_values, n)
  first <- seq(1, n - width + 1, by = check_whole(step %||% ceiling(width / 10), "step", 1))
  list(first = first, last = first + width - 1)
}

# A window holds the values from its start up to, but not at, its start plus its width.
time_windows <- function(times, width, step) {
  if (is.null(times)) {
    stop_input(c(
      "{.arg width} must be a number of rows, as {.arg x} has no dates.",
      i = "For windows by date, pass a {.cls ts}, {.cls zoo} or {.cls xts} series."
    ))
  }
  if (!inherits(times, c("Date", "POSIXct"))) times <- as.double(times)
  at <- as.double(times)
  end <- at[length(at)] + stats::median(diff(unique(at)))
  starts <- advance(times[1], check_span(step, "step"), to = times[length(times)])
  width <- check_span(width, "width")
  ends <- vapply(
    seq_along(starts), function(i) as.double(advance(starts[i], width, length.out = 2)[2]), 0
  )
  slack <- if (is.object(times)) 0 else 1e-8
  whole <- ends <= end + slack
  if (!any(whole)) stop_input("{.arg width} is longer than the series.")
  before <- function(time) findInterval(time[whole] - slack, at, left.open = TRUE)
  list(first = before(as.double(starts)) + 1, last = before(ends))
}

days_in <- c(
  sec = 1 / 86400, min = 1 / 1440, hour = 1 / 24, day = 1, week = 7, month = 365.25 / 12,
  quarter = 365.25 / 4, year = 365.25
)

check_span <- function(span, arg) {
  text <- if (inherits(span, "difftime")) paste(as.double(span), units(span)) else span
  pattern <- paste0("^([0-9.e+]*) ?(", paste(names(days_in), collapse = "|"), ")s?$")
  parts <- if (rlang::is_string(text)) regmatches(text, regexec(pattern, text))[[1]]
  count <- suppressWarnings(as.double(sub("^$", "1", parts[2])))
  if (!isTRUE(count > 0)) {
    stop_input(c(
      "{.arg {arg}} must be a span of time such as {.val 2 years}, not {describe(span)}.",
      i = "Give both {.arg width} and {.arg step} as spans, or both as numbers of rows."
    ))
  }
  list(count = count, unit = parts[3])
}

# Whole months and years follow the calendar. The times of a ts are in years.
advance <- function(from, span, ...) {
  days <- span$count * days_in[[span$unit]]
  by <- if (!is.object(from)) {
    days / 365.25
  } else if (days_in[[span$unit]] > 7 && span$count == round(span$count)) {
    paste(span$count, span$unit)
  } else {
    days * if (inherits(from, "Date")) 1 else 86400
  }
  seq(from, by = by, ...)
}

# In batches, for the progress bar and for Ctrl-C.
fit_windows <- function(sample, starts, ends, level) {
  batches <- split(seq_along(starts), cumsum(ends - starts + 2000) %/% 2^23)
  cli::cli_progress_bar("Fitting windows", total = length(starts))
  for (i in seq_along(batches)) {
    rows <- batches[[i]]
    batches[[i]] <- from_core(rs_rolling(
      sample$values, starts[rows], ends[rows], sample$tail == "left", level, thread_count()
    ))
    cli::cli_progress_update(set = max(rows))
    Sys.sleep(0)
  }
  do.call(Map, c(f = c, unname(batches)))
}

report_windows <- function(columns, kinds) {
  labels <- function() paste("ending", format(columns$end, trim = TRUE))
  failed <- is.na(columns$H)
  cause <- sprintf("A window needs %d positive values that differ.", adaptive_least_values)
  if (all(failed)) {
    stop_fit(c("No window could be fitted.", i = "{cause} Check {.arg width} and {.arg tail}."))
  }
  if (any(failed)) {
    warn_classed("groups", c(sprintf(
      "%d of %d windows could not be fitted, and are NA: %s.",
      sum(failed), length(failed), list_some(labels()[failed])
    ), i = cause))
  }
  flags <- if (any(lengths(kinds) > 0)) gather_flags(kinds, labels(), "windows")
  warn_flags(flags, advise = FALSE)
  flags
}

#' @export
print.rolling_tail <- function(x, digits = 3, ...) {
  columns <- setdiff(names(x), c("H_lower", "H_upper", "warnings"))
  # Times in years need their decimals.
  shown <- x
  for (name in intersect(c("start", "end"), names(x))) shown[[name]] <- format(x[[name]])
  print_path(shown, "Rolling adaptive fits", columns, digits, ...)
  invisible(x)
}

#' @rdname rolling_tail
#' @export
tidy.rolling_tail <- function(x, ...) {
  check_columns(x, c("start", "end", "alpha", "H", names(limit_columns(0, 0))))
  both <- function(suffix) as.vector(rbind(x[[paste0("alpha", suffix)]], x[[paste0("H", suffix)]]))
  list2DF(list(
    start = rep(x$start, each = 2), end = rep(x$end, each = 2),
    term = rep(c("alpha", "H"), nrow(x)),
    estimate = both(""), conf.low = both("_lower"), conf.high = both("_upper")
  ))
}
