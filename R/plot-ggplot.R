# Scenes in ggplot2.

ggplot_scenes <- function(scenes, ...) {
  given <- Filter(Negate(is.null), check_dots(list(...), frame_arguments))
  plot <- if (length(scenes) > 1) {
    ggplot_panels(lapply(scenes, settle_scene, given[names(given) != "main"]), given$main)
  } else {
    ggplot_single(settle_scene(scenes[[1]], given))
  }
  plot + ggplot2::labs(caption = caution_line(scenes[[1]]$flags)) +
    ggplot2::theme(legend.position = "bottom")
}

ggplot_scene <- function(scene, ...) ggplot_scenes(list(scene), ...)

ggplot_single <- function(scene) {
  is_log <- function(axis) grepl(axis, scene$log, fixed = TRUE)
  x_scale <- if (is_log("x")) {
    ggplot2::scale_x_log10(labels = tick_labels)
  } else if (length(scene$x_time) + length(scene$x_labels) > 0) {
    ticks <- own_ticks(scene)
    ggplot2::scale_x_continuous(breaks = ticks, labels = names(ticks))
  } else if (!is.null(scene$x_breaks)) {
    ggplot2::scale_x_continuous(breaks = scale_breaks(max(scene$xlim)), minor_breaks = NULL)
  } else {
    ggplot2::scale_x_continuous(labels = tick_labels)
  }
  y_scale <- if (is_log("y")) {
    ggplot2::scale_y_log10(labels = tick_labels)
  } else if (!is.null(scene$y_labels)) {
    ggplot2::scale_y_continuous(
      breaks = seq_along(scene$y_labels), labels = scene$y_labels, minor_breaks = NULL
    )
  } else {
    ggplot2::scale_y_continuous(labels = tick_labels)
  }
  layers <- lapply(scene$layers, function(layer) {
    # ggplot2 would take the log of an infinite limit.
    for (axis in Filter(is_log, c("x", "y"))) {
      columns <- startsWith(names(layer$data), axis)
      layer$data[columns] <- lapply(layer$data[columns], function(values) {
        replace(values, which(values == -Inf), min(scene[[paste0(axis, "lim")]]) / 1e6)
      })
    }
    ggplot_layer(layer)
  })
  ggplot2::ggplot() + layers + x_scale + y_scale + ggplot_legend(legend_keys(scene$layers)) +
    ggplot2::coord_cartesian(xlim = scene$xlim, ylim = scene$ylim) +
    ggplot2::labs(title = scene$main, x = scene$xlab, y = scene$ylab)
}

# Facets cannot have their own axes and legends. So this is an empty ggplot whose coordinates draw a
# whole plot for each scene, as only they are told the theme that the user adds.
ggplot_panels <- function(scenes, main) {
  columns <- panel_grid(length(scenes))[2]
  rows <- ceiling(length(scenes) / columns)
  draw <- function(i, theme) {
    plot <- ggplot_single(scenes[[i]]) + theme + inner_legend(scenes[[i]]$legend)
    place <- grid::viewport(
      layout.pos.row = (i - 1) %/% columns + 1, layout.pos.col = (i - 1) %% columns + 1
    )
    grid::grobTree(ggplot2::ggplotGrob(plot), vp = place)
  }
  coordinates <- ggplot2::ggproto(
    NULL, ggplot2::coord_cartesian(),
    render_bg = function(panel_params, theme) grid::nullGrob(),
    render_fg = function(panel_params, theme) {
      grid::gTree(
        children = do.call(grid::gList, lapply(seq_along(scenes), draw, theme)),
        vp = grid::viewport(layout = grid::grid.layout(rows, columns))
      )
    }
  )
  ggplot2::ggplot() + coordinates + ggplot2::labs(title = main)
}

# Within the panel, at a corner that is named as for legend().
inner_legend <- function(corner) {
  at <- as.double(c(endsWith(corner, "right"), startsWith(corner, "top")))
  place <- if (utils::packageVersion("ggplot2") < "3.5.0") {
    list(legend.position = at)
  } else {
    list(legend.position = "inside", legend.position.inside = at)
  }
  blank <- ggplot2::element_blank()
  do.call(ggplot2::theme, c(place, list(
    legend.justification = at, legend.background = blank, legend.key = blank,
    legend.title = blank, legend.key.height = grid::unit(0.9, "lines")
  )))
}

ggplot_layer <- function(layer) {
  style <- layer$style
  stroke <- list(colour = style$col, linetype = style$lty, linewidth = style$lwd / 2)
  spec <- switch(layer$kind,
    points = list(
      ggplot2::geom_point, c(x = "x", y = "y"),
      list(colour = style$col, shape = style$pch, size = 2 * style$cex)
    ),
    text = list(
      ggplot2::geom_text, c(x = "x", y = "y", label = "text"),
      list(colour = style$col, size = 4 * style$cex)
    ),
    line = list(ggplot2::geom_path, c(x = "x", y = "y"), stroke),
    segments = list(ggplot2::geom_segment, c(x = "x", y = "y", xend = "x2", yend = "y2"), stroke),
    vline = list(ggplot2::geom_vline, c(xintercept = "x"), stroke),
    hline = list(ggplot2::geom_hline, c(yintercept = "y"), stroke),
    band = list(ggplot2::geom_ribbon, c(x = "x", ymin = "y", ymax = "y2"), list(fill = style$col)),
    rects = list(
      ggplot2::geom_rect, c(xmin = "x", ymin = "y", xmax = "x2", ymax = "y2"),
      list(fill = style$col, colour = "white")
    )
  )
  mapping <- ggplot2::aes(!!!rlang::syms(as.list(spec[[2]])))
  do.call(spec[[1]], c(list(mapping = mapping, data = layer$data, na.rm = TRUE), spec[[3]]))
}

# Layers have fixed styles, so the legend comes from empty layers of its own.
ggplot_legend <- function(keys) {
  if (is.null(keys)) {
    return(NULL)
  }
  empty <- data.frame(x = NA_real_, y = NA_real_, label = keys$label)
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$label)
  styles <- list(
    shape = keys$pch, size = 2 * keys$size^1.5, linetype = keys$lty, linewidth = keys$lwd / 2
  )
  list(
    ggplot2::geom_point(mapping, empty, na.rm = TRUE),
    ggplot2::geom_segment(
      ggplot2::aes(!!!mapping, xend = .data$x, yend = .data$y), empty, na.rm = TRUE
    ),
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(keys$col, keys$label), breaks = keys$label,
      guide = ggplot2::guide_legend(override.aes = styles)
    )
  )
}
