# A record says which time was watched, and what counts as an event. Every rate is taken from one.
#
# kind     "maxima", "series" or "events"; "stated" for events over `years` that were given; or
#          "unread". It `is_told` if the user said so.
# years, ends, season  The time that was watched. It `is_measured` if the user gave the years, and
#          may be one that `is_shared` with other groups.
# rate     The values in a year.
# events   What the user said that one event is.
# times, exposure  Those of the rows that are kept.
# lost     The `times`, `counts` and `exposure` of the rows whose value is missing, which are events
#          too.
# doubt    What is said with every figure in years, if anything.

# A `log` has the `times` of some rows, and may have their `counts` and `exposure`, which of them
# are `kept`, and whether they were seen above `thresholds` that differ. A row of no weight has no
# count.
row_log <- function(input, kept = TRUE) {
  rows <- input$rows
  counts <- rows$counts
  if (isTRUE(any(rows$weights == 0))) counts <- (counts %||% 1) * (rows$weights > 0)
  if (anyNA(counts)) counts[is.na(counts)] <- 1
  thresholds <- rows$observed_above
  list(
    times = input$times, kept = kept, counts = counts, exposure = input$exposure,
    thresholds = isTRUE(any(thresholds != thresholds[1]))
  )
}

part_of_log <- function(log, rows) {
  columns <- c("times", "counts", "exposure", if (length(log$kept) > 1) "kept")
  log$times <- all_times(log$times)
  replace(log, columns, lapply(log[columns], `[`, rows))
}

# A caller that has the `doubt` about the times can pass it on.
time_record <- function(log, statement = list(), doubt = doubt_of(log$times)) {
  doubt <- if (is.null(statement$years)) doubt
  log$times <- without_doubt(log$times)
  is_whole_series <- inherits(log$times, "ts_times") && isTRUE(log$kept) &&
    is.null(c(log$counts, statement$years, statement$kind))
  record <- if (is_whole_series) ts_record(log$times) else logged_record(log, statement)
  record$doubt <- doubt %||% record$doubt
  record$events <- statement$events
  if (!is.null(statement$kind)) record$is_told <- TRUE
  if (!is.null(statement$years)) record$is_measured <- TRUE
  if (isTRUE(doubt$refuses)) {
    record[c("kind", "years", "rate")] <- list("unread", NA_real_, NA_real_)
  }
  record
}

ts_record <- function(times) {
  n <- round((times[[2]] - times[[1]]) * times[[3]]) + 1
  list(
    kind = if (times[[3]] == 1) "maxima" else "series", rate = times[[3]], years = n / times[[3]],
    season = 1, ends = times[1:2], times = times
  )
}

# The sorted `times` of the rows of a log that count, and the `total` of their counts. If few values
# share a row, each has its own element.
counted_times <- function(log, among = TRUE) {
  is_counted <- among & !is.na(log$times) & (log$counts %||% 1) > 0
  times <- log$times[is_counted]
  counts <- log$counts[is_counted]
  total <- sum(counts %||% length(times))
  if (total > length(times) && total <= 2 * length(times)) times <- rep(times, counts)
  order <- order(times)
  list(times = times[order], counts = if (total > length(times)) counts[order], total = total)
}

logged_record <- function(log, statement) {
  log$times <- all_times(log$times)
  all <- counted_times(log)
  seen <- if (isTRUE(log$kept)) all else counted_times(log, log$kept)
  record <- if (!is.null(statement$years)) {
    measured_record(seen, statement, log$thresholds)
  } else if (seen$total > 1) {
    if (is.null(statement$kind)) {
      guessed_record(seen, all)
    } else {
      told_record(statement$kind, seen, all)
    }
  }
  record$rate <- record$rate %||% (all$total / (record$years %||% NA))
  c(record, list(
    ends = seen$times[c(1, max(1, length(seen$times)))], times = log$times[log$kept],
    exposure = log$exposure[log$kept], lost = lost_rows(log)
  ))
}

# Their `numbers` are those among all the rows that are not kept.
lost_rows <- function(log) {
  rows <- which(!log$kept)
  counts <- log$counts[rows] %||% rep(1, length(rows))
  numbers <- which(!is.na(log$times[rows]) & counts > 0)
  if (length(numbers) > 0) {
    list(
      numbers = numbers, times = log$times[rows[numbers]], counts = counts[numbers],
      exposure = log$exposure[rows[numbers]]
    )
  }
}

guessed_record <- function(seen, all) {
  is_single <- seen$total == length(seen$times)
  found <- if (is_single) annual_record(seen$times) %||% series_record(seen$times)
  if (isTRUE(found$is_sparse)) found$doubt <- sparse_doubt("annual maxima")
  found %||% c(event_record(all$times, all$total), list(
    doubt = if (is_single && may_be_maxima(seen$times)) {
      sparse_doubt("all the events")
    } else {
      yearly <- yearly_counts(all)
      hole_doubt(yearly) %||% even_doubt(yearly, all)
    }
  ))
}

# Rows of maxima, or of a series, that share a time are of different places.
told_record <- function(kind, seen, all) {
  distinct <- unique(seen$times)
  if (kind == "events") {
    c(event_record(all$times, all$total), list(doubt = hole_doubt(yearly_counts(all))))
  } else if (kind == "maxima") {
    years <- length(unique(calendar_months(distinct) %/% 12))
    is_crowded <- length(distinct) > 1.5 * years
    list(
      kind = "maxima", years = if (is_crowded) years else length(distinct), rate = 1,
      doubt = if (is_crowded) crowded_doubt(length(distinct) / years)
    )
  } else if (length(distinct) > 1) {
    series_record(distinct, is_told = TRUE)
  }
}

# A record whose length is given. Annual maxima that are fewer than its years are still such if only
# those above some `thresholds` were kept.
measured_record <- function(seen, statement, thresholds) {
  years <- statement$years
  may_be_annual <- all(
    is.null(statement$kind), seen$total > 1, seen$total == length(seen$times),
    thresholds || abs(years - seen$total) < 1
  )
  is_annual <- may_be_annual && !is.null(annual_record(seen$times))
  if (is_annual || identical(statement$kind, "maxima")) {
    list(kind = "maxima", years = years, rate = 1)
  } else if (identical(statement$kind, "series")) {
    list(kind = "series", years = years, rate = length(unique(seen$times)) / years, season = 1)
  } else {
    list(kind = "stated", years = years)
  }
}

# A record of format 3 or less says so by its kind.
is_measured <- function(record) isTRUE(record$is_measured) || identical(record$kind, "stated")

is_listed <- function(record) isTRUE(record$kind %in% c("events", "stated"))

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
  if (!is.null(record[["exposure"]])) rate <- paste(rate, "for each unit of exposure")
  places <- if (!is.null(record[["places"]])) paste(", for each", toString(record$places$names))
  reading <- switch(record$kind,
    stated = paste0(years, " as given: ", rate),
    maxima = paste0("the annual maxima of ", years, places),
    series = paste0(
      "a regular series of ", years, " without its gaps", places,
      if (record$season < 0.97) paste0(", in a season of ", round(365.25 * record$season), " days"),
      ": ", rate
    ),
    events = paste0(
      "all the events of ", years, if (isTRUE(record$is_shared)) ", which the groups share", ": ",
      rate
    )
  )
  is_guess <- record$kind != "stated" && (is.null(record$is_told) || record$kind == "events")
  paste(collapse = " ", c(
    paste0(reading, "."),
    if (is_guess) {
      paste0("If that is wrong, give ", if (is.null(record$is_told)) "`record` or ", "`years`.")
    },
    record$doubt$lines[1], describe_events(record)
  ))
}

has_repeats <- function(times) anyDuplicated(as.double(utils::head(times, 1e4))) > 0

describe_events <- function(record) {
  if (!is.null(record[["events"]])) {
    switch(record$events,
      each = "Each row is one event.", sum = "The rows of one time are summed, as one event.",
      peak = "In figures in years, each cluster of values is one event, by its peak."
    )
  } else if (is_listed(record) && is.object(record$times) && has_repeats(record$times)) {
    "Rows that share a time are separate events; `events` can say otherwise."
  }
}
