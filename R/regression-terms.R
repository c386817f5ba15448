# The terms of a regression.

# The `linear` terms, the specification of each smooth, the `formula` of all their variables, and
# the `names` that those look up. `whole` is the formula as given, with any dot written out.
parse_terms <- function(formula, data) {
  env <- environment(formula) %||% globalenv()
  terms <- formula_terms(formula, data)
  by_term <- term_variables(terms)
  check_terms(by_term, formula[[2]], data, env)
  is_smooth <- vapply(by_term, function(variables) is_smooth_call(variables[[1]]), NA)
  smooths <- lapply(unlist(by_term[is_smooth]), smooth_spec, env)
  alone <- c(unlist(lapply(smooths, smooth_variables)), variables_of(terms)[attr(terms, "offset")])
  in_frame <- c(by_term[!is_smooth], lapply(unname(alone), list))
  list(
    linear = terms_of(by_term[!is_smooth], variables_of(terms), env), smooths = smooths, env = env,
    formula = terms_of(in_frame, variables_of(terms), env), whole = stats::formula(terms),
    names = unique(unlist(lapply(unlist(in_frame), looked_up_names))),
    has_intercept = attr(terms, "intercept") == 1
  )
}

# The terms object of some terms, each a list of variables. Those keep the order that they have in
# `written`, as it decides the names and the order of an interaction's columns.
terms_of <- function(by_term, written, env) {
  used <- unique(unlist(by_term))
  ordered <- used[order(match(variable_names(used), variable_names(written)))]
  right <- sum_of_terms(by_term)
  if (!identical(ordered, used)) {
    mentioned <- joined_by("+", ordered)
    right <- call("+", call("-", mentioned, mentioned), right)
  }
  in_formula(stats::terms(rlang::new_formula(NULL, right, env), keep.order = TRUE))
}

check_terms <- function(by_term, response, data, env) {
  if (length(by_term) > most_coefficients) refuse_wide(length(by_term))
  if (any(vapply(unlist(by_term[lengths(by_term) > 1]), is_smooth_call, NA))) {
    stop_input(c(
      "{.arg formula} has a smooth within an interaction.",
      i = "Use {.code s(x, by = group)} for a smooth in each group, or {.code te(x, z)}."
    ))
  }
  variables <- unique(unlist(by_term))
  if (deparse1(response) %in% variable_names(variables)) {
    stop_input(c(
      "{.arg formula} has {.code {deparse1(response)}} on both sides.",
      i = "Leave it out of the terms."
    ))
  }
  bar <- find_bar(variables, data, env)
  if (!is.null(bar)) {
    stop_input(c(
      "{.arg formula} has {.code ({deparse1(bar)})}, but random effects are not written with bars.",
      i = "For a random effect of each level of {.code g}, use {.code s(g, bs = \"re\")}.",
      i = "For random slopes in {.code x}, use {.code s(x, g, bs = \"re\")}."
    ))
  }
}

# The common law has a size and a heaviness of its own, so there is always an intercept. A formula
# without one means the same only if the levels of its factors take that place.
check_intercept <- function(model, frame) {
  if (model$has_intercept) {
    return()
  }
  covers_every_row <- function(term) {
    codes <- term_codes(model, term)
    all(vapply(frame[names(codes)], is.factor, NA)) && (length(codes) == 1 || all(codes == 2))
  }
  if (!any(vapply(linear_terms(model), covers_every_row, NA))) {
    stop_input(c(
      "{.arg formula} removes the intercept, but a tail needs a size and a heaviness of its own.",
      i = "Leave out {.code - 1} or {.code 0 +}."
    ))
  }
  cli::cli_inform(class = "maxspectrum_message_intercept", c(
    "{.arg formula} removes the intercept, but its factors give the same model with one.",
    i = "The coefficients are those of the model with an intercept."
  ))
}

linear_terms <- function(model) seq_along(attr(model$linear, "term.labels"))

# For each column of the frame in a linear term: 1 if a factor there is coded by its contrasts, and
# 2 if it has a column for each level.
term_codes <- function(model, term) {
  codes <- attr(model$linear, "factors")[, term]
  stats::setNames(codes, variable_names(variables_of(model$linear)))[codes > 0]
}

parent_terms <- function(model, term) {
  uses <- attr(model$linear, "factors") > 0
  setdiff(which(colSums(uses & !uses[, term]) == 0), term)
}
