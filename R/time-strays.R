# Times that may not be real: misread dates, placeholders, and a few far from the rest.

# The doubt about some times that `years` does not settle, or NULL.
doubt_of <- function(times, years = NULL) {
  if (!is.null(years) || is.null(times) || inherits(times, c("ts_times", "difftime"))) {
    return(years_doubt(times, years))
  }
  years_doubt(times) %||% early_doubt(times) %||% stray_doubt(times)
}

# A day that is parsed as the year, or a year of two digits that is parsed as one of four, puts a
# date in the first century. A long simulation that starts there goes on into the second.
early_doubt <- function(times) {
  if (!inherits(times, c("Date", "POSIXct"))) {
    return(NULL)
  }
  days <- as.double(times) * (time_unit(times) / 86400)
  old <- which(days < day_number(1000, 1, 1))
  is_early <- days[old] >= day_number(0, 1, 1) & days[old] < day_number(100, 1, 1)
  rows <- old[abs(days[old] - day_number(1, 1, 1)) > 1]
  if (length(rows) > 0 && all(is_early)) {
    new_doubt(
      sprintf("Some dates lie before the year 100, such as %s.", format(times[rows[1]])),
      c(
        "Text such as \"13/01/2019\" or \"13/01/19\" gives such dates if its format is mistaken.",
        "Give the text itself as `time`. If the dates are right, give `years`."
      )
    )
  }
}

# What programs and people put for a time that they do not know.
placeholder_days <- as.double(as.Date(c(
  "0001-01-01", "1000-01-01", "1111-11-11", "1582-10-14", "1601-01-01", "1753-01-01", "1800-01-01",
  "1858-11-17", "1899-12-30", "1900-01-01", "1901-01-01", "1901-12-13", "1904-01-01", "1960-01-01",
  "1970-01-01", "1980-01-01", "2000-01-01", "2038-01-19", "2049-12-31", "2079-06-06", "2099-12-31",
  "2999-12-31", "3000-01-01", "4712-12-31", "9999-01-01", "9999-09-09", "9999-12-31"
)))
placeholder_numbers <- c(-99999, -9999, -999, -99, -9, -1, 0, 99, 999, 9999, 99999, 99999999)
placeholder_years <- c(1000, 1753, 1800, 1899, 1900, 1901, 1904, 1970, 2099, 2999, 3000)

# Which of some sorted, distinct numbers are `suspect` and lie far outside the rest: by 20 of their
# steps, and by the `least` distance.
is_placeholder <- function(at, suspect = at %in% placeholder_numbers, least = 1) {
  rest <- if (any(suspect)) at[!suspect]
  n <- length(rest)
  if (n < 2) {
    return(logical(length(at)))
  }
  suspect & pmax(rest[1] - at, at - rest[n]) > max(least, 20 * (rest[n] - rest[1]) / (n - 1))
}

# Among `n` rows with one to a year, a round year is a historical flood and no placeholder.
is_placeholder_year <- function(at, n) {
  has_repeats <- n > length(unique(floor(at)))
  is_placeholder(at, at %in% c(placeholder_numbers, if (has_repeats) placeholder_years))
}

# Time zones move a placeholder by up to a day. Where each of `n` rows is dated by the turn of its
# own year, one more such date is no placeholder, unless it is in no calendar's reach.
is_placeholder_day <- function(days, n) {
  nearest <- findInterval(days, placeholder_days - 1)
  suspect <- nearest > 0 & days <= placeholder_days[pmax(nearest, 1)] + 1
  if (any(suspect) && n == length(days) && mean((days + 2) %% 365.2425 < 5) > 0.5) {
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

# Whether each third of a year has a time, so that none lies apart. It spares a long record a sort.
is_unbroken <- function(times) {
  at <- 3 * in_years(times)
  first <- min(at, Inf)
  span <- max(at, -Inf) - first
  is.finite(span) && span < length(at) && all(tabulate(at - first + 1, span + 1) > 0)
}

# The doubt that a few times are real, or NULL.
stray_doubt <- function(times) {
  if (is_unbroken(times)) {
    return(NULL)
  }
  at <- distinct_times(times)
  days <- at * time_unit(times) / 86400
  n <- sum(!is.na(times))
  is_stand_in <- if (is.object(times)) is_placeholder_day(days, n) else is_placeholder_year(at, n)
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
