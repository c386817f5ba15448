# A scene describes a plot once, for base graphics and ggplot2 to draw.

ink <- c(data = "grey15", faint = "grey60", fit = "#D55E00", other = "#0072B2", band = "#C9DEEE")

# `y_labels` names the positions 1, 2, ... of a categorical axis, and `x_breaks`
# places the ticks of an axis of scales.
new_scene <- function(layers, main, xlab, ylab, xlim = NULL, ylim = NULL, log = "",
                      legend = "topleft", y_labels = NULL, x_breaks = NULL) {
  layers <- Filter(function(layer) isTRUE(nrow(layer$data) > 0), layers)
  list(
    layers = layers, main = main, xlab = xlab, ylab = ylab, log = log, legend = legend,
    xlim = xlim %||% layer_span(layers, "x"), ylim = ylim %||% layer_span(layers, "y"),
    y_labels = y_labels, x_breaks = x_breaks
  )
}

layer_span <- function(layers, axis) {
  values <- unlist(lapply(layers, function(layer) layer$data[startsWith(names(layer$data), axis)]))
  if (!any(is.finite(values))) {
    stop_input("There is nothing to plot: no estimate or scale is defined.")
  }
  range(values, finite = TRUE)
}

scale_breaks <- function(top) seq_len(top)[seq_len(top) %% ceiling(top / 12) == 0]

# Kinds and their data: points and line (x, y); segments and rects (x, y, x2, y2);
# band (x, y, y2); vline (x); hline (y). A `label` puts the layer in the legend.
# The user's graphical arguments apply to the `primary` layer.
new_layer <- function(kind, ..., col = ink[["data"]], label = NULL, pch = 19, lty = 1, lwd = 1,
                      cex = 1, primary = FALSE) {
  data <- list(...)
  data <- list2DF(lapply(data, rep_len, if (min(lengths(data)) == 0) 0 else max(lengths(data))))
  if (!kind %in% c("line", "band")) data <- data[stats::complete.cases(data), , drop = FALSE]
  list(
    kind = kind, data = data, label = label, primary = primary,
    style = list(col = col, pch = pch, lty = lty, lwd = lwd, cex = cex)
  )
}

# Vertical interval bars.
bars <- function(x, lower, upper, col = ink[["faint"]]) {
  new_layer("segments", x = x, y = lower, x2 = x, y2 = upper, col = col, lwd = 1.5)
}

# At most `most` of the positions 1 to n, dense at the start, so that a plot of
# millions of values stays quick and keeps its tail.
thin <- function(n, most = 4000) {
  if (n <= most) {
    return(seq_len(n))
  }
  sort(unique(round(c(n^seq(0, 1, length.out = most / 2), seq(1, n, length.out = most / 2)))))
}
