# Scenes that set estimates and their intervals side by side.

check_plotted <- function(parm) check_choice(parm, c("alpha", "H"), "parm")

parameter_labels <- c(alpha = "Tail index alpha", H = "Extreme value index H")

# Axis limits that one wild interval cannot stretch: they stay within `reach`
# times the median estimate of it.
calm_limits <- function(estimates, limits, reach = 1.5) {
  values <- c(estimates, limits)
  if (!any(is.finite(estimates))) {
    stop_input("There is nothing to plot: no estimate is defined. Try {.code parm = \"H\"}.")
  }
  usual <- stats::quantile(estimates, c(0.05, 0.5, 0.95), na.rm = TRUE, names = FALSE)
  room <- reach * max(abs(usual[2]), usual[3] - usual[1])
  range(pmin(pmax(values, usual[1] - room), usual[3] + room), finite = TRUE)
}

# Unless a `parm` is chosen, light tails are shown by their shapes, as in the print-out.
plotted_estimates <- function(fits, parm) {
  first_fits <- fits_at(fits, seq_len(min(length(fits$errors), 20)))
  if (length(parm) > 1 && !"alpha" %in% colnames(group_estimates(first_fits))) {
    shapes <- law_figures(as_distribution(fits), list(figure = "shape", at = 0, level = 0.95))
    return(list(
      name = "Shape xi, with 95% intervals",
      estimate = stats::setNames(shapes$estimate, names(fits$errors)),
      limits = cbind(shapes$lower, shapes$upper)
    ))
  }
  parm <- check_plotted(parm)
  if (!parm %in% colnames(coef(fits))) {
    stop_input("Classical fits have no {.val {parm}}. Leave out {.arg parm}, or give {.arg which}.")
  }
  list(
    name = paste0(parameter_labels[[parm]], ", with 95% intervals"),
    estimate = stats::setNames(coef(fits)[, parm], names(fits$errors)), limits = confint(fits, parm)
  )
}

# So many groups have their names in one panel, and a page has up to three such panels.
groups_a_panel <- 45
most_named_groups <- 3 * 60

groups_scenes <- function(fits, parm) {
  title <- paste(c(response_name(fits), "by", toString(names(fits$groups))), collapse = " ")
  interval_scenes(plotted_estimates(fits, parm), sub("^by", "By", title), group_flags(fits))
}

# The `plotted` estimates on one axis, which has their `name` and may be a `log` axis. Of very many,
# only the most extreme have names.
interval_scenes <- function(plotted, title, flags) {
  estimate <- plotted$estimate
  count <- length(estimate)
  panel <- function(rows, main, ...) interval_scene(plotted, rows, main, ...)
  scenes <- if (count <= most_named_groups) {
    size <- ceiling(count / min(3, ceiling(count / groups_a_panel)))
    runs <- in_runs(seq_len(count), size)
    lapply(runs, function(rows) {
      part <- if (length(runs) > 1) sprintf(" (%d to %d)", rows[1], max(rows))
      panel(rows, paste0(title, part), size)
    })
  } else {
    ranked <- order(estimate, na.last = NA)
    ends <- unique(c(utils::head(ranked, 15), utils::tail(ranked, 15)))
    list(panel(ranked, title, is_named = FALSE), panel(ends, "The lowest and the highest"))
  }
  scenes[[1]]$flags <- flags
  unname(scenes)
}

# These `rows` of the `plotted` estimates, from the top of a panel with room for `size`.
interval_scene <- function(plotted, rows, main, size = length(rows), is_named = TRUE) {
  estimate <- plotted$estimate[rows]
  limits <- plotted$limits[rows, , drop = FALSE]
  place <- if (is_named) size + 1 - seq_along(rows) else seq_along(rows)
  labels <- paste0(names(estimate), ifelse(is.na(estimate), " (not fitted)", ""))
  new_scene(
    list(
      new_layer(
        "segments",
        x = limits[, 1], y = place, x2 = limits[, 2], y2 = place, col = ink[["faint"]], lwd = 1.5
      ),
      point_layer(estimate, place, cex = min(1, 0.3 + 20 / size), primary = TRUE)
    ),
    main, plotted$name, if (is_named) "" else "Rank of the group",
    xlim = range(plotted$estimate, calm_limits(plotted$estimate, plotted$limits), finite = TRUE),
    ylim = c(0.5, size + 0.5), legend = "topright", log = plotted$log %||% "",
    y_labels = if (is_named) rev(c(labels, character(size - length(rows))))
  )
}

# A `title` with the name of the variable, if that is known.
titled <- function(title, response, sample) {
  if (is.null(response)) {
    return(title)
  }
  paste(title, "of", value_label(list(response = response, tail = sample$tail %||% "right")))
}

bootstrap_scene <- function(bootstrap) {
  bins <- graphics::hist(bootstrap$H, breaks = min(40, sqrt(length(bootstrap$H)) + 1), plot = FALSE)
  estimate <- coef(bootstrap)[["H"]]
  limits <- confint(bootstrap, "H")[1, ]
  top <- max(bins$counts)
  new_scene(
    list(
      new_layer(
        "rects",
        x = utils::head(bins$breaks, -1), y = 0, x2 = bins$breaks[-1], y2 = bins$counts,
        col = ink[["band"]], primary = TRUE
      ),
      bars(estimate, 0, top, col = ink[["fit"]], lwd = 2, label = "Estimate"),
      bars(limits, 0, top, col = ink[["other"]], lwd = 1, lty = 2, label = "95% limits")
    ),
    paste(titled("Permutations", bootstrap[["response"]], bootstrap$sample), "(order alone)"),
    parameter_labels[["H"]], "Permutations", legend = "topright"
  )
}

scale_path_scene <- function(path, parm, centre) {
  parm <- check_plotted(parm)
  centre <- check_choice(centre, c("estimate", "permutation"), "centre")
  check_columns(path, c(
    "j1", "H", parm, "H_lower", "H_upper", "H_perm_mean", "H_perm_lower", "H_perm_upper"
  ))
  if (centre == "permutation" && all(is.na(path$H_perm_mean))) {
    stop_input("{.arg centre} cannot be {.val permutation}: this path has no permutations.")
  }
  middle <- if (centre == "permutation") path$H_perm_mean else path$H
  # The standard error is proportional to H.
  margin <- (path$H_upper - path$H_lower) / 2 * abs(ifelse(path$H == 0, 1, middle / path$H))
  asymptotic <- limit_columns(middle - margin, middle + margin)[limit_pair(parm)]
  permuted <- limit_columns(path$H_perm_lower, path$H_perm_upper)[limit_pair(parm)]
  interval <- function(x, ends, label, col, pch) {
    finite <- replace(unlist(ends), is.infinite(unlist(ends)), NA)
    list(
      bars(x, ends[[1]], ends[[2]], col = col),
      point_layer(c(x, x), finite, label, col = col, pch = pch, cex = 0.8)
    )
  }
  estimate <- path[[parm]]
  ylim <- range(estimate, calm_limits(estimate, unlist(c(asymptotic, permuted))), finite = TRUE)
  new_scene(
    c(
      interval(path$j1 - 0.15, asymptotic, "Asymptotic", ink[["other"]], 1),
      interval(path$j1 + 0.15, permuted, "Permutation", ink[["fit"]], 20),
      list(point_layer(path$j1, estimate, "Estimate", pch = 18, primary = TRUE))
    ),
    path_title(path, path_level(path), "intervals for", parm), "Lowest scale j1",
    parameter_labels[[parm]], ylim = ylim + c(0, 0.2) * diff(ylim), counts_scales = TRUE,
    flags = attr(path, "flags")
  )
}

limit_pair <- function(column) paste0(column, c("_lower", "_upper"))

path_level <- function(path) format_level(attr(path, "level") %||% NA)

path_title <- function(path, ...) titled(paste(...), attr(path, "response"), attr(path, "sample"))

# A line, unless there is only one point to draw.
trace_layer <- function(x, ...) if (length(x) > 1) line_layer(x, ...) else point_layer(x, ...)

tail_path_scene <- function(path, parm) {
  parm <- check_plotted(parm)
  check_columns(path, c("k", parm, limit_pair(parm)))
  title <- estimator_title(path)
  # Within a run of ties the estimate only saws up and down.
  untied <- !path$k %in% attr(path, "tied")
  shown <- plain_table(path)[untied | !any(untied), ]
  shown <- shown[order(shown$k)[thin(nrow(shown))], ]
  limits <- shown[limit_pair(parm)]
  smooth <- if (mean(untied) > 0.5) shown[[paste0(parm, "_smooth")]]
  new_scene(
    list(
      band(shown$k, limits[[1]], limits[[2]], paste(path_level(path), "limits")),
      trace_layer(shown$k, shown[[parm]], title, primary = TRUE),
      if (!all(is.na(smooth))) {
        trace_layer(shown$k, smooth, "Smoothed", col = ink[["fit"]], lty = 2, lwd = 2)
      }
    ),
    path_title(path, title, "plot"), "Number of largest values k", parameter_labels[[parm]],
    ylim = calm_limits(shown[[parm]], unlist(limits), reach = 0.5), legend = "topright",
    flags = attr(path, "flags")
  )
}

extremal_scene <- function(index) {
  table <- as.data.frame(index)
  new_scene(
    list(
      new_layer("hline", y = coef(index), col = ink[["fit"]], lty = 3),
      bars(table$scale, table$lower, table$upper),
      point_layer(table$scale, table$theta, "Estimate, 95% bars", primary = TRUE),
      point_layer(index$scale, coef(index), "Scale used", col = ink[["fit"]], pch = 0, cex = 2)
    ),
    paste("Extremal index theta =", format_number(coef(index))), scale_label,
    titled("Extremal index", index[["response"]], index$sample),
    ylim = c(0, 1), counts_scales = TRUE,
    legend = if (coef(index) > 0.35) "bottomleft" else "topright", flags = index$flags
  )
}

rolling_scene <- function(rolling, parm) {
  parm <- check_plotted(parm)
  check_columns(rolling, c("end", parm, limit_pair(parm)))
  end <- as.double(rolling$end)
  estimate <- rolling[[parm]]
  limits <- rolling[limit_pair(parm)]
  sample <- attr(rolling, "sample")
  warned <- which(rolling$warnings != "")
  ylim <- range(estimate, calm_limits(estimate, unlist(limits), 1), finite = TRUE)
  new_scene(
    list(
      band(end, limits[[1]], limits[[2]], paste(path_level(rolling), "limits")),
      trace_layer(end, estimate, "Estimate", primary = TRUE),
      point_layer(
        end[warned], estimate[warned], "Has a warning", col = ink[["fit"]], pch = 4, cex = 0.6
      )
    ),
    titled("Rolling adaptive fits", sample[["response"]], sample),
    "End of the window", parameter_labels[[parm]], ylim = ylim, legend = "topright",
    flags = attr(rolling, "flags"), x_values = rolling$end
  )
}
