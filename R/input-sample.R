# Checks that a sample is finite, large enough and not constant.

# The positions of the missing values, if it is right to drop them. Any `numbers` are the positions
# in the user's data.
check_finite <- function(x, na.rm, numbers = NULL) {
  infinite <- which(is.infinite(x))
  missing <- if (anyNA(x)) which(is.na(x))
  first <- c(infinite, missing)[1]
  refuse_not_finite(length(infinite), length(missing), na.rm, numbers[first] %||% first)
  missing
}

# `first` is the position of the first such value, if that is known.
refuse_not_finite <- function(n_infinite, n_missing, na.rm, first = NULL) {
  where <- if (n_infinite + n_missing > 0 && !is.null(first)) {
    "The first is at position {format_count(first)}."
  }
  if (n_infinite > 0) {
    stop_input(c(
      "{.arg x} has {n_infinite} infinite value{?s} (Inf or -Inf).",
      i = where, i = "Correct or remove them."
    ))
  }
  if (n_missing > 0 && !na.rm) {
    stop_input(c(
      "{.arg x} has {n_missing} missing value{?s} (NA or NaN).",
      i = where, i = "Use {.code na.rm = TRUE} to drop them."
    ))
  }
}

check_enough <- function(n, least, purpose, n_dropped = 0, noun = "value") {
  if (n < least) {
    stop_input(c(
      "{.arg x} has too few {noun}s: {purpose} needs at least {least}, and it has {n}.",
      i = if (n_dropped > 0) "That is after dropping {n_dropped} missing value{?s}."
    ))
  }
}

check_varies <- function(n, n_largest) {
  if (n_largest == n) {
    stop_input(c(
      "{.arg x} is constant, so it has no tail.",
      i = "Check that it is the right column."
    ))
  }
}

orient <- function(x, tail) switch(tail, right = x, left = -x, both = abs(x))

# The checked values of a function that reads them all in R, with the tail on the right.
# `with_gaps` keeps the missing ones in their places.
read_sample <- function(x, tail, na.rm, least, purpose, numbers = NULL) {
  tail <- check_tail(tail)
  x <- orient(as_values(x), tail)
  missing <- check_finite(x, check_flag(na.rm, "na.rm"), numbers)
  values <- if (length(missing) > 0) x[-missing] else x
  n <- as.double(length(values))
  check_enough(n, least, purpose, length(x) - n)
  largest <- max(values)
  n_largest <- sum(values == largest)
  check_varies(n, n_largest)
  list(
    values = values, with_gaps = x, n = n, n_dropped = length(x) - n, tail = tail,
    largest = largest, n_largest = n_largest
  )
}
