# The scene of a table of risk figures.

request_labels <- c(
  exceedance = "Probability of exceeding", q = "Value", within = "Years",
  period = "Return period, in years",
  attachment = "Attachment", limit = "Limit"
)

# What varies most goes along the axis, and the rest tells the curves apart.
risk_scene <- function(table) {
  about <- attr(table, "about")
  table <- plain_table(table)
  figures <- rev(table)[3:1]
  if (!identical(sub("^[.]", "", names(figures)), figure_columns) || nrow(table) == 0) {
    stop_input("{.arg x} has lost its figures. Plot the whole table.")
  }
  keys <- table[seq_len(ncol(table) - 3)]
  if (all(c("start", "end") %in% names(keys))) keys$start <- NULL
  keys <- Filter(Negate(is.list), keys)
  if (length(keys) == 0) keys <- list(row = seq_len(nrow(table)))
  distinct <- vapply(keys, function(key) length(unique(key)), 0L)
  is_request <- names(keys) %in% names(request_labels)
  along <- names(keys)[which.max(ifelse(is_request & distinct > 2, Inf, distinct))]
  others <- keys[names(keys) != along & distinct > 1]
  curve <- if (length(others) > 0) find_groups(others)$number else gl(1, nrow(table))
  x <- keys[[along]]
  labels <- if (covariate_kind(x)$kind == "labels" || distinct[[along]] == 1) unique(as.character(x))
  at <- if (is.null(labels)) as.double(x) else match(as.character(x), labels)
  is_many <- nlevels(curve) > 4
  curves <- lapply(if (is_many) list(seq_along(at)) else split(
    seq_along(at), curve
  ), function(rows) {
    rows <- rows[order(at[rows])]
    c(list(x = at[rows]), stats::setNames(lapply(figures, `[`, rows), figure_columns))
  })
  is_log <- function(values) {
    isTRUE(
      min(Inf, values, na.rm = TRUE) > 0 && max(
        0, values[is.finite(values)]
      ) > 20 * min(Inf, values, na.rm = TRUE)
    )
  }
  names <- if (length(others) > 0 && !is_many) paste(toString(names(others)), "=", levels(curve))
  new_scene(
    curve_layers(curves, names, is.null(labels) && !is_many && min(table(curve)) > 2),
    about$title %||% "Risk figures",
    if (along %in% names(request_labels)) request_labels[[along]] else along,
    paste0(
      "Estimate", if (!is.null(about)) paste0(", with ", format_level(about$level), " limits")
    ),
    xlim = if (!is.null(labels)) range(at) + c(-0.5, 0.5),
    log = paste0(
      "", if (along %in% names(request_labels) && is.null(labels) && is_log(at)) "x",
      if (is_log(unlist(figures))) "y"
    ),
    x_labels = labels,
    x_time = if (inherits(x, c("Date", "POSIXct")) && is.null(labels)) stats::na.omit(x)[1],
    flags = about$flags
  )
}

curve_ink <- function(i) c(ink[["fit"]], ink[["other"]], "#009E73", ink[["data"]])[i]

# Up to four `curves`, each with its x and figures: as lines in bands, or else as points with bars.
curve_layers <- function(curves, labels, as_lines) {
  layers <- Map(curves, seq_along(curves), f = function(curve, i) {
    style <- list(y = curve$estimate, col = curve_ink(i), label = labels[i], primary = i == 1)
    if (as_lines) {
      line <- do.call(new_layer, c(list("line", x = curve$x, lwd = 2, lty = i), style))
      return(list(band(curve$x, curve$lower, curve$upper, NULL), line))
    }
    at <- curve$x + 0.1 * min(
      diff(unique(curve$x)), 1, abs(curve$x[curve$x != 0])
    ) * (i - mean(seq_along(curves)))
    points <- do.call(new_layer, c(list("points", x = at, pch = c(19, 15, 17, 18)[i]), style))
    list(bars(at, curve$lower, curve$upper), points)
  })
  unname(c(lapply(layers, `[[`, 1), lapply(layers, `[[`, 2)))
}
