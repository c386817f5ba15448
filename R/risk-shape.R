#' The signed shape of a tail
#'
#' The shape `xi` says how a tail ends. It is positive for a power tail, where it equals `H` and
#' `1 / alpha`. It is zero for a tail such as the exponential, the normal or the lognormal, and
#' negative for one that has an upper end: -1 for the uniform law. Adding a constant to the
#' values, or changing their unit, does not change the shape of their law. This is the package's own
#' addition to the paper.
#'
#' Each draw of an adaptive fit has a shape, and the estimate is their median. A draw has no mean
#' exactly when its shape is 1 or more, and its upper end, `tail_quantile(fit, 0)`, is finite
#' exactly when its shape is negative. With `bounds`, the end of every draw is held at those,
#' whatever its shape. The draws of a pooled group, or of a regression's row, are not held above
#' that group's own largest value, and a sharp end is blurred by the errors of the effects.
#'
#' Data cannot tell a shape of zero that is neared slowly, as the lognormal's
#' is, from a small one of either sign; for such a law the interval often misses zero.
#'
#' `alpha` and `H` answer a narrower question: how heavy the tail is, *given that it is a power*.
#' The paper's fit assumes a power, as does an adaptive fit of disjoint blocks. So its shape is
#' its `H`, and is never negative. The shape of a
#' known law is read from its quantiles, as far out as doubles tell those apart. It is `-Inf` if
#' the law ends in an atom.
#'
#' @inheritParams tail_quantile
#' @param contrast `"difference"`, to compare each later group, window or row with the first.
#'   A `"ratio"` has a meaning only where all the shapes are clearly positive.
#' @return A data frame with `estimate`, `lower` and `upper`, and a row for each group, window or
#'   row, as from [tail_quantile()]. It has a `plot()` method.
#' @seealso [tail_test()] for whether the tail is a power, and [compare_tails()] for whether
#'   several tails have one shape.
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
