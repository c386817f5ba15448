# What fit_tail() and maxspectrum() were given, as `rows` and `rules` (see describe_rows()), or
# as a `spectrum`, or as a database `table`. A formula adds the `name` of its response and `keys`.

read_input <- function(x, data, quosures) {
  if (!missing(x) && inherits(x, "formula")) {
    return(formula_input(x, data, quosures))
  }
  if (!is.null(data)) {
    stop_input("{.arg data} needs a formula, as in {.code fit_tail(loss ~ 1, d)}.")
  }
  description <- if (length(quosures) > 0) evaluate_description(quosures)
  if (!missing(x) && inherits(x, "maxspectrum")) {
    return(spectrum_input(x, description))
  }
  c(describe_rows(x, description), name = "x")
}

formula_input <- function(x, data, quosures) {
  if (!is.null(data) && !is.list(data) && !is.environment(data)) {
    stop_input("{.arg data} must be a data frame or a database table, not {describe(data)}.")
  }
  if (inherits(data, "tbl_lazy")) {
    return(database_input(x, data, quosures))
  }
  variables <- formula_variables(x, data)
  columns <- in_formula(lapply(variables, eval, data, environment(x)))
  note_ignored_groups(data, variables)
  description <- evaluate_description(quosures, data)
  name <- names(variables)[1]
  input <- describe_rows(columns[[1]], description[names(description) != "subset"], name)
  input$name <- name
  input$keys <- Map(check_key, columns[-1], names(columns)[-1], length(input$rows$x))
  if (!is.null(description$subset)) {
    input$numbers <- subset_rows(description$subset, length(input$rows$x))
    input$original <- NULL
    input$rows <- take_rows(input$rows, input$numbers)
    input$keys <- lapply(input$keys, `[`, input$numbers)
  }
  input
}

# Trimming, and the search for a ceiling, need no more than a tally holds.
spectrum_input <- function(spectrum, description) {
  check_spectrum(spectrum, "x")
  rules <- description_rules(description)
  late <- setdiff(names(description), c("trim", rules$inputs))
  if (is.null(spectrum$tally)) late <- c(late, rules$inputs)
  if (length(late) > 0) {
    stop_input(c(
      "{.arg x} is a spectrum already, so {.arg {late}} cannot apply.",
      i = "Pass that to {.fn maxspectrum}, with the values."
    ))
  }
  if (!is.null(description$trim)) spectrum$trim <- rules$trim
  if (!is.null(rules$seeks_ceiling)) spectrum$seeks_ceiling <- TRUE
  spectrum$inputs <- union(spectrum$inputs, rules$inputs)
  list(spectrum = spectrum, rules = spectrum["inputs"], name = "x")
}

in_formula <- function(code) {
  withCallingHandlers(code, error = function(error) {
    stop_input("The formula {.arg x} cannot be evaluated in {.arg data}.", parent = error)
  })
}

# The expressions for the response and the groups, by name.
formula_variables <- function(formula, data) {
  if (length(formula) != 3) {
    stop_input("The formula {.arg x} needs the values on its left, as in {.code loss ~ group}.")
  }
  terms <- in_formula(stats::terms(formula, data = data))
  variables <- as.list(attr(terms, "variables"))[-1]
  if (!is.null(attr(terms, "offset"))) {
    stop_input(c(
      "The formula {.arg x} has an offset, but its right side can only name groups.",
      i = "To rescale the values, do so on the left, as in {.code loss / exposure ~ group}."
    ))
  }
  # A variable that the formula subtracts, as in `loss ~ . - date`, is in no term.
  factors <- attr(terms, "factors")
  used <- if (length(factors) > 0) which(rowSums(factors) > 0)
  variables <- variables[union(1, used)]
  stats::setNames(variables, vapply(variables, deparse1, ""))
}

note_ignored_groups <- function(data, variables) {
  if (!inherits(data, c("grouped_df", "tbl_lazy")) || !requireNamespace("dplyr", quietly = TRUE)) {
    return()
  }
  ignored <- setdiff(dplyr::group_vars(data), unlist(lapply(variables[-1], all.vars)))
  if (length(ignored) > 0) {
    keys <- Reduce(function(a, b) call("+", a, b), c(variables[-1], lapply(ignored, as.name)))
    formula <- deparse1(call("~", variables[[1]], keys))
    cli::cli_inform(class = "maxspectrum_message_groups", c(
      "{.arg data} is grouped by {.field {ignored}}, but the formula pools those groups.",
      i = "For a fit of each, use {.code {formula}}."
    ))
  }
}

subset_rows <- function(subset, n) {
  if (is.logical(subset) && length(subset) %in% c(1, n)) {
    refuse_rows(is.na(subset), "subset", "be TRUE or FALSE", subset, hint = paste(
      "Wrap the condition in `which()` to leave such rows out."
    ))
    return(which(rep_len(subset, n)))
  }
  is_index <- is.numeric(subset) && !anyNA(subset) && all(abs(subset) <= n) &&
    (all(subset >= 0) || all(subset <= 0))
  if (!is_index) {
    stop_input("{.arg subset} must be a condition or row numbers, not {describe(subset)}.")
  }
  seq_len(n)[subset]
}

# A formula and its data may come in either order, as in `lm(y ~ x, d)` and in a pipe. The second
# lands among the settings, and pushes a method that follows it into `j1`.
place_arguments <- function(x, data, given) {
  is_formula <- inherits(x, "formula")
  slot <- Position(if (is_formula) is.list else function(item) inherits(item, "formula"), given)
  if (!is.null(data) || is.na(slot)) {
    return(list(x = x, data = data, given = given))
  }
  placed <- list(
    x = if (is_formula) x else given[[slot]], data = if (is_formula) given[[slot]] else x
  )
  placed$from <- c(data = if (is_formula) names(given)[slot] else "x", slot = names(given)[slot])
  given[slot] <- NULL
  if (slot == 1 && is.character(given$j1)) {
    names(given)[1] <- "method"
    placed$from[["method"]] <- "j1"
  }
  c(placed, list(given = given))
}

# The call with each argument under its own name, for update().
formula_call <- function(call, placed) {
  if (!is.null(placed$from)) {
    call$data <- call[[placed$from[["data"]]]]
    call[[placed$from[["slot"]]]] <- NULL
    names(call)[names(call) %in% placed$from["method"]] <- "method"
  }
  call$x <- placed$x
  environment(call$x) <- NULL
  call
}
