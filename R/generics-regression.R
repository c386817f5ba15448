#' Methods for a tail regression
#'
#' @section Coefficients:
#' Each column of the model matrix has two. Those named `size:` add up to the log of a
#' high quantile, the one that the print-out names, and those named `heaviness:` to
#' `log(H)`. `coef()` gives them as shrunk, which is how risk figures use them.
#'
#' Shrinkage pulls a weak effect to zero, and so would an interval built round it. So
#' `vcov()`, `confint()` and the tests come from the same model with its terms left free,
#' and an interval is widened if need be to hold the shrunk estimate. The test of a smooth
#' is of its straight line and its two smoothest bends.
#'
#' @param object,x A result of [tail_regression()].
#' @param parm Names or numbers of coefficients; all by default.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence limits.
#' @param coefficients Whether `tidy()` gives coefficients, or else the tests of terms.
#' @param row.names,optional Unused.
#' @param ... Unused.
#' @return `summary()` has a test for each term: of no effect on the size, of none on the
#'   heaviness, and of neither. With it comes the number of coefficients that each effect
#'   is worth after shrinkage. `tidy()` gives the coefficients of the linear terms, or those
#'   tests. `glance()` gives one row.
#' @seealso [predict.tail_regression()], [model.frame.tail_regression()], [maxspectrum-plots]
#' @name tail_regression-methods
#' @examples
#' fit <- tail_regression(loss ~ date, danish_fire)
#' summary(fit)
#' confint(fit)
#' tidy(fit, coefficients = FALSE)
#' glance(fit)
NULL

# One set of estimates, with the usual row's size and heaviness in the intercepts.
with_intercepts <- function(fit, estimates) {
  at <- c(1, length(fit$model$owner) + 1)
  size <- fit$law$size %||% usual_logs(fit)
  errors <- c(size[3] - size[2], diff(log(confint(fit$usual, "H")[1, ]))) / 2 / critical_value(0.95)
  estimates$mean[at] <- estimates$mean[at] + c(size[1], log(fit$usual$H))
  estimates$covariance[cbind(at, at)] <- estimates$covariance[cbind(at, at)] + errors^2
  estimates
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
  free <- with_intercepts(object, object$free)
  margin <- critical_value(check_fraction(level, "level")) * sqrt(diag(free$covariance))
  limits <- cbind(pmin(free$mean - margin, estimate), pmax(free$mean + margin, estimate))
  `colnames<-`(limits[parm, , drop = FALSE], limit_names(level))
}

#' @rdname tail_regression-methods
#' @export
nobs.tail_regression <- function(object, ...) object$sample$n

term_tests <- function(fit) {
  df <- fit$tests[, 4]
  p <- function(column, df) {
    ifelse(df > 0, stats::pchisq(fit$tests[, column], df, lower.tail = FALSE), NA)
  }
  list2DF(lapply(FUN = as.vector, list(
    term = fit$model$labels, edf_size = fit$worth[, 1], edf_heaviness = fit$worth[, 2],
    p_size = p(1, df), p_heaviness = p(2, df), statistic = fit$tests[, 3], df = 2 * df,
    p.value = p(3, 2 * df)
  )))
}

# Which coefficients are those of the linear terms.
is_linear <- function(fit) rep(fit$model$owner <= length(attr(fit$model$linear, "term.labels")), 2)

#' @rdname tail_regression-methods
#' @export
tidy.tail_regression <- function(x, conf.int = TRUE, conf.level = 0.95, ..., coefficients = TRUE) {
  if (!check_flag(coefficients, "coefficients")) {
    return(term_tests(check_regression(x, "x")))
  }
  table <- tidy_terms(x, sqrt(diag(vcov(x))), conf.int, conf.level)
  statistic <- unname(with_intercepts(x, x$free)$mean) / table$std.error
  table <- cbind(table[1:3], statistic, p.value = 2 * stats::pnorm(-abs(statistic)), table[-(1:3)])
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

say_regression <- function(fit, body) {
  say("Tail regression (this package's own method): ", deparse1(stats::formula(fit)), exdent = 2)
  say(describe_sample(fit$sample))
  say_description(fit$sample)
  say_record(fit)
  writeLines("")
  body()
  writeLines("")
  limits <- format_number(confint(fit$usual, "alpha"))
  origin <- fit$law$origin
  say(
    "The size is the log of the value exceeded with chance ",
    format_number(exp(-fit$law$pivot_hazard), 2),
    if (origin != 0) paste(", measured from", format_number(origin, 4)),
    ", and the heaviness is log(1 / alpha). A row with average effects has alpha = ",
    format_number(1 / fit$usual$H), " (95%: ", limits[1], " to ", limits[2], ")."
  )
  say_flags(fit$flags)
}

print_coefficients <- function(table, digits) {
  print(formatC(table, digits, format = "g"), quote = FALSE, right = TRUE)
}

#' @export
print.tail_regression <- function(x, digits = 3, ...) {
  by_part <- function(values, names) {
    matrix(values, ncol = 2, dimnames = list(names, c("size", "heaviness")))
  }
  say_regression(check_regression(x, "x"), function() {
    say("Coefficients, as shrunk:")
    linear <- coef(x)[is_linear(x)]
    names <- sub("^size:", "", names(linear)[seq_len(length(linear) / 2)])
    print_coefficients(by_part(linear, names), digits)
    smooths <- nrow(x$worth) - length(x$model$smooths) + seq_along(x$model$smooths)
    if (length(smooths) > 0) {
      say("Smooths, by the coefficients that they are worth:")
      print(by_part(round(x$worth[smooths, ], 1), x$model$labels[smooths]))
    }
  })
  invisible(x)
}

#' @export
print.summary.tail_regression <- function(x, digits = 3, ...) {
  p <- function(p) format.pval(p, 2, 1e-4)
  say_regression(x$fit, function() {
    say("Coefficients as shrunk, with errors and 95% limits from the free terms:")
    shown <- as.matrix(x$coefficients[c("estimate", "std.error", "conf.low", "conf.high")])
    rownames(shown) <- x$coefficients$term
    print_coefficients(shown, digits)
    if (nrow(x$terms) > 0) {
      writeLines("")
      say("Terms, with the coefficients that each effect is worth (edf) and tests of no effect:")
      print(with(x$terms, data.frame(
        "size edf" = round(edf_size, 1), "p" = p(p_size), "heaviness edf" = round(edf_heaviness, 1),
        "p" = p(p_heaviness), "p of both" = p(p.value), row.names = make.unique(term),
        check.names = FALSE
      )))
    }
  })
  invisible(x)
}
