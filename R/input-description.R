#' Describing censored, truncated, weighted and binned data
#'
#' These arguments of [fit_tail()] and [maxspectrum()] say how the data were collected, so that
#' the fit, its plots and its risk figures describe the underlying distribution and not just the
#' sample. They are this package's additions for the adaptive fit, and the paper's method does not
#' take them.
#'
#' | The data are | For example | Use |
#' |---|---|---|
#' | Right-censored | Claims at a policy limit, top-coded incomes | `censored` |
#' | Left-truncated | Claims above a deductible | `observed_above` |
#' | Right-truncated | Values too large to be reported | `observed_below` |
#' | Left- or interval-censored | Detection limits, bins | A `Surv` object or a histogram |
#' | Weighted | A survey | `weights` |
#' | A frequency table | Word counts | `counts` |
#' | Unreliable at the top | Suspected errors of entry | `trim` |
#'
#' Each argument is one value, or one value for each row. With a formula it is looked up in
#' `data`, as [lm()] looks up its weights. The arguments can be combined with each other and with
#' groups, and they work in streams, partitions and databases. An impossible row, such as one with
#' a negative weight or with a value outside its own truncation points, is an error that names the
#' row.
#'
#' @section Intervals and bins:
#' `x` may be a [survival::Surv()] object that is right-censored, has entry times, or holds
#' intervals. Intervals may overlap, and may be mixed with exact values. `counts` gives the number
#' of observations in each. `x` may also be the result of `hist(plot = FALSE)`, of
#' `table(cut(x, breaks))` or of `actuar::grouped.data()`, and the last bin may have no upper end.
#'
#' A bin says nothing about where its values lie within it. So the tail must span several bins,
#' and a figure that falls inside a bin has a wider interval. Bins that double in width work well.
#'
#' @section Values below a bound:
#' Some values are known only to lie below a bound, such as a measurement under a detection limit,
#' or the flood of a year in which the river never reached a known mark. Give each as a row of
#' `Surv(lower, upper, type = "interval2")` whose `lower` is `NA` or 0. Without `time`, one row
#' with `counts` can stand for many. The bounds may differ from row to row. Every value that did
#' exceed its bound must be in the data too, exactly or as an interval.
#'
#' A bound that lies above every observed value narrows the intervals of the risk figures, but
#' does not affect alpha or [tail_test()]. Rows under such a bound do not count towards the 10
#' that a fit needs.
#'
#' @section Rounded values:
#' The fit treats heavily tied values as rounded, without being told. It averages over the
#' possibilities that they were rounded down, up or to the nearest. Its alpha refers to the values
#' before rounding, but its risk figures refer to the values as recorded. For risk figures of the
#' unrounded values, give each value as the interval that it stands for.
#'
#' @section Assumptions and limits:
#' * Censoring points, truncation points and intervals must be non-informative: they must be
#'   unrelated to the size of the value.
#' * If every row has an `observed_above`, probabilities are conditional on exceeding the lowest
#'   of those thresholds.
#' * If every row has an `observed_below`, nothing was seen above the highest of those ceilings.
#'   Figures beyond it depend on the model alone, and so does the estimated share of the
#'   distribution that was lost.
#' * An `observed_below` that differs between rows cannot be combined with censoring, trimming,
#'   bins or left truncation.
#' * Censoring, truncation and bins refer to the right tail. For the left tail, fit and describe
#'   `-x`.
#'
#' [maxspectrum-conditions] lists the warnings for questions that such data cannot answer.
#'
#' @param subset With a formula, the rows to use: a condition, a column of 0 and 1, or row
#'   numbers. Rows for which the condition is `NA` are left out with a warning.
#' @param counts How often each value occurs. The result is that of
#'   `rep(x, counts)`, which is never built. The total may be up to `2^53`.
#' @param weights Sampling weights. Their scale does not matter, and intervals
#'   allow for their spread. Rows with a weight of zero are not counted.
#' @param censored `TRUE` where the true value is at least `x`, as for a claim at its policy
#'   limit, an open claim or a top-coded income. A censored value counts as larger than any
#'   uncensored value that equals it.
#' @param observed_above The point of left truncation: a value at or below it would not be in the
#'   data, as with a deductible or a reporting threshold.
#' @param observed_below The point of right truncation, or *ceiling*: a value above it would not
#'   be in the data. Use `"estimate"` if the data may be truncated at a point that you do not
#'   know.
#' @param trim The number of largest values whose size is not trusted. They are treated as
#'   censored at the next largest value, and any that tie with that value stay as they are.
#'   `"auto"` trims the values that the [outlier check][maxspectrum-conditions] finds.
#' @references
#' Beirlant, J., Guillou, A., Dierckx, G. and Fils-Villetard, A. (2007). Estimation
#' of the extreme value index and extreme quantiles under random censoring.
#' *Extremes* 10.
#'
#' Beirlant, J., Fraga Alves, I. and Gomes, I. (2016). Tail fitting for truncated
#' and non-truncated Pareto-type distributions. *Extremes* 19.
#'
#' Bhattacharya, S., Kallitsis, M. and Stoev, S. (2019). Data-adaptive trimming of
#' the Hill estimator and detection of outliers in the extremes of heavy-tailed
#' data. arXiv:1808.07704.
#' @seealso `vignette("claims")` and `vignette("records")` for worked cases, `vignette("model")` for
#'   the method, [maxspectrum-accuracy] for its accuracy, and the [glossary][maxspectrum-glossary].
#' @name maxspectrum-data
#' @usage NULL
#' @examples
#' loss <- danish_fire$loss
#' fit_tail(pmin(loss, 25), censored = loss >= 25)
#' fit_tail(c(loss, 999999), trim = "auto")
#' fit_tail(hist(loss, breaks = 2^(0:9), plot = FALSE))
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#'
#' # Suppose that before 1988 only the losses above 20 were written down, and the others counted.
#' is_below <- danish_fire$date < "1988-01-01" & loss <= 20
#' lower <- ifelse(is_below, NA, loss)
#' upper <- ifelse(is_below, 20, loss)
#' tail_quantile(fit_tail(survival::Surv(lower, upper, type = "interval2")), 0.01)
NULL

limit_arguments <- c("observed_above", "observed_below")
row_arguments <- c("counts", "weights", "censored", limit_arguments)
spectrum_arguments <- c(row_arguments, "trim", "subset")
description_arguments <- c(spectrum_arguments, "time", "exposure", "cluster")

# The describing arguments that the function running in `frame` was given, unevaluated.
capture_description <- function(frame, names = spectrum_arguments) {
  given <- names[!eval(missing_arguments[c(TRUE, description_arguments %in% names)], frame)]
  if (length(given) == 0) {
    return(list())
  }
  lapply(stats::setNames(nm = given), function(name) {
    # From do.call() comes the vector itself, which enquo() would take long to search for `!!`.
    given <- eval(call("substitute", as.name(name)), frame)
    eval(as.call(list(if (is.atomic(given)) rlang::enquo0 else rlang::enquo, as.name(name))), frame)
  })
}

missing_arguments <- as.call(c(c, lapply(description_arguments, function(name) {
  call("missing", as.name(name))
})))

evaluate_description <- function(quosures, data = NULL) {
  values <- Map(quosures, names(quosures), f = function(quosure, name) {
    with_cause(rlang::eval_tidy(quosure, data), "{.arg {name}} cannot be evaluated.")
  })
  values[!vapply(values, is.null, NA)]
}

# A list of `rows`, the columns for the core, and of `rules`, which hold for the whole sample.
# `original` is `x` with its attributes, if the core can read that in place of `rows$x`.
describe_rows <- function(x, description = list(), arg = "x", unit = unit_of(x)) {
  rows <- value_columns(x, arg)
  original <- if (length(rows) == 1 && holds_its_values(x)) x
  recording <- if (length(rows) > 1) list(recording = recording_of(x))
  recording$unit <- unit
  if (length(description) == 0) {
    rules <- c(list(inputs = names(rows)[-1]), recording)
    return(list(rows = rows, rules = rules, original = original))
  }
  if (!is.null(description$subset)) {
    stop_input(c(
      "{.arg subset} needs a formula, as in {.code fit_tail(loss ~ 1, d, subset = year > 2000)}.",
      i = "For a vector, index it."
    ))
  }
  rules <- description_rules(description)
  if (isTRUE(rules$seeks_ceiling)) description$observed_below <- NULL
  for (name in intersect(row_arguments, names(description))) {
    if (!is.null(rows[[name]])) {
      stop_input("{.arg {name}} cannot be given, as {.arg {arg}} already says that.")
    }
    rows[[name]] <- as_row_column(description[[name]], name, length(rows$x), unit)
  }
  rules$inputs <- union(names(rows)[-1], rules$inputs)
  list(rows = rows, rules = c(rules, recording), original = original)
}

description_rules <- function(description) {
  trim <- description$trim %||% 0
  if (!identical(trim, "auto")) trim <- check_whole(trim, "trim", 0, or = "\"auto\"")
  seeks <- identical(description$observed_below, "estimate")
  trims <- !identical(trim, 0)
  list(
    trim = if (trims) trim, seeks_ceiling = if (seeks) TRUE,
    inputs = c(if (seeks) "observed_below", if (trims) "trim")
  )
}

as_row_column <- function(column, name, n, unit) {
  if (!length(column) %in% c(1, n)) {
    stop_input(
      "{.arg {name}} must have one value, or one for each of the {n} rows, not {length(column)}."
    )
  }
  if (is.table(column)) column <- as.vector(column)
  if (name == "censored") {
    column <- as_flags(column)
  } else if (is.character(column) && name == "observed_below") {
    refuse_value(column, name, "be numbers or {.val estimate}")
  } else {
    if (startsWith(name, "observed")) column <- in_unit(column, unit, name)
    column <- as_values(column, name)
  }
  if (length(column) == n || startsWith(name, "observed")) column else rep_len(column, n)
}

# Numbers stay as they are, for check_rows() to name any that is not 0 or 1.
as_flags <- function(column) {
  if (is.logical(column)) {
    return(if (is.object(column)) as.vector(as.logical(column)) else column)
  }
  if (!is.numeric(column)) {
    kind <- if (is.character(column)) "text" else describe(column)
    stop_input(c(
      "{.arg censored} must be TRUE or FALSE, not {kind}.",
      i = if (inherits(column, c("character", "factor"))) "Compare it with the right label."
    ))
  }
  as_values(column, "censored")
}

take_rows <- function(rows, index) {
  n <- length(rows$x)
  lapply(rows, function(column) if (length(column) == n) column[index] else column)
}
