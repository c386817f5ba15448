#' Estimate how heavy a tail is
#'
#' Fits \eqn{P(X > x) \sim (\sigma / x)^\alpha}{P(X > x) ~ (sigma / x)^alpha}
#' from the slope of the max-spectrum. The default is exactly the paper's method.
#' `method = "adaptive"` is usually more accurate, and its interval allows for bias.
#'
#' @section The paper's method:
#' `"gls"` fits a line to scales `j1` to `j2` by generalised least squares. Unless
#' `j1` is given, it starts `back_start` scales below `j2` and takes in lower ones
#' until the slope changes significantly at level `p` or a scale is undefined.
#' Its standard errors assume independent values and no bias on those scales.
#' With `blocks = "all"` it keeps the paper's weights and takes variances from the
#' order-free covariance. It needs 4 values. See `vignette("methods")`.
#'
#' @section The adaptive method:
#' `"adaptive"` is this package's own and is unpublished. It averages over many
#' ways in which the spectrum may bend towards its final slope. It is
#' deterministic and has nothing to tune, so it takes none of `j1`, `j2`, `p` and
#' `back_start`. It needs 32 values. On values it uses `blocks = "all"` and takes
#' the spectrum of the positive ones alone, which have the same tail index; sigma
#' still refers to all the values. See `vignette("adaptive")`.
#'
#' @param x Values, as for [maxspectrum()]; a spectrum; or a formula such as
#'   `loss ~ line + year` for fits by group, or `loss ~ 1` for one fit.
#' @param method `"gls"` or `"adaptive"`.
#' @param j1,j2 The lowest and the highest scale to fit. By default `j1` is chosen
#'   from the data and `j2` is the top scale.
#' @param p,back_start The significance level and the start of the choice of `j1`.
#' @param ... `blocks`, `tail` and `na.rm`, for [maxspectrum()].
#' @param data The data frame in which a formula is evaluated.
#' @return A `tail_fit` (see [tail_fit-methods]) or, for a formula with groups, a
#'   `tail_fit_groups` (see [tail_fit_groups-methods]). A `tail_fit` has:
#'   * `j1`, `j2`: the scales used. The adaptive fit uses every scale up to `j2`,
#'     and its `j1` is the one from which its line describes the spectrum.
#'   * `H`, `C`, `covariance`: the line `C + H * j` and the covariance of `(H, C)`.
#'   * `spectrum`, and `n_dropped`, the number of missing values dropped.
#'   * `values`: the data, shared and not copied, for resampling and plots. To save
#'     a fit without them, fit the spectrum.
#' @references Sections 2.2 and 5.2 of the paper; see [maxspectrum-package].
#' @seealso [confint.tail_fit()], [tail_quantile()], [maxspectrum-plots],
#'   [maxspectrum-conditions]
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss)
#' fit
#' plot(fit)
#'
#' fit_tail(danish_fire$loss, j1 = 4)
#' fit_tail(danish_fire$loss, method = "adaptive")
#'
#' fit_tail(loss ~ I(date >= "1986-01-01"), data = danish_fire, method = "adaptive")
fit_tail <- function(x, method = c("gls", "adaptive"), j1 = NULL, j2 = NULL, p = 0.01,
                     back_start = 4, ..., data = NULL) {
  given <- list(method = method, j1 = j1, j2 = j2, p = p, back_start = back_start)
  if (!missing(x) && inherits(x, "formula")) {
    return(fit_formula(x, data, given, list(...)))
  }
  if (!is.null(data) || any(vapply(given, inherits, NA, "formula"))) {
    stop_input("A formula comes first, and {.arg data} needs one: {.code fit_tail(loss ~ 1, d)}.")
  }
  settings <- do.call(fit_settings, given, quote = TRUE)
  fit <- fit_spectrum(spectrum_source(x, list(...), settings$blocks), settings)
  warn_flags(fit$flags)
  fit
}

fit_settings <- function(method = "gls", j1 = NULL, j2 = NULL, p = 0.01, back_start = 4) {
  settings <- list(
    method = check_choice(method, names(tail_methods()), "method"),
    j1 = if (!is.null(j1)) check_whole(j1, "j1", 1),
    j2 = if (!is.null(j2)) check_whole(j2, "j2", 2),
    p = check_fraction(p, "p"),
    back_start = check_whole(back_start, "back_start", 1)
  )
  if (isTRUE(settings$j1 >= settings$j2)) {
    stop_input("{.arg j1} must be below {.arg j2}, but they are {j1} and {j2}.")
  }
  method_of(settings)$check(settings)
  settings$blocks <- method_of(settings)$blocks
  settings
}

# A list of `spectrum` and `values`, from either. `dots` are for maxspectrum().
spectrum_source <- function(x, dots, blocks = "disjoint") {
  if (missing(x) || !inherits(x, "maxspectrum")) {
    options <- spectrum_options(dots, blocks)
    return(read_spectrum(as_values(x), options))
  }
  check_spectrum(x, "x")
  fixed <- names(check_dots(dots, c("blocks", "tail", "na.rm")))
  if (length(fixed) > 0) {
    stop_input(c(
      "{.arg x} is a spectrum already, so {.arg {fixed}} cannot apply.",
      i = "Pass that to {.fn maxspectrum}."
    ))
  }
  list(spectrum = x, values = NULL)
}

# Fits quietly: what deserves a warning is left in `$flags`.
fit_spectrum <- function(source, settings) {
  spectrum <- check_fittable(source$spectrum)
  fit <- method_of(settings)$fit(spectrum, settings)
  fit$method <- settings$method
  fit$spectrum <- spectrum
  fit$n_dropped <- spectrum$n_dropped
  fit$flags <- spectrum_flags(spectrum, fit$curvature)
  fit["values"] <- list(source$values)
  new_result(fit, "tail_fit")
}

check_fittable <- function(spectrum) {
  check_enough(spectrum$n, 4, "a fit", spectrum$n_dropped)
  check_varies(spectrum$n, spectrum$n_largest)
  spectrum
}

line_covariance <- function(entries) matrix(entries, 2, 2, dimnames = rep(list(c("H", "C")), 2))

# What stands behind a spectrum that cannot be fitted, as bullets for the error.
failure_hints <- function(spectrum) {
  hints <- c(ties_flag(spectrum), order_flag(spectrum))
  if (anyNA(spectrum$mean_log2_max)) {
    hints <- c(hints, paste(
      "A block maximum of zero or less leaves its scale undefined.",
      "Check {.arg tail}, or fit the positive values."
    ))
  }
  stats::setNames(as.character(hints), rep("i", length(hints)))
}

# The values behind a fit, which `purpose` needs.
fit_values <- function(fit, purpose) {
  if (is.null(fit$values)) {
    stop_input(c(
      "{.arg fit} has no data {purpose}: it was made from a spectrum.",
      i = "Call {.fn fit_tail} on the values themselves."
    ))
  }
  # data.table changes vectors in place, and the fit shares its vector.
  now <- read_spectrum(fit$values, fit$spectrum[c("blocks", "tail", "na.rm")])$spectrum
  if (!isTRUE(all.equal(now$mean_log2_max, fit$spectrum$mean_log2_max))) {
    stop_input(c(
      "The data of {.arg fit} have been changed in place since it was made.",
      i = "Fit again. Within a data.table, fit {.code copy(x)}."
    ))
  }
  fit$values
}
