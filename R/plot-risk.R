# The scene of a table of risk figures.

request_labels <- c(
  exceedance = "Probability of exceeding", q = "Value", within = "Years",
  period = "Return period, in years",
  attachment = "Attachment", limit = "Limit", deductible = "Aggregate deductible",
  reinstatements = "Reinstatements"
)

figure_labels <- c(
  none = "Estimate", ratio = "Ratio to the first", difference = "Difference from the first"
)

no_change_layer <- function(contrast) {
  lapply(contrast, function(kind) {
    new_layer("hline", y = as.double(kind == "ratio"), col = ink[["faint"]], lty = 3)
  })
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
  if (all(c("start", "end") %in% names(keys))) keys$start <- NULL
  if (length(keys) == 0) keys <- list(row = seq_len(nrow(table)))
  list(figures = stats::setNames(figures, figure_columns), keys = keys)
}

spans_decades <- function(values) {
  values <- values[is.finite(values)]
  length(values) > 0 && min(values) > 0 && max(values) > 20 * min(values)
}

# The places of a key's values on the x axis, and what new_scene() must know of that.
key_axis <- function(x, name) {
  is_request <- name %in% names(request_labels)
  xlab <- if (is_request) request_labels[[name]] else name
  if (covariate_kind(x)$kind == "labels" || length(unique(x)) == 1) {
    labels <- unique(as.character(x))
    frame <- list(xlab = xlab, xlim = c(0.5, length(labels) + 0.5), x_labels = labels)
    return(list(at = match(as.character(x), labels), frame = frame))
  }
  time <- if (inherits(x, c("Date", "POSIXct"))) x[!is.na(x)][1]
  log <- if (is_request && spans_decades(x)) "x"
  list(at = as.double(x), frame = list(xlab = xlab, x_time = time), log = log)
}

# The request goes along the axis, or else the key that varies most. The rest tell curves apart.
risk_scene <- function(table) {
  about <- about_table(table)
  columns <- risk_columns(table)
  keys <- columns$keys
  distinct <- vapply(keys, function(key) length(unique(key)), 0L)
  along <- which.max(ifelse(names(keys) %in% names(request_labels) & distinct > 2, Inf, distinct))
  axis <- key_axis(keys[[along]], names(keys)[along])
  others <- keys[seq_along(keys) != along & distinct > 1]
  curve <- if (length(others) > 0) group_factor(find_groups(others))
  is_few <- nlevels(curve) %in% 1:4
  curves <- lapply(split(seq_along(axis$at), if (is_few) curve else 1), function(rows) {
    lapply(c(list(x = axis$at), columns$figures), `[`, rows[order(axis$at[rows])])
  })
  as_lines <- is.null(axis$frame$x_labels) & nlevels(curve) <= 4 & distinct[[along]] > 2
  labels <- if (is_few) paste(toString(names(others)), "=", levels(curve))
  do.call(new_scene, c(axis$frame, list(
    layers = c(curve_layers(curves, labels, as_lines), no_change_layer(about$contrast)),
    legend = if (names(keys)[along] %in% c("exceedance", "attachment")) "topright" else "topleft",
    main = about$title %||% "Risk figures", flags = about$flags,
    ylab = paste0(figure_labels[[about$contrast %||% "none"]], ", with its limits"),
    log = paste0("", axis$log, if (spans_decades(unlist(columns$figures))) "y")
  )))
}

# A few laws are curves of their quantiles. Many are each one quantile.
distribution_scene <- function(distribution) {
  exceedance <- 0.01
  if (length(distribution) <= 4) {
    commonest <- min(0.5, recipe_numbers(distribution, "commonest"), na.rm = TRUE)
    exceedance <- exp(seq(log(commonest), log(min(1e-4, commonest / 100)), length.out = 60))
  }
  scene <- risk_scene(hush_warnings(tail_quantile(distribution, exceedance)))
  value <- value_label(distribution$tail)
  if (is_total(distribution)) value <- total_label(distribution$terms)
  scene$ylab <- if (length(exceedance) == 1) paste(value, "exceeded 1 time in 100") else value
  noun <- if (is_total(distribution)) "Total from" else "Distribution from"
  replace(scene, "main", paste(noun, sub(" [(].*", "", distribution$source)))
}

total_label <- function(terms) {
  paste0("A year's ", terms$part, " total", if (terms$is_predictive) ", predictive")
}

curve_ink <- function(i) c(ink[["fit"]], ink[["other"]], "#009E73", ink[["data"]])[i]

# Up to four `curves`, each with its x and figures: as lines in bands, or else as points with bars.
curve_layers <- function(curves, labels, as_lines) {
  layers <- Map(curves, seq_along(curves), f = function(curve, i) {
    style <- list(y = curve$estimate, col = curve_ink(i), label = labels[i], primary = i == 1)
    if (as_lines) {
      line <- do.call(new_layer, c(list("line", x = curve$x, lwd = 2, lty = i), style))
      # Bands that overlap look like one, so each of several has its limits drawn too.
      limits <- lapply(curve[c("lower", "upper")][length(curves) > 1], function(y) {
        new_layer("line", x = curve$x, y = y, col = curve_ink(i), lwd = 0.5, is_guide = TRUE)
      })
      return(c(list(band(curve$x, curve$lower, curve$upper, NULL), line), limits))
    }
    room <- min(diff(unique(curve$x)), 1, abs(curve$x[curve$x != 0]))
    at <- curve$x + 0.1 * room * (i - mean(seq_along(curves)))
    points <- do.call(new_layer, c(list("points", x = at, pch = c(19, 15, 17, 18)[i]), style))
    list(bars(at, curve$lower, curve$upper), points)
  })
  unname(c(lapply(layers, `[[`, 1), do.call(c, lapply(layers, `[`, -1))))
}
