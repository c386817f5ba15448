#' The shape against the threshold
#'
#' Fits a generalised Pareto law above each of many thresholds, and sets the shapes beside that of
#' the adaptive fit, which needs no threshold. Its plot is the *parameter stability plot* of Coles
#' (2001, section 4.3.4). If the law holds above some threshold, the shape is the same at every
#' higher one, apart from noise. The usual choice is the lowest threshold from which that seems so.
#'
#' The limits at each threshold come from the profile likelihood, and assume independent values.
#' Neighbouring thresholds share most of their values, so their errors are much alike. The adaptive
#' answer is that of [tail_shape()]. It is the shape at the far end of the tail, which the path may
#' only approach. Coarse rounding distorts the generalised Pareto fits, and gets a warning.
#'
#' @param x The values of one sample, or a formula, as for [fit_tail()]; or a fit of them. For the
#'   plots, a result of `threshold_path()`.
#' @param thresholds The thresholds to try, which for a left tail are values of `-x`. By default
#'   there are up to 40, from the median to the value that 15 values pass.
#' @param data The data in which a formula is evaluated.
#' @param level The confidence level.
#' @param ... Further arguments of [fit_tail()], such as `tail` or `na.rm`. For the plots,
#'   as in [maxspectrum-plots].
#' @return A data frame with a row for each `threshold`: the number `n` of values above it, the
#'   `scale`, and the `shape` with its `lower` and `upper` limits. They are `NA` where the
#'   likelihood [has no maximum][maxspectrum-classical], or under 5 values are left. The attribute
#'   `adaptive` has the adaptive fit's shape and limits.
#' @inherit maxspectrum-classical references
#' @export
#' @examples
#' path <- threshold_path(danish_fire$loss)
#' plot(path)
#' threshold_path(danish_fire$loss, c(5, 10, 20))
threshold_path <- function(x, thresholds = NULL, level = 0.95, ..., data = NULL) {
  if (missing(x)) stop_input("{.arg x} is missing.")
  if ("method" %in% ...names()) stop_input("A path of thresholds takes no {.arg method}.")
  response <- variable_name(substitute(x))
  if (is_data_like(x) || inherits(x, "formula")) {
    placed <- place_arguments(x, data, list(thresholds = thresholds))
    x <- placed$x
    data <- placed$data
    thresholds <- placed$given$thresholds
  }
  level <- check_fraction(level, "level")
  is_fit <- inherits(x, c("tail_fit", "tail_fit_groups"))
  if (is_fit) check_dots(unevaluated(...))
  fit <- if (is_fit) x else hush_warnings(fit_tail(x, method = "adaptive", data = data, ...))
  values <- plain_values(fit)
  if (is_fit || inherits(x, "formula")) response <- fit$response
  if (fit$method != "adaptive") {
    fit <- hush_warnings(fit_tail(fit$values, "adaptive", tail = fit$spectrum$tail, na.rm = TRUE))
  }
  thresholds <- check_thresholds(thresholds %||% usual_thresholds(values), fit)
  rows <- lapply(thresholds, threshold_row, values, level)
  coarse <- lapply(rows, function(row) names(attr(row, "flags")))
  flags <- c(
    without_curvature(fit$flags), gather_flags(coarse, format_value(thresholds), "thresholds")
  )
  warn_flags(flags, advise = FALSE)
  new_table(
    c(list(threshold = thresholds), as.data.frame(do.call(rbind, rows))), "threshold_path",
    adaptive = unlist(hush_warnings(tail_shape(fit, level = level))[figure_columns]),
    level = level, flags = flags, response = response, tail = fit$spectrum$tail
  )
}

# Those of one sample, with their tail on the right.
plain_values <- function(fit) {
  if (is_grouped(fit)) {
    stop_input(c("{.arg x} must be one sample.", i = "Give each group or column in turn."))
  }
  check_plain_sample(check_fit(fit, "x")$spectrum$inputs)
  values <- orient(as.double(fit_values(fit, "to fit above each threshold")), fit$spectrum$tail)
  values[!is.na(values)]
}

fewest_path_values <- 15
most_thresholds <- 40

usual_thresholds <- function(values) {
  count <- length(values)
  check_enough(count, 2 * fewest_path_values + 2, "a path of thresholds")
  passing <- exp(seq(log(count / 2), log(fewest_path_values), length.out = most_thresholds))
  ranks <- unique(count - round(passing))
  # Rounded values stand for those on both sides of them, so a threshold lies between two.
  between <- function(value) (value + min(values[values > value], Inf)) / 2
  Filter(is.finite, vapply(unique(sort(values, partial = ranks)[ranks]), between, 0))
}

check_thresholds <- function(thresholds, fit) {
  unit <- fit$spectrum[["unit"]]
  thresholds <- check_numbers(thresholds, "thresholds", "finite numbers", is.finite, unit)
  if (length(thresholds) == 0) stop_input("{.arg thresholds} is empty.")
  sort(unique(unname(thresholds)))
}

threshold_row <- function(threshold, values, level) {
  above <- values[values > threshold]
  fit <- classical_estimates(list(list(values = above, threshold = threshold)))[[1]]
  found <- if (is.list(fit)) c(fit$parameters, profile_limits(fit, level)["shape", ]) else NA
  structure(
    c(length(above), rep_len(found, 4)), names = c("n", "scale", "shape", "lower", "upper"),
    flags = if (is.list(fit)) coarse_flag(fit)
  )
}

#' @export
print.threshold_path <- function(x, digits = 3, ...) {
  adaptive <- attr(x, "adaptive")
  if (is.null(adaptive)) {
    return(NextMethod())
  }
  say("Generalised Pareto fits by threshold, with ", format_level(attr(x, "level")), " limits")
  print(plain_table(x), digits = digits, row.names = FALSE, ...)
  adaptive <- format_number(adaptive, digits)
  say("The adaptive fit's shape is ", adaptive[1], " (", adaptive[2], " to ", adaptive[3], ").")
  for (note in sign_note(attr(x, "tail"))) say(note)
  say_flags(attr(x, "flags"))
  invisible(x)
}
