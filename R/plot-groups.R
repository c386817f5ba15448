# A plot for each group, as panels.

# The scenes of each result that is not NULL, titled by its name.
group_scenes <- function(results, build, ...) {
  results <- Filter(Negate(is.null), unclass(results))
  Map(results, names(results), f = function(result, label) {
    scenes <- build(result, ...)
    for (i in seq_along(scenes)) {
      is_plain <- length(scenes) == 1 && !startsWith(scenes[[i]]$main, "alpha")
      title <- sub(" \\(.*", "", scenes[[i]]$main)
      scenes[[i]]$main <- if (is_plain) label else paste0(label, ": ", title)
    }
    scenes
  })
}

# The plot of each group that `parm` asks for, if any: `plot(fits, "qq")` means what it does for one
# fit. A few fits that have no alpha show what one of them would.
group_plot <- function(fits, parm) {
  if (rlang::is_string(parm) && !is.na(pmatch(parm, fit_plots)) && nchar(parm) > 1) {
    return(parm)
  }
  plots <- plots_of(first_fit(fits))
  is_few <- length(fits$errors) <= panels_a_page
  if (length(parm) > 1 && is_few && !"spectrum" %in% names(plots)) names(plots)[1]
}

group_rates <- function(fits, per_year) {
  if (!is.null(per_year)) rep_len(check_rate(per_year, 1, names(fits$errors)), length(fits$errors))
}

grouped_fit_scenes <- function(fits, which, ..., per_year) {
  per_year <- group_rates(fits, per_year)
  numbers <- as.list(which(is.na(fits$errors)))
  # A number alone does not say what it is.
  if (length(fits$groups) == 1 && is.numeric(fits$groups[[1]])) {
    names(numbers) <- paste(names(fits$groups), names(numbers))
  }
  group_scenes(numbers, function(i) {
    fit <- fits$fits[[i]]
    fit$response <- response_name(fits)
    fit_scenes(fit, which, fit_view(..., per_year = per_year[i]))
  })
}

result_scenes <- function(x, parm, centre) {
  list(switch(class(x)[1],
    tail_bootstrap = bootstrap_scene(x), scale_path = scale_path_scene(x, parm, centre),
    tail_path = tail_path_scene(x, parm), extremal_index = extremal_scene(x),
    rolling_tail = rolling_scene(x, parm), summary.rolling_tail = rolling_breach_scene(x)
  ))
}

# Scenes of one kind with the same axes. One is a log axis if it is so in each, or if it shows
# positive values of such different sizes that the small groups would be flattened.
with_shared_axes <- function(scenes) {
  is_log <- function(axis) {
    all(vapply(scenes, is_log_axis, NA, axis)) ||
      grepl(axis, scenes[[1]]$value_axes, fixed = TRUE) &&
        spans_decades(unlist(lapply(lapply(scenes, settle_scene), `[[`, paste0(axis, "lim"))), 10)
  }
  scenes <- lapply(scenes, replace, "log", paste(Filter(is_log, c("x", "y")), collapse = ""))
  settled <- lapply(scenes, settle_scene)
  limits <- lapply(c(xlim = "xlim", ylim = "ylim"), function(name) {
    range(unlist(lapply(settled, `[[`, name)))
  })
  lapply(scenes, replace, names(limits), limits)
}

# A layer whose label holds for every group: without the figures of its own.
with_common_label <- function(layer) {
  if (!is.null(layer$label)) {
    layer$label <- sub("^Scales [0-9].*", "Scales used", sub(" = .*", "", layer$label))
  }
  layer
}

# `groups` has a list of scenes for each. A group with several gets a page to itself.
draw_groups <- function(groups, object, ..., legend = NULL) {
  if (length(groups[[1]]) > 1) {
    for (scenes in groups) draw_scenes(scenes, object, ..., legend = legend)
    return(invisible(object))
  }
  scenes <- with_shared_axes(lapply(groups, `[[`, 1))
  with_panels(scenes, list(oma = c(2, 0, 0, 0)), for (page in in_runs(scenes, panels_a_page)) {
    draw_scene(page[[1]], object, ..., legend = legend %||% FALSE)
    for (scene in page[-1]) draw_scene(scene, object, ..., legend = FALSE)
    if (is.null(legend)) draw_page_legend(page, graphical_arguments(...))
  })
  invisible(object)
}

# One legend for the panels of a page, in its bottom margin.
draw_page_legend <- function(scenes, given) {
  layers <- lapply(scenes, function(scene) styled_layers(settle_scene(scene, given), given))
  layers <- lapply(unlist(unname(layers), FALSE), with_common_label)
  middle <- list(x = graphics::grconvertX(0.5, "ndc"), y = graphics::grconvertY(0, "ndc"))
  keys <- legend_keys(layers)
  if (!is.null(keys)) {
    inches <- text_width(paste0(keys$label, "mm"))
    width <- nrow(keys) * legend_cex * (inches + 4 * text_width("m"))
    cex <- legend_cex * min(1.2, graphics::par("din")[1] / width)
    room <- cex * inches * diff(graphics::par("usr")[1:2]) / graphics::par("pin")[1]
    draw_legend(
      layers, middle, cex, horiz = TRUE, xjust = 0.5, yjust = 0, xpd = NA, text.width = abs(room)
    )
  }
}

ggplot_groups <- function(groups, flags, ...) {
  scenes <- unlist(unname(groups), FALSE)
  own <- scene_flags(scenes)
  flags <- flags %||% own
  scenes[[1]]$flags <- if ("curvature" %in% names(own)) flags else without_curvature(flags)
  if (length(groups[[1]]) > 1) {
    return(ggplot_scenes(scenes, ...))
  }
  titles <- vapply(scenes, `[[`, "", "main")
  joined <- with_shared_axes(scenes)[[1]]
  joined$layers <- unlist(recursive = FALSE, lapply(seq_along(scenes), function(i) {
    lapply(scenes[[i]]$layers, function(layer) {
      layer$data$panel <- rep(factor(titles[i], titles), nrow(layer$data))
      with_common_label(layer)
    })
  }))
  joined["main"] <- list(NULL)
  ggplot_scene(joined, ...) + ggplot2::facet_wrap("panel") +
    ggplot2::theme(panel.spacing.x = grid::unit(1, "lines"))
}
