#' The formula, model frame and model matrix of a regression
#'
#' These give what they do for [lm()], in the rows that were fitted. As for [mgcv::gam()],
#' the frame and its terms have the variables of a smooth in place of the smooth. A
#' variable that the formula subtracts is left out, and may have missing values.
#'
#' @param x,object,formula A result of [tail_regression()].
#' @param ... Unused by `formula()` and `terms()`. Otherwise it must be empty.
#' @return `model.frame()` begins with the values, and ends with any `(weights)`,
#'   `(censored)` and `(observed_above)`. A `Surv` object is spread over those columns.
#'   `model.matrix()` has a column for each coefficient of the size.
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
