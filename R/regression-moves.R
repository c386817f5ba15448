# Which terms may move the spread and the shape, and which are shrunk.

# The expressions that a term uses, under the names of their columns in the frame.
term_expressions <- function(model, term) {
  linear <- term_variables(model$linear)
  variables <- if (term <= length(linear)) {
    linear[[term]]
  } else {
    smooth_variables(model$smooths[[term - length(linear)]])
  }
  stats::setNames(variables, variable_names(variables))
}

# The variables of an expression, as text. `d$x` is one variable.
variables_in <- function(expression) {
  if (is.name(expression) || rlang::is_call(expression, c("$", "@", "[[", "["))) {
    return(deparse1(expression))
  }
  if (is.call(expression)) unique(unlist(lapply(as.list(expression)[-1], variables_in)))
}

# The model's `sets` of columns, with what each may do. The `varying` variables are not constants,
# such as the `k` of `poly(x, k)`.
with_moves <- function(model, spread, shape, shrink, varying) {
  sets <- model$sets
  covariates <- lapply(seq_along(model$labels), function(term) {
    found <- unique(unlist(lapply(term_expressions(model, term), variables_in)))
    setdiff(found, setdiff(model$names, varying))
  })
  moves <- function(formula, arg) sets$term %in% named_terms(formula, arg, covariates, model$labels)
  model$sets <- c(sets, list(
    moves_spread = moves(spread, "spread"), moves_shape = moves(shape, "shape"),
    is_free = !check_flag(shrink, "shrink") & !sets$is_curve & !sets$is_random
  ))
  model
}

# The numbers of the terms that `formula` names, or of all if it is NULL. A term is known by its
# `covariates`, so `~ age` names `s(age)` too.
named_terms <- function(formula, arg, covariates, labels) {
  if (is.null(formula)) {
    return(seq_along(labels))
  }
  if (!inherits(formula, "formula") || length(formula) != 2 || "." %in% all.vars(formula)) {
    stop_input(c(
      "{.arg {arg}} must be a formula with nothing on its left, and no dot.",
      i = "Use {.code ~ region} for that term, {.code ~ 1} for none, or {.code NULL} for all."
    ))
  }
  known <- c(unlist(covariates), unlist(strsplit(labels, "[^[:alnum:]._]+")))
  matching <- function(label) {
    named <- variables_in(str2lang(label))
    found <- which(vapply(covariates, setequal, NA, intersect(named, unlist(covariates))))
    if (length(found) == 0 || !all(named %in% known)) {
      stop_input(c(
        "{.arg {arg}} names {.code {label}}, which is not a term of the model.",
        i = if (length(labels) > 0) "Its terms are {list_some(labels)}."
      ))
    }
    found
  }
  unlist(lapply(attr(in_formula(stats::terms(formula)), "term.labels"), matching))
}
