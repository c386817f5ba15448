# What fit_tail() and maxspectrum() were given, as `rows` and `rules` (see describe_rows()), or
# as a `spectrum`, or as a database `table`. It has the `name` of its values, and may have `keys`.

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
  c(describe_values(x, description, "x"), name = "x")
}

formula_input <- function(x, data, quosures) {
  if (length(x) != 3) {
    stop_input("The formula {.arg x} needs the values on its left, as in {.code loss ~ group}.")
  }
  given <- without_design(data, quosures)
  quosures <- given$quosures
  quosures$time <- quosures$time %||% index_quosure(data)
  data <- readable_data(given$data, x, quosures)
  is_table <- inherits(data, "tbl_lazy")
  columns <- if (is_table) list2DF(lapply(stats::setNames(nm = colnames(data)), is.na)) else data
  variables <- formula_variables(x, columns)
  note_ignored_groups(data, variables)
  variables <- lapply(variables, rlang::new_quosure, environment(x) %||% globalenv())
  input <- (if (is_table) table_input else frame_input)(data, variables, quosures)
  c(with_own_rows(input, data), is_formula = TRUE)
}

# data.table sorts and changes columns in place, even those of a plain data frame. So where it is in
# use, a fit keeps copies. Groups and subsets are copies already.
with_own_rows <- function(input, data) {
  may_change <- isNamespaceLoaded("data.table") || inherits(data, "data.table")
  if (may_change && !is.null(input$rows) && length(input$keys) == 0 && is.null(input$numbers)) {
    input$rows <- lapply(input$rows, c)
    input$original <- NULL
  }
  input
}

# A series that serves as `data` brings its dates.
index_quosure <- function(data) {
  times <- if (!is.list(data) && !is.environment(data)) all_times(series_times(data))
  if (!is.null(times)) rlang::new_quosure(times, emptyenv())
}

# Trimming, and the search for a ceiling, need no more than a tally holds.
spectrum_input <- function(spectrum, description) {
  check_spectrum(spectrum, "x")
  rules <- description_rules(description)
  late <- setdiff(names(description), c("trim", rules$inputs))
  if (is.null(spectrum$tally)) late <- c(late, rules$inputs)
  refuse_late(late, "Pass that to {.fn maxspectrum}, with the values.")
  if (!is.null(description$trim)) spectrum$trim <- rules$trim
  if (!is.null(rules$seeks_ceiling)) spectrum$seeks_ceiling <- TRUE
  spectrum$inputs <- union(spectrum$inputs, rules$inputs)
  list(spectrum = spectrum, rules = spectrum["inputs"], name = "x")
}

refuse_late <- function(late, advice) {
  if (length(late) > 0) {
    stop_input(c("{.arg x} is a spectrum already, so {.arg {late}} cannot apply.", i = advice))
  }
}

# The expressions for the response and the groups, by name.
formula_variables <- function(formula, data) {
  terms <- formula_terms(formula, data)
  variables <- variables_of(terms)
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
  check_group_variables(variables[-1], data, environment(formula) %||% globalenv())
  stats::setNames(variables, variable_names(variables))
}

check_group_variables <- function(variables, data, env) {
  bar <- find_bar(variables, data, env)
  if (!is.null(bar)) {
    stop_input(c(
      "The formula {.arg x} has {.code {deparse1(bar)}}, but groups are not written with bars.",
      i = "Join them with {.code +}. With {.code pool = TRUE} they borrow strength from each other."
    ))
  }
  # The user may have a function of such a name that makes groups.
  is_smooth <- function(variable) {
    maker <- if (is_smooth_call(variable)) get0(rlang::call_name(variable), env, "function")
    is_smooth_call(variable) && (is.null(maker) || environmentName(environment(maker)) == "mgcv")
  }
  for (smooth in variable_names(Filter(is_smooth, variables))) {
    stop_input(c(
      "The formula {.arg x} has the smooth {.code {smooth}}, but it can only name groups.",
      i = "Give that formula to {.fn tail_regression}."
    ))
  }
}

note_ignored_groups <- function(data, variables) {
  if (!inherits(data, c("grouped_df", "tbl_lazy")) || !requireNamespace("dplyr", quietly = TRUE)) {
    return()
  }
  ignored <- setdiff(dplyr::group_vars(data), unlist(lapply(variables[-1], all.vars)))
  if (length(ignored) > 0) {
    keys <- joined_by("+", c(variables[-1], lapply(ignored, as.name)))
    formula <- deparse1(call("~", variables[[1]], keys))
    cli::cli_inform(class = "maxspectrum_message_groups", c(
      "{.arg data} is grouped by {.field {ignored}}, but the formula pools those groups.",
      i = "For a fit of each, use {.code {formula}}."
    ))
  }
}

# A formula and its data may come in either order, as in `lm(y ~ x, d)` and in a pipe. The second
# lands among the settings, and pushes a method that follows it into `j1`.
place_arguments <- function(x, data, given) {
  is_formula <- inherits(x, "formula")
  slot <- Position(if (is_formula) is_data_like else rlang::is_formula, given)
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
