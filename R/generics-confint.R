#' Confidence intervals for a tail fit
#'
#' Gives limits for the tail index `alpha`, its reciprocal `H` and the level `sigma`.
#' The interval for `alpha` inverts that for `H`, so its upper end is `Inf` where the
#' lower end for `H` is not positive. The interval for `sigma` is built on the log
#' scale.
#'
#' @section Types:
#' * `"asymptotic"` is the default. For the adaptive fit it is given by quantiles of
#'   the posterior, which allow for bias. For the paper's method it is the normal
#'   interval that would be exact for Frechet data. That one ignores bias and the
#'   choice of `j1`, so it often covers far less than its level.
#' * `"permutation"` is the paper's percentile interval; see
#'   [permutation_bootstrap()]. It reflects the order of the values alone and
#'   covers less than its nominal level.
#' * `"block"` is this package's own, for a stationary time series whose dependence dies out
#'   within a block or two. The adaptive fit takes the blocks for [clusters][maxspectrum-clusters],
#'   and uses no random numbers. The paper's interval is widened by the factor by which a circular
#'   block bootstrap varies more than a bootstrap of single values. For disjoint blocks it adds the
#'   squared bias that clustering causes, estimated by the gap to the order-free spectrum. See
#'   `vignette("time-series")`.
#'
#' @param object A result of [fit_tail()].
#' @param parm Names or numbers of parameters among `alpha`, `H` and `sigma`; all by default.
#' @param level The confidence level.
#' @param type The kind of interval; see Types.
#' @param n_perm,n_boot The number of permutations or of block resamples, at most one million.
#' @param ... Must be empty.
#' @param block_length The length of a block. By default it is the power of two at or above the
#'   square root of the sample size. The adaptive fit takes twice that, or a sixteenth of the
#'   sample if that is less.
#' @return A matrix with a row for each parameter and the limits as its two columns.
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
