# The terms of a translation into SQL. A `term` has a `type`, and its SQL as a `value` and as a
# `test`. A `scope` is an environment with the `table`, a term for each of its `columns`, and
# `doubts`: conditions that mark the rows which the SQL would get wrong.

new_scope <- function(table, columns) list2env(list(table = table, columns = columns))

number_term <- function(value, type = "number") {
  list(type = type, value = value, test = sql_op("!=", value, 0L))
}

test_term <- function(test) {
  list(type = "logical", test = test, value = sql_case(test, 1L, sql_op("!", test), 0L))
}

# `example` is the column as R receives it.
column_term <- function(name, example, table) {
  column <- as.name(name)
  term <- if (is.numeric(example)) {
    number_column(column, example, table)
  } else if (is.logical(example) && !all(is.na(example))) {
    test_term(sql_op("==", column, TRUE))
  } else if (is.character(example) || is.factor(example)) {
    list(type = "text", value = column)
  } else {
    list(type = if (inherits(example, "Date")) "date" else "other", value = column)
  }
  c(term, list(column = column))
}

# NaN is neither above nor below its negative in any engine, and so becomes NULL. A whole column is
# compared as it is, which lets the engine use an index.
number_column <- function(column, example, table) {
  if (is.integer(example) || inherits(example, "integer64")) {
    return(c(number_term(sql_written(table, sql_double(column))), compared = column))
  }
  size <- sql_op("abs", column)
  negative <- sql_op("-", column)
  value <- sql_case(
    sql_op("<", size, sql_infinity), sql_double(column),
    sql_op(">", column, negative), sql_infinity,
    sql_op("<", column, negative), -sql_infinity
  )
  is_finite <- sql_op("<", sql_op("/", size, 2L), size)
  is_huge <- sql_case(sql_op("<", size, sql_infinity), 0L, is_finite, 1L)
  c(number_term(sql_written(table, value)), doubt = sql_op("==", sql_written(table, is_huge), 1L))
}

constant_term <- function(value) {
  if (inherits(value, "AsIs")) value <- unclass(value)
  is_plain <- is.atomic(value) && (!is.object(value) || inherits(value, "Date"))
  is_number <- is.numeric(value) || is.logical(value)
  if (!is_plain || is_number && any(is.finite(value) & abs(value) >= sql_infinity)) {
    return(NULL)
  }
  value <- unname(value)
  term <- if (length(value) != 1) {
    list(type = "set")
  } else if (is_number) {
    number_term(sql_number(as.double(value)), if (is.logical(value)) "logical" else "number")
  } else {
    list(type = if (is.character(value)) "text" else "date", value = value)
  }
  c(term, list(constant = value))
}

doubt <- function(scope, condition) scope$doubts <- unique(c(scope$doubts, condition))

are_numbers <- function(...) {
  all(vapply(list(...), function(term) isTRUE(term$type %in% c("number", "logical")), NA))
}
