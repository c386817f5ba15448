#' Risk figures from a fitted tail
#'
#' These functions turn a fit into the numbers that a report needs, each with an
#' interval. They are this package's additions to the paper.
#' * `tail_quantile()` is the value that is exceeded with probability `exceedance`,
#'   also known as the value at risk.
#' * `tail_probability()` is the probability of exceeding `q`.
#' * `tail_shortfall()` is the mean of the values beyond that quantile.
#' * `tail_layer()` is the mean of `min(max(X - attachment, 0), limit)` for one value,
#'   which is the expected cost of a layer of insurance for each claim, or for a year.
#'
#' [return_level()] and [return_period()] give figures in years.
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
#' temperature of 250 kelvin is given, and asked for, as -250. The loss that is passed on
#' 1% of days has `exceedance = 0.01`; a request from the other side gets a warning.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()]
#'   or of [rolling_tail()].
#' @param newdata For a regression, a data frame of covariates. By default, the rows that
#'   were fitted. The limits allow for the uncertainty of the effects.
#' @param exceedance Probabilities of exceeding: 0.001 for the 99.9% quantile.
#' @param q Values in the units of the data: positive ones, but for low extremes. A
#'   \pkg{units} vector is converted, here and in layers.
#' @param per_year The number of values in a year: one number, or one for each group.
#'   Names are matched to those of the groups. A [dated fit][maxspectrum-time] needs none.
#' @param attachment,limit Where each layer starts, and how wide it is.
#' @param per Whether the cost is for each `"value"`, or for a `"year"`.
#' @param policy_limits The limit of each policy in the book, or of each in a fair sample
#'   of its claims. No claim costs more than its policy's limit.
#' @param by_row For a regression, whether `policy_limits` has a limit for each row, or is
#'   a book that every row shares. By default the limits are the rows' own if they are a
#'   column of `newdata` or, without `newdata`, if there is one for each row of the data.
#'   Other limits are a book, with a warning if they are as many as the rows.
#' @param level The confidence level.
#' @param type `"asymptotic"` assumes independent values. `"block"`, for a time
#'   series, widens the intervals by the variance that dependence adds to the
#'   exceedances in blocks of neighbours. The estimates stay as they are.
#' @param ... Must be empty.
#' @inheritParams confint.tail_fit
#' @return A data frame with the request, `estimate`, `lower` and `upper`. For fits
#'   by group it begins with the grouping columns, and a group that could not be
#'   fitted has `NA`. For a regression it begins with the covariates, and has a row for
#'   each of their rows and each request. A rolling fit has one for each window and request.
#'   Every such table has a `plot()` method.
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss, method = "adaptive")
#' tail_quantile(fit, c(0.01, 0.001))
#' tail_probability(fit, q = 500)
#' tail_shortfall(fit, 0.001)
#' tail_layer(fit, attachment = 50, limit = 150)
#' tail_layer(fit, 50, 150, per_year = 197, policy_limits = c(100, 100, Inf))
#' plot(tail_quantile(fit, 10^-(1:4)))
tail_quantile <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                          block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  exceedance <- check_exceedance(exceedance)
  warn_wrong_side(fit, exceedance, "tail_quantile(fit, %s)")
  plain_risk(fit, list(exceedance = exceedance), options, "quantile")
}

#' @rdname tail_quantile
#' @export
tail_probability <- function(fit, q, level = 0.95, ..., type = c("asymptotic", "block"),
                             block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  plain_risk(fit, list(q = check_values(q, fit)), options, "probability")
}

#' @rdname tail_quantile
#' @export
tail_shortfall <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                           block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  exceedance <- check_exceedance(exceedance)
  warn_wrong_side(fit, exceedance, "tail_shortfall(fit, %s)")
  plain_risk(fit, list(exceedance = exceedance), options, "shortfall")
}

plain_risk <- function(fit, request, options, figure) {
  risk_table(fit, request, options, figure, function(unit, i) {
    ask_figure(unit, options, figure, request[[1]])
  })
}

check_values <- function(q, fit) {
  if (has_origin(fit)) {
    check_numbers(q, "q", "finite numbers", is.finite, fit_unit(fit))
  } else {
    check_numbers(q, "q", "finite positive numbers", is_positive, fit_unit(fit))
  }
}

# Two parts of a request, at one length.
recycled <- function(request) {
  sizes <- lengths(request)
  if (sizes[1] != sizes[2] && !any(sizes == 1)) {
    stop_input("{.arg {names(request)}} must be equally long, or one a single number.")
  }
  lapply(request, rep_len, if (min(sizes) == 0) 0 else max(sizes))
}

# Finance writes the 1% quantile of returns, and their 97.5% shortfall, for the lowest ones. `meant`
# is the call for those, with a place for the complement of what was `given`.
warn_wrong_side <- function(fit, exceedance, meant, given = exceedance) {
  is_level <- looks_like_level(exceedance) || length(exceedance) > 0 && all(exceedance >= 0.8)
  if (is_level && fit_sample(fit)$tail == "left") {
    warn_side(
      "This fit is of the left tail, as -x, so the request is about the highest values of x.",
      paste0("For the lowest, use `", meant, "`."), given
    )
  }
}

# People write 99.5% for the value that is exceeded with a chance of 0.5%.
warn_if_level <- function(fit, exceedance, figure) {
  if (looks_like_level(exceedance) && fit_sample(fit)$tail != "left") {
    warn_side(
      "`exceedance` is the chance of a larger value, so the request is about the lowest values.",
      paste0("For the highest, use `tail_", figure, "(fit, %s)`."), exceedance
    )
  }
}

looks_like_level <- function(exceedance) any(exceedance >= 0.9) && all(exceedance >= 0.5)

warn_side <- function(finding, advice, given) {
  warn_classed("side", c(finding, i = sprintf(advice, deparse1(signif(1 - given, 10)))))
}

# Whether the tail of any fit starts below zero.
has_origin <- function(fit) {
  if (is_rolling(fit)) {
    sample <- attr(fit, "sample")
    return(sample$tail == "left" || any(attr(fit, "series")$values < 0, na.rm = TRUE))
  }
  if (is_grouped(fit)) {
    return(any(group_figure(fit, fit_origin, "origin") < 0, na.rm = TRUE))
  }
  (if (is_regression(fit)) fit$law$origin else fit_origin(fit)) < 0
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

risk_options <- function(fit, level, type, block_length, newdata, ...) {
  check_dots(unevaluated(...))
  if (!is_rolling(fit)) {
    check_result(fit, c("tail_fit", "tail_fit_groups", "tail_regression"), "fit", "fit_tail")
  }
  if (!is.null(newdata) && !is_regression(fit)) {
    stop_input("{.arg newdata} is for a result of {.fn tail_regression}.")
  }
  list(
    asked = if (is_regression(fit)) asked_rows(fit, newdata),
    level = check_fraction(level, "level"), block_length = block_length,
    type = check_choice(type, c("asymptotic", "block"), "type")
  )
}

posterior_risk <- function(fit, request, inflation = 1) {
  figures <- from_core(rs_risk(fit$spectrum, request, inflation))
  c(figures, list(start = 1, reach = reach_of(figures)))
}

# The `edge` is the hazard at the largest of n values, which is log(n) plus Euler's constant.
reach_of <- function(law) exp(law$edge + digamma(1))

# Whether the block interval allows an alpha of 1 or less. The resamples have a seed of their own,
# so a risk figure neither depends on the caller's nor changes it. The limit is a little under 1,
# as other resamples give a slightly different interval.
may_lack_mean <- function(fit, level, block_length) {
  before <- random_state()
  on.exit(restore_random(before))
  set.seed(1, "Mersenne-Twister")
  confint(fit, "H", level, "block", block_length = block_length)[2] >= 0.9
}

figure_columns <- c("estimate", "lower", "upper")

# The figures of a fit or a regression, with the `exceedance` that each is at. The `floor` is the
# threshold that the request reaches below, if it does, and `bound` is such a bound.
ask_figure <- function(fit, options, figure, at, limit = NULL) {
  # An exceedance is checked as it is given, so only a period can make it vanish.
  if (figure == "quantile" && 0 %in% at) {
    stop_input(c(
      "{.arg period} is too long: the chance of such a value cannot be told from zero.",
      i = "Ask for a shorter one."
    ))
  }
  ask <- function(figure, at, type = "asymptotic") {
    if (!is_regression(fit)) {
      return(risk_figures(fit, figure, at, options$level, limit, type, options$block_length))
    }
    if (type == "block") fit <- with_dependence(fit, options$block_length)
    regression_figures(
      fit, options$asked, list(figure = figure, at = at, limit = limit, level = options$level)
    )
  }
  figures <- ask(figure, at, options$type)
  exceedance <- switch(figure,
    probability = figures$estimate,
    layer = ask("probability", at + .Machine$double.xmin)$estimate,
    at
  )
  floor <- fit_sample(fit)$described$floor
  values <- switch(figure, quantile = figures$estimate, shortfall = NULL, at)
  is_below <- figure %in% c("probability", "layer") && any(at < floor)
  c(
    figures,
    list(exceedance = exceedance[!is.na(exceedance)], H = fit[["H"]], floor = if (is_below) floor),
    list(bound = bound_above(fit, values))
  )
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
