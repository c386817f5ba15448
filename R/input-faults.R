# The core says only that some row is impossible. These slower checks find it and name it.

# The checks of a sample call it `x`. Their errors in `code` call it by the `name` that it has in a
# formula, where `x` may be another variable.
naming_values <- function(name, code) {
  if (name == "x") {
    return(code)
  }
  withCallingHandlers(code, maxspectrum_error = function(error) {
    for (part in intersect(c("message", "body"), names(error))) {
      error[[part]][] <- gsub("`x`", paste0("`", name, "`"), error[[part]], fixed = TRUE)
    }
    rlang::cnd_signal(error)
  })
}

# What must hold in each row that has a value `x`. R evaluates these tests, and a database their
# translation. `lowest` is the lower end of a row's interval, and an empty bin may lie anywhere.
row_rules <- list(
  counts = list(
    words = "be whole numbers of zero or more",
    test = quote(counts >= 0 & counts <= 2^53 & counts == floor(counts))
  ),
  weights = list(
    words = "be finite numbers of zero or more", test = quote(weights >= 0 & weights < Inf)
  ),
  censored = list(words = "be TRUE or FALSE, or 1 or 0", test = quote(censored %in% 0:1)),
  observed_above = list(
    words = "lie below the value",
    test = quote(x > observed_above | counts == 0 & !is.na(observed_above))
  ),
  observed_below = list(
    words = "be at least the value",
    test = quote(
      x <= observed_below | lowest < observed_below | counts == 0 & !is.na(observed_below)
    )
  )
)

check_rows <- function(rows, numbers) {
  x <- rows$x
  columns <- c(rows, list(counts = 1, lowest = pmin(x, rows$lower_ends %||% x)))
  for (name in intersect(row_arguments, names(rows))) {
    column <- rep_len(rows[[name]], length(x))
    bad <- !is.na(x) & !eval(row_rules[[name]]$test, columns, baseenv()) %in% TRUE
    first <- which.max(bad)
    refuse_rows(
      bad, name, row_rules[[name]]$words, column, numbers, limit_hint(name, x[first], column[first])
    )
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
  options$unit <- rules$unit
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
  sided <- intersect(inputs, c("censored", limit_arguments, "lower_ends"))
  if (options$tail != "right" && length(sided) > 0) {
    stop_input(c(
      "Only the right tail can take {name_inputs(sided)}.",
      i = "Pass {.code -x} or {.code abs(x)} as the values, and describe those."
    ))
  }
  options$blocks <- "all"
  c(options, rules[!vapply(rules, is.null, NA) & names(rules) != "unit"])
}

name_inputs <- function(inputs) {
  words <- c(lower_ends = "bins", database = "a database table")
  toString(ifelse(inputs %in% names(words), words[inputs], paste0("`", inputs, "`")))
}
