# Times that are bare numbers: date codes, years, or counts of days or seconds from some epoch.

# `source` is the code that gives the numbers, for the calls that messages offer.
number_times <- function(numbers, arg, source = "time") {
  code_times(numbers, arg, source) %||%
    doubted(numbers, count_doubt(distinct_times(numbers), arg, source))
}

# Simulations last up to this many years, and projections run up to this year.
most_simulated_years <- 1e7
last_calendar_year <- 2500

# Up to this size, numbers are refused only if they show the calendar.
most_plausible_years <- 11000

# Whether sorted, distinct numbers are years: "yes", "perhaps" or "no".
are_years <- function(at) {
  first <- at[1]
  last <- at[length(at)]
  if (max(-first, last) > most_simulated_years || follow_calendar(at)) {
    "no"
  } else if (last <= last_calendar_year) {
    starts_at_zero <- first >= 0 && first <= end_slack(at)
    if (starts_at_zero || are_calendar_years(first, last)) "yes" else "perhaps"
  } else if (are_simulated_years(at)) {
    "yes"
  } else if (may_be_long_record(at) || may_be_late_years(first, last)) {
    "perhaps"
  } else {
    "no"
  }
}

# Calendar years lie in historical times, run up to the present, or have lost their century.
are_calendar_years <- function(first, last) {
  is_past <- last <= this_year() + 1
  first >= 1000 || first >= 0 && last <= 200 ||
    is_past && (first >= 500 || first >= -1000 && last >= 1900)
}

# A count of days since 1970 shows itself if it starts and ends within days of the turns of years.
may_be_late_years <- function(first, last) {
  if (max(-first, last) > most_plausible_years) {
    return(FALSE)
  }
  day <- as.POSIXlt(.Date(c(first, last + 7)))$yday
  !(all(day < 7) && last - first > 300)
}

# Days show the week, as trading days do, or the month, or the year, as the dates of annual maxima
# do. Seconds show the hour.
follow_calendar <- function(at) {
  n <- length(at)
  if (n < 15 || is_run(at) || !all_whole(at)) {
    return(FALSE)
  }
  weekdays <- tabulate(at %% 7 + 1, 7)
  shows_week <- sum((weekdays - n / 7)^2) / (n / 7) > 40
  shows_year <- n >= 0.95 * (at[n] - at[1]) / 365.25 && !is.null(annual_record(.Date(at)))
  shows_week || shows_year || are_months(diff(at)) || all(at %% 3600 == 0)
}

are_months <- function(steps) all(steps %in% 28:31) && length(unique(steps)) > 2

# How far chance may leave the first or the last event from the end of its record.
end_slack <- function(at) 1 + 7 * (at[length(at)] - at[1]) / length(at)

# A simulation starts in year 1, or from time 0. If its first year is empty, it shows itself by its
# round length, which a few events cannot do.
are_simulated_years <- function(at) {
  first <- at[1]
  if (!all_whole(at)) {
    return(first >= 0 && first <= end_slack(at))
  }
  short_of_round <- (-at[length(at)]) %% 500
  first == 1 || first > 1 && length(at) >= 100 && max(first, short_of_round) <= end_slack(at)
}

# Years before the present start near zero, and are often sparse or have decimals. A part of a
# simulation, or one that starts from a calendar year, has round ends.
may_be_long_record <- function(at) {
  first <- at[1]
  last <- at[length(at)]
  is_sparse <- length(at) < 0.05 * (last - first)
  starts_early <- first >= -100 && first <= last * if (is_sparse) 0.25 else 0.03
  has_decimals <- first >= -100 && last < 15000 && !all_whole(at)
  starts_round <- first %% 1000 <= 1 || first >= 1800 && first <= 2100
  ends_round <- (last + 1) %% 100 <= 1 || (last - first + 1) %% 100 <= 1
  starts_early || has_decimals || starts_round && ends_round
}

# What programs count: so many `per_day` since an `origin`, in days since 1970, and the `call` that
# converts them. A count of days is `first` on the `date`.
day_epoch <- function(name, date, first = 0) {
  days <- if (first == 0) "time" else paste("time -", first)
  call <- sprintf("as.Date(%s, origin = \"%s\")", days, date)
  data.frame(name, per_day = 1, origin = as.double(as.Date(date)) - first, call)
}

second_epoch <- function(name, date, per_second = 1) {
  seconds <- if (per_second == 1) "time" else paste("time /", format(per_second))
  call <- sprintf("as.POSIXct(%s, origin = \"%s\", tz = \"UTC\")", seconds, date)
  data.frame(name, per_day = 86400 * per_second, origin = as.double(as.Date(date)), call)
}

epochs <- rbind(
  day_epoch("days since 1970, as SQLite keeps a Date", "1970-01-01"),
  day_epoch("a spreadsheet's serials", "1899-12-30"),
  day_epoch("the days of SAS or Stata", "1960-01-01"),
  day_epoch("serials in the 1904 system", "1904-01-01"),
  day_epoch("modified Julian days", "1858-11-17"),
  day_epoch("Julian days", "1970-01-01", 2440587.5),
  day_epoch("the days of MATLAB", "1970-01-01", 719529),
  second_epoch("Unix seconds", "1970-01-01"),
  second_epoch("the seconds of SAS", "1960-01-01"),
  second_epoch("the seconds of SPSS", "1582-10-14"),
  second_epoch("Unix milliseconds", "1970-01-01", 1e3),
  second_epoch("the milliseconds of Stata", "1960-01-01", 1e3),
  second_epoch("Unix microseconds", "1970-01-01", 1e6),
  second_epoch("Unix nanoseconds", "1970-01-01", 1e9)
)

# A bullet for each epoch that would put these `ends` in modern times, those in the past first.
epoch_advice <- function(ends) {
  first <- epochs$origin + ends[1] / epochs$per_day
  last <- epochs$origin + ends[2] / epochs$per_day
  is_modern <- first > day_number(1800, 1, 1) & last < day_number(2200, 1, 1) &
    max(abs(ends)) / epochs$per_day > 200
  found <- which(is_modern)
  found <- utils::head(found[order(last[found] > day_number(this_year() + 2, 1, 1))], 4)
  advice <- sprintf(
    "If they are %s (%s to %s), give `time = %s`.", epochs$name[found],
    format(.Date(first[found])), format(.Date(last[found])), epochs$call[found]
  )
  c(advice, "For days from any other start, give `time = as.difftime(time, units = \"days\")`.")
}

# The doubt that sorted, distinct numbers are years, or NULL.
count_doubt <- function(at, arg, source) {
  if (length(at) == 0) {
    return(NULL)
  }
  real <- if (is_run(at)) at else at[!is_placeholder(at)]
  century_doubt(at, arg, source) %||% short_code_doubt(real, arg, source) %||%
    epoch_doubt(real, arg, source)
}

epoch_doubt <- function(at, arg, source) {
  verdict <- are_years(at)
  if (verdict == "yes") {
    return(NULL)
  }
  finding <- if (verdict == "no") {
    "look like a count of days or seconds, and not like years"
  } else {
    "are read as years, but may be a count of days"
  }
  numbers_doubt(at, arg, source, finding, epoch_advice(ends_of(at)), verdict == "no")
}
