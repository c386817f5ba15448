#' Describing censored, truncated, weighted and binned data
#'
#' Tail data are seldom a clean sample. These arguments of [fit_tail()] and
#' [maxspectrum()] say how the data were collected, so that the fit, its plots and
#' its risk figures describe the true law. They are this package's own additions,
#' and only the adaptive fit takes them.
#'
#' Each argument is one value, or one value for each row. With a formula it is
#' looked up in `data`, as [lm()] looks up its weights. The arguments can be
#' combined with each other and with groups, and they work in streams, partitions
#' and databases. An impossible row, such as a negative weight or a value outside
#' its own limits, is an error that names the row.
#'
#' @section Intervals and bins:
#' `x` may be a [survival::Surv()] object that is right-censored, has entry times,
#' or holds intervals, which may overlap and may hold exact values. `counts` gives the
#' number in each. `x` may also be the result of `hist(plot = FALSE)`, of
#' `table(cut(x, breaks))` or of `actuar::grouped.data()`, and its last bin may be open. Bins say
#' nothing about the values within them, so the tail needs several bins of its own, and the
#' interval for a figure inside a bin is wider. Bins that double in width work well.
#'
#' @section Values below a bound:
#' A year in which no flood passed a known mark, or a sample under a detection limit, is a row of
#' `Surv(lower, upper, type = "interval2")` whose `lower` is `NA` or 0. Give one row for each such
#' year or sample; without `time`, `counts` serves too. Every value that passed its bound must be
#' in the data too, exactly or as an interval. The bounds may differ from row to row.
#'
#' A bound that lies above every known value narrows the risk figures, but leaves alpha and
#' [tail_test()] as they are. The fit needs 10 rows beside those under such a bound.
#'
#' @section Rounded values:
#' Heavy ties are taken for rounding, with no need to say so. The fit weighs rounding
#' down, up and to the nearest. Its alpha is that of the true values, and its risk
#' figures are about the values as recorded. For figures about the true values, give
#' each as the interval that it stands for.
#'
#' @section Assumptions and limits:
#' A limit or an interval must be unrelated to the size of the value. If every row
#' has an `observed_above`, probabilities are conditional on exceeding the lowest
#' one. If every row has an `observed_below`, figures beyond the highest one rest
#' on the model alone, and so does the share of the law that was lost. Ceilings that
#' differ between rows cannot be combined with censoring, trimming, bins or late
#' entry. Censoring, limits and bins describe the right tail; for the left tail,
#' describe `-x`. [maxspectrum-conditions] lists the warnings for what such data
#' cannot say.
#'
#' @param subset With a formula, the rows to use: a condition, a column of 0 and 1, or row
#'   numbers. Rows for which the condition is `NA` are left out with a warning.
#' @param counts How often each value occurs. The result is that of
#'   `rep(x, counts)`, which is never built. The total may be up to `2^53`.
#' @param weights Sampling weights. Their scale does not matter, and intervals
#'   allow for their spread. Rows with a weight of zero are not counted.
#' @param censored `TRUE` where the true value is at least `x`, as for a claim at
#'   its policy limit, an open claim or a top-coded income. Where other rows equal `x`
#'   exactly, it counts as larger than they are.
#' @param observed_above A value at or below this would not be in the data, as with
#'   a deductible or a reporting threshold.
#' @param observed_below A value above this would not be in the data. Use
#'   `"estimate"` if the data may stop at a point that you do not know.
#' @param trim The number of largest values that count by rank only, because their
#'   size is not trusted. Those that tie with the next value stay as they are. `"auto"`
#'   trims the values that the outlier check finds.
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
#' @seealso `vignette("claims")` for a worked case, and `vignette("adaptive")` for
#'   the method and its accuracy.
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

row_arguments <- c("counts", "weights", "censored", "observed_above", "observed_below")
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
    tryCatch(rlang::eval_tidy(quosure, data), error = function(error) {
      stop_input("{.arg {name}} cannot be evaluated.", parent = error)
    })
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
    stop_input("{.arg observed_below} must be numbers or {.val estimate}, not {describe(column)}.")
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
