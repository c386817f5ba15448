# Spans of time, such as the width of a window.

# A span is some calendar months, some calendar days and some seconds.
span_units <- list(
  second = c(0, 0, 1), minute = c(0, 0, 60), hour = c(0, 0, 3600), day = c(0, 1, 0),
  week = c(0, 7, 0), month = c(1, 0, 0), quarter = c(3, 0, 0), year = c(12, 0, 0)
)

span_seconds <- function(span) sum(span * c(seconds_in[["year"]] / 12, 86400, 1))

check_span <- function(span, arg) {
  parts <- if (length(span) == 1) span_parts(span, arg)
  if (!isTRUE(all(is.finite(parts) & parts >= 0) && sum(parts) > 0)) {
    hint <- "Give both {.arg width} and {.arg step} as spans, or both as numbers of rows."
    refuse_value(span, arg, "be a span of time such as {.val 2 years}", hint)
  }
  # No calendar has a part of a month or of a day.
  if (all(parts[1:2] %% 1 == 0)) parts else c(0, 0, span_seconds(parts))
}

span_parts <- function(span, arg) {
  if (inherits(span, "Period")) {
    seconds <- 3600 * span@hour + 60 * span@minute + span@.Data
    return(c(12 * span@year + span@month, span@day, seconds))
  }
  if (inherits(span, "difftime")) {
    span <- paste(format(as.double(span), digits = 15), units(span))
  } else if (!is.null(unit_of(span))) {
    return(c(0, 0, in_unit(span, "s", arg)))
  }
  pattern <- "^ *([0-9.]*(?:e[-+]?[0-9]+)?) *(?:dst)?([a-z]{3,}?)s? *$"
  text <- if (rlang::is_string(span)) tolower(span) else ""
  words <- regmatches(text, regexec(pattern, text, perl = TRUE))[[1]]
  count <- suppressWarnings(as.double(sub("^$", "1", words[2])))
  count * span_units[[pmatch(words[3], names(span_units))]]
}

# The times that lie these numbers of months, days and seconds after `from`, as as.double() gives
# them. A day that a month lacks becomes its last.
advance <- function(from, months, days, seconds) {
  unit <- time_unit(from)
  if (!inherits(from, c("Date", "POSIXct")) || all(months == 0 & days == 0)) {
    return(as.double(from) + (months * seconds_in[["year"]] / 12 + days * 86400 + seconds) / unit)
  }
  clock <- as.POSIXlt(from)
  month_start <- function(months) {
    index <- 12 * (clock$year + 1900) + clock$mon + months
    as.Date(ISOdate(index %/% 12, index %% 12 + 1, 1))
  }
  date <- pmin(month_start(months) + clock$mday, month_start(months + 1)) - 1 + days
  if (inherits(from, "Date")) {
    return(as.double(date) + as.double(from) %% 1 + seconds / unit)
  }
  moved <- as.POSIXlt(rep(from, length(date)))
  calendar <- as.POSIXlt(date)
  moved$year <- calendar$year
  moved$mon <- calendar$mon
  moved$mday <- calendar$mday
  moved$isdst[] <- -1L
  moved$gmtoff <- rep(NA_integer_, length(date))
  ifelse(months == 0 & days == 0, as.double(from), as.double(as.POSIXct(moved))) + seconds
}
