# Doubts about times: that numbers are years, or that every date is real.

# A doubt has the `lines` of its message. One that `refuses` is an error, and any other a warning.
# One that `waits` is raised only when a figure in years is asked for.
new_doubt <- function(finding, advice, refuses = FALSE, waits = FALSE) {
  lines <- c(finding, stats::setNames(advice, rep("i", length(advice))))
  list(lines = lines, refuses = refuses, waits = waits)
}

# Whether there was a doubt to raise.
raise_doubt <- function(doubt) {
  if (isTRUE(doubt$refuses)) {
    stop_input(stats::setNames(as_template(doubt$lines), names(doubt$lines)))
  }
  if (!is.null(doubt)) warn_classed("times", doubt$lines)
  !is.null(doubt)
}

# At the time of the fit. Given `years`, the rate is right whatever the times are.
raise_doubts <- function(times, years = NULL) {
  doubt <- if (is.null(years)) doubt_of(times) else years_doubt(times, years)
  if (!is.null(doubt) && !doubt$waits) {
    raise_doubt(replace(doubt, "refuses", doubt$refuses && is.null(years)))
  }
}

doubt_of <- function(times) years_doubt(times) %||% stray_doubt(times)

# Numbers are judged as a whole column, and carry their doubt through subsets and groups to where
# `years` is known.
doubted <- function(numbers, doubt) {
  if (is.null(doubt)) numbers else structure(numbers, doubt = doubt, class = "doubted_years")
}

without_doubt <- function(times) if (inherits(times, "doubted_years")) as.double(times) else times

#' @export
`[.doubted_years` <- function(x, ...) doubted(as.double(x)[...], attr(x, "doubt"))

#' @export
rep.doubted_years <- function(x, ...) doubted(rep(as.double(x), ...), attr(x, "doubt"))

# `years` settles that numbers are years, unless they span far more than that.
years_doubt <- function(times, years = NULL) {
  if (!inherits(times, "doubted_years")) {
    return(NULL)
  }
  if (is.null(years) || diff(range(as.double(times), finite = TRUE)) > 20 * years) {
    attr(times, "doubt")
  }
}

# A series may be fitted for its tail alone, so a doubt about its index waits.
index_doubt <- function(index) {
  doubt <- count_doubt(index, "x", "as.numeric(time(x))")
  may_count_rows <- isTRUE(abs(min(index)) < 1000 && all(index == round(index)))
  if (is.null(doubt) && may_count_rows) doubt <- rows_doubt(index)
  if (!is.null(doubt)) replace(doubt, "waits", TRUE)
}

rows_doubt <- function(index) {
  new_doubt(
    sprintf("The index of the series, %s, is read as years but may count rows.", show_range(index)),
    "Give the dates as `time`. If the index is in years, give `time = I(as.numeric(time(x)))`."
  )
}

# The frequencies of weeks, days and hours that people give to a `ts`.
short_cycles <- c(5, 7, 24, 48, 60, 96, 144, 168, 288, 336, 1440, 3600, 86400)

cycle_doubt <- function(start, frequency) {
  if (start < 1000 && frequency %in% short_cycles) {
    new_doubt(
      sprintf("The series is read as %s values a year, but its cycle may be shorter.", frequency),
      "Give the dates as `time`, or give `per_year` to the risk function.", waits = TRUE
    )
  }
}

distinct_times <- function(times) {
  at <- unique(as.double(times))
  sort(at[is.finite(at)])
}

# What programs and people put for a time that they do not know.
placeholder_days <- as.double(as.Date(c(
  "0001-01-01", "1000-01-01", "1111-11-11", "1582-10-14", "1601-01-01", "1753-01-01", "1800-01-01",
  "1858-11-17", "1899-12-30", "1900-01-01", "1901-01-01", "1901-12-13", "1904-01-01", "1960-01-01",
  "1970-01-01", "1980-01-01", "2000-01-01", "2038-01-19", "2049-12-31", "2079-06-06", "2099-12-31",
  "2999-12-31", "3000-01-01", "4712-12-31", "9999-01-01", "9999-09-09", "9999-12-31"
)))
placeholder_numbers <- c(-99999, -9999, -999, -99, -9, -1, 0, 99, 999, 9999, 99999, 99999999)

# Which of some sorted, distinct numbers are `suspect` and lie far outside the rest: by 20 of their
# steps, and by the `least` distance.
is_placeholder <- function(at, suspect = at %in% placeholder_numbers, least = 1) {
  rest <- at[!suspect]
  n <- length(rest)
  if (n < 2) {
    return(logical(length(at)))
  }
  suspect & pmax(rest[1] - at, at - rest[n]) > max(least, 20 * (rest[n] - rest[1]) / (n - 1))
}

# Time zones move a placeholder by up to a day. In a record that is dated by the turns of its
# years, one more such date is no placeholder, unless it is in no calendar's reach.
is_placeholder_day <- function(days) {
  nearest <- findInterval(days, placeholder_days - 1)
  suspect <- nearest > 0 & days <= placeholder_days[pmax(nearest, 1)] + 1
  if (any(suspect) && mean((days + 2) %% 365.2425 < 5) > 0.5) {
    suspect <- suspect & abs(days) > 200 * 365
  }
  is_placeholder(days, suspect, 365)
}

# Which of the sorted, distinct `years` of `n` rows are a few that lie far from a busy record. A
# sparse record may well have historical events long before it.
is_apart <- function(years, n) {
  count <- length(years)
  outer <- ceiling(0.02 * count)
  if (count < 2 * outer + 3) {
    return(logical(count))
  }
  span <- years[count - outer] - years[outer + 1]
  piece <- cumsum(c(0, diff(years) > max(span / 2, 2)))
  n >= 6 * (span + 1) & (piece < piece[outer + 1] | piece > piece[count - outer])
}

# Whether these `rows` are few, and the rest are events. The rate of a series ignores its gaps.
stretches_record <- function(times, rows) {
  length(rows) <= max(1, 0.02 * length(times)) && is.null(series_record(sort(times[-rows])))
}

# The doubt that a few times are real, or NULL.
stray_doubt <- function(times) {
  if (is.null(times) || inherits(times, c("ts_times", "difftime"))) {
    return(NULL)
  }
  at <- distinct_times(times)
  days <- at * time_unit(times) / 86400
  is_stand_in <- if (is.object(times)) is_placeholder_day(days) else is_placeholder(at)
  is_stray <- is_stand_in | is_apart(days / 365.25, length(times))
  rows <- if (any(is_stray)) which(as.double(times) %in% at[is_stray])
  if (length(rows) == 0 || !any(is_stand_in) && !stretches_record(times, rows)) {
    return(NULL)
  }
  ends <- format(range(times[-rows], na.rm = TRUE), trim = TRUE)
  new_doubt(
    sprintf(
      "%s %s dated %s, far from the rest, which run from %s to %s.", format_count(length(rows)),
      if (length(rows) == 1) "row is" else "rows are",
      list_some(format(unique(times[rows]), trim = TRUE)), ends[1], ends[2]
    ),
    c(
      if (any(is_stand_in)) "That looks like a placeholder for an unknown date.",
      "A wrong date can make the record seem longer, and events rarer, than they are.",
      "Correct such dates, or give the true length of the record as `years`."
    )
  )
}
