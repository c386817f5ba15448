# Formulas as calls. The label of a term is never parsed, as it has lost its brackets: pasted
# together, those of `x + (age > 50)` are one comparison.

# A file that was read with the wrong separator or header shows that in the names of its `columns`.
in_formula <- function(code, columns = NULL) {
  with_cause(code, c(
    "The formula cannot be evaluated in {.arg data}.",
    i = if (length(columns) > 0) "Its columns are {list_some(columns, 12, ', ')}."
  ))
}

formula_terms <- function(formula, data) {
  in_formula(stats::terms(formula, data = if ("." %in% all.vars(formula)) data))
}

variables_of <- function(terms) as.list(attr(terms, "variables"))[-1]

# For each term, the expressions that it multiplies.
term_variables <- function(terms) {
  variables <- variables_of(terms)
  uses <- attr(terms, "factors") > 0
  lapply(seq_along(attr(terms, "term.labels")), function(term) variables[uses[, term]])
}

# As the columns of a model frame are named.
variable_names <- function(variables) vapply(variables, deparse1, "")

joined_by <- function(operator, calls) {
  Reduce(function(left, right) call(operator, left, right), calls)
}

# The right side that has these terms, each a list of variables.
sum_of_terms <- function(terms) joined_by("+", lapply(terms, joined_by, operator = ":")) %||% 1

# As all.vars(), but without the `x` of `d$x` and the names that a function binds.
looked_up_names <- function(expression) {
  if (!is.call(expression)) {
    return(all.vars(expression))
  }
  parts <- as.list(expression)[-1]
  if (rlang::is_call(expression, c("$", "@"))) parts <- parts[1]
  if (rlang::is_call(expression, c("::", ":::"))) parts <- list()
  bound <- if (rlang::is_call(expression, "function")) names(parts[[1]])
  setdiff(as.character(unlist(lapply(parts, looked_up_names))), bound)
}

# The name in `loss`, `.data$loss` or `.data[["loss"]]`.
column_name <- function(expression) {
  if (rlang::is_call(expression, c("$", "[[")) && identical(expression[[2]], quote(.data))) {
    expression <- expression[[3]]
  } else if (!is.name(expression)) {
    return(NULL)
  }
  if (!is.call(expression)) as.character(expression)
}

# Those of `columns` that an expression may use. The `lim` of `settings$lim` is not a variable.
columns_in <- function(expression, columns) {
  if (rlang::is_quosure(expression)) expression <- rlang::quo_get_expr(expression)
  name <- column_name(expression)
  if (identical(name, ".data") || rlang::is_call(expression, c("get", "get0", "mget", "eval"))) {
    return(columns)
  }
  if (!is.null(name) || !is.call(expression) || rlang::is_call(expression, c("::", ":::"))) {
    return(intersect(name, columns))
  }
  parts <- as.list(expression)[if (rlang::is_call(expression, c("$", "@"))) 2 else -1]
  unique(unlist(lapply(parts, columns_in, columns)))
}

replace_dot <- function(expression, by) do.call(substitute, list(expression, list(. = by)))

# As update.formula(), which pastes labels.
updated_formula <- function(old, new) {
  new <- in_formula(stats::as.formula(new, environment(old)))
  response <- if (length(new) == 3) replace_dot(new[[2]], old[[2]]) else old[[2]]
  right <- replace_dot(new[[length(new)]], old[[3]])
  terms <- in_formula(stats::terms(rlang::new_formula(response, right)))
  offsets <- lapply(variables_of(terms)[attr(terms, "offset")], list)
  right <- sum_of_terms(c(term_variables(terms), offsets))
  if (attr(terms, "intercept") == 0) right <- call("-", right, 1)
  rlang::new_formula(response, right, updated_environment(old, new))
}

# Each name keeps the meaning that it has in the formula that brought it.
updated_environment <- function(old, new) {
  env <- environment(old) %||% globalenv()
  if (is.null(environment(new)) || identical(environment(new), env)) {
    return(env)
  }
  added <- stats::setNames(nm = setdiff(all.names(new), c(".", all.names(old))))
  list2env(Filter(Negate(is.null), lapply(added, get0, environment(new))), parent = env)
}

is_smooth_call <- function(variable) rlang::is_call(variable, c("s", "te", "ti", "t2"))

# The first variable that is written as a random effect, such as `1 | g`, or NULL. Between two
# conditions, a bar means "or".
find_bar <- function(variables, data, env) {
  is_condition <- function(side) {
    # A side that fails here is reported when the formula is evaluated.
    value <- tryCatch(suppressWarnings(eval(side, data, env)), error = function(error) NA)
    is.logical(value) || is.numeric(value) && length(value) > 1 && all(value %in% c(0, 1, NA))
  }
  Find(x = variables, function(variable) {
    rlang::is_call(variable, "||") ||
      rlang::is_call(variable, "|") && !(is_condition(variable[[2]]) && is_condition(variable[[3]]))
  })
}
