#' The formula, model frame and model matrix of a regression
#'
#' These methods work as they do for [lm()], and cover the rows that were fitted. As for
#' [mgcv::gam()], the model frame and its terms hold the variables of a smooth, such as `age`, and
#' not the smooth `s(age)` itself. A variable that the formula removes, as in `loss ~ . - id`, is
#' left out and may have missing values.
#'
#' @param x,object,formula A result of [tail_regression()].
#' @param ... Ignored by `formula()` and `terms()`. Otherwise it must be empty.
#' @return `model.frame()` has the response, the covariates, and then any of `(weights)`,
#'   `(censored)` and `(observed_above)` that were used. A `Surv` response is split into the values
#'   and those columns. `model.matrix()` has a column for each `size:`
#'   [coefficient][tail_regression-methods].
#' @importFrom stats formula model.frame model.matrix terms
#' @export
#' @examples
#' fit <- tail_regression(loss ~ date, danish_fire)
#' head(model.frame(fit))
#' head(model.matrix(fit))
model.frame.tail_regression <- function(formula, ...) {
  check_dots(unevaluated(...))
  fit <- check_regression(formula, "formula")
  n <- length(fit$rows$x)
  described <- lapply(fit$rows[-1], rep_len, n)
  structure(
    c(
      stats::setNames(list(fit$rows$x), fit$response),
      Map(restored_column, fit$frame, fit$model$kinds),
      stats::setNames(described, sprintf("(%s)", names(described)))
    ),
    terms = terms(fit), row.names = fitted_row_names(fit), class = "data.frame"
  )
}

# `subset` may take a row twice.
fitted_row_names <- function(fit) {
  names <- fit[["row_names"]] %||% fit$row_numbers
  if (anyDuplicated(names)) make.unique(as.character(names)) else names
}

#' @rdname model.frame.tail_regression
#' @export
model.matrix.tail_regression <- function(object, ...) {
  check_dots(unevaluated(...))
  model <- check_regression(object)$model
  names <- sub("^size:", "", names(object$shrunk$mean)[seq_along(model$owner)])
  structure(
    model_matrix(model, object$frame),
    dimnames = list(fitted_row_names(object), names), assign = model$owner,
    contrasts = model$contrasts
  )
}

#' @rdname model.frame.tail_regression
#' @export
terms.tail_regression <- function(x, ...) {
  model <- check_regression(x, "x")$model
  response <- model$whole[[2]]
  formula <- rlang::new_formula(response, model$frame_terms[[2]], model$env)
  predvars <- append(as.list(attr(model$frame_terms, "predvars")), list(response), 1)
  structure(terms(formula, keep.order = TRUE), predvars = as.call(predvars))
}

#' @rdname model.frame.tail_regression
#' @export
formula.tail_regression <- function(x, ...) x$model$whole
