# What the user states of a record: its kind, what an event is, its length and its exposure.

record_kinds <- c("maxima", "series", "events")

# The checked `kind` and `events`, and the `years` as they were given. `input` has the times and any
# exposure.
check_statement <- function(record, events, years, input) {
  given <- list(record = record, events = events, years = years, exposure = input$exposure)
  given <- names(given)[!vapply(given, is.null, NA)]
  if (length(given) > 0 && is.null(input$times)) {
    stop_input(c(
      "{.arg {given[1]}} needs {.arg time}.",
      i = "Without dates, give {.arg per_year} to the risk functions."
    ))
  }
  if (length(record) > 1) record <- as.list(record)
  if (length(events) > 1) events <- as.list(events)
  kind <- if (!is.null(record)) check_choice(record, record_kinds, "record")
  if ("exposure" %in% given && !identical(kind %||% "events", "events")) {
    stop_input(c(
      "{.arg exposure} is for a list of events, whose number it moves, and not for {.val {kind}}.",
      i = "Leave it out, or use {.code record = \"events\"}."
    ))
  }
  if (identical(events, "peak") && !is.null(input$rows$lower_ends)) {
    stop_input("{.code events = \"peak\"} cannot take bins, of which none may be the largest.")
  }
  list(
    kind = kind %||% if ("exposure" %in% given) "events", years = years,
    events = if (!is.null(events)) check_choice(events, c("peak", "each", "sum"), "events")
  )
}

given_exposure <- function(exposure, n) {
  if (!NROW(exposure) %in% c(1, n) || NCOL(exposure) != 1) {
    stop_input("{.arg exposure} must have one value for each of {n} rows, not {length(exposure)}.")
  }
  rep_len(as.double(as_values(exposure, "exposure")), n)
}

# An exposure is that of all the rows of its time and place, and changes from period to period.
check_exposure <- function(exposure, times, places, numbers) {
  is_dated <- !is.na(times)
  refuse_rows(
    is_dated & !(is.finite(exposure) & exposure > 0), "exposure", "be positive", exposure, numbers
  )
  places <- rep_len(places, length(times))
  rows <- order(places, as.double(times), na.last = NA)
  at <- in_years(times)[rows]
  is_near <- diff(places[rows]) == 0 & diff(at) < 1 / 12
  changes <- abs(diff(log(exposure[rows])))
  is_ragged <- sum(is_near) >= 20 && mean(changes[is_near] > 0.25) > 0.5
  # The day on which one period ends and the next begins may have both their exposures.
  times_of <- function(is) {
    length(unique(cumsum(!is_near | diff(at) > 0)[is & is_near & diff(at) == 0]))
  }
  is_mixed <- times_of(changes > 1e-9) >= max(2, times_of(TRUE) / 2)
  is_odd <- c(FALSE, is_near & changes > 1e-9 & (is_ragged | is_mixed & diff(at) == 0))
  refuse_rows(
    is_odd, "exposure", "be that of a whole period, as in the other rows of its time",
    exposure[rows], numbers[rows],
    "Give the size of the whole book, or of the row's group, and not that of one policy."
  )
}

# The length of each group's record, if it is given. What `years` does not settle about the `times`
# is raised here. Without `years` that is their `doubt`.
check_years <- function(years, times, groups = NULL, doubt = doubt_of(times)) {
  if (is.null(years)) {
    if (isFALSE(doubt$waits)) raise_doubt(doubt)
    return(NULL)
  }
  values <- check_numbers(years, "years", "positive numbers of years", is_positive, "year")
  doubt <- doubt_of(times, values)
  # Given `years`, the rate is right whatever the times are, so a doubt only warns.
  if (isFALSE(doubt$waits)) warn_classed("times", doubt$lines)
  rep_len(for_groups(values, names(years), groups, "years"), max(1, length(groups)))
}

# A row with neither a value nor a time, as a spreadsheet leaves at its end, is no event.
check_known_times <- function(input) {
  if (!inherits(input$times, "ts_times") && !is.null(input$times)) {
    at <- as.double(input$times)
    is_unknown <- !is.finite(at) & !(is.na(at) & is.na(input$rows$x))
    refuse_rows(
      is_unknown, "time", "be known", ifelse(is.na(at), "missing", at), input$numbers,
      "Give such rows at least a year, or leave them out."
    )
  }
}
