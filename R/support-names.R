# The name of the variable that a result is of, for the axes of its plots.

longest_name <- 40

# A short name from the expression that gave the values, or NULL if it has none: `claims$loss`,
# `loss[1:100]` and `Surv(loss, is_paid)` are all "loss". `input` is what was read from it.
variable_name <- function(expression, input = NULL) {
  if (isTRUE(input$is_formula)) {
    expression <- tryCatch(str2lang(input$name), error = function(error) as.name(input$name))
  }
  if (!is.null(input$spectrum) || !is.language(expression) || holds_values(expression)) {
    return(NULL)
  }
  expression <- without_containers(expression)
  name <- if (is.name(expression)) as.character(expression) else deparse1(expression)
  # These are what pipes, dots and lapply() call their values.
  is_stand_in <- name == "X" || startsWith(name, ".") && grepl("^[.]+[0-9x]*$", name)
  if (nchar(name) <= longest_name && !is_stand_in) name
}

# The same for an argument `x` that may be a fit or a spectrum, and was given as `expression`.
source_name <- function(x, expression) {
  if (inherits(x, c("tail_fit", "maxspectrum"))) x[["response"]] else variable_name(expression)
}

# do.call() puts the data themselves in a call.
holds_values <- function(expression) {
  if (is.call(expression)) {
    any(vapply(as.list(expression), holds_values, NA))
  } else {
    !is.name(expression) && length(expression) > 1
  }
}

without_containers <- function(expression) {
  if (!is.call(expression) || length(expression) < 2 || rlang::is_call(expression, "function")) {
    return(expression)
  }
  parts <- as.list(expression)
  if (rlang::is_call(expression, c("$", "[[", "["))) {
    is_column <- rlang::is_call(expression, "$") || rlang::is_string(parts[[length(parts)]])
    return(if (is_column) as.name(parts[[length(parts)]]) else without_containers(parts[[2]]))
  }
  if (is_wrapper_call(expression)) {
    return(without_containers(parts[[2]]))
  }
  as.call(c(parts[1], lapply(parts[-1], without_containers)))
}

# Whether a call gives the values of its first argument in another form.
is_wrapper_call <- function(expression) {
  wrappers <- c(
    "I", "hist", "na.omit", "as.numeric", "as.double", "as.vector", "unlist", "unname", "coredata"
  )
  rlang::is_call(expression, wrappers) ||
    rlang::is_call(expression, "Surv") && length(expression) <= 3
}

# That of a fit of any kind. One that was saved without a name has none.
response_name <- function(fit) {
  name <- if (is_rolling(fit)) attr(fit, "sample")[["response"]] else .subset2(fit, "response")
  if (is_regression(fit) || is_grouped(fit)) {
    is_named <- !is.null(name) && !isTRUE(.subset2(fit, "is_of_columns"))
    name <- if (is_named) variable_name(NULL, list(is_formula = TRUE, name = name))
  }
  name
}

# A table keeps the name as an attribute, and any other result as a field.
with_response <- function(result, name) {
  if (is.data.frame(result)) attr(result, "response") <- name else result$response <- name
  result
}

# What an axis calls the values. `about` has their `tail`, and may have their `response` and `unit`.
value_label <- function(about) {
  about <- unclass(about)
  name <- about[["response"]]
  label <- if (is.null(name)) {
    switch(about$tail, right = "Value", left = "Value of -x", both = "Value of |x|")
  } else {
    negated <- if (grepl("^-|[ +]", name)) "-(%s)" else "-%s"
    sprintf(switch(about$tail, right = "%s", left = negated, both = "|%s|"), name)
  }
  unit <- setdiff(about[["unit"]], "1")
  if (length(unit) > 0) sprintf("%s (%s)", label, unit) else label
}
