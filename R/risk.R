#' Risk figures from a fitted tail
#'
#' These functions turn a fit into the numbers that a report needs, each with an
#' interval. They are this package's additions to the paper.
#' * `tail_quantile()` is the value that is exceeded with probability `exceedance`,
#'   also known as the value at risk. At 0 it is the upper end of the law, which is `Inf` unless
#'   the [shape][tail_shape] is negative.
#' * `tail_probability()` is the probability of exceeding `q`.
#' * `tail_shortfall()` is the mean of the values beyond that quantile.
#' * `tail_layer()` is the mean of `min(max(X - attachment, 0), limit)` for one value,
#'   which is the expected cost of a layer of insurance for each claim, or for a year.
#'
#' [return_level()] and [return_period()] give figures in years, and [tail_total()] the
#' distribution of a year's sum.
#'
#' @section The adaptive fit:
#' Figures come from the whole distribution: the data themselves in the body, joined
#' without a jump to a tail that may follow the body's law, or be a heavy, exponential
#' or bounded one that owes nothing to it. So they are not those of the
#' straight line that `coef()` describes. Every estimate is a figure of one fitted law,
#' and every limit a quantile over draws from the posterior, so the figures agree with each
#' other; see [tail_distribution()]. No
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
#' @section Draws and contrasts:
#' `draws = TRUE` adds the figure of each of the 601 draws. Any function of several figures
#' then has its limits as quantiles of that function, draw by draw, and
#' `posterior::rvar(t(table$draws))` makes a random variable of each row. The paper's fit
#' draws its line from a normal law, so its draws agree with its limits only roughly.
#'
#' `contrast` sets each later group, window or row against the first, draw by draw. A ratio of
#' the chances that one value is exceeded is a risk ratio. A draw in which the contrast has no
#' meaning, such as 0 over 0, is `NA` and counts against both limits. Groups and windows
#' are taken to be independent, so the limits are too wide for windows that overlap, and for
#' columns that rise and fall together. `vignette("distributions")` has examples.
#'
#' @section Warnings:
#' The warnings of a fit are repeated with its figures, but for that of a light tail where they
#' allow for one. If the [shape][tail_shape] is 1 or more the tail has no mean, so a shortfall or an
#' unlimited layer is `Inf`, with a warning. Its upper limit is `Inf` whenever `tail_shape()`, of
#' the same `type`, does not rule out such a shape. The print-out says how far a request lies beyond
#' the data, and beyond a hundredfold that is also a warning. So is a request below
#' `observed_above`.
#'
#' For `tail = "left"` all figures are of `-x`, so a loss is positive. For `"both"`
#' they are of `abs(x)`. That holds for the low extremes of positive data too: a lowest
#' temperature of 250 kelvin is given, and asked for, as -250. The loss that is passed on
#' 1% of days has `exceedance = 0.01`; a request from the other side gets a warning.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()],
#'   of [rolling_tail()], of [joint_tail()], of [tail_distribution()] or of [tail_total()].
#' @param newdata For a regression, a data frame of covariates. By default, the rows that
#'   were fitted. The limits allow for the uncertainty of the effects.
#' @param exceedance Probabilities of exceeding: 0.001 for the 99.9% quantile, and 0 for the
#'   upper end. The shortfall at 1 is the mean of the whole law.
#' @param q Values in the units of the data: positive ones, but for low extremes. A
#'   \pkg{units} vector is converted, here and in layers. For a [joint fit][joint_tail], values that
#'   are named by column: a vector for one point, or a data frame, list or matrix for several.
#' @param when For a joint fit, whether `"all"` the named columns must pass their values, or
#'   `"any"` one of them.
#' @param per_year The number of values in a year: one number, or one for each group.
#'   Names are matched to those of the groups. A [dated fit][maxspectrum-time] needs none.
#' @param exposure For a fit that has [exposure][maxspectrum-time], that of the year in question:
#'   one number, or one for each group, window or row. By default it is the latest.
#' @param attachment,limit Where each layer starts, and how wide it is.
#' @param per Whether the cost is for each `"value"`, or for a `"year"`.
#' @param deductible,reinstatements For the cost of a year: what the year's losses to each layer
#'   must pass before it pays, and how often its limit is restored. It then pays at most
#'   `reinstatements + 1` times its `limit`. By default there is no deductible, and no end to the
#'   reinstatements. The price comes from the law of those losses; see [tail_total()].
#' @param reinstatement_premium What a full reinstatement costs, as a share of the first premium: 1
#'   for 100%. It is one number, or one for each reinstatement in turn, of which the last also
#'   serves for any later ones. A part of the limit costs its part of that, whatever the time of
#'   year. The figure is then the first premium, which with the later ones has the mean of the
#'   losses. By default reinstatements are free.
#' @param dispersion The variance of the number of claims in a year, over its mean: one number, or
#'   one for each group, window or row. It is 1 for Poisson counts, and more for negative binomial
#'   ones. By default it is 1 with `per_year`, and otherwise comes from the yearly counts of a dated
#'   fit, with its doubt in the limits.
#' @param policy_limits The limit of each policy in the book, or of each in a fair sample
#'   of its claims. No claim costs more than its policy's limit. Limits that are named as the
#'   groups are one for each group.
#' @param by_row For a regression, whether `policy_limits` has a limit for each row, or is
#'   a book that every row shares. By default the limits are the rows' own if they are a
#'   column of `newdata` or, without `newdata`, if there is one for each row of the data.
#'   Other limits are a book, with a warning if they are as many as the rows. A
#'   distribution of new rows must then be told.
#' @param level The confidence level.
#' @param type `"asymptotic"` assumes independent values, or [clusters][maxspectrum-clusters].
#'   `"block"`, for a time series, gives the draws the variance that dependence adds in blocks
#'   of neighbours. That widens the intervals, although one limit of an adaptive
#'   fit may move in a little. The estimates stay as they are.
#' @param contrast `"ratio"` or `"difference"`, to compare each later group, window or row
#'   with the first.
#' @param draws Whether to add a matrix column `draws`, with a column for each draw.
#' @param ... Must be empty.
#' @inheritParams confint.tail_fit
#' @return A data frame with the request, `estimate`, `lower` and `upper`. For fits
#'   by group it begins with the grouping columns, and a group that could not be
#'   fitted has `NA`. For a regression it begins with the covariates, and has a row for
#'   each of their rows and each request. A rolling fit has one for each window and request.
#'   A contrast has no rows for the first. Every such table has a `plot()` method.
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss, method = "adaptive")
#' tail_quantile(fit, c(0.01, 0.001))
#' tail_probability(fit, q = 500)
#' tail_shortfall(fit, 0.001)
#' tail_layer(fit, attachment = 50, limit = 150)
#' tail_layer(fit, 50, 150, per_year = 197, policy_limits = c(100, 100, Inf))
#' tail_layer(fit, 50, 150, per_year = 197, reinstatements = 1, reinstatement_premium = 1)
#' plot(tail_quantile(fit, 10^-(1:4)))
tail_quantile <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                          block_length = NULL, newdata = NULL, contrast = NULL, draws = FALSE) {
  options <- risk_options(level, contrast, draws, ...)
  distribution <- as_distribution(fit, newdata, type, block_length)
  request <- list(exceedance = check_exceedance(exceedance, allowed = 0))
  risk_table(distribution, request, options, "quantile")
}

#' @rdname tail_quantile
#' @export
tail_probability <- function(fit, q, level = 0.95, ..., type = c("asymptotic", "block"),
                             block_length = NULL, newdata = NULL, contrast = NULL, draws = FALSE,
                             when = c("all", "any")) {
  options <- risk_options(level, contrast, draws, ...)
  if (asks_jointly(fit, when, type, block_length, newdata)) {
    return(joint_risk(fit, q, when, options))
  }
  distribution <- as_distribution(fit, newdata, type, block_length)
  risk_table(distribution, list(q = check_values(q, distribution)), options, "probability")
}

#' @rdname tail_quantile
#' @export
tail_shortfall <- function(fit, exceedance, level = 0.95, ..., type = c("asymptotic", "block"),
                           block_length = NULL, newdata = NULL, contrast = NULL, draws = FALSE) {
  options <- risk_options(level, contrast, draws, ...)
  distribution <- as_distribution(fit, newdata, type, block_length, "means")
  request <- list(exceedance = check_exceedance(exceedance, allowed = 1))
  risk_table(distribution, request, options, "shortfall")
}
