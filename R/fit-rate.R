# The number of events in a year, from a fit's record and its rows.

# The `counts` of the kept rows, and the events that each count `stands_for`. A row that could be
# seen only with some of these `chances` stands for those that were not. `peaks` are the only rows
# that are events, once each. A row whose value is missing stands for the `usual` number.
event_amounts <- function(rows, record, chances = 1, peaks = NULL) {
  counts <- rep_len(rows$counts %||% 1, length(rows$x)) * ((rows$weights %||% 1) > 0)
  total <- sum(counts)
  weights <- rows$weights %||% 1
  # A record of format 3 or less has only the number of all its rows.
  with_missing <- record$with_missing %||% ((record$n_rows %||% length(counts)) / length(counts))
  stands_for <- rep_len(
    with_missing * weights * total / sum(counts * weights) / chances, length(counts)
  )
  if (!is.null(peaks)) counts <- replace(0 * counts, peaks, 1)
  list(
    counts = counts, stands_for = stands_for, cluster = rows$cluster,
    usual = sum(counts * stands_for) / total
  )
}

# `chance_of(at)` gives the fitted chance that each row passes a value of its own.
seen_chances <- function(rows, chance_of) {
  chance <- function(limits, none) {
    if (is.null(limits)) {
      return(none)
    }
    is_finite <- rep_len(is.finite(limits), length(rows$x))
    ifelse(is_finite, chance_of(ifelse(is_finite, limits, 1)), none)
  }
  # The law is that above the lowest threshold.
  entries <- if (length(unique(rows$observed_above)) > 1) rows$observed_above
  pmax(chance(entries, 1) - chance(rows$observed_below, 0), 1e-12)
}

fit_amounts <- function(fit, peaks = NULL) {
  rows <- fit_rows(fit)
  chance_of <- function(at) recipe_figures(fit_recipe(fit), "probability", at)$fitted
  event_amounts(rows, fit$record, seen_chances(rows, chance_of), peaks)
}

# The `amounts`, and then the rows that the record has lost, with their times in years and their
# exposure. Each has its `total` of events.
all_events <- function(amounts, record) {
  lost <- record[["lost"]]
  count <- length(lost$times)
  events <- list(
    counts = c(amounts$counts, lost$counts),
    stands_for = c(amounts$stands_for, rep(amounts$usual, count)),
    at = c(in_years(all_times(record$times)), in_years(lost$times)),
    exposure = c(record[["exposure"]], lost$exposure),
    cluster = if (!is.null(amounts$cluster)) {
      c(amounts$cluster, max(amounts$cluster) + as.double(seq_len(count)))
    }
  )
  c(events, list(total = events$counts * events$stands_for))
}

# Those among these `rows` of them that count.
some_events <- function(events, rows = seq_along(events$at)) {
  lapply(events, `[`, rows[events$total[rows] > 0])
}

dated_events <- function(amounts, record) some_events(all_events(amounts, record))

# The variance of the number of these events over its mean, if they or their clusters come at
# random.
compound_factor <- function(events) {
  total <- events$total
  squares <- if (is.null(events$cluster)) {
    total * events$stands_for
  } else {
    rowsum(total, events$cluster)^2
  }
  sum(squares) / sum(total)
}

# What the core makes of `cells` of time; the binding's record.rs describes them.
cell_rate <- function(cells, events) {
  found <- from_core(rs_rate(c(cells, list(compound = compound_factor(events)))))
  c(found, list(exposure = events$exposure[which.max(events$at)]))
}

# That of `events` which come at one rate for so many `years`. The `surpluses` are those of each
# period's count over what that rate gives.
steady_rate <- function(events, years) {
  periods <- watched_periods(events$at, years, events$exposure)
  count <- length(periods$exposures)
  counts <- sums_by(events$total, periods$period, count)
  found <- cell_rate(
    list(counts = counts, exposures = periods$exposures, years = seq_len(count)), events
  )
  found$variation <- found$variation * periods$length
  found$scatter[3] <- found$scatter[3] * periods$length
  found$rate <- sum(counts) / sum(periods$exposures)
  found$surpluses <- counts - found$rate * periods$exposures
  found
}

# The `rate` a year of the values that a fit's law describes, or of their `peaks`; the standard
# `error` of its log; its `variation` from year to year, and the `scatter` of the counts from which
# the core draws that; and the latest `exposure`, of which it is for one unit. The paper's line
# assumes Poisson's counts, as it does independent values.
yearly_rate <- function(fit, peaks = NULL) {
  record <- fit$record
  if (!is_listed(record) || !is.finite(record$rate)) {
    return(list(rate = record$rate * peak_share(fit_rows(fit), peaks), error = 0))
  }
  found <- listed_rate(fit_amounts(fit, peaks), record)
  if (is_line(fit)) found[c("error", "variation", "scatter")] <- list(1 / sqrt(nobs(fit)), 0, NULL)
  found
}

listed_rate <- function(amounts, record) {
  found <- steady_rate(dated_events(amounts, record), record$years)
  c(found[c("rate", "variation", "scatter", "surpluses", "exposure")], error = found$root)
}

counted_rows <- function(rows) {
  which(rep_len((rows$counts %||% 1) * (rows$weights %||% 1) > 0, length(rows$x)))
}

peak_share <- function(rows, peaks) {
  if (is.null(peaks)) 1 else length(peaks) / length(counted_rows(rows))
}
