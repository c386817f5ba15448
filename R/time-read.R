# The one reader of times. It gives a Date, a POSIXct, a difftime or numbers of years.

given_times <- function(time, n) {
  if (is.function(time)) {
    stop_input(c(
      "{.arg time} is a function, and holds no times.",
      i = "Names such as {.code date} find a function if the data have no column that is spelt so."
    ))
  }
  if (is.data.frame(time) && length(time) == 1) time <- time[[1]]
  if (NROW(time) != n) {
    stop_input("{.arg time} must have one value for each of the {n} rows, not {NROW(time)}.")
  }
  if (NCOL(time) != 1) stop_input("{.arg time} must have one column, not {NCOL(time)}.")
  as_times(time, "time")
}

as_times <- function(times, arg) {
  if (inherits(times, c("Date", "POSIXct", "difftime", "doubted_years"))) {
    times
  } else if (is.character(times) || is.factor(times)) {
    text_times(as.character(times), arg)
  } else if (inherits(times, c("Period", "Duration", "units"))) {
    as.difftime(in_unit(times, "s", arg), units = "secs")
  } else if (inherits(times, "dates")) {
    as.POSIXct(times, tz = "UTC")
  } else if (inherits(times, "times")) {
    as.difftime(as.double(times), units = "days")
  } else if (inherits(times, c("POSIXlt", "timeDate", "nanotime"))) {
    as.POSIXct(times)
  } else if (says_years(times)) {
    as.double(times)
  } else if (holds_numbers(times)) {
    number_times(as_values(times, arg), arg, if (is.object(times)) "as.numeric(time)" else "time")
  } else {
    stop_input(c(
      "The times of {.arg {arg}} are {describe(times)}, which is no known kind of time.",
      i = "Give them as {.cls Date} or {.cls POSIXct}, as text, or as numbers of years."
    ))
  }
}

says_years <- function(times) {
  inherits(times, c("yearmon", "yearqtr")) || is.numeric(times) && identical(class(times), "AsIs")
}

# Readers give a column of nothing but NA the type logical.
holds_numbers <- function(times) {
  is_wrapped <- inherits(times, c("integer64", "haven_labelled", "labelled", "ts"))
  is.numeric(times) && (!is.object(times) || is_wrapped) || is.logical(times) && all(is.na(times))
}

# The index of a series, or NULL.
series_index <- function(x) {
  if (inherits(x, "zoo")) {
    check_installed(if (inherits(x, "xts")) "xts" else "zoo", "to read the dates")
    zoo::index(x)
  } else if (stats::is.ts(x)) {
    as.vector(stats::time(x))
  } else if (inherits(x, "timeSeries")) {
    as.POSIXct(stats::time(x))
  }
}

# The times of a series, or NULL if its index is no time.
series_times <- function(x) {
  if (stats::is.ts(x)) {
    return(ts_times(x))
  }
  index <- series_index(x)
  if (!is.null(index) && !counts_rows(index)) index_times(index)
}

index_times <- function(index) {
  times <- without_doubt(with_brief_errors(as_times(index, "x"), function(cause) NULL))
  if (!is.double(times) || is.object(times) || says_years(index)) {
    return(times)
  }
  # Text that is neither dates nor plainly years only labels the rows.
  doubt <- index_doubt(distinct_times(times))
  if (!counts_rows(times) && (is.numeric(index) || is.null(doubt))) doubted(times, doubt)
}

# A series may be fitted for its tail alone, so a doubt about the sorted, distinct numbers of its
# index waits.
index_doubt <- function(at) {
  doubt <- count_doubt(at, "x", "as.numeric(time(x))")
  may_count_rows <- isTRUE(abs(at[1]) < 1000 && all_whole(at))
  if (is.null(doubt) && may_count_rows) doubt <- rows_doubt(at)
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

# A `ts` may be long, so it gives only its `tsp`, and is judged by that: R stores only the ends of a
# run of whole numbers.
ts_times <- function(x) {
  tsp <- stats::tsp(x)
  if (tsp[3] == 1 && is_first_row(tsp[1])) {
    return(NULL)
  }
  doubt <- if (tsp[3] == 1) index_doubt(tsp[1]:tsp[2]) else cycle_doubt(tsp[1], tsp[3])
  structure(tsp, doubt = doubt, class = "ts_times")
}

# A series that was given no index counts its rows. Differences, lags and filters move the start a
# little.
is_first_row <- function(start) start == round(start) && abs(start - 1) <= 12

counts_rows <- function(index) {
  is.numeric(index) && !is.object(index) &&
    isTRUE(is_first_row(index[1]) && is_run(index) && !is.unsorted(index, strictly = TRUE))
}
