# Builds scenes as a ggplot. Several become the facets of one.
ggplot_scenes <- function(scenes, ...) {
  given <- Filter(Negate(is.null), check_dots(list(...), frame_arguments))
  plot <- if (length(scenes) > 1) {
    ggplot_panel(lapply(scenes, settle_scene), given$main)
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
    ggplot2::scale_x_log10()
  } else if (length(scene$x_time) + length(scene$x_labels) > 0) {
    ticks <- own_ticks(scene)
    ggplot2::scale_x_continuous(breaks = ticks, labels = names(ticks))
  } else if (!is.null(scene$x_breaks)) {
    ggplot2::scale_x_continuous(breaks = scale_breaks(max(scene$xlim)), minor_breaks = NULL)
  }
  y_scale <- if (is_log("y")) {
    ggplot2::scale_y_log10()
  } else if (!is.null(scene$y_labels)) {
    ggplot2::scale_y_continuous(
      breaks = seq_along(scene$y_labels), labels = scene$y_labels, minor_breaks = NULL
    )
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

# Facets cannot have their own kinds of axis, so logs are taken and limits applied beforehand.
ggplot_panel <- function(scenes, main) {
  titles <- vapply(scenes, function(scene) {
    logged <- ifelse(c(grepl("y", scene$log), grepl("x", scene$log)), " (log10)", "")
    paste0(scene$main, "\ny: ", scene$ylab, logged[1], "\nx: ", scene$xlab, logged[2])
  }, "")
  layers <- Map(scenes, titles, f = function(scene, title) {
    lapply(scene$layers, function(layer) {
      layer$data[] <- Map(layer$data, substr(names(layer$data), 1, 1), f = function(values, axis) {
        ends <- range(scene[[paste0(axis, "lim")]])
        inside <- pmin(pmax(values, ends[1]), ends[2])
        if (layer$kind == "line") inside[abs(inside - values) > 1e-9 * abs(inside)] <- NA
        if (grepl(axis, scene$log, fixed = TRUE)) log10(inside) else inside
      })
      layer$data$panel <- factor(title, titles)
      ggplot_layer(layer)
    })
  })
  ggplot2::ggplot() + unlist(unname(layers), FALSE) +
    ggplot2::facet_wrap("panel", scales = "free") + ggplot2::labs(title = main, x = NULL, y = NULL)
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
