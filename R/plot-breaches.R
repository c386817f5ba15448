# The chart of a series, its forecasts and their breaches.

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
      line_layer(at[shown], losses[shown], col = ink[["faint"]], lwd = 0.6),
      line_layer(
        at[steps], limits[steps], "Forecast", col = ink[["other"]], lwd = 1.5, primary = TRUE
      ),
      point_layer(at[breaches], losses[breaches], "Breach", col = ink[["fit"]], cex = 0.7)
    ),
    title, if (series$is_dated) "Time" else "Row", value_label(sample), x_values = series$at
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
