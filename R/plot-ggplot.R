# Scenes in ggplot2.

ggplot_scenes <- function(scenes, ...) {
  given <- Filter(Negate(is.null), check_dots(list(...), frame_arguments))
  plot <- if (length(scenes) > 1) {
    settled <- lapply(scenes, settle_scene, given[names(given) != "main"])
    ggplot_panels(settled, given)
  } else {
    ggplot_single(settle_scene(scenes[[1]], given))
  }
  plot + ggplot2::labs(caption = wrapped(caution_line(scenes[[1]]$flags), 90)) +
    ggplot2::theme(legend.position = "bottom")
}

ggplot_scene <- function(scene, ...) ggplot_scenes(list(scene), ...)

wrapped <- function(text, width) {
  is_long <- rlang::is_string(text) && nchar(text) > width
  if (is_long) paste(strwrap(text, width), collapse = "\n") else text
}

# A legend below the plot has its keys in rows, and one within it in a column.
ggplot_single <- function(scene, is_inner = FALSE, room = NULL) {
  layers <- lapply(scene$layers, function(layer) {
    # ggplot2 would take the log of an infinite limit.
    for (axis in Filter(function(axis) is_log_axis(scene, axis), c("x", "y"))) {
      columns <- startsWith(names(layer$data), axis)
      layer$data[columns] <- lapply(layer$data[columns], function(values) {
        replace(values, which(values == -Inf), min(scene[[paste0(axis, "lim")]]) / 1e6)
      })
    }
    ggplot_layer(layer)
  })
  ggplot2::ggplot() + layers + ggplot_scale(scene, "x", room) + ggplot_scale(scene, "y") +
    ggplot_legend(legend_keys(scene$layers), is_inner) +
    ggplot2::coord_cartesian(xlim = scene$xlim, ylim = scene$ylim) +
    ggplot2::labs(title = scene$main, x = scene$xlab, y = scene$ylab)
}

# `room` is the length of a short axis, in letters.
ggplot_scale <- function(scene, axis, room = NULL) {
  is_log <- is_log_axis(scene, axis)
  scale <- switch(axis,
    x = if (is_log) ggplot2::scale_x_log10 else ggplot2::scale_x_continuous,
    y = if (is_log) ggplot2::scale_y_log10 else ggplot2::scale_y_continuous
  )
  ticks <- if (!is_log) own_ticks(scene, axis)
  if (!is.null(room)) {
    usual <- if (is_log) log_ticks else pretty
    spaced <- function(limits) spaced_ticks(usual(limits), limits, room, is_log)
    scale(breaks = spaced, labels = tick_labels)
  } else if (is_log) {
    guide <- ggplot2::guide_axis(check.overlap = axis == "x")
    scale(breaks = log_ticks, labels = tick_labels, guide = guide)
  } else if (!is.null(ticks)) {
    is_upright <- axis == "x" && are_crowded(scene$x_labels)
    guide <- if (is_upright) ggplot2::guide_axis(angle = 90) else ggplot2::waiver()
    scale(breaks = ticks, labels = names(ticks), minor_breaks = NULL, guide = guide)
  } else {
    scale(labels = tick_labels)
  }
}

# Facets cannot have their own axes and legends. So this is an empty ggplot whose coordinates draw a
# whole plot for each scene, as only they are told the theme that the user adds.
ggplot_panels <- function(scenes, given) {
  draw <- function(panel_params, theme) {
    columns <- panel_grid(scenes)[2]
    rows <- ceiling(length(scenes) / columns)
    panels <- Map(scenes, seq_along(scenes) - 1, USE.NAMES = FALSE, f = function(scene, i) {
      plot <- ggplot_panel(scene, theme, grDevices::dev.size() / c(columns, rows), given)
      place <- grid::viewport(layout.pos.row = i %/% columns + 1, layout.pos.col = i %% columns + 1)
      grid::grobTree(ggplot2::ggplotGrob(plot), vp = place)
    })
    page <- grid::viewport(layout = grid::grid.layout(rows, columns))
    grid::gTree(children = do.call(grid::gList, panels), vp = page)
  }
  coordinates <- ggplot2::ggproto(
    NULL, ggplot2::coord_cartesian(),
    render_bg = function(panel_params, theme) grid::nullGrob(), render_fg = draw
  )
  ggplot2::ggplot() + coordinates + ggplot2::labs(title = given$main)
}

# One of several plots, whose text and legend suit the `inches` that it has.
ggplot_panel <- function(scene, theme, inches, given) {
  points <- theme$text$size %||% 11
  letter <- 0.53 * points / 72
  panel <- pmax(inches - c(10, 11) * letter, 0.5)
  # Names down the side take their room from the panel.
  size_of_names <- min(0.8 * points, 60 * panel[2] / length(scene$y_labels))
  beside <- max(0, nchar(scene$y_labels) * 0.9 * size_of_names / points - 4) * letter
  panel[1] <- max(panel[1] - beside, 0.5)
  keys <- legend_keys(scene$layers)
  if (!is.null(keys)) {
    size <- c(0.8 * letter * max(nchar(keys$label)) + 0.35, 0.165 * nrow(keys) + 0.1)
    scene <- place_legend(scene, size / panel, given)
  }
  titles <- c("main", "xlab", "ylab")
  scene[titles] <- Map(wrapped, scene[titles], c(panel[1], panel + c(0.1, 0.5)) / letter)
  names <- if (!is.null(scene$y_labels)) {
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = size_of_names))
  }
  # A title that cannot be wrapped, such as the name of a long term, shrinks.
  longest <- max(1, nchar(unlist(strsplit(as.character(scene$main), "\n"))))
  title <- ggplot2::element_text(size = points * min(1.1, panel[1] / (letter * longest)))
  room <- if (!is.null(scene$y_labels)) panel[1] / (0.8 * letter)
  ggplot_single(scene, is_inner = TRUE, room) + theme + inner_legend(scene$legend) + names +
    ggplot2::theme(plot.title = title, plot.margin = ggplot2::margin(5, 12, 5, 3))
}

# Within the panel, at a place that is named as for legend().
inner_legend <- function(corner) {
  across <- 0.5 + (endsWith(corner, "right") - endsWith(corner, "left")) / 2
  at <- c(across, startsWith(corner, "top"))
  place <- if (utils::packageVersion("ggplot2") < "3.5.0") {
    list(legend.position = at)
  } else {
    list(legend.position = "inside", legend.position.inside = at)
  }
  blank <- ggplot2::element_blank()
  do.call(ggplot2::theme, c(place, list(
    legend.justification = at, legend.background = blank, legend.key = blank,
    legend.title = blank, legend.key.height = grid::unit(0.16, "inches"),
    legend.margin = ggplot2::margin(1, 3, 3, 3), legend.spacing.y = grid::unit(0, "pt")
  )))
}

ggplot_layer <- function(layer) {
  style <- layer$style
  draw <- function(geom, columns, ...) {
    geom(ggplot2::aes(!!!rlang::syms(as.list(columns))), layer$data, na.rm = TRUE, ...)
  }
  inked <- function(...) draw(..., colour = style$col)
  filled <- function(...) draw(..., fill = style$col)
  stroked <- function(...) inked(..., linetype = style$lty, linewidth = style$lwd / 2)
  place <- c(x = "x", y = "y")
  heights <- c(ymin = "y", ymax = "y2")
  switch(layer$kind,
    points = inked(ggplot2::geom_point, place, shape = style$pch, size = 2 * style$cex),
    text = inked(ggplot2::geom_text, c(place, label = "text"), size = 4 * style$cex),
    line = stroked(ggplot2::geom_path, place),
    segments = stroked(ggplot2::geom_segment, c(place, xend = "x2", yend = "y2")),
    vline = stroked(ggplot2::geom_vline, c(xintercept = "x")),
    hline = stroked(ggplot2::geom_hline, c(yintercept = "y")),
    rug = inked(ggplot2::geom_rug, c(x = "x"), linewidth = 0.25),
    band = filled(ggplot2::geom_ribbon, c(x = "x", heights)),
    rects = filled(ggplot2::geom_rect, c(xmin = "x", xmax = "x2", heights), colour = "white")
  )
}

# Layers have fixed styles, so the legend comes from empty layers of its own.
ggplot_legend <- function(keys, is_inner) {
  if (is.null(keys)) {
    return(NULL)
  }
  empty <- data.frame(x = NA_real_, y = NA_real_, label = keys$label)
  mapping <- ggplot2::aes(.data$x, .data$y, colour = .data$label)
  styles <- list(
    shape = keys$pch, size = 2 * keys$size^1.5, linetype = keys$lty, linewidth = keys$lwd / 2
  )
  rows <- if (is_inner) nrow(keys) else ceiling(sum(nchar(keys$label) + 6) / 75)
  list(
    ggplot2::geom_point(mapping, empty, na.rm = TRUE),
    ggplot2::geom_segment(
      ggplot2::aes(!!!mapping, xend = .data$x, yend = .data$y), empty, na.rm = TRUE
    ),
    ggplot2::scale_colour_manual(
      NULL,
      values = stats::setNames(keys$col, keys$label), breaks = keys$label,
      guide = ggplot2::guide_legend(override.aes = styles, nrow = min(rows, nrow(keys)))
    )
  )
}
