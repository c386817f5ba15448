# Whether the large values of a dated fit, or its events, have become more or less common.

# A longer record is judged by so many of its rows.
most_trend_rows <- 1e5

# The periods that are compared in a record of so many `years`: their `length`, and the `seasons`
# that they go round. A short record has too few whole years.
trend_periods <- function(years) {
  if (years >= 8) {
    list(length = ceiling(years / 24), seasons = 1)
  } else {
    list(length = 0.25, seasons = 4)
  }
}

may_have_trend <- function(record) {
  isTRUE(is.finite(record$rate)) && (is.null(record$doubt) || isTRUE(record$doubt$is_of_record))
}

# The counts of large values in each period of a record with these `ends`, in years.
large_counts <- function(rows, tail, record, ends) {
  used <- counted_rows(rows)
  used <- used[spread_over(length(used), most_trend_rows)]
  step <- trend_periods(diff(ends))$length
  period <- function(at) as.integer(pmax(floor((at - ends[1]) / step + 0.003), 0) + 1)
  periods <- pmin(period(in_years(all_times(record$times)[used])), period(ends[2]))
  found <- rs_large_values(lapply(take_rows(rows, used), list), tail, periods, period(ends[2]))
  if (!identical(found, "too_few_scales")) from_core(found)
}

# Years that were given may lie anywhere round the events, so only those between them are compared.
trend_years <- function(record) {
  span <- diff(in_years(record$ends))
  if (record$kind == "stated") {
    min(record$years, span + if (is.object(record$ends)) 0.01 else 1)
  } else {
    record$years
  }
}

event_counts <- function(events, years) {
  periods <- watched_periods(events$at, years, events$exposure, trend_periods(years)$length)
  list(
    found = sums_by(events$total, periods$period, length(periods$exposures)),
    due = periods$exposures,
    variance = compound_factor(events) * sum(events$total)
  )
}

# A finding if some `counts` show a trend, in one of so many `tests`.
trend_finding <- function(counts, years, subject, tests = 1) {
  change <- if (!is.null(counts)) from_core(rs_trend(counts, trend_periods(years)$seasons, tests))
  if (!is.null(change)) {
    sprintf(
      "%s have become %s common: at the end of the record, %s its mean.", subject,
      if (change > 1) "more" else "less",
      if (change < 0.2) "under a fifth of" else paste("about", format_number(change, 2), "times")
    )
  }
}

# `large` is from large_counts(), and `events` from dated_events(). Either may be NULL.
trend_flag <- function(large, ends, events, years, tests = 1) {
  findings <- c(
    trend_finding(large, diff(ends), "Large values", tests),
    if (!is.null(events)) {
      subject <- if (is.null(events$exposure)) "Events" else "For their exposure, events"
      trend_finding(event_counts(events, years), years, subject, tests)
    }
  )
  if (length(findings) > 0) c(trend = paste(findings, collapse = " "))
}

# The `fits` with their flags, and the flag of the trend that several have in `common`, if any.
flag_trends <- function(fits) {
  is_tried <- function(fit) !is.null(fit) && may_have_trend(fit[["record"]]) && !is_line(fit)
  tried <- which(vapply(fits, is_tried, NA))
  if (length(tried) == 0) {
    return(list(fits = fits))
  }
  ends <- range(vapply(fits[tried], function(fit) in_years(fit$record$ends), numeric(2)))
  large <- lapply(
    fits[tried], function(fit) large_counts(fit_rows(fit), fit$spectrum$tail, fit$record, ends)
  )
  events <- lapply(fits[tried], function(fit) {
    if (is_listed(fit$record)) dated_events(fit_amounts(fit), fit$record)
  })
  fits[tried] <- Map(fits[tried], large, events, f = function(fit, large, events) {
    with_flag(fit, trend_flag(large, ends, events, trend_years(fit$record), length(tried)))
  })
  list(fits = fits, common = if (length(tried) > 1) common_trend(fits[tried], large, ends, events))
}

# Many small groups may share a trend that none of them shows.
common_trend <- function(fits, large, ends, events) {
  large <- Reduce(function(a, b) Map(`+`, a, b), Filter(length, large))
  is_shared <- function(fit) isTRUE(fit$record$is_shared) && is.null(fit$record[["exposure"]])
  years <- unique(unlist(lapply(fits, function(fit) fit$record$years)))
  all <- if (all(vapply(fits, is_shared, NA)) && length(years) == 1) {
    do.call(Map, c(f = c, unname(events)))
  }
  flag <- trend_flag(large, ends, all, years)
  if (!is.null(flag)) c(trend = paste(flag, "That is for all the groups together."))
}
