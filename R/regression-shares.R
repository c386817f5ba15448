# The shares of the events that fall to combinations of factors which are too many for each to have
# its own count. The core draws each towards the product of its levels' shares.

# Combinations are sparse if they have fewer rows than this on average.
least_place_rows <- 5

# What sparse_shares() needs, or NULL if the combinations of these `columns` are not sparse.
# `number` has the combination of each of the `events`.
sparse_places <- function(columns, number, events) {
  values <- lapply(columns, unique)
  if (length(columns) < 2 || length(number) >= least_place_rows * prod(lengths(values))) {
    return(NULL)
  }
  counts <- events$total / compound_factor(some_events(events))
  margins <- Map(
    columns, values, f = function(column, own) sums_by(counts, match(column, own), length(own))
  )
  sparse <- list(values = values, margins = margins, counts = sums_by(counts, number, max(number)))
  seen <- level_counts(sparse, columns[examples_of(number), , drop = FALSE])
  c(sparse, spread = from_core(rs_share_spread(sparse$counts, seen, prod(lengths(values)))))
}

# For one factor after another, the events that have the level of each row.
level_counts <- function(sparse, frame) {
  of_level <- function(column, values, margin) margin[match(column, values)]
  unlist(
    Map(of_level, frame[names(sparse$values)], sparse$values, sparse$margins), use.names = FALSE
  )
}

# The `share` of each row of a `frame`, and the `error` of its log. `place` is NA if it had no
# event.
sparse_shares <- function(sparse, frame, place) {
  counts <- replace(sparse$counts[place], is.na(place), 0)
  from_core(rs_shares(counts, level_counts(sparse, frame), sum(sparse$counts), sparse$spread))
}
