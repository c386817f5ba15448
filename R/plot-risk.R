# The scene of a table of risk figures.

request_labels <- c(
  exceedance = "Probability of exceeding", q = "Value", within = "Years",
  period = "Return period, in years",
  attachment = "Attachment", limit = "Limit", deductible = "Aggregate deductible",
  reinstatements = "Reinstatements"
)

# The value of a key in words, for a title.
request_phrases <- c(
  exceedance = "probability %s", q = "value %s", within = "within %s years", period = "%s years",
  attachment = "attachment %s", limit = "limit %s", deductible = "aggregate deductible %s",
  reinstatements = "%s reinstatements"
)

# What the figures of each kind of table are. "%s" is the variable.
figure_labels <- c(
  quantile = "%s", level = "%s", shortfall = "Mean of %s beyond the quantile",
  probability = "Probability of exceeding", period = "Return period, in years",
  chance = "Chance of at least one event", layer = "Mean cost for each value",
  yearly_layer = "Mean cost in a year", total_layer = "Mean cost in a year",
  alpha = "Tail index alpha", shape = "Shape xi"
)

contrast_labels <- c(ratio = "Ratio to the first", difference = "Difference from the first")

# A table that was saved without its kind and its variable, or was joined to another, has neither.
figure_label <- function(about) {
  if (!is.null(about$contrast)) {
    return(contrast_labels[[about$contrast]])
  }
  kind <- about[["kind"]] %||% names(which(risk_titles == about$title %||% ""))
  if (length(kind) == 0) {
    return("Estimate")
  }
  parts <- strsplit(paste0(figure_labels[[kind]], " "), "%s", fixed = TRUE)[[1]]
  trimws(paste(parts, collapse = about[["variable"]] %||% "Value"))
}

# The title says what was asked, where the axes do not: the `fixed` requests, and the variable.
risk_title <- function(about, fixed, axes) {
  others <- fixed[!names(fixed) %in% names(request_phrases)]
  fixed <- fixed[names(fixed) %in% names(request_phrases)]
  fixed <- vapply(fixed, function(key) format_amount(signif(key[1], 4)), "")
  fixed <- fixed[!(names(fixed) == "limit" & fixed == "Inf")]
  variable <- about[["variable"]] %||% "Value"
  is_shown <- startsWith(variable, "Value") || any(grepl(variable, axes, fixed = TRUE))
  title <- sub(", (by period )?in years$", "", about$title %||% "Risk figures")
  kind <- about[["kind"]] %||% ""
  if (kind == "quantile" && "exceedance" %in% names(fixed)) {
    title <- paste("Value exceeded with probability", fixed[["exceedance"]])
  } else if (kind == "level" && "period" %in% names(fixed)) {
    title <- paste0(fixed[["period"]], "-year return level")
  } else if (kind == "probability" && "q" %in% names(fixed)) {
    title <- paste("Probability of exceeding", fixed[["q"]])
  } else if (length(fixed) > 0) {
    title <- sprintf("%s (%s)", title, toString(sprintf(request_phrases[names(fixed)], fixed)))
  }
  if (length(others) %in% 1:3) title <- paste0(title, ", for ", curve_names(others, 1))
  if (is_shown) title else paste0(variable, ": ", sub("^(.)", "\\L\\1", title, perl = TRUE))
}

# The `figures`, and the `keys` that tell the rows apart.
risk_columns <- function(table) {
  table <- Filter(Negate(is.matrix), plain_table(table))
  if (identical(names(table)[ncol(table)], "predictive")) table$predictive <- NULL
  figures <- rev(table)[seq(min(3, ncol(table)), 1)]
  if (!identical(sub("^[.]", "", names(figures)), figure_columns) || nrow(table) == 0) {
    stop_input("{.arg x} has lost its figures. Plot the whole table.")
  }
  keys <- Filter(Negate(is.list), table[seq_len(ncol(table) - 3)])
  if (all(c("start", "end") %in% names(keys))) {
    keys$start <- NULL
    names(keys)[names(keys) == "end"] <- "End of the window"
  }
  if (length(keys) == 0) keys <- list(row = seq_len(nrow(table)))
  list(figures = stats::setNames(figures, figure_columns), keys = keys)
}

# The places `at` of a key's values on the x axis, with its `title` and any `labels`.
key_axis <- function(x, name, variable) {
  is_request <- name %in% names(request_labels)
  title <- if (is_request) request_labels[[name]] else name
  if (name == "q") title <- variable %||% title
  if (is_labels(x) || length(unique(x)) == 1) {
    labels <- unique(shown_keys(x))
    return(list(at = match(shown_keys(x), labels), title = title, labels = labels))
  }
  list(at = as.double(x), title = title, log = if (is_request && spans_decades(x, 9)) "x")
}

# The request goes along the axis, or else the key that varies most. The rest tell curves apart.
risk_scene <- function(table) {
  about <- about_table(table)
  columns <- risk_columns(table)
  keys <- columns$keys
  distinct <- vapply(keys, function(key) length(unique(key)), 0L)
  along <- which.max(ifelse(names(keys) %in% names(request_labels) & distinct > 2, Inf, distinct))
  axis <- key_axis(keys[[along]], names(keys)[along], about[["variable"]])
  others <- keys[seq_along(keys) != along & distinct > 1]
  curve <- if (length(others) > 0) group_factor(find_groups(others))
  is_few <- nlevels(curve) %in% 1:4
  curves <- lapply(split(seq_along(axis$at), if (is_few) curve else 1), function(rows) {
    lapply(c(list(x = axis$at), columns$figures), `[`, rows[order(axis$at[rows])])
  })
  as_lines <- is.null(axis$labels) & nlevels(curve) <= 4 & distinct[[along]] > 2
  labels <- if (is_few) curve_names(others, match(levels(curve), curve))
  limits <- paste(c(if (!is.null(about$level)) format_level(about$level), "limits"), collapse = " ")
  ylab <- figure_label(about)
  fixed <- keys[seq_along(keys) != along & distinct == 1]
  main <- risk_title(about, fixed, c(axis$title, ylab))
  if (identical(names(keys)[1], "prior") && distinct[[1]] > 1) main <- paste0(main, ", by prior")
  no_change <- reference_line(as.double(about$contrast == "ratio"), lty = 3)
  new_scene(
    c(curve_layers(curves, labels, as_lines, limits), list(no_change)), main, axis$title, ylab,
    legend = if (names(keys)[along] %in% c("exceedance", "attachment")) "topright" else "topleft",
    flags = about$flags, x_labels = axis$labels, x_values = keys[[along]],
    log = paste0("", axis$log, if (spans_decades(unlist(columns$figures))) "y")
  )
}

# A table with a row for each of more groups than an axis can name lists them down the page.
risk_scenes <- function(table, scene = risk_scene(table)) {
  if (length(scene$x_labels) <= groups_a_panel || length(scene$x_labels) < nrow(table)) {
    is_long <- are_crowded(scene$x_labels) && length(scene$x_labels) %in% 2:groups_a_panel
    return(list(if (is_long && max(nchar(scene$x_labels)) > 8) on_its_side(scene) else scene))
  }
  figures <- risk_columns(table)$figures
  limits <- sprintf(", with %s limits", vapply(about_table(table)$level, format_level, ""))
  plotted <- list(
    name = paste0(scene$ylab, limits), estimate = stats::setNames(figures$estimate, scene$x_labels),
    limits = cbind(figures$lower, figures$upper), log = if (is_log_axis(scene, "y")) "x"
  )
  interval_scenes(plotted, scene$main, scene$flags)
}

# A scene of points and bars, with the names of its x axis down the page.
on_its_side <- function(scene) {
  top <- length(scene$x_labels) + 1
  layers <- lapply(scene$layers, function(layer) {
    across <- startsWith(names(layer$data), "x")
    layer$data[across] <- top - layer$data[across]
    names(layer$data) <- chartr("xy", "yx", names(layer$data))
    if (layer$kind == "hline") layer$kind <- "vline"
    layer
  })
  new_scene(
    layers, scene$main, scene$ylab, "", log = chartr("xy", "yx", scene$log), legend = "topright",
    y_labels = rev(scene$x_labels), flags = scene$flags
  )
}

# A few laws are curves of their quantiles. Many are each one quantile.
distribution_scenes <- function(distribution) {
  exceedance <- 0.01
  if (length(distribution) <= 4) {
    commonest <- min(0.5, recipe_numbers(distribution, "commonest"), na.rm = TRUE)
    exceedance <- exp(seq(log(commonest), log(min(1e-4, commonest / 100)), length.out = 60))
  }
  table <- hush_warnings(tail_quantile(distribution, exceedance))
  scene <- risk_scene(table)
  value <- law_label(distribution)
  scene$ylab <- if (length(exceedance) == 1) paste(value, "exceeded 1 time in 100") else value
  noun <- if (is_total(distribution)) "Total from" else "Distribution from"
  risk_scenes(table, replace(scene, "main", paste(noun, sub(" [(].*", "", distribution$source))))
}

# The `keys` of the curves that start at these `rows`, in words.
curve_names <- function(keys, rows) {
  parts <- Map(paste, names(keys), "=", lapply(keys, function(key) shown_keys(key)[rows]))
  do.call(paste, c(unname(parts), sep = ", "))
}

curve_ink <- function(i) {
  c(ink[["fit"]], ink[["other"]], "#009E73", ink[["data"]], "#CC79A7", "#E69F00")[i]
}

# A few `curves`, each with its x and figures: as lines in bands, or else as points with bars.
# `limits` is what the legend calls those.
curve_layers <- function(curves, labels, as_lines, limits = "95% limits") {
  is_alone <- length(curves) == 1
  layers <- Map(curves, seq_along(curves), f = function(curve, i) {
    estimates <- function(layer, x, ...) {
      layer(x, curve$estimate, labels[i] %||% "Estimate", col = curve_ink(i), primary = i == 1, ...)
    }
    limits <- if (i == 1 && any(curve$upper > curve$lower, na.rm = TRUE)) limits
    if (as_lines) {
      # Each of several bands has its curve's colour and edges, and the others show through it.
      fill <- if (is_alone) ink[["band"]] else grDevices::adjustcolor(curve_ink(i), 0.18)
      edges <- lapply(curve[c("lower", "upper")][!is_alone], function(y) {
        line_layer(curve$x, y, col = curve_ink(i), lwd = 0.5, is_guide = TRUE)
      })
      area <- band(curve$x, curve$lower, curve$upper, limits, col = fill)
      if (!is_alone) area$key_col <- "grey80"
      return(c(list(area, estimates(line_layer, curve$x, lwd = 2, lty = i)), edges))
    }
    room <- min(diff(unique(curve$x)), 1, abs(curve$x[curve$x != 0]))
    at <- curve$x + 0.1 * room * (i - mean(seq_along(curves)))
    points <- estimates(point_layer, at, pch = c(19, 15, 17, 18)[i])
    list(bars(at, curve$lower, curve$upper, label = limits), points)
  })
  unname(c(lapply(layers, `[[`, 1), do.call(c, lapply(layers, `[`, -1))))
}
