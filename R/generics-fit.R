#' Methods for a tail fit
#'
#' * `coef()` gives the tail index `alpha`, its reciprocal `H`, and the scale parameter `sigma`. The
#'   [glossary][maxspectrum-glossary] defines them.
#' * `vcov()` gives their covariance matrix, by the delta method. It is singular, because `alpha` is
#'   `1 / H`.
#' * `summary()` also shows how the scales of the max-spectrum were chosen or weighted, and the
#'   result of each [check of the data][maxspectrum-conditions].
#'
#' The posterior of an adaptive fit is skewed, so take intervals from [confint()][confint.tail_fit]
#' and not from the standard errors. [tail_fit-generics] describes quantiles, simulation and
#' residuals. A [classical fit][maxspectrum-classical] has its own parameters.
#'
#' @param object,x A result of [fit_tail()].
#' @param conf.int,conf.level Whether to add confidence limits, and their level.
#' @param row.names,optional Unused.
#' @param ... For `tidy()`, arguments of [confint.tail_fit()]. Others are ignored.
#' @return `tidy()` and `as.data.frame()` give a row for each parameter, with the columns `term`,
#'   `estimate`, `std.error`, `conf.low` and `conf.high`. `glance()` gives one row for the whole
#'   fit. Its column `warnings` names the checks that failed.
#' @name tail_fit-methods
#' @examples
#' fit <- fit_tail(danish_fire$loss, p = 0.1)
#' summary(fit)
#' vcov(fit)
#' tidy(fit)
#' glance(fit)
NULL

#' @rdname tail_fit-methods
#' @export
coef.tail_fit <- function(object, ...) {
  parameters_of(check_fit(object, "object"))
}

#' @rdname tail_fit-methods
#' @export
vcov.tail_fit <- function(object, ...) tcrossprod(coef(object)) * log_covariance(object)

#' @rdname tail_fit-methods
#' @export
nobs.tail_fit <- function(object, ...) object$spectrum$n

#' @rdname tail_fit-methods
#' @export
tidy.tail_fit <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  tidy_terms(x, std_errors(x), conf.int, conf.level, dots_for(list(...), confint.tail_fit))
}

#' @rdname tail_fit-methods
#' @export
as.data.frame.tail_fit <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

#' @rdname tail_fit-methods
#' @export
glance.tail_fit <- function(x, ...) {
  list2DF(c(as.list(coef(x)), list(
    j1 = x$j1, j2 = x$j2, method = x$method, blocks = x$spectrum$blocks, tail = x$spectrum$tail,
    nobs = nobs(x), n_dropped = x$n_dropped,
    n_censored = x$spectrum$described$n_censored %||% 0, n_trimmed = x$used$n_trimmed %||% 0,
    warnings = toString(names(x$flags))
  )))
}

#' @rdname tail_fit-methods
#' @export
summary.tail_fit <- function(object, ...) {
  new_result(list(coefficients = coefficient_table(object), fit = object), "summary.tail_fit")
}
