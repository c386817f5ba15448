# The shape of the generalised Pareto fit against its threshold.

threshold_scene <- function(path) {
  adaptive <- attr(path, "adaptive")
  if (is.null(adaptive) || !all(c("threshold", "shape", "lower", "upper") %in% names(path))) {
    stop_input("The table has lost a part of what {.fn threshold_path} gave.")
  }
  level <- format_level(attr(path, "level"))
  label <- paste("Generalised Pareto, with", level, "limits")
  at <- path$threshold
  ends <- range(at)
  name <- value_label(list(response = attr(path, "response") %||% "x", tail = attr(path, "tail")))
  shapes <- range(path$shape, adaptive, finite = TRUE)
  limits <- range(shapes, path$lower, path$upper, finite = TRUE)
  # The thresholds of a heavy tail are spread evenly in their logs.
  is_log <- ends[1] > 0 && ends[2] > 5 * ends[1] && adaptive[[1]] > 0.3
  new_scene(
    list(
      band(ends, adaptive[[2]], adaptive[[3]], paste0("Adaptive fit, ", level, " limits")),
      fit_layer(ends, adaptive[[1]], "Adaptive fit"),
      bars(at, path$lower, path$upper),
      point_layer(at, path$shape, label, cex = 0.7, primary = TRUE)
    ),
    "The shape against the threshold", paste("Threshold for", name), "Shape xi",
    ylim = c(max(limits[1], shapes[1] - 0.5), min(limits[2], shapes[2] + 0.5)),
    log = if (is_log) "x" else "", flags = attr(path, "flags")
  )
}

#' @rdname threshold_path
#' @export
plot.threshold_path <- function(x, ...) draw_scene(threshold_scene(x), x, ...)

#' @rdname threshold_path
#' @param object A result of `threshold_path()`.
#' @exportS3Method ggplot2::autoplot
autoplot.threshold_path <- function(object, ...) { # nolint: object_name_linter.
  ggplot_scene(threshold_scene(object), ...)
}
