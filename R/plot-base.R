# Scenes in base graphics.

# Draws a scene with base graphics and returns `object` invisibly. The two panel arguments are
# passed on unevaluated, as plot.default() runs them once it has set up the plot.
draw_scene <- function(scene, object, ..., legend = NULL, panel.first = NULL, panel.last = NULL) {
  given <- graphical_arguments(...)
  scene <- settle_scene(scene, given)
  styles <- names(given) %in% style_arguments
  frame <- c(scene[frame_arguments], given[!styles & !names(given) %in% frame_arguments])
  # Axes are drawn afterwards, unless the caller has a say in them.
  sides <- which(!c("xaxt", "yaxt") %in% names(given) & !"axes" %in% names(given))
  frame[c("xaxt", "yaxt")[sides]] <- "n"
  if (!is.null(scene$y_labels)) {
    frame$yaxt <- "n"
    margins <- graphics::par("mai")
    margins[2] <- max(margins[2], 0.4 + max(graphics::strwidth(scene$y_labels, "inches")))
    old <- graphics::par(mai = margins)
    on.exit(graphics::par(old))
  }
  set_up <- function(...) graphics::plot.default(..., type = "n", panel.first = panel.first)
  do.call(set_up, c(list(frame$xlim, frame$ylim), frame), quote = TRUE)
  for (side in union(sides, if (!is.null(scene$y_labels)) 2)) {
    draw_axis(scene, side, given[grepl("axis$|^(las|mgp|tc[kl]|family)$", names(given))])
  }
  layers <- lapply(scene$layers, function(layer) {
    if (layer$primary) layer$style <- utils::modifyList(layer$style, given[styles])
    layer
  })
  for (layer in layers) draw_layer(layer)
  force(panel.last)
  if (!isFALSE(legend)) draw_legend(layers, if (is.character(legend)) legend else scene$legend)
  draw_caution(scene$flags)
  invisible(object)
}

draw_axis <- function(scene, side, arguments) {
  named <- stats::setNames(seq_along(scene$y_labels), scene$y_labels)
  ticks <- if (side == 1) own_ticks(scene) else named
  if (side == 2 && length(ticks) > 0) arguments$las <- 1
  at <- if (length(ticks) > 0) ticks else graphics::axTicks(side)
  labels <- if (length(ticks) > 0) names(ticks) else tick_labels(at)
  do.call(graphics::axis, c(list(side, at, labels), arguments), quote = TRUE)
}

style_arguments <- c("col", "pch", "lty", "lwd", "cex", "type")

# NULL asks for the default.
graphical_arguments <- function(...) {
  given <- list(...)
  if (any(rlang::names2(given) == "")) {
    stop_input("Graphical arguments must be named, as in {.code main = \"Losses\"}.")
  }
  Filter(Negate(is.null), given)
}

panels_a_page <- 12

panel_grid <- function(count) rev(grDevices::n2mfrow(count))

panel_layout <- function(count) {
  shape <- panel_grid(min(count, panels_a_page))
  list(mfrow = shape, mar = c(3.4, 3.4, 3.4, 1), mgp = c(2.1, 0.7, 0))
}

draw_scenes <- function(scenes, object, ...) {
  if (length(scenes) > 1) {
    old <- graphics::par(panel_layout(length(scenes)))
    on.exit(graphics::par(old))
  }
  for (scene in scenes) draw_scene(scene, object, ...)
  invisible(object)
}

own_ticks <- function(scene) {
  if (!is.null(scene$x_time)) {
    time_ticks(scene)
  } else if (!is.null(scene$x_labels)) {
    stats::setNames(seq_along(scene$x_labels), scene$x_labels)
  } else if (!is.null(scene$x_breaks)) {
    stats::setNames(nm = scale_breaks(max(1, scene$xlim)))
  }
}

time_ticks <- function(scene) {
  dates <- pretty(scene$x_time + (range(as.double(scene$xlim)) - as.double(scene$x_time)))
  stats::setNames(as.double(dates), attr(dates, "labels") %||% format(dates))
}

draw_caution <- function(flags) {
  text <- caution_line(flags)
  if (!is.null(text)) {
    fits <- graphics::par("pin")[1] / graphics::strwidth(text, "inches", font = 3)
    graphics::mtext(text, line = 0.15, cex = graphics::par("cex") * min(0.8, fits), font = 3)
  }
}

draw_layer <- function(layer) {
  d <- reach_edges(layer$data)
  style <- layer$style
  stroke <- style[c("col", "lty", "lwd")]
  switch(layer$kind,
    points = do.call(graphics::points, c(list(d$x, d$y), style)),
    text = do.call(graphics::text, c(list(d$x, d$y, d$text), style[c("col", "cex")])),
    line = do.call(graphics::lines, c(list(d$x, d$y), style)),
    segments = do.call(graphics::segments, c(list(d$x, d$y, d$x2, d$y2), stroke)),
    vline = do.call(graphics::abline, c(list(v = d$x), stroke)),
    hline = do.call(graphics::abline, c(list(h = d$y), stroke)),
    rects = graphics::rect(d$x, d$y, d$x2, d$y2, col = style$col, border = "white"),
    band = {
      # A gap in the limits is a gap in the band.
      known <- stats::complete.cases(d)
      for (run in split(d[known, ], cumsum(!known)[known])) {
        graphics::polygon(c(run$x, rev(run$x)), c(run$y, rev(run$y2)), col = style$col, border = NA)
      }
    }
  )
}

# An infinite limit is drawn to just beyond the edge of the plot.
reach_edges <- function(data) {
  for (name in setdiff(names(data), "text")) {
    convert <- if (startsWith(name, "x")) graphics::grconvertX else graphics::grconvertY
    edges <- range(convert(c(-0.1, 1.1), "npc"))
    infinite <- is.infinite(data[[name]])
    data[[name]][infinite] <- edges[1 + (data[[name]][infinite] > 0)]
  }
  data
}

draw_legend <- function(layers, position) {
  keys <- legend_keys(layers)
  if (!is.null(keys)) {
    graphics::legend(
      position,
      legend = keys$label, col = keys$col, pch = keys$pch, lty = keys$lty, lwd = keys$lwd,
      pt.cex = keys$size, bty = "n", cex = 0.85, inset = 0.01
    )
  }
}
