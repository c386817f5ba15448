# The methods of a rolling fit.

#' @export
print.rolling_tail <- function(x, digits = 3, ...) {
  columns <- setdiff(names(x), c("H_lower", "H_upper", "warnings"))
  # Times in years need their decimals.
  shown <- x
  for (name in intersect(c("start", "end"), names(x))) shown[[name]] <- format(x[[name]])
  if (isTRUE(stats::median(x[["H"]]) < least_heavy_slope)) {
    say("Most windows show no heavy tail, so alpha means little. See tail_shape() of this fit.")
  }
  print_path(shown, "Rolling adaptive fits", columns, digits, ...)
  invisible(x)
}

#' @rdname rolling_tail
#' @export
tidy.rolling_tail <- function(x, ...) {
  check_columns(x, c("start", "end", "alpha", "H", names(limit_columns(0, 0))))
  both <- function(suffix) as.vector(rbind(x[[paste0("alpha", suffix)]], x[[paste0("H", suffix)]]))
  list2DF(list(
    start = rep(x$start, each = 2), end = rep(x$end, each = 2),
    term = rep(c("alpha", "H"), nrow(x)),
    estimate = both(""), conf.low = both("_lower"), conf.high = both("_upper")
  ))
}

#' @rdname rolling_tail
#' @export
glance.rolling_tail <- function(x, ...) {
  columns <- c(start = "start", end = "end", alpha = "alpha", H = "H", nobs = "n")
  check_columns(x, c(columns, "warnings"))
  list2DF(c(lapply(columns, function(name) x[[name]]), list(warnings = x$warnings)))
}

#' @rdname rolling_tail
#' @export
coef.rolling_tail <- function(object, ...) {
  check_columns(object, c("end", "alpha", "H"))
  `rownames<-`(cbind(alpha = object$alpha, H = object$H), format(object$end, trim = TRUE))
}

#' @rdname rolling_tail
#' @param parm `"alpha"`, `"H"` or both.
#' @export
confint.rolling_tail <- function(object, parm, level = attr(object, "level"), ...) {
  check_dots(unevaluated(...))
  parm <- check_parm(parm, c("alpha", "H"))
  if (is.null(level) || !identical(level, attr(object, "level"))) {
    object <- at_level(object, level)
  }
  terms <- tidy(object)
  terms <- terms[terms$term %in% parm, ]
  labels <- sprintf("%s: %s", format(terms$end, trim = TRUE), terms$term)
  `dimnames<-`(cbind(terms$conf.low, terms$conf.high), list(labels, limit_names(level)))
}

# The same windows, with their limits at another level.
at_level <- function(rolling, level) {
  series <- rolling_series(rolling)
  level <- check_fraction(level, "level")
  if (nrow(rolling) > 0) {
    tail <- attr(rolling, "sample")$tail
    sample <- read_sample(series$values, tail, TRUE, adaptive_least_values, "a rolling fit")
    # The core slides forwards through the series.
    order <- order(series$first, series$last)
    fits <- fit_windows(sample, series$first[order], series$last[order], level)
    limits <- limit_columns(fits$lower, fits$upper)
    rolling[order, names(limits)] <- limits
  }
  rolling
}

#' @rdname rolling_tail
#' @export
update.rolling_tail <- function(object, ...) {
  changes <- allowed_dots(
    c("width", "step", "level", "tail", "na.rm", "years", "bounds", "record"), ...
  )
  series <- rolling_series(object)
  if (is.null(series$settings)) {
    stop_input(c(
      "This rolling fit is from an earlier version, and does not hold its settings.",
      i = "Call {.fn rolling_tail} again."
    ))
  }
  settings <- utils::modifyList(series$settings, changes)
  settings$level <- check_fraction(settings$level, "level")
  kind <- if ("record" %in% names(changes)) changes$record else settings[["kind"]]
  settings$record <- NULL
  settings$kind <- check_statement(kind, NULL, settings$years, series)$kind
  settings$years <- check_years(settings$years, series$times)
  settings$bounds <- check_within(series$values, check_bounds(settings$bounds, series$unit), "x")
  roll(
    series[intersect(c("values", "times", "index", "rows", "unit", "exposure"), names(series))],
    settings
  )
}

# What a rolling fit holds besides its table.
rolling_attributes <- c("level", "sample", "flags", "series", "format_version")

# Counts the rows of a rolling fit that was made from these `parts`.
with_row_count <- function(rolling, parts) {
  series <- attr(rolling, "series")
  count <- if (all(vapply(parts, has_own_rows, NA))) nrow(rolling) else 0L
  attr(rolling, "n_own") <- if (!is.null(series) && count != length(series$first)) count
  rolling
}

# A data frame takes the attributes of the first of its `parts`, which may not suit the others.
with_shared_attributes <- function(rolling, parts) {
  for (name in rolling_attributes) {
    held <- lapply(parts, attr, name)
    facts <- if (name == "series") lapply(held, `[[<-`, "settings", NULL) else held
    attr(rolling, name) <- if (length(unique(facts)) == 1) held[[1]]
  }
  if (is.null(attr(rolling, "series"))) attr(rolling, "sample") <- attr(rolling, "flags") <- NULL
  with_row_count(rolling, parts)
}

# A data frame loses its attributes whenever columns are named, as subset() always does.
#' @export
`[.rolling_tail` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part) || !all(names(x) %in% names(part))) {
    return(part)
  }
  for (name in rolling_attributes) attr(part, name) <- attr(x, name)
  with_row_count(part, list(x))
}

#' @export
`[<-.rolling_tail` <- function(x, ..., value) {
  changed <- NextMethod()
  has_rows <- is_rolling(value) && nrow(value) > 0 && all(names(x) %in% names(value))
  if (has_rows) with_shared_attributes(changed, list(x, value)) else changed
}

#' @exportS3Method dplyr::dplyr_row_slice
dplyr_row_slice.rolling_tail <- function(data, i, ...) { # nolint: object_name_linter.
  with_row_count(NextMethod(), list(data))
}

#' @rdname rolling_tail
#' @export
rbind.rolling_tail <- function(...) {
  parts <- Filter(function(part) is.data.frame(part) && nrow(part) > 0, list(...))
  if (any(vapply(list(...), inherits, NA, "tail_by_group"))) {
    stop_input(c(
      "A rolling fit cannot be bound to the rolling fits of several groups.",
      i = "Bind one group at a time, as in {.code rbind(rolling, groups[[1]])}."
    ))
  }
  if (length(unique(lapply(parts, function(part) sort(names(part))))) > 1) {
    stop_input(c(
      "Rolling fits can be bound only to tables with the same columns.",
      i = "Select the columns that they share."
    ))
  }
  with_shared_attributes(rbind.data.frame(...), parts)
}
