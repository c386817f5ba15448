#' Quantiles, simulation, residuals and refitting
#'
#' The usual generics, for the distribution that a fit describes. For an adaptive
#' fit that is the data in the body and the model in the tail; see
#' [tail_quantile()]. For the paper's fit, `simulate()` and `residuals()` use the
#' Frechet law whose max-spectrum is the fitted line. For `tail = "left"` or
#' `"both"`, all are of `-x` or `abs(x)`.
#'
#' @param x,object A result of [fit_tail()].
#' @param probs Probabilities of not exceeding, strictly between 0 and 1.
#' @inheritParams tail_quantile
#' @param names Whether to name the quantiles.
#' @param nsim,seed The number of samples, and a seed as for [stats::simulate()].
#' @param n The size of each sample; by default that of the data.
#' @inheritParams tail_distribution-methods
#' @param formula. For a fit made from a formula, changes to it, as in `. ~ . + year`.
#' @param evaluate For a fit made from a formula, whether to fit or to return the call.
#' @param ... For `update()`, the arguments of [fit_tail()] to change, and for
#'   `predict()` those of [tail_quantile()]. Otherwise empty.
#' @return
#' * `predict()` gives the table of [tail_quantile()], and `quantile()` its estimates as a
#'   named vector.
#' * `simulate()` gives a data frame with a column for each sample. The samples are
#'   complete, whatever censoring or weights the data had.
#' * `residuals()` gives minus the log of the fitted chance of exceeding each value.
#'   If the fit is right these are standard exponential, or censored like their rows.
#'   For an adaptive fit the chance is within the row's own limits, and rows that are
#'   tied or binned are spread evenly over the chances that they share. The paper's
#'   fit gives 0 for a value of zero or less.
#' * `update()` gives a new fit. A fit from a formula evaluates its call again, as
#'   for [lm()]. Any other fit uses the data that it holds.
#' @name tail_fit-generics
#' @examples
#' fit <- fit_tail(danish_fire$loss, method = "adaptive")
#' quantile(fit, c(0.5, 0.99, 0.9999))
#' head(simulate(fit, 2, seed = 1))
#' summary(residuals(fit))
#' update(fit, trim = 3)
NULL

#' @rdname tail_fit-generics
#' @export
quantile.tail_fit <- function(x, probs = c(0.9, 0.99, 0.999), names = TRUE, ...) {
  quantile(as_distribution(x), probs, names, ...)
}

#' @rdname tail_fit-generics
#' @export
predict.tail_fit <- function(object, exceedance = 0.01, level = 0.95, ...) {
  tail_quantile(object, exceedance, level, ...)
}

#' @rdname tail_fit-generics
#' @export
predict.tail_fit_groups <- predict.tail_fit

#' @rdname tail_fit-generics
#' @export
predict.rolling_tail <- predict.tail_fit

#' @rdname tail_fit-generics
#' @export
simulate.tail_fit <- function(object, nsim = 1, seed = NULL, ..., n = NULL, uncertainty = FALSE) {
  simulate(as_distribution(object), nsim = nsim, seed = seed, ..., n = n, uncertainty = uncertainty)
}

#' @rdname tail_fit-generics
#' @export
simulate.rolling_tail <- simulate.tail_fit

#' @rdname tail_fit-generics
#' @export
update.tail_fit <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter.
  check_result(object, c("tail_fit", "tail_fit_groups"), "object", "fit_tail")
  call <- object[["call"]]
  if (is.null(call) || !missing(formula.) && !rlang::is_call(call$x, "~")) {
    if (!missing(formula.) || !evaluate || is_grouped(object)) {
      stop_input(c(
        "{.arg object} holds no formula, so only its settings can be changed, by name.",
        i = "Call {.fn fit_tail} for other data."
      ))
    }
    return(refit(object, list(...)))
  }
  changes <- as.list(match.call(expand.dots = FALSE)$...)
  check_dots(changes, c(names(formals(fit_tail)), spectrum_option_names))
  if (!missing(formula.)) {
    call$x <- updated_formula(stats::formula(object), formula.)
    attributes(call$x) <- NULL
  }
  call <- as.call(utils::modifyList(as.list(call), changes))
  if (evaluate) eval(call, parent.frame()) else call
}

#' @rdname tail_fit-generics
#' @export
update.tail_fit_groups <- update.tail_fit

refit <- function(fit, changes) {
  options <- spectrum_option_names
  describing <- c(row_arguments, "trim", "cluster")
  tuning <- c("j1", "j2", "p", "back_start")
  check_dots(
    changes, c("x", "method", tuning, options, describing, "bounds", record_arguments)
  )
  spectrum <- fit$spectrum
  rereads <- is.null(changes$x) && any(names(changes) %in% c(record_arguments, "counts", "weights"))
  keeps_method <- is.null(changes$method) && !any(names(changes) %in% describing)
  arguments <- if (keeps_method) {
    held_settings(fit)
  } else if (!method_of(fit)$plain_only) {
    list(method = fit$method)
  }
  if (is.null(changes$x) && is.null(fit$values)) {
    arguments$x <- spectrum
  } else {
    arguments <- c(arguments, spectrum[if (keeps_method) options else options[-1]])
    if (is.null(changes$x)) arguments <- c(arguments, held_rows(fit))
    arguments$trim <- spectrum$trim
    if (rereads) arguments <- c(arguments, held_record(fit[["record"]], changes))
    if (!is.null(spectrum$seeks_ceiling)) arguments$observed_below <- "estimate"
  }
  arguments$bounds <- fit[["bounds"]]
  refitted <- do.call("fit_tail", utils::modifyList(arguments, changes, keep.null = TRUE))
  if (!rereads && is.null(changes$x) && !is.null(fit[["record"]])) {
    refitted$record <- fit$record
    refitted$flags <- c(refitted$flags, fit$flags[names(fit$flags) == "trend"])
  }
  refitted
}

record_arguments <- c("time", "years", "record", "events", "exposure")

# The arguments of fit_tail() that give a record again. Sums are the rows already.
held_record <- function(record, changes) {
  is_summed <- identical(record[["events"]], "sum")
  if (is_summed && "events" %in% names(changes)) {
    stop_input(
      c("{.arg object} holds only the sums of its rows.", i = "Call {.fn fit_tail} again.")
    )
  }
  Filter(Negate(is.null), list(
    time = all_times(record$times), exposure = record[["exposure"]],
    events = if (!is_summed) record[["events"]],
    record = if (isTRUE(record$is_told)) sub("stated", "events", record$kind),
    years = if (identical(record$kind, "stated") || isTRUE(record$is_shared)) record$years
  ))
}

held_settings <- function(fit) {
  settings <- list(method = fit$method)
  if (!is.null(fit$steps)) {
    settings <- c(settings, fit$selection %||% fit["j1"])
    if (fit$j2 < length(fit$spectrum$mean_log2_max)) settings$j2 <- fit$j2
  }
  settings
}

# The arguments of fit_tail() that give a fit's rows again.
held_rows <- function(fit) {
  rows <- fit$description[setdiff(names(fit$description), cluster_columns)]
  rows$cluster <- held_clusters(fit$description)
  values <- fit_values(fit, "to fit again")
  if (is.null(rows$lower_ends) && !identical(fit$spectrum$recording, "survival")) {
    attr(values, "maxspectrum_unit") <- fit$spectrum$unit
    return(c(list(x = values), rows))
  }
  # These travel as a Surv object of intervals, whose status is 0 for a censored row.
  lower <- rows$lower_ends %||% values
  status <- ifelse(lower < values, 3, 1) * !(rows$censored %||% FALSE)
  bins <- structure(cbind(lower, values, status), class = "Surv", type = "interval")
  c(list(x = bins), rows[setdiff(names(rows), c("lower_ends", "censored"))])
}
