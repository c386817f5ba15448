#' Confidence intervals for a tail fit
#'
#' Gives intervals for the tail index `alpha`, its reciprocal `H` and the scale parameter `sigma`,
#' which the [glossary][maxspectrum-glossary] defines. The interval for `alpha` is the reciprocal of
#' that for `H`, so its upper limit is `Inf` if the lower limit of `H` is not positive. The interval
#' for `sigma` is computed on the log scale.
#'
#' For a [classical fit][maxspectrum-classical] the parameters are those of `coef()`, and their
#' intervals come from the profile likelihood.
#'
#' @section Types:
#' **`"asymptotic"`**, the default, assumes independent values or [clusters][maxspectrum-clusters].
#' * For the adaptive fit it is the equal-tailed posterior interval, which allows for bias.
#' * For the paper's method it is a normal interval, with the variance that Frechet data would have.
#'   It ignores bias and the choice of `j1`, so its coverage is often far below `level`.
#'
#' **`"permutation"`** is the paper's percentile interval; see [permutation_bootstrap()]. It
#' reflects only the variation that comes from the order of the values, so its coverage is below
#' `level`.
#'
#' **`"block"`** is this package's own. It is for a stationary time series whose dependence dies out
#' within one or two blocks; see `vignette("time-series")`.
#' * The adaptive fit treats blocks of consecutive values as [clusters][maxspectrum-clusters]. It
#'   does not resample, so `n_boot` has no effect.
#' * For the paper's method, the variance is multiplied by the ratio of the variance under a
#'   circular block bootstrap to that under an ordinary bootstrap, if that is above 1. Clusters of
#'   large values also bias a spectrum of disjoint blocks. That bias is estimated by the difference
#'   from the [order-free spectrum][maxspectrum], and its square is added to the variance. Use
#'   [set.seed()] to repeat the result.
#'
#' @param object A result of [fit_tail()].
#' @param parm The names or numbers of parameters, as in `coef(object)`; all by default.
#' @param level The confidence level.
#' @param type The kind of interval; see Types.
#' @param n_perm,n_boot The number of permutations or of block resamples, at most one million.
#' @param ... Must be empty.
#' @param block_length For `type = "block"`, the number of consecutive values in a block. For the
#'   paper's method the default is the square root of the sample size, rounded up to a power of two.
#'   For other fits it is twice that, but at most a sixteenth of the sample.
#' @return A matrix with a row for each parameter, and columns for the lower and upper limits.
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss)
#' confint(fit)
#'
#' set.seed(1)
#' confint(fit, "H", type = "permutation")
#' confint(fit, "H", type = "block")
confint.tail_fit <- function(object, parm, level = 0.95,
                             type = c("asymptotic", "permutation", "block"), n_perm = 10000, ...,
                             n_boot = 1000, block_length = NULL) {
  check_dots(unevaluated(...))
  check_fit(object, "object")
  parm <- check_parm(parm, parameter_names_of(object))
  level <- check_fraction(level, "level")
  type <- check_choice(type, c("asymptotic", "permutation", "block"), "type")
  if (type == "permutation") {
    return(confint(permutation_bootstrap(object, n_perm), parm, level))
  }
  limits <- if (type == "block") {
    block_limits(object, level, n_boot, block_length)
  } else {
    asymptotic_limits(object, level)
  }
  limits <- limits[parm, , drop = FALSE]
  colnames(limits) <- limit_names(level)
  limits
}
