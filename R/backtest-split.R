# How a backtest cuts its sample into parts.

least_part_size <- 20
least_parts <- 4
wanted_parts <- 80

# The errors of a series come from so many stretches of it.
series_batches <- 20

default_part_size <- function(n) {
  sizes <- c(outer(c(1, 2, 5), 10^(2:9)))
  max(if (n < 1000) 50 else 100, sizes[n / sizes >= wanted_parts])
}

# The `values` of each part, and the `layout` that the core takes.
split_sample <- function(sample, size) {
  kept <- which(!is.na(sample$values))
  values <- sample$values[kept]
  cluster <- sample$cluster[kept]
  times <- if (!is.null(sample$times)) as.double(sample$times)[kept]
  if (is.null(times) && is.null(cluster)) times <- implied_times(values)
  part <- deal_rows(cluster %||% seq_along(values), times, size)
  count <- max(part)
  if (count < least_parts) {
    stop_input(c(
      "A backtest needs {least_parts} parts of {size} values, and {.arg x} makes only {count}.",
      i = if (!is.null(cluster)) "A cluster cannot be cut. Use smaller clusters, if that is right.",
      i = "Use more values or a smaller {.arg size}. A verdict needs a thousand values or so."
    ))
  }
  # The paper's method reads the order of the values.
  rows <- if (is.null(times)) sample.int(length(values)) else order(times, shuffled_ties(times))
  layout <- if (is.null(times)) {
    list(group = seq_len(count), first_tested = rep(1, count))
  } else {
    forward_layout(split(times, part))
  }
  list(
    values = unname(split(values[rows], part[rows])), is_ordered = !is.null(times),
    layout = lapply(c(list(size = tabulate(part)), layout), as.double),
    n_clusters = if (!is.null(cluster)) length(unique(cluster))
  )
}

# Random parts would share the spells of a series, and so make its errors too small.
implied_times <- function(values) {
  if (is_dependent(list(values), "right")) {
    warn_classed("dependence", c(
      "Large values come together, so the rows are taken to be in time order.",
      i = "Give `time` to confirm that, or `cluster` if neighbouring rows belong together."
    ))
    as.double(seq_along(values))
  }
}

# Rows of one time are often sorted by size, so their order is not kept.
shuffled_ties <- function(times) {
  if (anyDuplicated(times)) sample.int(length(times)) else seq_along(times)
}

# The part of each row. Clusters are taken whole, by their first times or else at random.
deal_rows <- function(cluster, times, size) {
  cluster <- match(cluster, unique(cluster))
  turn <- if (is.null(times)) {
    sample.int(max(cluster))
  } else {
    by_time <- order(times)
    starts <- times[by_time][match(seq_len(max(cluster)), cluster[by_time])]
    order(starts, shuffled_ties(starts))
  }
  sizes <- as.double(tabulate(cluster)[turn])
  count <- max(1, length(cluster) %/% size)
  part <- ((cumsum(sizes) - sizes / 2) * count) %/% length(cluster)
  match(part, unique(part))[order(turn)][cluster]
}

# A part is tested on those that begin after it ends, but never on the next. Parts that begin at one
# time are in one group.
forward_layout <- function(times) {
  count <- length(times)
  starts <- vapply(times, min, 0)
  first_tested <- pmax(findInterval(vapply(times, max, 0), starts) + 1, seq_len(count) + 2)
  if (all(first_tested > count)) {
    stop_input(c(
      "No part of {.arg x} is followed by later values on which to test it.",
      x = "The times are nearly all equal, or each cluster spans the whole record.",
      i = "Leave out {.arg time}."
    ))
  }
  batch <- ((match(starts, starts) - 1) * series_batches) %/% count
  list(group = match(batch, unique(batch)), first_tested = first_tested)
}
