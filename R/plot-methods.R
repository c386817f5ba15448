#' Plots
#'
#' Each result below has a `plot()` method for base graphics, and an `autoplot()`
#' method that returns the same picture as a ggplot once \pkg{ggplot2} is loaded. A
#' result's warnings are repeated on its plot. An arrowhead marks an interval that
#' goes on past the edge. The variable's name is taken from the formula or the
#' expression that gave the values, and the legend goes where it hides nothing. A
#' ggplot of several unlike panels takes a theme and a title, but no layers.
#'
#' * A **spectrum** is drawn with 95% bars, which assume Frechet data with the
#'   slope of the paper's fit.
#' * **Fits by group** have their 95% intervals side by side. Up to 180 groups are all named, and
#'   of more only the lowest and the highest are. With `which`, each has a panel on shared axes, as
#'   each [result for a group][tail_by_group] does. Up to 12 classical fits show their return
#'   levels by default, and more show their shapes.
#' * A **bootstrap** is a histogram of `H` with the estimate and the 95% limits.
#' * A **scale path** has both kinds of interval for each `j1`.
#' * A **tail path** is a Hill plot or its like, with a band.
#' * **Rolling fits** are drawn at the end of each window, with a band.
#' * **Risk figures** are drawn against the request, or else the window, group or covariate.
#' * **A distribution** of up to four laws shows their quantiles, and one of more shows the
#'   value that each exceeds 1 time in 100.
#' * An **extremal index** is drawn by scale, with the scale used marked.
#'
#' @section Plots of a fit:
#' * `"spectrum"` shows the max-spectrum and the fitted line, which is solid over the
#'   scales that it describes. This is the default.
#' * `"tail"` shows the chance of exceeding each value, as [tail_probability()] gives
#'   it, over the data's.
#' * `"return_level"` shows the level for each period from a year on, with the data and the
#'   limits of [return_level()]. If a cluster counts as one event, the points are the peaks. For
#'   rounded data the curve goes through the middle of each step. [plot_return_levels()] overlays
#'   several fits.
#' * `"qq"` sets the upper quarter of the data against the fitted power tail. The band
#'   is pointwise. Points that curve away below it show a lighter tail.
#' * `"slopes"` shows the local slopes of the spectrum, which approach `H`, and
#'   `"weights"` shows the part that each has in the estimate.
#' * `"all"` is a panel of four of these.
#'
#' A [classical fit][maxspectrum-classical] has no spectrum, slopes or weights, and its default is
#' `"return_level"`. Its `"tail"` and `"qq"` plots show all the maxima, or all the values above the
#' threshold, against the fitted law. The band of its `"qq"` plot is for the scatter of the values
#' if that law is the true one. Its `"all"` is these three plots.
#'
#' Each different value is drawn once. For censored, weighted or truncated data the
#' points estimate the true law, and censored values are not drawn. A wider `xlim`
#' extends the fit. `lines()` adds a fit to a plot that is already there.
#'
#' @section Plots of a regression:
#' * `"data"` shows the values against the model's covariate, if it has only one, with the value
#'   that is exceeded with the chance `exceedance`.
#' * `"effects"` shows each term as a factor: by default on that value, and with `parm = "size"`,
#'   `"spread"` or `"heaviness"` on those. The line is the shrunk effect, and the 95% limits are
#'   made as those of `confint()` are. If the fit has an origin, the factor is on the distance from
#'   it. A main effect is for the other covariates of its interactions at zero, or at their base
#'   level.
#' * `"calibration"` shows how often each quantile is breached, over how often it should be,
#'   in the rows with the lowest, the middle and the highest quantiles.
#' * `"all"` is all of these.
#'
#' @section Plots of a joint fit:
#' * `"curves"` shows two columns, with curves along which the chance of passing both values is the
#'   same, or their return period is. Each has a 95% band.
#' * `"check"` shows how often both columns pass values that are equally rare, in the data and in
#'   the fit. The fit follows the data where they are many, so it is the rarest points that test it.
#' * `"chi"` is a matrix of the estimates of [tail_dependence()].
#'
#' By default two columns get the first two, and more get the last.
#'
#' @param exceedance For a regression, the quantile on which effects are shown. For a joint fit, the
#'   chances of up to four curves.
#' @param period For a joint fit, the return periods of up to four curves, in years. A dated fit has
#'   such curves by default.
#' @param columns The names of two columns of a joint fit.
#' @param when Whether the curves are for passing `"all"` of the two values, or `"any"`.
#' @param x,object A result from this package.
#' @param which The plot to draw; see the sections. For `lines()` it is `"spectrum"`, `"tail"`
#'   or `"return_level"`; by default the axes and `per_year` decide.
#' @param per_year The number of values in a year, for return periods in years. A dated fit
#'   needs none.
#' @param col For `lines()` of fits by group, a colour for each.
#' @param parm `"alpha"` or `"H"`. Without it, groups whose tails are mostly light show their
#'   shapes. For a regression, see its section.
#' @param centre Where to centre the asymptotic intervals: on the `"estimate"`, or
#'   on the mean of the `"permutation"` replicates as the paper's figures do.
#' @param ... For `plot()`, graphical arguments such as `main`, `xlim`, `log`, `col`
#'   and `pch`; and `legend`, a position such as `"top"`, or `FALSE` for none. For
#'   `autoplot()`, `main`, `xlab`, `ylab`, `xlim`, `ylim` and `log`.
#' @return `plot()` returns `x` invisibly. `autoplot()` returns a ggplot.
#' @name maxspectrum-plots
#' @examples
#' fit <- fit_tail(danish_fire$loss, j1 = 3)
#' plot(fit, main = "Danish fire losses", pch = 1)
#' plot(fit, which = "tail")
#'
#' adaptive <- fit_tail(danish_fire$loss, method = "adaptive")
#' lines(adaptive, col = "blue", lty = 4)
#' plot(adaptive, which = "all", per_year = 197)
#'
#' plot(fit_tail(danish_fire$loss, "gpd", threshold = 10), per_year = 197)
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' ggplot2::autoplot(fit)
NULL

#' @rdname maxspectrum-plots
#' @export
plot.maxspectrum <- function(x, ...) draw_scene(spectrum_scene(x), x, ...)

#' @rdname maxspectrum-plots
#' @export
plot.tail_fit <- function(x, which = NULL, ..., per_year = NULL) {
  draw_scenes(fit_scenes(x, first_of(which), fit_view(..., per_year = per_year)), x, ...)
}

# The released default was both of the choices that there were.
first_of <- function(which) if (identical(which, fit_plots[1:2])) which[1] else which

#' @rdname maxspectrum-plots
#' @export
lines.tail_fit <- function(x, which = NULL, ..., per_year = NULL) {
  check_fit(x, "x")
  if (grDevices::dev.cur() == 1) stop_input("There is no plot to add to. Call {.fn plot} first.")
  ends <- graphics::grconvertX(0:1, "npc")
  is_tail <- graphics::par("ylog") && graphics::par("usr")[4] < 0.5 && is.null(per_year)
  guess <- if (is_tail) "tail" else if (graphics::par("xlog")) "return_level" else "spectrum"
  layer <- switch(check_fit_plot(x, check_which(which %||% guess, fit_plots[1:3])),
    spectrum = fitted_line(x, ends),
    tail = tail_curve(x, max(ends))[[3]],
    return_level = {
      events <- plotted_events(x, if (!is.null(per_year)) check_rate(per_year))
      return_line(return_curve(events, period_span(events, ends)))
    }
  )
  layer$style <- utils::modifyList(layer$style, graphical_arguments(...))
  draw_layer(layer)
  invisible(x)
}

#' @rdname maxspectrum-plots
#' @export
plot.rolling_tail <- function(x, parm = c("alpha", "H"), ...) {
  draw_scene(rolling_scene(x, parm), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_fit_groups <- function(x, parm = c("alpha", "H"), ..., which = NULL, per_year = NULL) {
  which <- which %||% group_plot(x, parm)
  if (is.null(which)) {
    return(draw_scenes(groups_scenes(x, parm), x, ...))
  }
  draw_groups(grouped_fit_scenes(x, which, ..., per_year = per_year), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
lines.tail_fit_groups <- function(x, which = NULL, ..., per_year = NULL, col = NULL) {
  rates <- group_rates(x, per_year)
  col <- rep_len(col %||% grDevices::palette.colors()[-1], length(x$errors))
  for (i in which(is.na(x$errors))) {
    lines(x$fits[[i]], which, ..., per_year = rates[i], col = col[[i]])
  }
  invisible(x)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_by_group <- function(x, parm = c("alpha", "H"), ..., centre = "estimate") {
  draw_groups(group_scenes(x, result_scenes, parm, centre), x, ...)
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

#' @rdname maxspectrum-plots
#' @export
plot.tail_regression <- function(x, which = "all", parm = "quantile", ..., exceedance = 0.01) {
  draw_scenes(regression_scenes(x, which, parm, exceedance), x, ...)
}

#' @rdname maxspectrum-plots
#' @export
plot.tail_risk <- function(x, ...) draw_scenes(risk_scenes(x), x, ...)

#' @rdname maxspectrum-plots
#' @export
plot.tail_distribution <- function(x, ...) draw_scenes(distribution_scenes(x), x, ...)

#' @rdname maxspectrum-plots
#' @export
plot.joint_tail <- function(x, which = NULL, ..., columns = NULL, exceedance = NULL, period = NULL,
                            per_year = NULL, when = c("all", "any")) {
  draw_scenes(joint_scenes(x, which, columns, exceedance, period, per_year, when), x, ...)
}

# ggplot2 is optional, so lintr cannot know its generic.
# nolint start: object_name_linter.

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.maxspectrum <- function(object, ...) ggplot_scene(spectrum_scene(object), ...)

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_fit <- function(object, which = NULL, ..., per_year = NULL) {
  ggplot_scenes(fit_scenes(object, first_of(which), fit_view(..., per_year = per_year)), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.rolling_tail <- function(object, parm = c("alpha", "H"), ...) {
  ggplot_scene(rolling_scene(object, parm), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_fit_groups <- function(object, parm = c("alpha", "H"), ..., which = NULL,
                                     per_year = NULL) {
  which <- which %||% group_plot(object, parm)
  if (is.null(which)) {
    return(ggplot_scenes(groups_scenes(object, parm), ...))
  }
  scenes <- grouped_fit_scenes(object, which, ..., per_year = per_year)
  ggplot_groups(scenes, group_flags(object), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_by_group <- function(object, parm = c("alpha", "H"), ..., centre = "estimate") {
  ggplot_groups(group_scenes(object, result_scenes, parm, centre), NULL, ...)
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

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_regression <- function(object, which = "all", parm = "quantile", ...,
                                     exceedance = 0.01) {
  ggplot_scenes(regression_scenes(object, which, parm, exceedance), ...)
}

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_risk <- function(object, ...) ggplot_scenes(risk_scenes(object), ...)

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.tail_distribution <- function(object, ...) ggplot_scenes(distribution_scenes(object), ...)

#' @rdname maxspectrum-plots
#' @exportS3Method ggplot2::autoplot
autoplot.joint_tail <- function(object, which = NULL, ..., columns = NULL, exceedance = NULL,
                                period = NULL, per_year = NULL, when = c("all", "any")) {
  ggplot_scenes(joint_scenes(object, which, columns, exceedance, period, per_year, when), ...)
}

# nolint end
