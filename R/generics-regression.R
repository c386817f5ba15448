#' Methods for a tail regression
#'
#' Coefficients, intervals and tests for a result of [tail_regression()]. That page defines the
#' three effects that a term can have: on the size, on the spread and on the heaviness.
#'
#' @section Coefficients:
#' Each column of the model matrix has a coefficient in each of three linear predictors.
#' * `size:` gives the log of the reference quantile, which the print-out names.
#' * `spread:` gives the log of the relative scale above that quantile.
#' * `heaviness:` gives approximately `log(H)`, and exactly that for the [usual
#'   row][maxspectrum-glossary]. Apart from the intercept, each coefficient times the usual row's
#'   `H` is the change in the [shape][tail_shape] for one unit of its column. If the usual row has a
#'   light tail, `H` means little, so print-outs show those products instead, under the name
#'   `shape`.
#'
#' @section Shrunk and free estimates:
#' `coef()` gives the coefficients after shrinkage, as the risk figures use them. Shrinkage pulls a
#' weak effect towards zero, and an interval around that estimate would miss the true effect too
#' often. So `vcov()`, `confint()` and the tests come from the *free* model, in which the
#' coefficients that are tested are not shrunk. An interval is widened, if necessary, to contain the
#' shrunk estimate.
#'
#' The tests are Wald tests. That of a smooth is a joint test of its linear part and its two
#' smoothest non-linear components. A difference in spread that fades further out in the tail can be
#' mistaken for a difference in shape, so the tests and intervals of the heaviness allow for that
#' bias. `vignette("model")` has the details.
#'
#' @param object,x A result of [tail_regression()].
#' @param parm Names or numbers of coefficients; all by default.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence limits.
#' @param coefficients `TRUE` for a table of coefficients, and `FALSE` for one of the tests of
#'   terms.
#' @param row.names,optional Unused.
#' @param ... Unused.
#' @return
#' * `summary()` gives the coefficients, and four tests for each term: of no effect on the size, on
#'   the heaviness, on the spread, and on any of them. It also gives the effective degrees of
#'   freedom (`edf`) of each effect after shrinkage.
#' * `tidy()` gives the coefficients of the linear terms, or those tests. For coefficients,
#'   `estimate`, `std.error`, `statistic` and `p.value` all come from the free model, and `shrunk`
#'   is the value that `coef()` gives.
#' * `glance()` gives one row for the whole fit.
#' @seealso [predict.tail_regression()], [model.frame.tail_regression()], [maxspectrum-plots]
#' @name tail_regression-methods
#' @examples
#' fit <- tail_regression(loss ~ date, danish_fire)
#' summary(fit)
#' confint(fit)
#' tidy(fit, coefficients = FALSE)
#' glance(fit)
NULL

# As usual_moments(), for a regression that was saved without them. It keeps the errors that it had,
# which its 95% limits imply.
saved_moments <- function(fit) {
  logs <- fit$law[["size"]] %||% {
    figures <- usual_figures(fit, "quantile", exp(-fit$law$pivot_hazard), 0.95)
    values <- unlist(figures[c("estimate", "lower", "upper")], use.names = FALSE)
    log(pmax(values - fit$law$origin, .Machine$double.xmin))
  }
  widths <- c(logs[3] - logs[2], diff(log(confint(fit$usual, "H")[1, ])))
  list(size = logs[1], variances = unname(widths / 2 / critical_value(0.95))^2)
}

# One set of estimates, with the usual row's effects in the intercepts.
with_intercepts <- function(fit, estimates) {
  at <- 1 + length(fit$model$owner) * (seq_along(effect_names(fit)) - 1)
  usual <- if (is.null(fit$law[["variances"]])) saved_moments(fit) else fit$law
  spread <- fit$law[["spread"]]
  variances <- c(usual$variances, spread[2]^2)
  estimates$mean[at] <- estimates$mean[at] + c(usual$size, log(fit$usual$H), spread[1])
  estimates$covariance[cbind(at, at)] <- estimates$covariance[cbind(at, at)] + variances
  estimates
}

# The `middle` of what each free coefficient may be, its standard `error`, and the square `ncp` of
# its greatest bias in those. A fading spread may have taken something from the heaviness.
free_estimates <- function(fit) {
  free <- with_intercepts(fit, fit$free)
  half <- (fit$free$fading %||% 0) / 2
  error <- sqrt(diag(free$covariance))
  list(middle = free$mean + half, error = error, ncp = ifelse(error > 0, (half / error)^2, 0))
}

#' @rdname tail_regression-methods
#' @export
coef.tail_regression <- function(object, ...) {
  with_intercepts(check_regression(object), object$shrunk)$mean
}

#' @rdname tail_regression-methods
#' @export
vcov.tail_regression <- function(object, ...) {
  with_intercepts(check_regression(object), object$free)$covariance
}

#' @rdname tail_regression-methods
#' @export
confint.tail_regression <- function(object, parm, level = 0.95, ...) {
  check_dots(unevaluated(...))
  estimate <- coef(object)
  parm <- check_parm(parm, names(estimate))
  free <- free_estimates(object)
  z <- biased_critical_values(check_fraction(level, "level"), free$ncp)
  limits <- free$middle + outer(z * free$error, c(-1, 1))
  limits <- cbind(pmin(limits[, 1], estimate), pmax(limits[, 2], estimate))
  `colnames<-`(limits[parm, , drop = FALSE], limit_names(level))
}

#' @rdname tail_regression-methods
#' @export
nobs.tail_regression <- function(object, ...) object$sample$n

term_tests <- function(fit) {
  tests <- test_statistics(fit)
  p <- ifelse(tests$df > 0, chi_squared_p(tests$statistics, tests$df, tests$ncp), NA)
  effects <- effect_names(fit)
  by_effect <- function(prefix, values) {
    columns <- lapply(seq_along(effects), function(effect) values[, effect])
    stats::setNames(columns, paste0(prefix, effects))
  }
  all <- length(effects) + 1
  columns <- c(
    list(term = fit$model$labels), by_effect("edf_", fit$worth), by_effect("p_", p),
    list(statistic = tests$statistics[, all], df = tests$df[, all], p.value = p[, all])
  )
  list2DF(lapply(columns[order(endsWith(names(columns), "spread"))], as.vector))
}

# Which coefficients are those of the linear terms.
is_linear <- function(fit) {
  rep(fit$model$owner <= length(attr(fit$model$linear, "term.labels")), length(effect_names(fit)))
}

#' @rdname tail_regression-methods
#' @export
tidy.tail_regression <- function(x, conf.int = TRUE, conf.level = 0.95, ..., coefficients = TRUE) {
  if (!check_flag(coefficients, "coefficients")) {
    return(term_tests(check_regression(x, "x")))
  }
  table <- tidy_terms(x, sqrt(diag(vcov(x))), conf.int, conf.level)
  free <- lapply(free_estimates(x), unname)
  statistic <- ifelse(free$error > 0, free$middle / free$error, NA)
  p.value <- chi_squared_p(statistic^2, rep(1, length(statistic)), free$ncp)
  table <- cbind(table[1:3], statistic, p.value, table[-(1:3)], shrunk = table$estimate)
  table$estimate <- free$middle
  `rownames<-`(table[is_linear(x), ], NULL)
}

#' @rdname tail_regression-methods
#' @export
as.data.frame.tail_regression <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

#' @rdname tail_regression-methods
#' @export
glance.tail_regression <- function(x, ...) {
  check_regression(x, "x")
  list2DF(list(
    alpha = 1 / x$usual$H, H = x$usual$H, edf = sum(x$worth, na.rm = TRUE), origin = x$law$origin,
    tail = x$sample$tail, nobs = nobs(x), n_dropped = x$sample$n_dropped,
    n_censored = x$sample$described$n_censored %||% 0, warnings = toString(names(x$flags))
  ))
}

#' @rdname tail_regression-methods
#' @export
summary.tail_regression <- function(object, ...) {
  fields <- list(coefficients = tidy(object), terms = term_tests(object), fit = object)
  new_result(fields, "summary.tail_regression")
}
