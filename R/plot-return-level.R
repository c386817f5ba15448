# The scene of a fit's return levels.

# So few values, or so few in a year, are maxima or peaks, and all of them belong to the tail.
most_whole_values <- 200
most_whole_rate <- 4

# The shortest period that is shown: a year, unless the record is too short for that.
first_period <- function(fit, per_year) {
  count <- nobs(fit)
  is_whole <- count <= most_whole_values || isTRUE(per_year <= most_whole_rate)
  between <- (if (is_whole) 1 else 4 / fitted_spectrum(fit)$share) / (per_year %||% 1)
  if (!is.null(per_year) && count >= 3 * per_year) max(1, between) else between
}

# A round period some way past the `record`, and of a century unless the record is short.
last_period <- function(record) {
  wanted <- max(3 * record, min(100, 20 * record))
  round <- c(1, 2, 5, 10) * 10^floor(log10(wanted))
  round[round >= wanted * (1 - 1e-9)][1]
}

# Over the `periods` that the user's axis spans, if any, as far as the fit describes them.
return_curve <- function(fit, per_year, periods = NULL) {
  recipe <- fit_recipe(fit)
  rate <- per_year %||% 1
  size <- record_size(fit, recipe)
  periods <- periods[periods > 0]
  known <- if (!is.null(recipe$bound)) recipe_figures(recipe, "probability", recipe$bound)$fitted
  start <- min(
    1 / (rate * min(first_period(fit, per_year), periods)), recipe$commonest, known,
    1 - 0.5 / nobs(fit), na.rm = TRUE
  )
  end <- 1 / (rate * max(last_period(size / rate), periods))
  fitted <- quantile_curve(recipe, start, min(start / 4, end))
  period <- 1 / (fitted$exceedance * rate)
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
  curve <- return_curve(events$fit, events$rate, view$xlim)
  points <- tail_points(events$fit, whole = TRUE)
  points$period <- exp(points$hazard) / (events$rate %||% 1)
  points <- points[points$period >= min(first_period(events$fit, events$rate), view$xlim), ]
  levels <- c(points$value, curve[[2]]$data$y)
  levels <- range(levels[is.finite(levels)])
  limits <- range(levels, curve[[1]]$data[c("y", "y2")], finite = TRUE)
  is_log <- levels[1] > 0 && levels[2] > 10 * levels[1]
  # A wild limit must not flatten the data.
  calm <- if (is_log) levels * c(0.5, levels[2] / levels[1]) else levels + c(-1, 1) * diff(levels)
  new_scene(
    list(curve[[1]], data_layer(points$period, points$value), curve[[2]]),
    "Return levels", paste("Return period, in", if (is.null(events$rate)) "values" else "years"),
    fit_label(fit),
    ylim = c(max(limits[1], calm[1]), min(limits[2], calm[2])), log = if (is_log) "xy" else "x"
  )
}
