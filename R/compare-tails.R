#' Do these tails differ?
#'
#' Tests whether independent samples have the same [shape][tail_shape], or whether the shape has a
#' linear trend in a numeric variable or a date. The samples may differ in location, scale, body and
#' number of values, and their tails may be heavy, light or bounded. The test is this package's own
#' and is not in the paper.
#'
#' The statistic is the sum of squared standardised distances from each estimated shape to a common
#' shape, which is chosen to minimise that sum. It is compared with a chi-squared distribution. The
#' posterior of a shape is skewed, so each estimate has one standard error for distances above it
#' and another for those below. With `trend = TRUE`, the statistic is the reduction in the sum when
#' a straight line replaces the common shape.
#'
#' Each shape is given an additional standard error of 5% of its value, to allow for the bias of a
#' tail that approaches its limiting form very slowly. So shapes that differ by less than about a
#' seventh are not told apart, however large the samples are. [maxspectrum-accuracy] says where to
#' find the measured size and power.
#'
#' The intervals of the paper's method do not allow for bias, so the data of such a fit are fitted
#' again by the adaptive method. Only the point estimates of alpha, and their differences, remain
#' those of the paper's method. Pooled fits and [classical fits][maxspectrum-classical] cannot be
#' compared. A [tail_prior()] is left out, so that the test is of the data.
#'
#' A group that could not be fitted is left out, and is named in a warning and in the print-out. The
#' interval for the difference of a pair comes from the differences of their
#' [draws][maxspectrum-glossary], and may contain zero even if the test rejects. These intervals are
#' not adjusted for multiple comparisons.
#'
#' @param fit Fits by group, or the first of several fits.
#' @param ... Further fits, or fits by group. Their names are used as labels. Ignored by `tidy()`.
#' @param trend Whether to test for a linear trend. The fits must be grouped by one numeric or date
#'   variable. The slope is the change per unit of that variable, or per year for a date.
#' @param level The confidence level.
#' @param x A result of `compare_tails()`.
#' @return An `htest`, whose `statistic` and `p.value` refer to the shapes. It also has:
#'   * `shape$estimate`: the shape of each sample. With `trend = TRUE` it is the slope, and
#'     `shape$conf.int` is its interval.
#'   * `shape$differences`: a data frame with the `first` and `second` sample of each pair, and the
#'     `estimate`, `lower` and `upper` of the first shape minus the second. It is left out for more
#'     than 200 fits.
#'   * `estimate`, `conf.int` and `differences`: the same for alpha, on the assumption that every
#'     tail is a power.
#'   * `failed`: the names of the groups that were left out.
#'
#'   `tidy()` gives the test in one row. For a trend, `estimate` is the slope of alpha and `shape`
#'   is that of the shape.
#' @export
#' @examples
#' fires <- transform(danish_fire, year = as.integer(format(date, "%Y")))
#' compare_tails(fit_tail(loss ~ (year > 1985), fires, method = "adaptive"))
#' compare_tails(fit_tail(loss ~ year, fires, method = "adaptive"), trend = TRUE)
compare_tails <- function(fit, ..., trend = FALSE, level = 0.95) {
  trend <- check_flag(trend, "trend")
  level <- check_fraction(level, "level")
  sample <- compared_fits(fit, list(...), as.list(substitute(list(fit, ...)))[-1])
  fitted <- !vapply(sample$fits, is.null, NA)
  fits <- sample$fits[fitted]
  if (length(fits) < 2) {
    stop_input("A comparison needs at least two fits, and there {?is/are} {length(fits)}.")
  }
  if (any(lengths(lapply(fits, `[[`, "pooled")) > 0)) {
    stop_input(c(
      "Pooled fits have been drawn together, so they cannot be compared.",
      i = "Fit again without {.arg pool}."
    ))
  }
  Map(check_spectral_fit, fits, names(fits))
  key <- if (trend) trend_key(sample$keys, fitted) else list(values = numeric(length(fits)))
  flags <- lapply(fits, function(fit) names(figure_flags(fit)))
  flags <- gather_flags(flags, names(fits), "fits")
  warn_flags(flags, advise = FALSE)
  found <- compare_posteriors(fits, key$values - mean(key$values), level)
  df <- if (trend) 1 else length(fits) - 1
  words <- if (trend) {
    list(
      null.value = c(slope = 0), alternative = "two.sided",
      method = paste("Test of a trend in the shape, for each", key$unit)
    )
  } else {
    list(alternative = "the shape is not the same in all", method = "Test of equal shapes")
  }
  new_result(class = c("tail_comparison", "htest"), c(words, found$alpha, list(
    statistic = c("X-squared" = found$statistic), parameter = c(df = df),
    p.value = stats::pchisq(found$statistic, df, lower.tail = FALSE), shape = found$shape,
    data.name = sample$name, level = level, failed = names(sample$fits)[!fitted], flags = flags
  )))
}

most_paired_fits <- 200

# The `statistic`, and the estimates for the `shape` and for `alpha`. The `keys` are centred.
compare_posteriors <- function(fits, keys, level) {
  # A stated prior is no evidence of a difference, or of its absence.
  fits <- lapply(fits, function(fit) if (is.null(fit[["prior"]])) fit else under_prior(fit, NULL))
  adaptive <- lapply(fits, function(fit) if (is_line(fit)) adaptive_refit(fit) %||% fit else fit)
  shapes <- law_figures(
    list(recipes = lapply(adaptive, fit_recipe)),
    list(figure = "shape", at = 0, level = level, draws = TRUE)
  )
  request <- list(z = critical_value(level), level = if (length(fits) <= most_paired_fits) level)
  found <- from_core(rs_compare(t(shapes$draws), keys, request))
  of_alpha <- if (!is.null(found$trend %||% found$differences)) {
    # The core takes a greater number for a heavier tail.
    of_negated <- rs_compare(-vapply(adaptive, alpha_draws, numeric(draw_count)), keys, request)
    negated_comparison(from_core(of_negated))
  }
  list(
    statistic = found$trend[4] %||% found$misfit,
    shape = compared_estimates(stats::setNames(shapes$estimate, names(fits)), found, level),
    alpha = compared_estimates(vapply(fits, function(fit) 1 / fit$H, 0), of_alpha, level)
  )
}

negated_comparison <- function(found) {
  list(
    trend = if (!is.null(found$trend)) -found$trend[c(1, 3, 2)],
    differences = if (!is.null(found$differences)) -matrix(found$differences, 3)[c(1, 3, 2), ]
  )
}

alpha_draws <- function(fit) {
  ranks <- stats::ppoints(draw_count)
  if (is.null(fit[["posterior"]])) {
    return(1 / pmax(stats::qnorm(ranks, fit$H, sqrt(fit$covariance[1])), least_slope))
  }
  exp(-from_core(rs_mixture_quantiles(fit$posterior, ranks)))
}

# `found` is what the core says of the draws that go with these `estimates`.
compared_estimates <- function(estimates, found, level) {
  trend <- found$trend
  list(
    estimate = if (is.null(trend)) estimates else c(slope = trend[1]),
    conf.int = if (!is.null(trend)) structure(trend[2:3], conf.level = level),
    differences = if (!is.null(found$differences)) pair_differences(estimates, found$differences)
  )
}

compared_fits <- function(fit, others, expressions) {
  if (missing(fit)) {
    expressions <- expressions[-1]
  } else if (is_grouped(fit) && length(others) == 0) {
    name <- paste(fit$response, "by", toString(names(fit$groups)))
    return(list(fits = single_fits(fit, name, "comparison", TRUE), keys = fit$groups, name = name))
  }
  fits <- c(if (!missing(fit)) list(fit), others)
  labels <- rlang::names2(fits)
  labels[labels == ""] <- vapply(expressions[labels == ""], short_name, "")
  names(fits) <- make.unique(labels, " ")
  each <- Map(single_fits, fits, names(fits), "comparison")
  list(fits = do.call(c, unname(each)), name = list_some(names(fits), sep = ", "))
}

# A named list of the one `fit`, or of those of its groups, which are for a `purpose`. The name of a
# group follows the `label`, unless the fit `is_alone`.
single_fits <- function(fit, label, purpose, is_alone = FALSE) {
  if (!is_grouped(fit)) {
    return(stats::setNames(list(check_fit(fit, label)), label))
  }
  warn_failed_groups(fit, c(i = sprintf("They are left out of the %s.", purpose)))
  stats::setNames(fit$fits, paste0(if (!is_alone) paste0(label, ": "), names(fit$fits)))
}

trend_key <- function(keys, fitted) {
  key <- if (length(keys) == 1) keys[[1]][fitted]
  is_date <- inherits(key, c("Date", "POSIXct"))
  if (!(is.numeric(key) || is_date) || !all(is.finite(key))) {
    stop_input(c(
      "{.code trend = TRUE} needs fits by one numeric or date variable that is never missing.",
      i = "Fit with a formula such as {.code loss ~ year}, where {.code year} is a number."
    ))
  }
  if (!is_date) {
    return(list(values = as.double(key), unit = paste("unit of", names(keys))))
  }
  list(
    values = as.double(key) / if (inherits(key, "Date")) 365.25 else 365.25 * 86400, unit = "year"
  )
}

# The `intervals` are made to hold the differences of the `estimates`, which for the paper's fits
# are not the middles of the draws.
pair_differences <- function(estimates, intervals) {
  pairs <- utils::combn(length(estimates), 2)
  intervals <- matrix(intervals, 3)
  estimate <- unname(estimates[pairs[1, ]] - estimates[pairs[2, ]])
  list2DF(list(
    first = names(estimates)[pairs[1, ]], second = names(estimates)[pairs[2, ]],
    estimate = estimate, lower = pmin(intervals[2, ], estimate),
    upper = pmax(intervals[3, ], estimate)
  ))
}

# A comparison of format 3 or less is of alpha alone.
#' @export
print.tail_comparison <- function(x, ...) {
  shown <- replace(unclass(x), names(x[["shape"]]), x[["shape"]])
  print(structure(shown, class = "htest"), ...)
  pairs <- shown$differences
  if (is.null(shown$conf.int) && !is.null(pairs)) {
    say(
      "Differences in ", if (is.null(x[["shape"]])) "alpha" else "the shape",
      ", first less second, with ", format_level(x$level), " limits:"
    )
    print(utils::head(pairs, 10), digits = 3, row.names = FALSE)
    if (nrow(pairs) > 10) say("... and ", nrow(pairs) - 10, " more pairs.")
  }
  if (length(x$failed) > 0) say("Not fitted, and left out: ", list_some(x$failed, 20), ".")
  say_flags(x$flags)
  invisible(x)
}

#' @rdname compare_tails
#' @export
tidy.tail_comparison <- function(x, ...) {
  slope <- function(part, names) {
    if (!is.null(part$conf.int)) stats::setNames(as.list(c(part$estimate, part$conf.int)), names)
  }
  list2DF(lapply(FUN = unname, c(
    slope(x, c("estimate", "conf.low", "conf.high")),
    x[c("statistic", "p.value", "parameter", "method")],
    slope(x[["shape"]], c("shape", "shape.low", "shape.high"))
  )))
}
