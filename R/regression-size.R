# The size of a model, counted before its columns are built.

check_model_size <- function(model, frame, spectrum) {
  linear <- lapply(linear_terms(model), linear_size, model, frame)
  smooths <- vapply(model$smooths, smooth_width, 0, frame)
  labels <- c(attr(model$linear, "term.labels"), vapply(model$smooths, `[[`, "", "label"))
  size <- function(name) stats::setNames(c(vapply(linear, `[[`, 0, name), smooths), labels)
  if (sum(size("coefficients")) > most_coefficients) refuse_wide(size("coefficients"))
  if (sum(size("columns")) > most_columns) refuse_wide(size("columns"), most_columns, "columns")
  # Only the columns of a factor on its own are sure not to repeat each other.
  factors <- size("coefficients")[which(vapply(linear, `[[`, NA, "is_one_factor"))]
  check_enough_rows(spectrum, 1 + max(0, factors), names(which.max(factors)))
}

# The `columns` of a linear term, and the most `coefficients` that they can need.
linear_size <- function(term, model, frame) {
  codes <- term_codes(model, term)
  variables <- frame[names(codes)]
  widths <- unlist(Map(variable_width, variables, codes))
  is_factor <- vapply(variables, is.factor, NA)
  cells <- if (sum(is_factor) > 1) max(group_numbers(variables[is_factor])) else Inf
  list(
    columns = prod(widths), is_one_factor = length(codes) == 1 && is_factor[[1]],
    coefficients = min(prod(widths[is_factor]), cells) * prod(widths[!is_factor])
  )
}

variable_width <- function(column, code) {
  if (!is.factor(column)) {
    NCOL(column)
  } else if (code == 2) {
    nlevels(column)
  } else {
    ncol(attr(column, "contrasts")) %||% (nlevels(column) - 1)
  }
}
