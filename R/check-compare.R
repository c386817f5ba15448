#' Do these tails differ?
#'
#' Tests whether independent samples have the same tail index, or whether it changes
#' along a numeric or date key. The test is this package's own.
#'
#' Each fit enters by its estimate and by an interval, which sets a separate standard
#' error on either side. For an adaptive fit that is the 50% interval if one law holds
#' over 40% of its posterior, and otherwise the 95% one. The statistic is the least sum of squared
#' standardised distances to a common alpha, and it is referred to the chi-squared
#' law. With `trend = TRUE` it is what a straight line in the key saves of that sum.
#' The intervals of adaptive fits allow for bias, so the samples may differ in their
#' bodies, units and sizes. The test rejects too often if one tail nears its limit
#' very slowly, as log-gamma and stable ones can, and for fits by the paper's method.
#'
#' A group that could not be fitted is left out, and named in a warning and in the
#' print-out. The intervals of the pairs are not adjusted for their number.
#'
#' @param fit Fits by group, or the first of several fits.
#' @param ... Further fits, or fits by group, whose names label them. For `tidy()`, unused.
#' @param trend Whether to test for a slope. The fits must be by one numeric or date
#'   variable. The slope is the change in alpha for one unit of it, or for a year.
#' @param level The confidence level.
#' @param x A result of `compare_tails()`.
#' @return An `htest`. Its `estimate` is each alpha, or the slope with its `conf.int`.
#'   `differences` is a data frame with the `first` and `second` of each pair, and the
#'   `estimate`, `lower` and `upper` of the first alpha less the second; it is left
#'   out for more than 200 fits. `failed` names the groups that were left out.
#'   `tidy()` gives the test in one row.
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
  key <- if (trend) trend_key(sample$keys, fitted) else list(values = numeric(length(fits)))
  alpha <- vapply(fits, function(fit) 1 / fit$H, 0)
  errors <- vapply(fits, compared_errors, numeric(2))
  found <- from_core(rs_compare(z = critical_value(level), list(
    value = alpha, below = errors[1, ], above = errors[2, ], key = key$values - mean(key$values)
  )))
  flags <- gather_flags(lapply(fits, function(fit) names(fit$flags)), names(fits), "fits")
  warn_flags(flags, advise = FALSE)

  test <- if (trend) {
    list(
      statistic = c("X-squared" = found$trend[4]), parameter = c(df = 1),
      estimate = c(slope = found$trend[1]), null.value = c(slope = 0), alternative = "two.sided",
      conf.int = structure(found$trend[2:3], conf.level = level),
      method = paste("Test of a trend in alpha, for each", key$unit)
    )
  } else {
    list(
      statistic = c("X-squared" = found$misfit), parameter = c(df = length(fits) - 1),
      estimate = alpha, alternative = "alpha is not the same in all", method = "Test of equal alpha"
    )
  }
  new_result(class = c("tail_comparison", "htest"), c(test, list(
    p.value = stats::pchisq(test$statistic[[1]], test$parameter[[1]], lower.tail = FALSE),
    data.name = sample$name, level = level, failed = names(sample$fits)[!fitted], flags = flags,
    differences = if (length(fits) <= 200) pair_differences(alpha, errors * critical_value(level))
  )))
}

# The standard errors of alpha below and above it. A posterior that one law dominates has long
# tails, which two samples seldom call on at once, so they come from an inner interval. One that is
# spread over several biases is seldom centred on the truth, and needs an outer one.
compared_errors <- function(fit) {
  weights <- fit$posterior$weight
  level <- if (is.null(weights)) 0.75 else if (max(weights) > 0.4) 0.5 else 0.95
  abs(confint(fit, "alpha", level)[1, ] - 1 / fit$H) / critical_value(level)
}

compared_fits <- function(fit, others, expressions) {
  if (missing(fit)) {
    expressions <- expressions[-1]
  } else if (is_grouped(fit) && length(others) == 0) {
    warn_failed_groups(fit, c(i = "They are left out of the comparison."))
    name <- paste(fit$response, "by", toString(names(fit$groups)))
    return(list(fits = fit$fits, keys = fit$groups, name = name))
  }
  fits <- c(if (!missing(fit)) list(fit), others)
  labels <- rlang::names2(fits)
  labels[labels == ""] <- vapply(expressions[labels == ""], short_name, "")
  names(fits) <- make.unique(labels, " ")
  each <- Map(fits, names(fits), f = function(fit, label) {
    if (!is_grouped(fit)) {
      return(stats::setNames(list(check_fit(fit, label)), label))
    }
    warn_failed_groups(fit, c(i = "They are left out of the comparison."))
    stats::setNames(fit$fits, paste0(label, ": ", names(fit$fits)))
  })
  list(fits = do.call(c, unname(each)), name = list_some(names(fits), sep = ", "))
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

# `margins` has the distances to the lower and the upper limit of each alpha.
pair_differences <- function(alpha, margins) {
  pairs <- utils::combn(length(alpha), 2)
  first <- pairs[1, ]
  second <- pairs[2, ]
  estimate <- alpha[first] - alpha[second]
  list2DF(lapply(FUN = unname, list(
    first = names(alpha)[first], second = names(alpha)[second], estimate = estimate,
    lower = estimate - sqrt(margins[1, first]^2 + margins[2, second]^2),
    upper = estimate + sqrt(margins[2, first]^2 + margins[1, second]^2)
  )))
}

#' @export
print.tail_comparison <- function(x, ...) {
  NextMethod()
  pairs <- x$differences
  if (is.null(x$conf.int) && !is.null(pairs)) {
    say("Differences in alpha, first less second, with ", format_level(x$level), " limits:")
    print(utils::head(pairs, 10), digits = 3, row.names = FALSE)
    if (nrow(pairs) > 10) say("... and ", nrow(pairs) - 10, " more pairs in $differences.")
  }
  if (length(x$failed) > 0) say("Not fitted, and left out: ", list_some(x$failed, 20), ".")
  say_flags(x$flags)
  invisible(x)
}

#' @rdname compare_tails
#' @export
tidy.tail_comparison <- function(x, ...) {
  slope <- if (!is.null(x$conf.int)) {
    list(estimate = x$estimate, conf.low = x$conf.int[1], conf.high = x$conf.int[2])
  }
  list2DF(lapply(c(slope, x[c("statistic", "p.value", "parameter", "method")]), unname))
}
