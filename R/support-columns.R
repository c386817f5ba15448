# Many lists of one shape, as the core puts them in columns. A column has the `values` of all its
# items end to end, and their `sizes`, with -1 for NULL. For lists, `values` has a column by name.

# The column at a path of names, or NULL.
column_at <- function(column, ...) {
  for (name in c(...)) column <- if (is.list(column$values)) column$values[[name]]
  column
}

# The item that each value belongs to.
column_owners <- function(column) rep.int(seq_along(column$sizes), pmax(column$sizes, 0L))

# The first value of each item at a path, or NA.
column_firsts <- function(column, ...) {
  own <- column_at(column, ...)
  if (is.null(own$values)) {
    return(rep(NA, length(column$sizes)))
  }
  sizes <- pmax(own$sizes, 0L)
  own$values[replace(cumsum(sizes) - sizes + 1L, sizes == 0, NA)]
}

# The items `index`, as a list.
column_items <- function(column, index) {
  items <- vector("list", length(index))
  given <- which(column$sizes[index] >= 0)
  index <- index[given]
  if (length(given) > 0 && is.list(column$values)) {
    items[given] <- .mapply(list, lapply(column$values, column_items, index), NULL)
  } else if (length(given) > 0) {
    sizes <- column$sizes[index]
    places <- sequence(sizes, cumsum(pmax(column$sizes, 0L))[index] - sizes + 1L)
    items[given] <- split_by(column$values[places], rep.int(seq_along(index), sizes), length(index))
  }
  items
}
