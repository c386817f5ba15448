# The core says only that some row is impossible. These slower checks find it and name it.

# `numbers` are those of the rows in the user's data.
refuse_rows <- function(bad, arg, rule, values, numbers = seq_along(bad), hint = NULL) {
  force(numbers)
  bad <- which(bad)
  if (length(bad) > 0) {
    stop_input(c(
      paste(
        "{.arg {arg}} must {rule}, but in row",
        "{format_count(numbers[bad[1]])} it is {values[bad[1]]}."
      ),
      x = if (length(bad) > 1) "{format_count(length(bad))} rows are like that.",
      i = hint
    ))
  }
}

row_rules <- list(
  counts = "be whole numbers of zero or more", weights = "be finite numbers of zero or more",
  censored = "be TRUE or FALSE", observed_above = "lie below the value",
  observed_below = "be at least the value"
)

check_rows <- function(rows, numbers = seq_along(rows$x)) {
  x <- rows$x
  is_empty <- (rows$counts %||% 1) %in% 0
  for (name in intersect(row_arguments, names(rows))) {
    column <- rep_len(rows[[name]], length(x))
    good <- switch(name,
      counts = column >= 0 & column <= 2^53 & column == round(column),
      weights = column >= 0 & is.finite(column),
      censored = !is.na(column),
      observed_above = x > column | is_empty & !is.na(column),
      observed_below = x <= column | pmin(x, rows$lower_ends %||% x) < column |
        is_empty & !is.na(column)
    )
    bad <- !is.na(x) & (is.na(good) | !good)
    first <- which.max(bad)
    refuse_rows(bad, name, row_rules[[name]], column, numbers, hint = if (any(bad)) {
      limit_hint(name, x[first], column[first])
    })
  }
}

limit_hint <- function(name, value, limit) {
  if (!startsWith(name, "observed")) {
    return(NULL)
  }
  paste("The value there is", paste0(format(value), "."), if (is.na(limit)) {
    "For a row with no limit, use -Inf for `observed_above` and Inf for `observed_below`."
  } else if (value == limit) {
    "If a value can equal its threshold, give a slightly lower threshold."
  } else {
    "A value outside its own limits could not have been observed."
  })
}

# Refuses a description that the options cannot carry, and gives the options to use.
reconcile <- function(options, rules) {
  inputs <- rules$inputs
  if (length(inputs) == 0) {
    options$blocks <- options$blocks %||% "disjoint"
    return(options)
  }
  if (identical(options$blocks, "disjoint")) {
    stop_input(c(
      "Disjoint blocks need plain values in row order, so they cannot take {name_inputs(inputs)}.",
      i = "Use {.code blocks = \"all\"}, or leave {.arg blocks} out."
    ))
  }
  sided <- intersect(inputs, c("censored", "observed_above", "observed_below", "lower_ends"))
  if (options$tail != "right" && length(sided) > 0) {
    stop_input(c(
      "Only the right tail can take {name_inputs(sided)}.",
      i = "Pass {.code -x} or {.code abs(x)} as the values, and describe those."
    ))
  }
  options$blocks <- "all"
  c(options, rules[!vapply(rules, is.null, NA)])
}

name_inputs <- function(inputs) {
  words <- c(lower_ends = "bins", database = "a database table")
  toString(ifelse(inputs %in% names(words), words[inputs], paste0("`", inputs, "`")))
}
