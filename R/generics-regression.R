#' Methods for a tail regression
#'
#' @section Coefficients:
#' Each column of the model matrix has three. Those named `size:` add up to the log of a
#' quantile, the one that the print-out names, and those named `spread:` to the log of the
#' relative spread there. Those named `heaviness:` add up to about `log(H)`: the intercept is the
#' usual row's, and each other one times that row's `H` is added to the [shape][tail_shape].
#' Where that row's tail is light, print-outs show those products, as `shape`.
#' `coef()` gives them as shrunk, which is how risk figures use them.
#'
#' Shrinkage pulls a weak effect to zero, and so would an interval built round it. So
#' `vcov()`, `confint()` and the tests come from the same model with its terms left free,
#' and an interval is widened if need be to hold the shrunk estimate. The test of a smooth
#' is of its straight line and its two smoothest bends. The test and the limits of the heaviness
#' allow for a difference in spread that fades further out, and so looks like one in shape.
#'
#' @param object,x A result of [tail_regression()].
#' @param parm Names or numbers of coefficients; all by default.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence limits.
#' @param coefficients Whether `tidy()` gives coefficients, or else the tests of terms.
#' @param row.names,optional Unused.
#' @param ... Unused.
#' @return `summary()` has a test for each term: of no effect on the size, on the heaviness
#'   and on the spread, and of none at all. With it comes the number of coefficients that each
#'   effect is worth after shrinkage. `tidy()` gives those tests, or the coefficients of the
#'   linear terms. Its `estimate`, `std.error`, `statistic` and `p.value` are all of the free
#'   model, and `shrunk` is what `coef()` gives. `glance()` gives one row.
#' @seealso [predict.tail_regression()], [model.frame.tail_regression()], [maxspectrum-plots]
#' @name tail_regression-methods
#' @examples
#' fit <- tail_regression(loss ~ date, danish_fire)
#' summary(fit)
#' confint(fit)
#' tidy(fit, coefficients = FALSE)
#' glance(fit)
NULL

# One set of estimates, with the usual row's effects in the intercepts.
with_intercepts <- function(fit, estimates) {
  at <- 1 + length(fit$model$owner) * (seq_along(effect_names(fit)) - 1)
  size <- fit$law$size %||% usual_logs(fit)
  widths <- c(size[3] - size[2], diff(log(confint(fit$usual, "H")[1, ])))
  errors <- c(widths / 2 / critical_value(0.95), fit$law[["spread"]][2])
  estimates$mean[at] <- estimates$mean[at] + c(size[1], log(fit$usual$H), fit$law[["spread"]][1])
  estimates$covariance[cbind(at, at)] <- estimates$covariance[cbind(at, at)] + errors^2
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
