# An input from values in memory, or from the variables of a formula in a data frame.

# `variables` has a quosure for the response and for each key.
frame_input <- function(data, variables, quosures) {
  evaluate <- function(quosure) {
    if (is.environment(data)) {
      return(eval(rlang::quo_get_expr(quosure), data))
    }
    rlang::eval_tidy(quosure, if (length(data) > 0) data)
  }
  columns <- in_formula(lapply(variables, evaluate), if (is.list(data)) names(data))
  description <- evaluate_description(quosures, data)
  name <- names(variables)[1]
  input <- describe_values(columns[[1]], description[names(description) != "subset"], name)
  input$name <- name
  times <- input$n_columns %||% 1
  n <- length(input$rows$x) / times
  input$n_rows <- as.integer(n)
  keys <- Map(check_key, columns[-1], names(columns)[-1], n)
  input$keys <- c(if (times > 1) lapply(keys, rep, times) else keys, input$keys)
  if (!is.null(description$subset)) {
    chosen <- subset_rows(description$subset, n)
    if (times > 1) chosen <- as.vector(outer(chosen, n * (seq_len(times) - 1), "+"))
    input <- part_of_input(input, chosen)
  }
  response <- variables[[1]]
  input$operands <- operand_columns(
    rlang::quo_get_expr(response), function(name) evaluate(rlang::quo_set_expr(response, name)),
    n * times, kept = (input$numbers %||% seq_len(n))[!is.na(input$rows$x)]
  )
  input
}

# Some rows of an input. It keeps their `numbers` in the user's data.
part_of_input <- function(input, index) {
  input$numbers <- input$numbers[index] %||% index
  input$rows <- take_rows(input$rows, index)
  input$keys <- lapply(input$keys, `[`, index)
  input$times <- all_times(input$times)
  for (name in c("times", "exposure", "index")) input[[name]] <- input[[name]][index]
  input$original <- NULL
  input
}

# The variables of a response such as `loss / exposure`, in which a code for a missing value no
# longer looks like one. `evaluate` gives a variable's `n` values, of which some are `kept`.
operand_columns <- function(response, evaluate, n, kept) {
  arithmetic <- c("+", "-", "*", "/", "^", "(", "I", "log", "log10", "sqrt", "abs")
  names <- all.vars(response)
  if (is.call(response) && all(all.names(response) %in% c(names, arithmetic))) {
    columns <- lapply(stats::setNames(nm = names), function(name) evaluate(as.name(name)))
    lapply(columns, function(x) if (length(x) == n) x[kept])
  }
}

describe_values <- function(x, description, arg) {
  about <- description[c("time", "exposure", "cluster")]
  time <- about$time
  description[c("time", "exposure", "cluster")] <- NULL
  input <- (if (has_columns(x)) describe_columns else describe_rows)(x, description, arg)
  columns <- input$n_columns %||% 1
  n <- length(input$rows$x) / columns
  input$times <- if (!is.null(time)) given_times(time, n) else if (is.object(x)) series_times(x)
  if (columns > 1) input$times <- rep(all_times(input$times), columns)
  if (is.character(time) || is.factor(time)) input$converted <- is_iso_date(time)
  if (!is.null(about$exposure)) input$exposure <- rep(given_exposure(about$exposure, n), columns)
  if (is.null(about$cluster)) input else with_clusters(input, about$cluster, n)
}

check_key <- function(column, name, n) {
  if (inherits(column, "POSIXlt")) column <- as.POSIXct(column)
  if (isS4(column) && is_time_span(column)) column <- as.difftime(as.double(column), units = "secs")
  is_atomic <- typeof(column) %in% c("logical", "integer", "double", "character")
  if (!is_atomic || !is.null(dim(column)) || length(column) != n) {
    stop_input("The group {.arg {name}} must be a vector of length {n}, not {describe(column)}.")
  }
  column
}

subset_rows <- function(subset, n) {
  if (is.numeric(subset)) {
    subset <- as_values(subset, "subset")
    # Most databases keep a condition as 0 and 1.
    if (length(subset) == n && n > 2 && all(subset %in% c(0, 1, NA))) subset <- subset == 1
  }
  if (is.logical(subset) && length(subset) %in% c(1, n)) {
    subset <- rep_len(subset, n)
    warn_unknown_subset(sum(is.na(subset)))
    return(which(subset))
  }
  is_index <- is.numeric(subset) &&
    isTRUE(all(abs(subset) <= n) & (all(subset >= 0) | all(subset <= 0)))
  if (!is_index) refuse_value(subset, "subset", "be a condition or row numbers")
  seq_len(n)[subset]
}

warn_unknown_subset <- function(count) {
  if (count > 0) {
    warn_classed("subset", c(
      sprintf("`subset` is missing in %s of the rows, which are left out.", format_count(count)),
      i = "If that is meant, wrap the condition in `which()`."
    ))
  }
}
