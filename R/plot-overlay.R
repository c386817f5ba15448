#' Overlay the return levels of several fits
#'
#' Draws the return levels of up to six fits on one plot, each with its 95% limits, over the data.
#' The fits may be of any method, so the plot shows how much a level owes to the choice of model.
#' Each curve has the levels and limits that [return_level()] gives for its fit, except that steps
#' from rounded data are smoothed.
#'
#' @section Fits of different data:
#' Fits of the same values share one set of points. Otherwise each set has the colour of its first
#' fit. If the variables have different names, the axis shows them all, unless some are code. Fits
#' of different tails, or in different units, are refused.
#'
#' The period of a fit to annual maxima is one over the chance that a year's maximum exceeds the
#' level. The period of any other fit is the mean time between events above the level. When the two
#' kinds meet, every curve and point is drawn at the period of the annual maximum, and the axis says
#' so. A mean time of `T` years then becomes `1 / (1 - exp(-1 / T))`, which is about `T + 0.5`. This
#' assumes that events are independent, so give a daily series its `time`, and its clusters will
#' each count once. There is a warning if one fit counts clusters and another counts each of the
#' same values.
#'
#' Fits that have no dates need `per_year`. They can do without it only if they are all of the same
#' values, or are the groups of one fit, and their periods are then counted in values.
#'
#' @param ... Results of [fit_tail()], or one list of them. Their names go in the legend. Fits by
#'   group give a curve for each group.
#' @param per_year The number of values in a year, which is 1 for annual maxima. One number is for
#'   the fits that have no dates, which must then have the same number of values; if every fit has
#'   dates, it replaces them. Otherwise give a number for each fit, with `NA` to use its dates, or
#'   name the fits that the numbers are for.
#' @param main,xlab,ylab,xlim,ylim,log The titles, the limits and the log axes, as for
#'   [plot.default()]. A wider `xlim` extends the curves.
#' @param legend For base graphics, a position such as `"top"`, or `FALSE` for no legend.
#' @param engine `"base"` draws the plot, and `"ggplot2"` returns it as a ggplot.
#' @return A ggplot, or for base graphics an invisible data frame of the curves, with the columns
#'   `fit`, `period`, `estimate`, `lower` and `upper`.
#' @seealso [maxspectrum-plots] for the plots of one fit, and [maxspectrum-classical].
#' @export
#' @examples
#' adaptive <- fit_tail(loss ~ 1, danish_fire, time = date)
#' pareto <- fit_tail(loss ~ 1, danish_fire, method = "gpd", threshold = 10, time = date)
#' plot_return_levels(Adaptive = adaptive, "Generalised Pareto" = pareto)
#'
#' # Monthly maxima have no dates here, so they need their number in a year.
#' loss <- as.vector(tapply(danish_fire$loss, format(danish_fire$date, "%Y-%m"), max))
#' plot_return_levels(Claims = adaptive, Months = fit_tail(loss, "gev"), per_year = c(Months = 12))
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' plot_return_levels(adaptive, pareto, engine = "ggplot2")
plot_return_levels <- function(..., per_year = NULL, main = NULL, xlab = NULL, ylab = NULL,
                               xlim = NULL, ylim = NULL, log = NULL, legend = NULL,
                               engine = c("base", "ggplot2")) {
  engine <- check_choice(engine, c("base", "ggplot2"), "engine")
  given <- list(main = main, xlab = xlab, ylab = ylab, xlim = xlim, ylim = ylim, log = log)
  fits <- overlaid_fits(list(...), as.list(substitute(list(...)))[-1])
  events <- overlaid_events(fits, per_year)
  overlay <- return_overlay(events, xlim)
  scene <- overlay_scene(overlay, events)
  if (engine == "ggplot2") {
    rlang::check_installed("ggplot2", "to return a ggplot.")
    return(rlang::exec(ggplot_scene, scene, !!!given))
  }
  rlang::exec(draw_scene, scene, curve_table(overlay$curves), !!!given, legend = legend)
}

# The `curves`, and the `points` of each different set of data, at periods that mean the same for
# all. The `xlab` says what that is.
return_overlay <- function(events, xlim = NULL) {
  are_maxima <- vapply(events, `[[`, NA, "are_maxima")
  is_moved <- any(are_maxima) & !are_maxima
  shown <- function(x, is_moved) if (is_moved) -1 / expm1(-1 / x) else x
  span <- range(lapply(events, period_span), xlim[xlim > 0])
  # An annual maximum has a period of over a year, however common its value is.
  first <- max(span[1], 1.01)
  spans <- lapply(is_moved, function(is_moved) {
    if (is_moved) -1 / log1p(-1 / pmax(first, span)) else span
  })
  placed <- function(part, is_moved) replace(part, "x", list(shown(part$x, is_moved)))
  sets <- first_alike(events, function(a, b) {
    has_same_values(a$fit, b$fit) && isTRUE(all.equal(a$rate, b$rate, tolerance = 0.01))
  })
  points <- lapply(unique(sets), function(i) {
    own <- placed(return_points(events[[i]], spans[[i]][1]), is_moved[i])
    c(own, list(fits = which(sets == i), noun = events_noun(events[[i]])))
  })
  list(
    curves = Map(placed, Map(return_curve, events, spans), is_moved), points = points,
    xlab = if (any(is_moved)) {
      "Return period of the annual maximum, in years"
    } else {
      period_label(events[[1]])
    }
  )
}

overlay_scene <- function(overlay, events) {
  curves <- overlay$curves
  layers <- append(
    curve_layers(curves, names(curves), TRUE), data_layers(overlay$points, names(curves)),
    length(curves)
  )
  laws <- lapply(events, `[[`, "laws")
  values <- lapply(overlay$points, `[[`, "y")
  level_scene(layers, curves, values, overlay$xlab, overlay_label(laws), scene_flags(laws))
}

# Several variables are listed only if each has a plain name, and is not code.
overlay_label <- function(laws) {
  labels <- vapply(laws, law_label, "")
  names <- unique(unlist(lapply(laws, .subset2, "response")))
  if (length(names) <= 1) {
    return(labels[[which.min(startsWith(labels, "Value"))]])
  }
  if (any(grepl("[^[:alnum:]._ ]", names))) {
    return(value_label(replace(unclass(laws[[1]]), "response", list(NULL))))
  }
  paste("Level of", paste(unique(labels[!startsWith(labels, "Value")]), collapse = " or "))
}

# Each of several `sets` of points has the colour of its first fit. If every fit has a set of its
# own, and all are of one kind, they share a key in the legend.
data_layers <- function(sets, labels) {
  shares_key <- length(sets) == length(labels) && length(unique(lapply(sets, `[[`, "noun"))) == 1
  lapply(sets, function(set) {
    layer <- data_layer(set$x, set$y, set$noun)
    if (length(sets) == 1) {
      return(layer)
    }
    layer$style[c("col", "pch")] <- list(curve_ink(set$fits[1]), c(1, 0, 5, 3, 4, 8)[set$fits[1]])
    if (shares_key) {
      replace(layer, "key_col", ink[["data"]])
    } else {
      replace(layer, "label", sprintf("%s (%s)", set$noun, toString(labels[set$fits])))
    }
  })
}

curve_table <- function(curves) {
  columns <- lapply(c(period = "x", stats::setNames(nm = figure_columns)), function(name) {
    unlist(lapply(curves, `[[`, name), use.names = FALSE)
  })
  list2DF(c(list(fit = rep(names(curves), each = curve_length)), columns))
}
