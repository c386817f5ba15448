# The table of a joint fit, and the arguments that are given for each of its columns.

most_joint_columns <- 50

# The named `columns` of values, and the `time` of the rows. That is a quosure, which may name a
# column of a data frame.
joint_input <- function(x, time) {
  if (missing(x) || !is.data.frame(x) && !has_columns(x)) {
    stop_input(c(
      "{.arg x} must be a data frame or a matrix, with a column for each variable.",
      i = "For two vectors, use {.code joint_tail(cbind(wave, surge))}."
    ))
  }
  # data.table changes its columns in place, and a fit would share them.
  if (is.data.frame(x) && isNamespaceLoaded("data.table")) x <- rlang::duplicate(x)
  columns <- stats::setNames(split_columns(x), levels(column_labels(x)))
  input <- without_time(columns, time, is.data.frame(x))
  count <- length(input$columns)
  if (!count %in% 2:most_joint_columns) {
    stop_input(c(
      "{.arg x} must have 2 to {most_joint_columns} columns of values, not {count}.",
      i = if (count == 1) "For one variable, use {.fn fit_tail}."
    ))
  }
  for (name in names(input$columns)) check_joint_column(input$columns[[name]], name)
  input
}

# A column is not a variable if it is the `time`, or if the time is made from its values.
without_time <- function(columns, time, is_frame) {
  evaluated <- function(columns) rlang::eval_tidy(time, if (is_frame) columns)
  times <- with_cause(evaluated(columns), "{.arg time} could not be evaluated.")
  is_used <- function(name) {
    columns[[name]][] <- NA
    !identical(tryCatch(suppressWarnings(evaluated(columns)), error = identity), times)
  }
  used <- Filter(is_used, intersect(all.vars(rlang::quo_get_expr(time)), names(columns)))
  if (rlang::is_string(times, names(columns))) times <- columns[[times]]
  is_time <- vapply(columns, identical, NA, times) | names(columns) %in% used
  list(columns = columns[!is_time], time = times)
}

check_joint_column <- function(column, name) {
  if (!is.numeric(column) && !is_time_span(column) || NCOL(column) > 1) {
    stop_input(c(
      "The column {.field {name}} of {.arg x} is {describe(column)}, and not one of numbers.",
      i = "Leave it out. If it says when each row happened, give it as {.arg time}."
    ))
  }
}

# A list with an item for each column, from one for all, one for each, or some by name.
for_columns <- function(given, labels, arg, default) {
  given <- as.list(given)
  if (is.null(names(given)) && length(given) %in% c(1, length(labels))) {
    return(rep_len(given, length(labels)))
  }
  if (is.null(names(given)) || !all(names(given) %in% labels) || anyDuplicated(names(given))) {
    stop_input(c(
      "{.arg {arg}} must be one for all the columns, one for each, or be named by column.",
      i = "The columns are {list_some(labels)}."
    ))
  }
  replace(rep(list(default), length(labels)), match(names(given), labels), given)
}

# The numbers of the columns that these `names` name.
named_columns <- function(names, labels, arg) {
  are_known <- is.character(names) && length(names) > 0 && all(names %in% labels)
  if (!are_known || anyDuplicated(names)) {
    unknown <- setdiff(names, c(labels, ""))
    stop_input(c(
      "{.arg {arg}} must name columns of the joint fit, each once.",
      x = if (length(unknown) > 0) "It has no column {list_some(unknown)}.",
      i = "The columns are {list_some(labels)}."
    ))
  }
  match(names, labels)
}

# Every two columns, by the later and within that by the earlier, as the core takes them.
column_pairs <- function(labels) {
  labels <- factor(labels, labels)
  earlier <- seq_along(labels) - 1
  list(first = labels[sequence(earlier)], second = rep(labels, earlier))
}
