# What a quantity can physically be.

# The least and the most, in the `unit` of the data, or NULL.
check_bounds <- function(bounds, unit = NULL) {
  if (is.null(bounds)) {
    return(NULL)
  }
  values <- in_unit(bounds, unit, "bounds")
  if (!is.numeric(values) || length(values) != 2 || !isTRUE(values[1] < values[2])) {
    stop_input(c(
      "{.arg bounds} must be two numbers: the least that a value can be, and then the most.",
      i = "Use {.code c(0, Inf)} for a quantity that cannot be negative."
    ))
  }
  as.double(values)
}

# A value that is known only to lie in an interval, from its `lower_ends`, needs some room within
# them.
check_within <- function(values, bounds, name, numbers = NULL, lower_ends = NULL) {
  if (!is.null(bounds) && is.numeric(values)) {
    is_outside <- values < bounds[1] | (lower_ends %||% values) > bounds[2]
    refuse_rows(
      is.finite(values) & is_outside, name,
      paste("lie within `bounds`, from", format_value(bounds[1]), "to", format_value(bounds[2])),
      format_value(values), numbers
    )
  }
  bounds
}

# A tally knows its least and its largest value, and any other summary the largest. A censored
# row may lie under the bounds, but not over them.
check_spectrum_within <- function(spectrum, bounds) {
  known <- if (is.null(spectrum$tally)) spectrum$largest else spectrum$tally$events$value
  range <- oriented_bounds(bounds, spectrum$tail)
  passed <- spectrum$tally$censored$value
  outside <- c(known[known < range[1] | known > range[2]], passed[passed > range[2]])
  if (length(outside) > 0) {
    value <- format_value(orient(outside[length(outside)], spectrum$tail))
    stop_input("The data reach {value}, which is outside {.arg bounds}.")
  }
  bounds
}

# Those of the values once their tail is on the right.
oriented_bounds <- function(bounds, tail) {
  if (is.null(bounds)) {
    return(NULL)
  }
  switch(tail,
    right = bounds, left = -rev(bounds), both = c(max(0, bounds[1], -bounds[2]), max(abs(bounds)))
  )
}

say_bounds <- function(bounds) {
  if (!is.null(bounds)) {
    say("Values are bounded by ", format_value(bounds[1]), " and ", format_value(bounds[2]), ".")
  }
}
