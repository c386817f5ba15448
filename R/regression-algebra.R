# The algebra that linear terms and smooths share.

# The `index` of each row among the distinct ones, and an `example` of each of those.
distinct_rows <- function(columns) {
  is_varied <- function(x) is.matrix(x) || is.double(x) && anyDuplicated(utils::head(x, 500)) == 0
  are_distinct <- any(vapply(columns, is_varied, NA))
  index <- if (are_distinct) seq_len(NROW(columns[[1]])) else group_numbers(columns)
  list(index = index, example = examples_of(index))
}

# The map that makes the columns of `x` uncorrelated, with mean squares that sum to 1. A direction
# that rounding alone gives is left out; `sizes` are those of the numbers that were rounded.
whitening <- function(x, weights, sizes = sqrt(drop(weights %*% x^2))) {
  if (ncol(x) == 0) {
    return(matrix(0, 0, 0))
  }
  sizes <- pmax(sizes, .Machine$double.xmin)
  parts <- svd(sqrt(weights) * x / rep(sizes, each = nrow(x)), 0)
  kept <- which(parts$d > 1e-9)
  parts$v[, kept, drop = FALSE] / sizes / rep(parts$d[kept] * sqrt(length(kept)), each = ncol(x))
}

# The weighted least-squares coefficients of `x` on `on`.
projection <- function(x, on, weights) {
  found <- qr.coef(qr(sqrt(weights) * on, 1e-10), sqrt(weights) * x)
  replace(found, is.na(found), 0)
}
