# The plots of a backtest: the methods side by side, and the chart of losses, limits and breaches.

#' @rdname tail_backtest
#' @param which What to plot. `"loss"` shows each method's loss less the reference's, and `"ratio"`
#'   its ratio of breaches, both with their limits. `"breaches"` is a chart of the losses, your own
#'   forecasts and their breaches; it is the default for such forecasts, and is also the plot of
#'   the `summary()` of a [rolling fit][rolling_tail].
#' @export
plot.tail_backtest <- function(x, which = NULL, ...) {
  scenes <- backtest_scenes(x, which)
  if (!is_stacked(scenes)) {
    return(draw_scenes(scenes, x, ...))
  }
  column <- list(mfrow = c(length(scenes), 1))
  with_panels(scenes, column, for (scene in scenes) draw_scene(scene, x, ...))
  invisible(x)
}

#' @rdname tail_backtest
#' @export
plot.summary.rolling_tail <- function(x, ...) draw_scene(rolling_breach_scene(x), x, ...)

# ggplot2 is optional, so lintr cannot know its generic.
# nolint start: object_name_linter, object_length_linter.

#' @rdname tail_backtest
#' @param object A result of `tail_backtest()`, or the summary of a rolling fit.
#' @exportS3Method ggplot2::autoplot
autoplot.tail_backtest <- function(object, which = NULL, ...) {
  scenes <- backtest_scenes(object, which)
  if (!is_stacked(scenes)) {
    return(ggplot_scenes(scenes, ...))
  }
  ggplot_groups(lapply(scenes, list), NULL, ...) + ggplot2::facet_wrap("panel", ncol = 1)
}

#' @rdname tail_backtest
#' @exportS3Method ggplot2::autoplot
autoplot.summary.rolling_tail <- function(object, ...) {
  ggplot_scene(rolling_breach_scene(object), ...)
}

# nolint end

# A few charts of one series are best read one above another.
is_stacked <- function(scenes) length(scenes) %in% 2:4 && is.null(scenes[[1]]$y_labels)

backtest_scenes <- function(backtest, which) {
  table <- tidy(backtest)
  series <- backtest[["series"]]
  is_compared <- any(table$verdict != "reference")
  choices <- c("breaches"[!is.null(series)], "loss"[is_compared], "ratio")
  which <- if (!is.null(which)) check_choice(which, choices, "which")
  if (identical(which %||% choices[1], "breaches")) {
    titles <- paste0(table$method, ": ", breach_count(table))
    charts <- Map(breach_scene, series$limits, titles, MoreArgs = list(series, backtest$sample))
    scenes <- with_shared_axes(charts)
  } else {
    builders <- list(loss = difference_scene, ratio = ratio_scene)[which %||% choices]
    by_exceedance <- split(table, match(table$exceedance, unique(table$exceedance)))
    scenes <- unlist(recursive = FALSE, lapply(by_exceedance, function(rows) {
      lapply(builders, function(build) build(rows, backtest$level))
    }))
  }
  scenes[[1]]["flags"] <- list(backtest[["flags"]])
  unname(scenes)
}

difference_scene <- function(rows, level) {
  label <- sprintf("Loss less that of %s, %s limits", rows$method[1], format_level(level))
  methods_scene(rows, "difference", rows$verdict, 0, label)
}

ratio_scene <- function(rows, level) {
  label <- sprintf("Breaches over expected, %s limits", format_level(level))
  methods_scene(rows, "ratio", rows$breach_verdict, 1, label, if (all(rows$ratio > 0)) "x" else "")
}

# A line for each method, from the top down, whose name has its verdict.
methods_scene <- function(rows, column, verdicts, null, xlab, log = "") {
  y <- rev(seq_len(nrow(rows)))
  limits <- rows[limit_pair(column)]
  is_clear <- !verdicts %in% c("reference", "unclear", "cannot tell")
  dots <- function(among, ...) point_layer(rows[[column]][among], y[among], ...)
  new_scene(
    list(
      new_layer("vline", x = null, col = ink[["faint"]], lty = 2),
      new_layer("segments", x = limits[[1]], y = y, x2 = limits[[2]], y2 = y, lwd = 1.5),
      dots(!is_clear, primary = TRUE), dots(is_clear, col = ink[["fit"]], pch = 15, cex = 1.2)
    ),
    paste("The", quantile_name(rows$exceedance[1])), xlab, "", log = log,
    y_labels = rev(sprintf("%s (%s)", rows$method, verdicts))
  )
}
