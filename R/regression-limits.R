# Models that are too large to fit, and numbers that are too large or small to compute with.

# The time of a fit grows with the cube of this.
most_coefficients <- 1000
# Columns that are empty or repeat others cost no coefficient, but vcov() has room for each.
most_columns <- 5000
# The numbers in the distinct rows of one term: 4 GB.
most_cells <- 5e8
# Rows for each coefficient that is not a bend of a smooth.
rows_a_coefficient <- 10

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
