# Times that have been read, as numbers.

# The seconds in one unit of `as.double(times)`.
time_unit <- function(times) {
  if (inherits(times, "difftime")) {
    as.double(as.difftime(1, units = units(times)), units = "secs")
  } else if (inherits(times, "Date")) {
    86400
  } else if (is.object(times)) {
    1
  } else {
    seconds_in[["year"]]
  }
}

in_years <- function(times) as.double(times) * (time_unit(times) / seconds_in[["year"]])

distinct_times <- function(times) {
  at <- as.double(times)
  if (!all(is.finite(at))) at <- at[is.finite(at)]
  if (is.unsorted(at)) at <- sort(at, method = "radix")
  if (is.unsorted(at, strictly = TRUE)) at[c(TRUE, at[-1] != at[-length(at)])] else at
}

all_whole <- function(at) is.integer(at) || all(at == trunc(at))

# Whether sorted, distinct numbers are whole and leave none out.
is_run <- function(at) at[length(at)] - at[1] == length(at) - 1 && all_whole(at)

ends_of <- function(at) as.double(at[c(1, length(at))])

show_range <- function(at) paste(sprintf("%.12g", round(ends_of(at), 4)), collapse = " to ")

# The number of each time's month, from a January.
calendar_months <- function(times) {
  if (inherits(times, c("Date", "POSIXct"))) {
    days <- unique(times)
    with(unclass(as.POSIXlt(days)), 12 * year + mon)[match(times, days)]
  } else {
    floor(12 * in_years(times) + if (is.object(times)) 0.05 else 1e-6)
  }
}

# Whether text is in the one spelling that as.Date() reads. That fails on bytes of another encoding.
is_iso_date <- function(text) {
  distinct <- as.character(unique(text[!is.na(text)]))
  all(grepl("^[ -~]{10}$", distinct, useBytes = TRUE)) && !anyNA(as.Date(distinct, "%Y-%m-%d"))
}
