# The record of a regression. Beside what R/time-record.R lists, it may have:
#
# places   The `names` of the columns of the frame that say whose a row is, as a site or a line of
#          business does. Each place has a rate of its own. Those of a series are its `rates`.
# follows  The names of the columns that go with the time, and which the rate of events follows.
#
# The rate follows no other column: the age of a claimant says nothing of when a claim is made.

with_regression_record <- function(fit, input) {
  if (!is.null(input$times)) fit$record <- regression_record(input, fit)
  residuals <- in_time_order(fit$moved$values, fit[["record"]])
  if (is.null(fit$rows$cluster) && is_dependent(list(residuals), "right") && !is_sorted_file(fit)) {
    fit <- with_flag(fit, dependence_flag)
  }
  if (may_have_trend(fit[["record"]])) fit <- with_flag(fit, regression_trend(fit))
  fit
}

least_sorted_ties <- 20

# Whether the rows are sorted by their values, throughout or within the ties of a covariate. The
# residuals of neighbours are then alike for that reason alone.
is_sorted_file <- function(fit) {
  steps_of <- function(column) diff(in_time_order(as.double(column), fit[["record"]]))
  steps <- sign(steps_of(fit$rows$x))
  ties <- lapply(Filter(Negate(is.matrix), fit$frame), function(column) steps_of(column) == 0)
  is_sorted <- function(among) {
    sum(steps[among] != 0) >= least_sorted_ties && from_core(rs_is_sorted(cumsum(steps[among])))
  }
  any(vapply(c(list(TRUE), ties), is_sorted, NA))
}

regression_record <- function(input, fit) {
  kind <- input$statement$kind
  if (length(input$statement$years) > 1) {
    stop_input(c(
      "{.arg years} must be one number, as a regression has one record.",
      i = "For groups that were watched for different times, use {.fn fit_tail}."
    ))
  }
  record <- input_records(input, input$log)[[1]]
  is_one_place <- !is_listed(record) && is.null(kind)
  if (is_one_place || !is.finite(record$rate)) {
    return(record)
  }
  columns <- fit$frame[setdiff(seq_along(fit$frame), attr(fit$model$frame_terms, "offset"))]
  follows <- names(Filter(function(column) goes_with_time(column, record$times), columns))
  columns <- columns[setdiff(names(columns), follows)]
  years <- if (is_measured(record)) record$years
  if (!identical(kind, "events")) record <- panel_record(record, columns, fit$rows, kind, years)
  if (is_listed(record)) with_places(record, columns, follows, input, fit) else record
}

# A record of events, whose places are the factors and the dummies among these `columns`.
with_places <- function(record, columns, follows, input, fit) {
  is_label <- function(column) is.factor(column) || !is.matrix(column) && all(column %in% 0:1)
  names <- names(Filter(is_label, columns))
  record$places <- if (length(names) > 0) list(names = names)
  record$follows <- if (length(follows) > 0) follows
  number <- place_numbers(fit$frame, record)
  check_input_exposure(
    list(exposure = record[["exposure"]], times = record$times, numbers = fit$row_numbers), number
  )
  if (is.null(record$follows) && is.null(record$is_measured) && max(number) %in% 2:200) {
    advice <- "If it was watched for less, fit groups with `fit_tail()`, and give each its `years`."
    own <- lapply(split(record$times, number), function(times) counted_times(list(times = times)))
    doubts <- lapply(own, part_doubt, record$years, max(number), advice)
    record$doubt <- record$doubt %||% Find(length, doubts)
  }
  with_lost_frame(record, input$missing_frame, fit$frame[c(names, follows)], fit$rows)
}

# The rows that were lost keep the columns which the rate needs, as in the `frame`. Those that lack
# one are shared out among the others.
with_lost_frame <- function(record, missing_frame, frame, rows) {
  lost <- record[["lost"]]
  if (is.null(lost) || length(frame) == 0) {
    return(record)
  }
  own <- missing_frame[lost$numbers, names(frame), drop = FALSE]
  factors <- names(Filter(is.factor, frame))
  own[factors] <- Map(with_levels, own[factors], frame[factors])
  known <- known_rows(own, nrow(own))
  placed <- length(counted_rows(rows)) + length(known)
  record$with_missing <- 1 + (nrow(own) - length(known)) / placed
  record$lost <- c(lapply(lost, `[`, known), list(frame = own[known, , drop = FALSE]))
  record
}

place_numbers <- function(frame, record) {
  if (is.null(record[["places"]])) {
    rep(1L, nrow(frame))
  } else {
    group_numbers(frame[record$places$names])
  }
}

# A column goes with the time if the year, the month or the twelfth of the record leaves less than
# this share of its variance.
most_unexplained <- 0.2

# A factor must be the same throughout each year, which may start in any month, or have levels that
# follow each other.
goes_with_time <- function(column, times) {
  rows <- spread_over(length(times), 20011)
  at <- in_years(times[rows])
  months <- calendar_months(times[rows])
  unexplained <- function(x, by) {
    by <- match(by, unique(by))
    freedom <- length(x) - max(by)
    means <- sums_by(x, by, max(by)) / tabulate(by)
    if (freedom < 5) 1 else sum((x - means[by])^2) / freedom / stats::var(x)
  }
  if (is.factor(column)) {
    codes <- as.integer(column[rows])
    by_year <- vapply(0:11, function(start) unexplained(codes, (months - start) %/% 12), 0)
    return(is_era(codes, at) || isTRUE(min(by_year) < most_unexplained / 4))
  }
  periods <- list(months %/% 12, months %% 12, floor(11.999 * (at - min(at)) / diff(range(at))))
  follows <- function(x) isTRUE(min(vapply(periods, unexplained, 0, x = x)) < most_unexplained)
  any(apply(cbind(column)[rows, , drop = FALSE], 2, follows))
}

# The record with the kind that its places have, if some of these `columns` cut it into maxima or
# series. The `kind` and the `years` are any that the user stated.
panel_record <- function(record, columns, rows, kind, years) {
  log <- row_log(list(rows = rows, times = record$times))
  few <- Filter(function(x) !is.matrix(x) && length(unique(x)) <= length(x) / 3, columns)
  tried <- unique(c(as.list(names(few)), list(names(Filter(is.factor, few)), names(few))))
  at <- as.double(log$times)
  for (names in Filter(length, tried)) {
    number <- group_numbers(few[names])
    if (mean(duplicated(group_numbers(list(number, at)))) > most_doubles) next
    members <- split_by(seq_along(number), number, max(number))
    places <- shared_records(log, members, list(kind = kind, years = rep(years, max(number))))
    kinds <- unique(
      vapply(places, function(own) if (is.null(own$doubt)) own$kind %||% "" else "", "")
    )
    if (length(kinds) == 1 && kinds %in% c("maxima", "series")) {
      of <- function(name) vapply(places, function(own) own[[name]] %||% 1, 0)
      record$kind <- kinds
      if (isTRUE(record$doubt$is_of_record)) record$doubt <- NULL
      for (name in c("rate", "years", "season")) record[[name]] <- stats::median(of(name))
      record$places <- list(names = names, rates = of("rate"))
      break
    }
  }
  record
}

# What is left of a trend in the residuals, and any trend in counts that the rate does not follow.
regression_trend <- function(fit) {
  record <- fit$record
  usual <- moved_rows(fit$moved, fit$rows, record)
  ends <- in_years(record$ends)
  large <- large_counts(usual$rows, "right", usual$record, ends)
  is_steady <- is_listed(record) &&
    is.null(record$follows) && length(unique(fit$rows$observed_above)) < 2 &&
    (is.null(record[["exposure"]]) || is.null(record[["places"]]))
  events <- if (is_steady) dated_events(event_amounts(fit$rows, record), record)
  trend_flag(large, ends, events, trend_years(record))
}
