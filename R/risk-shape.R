#' The signed shape of a tail
#'
#' Estimates the shape `xi`, or extreme value index, as in the generalised Pareto and generalised
#' extreme value distributions. The estimator is this package's own addition to the paper.
#' * It is positive for a power tail, and then equals `H = 1 / alpha`.
#' * It is zero for a light tail, such as the exponential, the normal or the lognormal.
#' * It is negative for a tail with an upper end point. The uniform distribution has -1.
#'
#' The shape of a distribution does not depend on its location or its scale. The `alpha` and `H` of
#' `coef()` answer a narrower question: how heavy the tail is, *given that it is a power*.
#'
#' Some tails approach a shape of zero very slowly, as the lognormal does. Data cannot distinguish
#' that from a small shape of either sign, and the interval then often misses zero.
#'
#' @section For each kind of fit:
#' * **The adaptive fit.** Each [draw][maxspectrum-glossary] has a shape, and the estimate is their
#'   median. A draw's mean is infinite exactly when its shape is 1 or more, and its upper end point,
#'   `tail_quantile(fit, 0)`, is finite exactly when its shape is negative. With `bounds`, however,
#'   no draw goes beyond them, whatever its shape.
#' * **A pooled group, or a row of a regression.** The same holds, but the error of the estimated
#'   effects blurs the end point. A draw may even end below the largest value of its group.
#' * **The paper's fit** assumes a power tail, so its shape is its `H` and is never negative. The
#'   same holds for an adaptive fit to a spectrum of disjoint blocks.
#' * **A [classical fit][maxspectrum-classical]** has the shape as one of its parameters.
#' * **A [known distribution][tail_distribution].** The shape is computed from its quantiles, as far
#'   out as double precision allows. It is `-Inf` if the distribution ends in a point mass.
#'
#' @inheritParams tail_quantile
#' @param contrast `"difference"`, to compare each later group, window or row with the first. A
#'   `"ratio"` is meaningful only if all the shapes are clearly positive.
#' @return A data frame with `estimate`, `lower` and `upper`, and a row for each group, window or
#'   row, as from [tail_quantile()]. It has a `plot()` method.
#' @seealso [tail_test()] for whether the tail is a power, [compare_tails()] for whether several
#'   tails have the same shape, and [tail_prior()] to use what you know of the shape.
#' @export
#' @examples
#' tail_shape(fit_tail(danish_fire$loss, method = "adaptive"))
#'
#' set.seed(1)
#' bounded <- fit_tail(rbeta(2000, 2, 2), method = "adaptive")
#' tail_shape(bounded)
#' tail_quantile(bounded, 0)
tail_shape <- function(fit, level = 0.95, ..., type = c("asymptotic", "block"),
                       block_length = NULL, newdata = NULL, contrast = NULL, draws = FALSE) {
  options <- risk_options(level, contrast, draws, ...)
  distribution <- as_distribution(fit, newdata, type, block_length, "means")
  risk_table(distribution, list(), options, "shape")
}
