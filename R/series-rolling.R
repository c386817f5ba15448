#' Follow a tail through time
#'
#' Makes the [adaptive fit][fit_tail] in a window that moves along a series. Each row of the result
#' is what `fit_tail(window, method = "adaptive")` would give. This is the package's own addition to
#' the paper, and the [glossary][maxspectrum-glossary] defines its terms.
#'
#' Overlapping windows share values, so neighbouring rows are not independent. To test for a change,
#' use [compare_tails()] on periods that do not overlap.
#'
#' A window that cannot be fitted has `NA`, and one warning lists all such windows. Other warnings
#' are also given once for each class. A run of more than two seconds shows a progress bar.
#'
#' @section Using the result:
#' [Risk functions][tail_quantile] take the result, or any subset of its rows, and give a figure for
#' each window.
#'
#' `summary()` is a backtest. It compares each value with the quantile from the last window that
#' ends before it, and calls a value above that quantile a *breach*. It gives the number of
#' `breaches`, their `rows`, and exact p-values for two tests: Kupiec's, of the rate of breaches,
#' and Christoffersen's, of whether one breach tends to follow another. `p_coverage` tests both at
#' once. Rows that share a time have no order, so those last two p-values are then `NA`. `plot()` of
#' the summary shows the values, the quantiles and the breaches. Several groups or columns get a
#' [backtest each][tail_by_group]. To test other forecasts in the same way, use [tail_backtest()].
#'
#' Rows of different rolling fits that are joined by `rbind()` or `[<-` form a plain table, which
#' risk functions do not take. `dplyr::bind_rows()` and `rbind.data.frame()` keep the data of only
#' the first fit. Risk functions warn about such a result, and refuse it if its estimates come from
#' another fit.
#'
#' @param x A series, as for [maxspectrum()], or a formula such as `loss ~ 1`. The dates of a `ts`,
#'   `zoo` or `xts` series are used. Without dates, the values must be in time order. Several
#'   columns, or groups as in `loss ~ line`, give a [result for each][tail_by_group]. For the
#'   methods, a result of `rolling_tail()`.
#' @param width,step The length of a window, and the distance from the start of one to the start of
#'   the next. A number counts rows. For a dated series each may instead be a span of time: a
#'   `difftime`, a \pkg{lubridate} period or duration, or text such as `"2 years"` or
#'   `"60 minutes"`. Whole days and months follow the calendar and the time zone of the series, and
#'   a month after 31 January is the last day of February. The default `step` is a tenth of `width`
#'   if that counts rows, and otherwise a month. It is an error to ask for more than both 100,000
#'   windows and ten windows for each value.
#' @param level The confidence level.
#' @param ... For `update()`, new values of `width`, `step`, `level`, `tail`, `na.rm`, `years`,
#'   `record` or `bounds`. For `rbind()`, rolling fits. Otherwise it must be empty.
#' @param data,subset The data in which a formula is evaluated, and the rows to use, as in
#'   [fit_tail()]. The data may come before the formula or straight after it.
#' @param time When each row happened, in any order and in any form that [maxspectrum-time]
#'   describes. With a formula it is looked up in `data`.
#' @param years The length of the whole period of observation, for figures in years. Each window is
#'   given its share of that.
#' @inheritParams maxspectrum-time
#' @inheritParams maxspectrum
#' @inheritParams fit_tail
#' @return A data frame of class `rolling_tail`, with a row for each window and a `plot()` method:
#'   * `start`, `end`: the row numbers, or the dates, of the first and last value in the window.
#'   * `n`: the number of its values.
#'   * `alpha`, `H` and their limits.
#'   * `warnings`: the warnings that its fit would give.
#'
#'   `glance()` and `coef()` have a row for each window, and `tidy()` and `confint()` one for each
#'   window and parameter. `update()` fits the whole series again with other settings.
#' @export
#' @examples
#' returns <- diff(log(EuStockMarkets[, "DAX"]))
#' rolling <- rolling_tail(returns, width = "2 years", step = "month", tail = "left")
#' head(rolling, 3)
#' plot(rolling)
#' plot(tail_quantile(rolling, 0.01))
#' summary(rolling, 0.01)
#'
#' rolling_tail(loss ~ 1, danish_fire, width = "4 years", step = "year", time = date)
rolling_tail <- function(x, width, step = NULL, ..., level = 0.95,
                         tail = c("right", "left", "both"), na.rm = FALSE, data = NULL,
                         subset = NULL, time = NULL, years = NULL, bounds = NULL,
                         record = NULL, events = NULL, exposure = NULL) {
  if (missing(x)) as_values(x)
  dots <- unevaluated(...)
  check_dots(dots[nzchar(rlang::names2(dots))])
  given <- c(list(x = x, width = if (!missing(width)) width, step = step), list(...))
  given <- place_data(given, data, names(match.call(function(...) NULL)))
  settings <- list(
    width = given$width, step = given$step, level = check_fraction(level, "level"),
    tail = check_tail(tail), na.rm = check_flag(na.rm, "na.rm")
  )
  quosures <- capture_description(environment(), c("subset", "time", "exposure"))
  input <- rolling_input(given$x, given$data, quosures)
  statement <- check_statement(record, events, years, input)
  settings <- c(settings, Filter(length, statement[c("kind", "events")]))
  if (identical(statement$events, "sum")) input <- summed_input(input)
  if (is.null(settings$width)) stop_input("{.arg width} is missing; it is the length of a window.")
  bounds <- check_bounds(bounds, input$rules$unit)
  settings$bounds <- check_within(input$rows$x, bounds, input$name, input$numbers)
  settings$response <- variable_name(match.call()$x, input)
  codes <- row_codes(input$rows, settings$tail)
  warn_flags(code_flag(codes), list(
    name = input$name, is_formula = input$is_formula, codes = codes,
    spectrum = c(settings[c("tail", "na.rm")], input$rules)
  ))
  if (length(input$keys) == 0) {
    years <- check_years(years, input$times)
    return(roll(ordered_series(input, seq_along(input$rows$x), na.rm), c(settings, years = years)))
  }
  groups <- find_groups(input$keys)
  years <- check_years(years, input$times, groups$labels)
  rows <- split(seq_along(groups$number), group_factor(groups))
  each_group(stats::setNames(seq_along(rows), groups$labels), groups$keys, function(i) {
    if (!is.null(input$n_columns)) settings$response <- groups$labels[[i]]
    roll(ordered_series(input, rows[[i]], na.rm), c(settings, years = years[i]))
  })
}

# The rolling fit of one `series`, as ordered_series() gives it.
roll <- function(series, settings) {
  level <- settings$level
  sample <- read_sample(
    series$values, settings$tail, settings$na.rm, adaptive_least_values, "a rolling fit"
  )
  windows <- find_windows(series, settings)
  fits <- fit_windows(sample, windows$first, windows$last, level)
  empty <- windows$last < windows$first
  labels <- series$index %||% without_doubt(series$times) %||% seq_along(series$values)
  label <- function(rows) labels[replace(rows, empty, NA)]
  found <- cbind(
    outliers = fits$outliers, ties = !fits$outliers & fits$n_largest >= least_ties,
    curvature = fits$p_value <= light_level | fits$H < least_heavy_slope
  )
  hits <- which(found, arr.ind = TRUE)
  kinds <- split_by(colnames(found)[hits[, "col"]], hits[, "row"], nrow(found))
  columns <- c(
    list(start = label(windows$first), end = label(windows$last), n = fits$n_kept),
    list(alpha = 1 / fits$H, H = fits$H), limit_columns(fits$lower, fits$upper),
    list(warnings = vapply(kinds, paste, "", collapse = ", "))
  )
  flags <- report_windows(columns, kinds)
  if (!is.null(series$times) && !anyNA(series$times)) {
    series$record <- time_record(series_log(series), settings)
    series$record[c("times", "exposure", "lost")] <- NULL
  }
  new_table(
    columns, "rolling_tail",
    level = level, flags = flags,
    sample = c(
      sample_facts(sample), unit = series$unit,
      settings[names(settings) %in% c("bounds", "response")]
    ),
    series = c(windows, columns[c("start", "end", "H")], series, list(settings = settings))
  )
}

series_log <- function(series) {
  list(
    times = series$times, kept = !is.na(series$values), exposure = series[["exposure"]],
    thresholds = FALSE
  )
}

years_spanned <- function(times) event_record(without_doubt(times))$years

# That of a window's own fit. Of any years that were given, it has its share of the `whole_span`.
window_record <- function(series, rows, whole_span) {
  whole <- series$record
  log <- part_of_log(series_log(series), rows)
  statement <- list(kind = series$settings[["kind"]], events = series$settings[["events"]])
  if (is_measured(whole)) {
    years <- whole$years * years_spanned(log$times) / whole_span
    if (!is.finite(years)) years <- whole$years * length(rows) / length(series$times)
    statement$years <- years
  }
  time_record(log, statement, if (is.null(whole$doubt$is_of_record)) whole$doubt)
}

# The `first` and the `last` row of each window.
find_windows <- function(series, settings) {
  if (is.numeric(settings$width) && is.null(unit_of(settings$width))) {
    return(row_windows(length(series$values), settings$width, settings$step))
  }
  width <- check_span(settings$width, "width")
  step <- check_span(settings$step %||% "month", "step")
  windows <- time_windows(window_times(series, settings$years), width, step)
  if (is.null(series$times)) raise_doubt(rows_doubt(series$index))
  windows
}

row_windows <- function(n, width, step) {
  width <- check_whole(width, "width", adaptive_least_values, n)
  first <- seq(1, n - width + 1, by = check_whole(step %||% ceiling(width / 10), "step", 1))
  list(first = first, last = first + width - 1)
}

# A window holds the values from its start up to, but not at, its start plus its width.
time_windows <- function(times, width, step) {
  at <- as.double(times)
  refuse_rows(!is.finite(at), "x", "have a time for each value", at)
  end <- at[length(at)] + stats::median(diff(unique(at)))
  count <- count_windows((at[length(at)] - at[1]) * time_unit(times), step, length(at), times)
  steps <- lapply(step, `*`, seq(0, count))
  starts <- do.call(advance, c(list(times[1]), steps))
  # From the first time, so that a start on a short month's last day does not pull the end back.
  is_too_long <- span_seconds(width) > 2 * (end - at[1]) * time_unit(times)
  ends <- if (isFALSE(is_too_long)) do.call(advance, c(list(times[1]), Map(`+`, steps, width)))
  slack <- if (inherits(times, c("Date", "POSIXct"))) 0 else 1e-8
  whole <- starts <= at[length(at)] + slack & ends <= end + slack
  if (!any(whole)) stop_input("{.arg width} is longer than the series.")
  before <- function(time) findInterval(time[whole] - slack, at, left.open = TRUE)
  list(first = before(starts) + 1, last = before(ends))
}

# An upper bound on the number of steps in a series that lasts so many `seconds`.
count_windows <- function(seconds, step, n, times) {
  count <- ceiling(seconds / span_seconds(step)) + 1
  if (count > max(1e5, 10 * n)) {
    stop_input(c(
      "{.arg step} would make about {format_count(count)} windows of {format_count(n)} values.",
      i = "Use a longer {.arg step}.",
      i = if (!is.object(times)) "The times of {.arg x} are bare numbers, so they count as years."
    ))
  }
  count
}

# In batches, for the progress bar. Missing values keep their places in the windows.
fit_windows <- function(sample, first, last, level) {
  kept <- c(0, cumsum(!is.na(sample$with_gaps)))
  starts <- kept[first]
  ends <- kept[last + 1]
  batches <- split(seq_along(starts), cumsum(ends - starts + 2000) %/% 2^23)
  cli::cli_progress_bar("Fitting windows", total = length(starts))
  for (i in seq_along(batches)) {
    rows <- batches[[i]]
    batches[[i]] <- from_core(rs_rolling(
      sample$values, starts[rows], ends[rows], sample$tail == "left", level, thread_count()
    ))
    cli::cli_progress_update(set = max(rows))
  }
  c(do.call(Map, c(f = c, unname(batches))), list(n_kept = ends - starts))
}

report_windows <- function(columns, kinds) {
  labels <- function() paste("ending", format(columns$end, trim = TRUE))
  failed <- is.na(columns$H)
  cause <- sprintf("A window needs %d values that differ and are not zero.", adaptive_least_values)
  if (all(failed)) {
    stop_fit(c("No window could be fitted.", i = "{cause} Check {.arg width} and {.arg tail}."))
  }
  if (any(failed)) {
    finding <- count_some(labels(), failed, "windows could not be fitted, and are NA")
    warn_classed("groups", c(finding, i = cause))
  }
  flags <- if (any(lengths(kinds) > 0)) gather_flags(kinds, labels(), "windows")
  warn_flags(flags, advise = FALSE)
  flags
}
