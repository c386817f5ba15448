#' The classical fits
#'
#' `fit_tail(x, "gpd", threshold = u)` fits a generalised Pareto law to the values above `u`.
#' `fit_tail(x, "gev")` fits a generalised extreme value law to values that are the maxima of equal
#' blocks, such as years. Both maximise the likelihood, as Coles (2001) describes. Neither is the
#' paper's method or this package's own. They are here so that you can set the adaptive fit beside
#' the methods that your readers know.
#'
#' Every risk function takes such a fit, and so do [tail_total()], [simulate()] and `plot()`. Use
#' [plot_return_levels()] to overlay several fits, and [threshold_path()] to choose a threshold.
#'
#' @section Limits:
#' The limits of the parameters and of the risk figures come from the profile likelihood. They
#' assume that the law is exactly right, so they allow for no bias, and are often narrower than
#' those of the adaptive fit. They include the error of the share of the values that pass the
#' threshold, and that of any yearly rate. Contrasts, totals and `draws = TRUE` use
#' [draws][maxspectrum-glossary] that follow the same likelihood, and whose quantiles agree with
#' those limits only roughly. With `type = "block"` the log likelihood is divided by the factor by
#' which dependence raises the variance of the share that passes the threshold, or the median.
#'
#' @section The generalised Pareto fit:
#' It needs 5 values above the `threshold`. That is one number, or a function that gives one from
#' the values, such as `\(x) quantile(x, 0.9)`; with groups, each then has its own. For a left tail
#' it is a value of `-x`. Up to the threshold, the fit's law is that of the data themselves. With
#' `time`, figures in years count a cluster of large values once: the peaks of the clusters are
#' fitted again, above the same threshold.
#'
#' @section When there is no maximum:
#' Both likelihoods grow without bound where the shape is under -1, so the estimate is the highest
#' local maximum above that. A small sample whose largest values lie close together may have none,
#' and that is an error. A shape under -0.5 gets a warning, as the usual theory of the limits then
#' fails (Smith, 1985).
#'
#' Both likelihoods are for continuous values. So there is also a warning if the values above the
#' threshold are coarsely rounded, or if many maxima equal the lowest, as dry years do. The adaptive
#' fit allows for such ties. A price or a total from a fit of maxima counts only those maxima.
#'
#' These fits take plain values, with or without groups, `time` and `bounds`. For censoring,
#' weights, clusters and the like, use the adaptive fit.
#'
#' @param object,x A result of `fit_tail()` with the method `"gpd"` or `"gev"`.
#' @param digits The number of significant digits.
#' @param ... Ignored.
#' @return `coef()` gives the `scale` and the `shape`, and for `"gev"` first the `location`. A
#'   positive shape means a heavy tail. `vcov()` gives their covariance from the observed
#'   information. `logLik()` is that of the maxima, or of the excesses over the threshold, so it
#'   cannot compare fits with different thresholds. `confint()`, `tidy()` and `glance()` work too.
#' @references Coles, S. (2001). *An Introduction to Statistical Modeling of Extreme Values*.
#'   Springer.
#'
#'   Smith, R. L. (1985). Maximum likelihood estimation in a class of nonregular cases. *Biometrika*
#'   72, 67-90.
#' @name maxspectrum-classical
#' @examples
#' fit <- fit_tail(danish_fire$loss, "gpd", threshold = 10)
#' fit
#' return_level(fit, 50, per_year = 197)
#'
#' maxima <- tapply(danish_fire$loss, format(danish_fire$date, "%Y-%m"), max)
#' logLik(fit_tail(as.vector(maxima), "gev"))
NULL

least_classical_values <- 5

is_classical <- function(fit) !is.null(.subset2(fit, "likelihood"))

check_plain_sample <- function(inputs) {
  if (length(inputs) > 0) {
    stop_input(c(
      "A classical fit needs plain values, so it cannot take {name_inputs(inputs)}.",
      i = "Use {.code method = \"adaptive\"}."
    ))
  }
}

check_classical <- function(settings, input) {
  refuse_scales(settings, "A classical fit has no scales")
  check_plain_sample(input$rules$inputs)
  if (!is.null(input$spectrum)) {
    stop_input(c(
      "A classical fit needs the values themselves, and not their spectrum.",
      i = "Use {.code method = \"adaptive\"}."
    ))
  }
}

# Blocks that are shorter than a week are seldom meant.
most_yearly_maxima <- 53

check_gev <- function(settings, input) {
  check_classical(settings, input)
  at <- if (!is.null(input$times)) unique(in_years(without_doubt(all_times(input$times))))
  if (sum(!is.na(at)) > 1 && stats::median(diff(sort(at))) < 1 / most_yearly_maxima) {
    warn_classed("events", c(
      "A generalised extreme value fit is of block maxima, but the values are under a week apart.",
      i = "Give the largest value of each year, or use `method = \"gpd\"` or `\"adaptive\"`."
    ))
  }
}

check_gpd <- function(settings, input) {
  check_classical(settings, input)
  if (is.null(settings$threshold)) {
    stop_input(c(
      "A generalised Pareto fit needs a {.arg threshold}.",
      i = "{.fn threshold_path} helps to choose one, and {.code method = \"adaptive\"} needs none."
    ))
  }
}

# The `values` of a source with their tail on the right, and any `threshold`.
classical_sample <- function(source, settings) {
  values <- orient(as.double(source$rows$x), source$spectrum$tail)
  values <- values[!is.na(values)]
  threshold <- settings$threshold
  if (is.function(threshold)) threshold <- threshold(values)
  if (settings$method == "gpd") {
    if (length(threshold) != 1) {
      stop_input(c(
        "{.arg threshold} must be one number, not {length(threshold)}.",
        i = "To give each group its own, use a function of the values."
      ))
    }
    unit <- source$spectrum[["unit"]]
    threshold <- check_numbers(threshold, "threshold", "a finite number", is.finite, unit)
  }
  list(values = values, threshold = unname(threshold), has_rule = is.function(settings$threshold))
}

fitted_values <- function(sample) sample$values[sample$values > (sample$threshold %||% -Inf)]

fit_classical <- function(sources, settings) {
  classical_estimates(lapply(sources, classical_sample, settings))
}

# For each sample the estimates, or a string.
classical_estimates <- function(samples) {
  Map(from_core(rs_classical(samples, thread_count())), samples, f = function(fit, sample) {
    fitted <- fitted_values(sample)
    if (length(fitted) < least_classical_values) fit <- "no_estimate"
    if (is.character(fit)) {
      return(fit)
    }
    names <- c("location", "scale", "shape")
    free <- if (is.null(sample$threshold)) 1:3 else 2:3
    fit$parameters <- stats::setNames(fit$parameters, names)[free]
    fit$covariance <- matrix(fit$covariance, 3, dimnames = list(names, names))[free, free]
    c(fit, list(
      H = fit$parameters[["shape"]], threshold = sample$threshold, n_fitted = length(fitted),
      has_rule = isTRUE(sample$has_rule), facts = fitted_values_facts(fitted, sample)
    ))
  })
}

refuse_classical <- function(about, settings, failure) {
  if (failure != "no_estimate") from_core(failure)
  sample <- classical_sample(about, settings)
  count <- length(fitted_values(sample))
  if (count < least_classical_values && !is.null(sample$threshold)) {
    stop_fit(c(
      "A fit needs {least_classical_values} values above {.arg threshold}, and has {count}.",
      i = "The threshold is {sample$threshold}, and the largest value {max(sample$values)}.",
      i = if (about$spectrum$tail == "left") "For a left tail, both are values of {.code -x}."
    ))
  }
  check_enough(count, least_classical_values, "this fit", about$spectrum$n_dropped)
  stop_fit(c(
    "The likelihood of the {count} values has no maximum with a shape above -1.",
    x = "That happens when the largest values lie close together, or when many values are tied.",
    x = if (is.null(sample$threshold)) "A value far below the rest, such as -999, does it too.",
    i = if (!is.null(sample$threshold)) "Try a lower {.arg threshold}.",
    i = "{.code method = \"adaptive\"} allows for such tails."
  ))
}

classical_recipe <- function(fit) {
  list(
    kind = "classical", likelihood = fit$likelihood, commonest = 1,
    note = if (is.null(fit[["threshold"]])) "Only the largest value of each block counts here."
  )
}

# A row for each parameter. The `recipe` may allow for dependence.
profile_limits <- function(fit, level, recipe = classical_recipe(fit)) {
  limits <- matrix(from_core(rs_classical_limits(recipe, level)), 3, byrow = TRUE)
  `rownames<-`(utils::tail(limits, length(fit$parameters)), names(fit$parameters))
}

classical_method <- function(law, parameters, check) {
  list(
    title = sprintf("maximum likelihood (the %s law)", law),
    assumption = "Limits are from the profile likelihood. They assume independence and no bias.",
    parameters = parameters, blocks = "all", plain_only = TRUE, permutable = FALSE,
    needs_values = TRUE, check = check, fit = fit_classical,
    refuse = refuse_classical, fallback = function(about) NULL, flags = classical_flags,
    spectrum = function(fit) spectrum_part(fit$spectrum, fit$spectrum$n),
    is_line = function(fit) FALSE
  )
}

gpd_method <- classical_method("generalised Pareto", c("scale", "shape"), check_gpd)

gev_method <- classical_method(
  "generalised extreme value", c("location", "scale", "shape"), check_gev
)
