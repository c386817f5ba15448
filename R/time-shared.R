# The records of the groups of one table. Groups that are lists of events share the time that was
# watched, while each series has its own.

# Among lists of events, a group with fewer rows is regular only by chance.
least_own_series <- 50

# `rows` has those of each group in the `log`, and `eras` the number of its era; see group_eras().
# `years` in the `statement` has one number for each group.
shared_records <- function(log, rows, statement, eras = 1) {
  log$times <- all_times(log$times)
  read <- function(i, kind = statement$kind) {
    own <- list(kind = kind, events = statement$events, years = statement$years[i])
    record <- time_record(part_of_log(log, rows[[i]]), own)
    if (is.null(statement$kind)) record$is_told <- NULL
    record
  }
  records <- lapply(seq_along(rows), read)
  if (!is.null(statement$years)) {
    return(records)
  }
  if (is.null(statement$kind)) {
    kinds <- agreed_kinds(records, log, rows)
    records[!is.na(kinds)] <- Map(read, which(!is.na(kinds)), kinds[!is.na(kinds)])
  }
  for (era in Filter(function(groups) length(groups) > 1, split(seq_along(rows), eras))) {
    all <- counted_times(part_of_log(log, unlist(rows[era], use.names = FALSE)))
    if (all$total < 2) next
    years <- event_record(without_doubt(all$times), all$total)$years
    listed <- Filter(function(i) identical(records[[i]]$kind %||% "events", "events"), era)
    records[listed] <- lapply(listed, function(i) {
      over_years(records[[i]], counted_times(part_of_log(log, rows[[i]])), years, length(rows))
    })
  }
  records
}

# The kind as which each group is to be read again, in the light of the others; or NA.
agreed_kinds <- function(records, log, rows) {
  kinds <- vapply(records, function(own) if (is.null(own$doubt)) own$kind %||% "" else "", "")
  is_unread <- vapply(records, function(own) identical(own$kind, "unread"), NA)
  ends <- vapply(records, function(own) diff(in_years(own$ends)), 0)
  sizes <- lengths(rows)
  is_thin <- !is_unread & (sizes <= 2 + 1.2 * ends) %in% TRUE
  if (mean(is_thin) > 0.5 && are_places_maxima(log, rows[is_thin])) {
    return(ifelse(is_thin & kinds != "maxima", "maxima", NA))
  }
  is_watched <- kinds %in% c("maxima", "series")
  is_chance <- mean(is_watched) <= 0.5 & (sizes < least_own_series | ends < 1) %in% TRUE
  ifelse(
    is_chance & !is_unread & kinds != "events" & (sizes < least_own_series | is_watched), "events",
    NA
  )
}

are_places_maxima <- function(log, rows) {
  places <- rep(seq_along(rows), lengths(rows))
  log <- part_of_log(log, unlist(rows, use.names = FALSE))
  counts <- log$counts %||% 1
  order <- order(places, as.double(log$times))
  order <- order[(log$kept & counts > 0 & !is.na(log$times))[order]]
  all(counts <= 1) && length(order) > length(rows) &&
    are_maxima(year_pattern(without_doubt(log$times[order]), places[order]), length(order))
}

# A group's record over the `years` that so many `groups` share. `own` has its counted times.
over_years <- function(record, own, years, groups) {
  advice <- "If it was watched for less, give `years`, with one number for each group."
  record$doubt <- record$doubt %||% part_doubt(own, years, groups, advice)
  record[c("kind", "years", "rate", "is_shared")] <- list("events", years, own$total / years, TRUE)
  record
}

# Whether the levels of a key follow each other in time, as those of a year do.
is_era <- function(codes, at) {
  is_dated <- !is.na(at)
  ends <- vapply(split(at[is_dated], codes[is_dated]), range, numeric(2))
  ends <- ends[, order(ends[1, ]), drop = FALSE]
  all(ends[1, -1] > ends[2, -ncol(ends)])
}

# For each group, a number that it shares with the groups of the same stretch of time. `keys` has a
# row for each group, and `number` the group of each row.
group_eras <- function(keys, number, times) {
  at <- as.double(all_times(times))
  eras <- Filter(function(key) is_era(group_codes(key)[number], at), keys)
  if (length(eras) > 0) group_numbers(eras) else 1
}
