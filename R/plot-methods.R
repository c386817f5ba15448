#' Plots
#'
#' Every result has `plot()`, in base graphics, and `autoplot()`, which returns the
#' same picture as a ggplot once \pkg{ggplot2} is loaded.
#'
#' * A **spectrum** is drawn with 95% bars, which assume Frechet data with the
#'   slope of the paper's fit.
#' * A **fit** adds its line and the scales used. The adaptive fit also has, along
#'   the foot, the weight of each local slope. With `which = "tail"` the fitted
#'   tail and its 95% band are drawn over the data's, on log axes.
#' * **Fits by group** have their 95% intervals side by side.
#' * A **bootstrap** is a histogram of `H` with the estimate and the 95% limits.
#' * A **scale path** has both kinds of interval for each `j1`.
#' * A **tail path** is a Hill plot or its like, with a band.
#' * An **extremal index** is drawn by scale, with the scale used marked.
#'
#' @param x,object A result from this package.
#' @param which `"spectrum"` or `"tail"`.
#' @param parm `"alpha"` or `"H"`.
#' @param centre Where to centre the asymptotic intervals: on the `"estimate"`, or
#'   on the mean of the `"permutation"` replicates as the paper's figures do.
#' @param ... For `plot()`, graphical arguments such as `main`, `xlim`, `log`, `col`
#'   and `pch`; and `legend`, a position such as `"top"`, or `FALSE` for none.
#' @return `plot()` returns `x` invisibly. `autoplot()` returns a ggplot.
#' @name maxspectrum-plots
#' @examples
#' fit <- fit_tail(danish_fire$loss, j1 = 3)
#' plot(fit, main = "Danish fire losses", pch = 1)
#' plot(fit, which = "tail")
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' ggplot2::autoplot(fit)
NULL

#' @rdname maxspectrum-plots
#' @export
plot.maxspectrum <- function(x, ...) draw_scene(spectrum_scene(x), x, ...)

#' @rdname maxspectrum-plots
#' @export
plot.tail_fit <- function(x, which = c("spectrum", "tail"), ...) {
  draw_scene(fit_scene(x, which), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_fit_groups <- function(x, parm = c("alpha", "H"), ...) {
  draw_scene(groups_scene(x, parm), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_bootstrap <- function(x, ...) draw_scene(bootstrap_scene(x), x, ...)

#' @rdname maxspectrum-plots
#' @export
plot.scale_path <- function(x, parm = c("alpha", "H"), centre = c("estimate", "permutation"), ...) {
  draw_scene(scale_path_scene(x, parm, centre), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_path <- function(x, parm = c("alpha", "H"), ...) {
  draw_scene(tail_path_scene(x, parm), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.extremal_index <- function(x, ...) draw_scene(extremal_scene(x), x, ...)

# ggplot2 is optional, so lintr cannot know its generic.
# nolint start: object_name_linter.

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.maxspectrum <- function(object, ...) ggplot_scene(spectrum_scene(object), ...)

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_fit <- function(object, which = c("spectrum", "tail"), ...) {
  ggplot_scene(fit_scene(object, which), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_fit_groups <- function(object, parm = c("alpha", "H"), ...) {
  ggplot_scene(groups_scene(object, parm), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_bootstrap <- function(object, ...) ggplot_scene(bootstrap_scene(object), ...)

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.scale_path <- function(object, parm = c("alpha", "H"),
                                centre = c("estimate", "permutation"), ...) {
  ggplot_scene(scale_path_scene(object, parm, centre), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_path <- function(object, parm = c("alpha", "H"), ...) {
  ggplot_scene(tail_path_scene(object, parm), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.extremal_index <- function(object, ...) ggplot_scene(extremal_scene(object), ...)

# nolint end
