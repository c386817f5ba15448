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
  old <- set_page(replace(panel_layout(scenes), "mfrow", list(c(length(scenes), 1))))
  on.exit(graphics::par(old))
  for (scene in scenes) draw_scene(scene, x, ...)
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
    scenes <- Map(breach_scene, series$limits, titles, MoreArgs = list(series, backtest$sample))
    return(with_shared_axes(unname(scenes)))
  }
  builders <- list(loss = difference_scene, ratio = ratio_scene)[which %||% choices]
  by_exceedance <- split(table, match(table$exceedance, unique(table$exceedance)))
  unname(unlist(recursive = FALSE, lapply(by_exceedance, function(rows) {
    lapply(builders, function(build) build(rows, backtest$level))
  })))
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
  limits <- rows[paste0(column, c("_lower", "_upper"))]
  is_clear <- !verdicts %in% c("reference", "unclear", "cannot tell")
  dots <- function(among, ...) new_layer("points", x = rows[[column]][among], y = y[among], ...)
  new_scene(
    list(
      new_layer("vline", x = null, col = ink[["faint"]], lty = 2),
      new_layer("segments", x = limits[[1]], y = y, x2 = limits[[2]], y2 = y, lwd = 1.5),
      dots(!is_clear, primary = TRUE), dots(is_clear, col = ink[["fit"]], pch = 15, cex = 1.2)
    ),
    paste("The", quantile_name(rows$exceedance[1])), xlab, "", ylim = c(0.5, nrow(rows) + 0.5),
    log = log, y_labels = rev(sprintf("%s (%s)", rows$method, verdicts))
  )
}

breach_count <- function(tests) {
  sprintf(
    "%s breach%s, %.1f expected", format_count(tests$breaches),
    ifelse(tests$breaches == 1, "", "es"), tests$expected
  )
}

rolling_breach_scene <- function(summary) {
  series <- summary[["series"]]
  if (is.null(series)) {
    stop_input(c(
      "This summary is from an earlier version, and does not hold its values.",
      i = "Call {.fn summary} on the rolling fit again."
    ))
  }
  if (summary$n == 0) {
    stop_input(c(
      "There is nothing to plot: no value follows a fitted window.",
      i = "Use a shorter {.arg width} in {.fn rolling_tail}."
    ))
  }
  title <- paste0("The rolling ", quantile_name(summary$exceedance), ": ", breach_count(summary))
  breach_scene(series$limits[[1]], title, series, summary$sample)
}

breach_scene <- function(limits, title, series, sample) {
  at <- as.double(series$at)
  # The values before any forecast, or after all, would only take room.
  ends <- range(which(Reduce(`|`, lapply(series$limits, Negate(is.na)))))
  losses <- replace(series$losses, -seq(ends[1], ends[2]), NA)
  shown <- outline_rows(losses)
  steps <- outline_rows(limits, keeps_gaps = TRUE)
  steps <- steps[steps >= ends[1] & steps <= ends[2]]
  breaches <- which(losses > limits)
  new_scene(
    list(
      new_layer("line", x = at[shown], y = losses[shown], col = ink[["faint"]], lwd = 0.6),
      new_layer(
        "line", x = at[steps], y = limits[steps], col = ink[["other"]], lwd = 1.5,
        label = "Forecast", primary = TRUE
      ),
      new_layer(
        "points", x = at[breaches], y = losses[breaches], col = ink[["fit"]], cex = 0.7,
        label = "Breach"
      )
    ),
    title, if (series$is_dated) "Time" else "Row", value_label(sample),
    x_time = if (inherits(series$at, c("Date", "POSIXct"))) stats::na.omit(series$at)[1]
  )
}

# The rows that give a long series its outline: the lowest and the highest of each short run.
outline_rows <- function(values, keeps_gaps = FALSE, runs = 2500) {
  ends <- lapply(in_runs(seq_along(values), ceiling(length(values) / runs)), function(rows) {
    own <- values[rows]
    rows[c(which.min(own), which.max(own), if (keeps_gaps && all(is.na(own))) 1)]
  })
  sort(unique(unlist(ends)))
}
