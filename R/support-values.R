# Checks of the data.

# One column of numbers as a bare double vector. Doubles are not copied, and not
# read either: the core finds missing and infinite values as it goes. With `integers`, those
# are left as they are too.
as_values <- function(x, arg = "x", integers = FALSE) {
  if (missing(x)) {
    stop_input("{.arg {arg}} is missing; it must be a numeric vector.")
  }
  if (!is.numeric(x) || !is.null(attributes(x))) x <- bare_numbers(x, arg)
  if (integers && is.integer(x)) x else as.double(x)
}

bare_numbers <- function(x, arg) {
  check_shape(x, arg)
  if (is.data.frame(x)) {
    return(bare_numbers(x[[1]], arg))
  }
  # zoo and xts hide the class of what they wrap.
  hidden <- attr(x, "oclass", exact = TRUE)
  if (!is.null(hidden)) x <- structure(as.vector(unclass(x)), class = hidden)
  check_type(x, arg)
  if (!has_plain_numbers(x)) x <- class_values(x, arg)
  x <- unclass(x)
  for (name in names(attributes(x))) attr(x, name) <- NULL
  x
}

# R strips a long vector by wrapping it, and R 4.6 copies a wrapped vector once it is read. The core
# ignores attributes, so it is better given the vector as it came.
holds_its_values <- function(x) is.double(x) && has_plain_numbers(x)

check_shape <- function(x, arg) {
  if (!is.null(bin_labels(x))) {
    stop_input(c(
      "{.arg {arg}} must be plain values here, not a table of bins.",
      i = "{.code fit_tail({arg})} takes such data."
    ))
  }
  if (is.table(x) || inherits(x, "ftable")) {
    stop_input(c(
      "{.arg {arg}} is a table of counts, and it is unclear which numbers are the data.",
      i = paste(
        "For the values that were counted, use",
        "{.code fit_tail(as.numeric(names({arg})), counts = as.vector({arg}))}."
      ),
      i = "For the counts themselves, pass {.code as.vector({arg})}."
    ))
  }
  if (inherits(x, c("Surv", "histogram", "grouped.data", "tbl_lazy"))) {
    stop_input(c(
      "{.arg {arg}} must be plain values here, not {describe(x)}.",
      i = "{.fn fit_tail} takes such data; a database table goes in {.arg data}, with a formula."
    ))
  }
  columns <- prod(dim(x)[-1])
  if (columns != 1) {
    stop_input(c(
      "{.arg {arg}} must have one column, not {columns} columns.",
      i = "Pick a column. For a fit of each, use {.code fit_tail(as.matrix({arg}))}.",
      i = if (columns == 2) {
        paste(
          "For a table of values and their counts, use",
          "{.code fit_tail({arg}[, 1], counts = {arg}[, 2])}."
        )
      }
    ))
  }
}

check_type <- function(x, arg) {
  class <- oldClass(x)
  if (is.character(x)) {
    stop_input(c("{.arg {arg}} must be numeric, but it is text.", i = "{text_advice(x)}"))
  }
  if ("factor" %in% class) {
    stop_input(c(
      "{.arg {arg}} must be numeric, but it is a factor.",
      i = "If its labels are numbers, use {.code as.numeric(as.character({arg}))}."
    ))
  }
  if (any(c("Date", "POSIXt", "difftime", "times", "ITime", "nanotime") %in% class)) {
    stop_input(c(
      "{.arg {arg}} must be numeric, but it holds dates or times.",
      i = "For durations, choose a unit: {.code as.numeric(end - start, units = \"days\")}."
    ))
  }
  # Readers give a column of nothing but NA the type logical.
  if (!is.numeric(x) && !(is.logical(x) && all(is.na(x)))) {
    stop_input(c(
      "{.arg {arg}} must be a numeric vector, not {describe(x)}.",
      i = if (is.null(x)) "A misspelt column name gives NULL."
    ))
  }
}

text_advice <- function(x) {
  x <- utils::head(as.character(unclass(x)), 10000)
  x <- x[!is.na(x) & validEnc(x)]
  with_comma <- grep("^\\s*[-+]?[0-9][0-9.]*(,[0-9]+)+(\\.[0-9]+)?\\s*$", x, value = TRUE)
  not_numbers <- x[is.na(suppressWarnings(as.numeric(x)))]
  if (length(with_comma) > 0) {
    paste(
      describe(with_comma[1]), "looks like a number with a decimal comma or a thousands",
      "separator. Read decimal commas with `read.csv2()`; remove separators with `gsub()`."
    )
  } else if (length(not_numbers) > 0) {
    paste(describe(not_numbers[1]), "is not a number. Mend such entries, then use `as.numeric()`.")
  } else {
    "Convert it with `as.numeric()`."
  }
}

# The positions of the missing values, if it is right to drop them. `numbers` are the positions
# in the user's data.
check_finite <- function(x, na.rm, numbers = seq_along(x)) {
  infinite <- which(is.infinite(x))
  missing <- if (anyNA(x)) which(is.na(x))
  refuse_not_finite(length(infinite), length(missing), na.rm, numbers[c(infinite, missing)[1]])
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
read_sample <- function(x, tail, na.rm, least, purpose) {
  tail <- check_tail(tail)
  x <- orient(as_values(x), tail)
  missing <- check_finite(x, check_flag(na.rm, "na.rm"))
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
