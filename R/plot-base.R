# Draws a scene with base graphics and returns `object` invisibly.
draw_scene <- function(scene, object, ..., legend = scene$legend) {
  given <- list(...)
  if (any(rlang::names2(given) == "")) {
    stop_input("Graphical arguments must be named, as in {.code main = \"Losses\"}.")
  }
  styles <- names(given) %in% c("col", "pch", "lty", "lwd", "cex", "type")
  frame <- scene[c("main", "xlab", "ylab", "xlim", "ylim", "log")]
  frame <- utils::modifyList(frame, given[!styles])
  # Ticks at whole scales, unless the caller has a say in that axis.
  own_axis <- !is.null(scene$x_breaks) && !any(c("xaxt", "axes", "xlim") %in% names(given))
  if (own_axis) frame$xaxt <- "n"
  if (!is.null(scene$y_labels)) {
    frame$yaxt <- "n"
    margins <- graphics::par("mai")
    margins[2] <- max(margins[2], 0.4 + max(graphics::strwidth(scene$y_labels, "inches")))
    old <- graphics::par(mai = margins)
    on.exit(graphics::par(old))
  }
  do.call(graphics::plot.default, c(list(frame$xlim, frame$ylim, type = "n"), frame), quote = TRUE)
  if (own_axis) {
    do.call(graphics::axis, c(list(1, scene$x_breaks), given[grepl("axis$|^las$", names(given))]))
  }
  if (!is.null(scene$y_labels)) {
    graphics::axis(2, seq_along(scene$y_labels), scene$y_labels, las = 1)
  }
  layers <- lapply(scene$layers, function(layer) {
    if (layer$primary) layer$style <- utils::modifyList(layer$style, given[styles])
    layer
  })
  for (layer in layers) draw_layer(layer)
  if (!isFALSE(legend)) draw_legend(layers, if (isTRUE(legend)) scene$legend else legend)
  invisible(object)
}

draw_layer <- function(layer) {
  d <- reach_edges(layer$data)
  style <- layer$style
  stroke <- style[c("col", "lty", "lwd")]
  switch(layer$kind,
    points = do.call(graphics::points, c(list(d$x, d$y), style)),
    line = do.call(graphics::lines, c(list(d$x, d$y), style)),
    segments = do.call(graphics::segments, c(list(d$x, d$y, d$x2, d$y2), stroke)),
    vline = do.call(graphics::abline, c(list(v = d$x), stroke)),
    hline = do.call(graphics::abline, c(list(h = d$y), stroke)),
    rects = graphics::rect(d$x, d$y, d$x2, d$y2, col = style$col, border = "white"),
    band = {
      d <- d[stats::complete.cases(d), ]
      graphics::polygon(c(d$x, rev(d$x)), c(d$y, rev(d$y2)), col = style$col, border = NA)
    }
  )
}

# An infinite limit is drawn to just beyond the edge of the plot.
reach_edges <- function(data) {
  for (name in names(data)) {
    convert <- if (startsWith(name, "x")) graphics::grconvertX else graphics::grconvertY
    edges <- range(convert(c(-0.1, 1.1), "npc"))
    infinite <- is.infinite(data[[name]])
    data[[name]][infinite] <- edges[1 + (data[[name]][infinite] > 0)]
  }
  data
}

draw_legend <- function(layers, position) {
  layers <- Filter(function(layer) !is.null(layer$label), layers)
  if (length(layers) == 0) {
    return()
  }
  kinds <- vapply(layers, function(layer) layer$kind, "")
  style <- function(name) unlist(lapply(layers, function(layer) layer$style[[name]][1]))
  filled <- kinds %in% c("rects", "band")
  graphics::legend(
    position,
    legend = vapply(layers, function(layer) layer$label, ""),
    col = vapply(layers, function(layer) grDevices::adjustcolor(layer$style$col[1]), ""),
    pch = ifelse(kinds == "points", legend_symbols(layers), ifelse(filled, 15, NA)),
    lty = ifelse(kinds == "points" | filled, "blank", legend_line_types(layers)),
    lwd = style("lwd"), pt.cex = ifelse(filled, 1.8, 1), bty = "n", cex = 0.85, inset = 0.01
  )
}

# legend() wants all symbols as numbers and all line types as names.
legend_symbols <- function(layers) {
  vapply(layers, function(layer) {
    pch <- layer$style$pch[1]
    if (is.character(pch)) utf8ToInt(pch)[1] else pch
  }, 0)
}

legend_line_types <- function(layers) {
  names <- c("blank", "solid", "dashed", "dotted", "dotdash", "longdash", "twodash")
  vapply(layers, function(layer) {
    lty <- layer$style$lty[1]
    if (is.numeric(lty)) names[lty + 1] else lty
  }, "")
}
