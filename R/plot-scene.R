# A scene describes a plot once, for base graphics and ggplot2 to draw.

# From Okabe and Ito's palette for colour-blind readers. No two layers differ by colour alone.
ink <- c(data = "grey15", faint = "grey60", fit = "#D55E00", other = "#0072B2", band = "#C9DEEE")

# `x_labels` and `y_labels` name the positions 1, 2, ... of a categorical axis. The x axis may
# instead count scales, or the dates that `x_values` are. `legend` is the place that is tried first;
# see place_legend(). The `value_axes` show the variable.
new_scene <- function(layers, main, xlab, ylab, xlim = label_limits(x_labels),
                      ylim = label_limits(y_labels), log = "", legend = "topleft", flags = NULL,
                      x_labels = NULL, y_labels = NULL, counts_scales = FALSE, x_values = NULL,
                      value_axes = "") {
  list(
    layers = Filter(function(layer) isTRUE(nrow(layer$data) > 0), layers), main = main, xlab = xlab,
    ylab = ylab, xlim = xlim, ylim = ylim, log = log, legend = legend, flags = flags,
    x_labels = x_labels, y_labels = y_labels, counts_scales = counts_scales,
    x_time = if (inherits(x_values, c("Date", "POSIXct"))) x_values[!is.na(x_values)][1],
    value_axes = value_axes
  )
}

label_limits <- function(labels) if (!is.null(labels)) c(0.5, length(labels) + 0.5)

is_log_axis <- function(scene, axis) grepl(axis, scene$log, fixed = TRUE)

# Values in the measure in which an axis is even.
on_axis <- function(values, scene, axis) {
  if (is_log_axis(scene, axis)) log(pmax(as.double(values), 0)) else as.double(values)
}

frame_arguments <- c("main", "xlab", "ylab", "xlim", "ylim", "log")

# The scene as it is drawn: with the user's frame, its limits, and marks where they cut an interval.
settle_scene <- function(scene, given = list()) {
  frame <- given[intersect(names(given), frame_arguments)]
  scene[names(frame)] <- frame
  for (axis in c("x", "y")) {
    name <- paste0(axis, "lim")
    is_log <- is_log_axis(scene, axis)
    if (is_log) scene$layers <- lapply(scene$layers, positive_part, axis)
    if (is_log && any(frame[[name]] <= 0)) {
      stop_input("{.arg {name}} must be positive on a log axis.")
    }
    scene[[name]] <- frame[[name]] %||% own_limits(scene, axis, is_log)
  }
  with_clip_marks(scene)
}

with_clip_marks <- function(scene) {
  layers <- Filter(function(layer) !isTRUE(layer$is_clip_mark), scene$layers)
  replace(scene, "layers", list(c(layers, unlist(lapply(layers, clip_marks, scene), FALSE))))
}

own_limits <- function(scene, axis, is_log) {
  span <- layer_span(scene$layers, axis)
  limits <- scene[[paste0(axis, "lim")]] %||% span
  ifelse(is_log & limits <= 0, span, limits)
}

# A log axis has no place for the rest: an interval runs off the edge, and anything else is lost.
positive_part <- function(layer, axis) {
  for (name in grep(paste0("^", axis), names(layer$data), value = TRUE)) {
    lost <- which(layer$data[[name]] <= 0)
    layer$data[[name]][lost] <- if (layer$kind %in% c("points", "line")) NA else -Inf
  }
  layer
}

layer_span <- function(layers, axis) {
  layers <- Filter(function(layer) !layer$is_guide, layers)
  values <- unlist(lapply(layers, function(layer) layer$data[startsWith(names(layer$data), axis)]))
  if (!any(is.finite(values))) {
    stop_input("There is nothing to plot: no estimate or scale is defined.")
  }
  range(values, finite = TRUE)
}

# Arrowheads where an interval goes on past the limits. They are open, unlike any symbol for data.
# A band gets a few along its length.
clip_marks <- function(layer, scene) {
  if (!layer$kind %in% c("segments", "band") || layer$is_guide) {
    return(NULL)
  }
  d <- layer$data
  if (layer$kind == "band") {
    d <- d[spread_over(nrow(d), 40), ]
    places <- round(30 * on_axis(d$x, scene, "x") / diff(on_axis(scene$xlim, scene, "x")))
    d <- d[!duplicated(cbind(places, d$y < min(scene$ylim), d$y2 > max(scene$ylim))), ]
  }
  mark <- function(x, y, arrow) {
    marks <- point_layer(
      x, y, "Limit is off the axis", pch = utf8ToInt(arrow), cex = if (arrow == "^") 1.4 else 0.9,
      is_guide = TRUE
    )
    marks$is_clip_mark <- TRUE
    marks$data$panel <- rep(d$panel[1], nrow(marks$data))
    marks
  }
  ends <- range(scene$ylim)
  marks <- if (!is.null(d$x2) && all(d$y == d$y2)) {
    ends <- range(scene$xlim)
    list(
      mark(ends[1], d$y[which(d$x < ends[1])], "<"), mark(ends[2], d$y[which(d$x2 > ends[2])], ">")
    )
  } else {
    list(
      mark(d$x[which(d$y2 > ends[2])], ends[2], "^"), mark(d$x[which(d$y < ends[1])], ends[1], "v")
    )
  }
  Filter(function(layer) nrow(layer$data) > 0, marks)
}

# For each of the `items`, the number of the first that is like it.
first_alike <- function(items, are_alike) {
  vapply(items, function(item) Position(function(other) are_alike(other, item), items), 0L)
}

# Each kind of finding that any of the `scenes` has.
scene_flags <- function(scenes) {
  flags <- unlist(lapply(unname(scenes), `[[`, "flags"))
  flags[!duplicated(names(flags))]
}

caution_line <- function(flags) {
  findings <- vapply(flag_kinds[names(flags)], function(kind) kind$finding, "")
  findings <- paste0(lower_case(substr(findings, 1, 1)), substring(findings, 2))
  if (length(flags) > 0) paste0("Caution: ", paste(findings, collapse = "; "))
}

# Kinds and their data: points and line (x, y); segments and rects (x, y, x2, y2);
# band (x, y, y2); text (x, y, text); vline and rug (x); hline (y). A `label` puts the layer in the
# legend. The user's graphical arguments apply to the `primary` layer. A guide has no say in the
# limits.
new_layer <- function(kind, ..., col = ink[["data"]], label = NULL, pch = 19, lty = 1, lwd = 1,
                      cex = 1, primary = FALSE, is_guide = FALSE) {
  data <- list(...)
  data <- list2DF(lapply(data, rep_len, if (min(lengths(data)) == 0) 0 else max(lengths(data))))
  if (!kind %in% c("line", "band")) data <- data[stats::complete.cases(data), , drop = FALSE]
  list(
    kind = kind, data = data, label = label, primary = primary, is_guide = is_guide,
    style = list(col = col, pch = pch, lty = lty, lwd = lwd, cex = cex)
  )
}

point_layer <- function(x, y, label = NULL, ...) {
  new_layer("points", x = x, y = y, label = label, ...)
}

line_layer <- function(x, y, label = NULL, ...) new_layer("line", x = x, y = y, label = label, ...)

fit_layer <- function(x, y, label = NULL, lwd = 2, ...) {
  line_layer(x, y, label, col = ink[["fit"]], lwd = lwd, ...)
}

reference_line <- function(y, ...) new_layer("hline", y = y, col = ink[["faint"]], ...)

# Vertical interval bars.
bars <- function(x, lower, upper, ..., col = ink[["faint"]], lwd = 1.5) {
  new_layer("segments", x = x, y = lower, x2 = x, y2 = upper, col = col, lwd = lwd, ...)
}

band <- function(x, lower, upper, label = "95% band", ..., col = ink[["band"]]) {
  new_layer("band", x = x, y = lower, y2 = upper, col = col, label = label, ...)
}
