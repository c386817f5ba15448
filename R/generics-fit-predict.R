#' Quantiles, simulation, residuals and refitting
#'
#' These methods use the distribution that a fit describes. For an adaptive fit, that is the
#' empirical distribution in the body and the model in the tail; see [tail_quantile()]. For the
#' paper's fit, `simulate()` and `residuals()` use the Frechet distribution whose
#' [max-spectrum][maxspectrum-glossary] is the fitted line. With `tail = "left"` all results refer
#' to `-x`, and with `tail = "both"` to `abs(x)`.
#'
#' @param x,object A result of [fit_tail()].
#' @inheritParams tail_quantile
#' @param n The size of each sample; by default that of the data.
#' @inheritParams tail_distribution-methods
#' @param formula. For a fit made from a formula, changes to it, as in `. ~ . + year`.
#' @param evaluate For a fit made from a formula, `TRUE` to fit again and `FALSE` to return the
#'   call.
#' @param ... For `update()`, the arguments of [fit_tail()] to change. For `predict()`, further
#'   arguments of [tail_quantile()]. Otherwise empty.
#' @return
#' * `predict()` gives the table of [tail_quantile()], and `quantile()` gives its estimates as a
#'   named vector.
#' * `simulate()` gives a data frame with a column for each sample. The samples come from the
#'   underlying distribution, so they have no censoring or weights even if the data did.
#' * `residuals()` gives Cox-Snell residuals: minus the log of the fitted probability of exceeding
#'   each value. If the model is right they are standard exponential, and those of censored rows are
#'   censored. For an adaptive fit, the probability is conditional on the row's truncation points,
#'   and tied or binned rows are spread evenly over the range of probabilities that they share. The
#'   paper's fit gives 0 for a value of zero or less.
#' * `update()` gives a new fit. If the fit was made from a formula, its call is evaluated again, as
#'   for [lm()]. Otherwise the data that the fit holds are used.
#' @name tail_fit-generics
#' @examples
#' fit <- fit_tail(danish_fire$loss, method = "adaptive")
#' quantile(fit, c(0.5, 0.99, 0.9999))
#' head(simulate(fit, 2, seed = 1))
#' summary(residuals(fit))
#' update(fit, trim = 3)
NULL

#' @rdname tail_fit-generics
#' @export
quantile.tail_fit <- function(x, probs = c(0.9, 0.99, 0.999), names = TRUE, ...) {
  quantile(as_distribution(x), probs, names, ...)
}

#' @rdname tail_fit-generics
#' @export
predict.tail_fit <- function(object, exceedance = 0.01, level = 0.95, ...) {
  tail_quantile(object, exceedance, level, ...)
}

#' @rdname tail_fit-generics
#' @export
predict.tail_fit_groups <- predict.tail_fit

#' @rdname tail_fit-generics
#' @export
predict.rolling_tail <- predict.tail_fit

#' @rdname tail_fit-generics
#' @export
simulate.tail_fit <- function(object, nsim = 1, seed = NULL, ..., n = NULL, uncertainty = FALSE) {
  simulate(as_distribution(object), nsim = nsim, seed = seed, ..., n = n, uncertainty = uncertainty)
}

#' @rdname tail_fit-generics
#' @export
simulate.rolling_tail <- simulate.tail_fit

#' @rdname tail_fit-generics
#' @export
update.tail_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  check_result(object, c("tail_fit", "tail_fit_groups"), "object", "fit_tail")
  call <- object[["call"]]
  if (is.null(call) || !missing(formula.) && !rlang::is_call(call$x, "~")) {
    if (!missing(formula.) || !evaluate || is_grouped(object)) {
      stop_input(c(
        "{.arg object} holds no formula, so only its settings can be changed, by name.",
        i = "Call {.fn fit_tail} for other data."
      ))
    }
    return(refit(object, list(...)))
  }
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  check_dots(changes, c(names(formals(fit_tail)), spectrum_option_names))
  if (!missing(formula.)) {
    call$x <- updated_formula(stats::formula(object), formula.)
    attributes(call$x) <- NULL
  }
  call <- call[!names(call) %in% foreign_arguments(changes$method)]
  call <- as.call(utils::modifyList(as.list(call), changes))
  if (evaluate) eval(call, parent.frame()) else call
}

#' @rdname tail_fit-generics
#' @export
update.tail_fit_groups <- update.tail_fit

# The arguments of fit_tail() that belong to another method than this one, if it is named.
foreign_arguments <- function(method) {
  owned <- c(gpd = "threshold", adaptive = "prior")
  if (rlang::is_string(method)) owned[names(owned) != method]
}
