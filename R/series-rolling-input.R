# What rolling_tail() was given, as series in time order.

# A formula and its data may come in either order, as in fit_tail(). The second of them takes the
# place of `width` or `step`, and pushes on those that were not `named`.
place_data <- function(given, data, named) {
  slots <- c("width", "step")
  is_formula <- inherits(given$x, "formula")
  is_table <- function(item) is.list(item) || is.environment(item) || is.matrix(item)
  is_partner <- if (is_formula) is_table else rlang::is_formula
  free <- setdiff(slots, slots[pmatch(named, slots)])
  loose <- which(names(given) %in% c(free, ""))
  if (is.null(data) && length(loose) > 0 && is_partner(given[[loose[1]]])) {
    data <- given[[if (is_formula) loose[1] else 1]]
    if (!is_formula) given$x <- given[[loose[1]]]
    given[loose] <- c(given[loose[-1]], list(NULL))
    if (names(given)[max(loose)] == "") given[max(loose)] <- NULL
  }
  check_dots(given[-(1:3)])
  c(given, list(data = data))
}

# As read_input() gives it, for plain values. `index` labels the rows of a series.
rolling_input <- function(x, data, quosures) {
  if (!inherits(x, "formula") && !has_columns(x) && is.null(data)) as_values(x)
  input <- read_input(x, data, quosures)
  if (!is.null(input$table)) refuse_large("a rolling fit needs the order of the rows")
  described <- setdiff(names(input$rows), c("x", "stratum", "drawn"))
  if (length(described) > 0) {
    stop_input(c(
      "A rolling fit needs plain values, and cannot take {name_inputs(described)}.",
      i = "Use {.fn fit_tail} with a group for each period."
    ))
  }
  input$times <- all_times(input$times)
  if (!is.null(quosures$time)) {
    check_known_times(input)
  } else if (has_columns(x) && stats::is.ts(x)) {
    # A column of a `ts` has times that differ from the whole's in the last digit.
    column <- rolling_input(x[, 1], NULL, list())
    input[c("times", "index")] <- list(rep(column$times, ncol(x)), rep(column$index, ncol(x)))
  } else {
    input$index <- own_labels(x, input)
  }
  input
}

# The index of a series labels its windows, unless the times are the same or were read from it.
own_labels <- function(x, input) {
  index <- series_index(x)
  has_own_class <- is.object(index) && !inherits(index, c("Date", "POSIXt", "factor"))
  if (is.null(input$times) || has_own_class || stats::is.ts(x)) {
    index[rep(seq_along(index), input$n_columns %||% 1)]
  }
}

# The `values` of some `rows` of an input in time order, with their `times`, `index` and `unit`. It
# keeps the user's numbers of those `rows`, unless they are just 1, 2, 3 and so on.
ordered_series <- function(input, rows, na.rm) {
  if (!is.null(input$times)) {
    if (na.rm) rows <- rows[!is.na(input$times[rows]) | !is.na(input$rows$x[rows])]
    rows <- rows[order(as.double(input$times[rows]))]
  }
  in_a_column <- input$n_rows %||% (length(input$rows$x) %/% (input$n_columns %||% 1L))
  numbers <- as.integer(((input$numbers[rows] %||% rows) - 1) %% in_a_column + 1)
  check_finite(input$rows$x[rows], na.rm, numbers)
  check_input_exposure(
    list(exposure = input$exposure[rows], times = input$times[rows], numbers = numbers), 1L
  )
  Filter(Negate(is.null), list(
    values = as.double(input$rows$x[rows]), times = input$times[rows], index = input$index[rows],
    rows = if (!identical(numbers, seq_along(rows))) numbers, unit = input$rules$unit,
    exposure = input$exposure[rows]
  ))
}

# The times by which to cut a series into spans.
window_times <- function(series, years) {
  if (!is.null(series$times)) {
    # Spans are in the unit of the times, so a doubt about that can wait no longer.
    doubt <- years_doubt(series$times, years)
    if (isTRUE(doubt$waits) || isTRUE(doubt$refuses)) raise_doubt(doubt)
    return(without_doubt(series$times))
  }
  if (is.null(series$index)) {
    stop_input(c(
      "{.arg width} must be a number of rows, as {.arg x} has no dates.",
      i = "For windows by date, give {.arg time}, or a {.cls ts}, {.cls zoo} or {.cls xts} series."
    ))
  }
  if (!counts_rows(series$index)) {
    stop_input(c(
      "The index of {.arg x}, {describe(series$index)}, is no known kind of time.",
      i = "Give the dates as {.arg time}."
    ))
  }
  as.double(series$index)
}
