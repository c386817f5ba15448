# What tail_backtest() was given: one sample of plain values, and any forecasts of them.

backtest_input <- function(x, data, quosures) {
  if (!inherits(x, "formula")) {
    if (!is.null(data)) {
      stop_input(c(
        "{.arg data} needs a formula, as in {.code tail_backtest(loss ~ 1, d)}.",
        i = "Give other arguments by name, as in {.code value_at_risk = }."
      ))
    }
    as_values(x)
  }
  input <- read_input(x, data, quosures)
  if (!is.null(input$table)) refuse_large("a backtest needs the values themselves")
  if (length(input$keys) > 0) {
    stop_input(c(
      "A backtest takes one sample, and {.arg x} has groups or several columns.",
      i = "Use a formula such as {.code loss ~ 1}, and choose a group with {.arg subset}."
    ))
  }
  described <- setdiff(names(input$rows), c("x", cluster_columns))
  if (length(described) > 0) {
    stop_input(c(
      "A backtest needs plain values, and cannot take {name_inputs(described)}.",
      i = "Give values that were each observed exactly, and that count equally."
    ))
  }
  check_not_null(input, quosures, data)
  input$times <- all_times(input$times)
  check_known_times(input)
  check_known_clusters(input)
  input
}

# The `values` with their tail on the right and their gaps in place, with any `times` and `cluster`.
# `rows` are their numbers among the user's `n_rows`.
backtest_sample <- function(input, tail, na.rm, response) {
  rows <- input$numbers %||% seq_along(input$rows$x)
  sample <- naming_values(input$name, read_sample(input$rows$x, tail, na.rm, 2, "a backtest", rows))
  list(
    values = sample$with_gaps, times = without_doubt(input$times), cluster = input$rows$cluster,
    rows = rows, n_rows = input$n_rows %||% length(rows),
    about = c(sample_facts(sample), unit = input$rules$unit, response = response)
  )
}

check_exceedances <- function(exceedance) {
  exceedance <- check_numbers(
    exceedance, "exceedance", "chances above 0 and at most 0.5, such as 0.01 for a 99% quantile",
    function(p) p > 0 & p <= 0.5
  )
  if (length(exceedance) == 0) stop_input("{.arg exceedance} must hold at least one chance.")
  unique(exceedance)
}

# Where the `quosures` are looked up.
lookup_data <- function(data, quosures) {
  if (is.null(data) || all(vapply(quosures, rlang::quo_is_null, NA))) {
    return(NULL)
  }
  if (is.environment(data) || class(data)[1] == "list") as.list(data) else as.data.frame(data)
}

# A misspelt column gives NULL, which would ask for another analysis.
refuse_null <- function(quosures) {
  quosures <- Filter(Negate(rlang::quo_is_null), quosures)
  if (length(quosures) > 0) {
    stop_input(c(
      "{.arg {names(quosures)[1]}} is {.code {rlang::as_label(quosures[[1]])}}, which gives NULL.",
      i = "Check the name of the column. To do without the argument, leave it out.",
      i = "To pass on a value that may rightly be NULL, put {.code !!} before it."
    ))
  }
}

# The values of those `quosures` that were given.
evaluate_given <- function(quosures, data) {
  values <- evaluate_description(quosures, lookup_data(data, quosures))
  refuse_null(quosures[!names(quosures) %in% names(values)])
  values
}

# Clusters and subsets may be random, so they are evaluated again only if the `input` lacks them.
check_not_null <- function(input, quosures, data) {
  held <- c("cluster"[!is.null(input$rows$cluster)], "subset"[!is.null(input$numbers)])
  doubtful <- quosures[!names(quosures) %in% held]
  refuse_null(Filter(function(quosure) is.null(peek(quosure, data, otherwise = NA)), doubtful))
}

# The value of an expression that read_input() has accepted, and may have read by its own rules.
peek <- function(quosure, data, otherwise = NULL) {
  tryCatch(
    suppressWarnings(rlang::eval_tidy(quosure, lookup_data(data, list(quosure)))),
    error = function(error) otherwise
  )
}

# The index of the values, if they or their `data` are a series.
values_index <- function(x, data) {
  if (!inherits(x, "formula")) {
    return(series_index(x))
  }
  response <- rlang::new_quosure(x[[2]], environment(x) %||% globalenv())
  series_index(data) %||% series_index(peek(response, data))
}

# Forecasts go with the values by row, so all that are series must have one `index`.
check_same_times <- function(index, forecasts) {
  indices <- list(x = index)
  for (arg in names(forecasts)) {
    own <- forecasts[[arg]]
    found <- lapply(if (is.list(own)) as.list(own) else list(own), series_index)
    indices <- c(indices, stats::setNames(found, rep(arg, length(found))))
  }
  indices <- Filter(Negate(is.null), indices)
  other <- Position(function(own) !are_same_times(own, indices[[1]]), indices)
  if (!is.na(other)) {
    stop_input(c(
      "The series in {.arg {unique(names(indices)[c(1, other)])}} have different times.",
      x = "Matched by row, a forecast would be tested on the value of another time.",
      i = "Merge them first, with {.fn merge} or, for a {.cls ts}, {.fn ts.intersect}.",
      i = "If the rows do match, give the forecasts as plain numbers, with {.fn as.numeric}."
    ))
  }
}

are_same_times <- function(a, b) {
  is_dated <- vapply(list(a, b), inherits, NA, c("Date", "POSIXt"))
  if (length(a) != length(b) || is_dated[1] != is_dated[2]) {
    FALSE
  } else if (inherits(a, "Date") || inherits(b, "Date")) {
    identical(format(a, "%Y-%m-%d"), format(b, "%Y-%m-%d"))
  } else if (any(vapply(list(a, b), inherits, NA, c("character", "factor")))) {
    identical(as.character(a), as.character(b))
  } else {
    # The times of a `ts` are rounded.
    isTRUE(all(abs(as.double(a) - as.double(b)) < 1e-5))
  }
}

# For each kind of forecast, a column for each method. A lone vector takes this `name`.
read_forecasts <- function(forecasts, sample, name) {
  if (is.null(forecasts$value_at_risk)) {
    stop_input("{.arg shortfall} needs {.arg value_at_risk} too, which says where the tail begins.")
  }
  limits <- forecast_columns(forecasts$value_at_risk, "value_at_risk", sample)
  names(limits) <- names(limits) %||% paste0(name, if (length(limits) > 1) seq_along(limits))
  if (!rlang::is_dictionaryish(limits)) {
    stop_input("Each column of {.arg value_at_risk} must have a name of its own.")
  }
  shortfalls <- if (!is.null(forecasts$shortfall)) {
    match_shortfalls(forecast_columns(forecasts$shortfall, "shortfall", sample), limits, sample)
  }
  list(limits = limits, shortfalls = shortfalls)
}

forecast_columns <- function(x, arg, sample) {
  columns <- split_columns(x)
  if (length(columns) == 0) stop_input("{.arg {arg}} must have at least one column.")
  lapply(columns, function(column) {
    column <- as_values(in_unit(column, sample$about[["unit"]], arg), arg)
    if (!length(column) %in% c(1, sample$n_rows)) {
      stop_input(c(
        "{.arg {arg}} needs a value for each of the {sample$n_rows} rows, not {length(column)}.",
        i = "Put {.code NA} in the rows that have no forecast."
      ))
    }
    column <- rep_len(column, sample$n_rows)[sample$rows]
    refuse_rows(is.infinite(column), arg, "be finite or NA", column, sample$rows)
    column
  })
}

# Shortfalls go with their values at risk by name, or else by position. A method may have none.
match_shortfalls <- function(shortfalls, limits, sample) {
  if (is.null(names(shortfalls)) && length(shortfalls) == length(limits)) {
    names(shortfalls) <- names(limits)
  }
  if (!rlang::is_dictionaryish(shortfalls) || !all(names(shortfalls) %in% names(limits))) {
    stop_input(c(
      "The columns of {.arg shortfall} must be named as those of {.arg value_at_risk} are.",
      i = "Those are {.val {names(limits)}}."
    ))
  }
  for (name in names(shortfalls)) {
    refuse_rows(
      shortfalls[[name]] <= limits[[name]], "shortfall", "lie above the value at risk",
      shortfalls[[name]], sample$rows,
      "It is the mean of the losses beyond that value. For a left tail, both are values of `-x`."
    )
  }
  shortfalls
}
