# The scenes of a joint fit.

joint_plots <- c("curves", "check", "chi")

joint_scenes <- function(joint, which, columns, exceedance, period, per_year, when) {
  view <- list(exceedance = exceedance, period = period, per_year = per_year, when = when)
  labels <- names(check_joint(joint, "x")$margins)
  is_pair <- length(labels) == 2 || !is.null(columns)
  which <- which %||% if (is_pair) joint_plots[1:2] else "chi"
  lapply(lapply(which, check_which, joint_plots), function(kind) {
    scene <- if (kind == "chi") {
      chi_scene(joint)
    } else {
      pair <- plotted_pair(joint, columns %||% labels)
      if (kind == "curves") curves_scene(pair, view) else joint_check_scene(pair)
    }
    replace(scene, "flags", list(joint$flags))
  })
}

# The `fit` of two columns, and the `values` of each in the rows where both are known.
plotted_pair <- function(joint, columns) {
  if (is.numeric(columns)) columns <- names(joint$margins)[columns]
  numbers <- named_columns(columns, names(joint$margins), "columns")
  if (length(numbers) != 2) {
    stop_input("This plot is of two columns. Name them in {.arg columns}.")
  }
  values <- Map(orient, joint$values[numbers], margin_facts(joint$margins[numbers], "tail"))
  is_known <- !is.na(values[[1]]) & !is.na(values[[2]])
  list(fit = joint_part(joint, numbers), values = lapply(values, `[`, is_known))
}

# Each column's fitted values at these `hazards`.
pair_quantiles <- function(pair, hazards) {
  lapply(pair$fit$margins[names(pair$values)], function(fit) {
    recipe_figures(fit_recipe(fit), "quantile", exp(-hazards))$fitted
  })
}

# The `figure` that the curves are of, with its `levels` and their `labels`, and the `chances` in
# one row that those about have.
curve_levels <- function(pair, view) {
  rate <- view$per_year %||% pair$fit$margins[[1]]$record$rate
  if (!is.null(view$exceedance) && !is.null(view$period)) {
    stop_input("Give {.arg exceedance} or {.arg period}, and not both.")
  }
  count <- length(pair$values[[1]])
  if (is.null(view$period) && (!is.null(view$exceedance) || !isTRUE(is.finite(rate)))) {
    levels <- check_exceedance(view$exceedance %||% 10^(1:0 - round(log10(count))))
    labels <- paste("1 in", format_count(signif(1 / levels, 3)))
    return(list(figure = "probability", levels = levels, labels = labels, chances = levels))
  }
  laws <- joint_margins(pair$fit, list(per_year = view$per_year))
  period <- view$period %||% 10^(max(round(log10(count / rate)), 1) - 1:0)
  period <- check_numbers(period, "period", "finite positive numbers of years", is_positive, "year")
  labels <- paste(format_amount(period), ifelse(period == 1, "year", "years"))
  chances <- 1 / (rate * period)
  list(figure = "period", levels = period, labels = labels, chances = chances, laws = laws)
}

# The figure and its limits on a grid of values, on a log scale that rises with the values.
joint_surface <- function(pair, asked, when) {
  top <- -log(min(asked$chances, 1 / length(pair$values[[1]]))) + 3
  grid <- lapply(pair_quantiles(pair, top * seq(0.003, 1, length.out = 36)^1.5), unique)
  question <- list(figure = asked$figure, level = 0.95)
  laws <- asked$laws %||% joint_margins(pair$fit)
  found <- joint_figures(pair$fit, laws, expand.grid(grid), when, question)[figure_columns]
  sign <- if (asked$figure == "period") 1 else -1
  heights <- lapply(found, function(own) matrix(pmin(sign * log(own), 700), length(grid[[1]])))
  list(grid = grid, heights = heights, levels = sign * log(asked$levels))
}

# For each of these values `at` of the first column, that of the second at which the `heights` of a
# surface on a `grid` reach a `level`.
crossings <- function(heights, grid, at, level) {
  finer <- apply(heights, 2, function(own) stats::approx(grid[[1]], own, at)$y)
  apply(finer, 1, function(own) {
    if (own[1] >= level || max(own) < level) {
      return(if (own[1] >= level) -Inf else Inf)
    }
    stats::approx(cummax(own), grid[[2]], level, ties = "ordered")$y
  })
}

# A curve of the surface, and its band.
surface_layers <- function(surface, i, label) {
  level <- surface$levels[i]
  at <- stats::approx(surface$grid[[1]], n = 400)$y
  limits <- lapply(surface$heights[-1], crossings, surface$grid, at, level)
  ends <- list(do.call(pmin, limits), do.call(pmax, limits))
  trace <- function(heights, ...) {
    lines <- grDevices::contourLines(surface$grid[[1]], surface$grid[[2]], heights, levels = level)
    joined <- function(axis) as.double(unlist(lapply(lines, function(line) c(line[[axis]], NA))))
    line_layer(joined("x"), joined("y"), col = curve_ink(i), ...)
  }
  list(
    band(at, ends[[1]], ends[[2]], if (i == 1) "95% band", is_guide = TRUE),
    trace(surface$heights$lower, lwd = 0.5, is_guide = TRUE),
    trace(surface$heights$upper, lwd = 0.5, is_guide = TRUE),
    trace(surface$heights$estimate, lwd = 2, lty = i, label = label)
  )
}

# One point stands for all those that would be drawn on top of it.
pairs_layer <- function(values, is_log) {
  places <- Map(values, is_log, f = function(own, is_log) {
    if (is_log) own <- log(own)
    round(400 * (own - min(own)) / diff(range(own)))
  })
  shown <- !duplicated(1000 * places[[1]] + places[[2]])
  point_layer(
    values[[1]][shown], values[[2]][shown], "Data", col = ink[["faint"]], cex = 0.4, primary = TRUE
  )
}

is_skewed <- function(values) min(values) > 0 && max(values) > 30 * stats::median(values)

curves_scene <- function(pair, view) {
  when <- check_choice(view$when, c("all", "any"), "when")
  asked <- curve_levels(pair, view)
  if (!length(asked$levels) %in% 1:4) stop_input("A plot takes one to four curves.")
  surface <- joint_surface(pair, asked, when)
  curves <- Map(surface_layers, list(surface), seq_along(asked$levels), asked$labels)
  is_log <- vapply(pair$values, is_skewed, NA)
  limits <- Map(range, pair$values, pair_quantiles(pair, 1.5 - log(min(asked$chances))))
  names <- Map(turned_name, names(pair$values), pair$fit$margins[names(pair$values)])
  new_scene(
    c(
      lapply(curves, `[[`, 1), list(pairs_layer(pair$values, is_log)),
      do.call(c, lapply(curves, `[`, -1))
    ),
    main = paste(
      if (asked$figure == "period") "Return period of passing" else "Chance of passing",
      if (when == "all") "both values" else "either value"
    ),
    xlab = names[[1]], ylab = names[[2]], xlim = limits[[1]], ylim = limits[[2]],
    log = paste(c("x", "y")[is_log], collapse = ""),
    legend = if (when == "all") "topright" else "topleft"
  )
}

# How often both pass values that are equally rare, in the data and in the fit.
joint_check_scene <- function(pair) {
  count <- length(pair$values[[1]])
  chances <- exp(seq(log(0.5), log(0.3 / count), length.out = 30))
  points <- pair_quantiles(pair, -log(chances))
  question <- list(figure = "probability", level = 0.95)
  found <- joint_figures(pair$fit, joint_margins(pair$fit), points, "all", question)
  share_beyond <- function(x, y) mean(pair$values[[1]] > x & pair$values[[2]] > y)
  seen <- mapply(share_beyond, points[[1]], points[[2]])
  guide <- function(y, ...) line_layer(chances, y, ..., col = ink[["faint"]], is_guide = TRUE)
  new_scene(
    list(
      band(chances, found$lower, found$upper, is_guide = TRUE),
      guide(chances, "Always together", lty = 2),
      guide(chances^2, "Independent", lty = 3),
      fit_layer(chances, found$estimate, "Fit"),
      point_layer(chances[seen > 0], seen[seen > 0], "Share of the rows", cex = 0.6, primary = TRUE)
    ),
    main = "Check of the fit", xlab = "Chance that each passes its value",
    ylab = "Chance that both do", ylim = c(0.02 / count, 0.5), log = "xy"
  )
}

most_labelled_columns <- 10

# A square for each pair, whose shade is its chi.
chi_scene <- function(joint) {
  pairs <- dependence_table(joint)
  labels <- names(joint$margins)
  count <- length(labels)
  x <- as.integer(c(pairs$first, pairs$second))
  y <- count + 1 - as.integer(c(pairs$second, pairs$first))
  pairs <- pairs[rep(seq_len(nrow(pairs)), 2), ]
  classes <- c("chi is 0", "Up to 0.2", "0.2 to 0.4", "0.4 to 0.6", "Over 0.6")
  class <- findInterval(pairs$chi, c(0, 0.2, 0.4, 0.6), left.open = TRUE) + 1
  shades <- c("grey83", "#D7E7F3", "#A9CCE5", "#73AED6", "#3C8FC4")
  squares <- lapply(seq_along(classes), function(i) {
    corner <- list(x = x[class == i] - 0.5, y = y[class == i] - 0.5)
    new_layer(
      "rects", x = corner$x, y = corner$y, x2 = corner$x + 1, y2 = corner$y + 1, col = shades[i],
      label = classes[i]
    )
  })
  is_open <- pairs$verdict == "cannot tell"
  is_labelled <- count <= most_labelled_columns
  marks <- list(
    if (is_labelled) {
      new_layer("text", x = x, y = y, text = sprintf("%.2f", pairs$chi), cex = min(1, 6 / count))
    },
    point_layer(
      x[is_open] + 0.35 * is_labelled, y[is_open] + 0.35 * is_labelled, "Cannot tell if 0", pch = 1,
      cex = min(0.8, 12 / count)
    )
  )
  # Names that would not fit side by side give way to their numbers.
  is_crowded <- count * max(nchar(labels) + 2) > 50
  new_scene(
    c(squares, marks), main = "Tail dependence chi", xlab = "", ylab = "",
    x_labels = if (is_crowded) as.character(seq_len(count)) else labels,
    y_labels = rev(if (is_crowded) paste0(labels, " (", seq_len(count), ")") else labels),
    xlim = c(0.5, 1.4 * count + 0.5), legend = "topright"
  )
}
