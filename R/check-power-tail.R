#' Is the tail a power law?
#'
#' Weighs a power tail against three lighter ones: a lognormal, a Weibull (which
#' includes the exponential and the normal's tail) and a tail that is cut off or bounded.
#' The test is this package's own. It is deterministic and needs no threshold.
#'
#' Each kind of tail is given the same freedom to bend in the body, and the statistic
#' is the Bayes factor for a lighter tail. A power tail that sets in slowly, as that of
#' returns does, can give a factor of 50. So the p-value is calibrated by simulation on
#' the least favourable of many such laws, with alpha up to 8, and is conservative for
#' the others. It can be too small for a steeper tail that sets in slowly, or a large and coarsely
#' rounded sample. It is never below 0.01, as smaller levels have not been checked.
#' `vignette("model")` has the method and `vignette("adaptive")` the rates. The adaptive
#' fit gives its curvature warning when the p-value is at most 0.05, or alpha above 10.
#'
#' The data are said to support a power tail if they make it at least ten times as
#' likely as a lighter one, and alpha is at most 10: a steeper power looks exponential
#' over any range that data reach. Otherwise, unless the test rejects, they cannot
#' tell. That is the usual answer with under 1,000 values. The test assumes independent
#' values or [clusters][maxspectrum-clusters], and no test can exclude a change beyond the largest
#' value.
#'
#' @param x Anything that [fit_tail()] takes, or its result, or a regression. The data of a fit
#'   by the paper's method, a pooled one, or one by a version before 0.3.0, are fitted again. For
#'   the
#'   methods, a result of `tail_test()`.
#' @param ... Further arguments of [fit_tail()], such as `data`, `tail` or `censored`.
#' @return An `htest` with the `statistic`, the `p.value` and the `estimate` of alpha.
#'   Its `verdict` is `"power"`, `"lighter"` or `"undecided"`, and its `evidence` has
#'   the probability of each kind of tail, from even prior odds of power and lighter.
#'   Those compare the model's own laws, and are not calibrated as the p-value is.
#'   `tidy()` gives these in one row. Groups give a data frame of such rows, whose
#'   p-values are not adjusted for their number.
#' @seealso `plot(fit, which = "qq")` in [maxspectrum-plots]
#' @export
#' @examples
#' tail_test(danish_fire$loss)
#'
#' set.seed(1)
#' tail_test(rlnorm(2000))
tail_test <- function(x, ...) {
  name <- if (!missing(x)) short_name(substitute(x))
  if (!missing(x) && is_regression(x)) x <- replace(x$usual, "flags", list(character()))
  if (missing(x) || !inherits(x, c("tail_fit", "tail_fit_groups"))) {
    x <- hush_warnings(fit_tail(x, method = "adaptive", ...))
  } else {
    check_dots(unevaluated(...))
  }
  if (!is_grouped(x)) {
    return(test_fit(x, name))
  }
  tests <- each_fit(x, function(fit) {
    table <- tidy(test_fit(fit, name, advise = FALSE))
    table[!names(table) %in% c("method", "alternative")]
  })
  stack_tables(tests, x$groups)
}

test_fit <- function(fit, name, advise = TRUE) {
  check_fit(fit, "x")
  if (is.null(fit$evidence$p_value) || !is.null(fit$pooled) || !is.null(fit[["prior"]])) {
    fit <- hush_warnings(fit_tail(fit_tally(fit) %||% fit$spectrum, "adaptive"))
  }
  flags <- without_curvature(fit$flags)
  response <- if (is.null(fit$call)) "x" else deparse1(fit$call$x[[2]])
  warn_flags(flags, c(fit, name = response, is_formula = !is.null(fit$call)), advise)
  new_result(class = c("tail_test", "htest"), list(
    statistic = c("log Bayes factor" = fit$evidence$log_factor),
    p.value = fit$evidence$p_value,
    estimate = c(alpha = 1 / fit$H), alternative = "a lighter tail than a power law",
    method = "Max-spectrum test of a power tail", data.name = name, verdict = tail_verdict(fit),
    evidence = stats::setNames(fit$evidence$probabilities, names(tail_kinds)), flags = flags
  ))
}

short_name <- function(expression) {
  if (is.language(expression)) substr(deparse(expression, 200, nlines = 1), 1, 60) else "x"
}

#' @export
print.tail_test <- function(x, ...) {
  say(x$method, ", for ", x$data.name)
  say(sprintf(
    "alpha = %s, log Bayes factor for a lighter tail = %.1f, %s",
    format_number(x$estimate), x$statistic, format_p(x$p.value)
  ))
  writeLines("")
  say(switch(x$verdict,
    power = "The data support a power tail.",
    undecided = "The data cannot tell a power tail from a lighter one.",
    lighter = paste0(
      "The data support a lighter tail than a power law, most of all ",
      best_light_tail(list(probabilities = x$evidence)), "."
    )
  ))
  if (x$verdict == "undecided" && x$statistic > log(3)) {
    say("They lean to a lighter one, but no more than a power tail that sets in slowly may.")
  }
  say_flags(x$flags)
  invisible(x)
}

#' @rdname tail_test
#' @export
tidy.tail_test <- function(x, ...) {
  list2DF(c(
    lapply(x[c("estimate", "statistic", "p.value", "verdict")], unname),
    as.list(x$evidence), x[c("method", "alternative")]
  ))
}
