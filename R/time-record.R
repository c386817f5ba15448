#' Dates, and figures in years
#'
#' A fit knows when its values happened if they are a `ts`, `zoo` or `xts` series
#' whose index does not just count its rows, or if `time` is given. An index counts rows if it
#' starts within 12 of 1 and goes up in steps of 1.
#' It then works out how many there are in a year, and [return_level()],
#' [return_period()] and a yearly [tail_layer()] need no `per_year`. The print-out says how
#' the record was read. All of this is the package's own.
#'
#' @section Dates as text:
#' Text and factors may be spelt as `"2001-12-31"`, `"31.12.2001"`, `"12/31/01"`,
#' `"31 Dec 2001"`, `"Monday, December 31st, 2001"` or `"31DEC2001"`. Months may be named in
#' English, Danish, Dutch, French, German, Italian, Portuguese or Spanish, whatever the locale.
#' A time of day may follow, with AM or PM and with an offset such as `Z` or `+01:00`.
#' Without an offset it is taken as UTC.
#'
#' The order of day, month and year is settled by all the dates that are spelt alike. If they
#' can be read in two ways, the error shows both. Years of two digits must leave no doubt where
#' the record starts, which in practice means one of under 50 years. It is put in the latest
#' century in which it ends by next year.
#'
#' A partial date, such as `"1869-07"`, `"07.1869"`, `"1939-00-00"`, `"1939"` or `"2001 Q3"`, stands
#' for the middle of its month, year or quarter. A column of nothing but years stays in years.
#' A climate model's calendar has 360 days a year. It is known by having no 31st, and either a
#' 30 February or a 29 February in three common years. Otherwise such a day is read as the 28th,
#' with a warning.
#'
#' @section Dates as numbers:
#' Codes such as `20011231`, `200112`, `2001365`, `31122001` and `200112312359` are read as
#' dates. Other numbers are years if they look like calendar years, or like the years of a
#' simulation that starts at 1.
#'
#' Shorter codes pass for years: `1903` for March or week 3 of 2019, `319`, `3.2019` and `2019.03`.
#' Where the digits of a column show such a code, a warning gives the call that converts it, or an
#' error if the code runs through three years and all their months or weeks. The warning also meets
#' years of two digits that pass from 99 to 00. Codes within one year cannot be told from years.
#'
#' Spreadsheets, databases and other programs keep a date as a count of days or seconds, and the
#' count does not say from when. Numbers that look like such a count are refused, and the error
#' shows the calls that convert them. Numbers that may as well be years, such as years before
#' the present, are read as years with a warning of class `maxspectrum_warning_times`, at the fit
#' and at each figure in years. So are numbers up to 11,000, unless as days they follow the week,
#' the month or the year, or run from the start of one calendar year to the end of another. To state
#' that numbers are years, wrap them in [I()], as in `time = I(year)`, or give `years`. Days
#' that are numbered from 1, or that are all under 2,500, may not be told from years: give them
#' as dates or as a [difftime].
#'
#' The index of a series is judged in the same way, but the error or the warning comes only when
#' a figure in years is asked for.
#'
#' @section Stray dates:
#' One wrong date can make a record seem many times as long as it is. So the same warning names a
#' placeholder, such as 1900-01-01, 1970-01-01 or 9999-12-31, that lies far from the other
#' dates, and a year such as 1900 that does so in a list of events. It names dates before the year
#' 100, which a mistaken format gives. In a list of six or more events a year it also names any few
#' dates that lie apart by half the length of the rest. No row is dropped: correct the dates, or
#' give `years`.
#'
#' @section Kinds of record:
#' * **A regular series** has a usual step between its times. Gaps and missing values are
#'   time that was not watched, and do not lower the rate. Days of the week, hours or seasons
#'   that never occur are taken to have no events, so trading days give about 252 a year, and
#'   April to October 214.
#' * **Annual maxima** have at most one value in each year. A missing year is a gap.
#' * **A list of events** is anything else, such as claims. It is taken to be complete from
#'   just before its first event to just after its last, or over whole years if its times are
#'   years or it has a season. Rows whose value is missing count. So do the values that
#'   `observed_above` and `observed_below` hid, as far as the fitted law says. `weights`
#'   count as if their mean were 1. The chance variation of the count enters the intervals.
#'
#' Where that reading is wrong, give `years`: the rate is then the count over it.
#'
#' @section Clusters:
#' A flood lasts for days, and is one event. If the large values of a dated fit come
#' together, return levels and periods are from an adaptive fit to the peaks alone, and
#' their limits allow for what dependence is left. A peak is the largest value within
#' the distance over which large values are seen to come together. That is at most a third
#' of the root of `n` rows, and an eighth of a year. A call
#' with `per_year` or `theta` does none of this.
#'
#' @section Periods and annual maxima:
#' The `T`-year level is passed by one event in `T` years on average. The largest value of a
#' year passes it with the chance `1 - exp(-1 / T)`: 0.39 for 2 years, and nearly `1 / T`
#' from 10 on. For a record of annual maxima that chance is `1 / T` itself, as is the custom.
#' In a regression the level is that for covariates held as they are in `newdata`.
#'
#' @param time When each row happened: dates, times, text, date codes or numbers of years; see
#'   [maxspectrum-time]. They may be in any order and may repeat, but every value needs one. With
#'   a formula it is looked up in `data`. It selects the adaptive fit if `method` is not given.
#' @param years The length of the record: one number, or one for each group.
#' @name maxspectrum-time
#' @usage NULL
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' fit
#' return_level(fit, c(10, 100))
#' return_period(fit, 300, within = 5)
#' tail_layer(fit, 50, 50, per = "year")
#'
#' # The same dates as text, and as the serial numbers of a spreadsheet.
#' fit_tail(loss ~ 1, danish_fire, time = format(date, "%d.%m.%Y"))
#' serial <- as.numeric(danish_fire$date) + 25569
#' try(fit_tail(danish_fire$loss, time = serial))
#' fit_tail(danish_fire$loss, time = as.Date(serial, origin = "1899-12-30"))
NULL

# The length of each group's record, if it is given. What `years` does not settle about the `times`
# is raised here. Without `years` that is their `doubt`.
check_years <- function(years, times, groups = NULL, doubt = doubt_of(times)) {
  if (is.null(years)) {
    raise_doubts(doubt)
    return(NULL)
  }
  if (is.null(times)) {
    stop_input(c(
      "{.arg years} needs {.arg time}.",
      i = "Without dates, give {.arg per_year} to the risk functions."
    ))
  }
  values <- check_numbers(years, "years", "positive numbers of years", is_positive, "year")
  raise_doubts(doubt_of(times, values), values)
  rep_len(for_groups(values, names(years), groups, "years"), max(1, length(groups)))
}

# A row with neither a value nor a time, as a spreadsheet leaves at its end, is no event.
check_known_times <- function(input) {
  if (!inherits(input$times, "ts_times") && !is.null(input$times)) {
    at <- as.double(input$times)
    is_unknown <- !is.finite(at) & !(is.na(at) & is.na(input$rows$x))
    refuse_rows(
      is_unknown, "time", "be known", ifelse(is.na(at), "missing", at),
      input$numbers %||% seq_along(at), "Give such rows at least a year, or leave them out."
    )
  }
}

# The record of rows with these `times`, of which some are `kept`. It has its `kind`, its `ends` and
# `years`, the `rate` of rows a year, and the `times` of the kept rows. It may have a `doubt`,
# which a caller that has it can pass on.
time_record <- function(times, kept = TRUE, years = NULL, doubt = doubt_of(times)) {
  if (anyNA(times)) {
    kept <- rep_len(kept, length(times))[!is.na(times)]
    times <- times[!is.na(times)]
  }
  doubt <- if (is.null(years)) doubt
  record <- read_record(without_doubt(times), kept, years)
  record$doubt <- doubt
  if (isTRUE(doubt$refuses)) {
    record[c("kind", "years", "rate")] <- list("unread", NA_real_, NA_real_)
  }
  record
}

read_record <- function(times, kept, years) {
  if (inherits(times, "ts_times") && isTRUE(kept) && is.null(years)) {
    n <- round((times[[2]] - times[[1]]) * times[[3]]) + 1
    kind <- if (times[[3]] == 1) "maxima" else "series"
    return(list(
      kind = kind, rate = times[[3]], years = n / times[[3]], season = 1, ends = times[1:2],
      times = times
    ))
  }
  times <- all_times(times)
  seen <- sort(times[kept])
  record <- if (!is.null(years)) {
    list(kind = "stated", years = years)
  } else if (length(seen) > 1) {
    annual_record(seen) %||% series_record(seen) %||% event_record(sort(times))
  }
  record$rate <- record$rate %||% (length(times) / (record$years %||% NA))
  c(record, list(ends = seen[c(1, length(seen))], times = times[kept], n_rows = length(times)))
}

# The rows of a fit in time order, or NULL if they are so already.
time_order <- function(record) {
  at <- if (!inherits(record$times, "ts_times")) as.double(record$times)
  if (is.unsorted(at)) order(at)
}

in_time_order <- function(values, record) {
  order <- time_order(record)
  if (is.null(order)) values else as.vector(unclass(values))[order]
}

describe_record <- function(record, rate) {
  if (!is.finite(rate)) {
    return("an instant. Give `years` for the length of the record.")
  }
  years <- paste(format(signif(record$years, 3)), "years")
  rate <- paste(format(signif(rate, 4), big.mark = ","), "a year")
  caveat <- paste(c("If that is wrong, give `years`.", record$doubt$lines[1]), collapse = " ")
  paste(switch(record$kind,
    stated = paste0(years, " as given: ", rate, "."),
    maxima = paste0("the annual maxima of ", years, "."),
    series = paste0(
      "a regular series of ", years, " without its gaps",
      if (record$season < 0.97) paste0(", in a season of ", round(365.25 * record$season), " days"),
      ": ", rate, "."
    ),
    events = paste0("all the events of ", years, ": ", rate, ".")
  ), if (record$kind != "stated") caveat)
}
