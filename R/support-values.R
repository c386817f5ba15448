# Columns of numbers, whatever their class, as bare values.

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

# The numbers of these are their values, so they need not be copied.
plain_classes <- c(
  "ts", "zoo", "zooreg", "xts", "AsIs", "haven_labelled", "labelled", "units", "matrix", "array"
)

has_plain_numbers <- function(x) {
  class <- c(oldClass(x), attr(x, "oclass", exact = TRUE))
  if (inherits(x, "haven_labelled")) class <- setdiff(class, c("vctrs_vctr", "double", "integer"))
  !isS4(x) && all(class %in% plain_classes)
}

# The values of a numeric object, by its own account.
class_values <- function(x, arg) {
  if (inherits(x, "haven_labelled_spss")) {
    check_installed("haven", "to read the missing-value codes of SPSS data")
    return(haven::zap_missing(x))
  }
  if (inherits(x, "integer64")) check_installed("bit64", "to read integer64 values")
  # bit64 warns that digits past the 16th are lost, which no estimate feels.
  values <- tryCatch(suppressWarnings(as.double(x)), error = function(error) NULL)
  if (!is.double(values) || length(values) != length(x)) {
    stop_input(c(
      "{.arg {arg}} is {describe(x)}, which {.fn as.numeric} cannot turn into its values.",
      i = "Convert it with a function of its own package."
    ))
  }
  values
}

# R strips a long vector by wrapping it, and R 4.6 copies a wrapped vector once it is read. The core
# ignores attributes, so it is better given the vector as it came.
holds_its_values <- function(x) is.double(x) && has_plain_numbers(x)

# The `lower` and `upper` ends, as text, if `x` is a table of a factor that cut() made.
bin_labels <- function(x) {
  if (!is.table(x) || length(dim(x)) != 1) {
    return(NULL)
  }
  number <- " *([-+]?(?:Inf|[0-9.]+(?:e[-+]?[0-9]+)?)) *"
  pattern <- paste0("^[[(]", number, ",", number, "[])]$")
  labels <- names(x)
  is_bin <- grepl(pattern, labels, perl = TRUE)
  if (any(is_bin) && all(is_bin | is.na(labels))) {
    lapply(c(lower = "\\1", upper = "\\2"), function(end) sub(pattern, end, labels, perl = TRUE))
  }
}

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
    hint <- "{.fn fit_tail} takes such data; a database table goes in {.arg data}, with a formula."
    refuse_value(x, arg, "be plain values here", hint)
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
    hint <- if (is.null(x)) "A misspelt column name gives NULL."
    refuse_value(x, arg, "be a numeric vector", hint)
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
