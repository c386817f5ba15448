# Scenes in base graphics.

# Draws a scene with base graphics and returns `object` invisibly. The two panel arguments are
# passed on unevaluated, as plot.default() runs them once it has set up the plot.
draw_scene <- function(scene, object, ..., legend = NULL, panel.first = NULL, panel.last = NULL) {
  given <- graphical_arguments(...)
  scene <- settle_scene(scene, given)
  # Axes are drawn afterwards, unless the caller has a say in them.
  sides <- which(!c("xaxt", "yaxt") %in% names(given) & !"axes" %in% names(given))
  if (!is.null(scene$y_labels)) sides <- union(sides, 2)
  if (length(c(scene$x_labels, scene$y_labels)) > 0) {
    # Margins that were restored in inches would no longer follow the size of the text.
    old <- graphics::par()["mar"]
    graphics::par(mai = label_margins(scene))
    on.exit(graphics::par(old))
  }
  if (has_upright_labels(scene) && is.null(given$xlab)) scene$xlab <- ""
  scene <- with_legend_place(scene, legend, given)
  frame <- c(scene[frame_arguments], given[!names(given) %in% c(style_arguments, frame_arguments)])
  frame[c("xaxt", "yaxt")[sides]] <- "n"
  frame <- utils::modifyList(title_sizes(frame), frame)
  set_up <- function(...) graphics::plot.default(..., type = "n", panel.first = panel.first)
  do.call(set_up, c(list(frame$xlim, frame$ylim), frame), quote = TRUE)
  for (side in sides) {
    draw_axis(scene, side, given[grepl("axis$|^(las|mgp|tc[kl]|family)$", names(given))])
  }
  layers <- styled_layers(scene, given)
  for (layer in layers) draw_layer(layer)
  force(panel.last)
  if (!isFALSE(legend)) draw_legend(layers, scene$legend)
  draw_caution(scene$flags)
  invisible(object)
}

# The user's `legend` is a place, FALSE for none, or NULL.
with_legend_place <- function(scene, legend, given) {
  if (is.character(legend)) {
    return(replace(scene, "legend", legend))
  }
  keys <- if (!isFALSE(legend)) legend_keys(scene$layers)
  if (is.null(keys)) scene else place_legend(scene, legend_size(keys), given)
}

draw_axis <- function(scene, side, arguments) {
  ticks <- own_ticks(scene, c("x", "y")[side])
  if (length(crosswise_labels(scene)[[side]]) > 0) {
    arguments$las <- 2
    arguments$cex.axis <- arguments$cex.axis %||% label_size(ticks, side)
  }
  is_log <- graphics::par(c("xlog", "ylog")[side])
  ends <- graphics::par("usr")[2 * side - 1:0]
  at <- ticks %||% if (is_log) log_ticks(10^ends) else graphics::axTicks(side)
  labels <- names(ticks) %||% spaced_labels(at, side, arguments)
  if (length(scene[[c("x_labels", "y_labels")[side]]]) > 0) arguments$gap.axis <- -1
  do.call(graphics::axis, c(list(side, at, labels), arguments), quote = TRUE)
}

# The labels of the ticks `at`, without those that would run into another: axis() does not see to
# that for powers of ten on the y axis. Whole powers have the first claim to a place.
spaced_labels <- function(at, side, arguments) {
  labels <- tick_labels(at)
  is_along <- (arguments$las %||% graphics::par("las")) %in% c(0, c(1, 3)[side])
  if (!is.expression(labels) || !is_along) {
    return(labels)
  }
  places <- list(graphics::grconvertX, graphics::grconvertY)[[side]](at, "user", "inches")
  widths <- graphics::strwidth(labels, "inches", cex = arguments$cex.axis) + text_width("n")
  kept <- integer()
  for (i in order(widths)) {
    if (all(abs(places[i] - places[kept]) >= (widths[i] + widths[kept]) / 2)) kept <- c(kept, i)
  }
  replace(labels, -kept, "")
}

text_width <- function(text, ...) max(0, graphics::strwidth(text, "inches", ...))

line_height <- function() graphics::par("cin")[2] * graphics::par("cex")

# The size at which each of these labels has a line of its own along a side.
label_size <- function(labels, side) {
  min(1, graphics::par("pin")[side] / (0.9 * length(labels) * line_height()))
}

has_upright_labels <- function(scene) {
  count <- length(scene$x_labels)
  count > 1 && count * text_width(paste0(scene$x_labels, "m")) > graphics::par("pin")[1]
}

# The names that stand at right angles to the x axis, and to the y axis.
crosswise_labels <- function(scene) {
  list(if (has_upright_labels(scene)) scene$x_labels, scene$y_labels)
}

# Margins with room for the names on the axes, up to a share of the figure.
label_margins <- function(scene) {
  names <- crosswise_labels(scene)
  needed <- vapply(1:2, function(side) {
    1.8 * line_height() + text_width(c("", names[[side]]), cex = label_size(names[[side]], side))
  }, 0)
  margins <- graphics::par("mai")
  replace(margins, 1:2, pmax(margins[1:2], pmin(needed, c(0.4, 0.6) * rev(graphics::par("fin")))))
}

# Titles shrink to fit the figure.
title_sizes <- function(frame) {
  margins <- graphics::par("mai")
  room <- 0.96 * (graphics::par("pin") + 2 * c(min(margins[c(2, 4)]), min(margins[c(1, 3)])))
  fitting <- function(text, room, ...) if (is.character(text)) room / text_width(text, ...)
  list(
    cex.main = min(graphics::par("cex.main"), fitting(frame$main, room[1], font = 2)),
    cex.lab = min(
      graphics::par("cex.lab"), fitting(frame$xlab, room[1]), fitting(frame$ylab, room[2])
    )
  )
}

style_arguments <- c("col", "pch", "lty", "lwd", "cex", "type")

styled_layers <- function(scene, given) {
  styles <- given[names(given) %in% style_arguments]
  lapply(scene$layers, function(layer) {
    if (layer$primary) layer$style <- utils::modifyList(layer$style, styles)
    layer
  })
}

# NULL asks for the default.
graphical_arguments <- function(...) {
  given <- list(...)
  if (any(rlang::names2(given) == "")) {
    stop_input("Graphical arguments must be named, as in {.code main = \"Losses\"}.")
  }
  Filter(Negate(is.null), given)
}

panels_a_page <- 12

# The rows and columns of a page. Three panels stand in a row only if they list names down the page,
# or the page is wide.
panel_grid <- function(scenes) {
  inches <- grDevices::dev.size()
  is_square <- length(scenes) == 3 && is.null(scenes[[1]]$y_labels) && inches[1] < 1.8 * inches[2]
  if (is_square) c(2, 2) else rev(grDevices::n2mfrow(length(scenes)))
}

# Runs `code` on pages with a panel for each of the `scenes`, and these `changes` of par().
with_panels <- function(scenes, changes, code) {
  shape <- panel_grid(utils::head(scenes, panels_a_page))
  top <- if (length(scene_flags(scenes)) > 0) 3.4 else 2.6
  settings <- list(mfrow = shape, mar = c(3.4, 3.4, top, 1), mgp = c(2.1, 0.7, 0))
  settings[names(changes)] <- changes
  # The old settings are read first, as a new layout changes `cex` and `mar`.
  old <- graphics::par()[append(names(settings), c("cex", "mex"), 1)]
  graphics::par(settings)
  on.exit(graphics::par(old))
  code
}

# Several scenes have their cautions once, at the foot of the page.
draw_scenes <- function(scenes, object, ...) {
  if (length(scenes) == 1) {
    return(draw_scene(scenes[[1]], object, ...))
  }
  flags <- scene_flags(scenes)
  foot <- if (length(flags) > 0) list(oma = pmax(graphics::par("oma"), c(1.4, 0, 0, 0)))
  with_panels(scenes, foot, for (i in seq_along(scenes)) {
    draw_scene(replace(scenes[[i]], "flags", list(NULL)), object, ...)
    if ((i - 1) %% panels_a_page == 0) draw_caution(flags, outer = TRUE)
  })
  invisible(object)
}

draw_caution <- function(flags, outer = FALSE) {
  text <- caution_line(flags)
  if (!is.null(text)) {
    fits <- graphics::par(if (outer) "din" else "pin")[1] / text_width(text, font = 3)
    cex <- graphics::par("cex") * min(if (outer) 1 else 0.8, 0.97 * fits)
    graphics::mtext(text, if (outer) 1 else 3, line = 0.15, outer = outer, cex = cex, font = 3)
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
    rug = graphics::axis(1, d$x, FALSE, lwd = 0, lwd.ticks = 0.5, tck = 0.025, col = style$col),
    rects = graphics::rect(d$x, d$y, d$x2, d$y2, col = style$col, border = "white"),
    band = {
      # A gap in the limits is a gap in the band.
      known <- stats::complete.cases(d)
      fill <- device_fill(style$col)
      for (run in split(d[known, ], cumsum(!known)[known])) {
        graphics::polygon(c(run$x, rev(run$x)), c(run$y, rev(run$y2)), col = fill, border = NA)
      }
    }
  )
}

# A device that cannot draw a translucent colour gets the tint that it has on white.
device_fill <- function(col) {
  if (!isFALSE(grDevices::dev.capabilities()$semiTransparency)) {
    return(col)
  }
  parts <- grDevices::col2rgb(col[1], alpha = TRUE) / 255
  grDevices::rgb(t(1 - parts[4] * (1 - parts[1:3])))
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

legend_cex <- 0.85

# The width and the height of a legend, as shares of the plot's.
legend_size <- function(keys) {
  inches <- legend_cex * c(
    text_width(keys$label) + 3.9 * graphics::par("cin")[1] * graphics::par("cex"),
    (nrow(keys) + 0.6) * line_height()
  )
  inches / graphics::par("pin")
}

draw_legend <- function(layers, position, cex = legend_cex, ...) {
  keys <- legend_keys(layers)
  if (!is.null(keys)) {
    graphics::legend(
      position,
      legend = keys$label, col = keys$col, pch = keys$pch, lty = keys$lty, lwd = keys$lwd,
      pt.cex = keys$size, bty = "n", cex = cex, inset = 0.01, ...
    )
  }
}
