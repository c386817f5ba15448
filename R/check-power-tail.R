#' Is the tail a power law?
#'
#' Tests the null hypothesis of a [power tail][maxspectrum-glossary] against three lighter
#' alternatives: a lognormal tail, a Weibull tail (which includes the exponential and the normal),
#' and a tail that is cut off or bounded. The test is this package's own and is not in the paper. It
#' needs no threshold, and gives the same answer every time.
#'
#' The statistic is the log of the Bayes factor for a lighter tail, under the model of the [adaptive
#' fit][fit_tail]. That model allows each kind of tail the same departures from its form in the body
#' of the data. `vignette("model")` has the method.
#'
#' A power tail that is approached slowly, as that of financial returns is, can give a Bayes factor
#' of 50 for a lighter one. So the p-value is calibrated by simulation, on the least favourable of
#' many such distributions with alpha up to 8. It is conservative for the others. It is never
#' reported below 0.01, because smaller levels have not been checked.
#'
#' @section The verdict:
#' * `"lighter"`: the p-value is at most 0.05. The adaptive fit then warns of a light tail, as it
#'   also does if alpha is above 10.
#' * `"power"`: the Bayes factor favours a power tail by at least 10 to 1, and alpha is at most 10.
#'   A steeper power cannot be told from an exponential over any range that data reach.
#' * `"undecided"`: anything else. This is the usual answer with under 1,000 values.
#'
#' @section Limitations:
#' The test assumes that the values, or any [clusters][maxspectrum-clusters] of them, are
#' independent. It can reject too often if alpha is above 8 and the power is approached slowly, or
#' if the sample is large and coarsely rounded. No test can exclude a change of tail beyond the
#' largest value. [maxspectrum-accuracy] says where to find the measured size and power.
#'
#' @param x Data, in any form that [fit_tail()] takes, or a result of [fit_tail()] or
#'   [tail_regression()]. If a fit is not adaptive, is pooled, or was saved before version 0.3.0,
#'   its data are fitted again by the adaptive method. For `tidy()`, a result of `tail_test()`.
#' @param ... Further arguments of [fit_tail()], such as `data`, `tail` or `censored`.
#' @return An `htest` with the `statistic`, the `p.value`, the `estimate` of alpha and the
#'   `verdict`. Its `evidence` gives the posterior probability of each kind of tail, from equal
#'   prior probabilities of a power tail and a lighter one. Unlike the p-value, those are not
#'   calibrated: they compare only the distributions in the model.
#'
#'   `tidy()` gives all this in one row. For groups the result is a data frame of such rows, whose
#'   p-values are not adjusted for multiple testing.
#' @seealso [tail_shape()] to estimate how light the tail is, and `plot(fit, which = "qq")` in
#'   [maxspectrum-plots].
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
