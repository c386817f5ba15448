# The layout of saved results. Each format adds fields, and what an older result lacks reads as
# NULL. Format 3 gives a tally's intervals a list of their own; the core reads the bins of format 2.
# It also keeps many groups in columns, whose layout is at the head of R/fit-groups-columns.R.
# In format 4 a regression or a pooled fit has its usual row's tally in place of a table of curves.
format_version <- 4L

new_result <- function(fields, class) {
  `class<-`(c(fields, format_version = format_version), class)
}

new_table <- function(columns, class, ...) {
  structure(
    as_table(columns), ...,
    format_version = format_version, class = c(class, "data.frame")
  )
}

plain_table <- function(x) as_table(as.list(x)[names(x)])

# As list2DF(), but a column may be a matrix.
as_table <- function(columns, rows = if (length(columns) > 0) NROW(columns[[1]]) else 0L) {
  names <- names(columns) %||% character()
  attributes(columns) <- list(names = names, class = "data.frame", row.names = .set_row_names(rows))
  columns
}

# What a result keeps about the sample, or the spectrum, that it came from.
sample_facts <- function(sample) sample[c("n", "n_dropped", "tail")]

check_result <- function(x, class, arg, maker) {
  if (!inherits(x, class) || !is.list(x)) {
    stop_input("{.arg {arg}} must be a result of {.fn {maker}}, not {describe(x)}.")
  }
  if (!isTRUE(x[["format_version"]] %in% seq_len(format_version))) {
    stop_input(c(
      "{.arg {arg}} is in a format that this version of maxspectrum does not know.",
      i = "Update the package, or compute the object again."
    ))
  }
  invisible(x)
}

check_spectrum <- function(x, arg) check_result(x, "maxspectrum", arg, "maxspectrum")

check_regression <- function(x, arg = "object") {
  check_result(x, "tail_regression", arg, "tail_regression")
}

is_grouped <- function(x) inherits(x, "tail_fit_groups")

is_regression <- function(x) inherits(x, "tail_regression")

is_rolling <- function(x) inherits(x, "rolling_tail")

check_fit <- function(x, arg = "fit") {
  if (is_grouped(x)) {
    stop_input(c(
      "{.arg {arg}} must be one fit, not fits by group.",
      i = "Take one from {.code {arg}$fits}, or loop over that list."
    ))
  }
  check_result(x, "tail_fit", arg, "fit_tail")
}

check_columns <- function(path, columns) {
  lost <- setdiff(columns, names(path))
  if (length(lost) > 0) {
    stop_input("{.arg x} has lost the column{?s} {.field {lost}}. Plot the whole path.")
  }
}
