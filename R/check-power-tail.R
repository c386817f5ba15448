#' Is the tail a power law?
#'
#' Weighs a power tail against three lighter ones: a lognormal, a Weibull (which
#' includes the exponential and the normal's tail) and a power law that is cut off.
#' The test is this package's own. It is deterministic and needs no threshold.
#'
#' Each kind of tail is given the same freedom to bend in the body as the adaptive
#' fit gives a power tail, and the statistic is the Bayes factor for a lighter tail.
#' The p-value is calibrated from it by simulation, at the 5% level. It is
#' conservative for exact power laws, but it rejects too often for power tails that
#' set in slowly, as those of returns do. `vignette("adaptive")` has the rates.
#' The adaptive fit gives its curvature warning exactly when the p-value is at most 0.05.
#'
#' The data are said to support a power tail if they make it at least three times as
#' likely as a lighter one. Otherwise, unless the test rejects, they cannot tell. No
#' test can exclude a change beyond the largest value, and one with alpha above 10
#' counts against a power, as it looks exponential over any range that data reach.
#'
#' @param x Anything that [fit_tail()] takes for one fit, or a fit. The data of a fit
#'   by the paper's method are fitted again by the adaptive one. For the methods, a
#'   result of `tail_test()`.
#' @param ... Further arguments of [fit_tail()], such as `data`, `tail` or `censored`.
#' @return An `htest` with the `statistic`, the `p.value` and the `estimate` of alpha.
#'   Its `verdict` is `"power"`, `"lighter"` or `"undecided"`, and its `evidence` has
#'   the probability of each kind of tail, from even prior odds of power and lighter.
#'   `tidy()` gives these in one row.
#' @seealso `plot(fit, which = "qq")` in [maxspectrum-plots]
#' @export
#' @examples
#' tail_test(danish_fire$loss)
#'
#' set.seed(1)
#' tail_test(rlnorm(2000))
tail_test <- function(x, ...) {
  name <- if (!missing(x)) short_name(substitute(x))
  hush <- function(code) suppressWarnings(code, classes = "maxspectrum_warning")
  if (missing(x) || !inherits(x, c("tail_fit", "tail_fit_groups"))) {
    fit <- hush(fit_tail(x, method = "adaptive", ...))
  } else {
    check_dots(list(...))
    fit <- check_fit(x, "x")
    if (is.null(fit$evidence)) fit <- hush(fit_tail(fit_tally(fit) %||% fit$spectrum, "adaptive"))
  }
  check_fit(fit, "x")
  flags <- fit$flags[names(fit$flags) != "curvature"]
  warn_flags(flags, c(fit, name = "x"))
  log_factor <- fit$evidence$log_factor
  p_value <- light_p_value(log_factor)
  verdict <- if (log_factor <= -log(3)) "power" else "undecided"
  if (p_value <= light_level) verdict <- "lighter"
  new_result(class = c("tail_test", "htest"), list(
    statistic = c("log Bayes factor" = log_factor), p.value = p_value,
    estimate = c(alpha = 1 / fit$H), alternative = "a lighter tail than a power law",
    method = "Max-spectrum test of a power tail", data.name = name, verdict = verdict,
    evidence = stats::setNames(fit$evidence$probabilities, names(tail_kinds)), flags = flags
  ))
}

tail_kinds <- c(
  power = "a power law", lognormal = "a lognormal", weibull = "a Weibull", cut_off = "a cut-off"
)

# The Bayes factor at which the test rejects at 5%. Markov's inequality would ask for 20, which
# simulation shows to be more than is needed.
rejecting_factor <- 8.5

light_p_value <- function(log_factor) {
  1 / (1 + (1 / light_level - 1) * exp(log_factor) / rejecting_factor)
}

best_light_tail <- function(evidence) tail_kinds[[1 + which.max(evidence$probabilities[-1])]]

format_p <- function(p) if (p < 1e-4) "p < 0.0001" else sprintf("p = %.2g", p)

short_name <- function(expression) {
  if (is.language(expression)) substr(deparse(expression, 200, nlines = 1), 1, 60) else "x"
}

#' @export
print.tail_test <- function(x, ...) {
  NextMethod()
  say(switch(x$verdict,
    power = "The data support a power tail.",
    undecided = "The data cannot tell a power tail from a lighter one.",
    lighter = paste0(
      "The data support a lighter tail than a power law, most of all ",
      best_light_tail(list(probabilities = x$evidence)), "."
    )
  ))
  say(
    "Probability of each, from even odds of power and lighter: ",
    paste(sub("^a ", "", tail_kinds), sprintf("%.2f", x$evidence), collapse = ", "), "."
  )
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
