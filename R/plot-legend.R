# What a legend holds, and where it hides nothing.

# What both kinds of graphics show for each labelled layer, as columns.
legend_keys <- function(layers) {
  layers <- Filter(function(layer) !is.null(layer$label), layers)
  types <- c("blank", "solid", "dashed", "dotted", "dotdash", "longdash", "twodash")
  keys <- do.call(rbind, lapply(layers, function(layer) {
    style <- lapply(layer$style, `[`, 1)
    if (is.numeric(style$lty)) style$lty <- types[style$lty + 1]
    is_filled <- layer$kind %in% c("rects", "band")
    is_point <- layer$kind == "points"
    pch <- if (is.character(style$pch)) utf8ToInt(style$pch)[1] else style$pch
    data.frame(
      label = layer$label, col = grDevices::adjustcolor(layer$key_col %||% style$col),
      pch = if (is_filled) 15 else if (is_point) pch else NA, size = if (is_filled) 1.8 else 1,
      lty = if (is_filled || is_point) "blank" else style$lty,
      lwd = style$lwd
    )
  }))
  keys[!duplicated(keys$label), ]
}

legend_places <- c("topleft", "topright", "bottomleft", "bottomright", "top", "bottom")

# An axis grows by at most this share to make room for a legend.
most_headroom <- 0.7

# A settled scene whose `legend` is in an empty place: its own choice, if that is empty. Failing
# any, the y axis grows, or else the x axis, unless the user has `given` its limits. Otherwise the
# legend takes the emptiest place. `size` has its width and height, as shares of the panel's.
place_legend <- function(scene, size, given = list()) {
  marks <- scene_marks(scene)
  places <- union(intersect(scene$legend, legend_places), legend_places)
  # Both kinds of graphics leave about this margin round the limits.
  margin <- 0.04
  size <- (size + 0.025) * (1 + 2 * margin)
  found <- vapply(places, FUN.VALUE = c(covered = 0, growth = 0), function(place) {
    side <- 0.5 + (endsWith(place, "right") - endsWith(place, "left")) / 2
    left <- side * (1 + 2 * margin - size[1]) - margin
    heights <- marks[marks[, 1] >= left & marks[, 1] <= left + size[1], 2]
    if (startsWith(place, "bottom")) heights <- 1 - heights
    edge <- 1 + margin - size[2]
    c(sum(heights > edge & heights < 1 + margin), max(heights, 0) / max(edge, 1e-9) - 1)
  })
  best <- which.min(found["covered", ])
  widening <- 1 / max(1 + margin - size[1], 1e-9) - 1
  hides_marks <- found["covered", best] > 0
  if (hides_marks && is.null(given$ylim) && min(found["growth", ]) <= most_headroom) {
    # Room above the data looks more natural than room below them.
    best <- which.min(found["growth", ] + 0.15 * startsWith(places, "bottom"))
    growth <- found["growth", best]
    ends <- if (startsWith(places[best], "top")) c(0, 1 + growth) else c(-growth, 1)
    replace(with_shares(scene, "y", ends), "legend", places[best])
  } else if (hides_marks && is.null(given$xlim) && widening <= most_headroom) {
    replace(with_shares(scene, "x", c(0, 1 + widening)), "legend", "topright")
  } else {
    replace(scene, "legend", places[best])
  }
}

# An axis runs between these shares of what it was, and its arrowheads move with it.
with_shares <- function(scene, axis, ends) {
  name <- paste0(axis, "lim")
  limits <- on_axis(scene[[name]], scene, axis)
  limits <- limits[1] + ends * diff(limits)
  scene[[name]] <- if (is_log_axis(scene, axis)) exp(limits) else limits
  with_clip_marks(scene)
}

# Points that cover what a scene draws, as rows of x and y in shares of its limits.
scene_marks <- function(scene) {
  share <- function(values, axis) {
    limits <- on_axis(scene[[paste0(axis, "lim")]], scene, axis)
    pmin(pmax((on_axis(values, scene, axis) - limits[1]) / diff(limits), -2), 3)
  }
  marks <- lapply(scene$layers, function(layer) {
    columns <- intersect(c("x", "y", "x2", "y2"), names(layer$data))
    layer_marks(layer$kind, Map(share, layer$data[columns], substr(columns, 1, 1)))
  })
  marks <- do.call(rbind, marks)
  marks[stats::complete.cases(marks), , drop = FALSE]
}

layer_marks <- function(kind, d) {
  between <- function(from, to, count = 25) c(from + outer(to - from, 0:count / count))
  along <- function(values) {
    c(values, between(values[-length(values)], values[-1], ceiling(200 / length(values))))
  }
  switch(kind,
    line = cbind(along(d$x), along(d$y)),
    segments = cbind(between(d$x, d$x2), between(d$y, d$y2)),
    band = cbind(along(d$x), between(along(d$y), along(d$y2))),
    rects = cbind(between(d$x, d$x2, 4), between(rep(d$y, 5), rep(d$y2, 5), 9)),
    vline = cbind(d$x, between(0 * d$x - 2, 3, 100)),
    hline = cbind(between(0 * d$y, 1), d$y),
    rug = cbind(d$x, -0.02),
    cbind(d$x, d$y)
  )
}
