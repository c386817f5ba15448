# Scenes that set the fitted tail against the data's.

# A step with fewer events than this only marks a bound, and is no point of the data.
least_shown_count <- 0.2

curve_length <- 160

fit_label <- function(fit) {
  value_label(c(unclass(fit$spectrum), response = fit[["response"]]))
}

# The upper part of the positive data, or the `whole` of the data: each different value once, with
# its `hazard`, which is minus the log of the chance of exceeding it in the true law, and the
# `error` of that.
tail_points <- function(fit, whole = FALSE) {
  tally <- fit_tally(fit)
  if (is.null(tally)) {
    return(list2DF(list(value = numeric(), hazard = numeric(), error = numeric())))
  }
  steps <- from_core(rs_survival(tally))
  points <- list2DF(list(
    value = steps$value, hazard = steps$middle_hazard, variance = steps$middle_variance,
    last_hazard = steps$hazard
  ))[steps$count > least_shown_count, ]
  positive <- points$value > fit_origin(fit)
  start <- max(0, points$hazard[!positive])
  # Values near zero would stretch a log axis over the body and squeeze the tail.
  is_high <- positive & points$last_hazard >= min(start + 0.29, max(points$hazard) / 2)
  is_near <- points$value >= min(points$value[is_high], Inf) / 2 & fit_origin(fit) == 0
  shown <- rev(which(is_high | is_near | whole))
  points <- points[shown[thin(length(shown))], ]
  cut <- (fit$cut[2] %||% 0) * exp(-start)
  seen <- (1 - cut) * exp(-points$hazard)
  list2DF(list(
    value = points$value, hazard = -log(cut + seen),
    error = sqrt(points$variance) * seen / (cut + seen)
  ))
}

data_layer <- function(x, y, label = "Data") {
  point_layer(x, y, label, pch = 1, cex = 0.7, primary = TRUE)
}

# The greatest chance of exceeding at which a fit is drawn. Under a threshold or a bound it has no
# law of its own.
commonest_fitted <- function(fit) {
  recipe <- fit_recipe(fit)
  least <- c(recipe$bound, fit[["threshold"]])
  known <- if (length(least) > 0) recipe_figures(recipe, "probability", least)$fitted
  # At that very chance the quantile may be the value below.
  min(recipe$commonest, known * (1 - 1e-9), 1 - 0.5 / nobs(fit), na.rm = TRUE)
}

# The quantiles of rounded data rise in steps. A curve goes through the middle of each, which is
# where a tie of the data is drawn.
without_steps <- function(figures) {
  figures <- lapply(figures, through_steps)
  figures$lower <- pmin(figures$lower, figures$estimate)
  figures$upper <- pmax(figures$upper, figures$estimate)
  figures
}

through_steps <- function(values) {
  known <- which(is.finite(values))
  runs <- rle(values[known])
  count <- length(runs$values)
  if (count < 2) {
    return(values)
  }
  last <- cumsum(runs$lengths)
  middle <- last - (runs$lengths - 1) / 2
  # The outer steps are cut short by the axis. One that is very long is a bound, and stays flat.
  reach <- 2 * runs$lengths[c(2, count - 1)]
  middle[1] <- max(1, last[1] - reach[1] + 1)
  middle[count] <- min(last[count], last[count - 1] + reach[2])
  replace(values, known, stats::approx(middle, runs$values, seq_along(known), rule = 2)$y)
}

# The number of values that a fit has seen, or would have but for censoring.
record_size <- function(fit, recipe) {
  max(values_seen(recipe_figures(recipe, "quantile", numeric())$data_end), nobs(fit))
}

# The part of its law that a fit is a model of: the values above `least`, with chances of exceeding
# up to `commonest`.
modelled_part <- function(fit) {
  if (is_classical(fit)) {
    return(list(least = fit[["threshold"]] %||% -Inf, commonest = commonest_fitted(fit)))
  }
  commonest <- min(commonest_fitted(fit), fitted_spectrum(fit)$share / 4)
  list(least = fit_origin(fit), commonest = commonest)
}

# The fitted quantiles with their 95% limits, to four times past the data or to the value `largest`.
tail_curve <- function(fit, largest = NULL) {
  recipe <- fit_recipe(fit)
  part <- modelled_part(fit)
  rarest <- if (!is.null(largest)) recipe_figures(recipe, "probability", largest)$fitted
  end <- min(part$commonest / 4, 1 / (4 * record_size(fit, recipe)), rarest)
  exceedance <- exp(seq(log(part$commonest), log(max(end, 1e-300)), length.out = curve_length))
  fitted <- without_steps(recipe_figures(recipe, "quantile", exceedance, 0.95)[figure_columns])
  curve <- function(x, ...) fit_layer(replace(x, x <= part$least, NA), exceedance, ...)
  list(
    curve(fitted$lower, "95% limits", lwd = 1, lty = 2, is_guide = TRUE),
    curve(fitted$upper, lwd = 1, lty = 2, is_guide = TRUE),
    curve(fitted$estimate, "Fitted tail")
  )
}

tail_scene <- function(fit, view, points = tail_points(fit)) {
  curves <- tail_curve(fit, view$xlim[which.max(view$xlim)])
  new_scene(
    c(list(data_layer(points$value, exp(-points$hazard))), curves),
    "Tail", fit_label(fit), "Probability of exceeding",
    log = if (fit_origin(fit) < 0) "y" else "xy", legend = "bottomleft", value_axes = "x"
  )
}

# The distance of the values from the origin of the fit.
moved_label <- function(fit) {
  if (fit_origin(fit) == 0) {
    return(fit_label(fit))
  }
  name <- fit[["response"]] %||% "x"
  label <- origin_expression(fit, if (grepl("^-|[ +]", name)) paste0("(", name, ")") else name)
  label <- sub("([.][0-9]*[1-9])0+\\b|[.]0+\\b", "\\1", label)
  if (is.null(fit[["response"]])) paste("Value of", label) else label
}

# Under a power tail the points follow the line, within a band for the scatter of order statistics
# and for the doubt about the line.
qq_scene <- function(fit, view) {
  points <- tail_points(fit)
  if (nrow(points) == 0) fit_values(fit, "to plot")
  points <- points[points$hazard >= min(
    max(points$hazard) / 2, -log(fitted_spectrum(fit)$share / 4)
  ), ]
  scales <- cbind(exceedance_scale(exp(-points$hazard)), rep(1, nrow(points)))
  line <- list(
    value = fit$C + fit$H * scales[, 1], variance = rowSums((scales %*% fit$covariance) * scales)
  )
  z <- critical_value(0.95)
  # A hazard's scatter is skewed like the log of a gamma value.
  shape <- 1 / pmax(points$error, 1e-6)^2 + 0.4
  scatter <- function(p) fit$H * (digamma(shape) - log(stats::qgamma(p, shape))) / log(2)
  margin <- function(p) sqrt(scatter(p)^2 + z^2 * line$variance)
  layers <- qq_layers(
    2^line$value, points$value - fit_origin(fit), 2^(line$value - margin(0.975)),
    2^(line$value + margin(0.025)), view$xlim[view$xlim > 0], "Power tail"
  )
  xlab <- "Quantile of the fitted power tail"
  new_scene(layers, "Quantile plot", xlab, moved_label(fit), log = "xy")
}

# The `values` against their `fitted` quantiles, with a band and the line on which they are equal.
qq_layers <- function(fitted, values, lower, upper, xlim, label) {
  across <- range(fitted, xlim)
  list(band(fitted, lower, upper), fit_layer(across, across, label), data_layer(fitted, values))
}
