#' Risk figures from a fitted tail
#'
#' These functions turn a fit into the numbers that a report needs, each with an
#' interval. They are this package's additions to the paper.
#' * `tail_quantile()` is the value that is exceeded with probability `exceedance`,
#'   also known as the value at risk.
#' * `tail_probability()` is the probability of exceeding `q`.
#' * `tail_shortfall()` is the mean of the values beyond that quantile.
#' * `return_level()` is the value that is exceeded once in `period` years on average.
#' * `tail_layer()` is the mean of `min(max(X - attachment, 0), limit)` for one value,
#'   which is the expected cost of a layer of insurance for each claim.
#'
#' @section The adaptive fit:
#' Figures come from the whole distribution: the data themselves in the body, joined
#' without a jump to a tail that may follow the body's law, or be a heavy, exponential
#' or bounded one that owes nothing to it. So they are not those of the
#' straight line that `coef()` describes. Every estimate is the median, and every
#' limit a quantile, of one posterior, so the figures agree with each other. No
#' random numbers are used. `vignette("model")` has the formulas, and
#' `vignette("adaptive")` measures their accuracy. Figures of rounded data are about
#' the values as recorded, and those of bins are about the values within them.
#'
#' @section The paper's fit:
#' Figures come from the line `P(X > x) = (sigma / x)^alpha`, and their intervals
#' carry the uncertainty of its level and slope but no bias. The line describes
#' exceedance probabilities up to `2^-j1`, and never above 0.1; a request beyond
#' that gets a warning. An adaptive fit also uses its line if it is of disjoint
#' blocks, or was saved by version 0.1.0.
#'
#' @section Warnings:
#' The warnings of a fit are repeated with its figures. If `alpha` is at most 1 the
#' tail has no mean, so a shortfall or an unlimited layer is `Inf`, with a warning.
#' Its upper limit is `Inf` whenever `confint()`, of the same `type`, does not rule out
#' such an `alpha`. The default `type` has one exception, where the data lean to a
#' lighter tail than a power (see [tail_test()]) and `alpha` is above 2: that interval
#' assumes a power, and the figures do not.
#' The print-out says how far a request lies beyond the data, and beyond a
#' hundredfold that is also a warning. So is a request below `observed_above`.
#'
#' For `tail = "left"` all figures are of `-x`, so a loss is positive. For `"both"`
#' they are of `abs(x)`. That holds for the low extremes of positive data too: a lowest
#' temperature of 250 kelvin is given, and asked for, as -250.
#'
#' @param fit A result of [fit_tail()], with or without groups, or of [tail_regression()].
#' @param newdata For a regression, a data frame of covariates. By default, the rows that
#'   were fitted. The limits allow for the uncertainty of the effects.
#' @param exceedance Probabilities of exceeding: 0.001 for the 99.9% quantile.
#' @param q Values in the units of the data: positive ones, but for low extremes. A
#'   \pkg{units} vector is converted, here and in layers.
#' @param period Return periods, in years.
#' @param per_year The number of values in a year: one number, or one for each group.
#'   Names are matched to those of the groups.
#' @param theta The extremal index, as a number or a result of [extremal_index()].
#'   Below 1, a cluster of exceedances counts as one event, which lowers the level.
#' @param attachment,limit Where each layer starts, and how wide it is.
#' @param level The confidence level.
#' @param type `"asymptotic"` assumes independent values. `"block"`, for a time
#'   series, widens the intervals by the variance that dependence adds to the
#'   exceedances in blocks of neighbours. The estimates stay as they are.
#' @param ... Must be empty.
#' @inheritParams confint.tail_fit
#' @return A data frame with the request, `estimate`, `lower` and `upper`. For fits
#'   by group it begins with the grouping columns, and a group that could not be
#'   fitted has `NA`. For a regression it begins with the covariates, and has a row for
#'   each of their rows and each request.
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss, method = "adaptive")
#' tail_quantile(fit, c(0.01, 0.001))
#' tail_probability(fit, q = 500)
#' tail_shortfall(fit, 0.001)
#' return_level(fit, period = c(10, 200), per_year = 197)
#' tail_layer(fit, attachment = 50, limit = 150)
#' plot(fit, which = "return_level", per_year = 197)
tail_quantile <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                          block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  exceedance <- check_exceedance(exceedance)
  risk_table(fit, list(exceedance = exceedance), options, figure = "quantile", at = exceedance)
}

#' @rdname tail_quantile
#' @export
tail_probability <- function(fit, q, level = 0.95, ..., type = c("asymptotic", "block"),
                             block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  q <- if (has_origin(fit)) {
    check_numbers(q, "q", "finite numbers", is.finite, fit_unit(fit))
  } else {
    check_numbers(q, "q", "finite positive numbers", is_positive, fit_unit(fit))
  }
  risk_table(fit, list(q = q), options, figure = "probability", at = q)
}

#' @rdname tail_quantile
#' @export
tail_shortfall <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                           block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  exceedance <- check_exceedance(exceedance)
  risk_table(fit, list(exceedance = exceedance), options, figure = "shortfall", at = exceedance)
}

#' @rdname tail_quantile
#' @export
return_level <- function(fit, period, per_year, level = 0.95, ..., theta = 1,
                         type = c("asymptotic", "block"), block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  period <- check_numbers(period, "period", "finite positive numbers of years", is_positive, "year")
  rate <- check_rate(per_year, theta, names(fit$fits))
  if (any(period * min(rate) <= 1)) {
    stop_input(c(
      "{.arg period} must be longer than the time between values, or between their clusters.",
      x = "It is {min(period)} years, and that time is {format_number(1 / min(rate))} years."
    ))
  }
  at <- lapply(rate, function(rate) 1 / (period * rate))
  risk_table(fit, list(period = period), options, figure = "quantile", at = at)
}

#' @rdname tail_quantile
#' @export
tail_layer <- function(fit, attachment, limit = Inf, level = 0.95, ...,
                       type = c("asymptotic", "block"), block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  attachment <- check_numbers(
    attachment, "attachment", "finite numbers of zero or more",
    function(x) is.finite(x) & (x >= 0 | has_origin(fit)), fit_unit(fit)
  )
  limit <- check_numbers(limit, "limit", "positive numbers", function(x) x > 0, fit_unit(fit))
  sizes <- c(length(attachment), length(limit))
  if (sizes[1] != sizes[2] && !any(sizes == 1)) {
    stop_input("{.arg attachment} and {.arg limit} must be equally long, or one a single number.")
  }
  n <- if (min(sizes) == 0) 0 else max(sizes)
  layers <- list(attachment = rep_len(attachment, n), limit = rep_len(limit, n))
  risk_table(fit, layers, options, figure = "layer", at = layers$attachment, limit = layers$limit)
}

is_positive <- function(x) is.finite(x) & x > 0

# Whether the tail of any fit starts below zero.
has_origin <- function(fit) {
  if (is_regression(fit)) fit$law$origin < 0 else any(vapply(fit_list(fit), fit_origin, 0) < 0)
}

check_exceedance <- function(exceedance, arg = "exceedance") {
  check_numbers(exceedance, arg, "probabilities between 0 and 1", function(p) p > 0 & p < 1)
}

# The number of separate events a year: one, or one for each of the `groups` that are named.
check_rate <- function(per_year, theta = 1, groups = NULL) {
  if (inherits(theta, "extremal_index")) theta <- unname(coef(theta))
  if (inherits(theta, "tail_by_group")) theta <- coef(theta)[, 1]
  rate <- check_numbers(per_year, "per_year", "counts of values in a year", is_positive, "1/year")
  share <- check_numbers(theta, "theta", "a number above 0 and up to 1", function(x) x > 0 & x <= 1)
  for_groups(rate, names(per_year), groups, "per_year") *
    for_groups(share, names(theta), groups, "theta")
}

for_groups <- function(values, names, groups, arg) {
  if (length(groups) > 0 && !is.null(names) && (length(values) > 1 || names %in% groups)) {
    lacking <- setdiff(groups, names)
    if (length(lacking) > 0 || anyDuplicated(names)) {
      stop_input(c(
        "{.arg {arg}} has names, so it must name each group once.",
        x = if (length(lacking) > 0) "It lacks {list_some(lacking)}.",
        i = "The groups are {.code names(fit$fits)}. Without names, values are taken in that order."
      ))
    }
    return(values[match(groups, names)])
  }
  if (!length(values) %in% c(1, max(1, length(groups)))) {
    stop_input("{.arg {arg}} must be one number, or one for each group.")
  }
  values
}

risk_options <- function(fit, level, type, block_length, newdata, ...) {
  check_dots(list(...))
  check_result(fit, c("tail_fit", "tail_fit_groups", "tail_regression"), "fit", "fit_tail")
  if (!is.null(newdata) && !is_regression(fit)) {
    stop_input("{.arg newdata} is for a result of {.fn tail_regression}.")
  }
  list(
    newdata = newdata,
    level = check_fraction(level, "level"), block_length = block_length,
    type = check_choice(type, c("asymptotic", "block"), "type")
  )
}

posterior_risk <- function(fit, request, inflation = 1) {
  figures <- from_core(rs_risk(fit$spectrum, request, inflation))
  # The hazard at the largest of n values is log(n) plus Euler's constant.
  c(figures, list(start = 1, reach = exp(figures$edge + digamma(1))))
}

# Whether the block interval allows an alpha of 1 or less. The resamples have a seed of their own,
# so a risk figure neither depends on the caller's nor changes it. The limit is a little under 1,
# as other resamples give a slightly different interval.
may_lack_mean <- function(fit, level, block_length) {
  before <- random_state()
  on.exit(restore_random(before))
  set.seed(1, "Mersenne-Twister")
  confint(fit, "H", level, "block", block_length = block_length)[2] >= 0.9
}

# The `estimate`, `lower` and `upper` of one fit, without warnings. It describes exceedances up to
# `start`, its model takes over at the value `threshold`, and its data go out to one in `reach`.
risk_figures <- function(fit, figure, at, level = 0.95, limit = NULL, type = "asymptotic",
                         block_length = NULL) {
  request <- list(figure = figure, at = at, limit = limit, level = level)
  compute <- method_of(fit)$risk(fit)
  figures <- compute(fit, request)
  if (type == "block") {
    values <- series_values(fit)
    size <- check_block_length(block_length, length(values))
    threshold <- figures$threshold - fit_origin(fit)
    inflation <- from_core(rs_inflation(values, fit$spectrum$tail, threshold, size))
    wider <- compute(fit, request, inflation)
    figures$lower <- pmin(figures$lower, wider$lower)
    figures$upper <- pmax(figures$upper, wider$upper)
    is_mean <- figure == "shortfall" | is.infinite(limit %||% 0)
    if (any(is_mean & is.finite(figures$upper)) && may_lack_mean(fit, level, size)) {
      figures$upper[is_mean] <- Inf
    }
  }
  figures
}
