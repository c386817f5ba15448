#' Dates, and figures in years
#'
#' A fit knows when its values happened if they are a `ts`, `zoo` or `xts` series
#' whose index is not just 1, 2, 3 and so on, or if `time` is given.
#' It then works out how many there are in a year, and [return_level()],
#' [return_period()] and a yearly [tail_layer()] need no `per_year`. The print-out says how
#' the record was read. All of this is the package's own.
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
#' @param time When each row happened: dates, times, ISO 8601 text, or numbers of years. They
#'   may be in any order and may repeat, but none may be missing. With a formula it is looked
#'   up in `data`. It selects the adaptive fit if `method` is not given.
#' @param years The length of the record: one number, or one for each group.
#' @name maxspectrum-time
#' @usage NULL
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' fit
#' return_level(fit, c(10, 100))
#' return_period(fit, 300, within = 5)
#' tail_layer(fit, 50, 50, per = "year")
NULL

# The times of a series of `n` rows, or NULL if its index is no time. A `ts` gives only its `tsp`.
series_times <- function(x, n) {
  index <- if (stats::is.ts(x)) structure(stats::tsp(x), class = "ts_times") else series_index(x)
  ends <- if (stats::is.ts(x)) index[1:2] else if (!is.object(index)) index[c(1, n)]
  # A series that was given no index counts its rows.
  if (is.null(index) || is.numeric(ends) && isTRUE(all(ends == c(1, n)))) {
    return(NULL)
  }
  if (stats::is.ts(x)) index else with_brief_errors(as_times(index, "x"), function(cause) NULL)
}

given_times <- function(time, n) {
  if (NROW(time) != n) {
    stop_input("{.arg time} must have one value for each of the {n} rows, not {NROW(time)}.")
  }
  as_times(if (inherits(time, c("character", "factor"))) text_times(time) else time, "time")
}

text_times <- function(text) {
  text <- sub("T", " ", sub("Z$", "", as.character(text)))
  has_clock <- any(nchar(text) > 10, na.rm = TRUE)
  whole <- substr(paste0(text, substring(" 00:00:00", nchar(text) - 9)), 1, 30)
  times <- as.POSIXct(whole, "UTC", "%Y-%m-%d %H:%M:%OS")
  is_iso <- grepl("^\\d{4}-\\d\\d-\\d\\d( \\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?)?$", text)
  refuse_rows(
    !is.na(text) & (is.na(times) | !is_iso), "time", "be written as 2001-12-31", text,
    hint = "Convert other text with {.fn as.Date} and its {.arg format}."
  )
  if (has_clock) times else as.Date(times)
}

all_times <- function(times) {
  if (inherits(times, "ts_times")) seq(times[[1]], times[[2]], by = 1 / times[[3]]) else times
}

in_years <- function(times) as.double(times) * (time_unit(times) / seconds_in[["year"]])

check_years <- function(years, times, groups = NULL) {
  if (is.null(years)) {
    return(NULL)
  }
  if (is.null(times)) {
    stop_input(c(
      "{.arg years} needs {.arg time}.",
      i = "Without dates, give {.arg per_year} to the risk functions."
    ))
  }
  values <- check_numbers(years, "years", "positive numbers of years", is_positive, "year")
  rep_len(for_groups(values, names(years), groups, "years"), max(1, length(groups)))
}

check_known_times <- function(input) {
  if (!inherits(input$times, "ts_times") && !is.null(input$times)) {
    at <- as.double(input$times)
    refuse_rows(!is.finite(at), "time", "be known", at, input$numbers %||% seq_along(at))
  }
}

# The fits of an input, with their records and with a flag if their values are dependent. `rows` has
# the rows of each.
with_records <- function(fits, input, rows = NULL) {
  if (!is.null(input$times)) {
    check_known_times(input)
    years <- check_years(input$years, input$times, names(fits))
    has_dropped <- any(unlist(lapply(fits, `[[`, "n_dropped")) > 0)
    kept <- if (has_dropped) !is.na(input$rows$x) else TRUE
    part <- function(column, i) {
      if (is.null(rows) || length(column) == 1) column else column[rows[[i]]]
    }
    times <- if (is.null(rows)) input$times else all_times(input$times)
    for (i in which(lengths(fits) > 0)) {
      fits[[i]]$record <- time_record(part(times, i), part(kept, i), years[i])
    }
  }
  flag_dependence(fits, if (length(fits) == 1 && identical(fits[[1]]$n_dropped, 0)) input$original)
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

say_record <- function(fit) {
  record <- fit[["record"]]
  if (is.null(record)) {
    return()
  }
  ends <- format(if (is.object(record$ends)) record$ends else signif(record$ends, 6), trim = TRUE)
  say(
    "Time: ", ends[1], " to ", ends[2], if (!is.object(record$ends)) " in years", ", read as ",
    describe_record(record, yearly_rate(fit)$rate), exdent = 2
  )
}

describe_record <- function(record, rate) {
  if (!is.finite(rate)) {
    return("an instant. Give `years` for the length of the record.")
  }
  years <- paste(format(signif(record$years, 3)), "years")
  rate <- paste(format(signif(rate, 4), big.mark = ","), "a year")
  paste(switch(record$kind,
    stated = paste0(years, " as given: ", rate, "."),
    maxima = paste0("the annual maxima of ", years, "."),
    series = paste0(
      "a regular series of ", years, " without its gaps",
      if (record$season < 0.97) paste0(", in a season of ", round(365.25 * record$season), " days"),
      ": ", rate, "."
    ),
    events = paste0("all the events of ", years, ": ", rate, ".")
  ), if (record$kind != "stated") "If that is wrong, give `years`.")
}

record_columns <- function(fit) {
  if (is.null(fit)) {
    return(data.frame(record = NA, years = NA, per_year = NA))
  }
  data.frame(
    record = fit$record$kind, years = fit$record$years %||% NA, per_year = yearly_rate(fit)$rate
  )
}
