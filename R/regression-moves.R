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

# The model's `sets` of columns, with what each may do.
with_moves <- function(model, spread, shape, shrink) {
  sets <- model$sets
  covariates <- lapply(seq_along(model$labels), function(term) {
    unique(unlist(lapply(term_expressions(model, term), looked_up_names)))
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
    wanted <- intersect(all.vars(str2lang(label)), unlist(covariates))
    found <- which(vapply(covariates, setequal, NA, wanted))
    if (length(found) == 0 || !all(all.vars(str2lang(label)) %in% known)) {
      stop_input(c(
        "{.arg {arg}} names {.code {label}}, which is not a term of the model.",
        i = if (length(labels) > 0) "Its terms are {list_some(labels)}."
      ))
    }
    found
  }
  unlist(lapply(attr(in_formula(stats::terms(formula)), "term.labels"), matching))
}
