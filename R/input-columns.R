# A matrix, or a series of several columns, as groups.

has_columns <- function(x) {
  !missing(x) && is.matrix(x) && ncol(x) > 1 && !inherits(x, c("Surv", "table", "ftable"))
}

# Those of a matrix, a data frame or a list, by name. Anything else is one column.
split_columns <- function(x) {
  if (has_columns(x)) {
    return(stats::setNames(lapply(seq_len(ncol(x)), function(j) x[, j]), colnames(x)))
  }
  if (is.list(x)) as.list(x) else list(x)
}

column_labels <- function(x) {
  labels <- colnames(x) %||% character(ncol(x))
  is_blank <- is.na(labels) | labels == ""
  labels <- make.unique(replace(labels, is_blank, which(is_blank)), " ")
  factor(labels, labels)
}

# As describe_rows(), with the columns end to end and their `keys`. What describes the rows of
# one column describes them all, unless it is a matrix too.
describe_columns <- function(x, description, arg) {
  stack <- function(x, arg) {
    columns <- lapply(seq_len(ncol(x)), function(j) as_values(x[, j], arg))
    structure(unlist(columns), maxspectrum_unit = unit_of(x))
  }
  for (name in intersect(row_arguments, names(description))) {
    column <- description[[name]]
    if (identical(dim(column), dim(x))) {
      description[[name]] <- if (is.logical(column)) as.vector(column) else stack(column, name)
    } else if (NROW(column) == nrow(x) && NCOL(column) == 1) {
      if (inherits(column, "zoo")) column <- as.vector(column)
      description[[name]] <- rep(column, ncol(x))
    } else if (length(column) != 1) {
      stop_input(paste(
        "{.arg {name}} must have one value, one for each of the {nrow(x)} rows, or the shape of",
        "{.arg {arg}}."
      ))
    }
  }
  input <- describe_rows(stack(x, arg), description, arg)
  c(input, list(keys = list(column = rep(column_labels(x), each = nrow(x))), n_columns = ncol(x)))
}

# The results of `compute` for each column of `x`. A matrix among `...` is cut in the same way.
by_column <- function(x, compute, ...) {
  labels <- column_labels(x)
  items <- list(x, ...)
  of_column <- function(j) {
    parts <- lapply(items, function(item) if (has_columns(item)) item[, j] else item)
    with_response(do.call(compute, parts), labels[[j]])
  }
  each_group(stats::setNames(seq_along(labels), labels), list2DF(list(column = labels)), of_column)
}
