# Scenes that set the fitted tail against the data's.

# A step with fewer events than this only marks a bound, and is no point of the data.
least_shown_count <- 0.2

value_label <- function(tail) {
  switch(tail, right = "Value", left = "Value of -x", both = "Value of |x|")
}

# The upper part of the positive data: each different value once, with its `hazard`, which is
# minus the log of the chance of exceeding it in the true law, and the `error` of that.
tail_points <- function(fit) {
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
  shown <- rev(which(is_high | is_near))
  points <- points[shown[thin(length(shown))], ]
  cut <- (fit$cut[2] %||% 0) * exp(-start)
  seen <- (1 - cut) * exp(-points$hazard)
  list2DF(list(
    value = points$value, hazard = -log(cut + seen),
    error = sqrt(points$variance) * seen / (cut + seen)
  ))
}

data_layer <- function(x, y) {
  new_layer("points", x = x, y = y, pch = 1, cex = 0.7, label = "Data", primary = TRUE)
}

# The fitted quantiles from the top of the body to `beyond` times past the data, or to the
# exceedance `rarest`. They start no lower than `commonest`, if the data go well beyond that.
fitted_quantiles <- function(fit, beyond, rarest = NULL, commonest = 1) {
  recipe <- fit_recipe(fit)
  start <- min(recipe$commonest, fitted_spectrum(fit)$share / 4)
  if (commonest * nobs(fit) >= 3 && !isTRUE(rarest >= commonest)) start <- min(start, commonest)
  seen <- max(values_seen(recipe_figures(recipe, "quantile", numeric())$data_end), nobs(fit))
  end <- max(min(start / 4, 1 / (beyond * seen), rarest), 1e-300)
  exceedance <- exp(seq(log(start), log(end), length.out = 120))
  figures <- recipe_figures(recipe, "quantile", exceedance, 0.95)
  c(figures[figure_columns], list(exceedance = exceedance))
}

tail_curve <- function(fit, largest = NULL) {
  rarest <- if (!is.null(largest)) recipe_figures(fit_recipe(fit), "probability", largest)$fitted
  fitted <- fitted_quantiles(fit, 4, rarest)
  curve <- function(x, ...) {
    x <- replace(x, x <= fit_origin(fit), NA)
    new_layer("line", x = x, y = fitted$exceedance, col = ink[["fit"]], ...)
  }
  list(
    curve(fitted$lower, lty = 2, label = "95% limits", is_guide = TRUE),
    curve(fitted$upper, lty = 2, is_guide = TRUE),
    curve(fitted$estimate, lwd = 2, label = "Fitted tail")
  )
}

tail_scene <- function(fit, view) {
  points <- tail_points(fit)
  new_scene(
    c(
      list(data_layer(points$value, exp(-points$hazard))),
      tail_curve(fit, view$xlim[which.max(view$xlim)])
    ),
    "Tail", value_label(fit$spectrum$tail), "Probability of exceeding",
    log = if (fit_origin(fit) < 0) "y" else "xy", legend = "bottomleft"
  )
}

# From a year on, or else over the `periods` that the user's axis spans.
return_curve <- function(fit, per_year, periods = NULL) {
  rarest <- if (!is.null(periods)) 1 / (max(periods) * per_year)
  fitted <- fitted_quantiles(fit, 20, rarest, 1 / (min(1, periods) * per_year))
  period <- 1 / (fitted$exceedance * per_year)
  list(
    band(period, fitted$lower, fitted$upper),
    new_layer(
      "line", x = period, y = fitted$estimate, col = ink[["fit"]], lwd = 2, label = "Return level"
    )
  )
}

# A dated fit gives its events and their rate, unless the user gives `per_year`.
plotted_events <- function(fit, per_year) {
  if (!is.null(per_year) || !isTRUE(is.finite(fit$record$rate))) {
    return(list(fit = fit, rate = per_year))
  }
  raise_doubt(fit$record$doubt)
  peaks <- if (!is_line(fit)) peaks_fit(fit)
  found <- peaks$yearly %||% yearly_rate(fit)
  list(fit = peaks$fit %||% fit, rate = found$rate * (found$exposure %||% 1))
}

return_scene <- function(fit, view) {
  events <- plotted_events(fit, view$per_year)
  fit <- events$fit
  view$per_year <- events$rate
  per_year <- view$per_year %||% 1
  curve <- return_curve(fit, per_year, view$xlim)
  points <- tail_points(fit)
  points <- points[exp(points$hazard) / per_year >= min(curve[[1]]$data$x), ]
  new_scene(
    list(curve[[1]], data_layer(exp(points$hazard) / per_year, points$value), curve[[2]]),
    "Return levels", paste("Return period, in", if (is.null(view$per_year)) "values" else "years"),
    value_label(fit$spectrum$tail),
    log = if (fit_origin(fit) < 0) "x" else "xy"
  )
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
  fitted <- 2^line$value
  origin <- fit_origin(fit)
  across <- range(fitted, view$xlim[view$xlim > 0])
  new_scene(
    list(
      band(fitted, 2^(line$value - margin(0.975)), 2^(line$value + margin(0.025))),
      new_layer("line", x = across, y = across, col = ink[["fit"]], lwd = 2, label = "Power tail"),
      data_layer(fitted, points$value - origin)
    ),
    "Quantile plot", "Quantile of the fitted power tail",
    if (origin < 0) paste("Value of", origin_expression(fit)) else value_label(fit$spectrum$tail),
    log = "xy"
  )
}
