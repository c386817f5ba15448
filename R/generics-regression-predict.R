#' Predictions, residuals, simulation and refitting for a regression
#'
#' Methods for a result of [tail_regression()]. A heavy tail may have no mean, so predictions and
#' fitted values are upper quantiles. For other figures, give `newdata` to any [risk
#' function][tail_quantile].
#'
#' @param object,x A result of [tail_regression()].
#' @param newdata A data frame of covariates. By default, the rows that were fitted.
#' @param exceedance Probabilities of exceeding: 0.001 for the 99.9% quantile.
#' @param type `"quantile"`, or `"alpha"` for each row's [tail index][maxspectrum-glossary].
#' @param level The confidence level.
#' @inheritParams tail_fit-generics
#' @inheritParams tail_quantile
#' @param ... For `update()`, the arguments of [tail_regression()] to change. Otherwise empty.
#' @return
#' * `predict()` gives the table of [tail_quantile()], or a similar table of alpha.
#' * `fitted()` gives the estimated quantile of each fitted row, as a vector.
#' * `residuals()` gives Cox-Snell residuals: minus the log of each row's fitted probability of
#'   exceeding its value, conditional on any `observed_above`. If the model is right they are
#'   standard exponential whatever the covariates, and those of censored rows are censored. The
#'   model describes only the upper part of the distribution, so judge it by the residuals above
#'   about 1.
#' * `simulate()` gives a column for each sample and a row for each row of covariates. The values
#'   are not censored.
#' * `augment()` gives the covariates, each row's `.alpha`, and its quantile as `.fitted`, with the
#'   limits `.lower` and `.upper`. Without `newdata` it also gives the response and `.resid`.
#' @export
#' @examples
#' fit <- tail_regression(loss ~ date, danish_fire)
#' later <- data.frame(date = as.Date(c("1985-01-01", "1990-01-01")))
#' predict(fit, later, exceedance = 0.001)
#' predict(fit, later, type = "alpha")
#' head(augment(fit))
predict.tail_regression <- function(object, newdata = NULL, exceedance = 0.01,
                                    type = c("quantile", "alpha"), level = 0.95, ...,
                                    contrast = NULL, draws = FALSE) {
  options <- risk_options(level, contrast, draws, ...)
  type <- check_choice(type, c("quantile", "alpha"), "type")
  distribution <- as_distribution(object, newdata)
  if (type == "quantile") {
    return(tail_quantile(distribution, exceedance, level, contrast = contrast, draws = draws))
  }
  risk_table(with_index(distribution, object), list(), options, "alpha")
}

# The distribution of a regression, ready for each row's alpha. That has no sign to explain.
with_index <- function(distribution, fit) {
  distribution$recipes[[1]]$posterior <- fit$usual$posterior
  distribution$tail <- "right"
  distribution
}

#' @rdname predict.tail_regression
#' @importFrom stats fitted
#' @export
fitted.tail_regression <- function(object, exceedance = 0.01, ...) {
  check_dots(unevaluated(...))
  quantile_estimates(as_distribution(object), check_fraction(exceedance, "exceedance"))
}

#' @rdname predict.tail_regression
#' @export
residuals.tail_regression <- function(object, ...) {
  check_dots(unevaluated(...))
  chances <- function(values) {
    pmax(usual_figures(object, "probability", values)$fitted, .Machine$double.xmin)
  }
  # A tied value is spread over the chances from just above it to just below it.
  values <- check_regression(object)$moved$values
  margin <- 1e-9 * abs(values - object$law$origin) + .Machine$double.xmin
  least <- chances(values + margin)
  chance <- least + golden_shares(length(least)) * (chances(values - margin) - least)
  entered <- if (is.null(object$moved$entries)) 1 else chances(object$moved$entries)
  pmax(log(entered / chance), 0)
}

#' @rdname predict.tail_regression
#' @export
simulate.tail_regression <- function(object, nsim = 1, seed = NULL, ..., newdata = NULL,
                                     uncertainty = FALSE) {
  simulate(as_distribution(object, newdata), nsim, seed, ..., uncertainty = uncertainty)
}

#' @rdname predict.tail_regression
#' @export
update.tail_regression <- function(object, formula., # nolint: object_name_linter.
                                   ..., evaluate = TRUE) {
  changes <- check_dots(
    as.list(match.call(expand.dots = FALSE)$...), names(formals(tail_regression))
  )
  call <- check_regression(object)$call
  formula <- rlang::new_formula(call$formula[[2]], call$formula[[3]], object$model$env)
  if (!missing(formula.)) formula <- updated_formula(stats::formula(object), formula.)
  call$formula <- if (evaluate) formula else `attributes<-`(formula, NULL)
  call <- as.call(utils::modifyList(as.list(call), changes))
  if (evaluate) eval(call, parent.frame()) else call
}

#' @importFrom generics augment
#' @export
generics::augment

#' @rdname predict.tail_regression
#' @param data The data frame that was fitted, in the same order, to keep its other columns too.
#' @export
augment.tail_regression <- function(x, data = NULL, newdata = NULL, exceedance = 0.01,
                                    level = 0.95, ...) {
  exceedance <- check_fraction(exceedance, "exceedance")
  distribution <- as_distribution(x, newdata)
  figures <- rev(plain_table(tail_quantile(distribution, exceedance, level)))
  alpha <- law_figures(with_index(distribution, x), list(figure = "alpha", at = 0))$fitted
  table <- if (!is.null(newdata)) {
    as.data.frame(newdata, optional = TRUE)
  } else if (is.null(data)) {
    cbind(stats::setNames(data.frame(x$rows$x), x$response), x$covariates)
  } else {
    fitted_rows(x, data)
  }
  table[c(".alpha", ".fitted", ".lower", ".upper")] <- c(list(alpha), figures[3:1])
  if (is.null(newdata)) table$.resid <- residuals(x)
  table
}

# The rows of `data` that were fitted. They are known by their values, or else by their covariates.
fitted_rows <- function(fit, data) {
  if (!is.data.frame(data) || nrow(data) < max(fit$row_numbers)) {
    stop_input("{.arg data} must be the data frame that was fitted.")
  }
  rows <- data[fit$row_numbers, , drop = FALSE]
  has_values <- is.numeric(rows[[fit$response]]) && is.null(dim(rows[[fit$response]]))
  known <- if (has_values) stats::setNames(list(fit$rows$x), fit$response) else fit$covariates
  bare <- function(column) if (is_labels(column)) as.character(column) else as.double(column)
  for (name in intersect(names(Filter(is.atomic, known)), names(rows))) {
    if (!isTRUE(all.equal(bare(rows[[name]]), bare(known[[name]])))) {
      stop_input(c(
        "{.field {name}} in {.arg data} is not as it was fitted. Have the rows been sorted since?",
        i = "Leave out {.arg data}, or give it as {.arg newdata}."
      ))
    }
  }
  rows
}

#' @export
quantile.tail_regression <- function(x, ...) {
  stop_input(c(
    "The quantiles of a regression differ from row to row.",
    i = "Use {.code predict(x, exceedance = 0.01)}, with any {.arg newdata}."
  ))
}
