# The time that a list of events was watched, cut into periods.

most_periods <- 1000

# When the watch began, for events at these times in years. It is as long before the first as the
# record allows, but no more than half the usual wait.
watch_start <- function(at, years) {
  span <- max(at) - min(at)
  min(at) - max(0, min(years - span, span / (length(unique(at)) - 1), na.rm = TRUE)) / 2
}

# The `period` of each event, and the `exposures` of the periods: their years, times any `exposure`.
# A period has the `length` of so many years, and the last takes what is left. If the events span
# more than the `years`, the periods without one are gaps. If they span less, the other years may
# lie anywhere, and are shared out among the periods.
watched_periods <- function(at, years, exposure = NULL, length = ceiling(years / most_periods)) {
  start <- watch_start(at, years)
  span <- 2 * (min(at) - start) + max(at) - min(at)
  has_gaps <- span > years + length
  watched <- if (has_gaps) span else min(years, ceiling(span - 1e-9) + (span == 0))
  length <- max(length, watched / most_periods)
  count <- max(1, round(watched / length))
  period <- as.integer(pmin(floor((at - start) / length + 1e-9) + 1, count))
  borders <- start + c(length * (seq_len(count) - 1), watched)
  widths <- diff(borders) * (!has_gaps | tabulate(period, count) > 0)
  levels <- if (is.null(exposure)) {
    1
  } else {
    diff(exposure_until(borders, at, exposure)) / diff(borders)
  }
  list(period = period, exposures = levels * widths * years / sum(widths), length = length)
}

# Each time has the exposure of the nearest event. This is its integral up to the rising `times`,
# less a constant.
exposure_until <- function(times, at, exposure) {
  first <- which(!duplicated(at))
  first <- first[order(at[first])]
  borders <- cell_borders(at[first], range(times, at) + c(-1, 1))
  stats::approx(borders, cumsum(c(0, diff(borders) * exposure[first])), times, ties = "ordered")$y
}

# Halfway between sorted, distinct times, and at these `ends`.
cell_borders <- function(at, ends) c(ends[1], (at[-1] + at[-length(at)]) / 2, ends[2])

# The years that each event stands for: its share of those that are nearer to it than to any other.
event_widths <- function(at, years) {
  distinct <- sort(unique(at))
  lead <- distinct[1] - watch_start(at, years)
  place <- match(at, distinct)
  widths <- diff(cell_borders(distinct, range(at) + c(-lead, lead))) + 1e-12
  (widths / tabulate(place))[place] * years / sum(widths)
}

# The sums of `x` for each of the groups from 1 to `count`.
sums_by <- function(x, group, count) {
  sums <- rowsum(as.double(x), group)
  replace(numeric(count), as.integer(rownames(sums)), sums)
}

# For each of some `times`, the number of the nearest of those `at` which there are rows.
nearest_rows <- function(times, at) {
  order <- order(at)
  order[findInterval(times, cell_borders(at[order], c(-Inf, Inf)))]
}
