# Builds a scene as a ggplot.
ggplot_scene <- function(scene, ...) {
  check_dots(list(...))
  labelled <- Filter(function(layer) !is.null(layer$label), scene$layers)
  colours <- vapply(labelled, function(layer) layer$style$col, "")
  names(colours) <- vapply(labelled, function(layer) layer$label, "")
  plot <- ggplot2::ggplot() +
    lapply(scene$layers, ggplot_layer) +
    ggplot2::coord_cartesian(xlim = scene$xlim, ylim = scene$ylim) +
    ggplot2::labs(title = scene$main, x = scene$xlab, y = scene$ylab) +
    ggplot2::theme(legend.position = "bottom")
  if (length(colours) > 0) {
    plot <- plot + ggplot_legend(colours)
  }
  if (scene$log == "xy") {
    plot <- plot + ggplot2::scale_x_log10() + ggplot2::scale_y_log10()
  }
  if (!is.null(scene$x_breaks)) {
    plot <- plot + ggplot2::scale_x_continuous(breaks = scene$x_breaks, minor_breaks = NULL)
  }
  if (!is.null(scene$y_labels)) {
    plot <- plot + ggplot2::scale_y_continuous(
      breaks = seq_along(scene$y_labels), labels = scene$y_labels, minor_breaks = NULL
    )
  }
  plot
}

ggplot_layer <- function(layer) {
  style <- layer$style
  stroke <- list(colour = style$col, linetype = style$lty, linewidth = style$lwd / 2)
  spec <- switch(layer$kind,
    points = list(
      ggplot2::geom_point, c(x = "x", y = "y"),
      list(colour = style$col, shape = style$pch, size = 2 * style$cex)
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

# Layers have fixed colours, so the legend comes from an empty layer of its own.
ggplot_legend <- function(colours) {
  keys <- data.frame(x = NA_real_, y = NA_real_, label = names(colours))
  list(
    ggplot2::geom_point(
      ggplot2::aes(.data$x, .data$y, colour = .data$label), keys,
      shape = 15, size = 3, na.rm = TRUE
    ),
    ggplot2::scale_colour_manual(NULL, values = colours, breaks = names(colours))
  )
}
