# Models that are too large to fit, and numbers that are too large or small to compute with. They
# are refused before their columns are built.

# The time of a fit grows with the cube of this.
most_coefficients <- 1000
# Columns that are empty or repeat others cost no coefficient, but vcov() has room for each.
most_columns <- 5000
# The numbers in the distinct rows of one term: 4 GB.
most_cells <- 5e8
# Rows for each coefficient that is not a bend of a smooth.
rows_a_coefficient <- 10

check_model_size <- function(model, frame, spectrum) {
  linear <- lapply(linear_terms(model), linear_size, model, frame)
  smooths <- vapply(model$smooths, smooth_width, 0, frame)
  labels <- c(attr(model$linear, "term.labels"), vapply(model$smooths, `[[`, "", "label"))
  size <- function(name) stats::setNames(c(vapply(linear, `[[`, 0, name), smooths), labels)
  if (sum(size("coefficients")) > most_coefficients) refuse_wide(size("coefficients"))
  if (sum(size("columns")) > most_columns) refuse_wide(size("columns"), most_columns, "columns")
  # Only the columns of a factor on its own are sure not to repeat each other.
  is_factor <- function(term) {
    variables <- frame[names(term_codes(model, term))]
    length(variables) == 1 && is.factor(variables[[1]])
  }
  factors <- size("coefficients")[Filter(is_factor, linear_terms(model))]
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
    columns = prod(widths),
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

# About how many columns mgcv will build for a specification.
smooth_width <- function(spec, frame) {
  data <- smooth_data(spec, frame)
  levels <- function(names) prod(pmax(vapply(data[names], nlevels, 0), 1))
  basis <- function(margin) {
    numbers <- sum(!vapply(data[margin$term], is.factor, NA))
    if (inherits(margin, "re.smooth.spec")) {
      levels(margin$term)
    } else if (margin$bs.dim > 0) {
      margin$bs.dim * if (numbers > 0) levels(margin$term) else 1
    } else {
      c(1, 10, 30, 100)[1 + min(numbers, 3)] * levels(margin$term)
    }
  }
  prod(vapply(spec$margin %||% list(spec), basis, 0)) * levels(setdiff(spec$by, "NA"))
}

fewer_levels_advice <- paste(
  "Use fewer terms, or join rare levels. For many small groups, use {.fn fit_tail} with",
  "{.code pool = TRUE}."
)

# `sizes` may be named by their terms.
refuse_wide <- function(sizes, most = most_coefficients, noun = "coefficients") {
  widest <- names(which.max(sizes))
  stop_input(c(
    paste(
      "The model is too large: it has {format_count(sum(sizes))} {noun}, and the most is",
      "{format_count(most)}."
    ),
    x = if (!is.null(widest)) "{.code {widest}} has {format_count(max(sizes))} of them.",
    i = fewer_levels_advice
  ))
}

check_cells <- function(label, rows, columns) {
  if (as.double(rows) * columns > most_cells) {
    stop_input(c(
      paste(
        "{.code {label}} is too large: it has {format_count(columns)} columns in",
        "{format_count(rows)} distinct rows."
      ),
      i = "Give it fewer columns, or round its variables so that rows repeat."
    ))
  }
}

# `widest` names the term that alone needs this `count` of coefficients, if one does.
check_enough_rows <- function(spectrum, count, widest = NULL) {
  known <- spectrum$n - (spectrum$described$n_censored %||% 0)
  if (known < rows_a_coefficient * count) {
    stop_input(c(
      paste(
        "There are too few rows for these terms: {count} coefficient{?s} need{?s/}",
        "{rows_a_coefficient * count} values that are known in full, and there are {known}."
      ),
      x = if (length(widest) > 0) "The levels of {.code {widest}} alone need that many.",
      i = fewer_levels_advice
    ))
  }
}

# The variance of a coefficient goes with the inverse square of its column, and must be a number.
most_magnitude <- 1e140

check_magnitude <- function(values, name) {
  size <- max(abs(range(values)))
  if (is.na(size) || size > most_magnitude || size > 0 && size < 1 / most_magnitude) {
    stop_input(c(
      "{.code {name}} is of the order of {format(size, digits = 1)}, which cannot be squared.",
      i = "Give it in other units. That changes no risk figure."
    ))
  }
}

# The values are divided by exp(offset).
check_offset_size <- function(offset, values, numbers) {
  scaled <- values / exp(offset)
  refuse_rows(
    !is.finite(scaled) | scaled == 0 & values != 0, "offset()", "be the log of a factor",
    format_value(offset), numbers, "For an exposure, use {.code offset(log(exposure))}."
  )
}
