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

# What a fit's periods count: the `fit` of its events, their `rate` a year if that is known, and the
# `laws` that return_level() would ask. A dated fit has its own rate, unless `per_year` is given.
plotted_events <- function(fit, per_year) {
  if (!is.null(per_year) || !isTRUE(is.finite(fit$record$rate))) {
    laws <- with_rates(as_distribution(fit), per_year %||% 1)
    return(list(fit = fit, rate = per_year, laws = laws, are_maxima = isTRUE(per_year == 1)))
  }
  needs <- event_needs(NULL, NULL)
  laws <- with_rates(as_distribution(fit, needs = needs), NULL, NULL, needs)
  peaks <- peaks_fit(fit)$fit
  list(
    fit = peaks %||% fit, rate = law_rates(laws), laws = laws, are_peaks = !is.null(peaks),
    are_maxima = fit$record$kind == "maxima"
  )
}

# The first and the last period that are shown, which take in those of the user's axis.
period_span <- function(events, xlim = NULL) {
  years <- record_size(events$fit, fit_recipe(events$fit)) / (events$rate %||% 1)
  range(first_period(events$fit, events$rate), last_period(years), xlim[xlim > 0])
}

# The levels and their 95% limits at the periods `x` of a `span`, as far as the fit describes them.
return_curve <- function(events, span) {
  start <- max(span[1], 1 / (commonest_fitted(events$fit) * (events$rate %||% 1)))
  # The levels of maxima fall steeply at the shortest periods, so those lie closer together.
  x <- start * max(span[2] / start, 4)^(seq(0, 1, length.out = curve_length)^1.5)
  figures <- law_figures(events$laws, list(figure = "level", at = x, level = 0.95))
  c(without_steps(figures[figure_columns]), list(x = x))
}

# The data at their periods `x`, from the `first` on.
return_points <- function(events, first) {
  points <- tail_points(events$fit, whole = TRUE)
  period <- exp(points$hazard) / (events$rate %||% 1)
  list(x = period[period >= first], y = points$value[period >= first])
}

# A scene whose axes suit some `curves` and the data's `values`. A wild limit must not flatten the
# data.
level_scene <- function(layers, curves, values, xlab, ylab, flags) {
  levels <- range(values, lapply(curves, `[[`, "estimate"), finite = TRUE)
  limits <- range(levels, lapply(curves, `[`, c("lower", "upper")), finite = TRUE)
  is_log <- spans_decades(levels, 10)
  calm <- if (is_log) levels * c(0.5, levels[2] / levels[1]) else levels + c(-1, 1) * diff(levels)
  new_scene(
    layers, "Return levels", xlab, ylab, ylim = c(max(limits[1], calm[1]), min(limits[2], calm[2])),
    log = if (is_log) "xy" else "x", flags = flags, value_axes = "y"
  )
}

period_label <- function(events) {
  paste("Return period, in", if (is.null(events$rate)) "values" else "years")
}

events_noun <- function(events) {
  if (events$are_maxima) "Annual maxima" else if (isTRUE(events$are_peaks)) "Peaks" else "Data"
}

return_scene <- function(fit, view) {
  events <- plotted_events(fit, view$per_year)
  span <- period_span(events, view$xlim)
  curve <- return_curve(events, span)
  points <- return_points(events, span[1])
  layers <- list(
    band(curve$x, curve$lower, curve$upper), data_layer(points$x, points$y, events_noun(events)),
    return_line(curve)
  )
  xlab <- period_label(events)
  level_scene(layers, list(curve), points$y, xlab, fit_label(fit), events$laws$flags)
}

return_line <- function(curve) fit_layer(curve$x, curve$estimate, "Return level")
