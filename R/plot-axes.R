# The ticks of axes, for both kinds of graphics.

# The labels of a numeric axis are all of one kind: written out, or else as powers of ten.
tick_labels <- function(at) {
  sizes <- abs(at[!is.na(at) & at != 0])
  if (all(sizes >= 1e-4 & sizes < 1e6)) {
    is_even <- all(abs(diff(at, differences = 2)) < 1e-6 * max(0, sizes), na.rm = TRUE)
    return(format(
      at, scientific = FALSE, digits = 12, trim = TRUE, drop0trailing = !is_even,
      big.mark = if (any(sizes >= 1e4) && getOption("OutDec") != ",") "," else ""
    ))
  }
  as.expression(lapply(at, function(x) {
    parts <- if (isTRUE(x != 0)) as.double(strsplit(sprintf("%.11e", x), "e")[[1]])
    if (is.null(parts)) {
      x
    } else if (parts[1] == 1) {
      bquote(10^.(parts[2]))
    } else {
      bquote(.(format(parts[1], digits = 12)) %*% 10^.(parts[2]))
    }
  }))
}

# Whether a log axis suits these values: they are positive, and differ by more than this `factor`.
spans_decades <- function(values, factor = 20) {
  values <- values[is.finite(values)]
  length(values) > 0 && min(values) > 0 && max(values) > factor * min(values)
}

# The named ticks of an axis of categories, dates or scales. Any other has none of its own.
own_ticks <- function(scene, axis) {
  labels <- scene[[paste0(axis, "_labels")]]
  if (!is.null(labels)) {
    stats::setNames(seq_along(labels), labels)
  } else if (axis == "x" && !is.null(scene$x_time)) {
    time_ticks(scene)
  } else if (axis == "x" && scene$counts_scales) {
    top <- max(1, scene$xlim)
    stats::setNames(nm = which(seq_len(top) %% ceiling(top / 12) == 0))
  }
}

time_ticks <- function(scene) {
  dates <- pretty(scene$x_time + (range(as.double(scene$xlim)) - as.double(scene$x_time)))
  stats::setNames(as.double(dates), attr(dates, "labels") %||% format(dates))
}

# The roundest ticks of a log axis that number four or more, or three on a long axis. Where 1 is
# well inside the axis, as it is for a ratio, there is a tick on each side of it.
log_ticks <- function(limits) {
  limits <- range(limits)
  decades <- log10(limits)
  if (diff(decades) > 6) {
    return(grDevices::axisTicks(decades, log = TRUE))
  }
  powers <- 10^seq(floor(decades[1]), ceiling(decades[2]))
  steps <- list(1, if (diff(decades) > 3) c(1, 3) else c(1, 2, 5), c(1, 1.5, 2, 3, 5, 7))
  choices <- c(lapply(steps, function(step) c(outer(step, powers))), list(pretty(limits)))
  choices <- lapply(choices, function(at) at[at >= limits[1] & at <= limits[2]])
  is_ratio <- limits[1] < 0.8 && limits[2] > 1.25 && diff(decades) < 2
  least <- if (diff(decades) > 2.3) 3 else 4
  suits <- function(at) length(at) >= least && (!is_ratio || min(at) < 1 && max(at) > 1)
  Find(suits, choices) %||% choices[[if (diff(decades) > 0.7) 3 else 4]]
}

# Whether these names would run into each other along an axis of the usual length.
are_crowded <- function(labels) length(labels) * max(0, nchar(labels) + 1) > 50

# Every second or third of the ticks `at`, and so on, if their labels need more `room`, in letters,
# than the `limits` give them. A tick at 0, or at 1 on a log axis, is kept.
spaced_ticks <- function(at, limits, room, is_log = FALSE) {
  scale <- if (is_log) log else identity
  at <- at[at >= min(limits) & at <= max(limits)]
  places <- room * scale(at) / diff(range(scale(limits)))
  widths <- pmin(nchar(as.character(tick_labels(at))), 8) + 1.5
  for (step in seq_along(at)) {
    kept <- which((seq_along(at) - which.min(abs(places))) %% step == 0)
    if (all(diff(places[kept]) >= (widths[kept][-1] + utils::head(widths[kept], -1)) / 2)) {
      return(at[kept])
    }
  }
  at
}
