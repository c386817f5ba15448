# From the fields of dates to times. A `reading` is a list of `year`, `month` and `day`, in which a
# month or a day of 0 is unknown. Its `is_short` marks years of two digits.

is_leap <- function(year) year %% 4 == 0 & (year %% 100 != 0 | year %% 400 == 0)

month_lengths <- c(31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)

# Days since 1970. A day past the end of its month runs on into the next.
day_number <- function(year, month, day) {
  leap_days <- function(year) year %/% 4 - year %/% 100 + year %/% 400
  365 * (year - 1970) + leap_days(year - (month <= 2)) - leap_days(1969) +
    cumsum(c(0, month_lengths))[month] + day - 1
}

# The reading of the days that lie so many `days` after the start of a `year`.
reading_of_days <- function(year, days) {
  clock <- as.POSIXlt(.Date(day_number(year, 1, 1) + days))
  list(year = clock$year + 1900, month = clock$mon + 1, day = clock$mday, is_short = FALSE)
}

code_digits <- c(Y = 4, y = 2, m = 2, d = 2, j = 3, H = 2, M = 2, S = 2)

layout_letters <- function(layout) strsplit(layout, "")[[1]]

# The first field takes whatever digits the others leave.
code_fields <- function(codes, layout) {
  digits <- code_digits[layout_letters(layout)]
  below <- 10^(rev(cumsum(rev(digits))) - digits)
  Map(function(below, size) (codes %/% below) %% size, below, c(Inf, 10^digits[-1]))
}

# `fields` are numbers, named by the letters of strptime(), with `q` for a quarter and `c` for
# yyyymmdd.
reading_of_fields <- function(fields) {
  if (!is.null(fields[["c"]])) fields <- code_fields(fields[["c"]], "Ymd")
  year <- fields[["Y"]] %||% fields[["y"]]
  if (!is.null(fields[["j"]])) {
    is_day <- fields$j >= 1 & fields$j <= 365 + is_leap(year)
    return(reading_of_days(year, ifelse(is_day, fields$j - 1, NA)))
  }
  if (!is.null(fields[["V"]])) {
    return(reading_of_weeks(year, fields$V, fields[["u"]] %||% 4))
  }
  month <- if (is.null(fields[["q"]])) fields[["m"]] else c(2, 5, 8, 11)[match(fields$q, 1:4)]
  reading <- list(
    year = year, month = month %||% (0 * year), day = fields[["d"]] %||% (0 * year),
    is_short = !is.null(fields[["y"]])
  )
  if (is.null(fields[["d"]]) && !is.null(fields[["m"]])) without_lookalikes(reading) else reading
}

# Week 1 is the one, from Monday to Sunday, that holds 4 January.
reading_of_weeks <- function(year, week, weekday) {
  monday <- 3 - (day_number(year, 1, 4) + 3) %% 7
  is_day <- week %in% 1:53 & weekday %in% 1:7
  reading_of_days(year, ifelse(is_day, monday + 7 * (week - 1) + weekday - 1, NA))
}

# "2001/02" and "2002/03" are seasons, and "Jan-15" may be a day. Neither is read as a month.
without_lookalikes <- function(reading) {
  are_days <- reading$is_short && all(reading$year %in% 1:31)
  are_seasons <- length(reading$year) > 1 && isTRUE(all(reading$month == (reading$year + 1) %% 100))
  if (are_days || are_seasons) reading$month[] <- NA
  if (reading$is_short) reading$day[] <- 15
  reading
}

# Which dates of a reading exist. February has 30 days in the calendars of some climate models.
is_date <- function(reading) {
  last <- c(0, pmax(month_lengths, 30))[match(reading$month, 0:12)]
  first <- if (any(reading$is_short)) 1 else 0
  (!is.na(reading$year) & reading$day >= first & reading$day <= last) %in% TRUE
}

# The functions below refuse by way of a `column`, which has the `arg`, its distinct `entries`, and
# the `entry` of each row. `bad` marks entries.
refuse_entries <- function(bad, column, rule, hint = NULL) {
  if (any(bad)) {
    shown <- show_entries(column$entries)[column$entry]
    refuse_rows(bad[column$entry], column$arg, rule, shown, hint = as_template(hint))
  }
}

# A row that is not among the `entries` has NA.
new_column <- function(x, arg = NULL, entries = unique(x)) {
  list(arg = arg, entries = entries, entry = match(x, entries))
}

show_entries <- function(entries) {
  if (is.character(entries)) encodeString(entries, quote = "\"") else sprintf("%.15g", entries)
}

# The one of the `readings` in which all the dates exist. They are named by their formats. `shown`
# gives the i-th date as the user wrote it, and `convert` the call that reads by a format. If none
# fits, the result is the one that fits most dates.
choose_reading <- function(readings, arg, shown, convert) {
  # A field that takes every value up to 31, and no other, is the day and no year of two digits.
  has_days <- vapply(readings, function(reading) setequal(reading$day, 1:31), NA)
  if (any(has_days) && any(readings[[1]]$is_short)) readings <- readings[has_days]
  fits <- lapply(readings, is_date)
  is_whole <- vapply(fits, all, NA)
  if (!any(is_whole)) {
    ranked <- order(-vapply(fits, sum, 0L))
    if (length(ranked) > 1) refuse_two_orders(readings[ranked], fits[ranked], arg, shown)
    return(readings[[ranked[1]]])
  }
  readings <- readings[is_whole]
  readings <- readings[!duplicated(readings)]
  if (length(readings) > 1) refuse_two_readings(readings, arg, shown, convert)
  readings[[1]]
}

spell_date <- function(reading, i) {
  year <- sprintf(if (any(reading$is_short)) "'%02d" else "%d", reading$year[i])
  day <- if (reading$day[i] > 0) reading$day[i]
  paste(c(day, month.name[reading$month[i]], year), collapse = " ")
}

refuse_two_readings <- function(readings, arg, shown, convert) {
  i <- which.max(Reduce(`|`, Map(`!=`, readings[[1]], readings[[2]])))
  dates <- vapply(readings, spell_date, "", i)
  calls <- convert(names(readings))
  ways <- if (is.null(calls)) {
    "The column has other spellings too. Write these dates with the year first, as 2001-12-31."
  } else {
    sprintf("For %s, give `%s`.", dates, calls)
  }
  stop_input(c(
    paste(
      "The dates of {.arg {arg}} can be read in more than one way:",
      "{shown(i)} may be {paste(dates, collapse = ' or ')}."
    ),
    stats::setNames(as_template(ways), rep("i", length(ways))),
    x = if (any(readings[[1]]$is_short)) "{.fn as.Date} puts the years '00 to '68 in this century."
  ))
}

refuse_two_orders <- function(readings, fits, arg, shown) {
  only <- c(which(fits[[1]] & !fits[[2]])[1], which(fits[[2]] & !fits[[1]])[1])
  if (!anyNA(only)) {
    stop_input(c(
      "The dates of {.arg {arg}} are not all in one order of day, month and year.",
      x = "{shown(only[1])} is {spell_date(readings[[1]], only[1])}.",
      x = "{shown(only[2])} is {spell_date(readings[[2]], only[2])}.",
      i = "Write them all in one order, such as 2001-12-31."
    ))
  }
}

this_year <- function() as.POSIXlt(Sys.Date())$year + 1900

# The `last` of some years of two digits before their longest pause, and the `length` of that pause.
longest_pause <- function(years) {
  dial <- sort(unique(years))
  pauses <- diff(c(dial, dial[1] + 100))
  list(last = dial[which.max(pauses)], length = max(pauses))
}

# On a dial of 100 years the record starts after its longest pause. That is beyond doubt if the
# pause is half the dial, or if it is long and holds the present.
with_centuries <- function(reading, column) {
  is_short <- reading$is_short %in% TRUE
  if (!any(is_short)) {
    return(reading$year)
  }
  pause <- longest_pause(reading$year %% 100)
  last <- pause$last
  ago <- (this_year() + 1 - last) %% 100
  is_settled <- pause$length > 50 || pause$length >= 30 && ago < pause$length
  refuse_entries(
    is_short & !is_settled, column, "give the century in a record as long as this",
    "Years of two digits do not say where the record starts. Save the dates with four."
  )
  years <- this_year() + 1 - ago - (last - reading$year) %% 100
  full <- which(!is_short & !is.na(years))
  shift <- if (length(full) > 0) stats::quantile((reading$year - years)[full], 0.5, type = 1) else 0
  ifelse(is_short, years + shift, reading$year)
}

# The time of each row, from the reading of each entry and perhaps its `seconds` since midnight.
calendar_times <- function(reading, seconds, column) {
  year <- with_centuries(reading, column)
  month <- reading$month
  day <- reading$day
  is_known <- !is.na(year)
  is_extra <- is_known & month == 2 & day > 28 + is_leap(year)
  times <- if (all(month[is_known] == 0)) {
    year
  } else if (has_360_days(year[is_extra], day[is_extra], day[is_known])) {
    days <- ifelse(month == 0, 180, 30 * (month - 1) + ifelse(day == 0, 15, day) - 1)
    year + (days + (seconds %||% 0) / 86400) / 360
  } else {
    if (any(is_extra)) warn_extra_days(is_extra, column)
    day[which(is_extra)] <- 28
    day[which(day == 0)] <- ifelse(month[which(day == 0)] == 0, 1, 15)
    days <- day_number(year, replace(month, which(month == 0), 7), day)
    if (is.null(seconds)) .Date(days) else .POSIXct(86400 * days + seconds, "UTC")
  }
  times[column$entry]
}

# `years` and `extra` are those of the days that February does not have. A 29th or two may be slips.
has_360_days <- function(years, extra, days) {
  (any(extra == 30) || length(unique(years)) >= 3) && !any(days == 31)
}

warn_extra_days <- function(is_extra, column) {
  row <- which.max(is_extra[column$entry])
  warn_classed("times", c(
    sprintf(
      "In row %s `%s` is %s, a day that February does not have.", format_count(row), column$arg,
      show_entries(column$entries[column$entry[row]])
    ),
    i = "Such days are read as the 28th. Correct them if they are mistyped."
  ))
}
