#' Risk figures from a fitted tail
#'
#' These functions compute quantiles, probabilities and expected losses from a fit, each with an
#' interval. They are this package's additions to the paper.
#' * `tail_quantile()` is the value that is exceeded with probability `exceedance`, also known as
#'   the value at risk. With `exceedance = 0` it is the upper end point of the distribution, which
#'   is `Inf` unless the [shape][tail_shape] is negative.
#' * `tail_probability()` is the probability of exceeding `q`.
#' * `tail_shortfall()` is the expected shortfall: the mean of the values beyond the quantile.
#' * `tail_layer()` is the expected cost of a layer of insurance. For one claim `X` that is the
#'   mean of `min(max(X - attachment, 0), limit)`. It can also be given for a year.
#'
#' [return_level()] and [return_period()] give figures in years, and [tail_total()] gives the
#' distribution of a year's sum. The [glossary][maxspectrum-glossary] defines the terms of these
#' pages.
#'
#' @section The adaptive fit:
#' An adaptive fit describes the whole distribution. In the body it is the empirical distribution
#' of the data. Among the largest values that joins, without a jump, a model of the tail. The
#' model averages over two possibilities: that the tail continues the pattern of the body, and
#' that it is a generalised Pareto tail about which the body says nothing. Either may be heavy,
#' exponential or bounded. So the figures differ from those of the power tail that `coef()`
#' describes.
#'
#' The posterior is represented by 601 *draws*, each a complete distribution. An interval is given
#' by the quantiles of the figure over those draws. Every estimate comes from one *fitted
#' distribution*, their median, so that different figures agree with each other; see
#' [tail_distribution()]. The draws are made by a fixed rule, so a fit always gives the same
#' figures, whatever the state of R's random number generator.
#'
#' For rounded data, the figures describe the values as they were recorded. For binned data, they
#' describe the unobserved values within the bins. `vignette("model")` has the formulas, and
#' [maxspectrum-accuracy] says how they were tested.
#'
#' @section The paper's fit:
#' Figures come from the fitted power tail, `P(X > x) = (sigma / x)^alpha`. Their intervals allow
#' for the sampling error of `sigma` and `alpha`, but not for bias. That formula is taken to hold
#' for exceedance probabilities up to `2^-j1` or 0.1, whichever is smaller, and a request for a
#' larger probability gets a warning. An adaptive fit uses the same formula if it was made from a
#' spectrum of disjoint blocks, or was saved by version 0.1.0.
#'
#' @section Classical fits:
#' Figures come from the fitted generalised Pareto or generalised extreme value distribution, with
#' profile likelihood intervals. See [maxspectrum-classical].
#'
#' @section Left tails:
#' With `tail = "left"` all figures are those of `-x`, so that a loss is a positive number. The
#' loss that is exceeded on 1% of days has `exceedance = 0.01`. The sign is reversed for positive
#' data too: a minimum temperature of 250 kelvin is reported, and asked for, as -250. With
#' `tail = "both"` the figures are those of `abs(x)`.
#'
#' @section Draws and contrasts:
#' `draws = TRUE` adds the value of the figure in each of the 601 draws. To get an interval for
#' any function of several figures, compute it draw by draw and take quantiles of the results.
#' `posterior::rvar(t(table$draws))` turns each row into a random variable. The draws of the
#' paper's fit come from a normal approximation, so they agree with its intervals only roughly.
#'
#' `contrast` compares each later group, window or row with the first, draw by draw. For example,
#' `tail_probability(fit, q, contrast = "ratio")` gives a risk ratio. A draw in which the contrast
#' is undefined, such as 0 over 0, is `NA`, and is counted as extreme on both sides, which widens
#' the interval. Groups and windows are treated as independent. So the intervals are too wide for
#' windows that overlap, and for columns that rise and fall together. `vignette("distributions")`
#' has examples.
#'
#' @section Warnings:
#' * **Warnings of the fit** are repeated with its figures. The exception is the warning that the
#'   tail looks lighter than a power, which is dropped when the figures already allow for such a
#'   tail, as those of an adaptive fit do.
#' * **Infinite means.** A tail whose [shape][tail_shape] is 1 or more has no mean. If the
#'   estimated shape is that large, a shortfall or the cost of an unlimited layer is `Inf`, with a
#'   warning. If only the upper limit of the shape is that large, the estimate is finite and its
#'   upper limit is `Inf`. `tail_shape()` with the same `type` shows which is the case.
#' * **Extrapolation.** The print-out says how many times rarer the rarest figure is than the
#'   largest observation. From 100 times there is also a warning, because the answer then depends
#'   on the model alone.
#' * **Below a threshold.** A probability or a layer that reaches below `observed_above` gets a
#'   warning, because no value could have been observed there.
#' * **The wrong end.** `exceedance` is the probability of a more extreme value, so the 99.5%
#'   quantile is `exceedance = 0.005`. A request such as `exceedance = 0.995` is answered as it
#'   stands, with a warning that it was probably not meant.
#'
#' [maxspectrum-conditions] lists every warning with its class.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()], of
#'   [rolling_tail()], of [joint_tail()], of [tail_distribution()] or of [tail_total()].
#' @param newdata For a regression, a data frame of covariates. By default, the rows that
#'   were fitted. The limits allow for the uncertainty of the effects.
#' @param exceedance Probabilities of exceeding: 0.001 for the 99.9% quantile, and 0 for the upper
#'   end point. The shortfall at 1 is the mean of the whole distribution.
#' @param q Values in the units of the data. They must be positive, unless the fit measures the
#'   values from a negative origin, as it does for the left tail of positive data. A \pkg{units}
#'   vector is converted, here and in layers. For a [joint fit][joint_tail], name the values after
#'   the columns: give a vector for one point, or a data frame, list or matrix for several.
#' @param when For a joint fit, whether `"all"` the named columns must exceed their values, or
#'   `"any"` one of them.
#' @param per_year The number of values in a year: one number, or one for each group.
#'   Names are matched to those of the groups. A [dated fit][maxspectrum-time] needs none.
#' @param exposure For a fit that was given [exposure][maxspectrum-time], the exposure of the year
#'   that the figure is for: one number, or one for each group, window or row. By default it is
#'   the latest in the data.
#' @param attachment,limit Where each layer starts, and how wide it is.
#' @param per Whether the cost is for each `"value"`, or for a `"year"`.
#' @param deductible,reinstatements Annual terms of a layer. The `deductible` is the amount that
#'   the year's losses to the layer must exceed before it pays. `reinstatements` is the number of
#'   times that its limit is restored, so that it pays at most `reinstatements + 1` times its
#'   `limit` in a year. By default there is no deductible, and reinstatements are unlimited. The
#'   price then comes from the distribution of the year's losses; see [tail_total()].
#' @param reinstatement_premium The price of a full reinstatement, as a share of the initial
#'   premium: 1 for 100%. Give one number, or one for each reinstatement in turn; the last also
#'   applies to any later ones. It is charged in proportion to the amount that is reinstated, and
#'   not to the time that is left. The result is then the initial premium at which expected
#'   premiums equal expected losses. By default reinstatements are free.
#' @param dispersion The variance of the number of claims in a year, divided by its mean: one
#'   number, or one for each group, window or row. It is 1 for Poisson counts, and more for
#'   negative binomial ones. By default it is 1 if `per_year` is given. Otherwise it is estimated
#'   from the yearly counts of a dated fit, and the intervals allow for its uncertainty.
#' @param policy_limits The limits of all the policies in the portfolio, or of those behind a
#'   representative sample of its claims. Each claim is capped at its policy's limit, and the cost
#'   is averaged over the limits. If they are named after the groups of the fit, each group has
#'   its own single limit.
#' @param by_row For a regression, `TRUE` if `policy_limits` gives each row its own limit, and
#'   `FALSE` if it is a portfolio of limits that applies to every row. By default it is `TRUE` if
#'   the limits are a column of `newdata` or, without `newdata`, if there is one for each row of
#'   the data. Otherwise it is `FALSE`, with a warning if there are as many limits as rows. So
#'   give it when `fit` is a [tail_distribution()] of new rows.
#' @param level The confidence level.
#' @param type `"asymptotic"` assumes that the values, or any [clusters][maxspectrum-clusters] of
#'   them, are independent. `"block"` is for a time series, and allows for serial dependence,
#'   which it estimates from blocks of consecutive values. That leaves the estimates as they are
#'   and widens the intervals, although one limit of an adaptive fit may move in a little.
#' @param contrast `"ratio"` or `"difference"`, to compare each later group, window or row
#'   with the first.
#' @param draws Whether to add a matrix column `draws`, with a column for each draw.
#' @param ... Must be empty.
#' @inheritParams confint.tail_fit
#' @return A data frame with a row for each value requested, and the columns `estimate`, `lower` and
#'   `upper`. It has a `plot()` method.
#'
#'   For fits by group, a regression or a rolling fit, those rows are repeated for each group, row
#'   of covariates or window, which the first columns identify. A group that could not be fitted has
#'   `NA`. With `contrast`, the first group, row or window is the reference, and has no rows of its
#'   own.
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
