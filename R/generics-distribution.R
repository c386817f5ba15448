#' Methods for a distribution
#'
#' Quantiles, simulation and distribution functions for a result of [tail_distribution()] or
#' [tail_total()]. Such a result is a vector with a distribution for each group, window or row, so
#' it has a `length()` and can be subset with `[`. For a fit with `tail = "left"` it is the
#' distribution of `-x`, and with `tail = "both"` that of `abs(x)`.
#'
#' @section Functions for other packages:
#' `as.function()` turns one [fitted distribution][maxspectrum-glossary] into a function like
#' [dlnorm()], [plnorm()], [qlnorm()] or [rlnorm()], with the same arguments apart from the
#' parameters. The function carries no uncertainty.
#'
#' The body of an adaptive fit is the empirical distribution, which has no density, so there `"d"`
#' gives a histogram. For a known discrete distribution it gives the probability of each value.
#'
#' The paper's fit and a regression describe only the upper part of a distribution. Their functions
#' are valid only there, and a warning says so. For the paper's fit, `simulate()` draws from the
#' Frechet distribution whose max-spectrum is the fitted line. That has the fitted tail, but not the
#' body of the data.
#'
#' @param x,object A result of [tail_distribution()]. `as.function()` also takes a fit.
#' @param i Numbers, logical values or, for groups, names.
#' @param probs Probabilities of not exceeding, strictly between 0 and 1.
#' @param names Whether to name the quantiles.
#' @param nsim,seed The number of samples, and a seed as for [stats::simulate()].
#' @param n The size of a sample from each distribution. By default it is the size of the data, or 1
#'   for a row of a regression or a known distribution.
#' @param uncertainty If `FALSE`, every sample comes from the fitted distribution. If `TRUE`, each
#'   comes from a different [draw][maxspectrum-glossary], so that the samples also reflect the
#'   uncertainty of the fit. No draw is used again until all 601 have been used.
#' @param kind `"d"` for the density, `"p"` for the distribution function, `"q"` for the quantile
#'   function, or `"r"` for random values.
#' @param digits The number of significant digits.
#' @param ... Must be empty, except for `print()`.
#' @return
#' * `quantile()` gives the estimates of [tail_quantile()]. They are a vector for a single fit or a
#'   known distribution, and otherwise a matrix with a row for each distribution.
#' * `summary()` gives the table of [tail_quantile()] for exceedance probabilities of 1 in 10, 100
#'   and 1,000. For a [total][tail_total] it uses 1 in 10, 100 and 200, and adds the predictive
#'   quantiles.
#' * `simulate()` gives a data frame with a column for each sample. For groups or windows, its first
#'   columns identify them.
#' @name tail_distribution-methods
#' @seealso [maxspectrum-plots], and `vignette("distributions")` for worked examples.
#' @examples
#' severity <- tail_distribution(fit_tail(danish_fire$loss, "adaptive"))
#' quantile(severity, c(0.5, 0.999))
#' cdf <- as.function(severity, "p")
#' cdf(c(10, 100), lower.tail = FALSE)
#'
#' years <- simulate(severity, 1000, seed = 1, n = 197, uncertainty = TRUE)
#' quantile(colSums(years), 0.995)
NULL

#' @rdname tail_distribution-methods
#' @export
length.tail_distribution <- function(x) law_count(x)

#' @rdname tail_distribution-methods
#' @export
`[.tail_distribution` <- function(x, i, ...) {
  if (missing(i)) {
    return(x)
  }
  numbers <- chosen_laws(x, i, ...length())
  if (has_rows(x)) x$frame <- x$frame[numbers, , drop = FALSE] else x$recipes <- x$recipes[numbers]
  x$keys <- x$keys[numbers, , drop = FALSE]
  x$labels <- x$labels[numbers]
  x$exposure <- x$exposure[numbers]
  x$errors <- x$errors[numbers]
  x$data_rows <- NULL
  x
}

chosen_laws <- function(x, i, further) {
  if (is.factor(i)) i <- as.character(i)
  numbers <- if (further == 0 && is_index(i, length(x))) {
    stats::setNames(seq_len(length(x)), x$labels)[i]
  }
  if (is.null(numbers) || anyNA(numbers)) {
    stop_input(c(
      "The index must number or name some of the {length(x)} law{?s}, not {describe(i)}.",
      i = if (!is.null(x$labels)) "Their names are {list_some(x$labels)}."
    ))
  }
  unname(numbers)
}

is_index <- function(i, count) {
  if (is.numeric(i)) {
    return(!anyNA(i) && (all(i >= 0) || all(i <= 0)))
  }
  is.character(i) || is.logical(i) && length(i) %in% c(1, count)
}

#' @export
`[[.tail_distribution` <- function(x, i, ...) {
  if (is.character(i) && !i[1] %in% x$labels || i[1] %in% names(unclass(x))) NextMethod() else x[i]
}

#' @export
names.tail_distribution <- function(x) x$labels

#' @export
c.tail_distribution <- function(...) {
  stop_input(c(
    "Distributions can be cut with {.code [}, but cannot be joined or changed.",
    i = "Fit the samples as groups, or ask each for {.code draws = TRUE} and work with those."
  ))
}

#' @export
`[<-.tail_distribution` <- function(x, ..., value) c(x)

#' @export
`[[<-.tail_distribution` <- function(x, ..., value) c(x)

#' @export
`names<-.tail_distribution` <- function(x, value) c(x)

#' @export
summary.tail_distribution <- function(object, ...) {
  if (is_total(object)) both_answers(object, ...) else tail_quantile(object, 10^-(1:3), ...)
}

both_answers <- function(total, ...) {
  table <- tail_quantile(total, 1 / c(10, 100, 200), ...)
  if (!is_predictive(total) && is.null(attr(table, "about")$contrast)) {
    question <- list(figure = "quantile", at = 1 / c(10, 100, 200))
    table$predictive <- law_figures(predictive_total(total), question)$fitted
    attr(table, "about")$notes <- c(
      setdiff(attr(table, "about")$notes, answer_notes),
      "`estimate` is the fitted total's quantile, and the limits hold the doubt about the tail.",
      "`predictive` is the quantile when that doubt is part of the risk."
    )
  }
  table
}

#' @export
as.list.tail_distribution <- function(x, ...) {
  stats::setNames(lapply(seq_len(length(x)), function(i) x[i]), x$labels)
}

most_printed_laws <- 10

#' @rdname tail_distribution-methods
#' @export
print.tail_distribution <- function(x, digits = 4, ...) {
  count <- length(x)
  say(
    if (count == 1) "Distribution" else paste("Distribution of", format_count(count), "laws"),
    if (is_total(x)) " of a year's total", ", from ", x$source,
    if (x$type == "block") ", allowing for dependence", exdent = 2
  )
  shown <- x[seq_len(min(count, most_printed_laws))]
  rarities <- c(10, if (is_total(x)) 200 else 100, 1000)
  rarities <- rarities * if (any(recipe_numbers(shown, "commonest") < 0.1, na.rm = TRUE)) 10 else 1
  values <- law_figures(shown, list(figure = "quantile", at = 1 / rarities))$fitted
  columns <- split(values, gl(3, 1, length(values), paste("1 in", format_count(rarities))))
  say("Values that are exceeded so often:")
  table <- keyed_table(shown$keys, columns, seq_len(length(shown)))
  print_table(table, length(shown$keys), digits, ...)
  if (count > most_printed_laws) say("... and ", format_count(count - most_printed_laws), " more.")
  answer <- if (is_predictive(x)) answer_notes[["predictive"]]
  for (note in c(sign_note(x$tail), x$notes, answer)) say(note)
  say_flags(x$flags)
  invisible(x)
}

#' @rdname tail_distribution-methods
#' @export
quantile.tail_distribution <- function(x, probs = c(0.9, 0.99, 0.999), names = TRUE, ...) {
  check_dots(unevaluated(...))
  probs <- check_exceedance(probs, "probs")
  columns <- if (check_flag(names, "names")) sprintf("%.7g%%", 100 * probs)
  warn_wrong_side(x, 1 - probs, "-quantile(fit, %s)", probs)
  estimates <- suppressWarnings(
    quantile_estimates(x, check_exceedance(1 - probs)), classes = "maxspectrum_warning_side"
  )
  if (is.null(x$keys) && length(x) == 1) {
    return(stats::setNames(estimates, columns))
  }
  matrix(estimates, length(x), length(probs), byrow = TRUE, dimnames = list(x$labels, columns))
}
