# Sources into fits, by whichever method the settings name.

fit_settings <- function(method = NULL, j1 = NULL, j2 = NULL, p = 0.01, back_start = 4,
                         threshold = NULL, prior = NULL, input = NULL) {
  methods <- tail_methods()
  inputs <- input$rules$inputs
  # A caller may pass on all the choices, or the two that earlier versions had, for the default.
  is_chosen <- is.null(method) || identical(method, names(methods)) ||
    identical(method, names(methods)[1:2])
  if (is_chosen) method <- if (length(inputs) == 0 && is.null(prior)) "gls" else "adaptive"
  settings <- list(
    method = check_choice(method, names(methods), "method"),
    j1 = if (!is.null(j1)) check_whole(j1, "j1", 1),
    j2 = if (!is.null(j2)) check_whole(j2, "j2", 2),
    p = check_fraction(p, "p"),
    back_start = check_whole(back_start, "back_start", 1),
    chosen_for = if (is_chosen && length(inputs) > 0) inputs,
    threshold = threshold, prior = if (!is.null(prior)) check_prior(prior, inputs)
  )
  check_owner(settings, "threshold", "gpd")
  check_owner(settings, "prior", "adaptive")
  if (isTRUE(settings$j1 >= settings$j2)) {
    stop_input("{.arg j1} must be below {.arg j2}, but they are {j1} and {j2}.")
  }
  methods[[settings$method]]$check(settings, input)
  settings$blocks <- methods[[settings$method]]$blocks
  settings
}

check_owner <- function(settings, arg, method) {
  if (!is.null(settings[[arg]]) && settings$method != method) {
    stop_input("{.arg {arg}} is for {.code method = \"{method}\"}, not {.val {settings$method}}.")
  }
}

# Fits quietly, with NULL for a failure. What deserves a warning is left in `$flags`.
fit_sources <- function(sources, settings) {
  finish_fits(method_of(settings)$fit(sources, settings), sources, settings)
}

adaptive_fit_of <- function(source, bounds = NULL, prior = NULL) {
  settings <- replace(fit_settings("adaptive"), c("bounds", "prior"), list(bounds, prior))
  fit_sources(with_design_effects(list(source)), settings)[[1]]
}

# The fit of another source, by the method of a classical `fit`, or else by the adaptive one.
like_fit_of <- function(source, fit) {
  if (!is_classical(fit)) {
    return(adaptive_fit_of(source, fit[["bounds"]], fit[["prior"]]))
  }
  settings <- fit_settings(fit$method, threshold = fit$threshold)
  fit_sources(list(source), c(settings, list(bounds = fit[["bounds"]])))[[1]]
}

covariance_shape <- list(dim = c(2L, 2L), dimnames = list(c("H", "C"), c("H", "C")))

finish_fits <- function(fits, sources, settings) {
  method <- method_of(settings)
  .mapply(dots = list(fits, sources), MoreArgs = NULL, function(fit, source) {
    if (is.character(fit)) {
      return(NULL)
    }
    if (!is_classical(fit)) attributes(fit$covariance) <- covariance_shape
    fit <- new_fit(fit, source, settings)
    fit$flags <- fit_flags(unclass(fit), unclass(source$spectrum), method)
    fit
  })
}

new_fit <- function(estimates, source, settings) {
  rows <- source$rows
  if (!is.null(settings$bounds)) {
    estimates$bounds <- check_spectrum_within(source$spectrum, settings$bounds)
  }
  estimates$prior <- settings[["prior"]]
  `class<-`(c(estimates, list(
    method = settings$method, chosen_for = settings$chosen_for, format_version = format_version,
    spectrum = source$spectrum, n_dropped = .subset2(source$spectrum, "n_dropped"), values = rows$x,
    description = if (length(rows) > 1) rows[-1], flags = character()
  )), c(if (is_classical(estimates)) "tail_classical", "tail_fit"))
}

# Raises the error that says why there is no fit. `about` has the `spectrum`; see way_out().
refuse_fit <- function(about, settings) {
  check_fittable(about$spectrum)
  method <- method_of(settings)
  method$refuse(about, settings, method$fit(list(about), settings)[[1]])
}

least_fitted_values <- 4

check_fittable <- function(spectrum) {
  bins <- spectrum$tally$intervals
  is_shares <- "weights" %in% spectrum$inputs && length(bins$value) >= max(2, spectrum$n - 1) &&
    all(bins$lower[-1] >= utils::head(bins$value, -1))
  if (is_shares) refuse_shares()
  check_enough(spectrum$n, least_fitted_values, "a fit", spectrum$n_dropped)
  if (isTRUE(spectrum$described$n_censored == spectrum$n)) {
    stop_input(c(
      "Every row is censored, from row 1 on, so no value is known and there is nothing to fit.",
      i = "{.arg censored} is TRUE where the true value is larger than {.arg x}. Is it reversed?"
    ))
  }
  if (is.numeric(spectrum$trim) && spectrum$trim > spectrum$n - least_fitted_values) {
    stop_input("{.arg trim} is {spectrum$trim}, but there are only {spectrum$n} values.")
  }
  if (is.null(spectrum$described)) check_varies(spectrum$n, spectrum$n_largest)
  spectrum
}

with_flag <- function(fit, flag) `[[<-`(fit, "flags", c(fit$flags, flag))
