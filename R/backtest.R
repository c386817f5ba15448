#' Test tail estimates on values that they have not seen
#'
#' `tail_backtest(x)` cuts your values into small parts, fits each method to each part, and scores
#' its extreme quantiles on the other values. So you can see, on your own data, how the adaptive
#' fit compares with the methods that your readers know. Given `value_at_risk`, it instead tests
#' forecasts that you have made, by any means, against the losses that followed.
#'
#' @section Methods:
#' * `"adaptive"` and `"gls"` are those of [fit_tail()], with their defaults.
#' * `"gpd"` is a generalised Pareto fit to the top tenth, by maximum likelihood.
#' * `"hill"` is Weissman's quantile, from Hill's estimate on the largest `sqrt(size)` values.
#' * `"empirical"` is [quantile()], which never goes beyond the largest value.
#'
#' A method of your own is a `function(x, exceedance)`. It gets the values of one part, negated for
#' a left tail or made absolute for both, and returns a quantile for each exceedance.
#'
#' A method fails on a part if it stops with an error, or gives a quantile that is not finite. The
#' part's empirical quantile then takes its place, so that every method is scored on the same
#' parts, and the table counts it as `failed`. A method that fails on over a quarter of the parts
#' gets a warning and no verdict.
#'
#' @section The loss:
#' A forecast \eqn{q} of the quantile with exceedance \eqn{p} has, for a value \eqn{y}, the loss
#' \deqn{g(q) - g(y) + \max(g(y) - g(q), 0) / p.}{g(q) - g(y) + max(g(y) - g(q), 0) / p.}
#' This is the quantile, or pinball, loss over \eqn{p}, on the scale
#' \eqn{g(y) = \mathrm{asinh}((y - m) / s)}{g(y) = asinh((y - m) / s)}. Here \eqn{m} is the median
#' of the values and \eqn{s} is their median excess over it. The true quantile has the least
#' expected loss on any increasing scale (Gneiting, 2011). This one is logarithmic in the tail, so
#' the loss has a variance even if the values have no mean. A forecast that is 10% too high, and is
#' never breached, adds about 0.1.
#'
#' @section Errors and verdicts:
#' Every value serves both to fit and to test, so the parts' scores are not independent. The
#' standard errors come from a jackknife that leaves out a part in both roles at once. They describe
#' the method's mean performance on new samples of `size` values from the same source. The limits
#' are wider than a t interval, as they allow for the skewness that comes from a small count of
#' breaches, and from rare bad forecasts.
#'
#' Each method's loss is compared with that of the first method, the *reference*, on the same
#' values. Its verdict is `"better"`, `"worse"` or `"unclear"`. Its breaches are `"too many"`,
#' `"too few"` or `"unclear"`. The limits and p-values are for one row at a time, but the verdicts
#' use Holm's correction: the chance that any in a column is wrong is at most about `1 - level`.
#' So limits may exclude zero while the verdict is unclear. The Accuracy article has the
#' [simulations][maxspectrum-accuracy] that check this.
#'
#' The verdict is `"cannot tell"` if the data hold fewer than about 10 independent breaches of the
#' true quantile, or fewer than 10 independent parts. Breaches can still be plainly too many when
#' few were expected.
#'
#' Two cautions apply. An estimate that is as often too low as too high is breached more often than
#' its exceedance says, so with small parts a ratio above 1 is usual even for a good method. And the
#' ranking holds for samples of `size` values; it may differ for the whole sample.
#'
#' The whole sample is checked once for [codes, outliers and a cap][maxspectrum-conditions], as in
#' [fit_tail()]. The warnings of the fits to the parts are not shown.
#'
#' @section Time and clusters:
#' By default the values are dealt into parts at random, so use [set.seed()] to repeat a result.
#' With `cluster`, each cluster stays whole within one part.
#'
#' With `time`, or a dated series, the parts are consecutive. Each is scored only on later values,
#' and not on the very next part. The jackknife leaves out a twentieth of the record at a time, and
#' allows for correlation between neighbouring stretches. Dependence that lasts longer than that
#' makes the errors too small. Rows without times are treated in the same way, with a warning, if
#' their large values [come together][maxspectrum-conditions].
#'
#' @section Your own forecasts:
#' Each row of `value_at_risk` is the forecast for the same row of `x`, made from earlier rows only
#' and for one step ahead. The rows must be in time order, unless `time` is given. With
#' `tail = "left"`, forecasts are of `-x`, so a value at risk is usually positive. A missing
#' forecast leaves its row untested. The table has these tests for each method:
#' * `p_rate` is Kupiec's test of the number of breaches, in its exact binomial form.
#' * `p_clustering` is Christoffersen's test of independence, in the form of Fisher's exact test
#'   against breaches that follow each other.
#' * `p_coverage` is Christoffersen's test of conditional coverage. It uses the exact law of the
#'   likelihood ratio, or the chi-squared law once 50 breaches in a row are expected.
#' * `p_shortfall` is McNeil and Frey's one-sided test that the `shortfall` is too low. It is a t
#'   test of the excesses over the value at risk, each divided by its forecast, whose mean
#'   `excess_ratio` should be 1. It needs 5 breaches, and is cautious when the tail is heavy.
#'
#' Rows that share a `time` have no order. If any tested rows do, `in_a_row`, `p_clustering` and
#' `p_coverage` are `NA`. A value that equals its forecast is no breach, so with discrete data
#' `p_rate` and `p_coverage` may reject even the true quantile. The verdict allows for such ties.
#'
#' The losses are compared as by Diebold and Mariano, on the rows that every method forecasts, with
#' errors from 20 stretches of the series, or from as many as it has times. They rank the values at
#' risk, and not the shortfalls.
#'
#' Kupiec's test alone rejects too often when breaches cluster. So a verdict on the breaches also
#' needs the support of their `ratio`, which comes from the same rows and stretches as the losses.
#'
#' @param x The values: a numeric vector, a series, or a formula such as `loss ~ 1`. A data frame
#'   may come before the formula, as in a pipe. For the methods, a result of `tail_backtest()`.
#' @param data,subset The data in which a formula is evaluated, and the rows to use, as in
#'   [fit_tail()].
#' @param ... For `plot()` and `autoplot()`, graphical arguments as in [maxspectrum-plots].
#'   Otherwise it must be empty.
#' @param methods The methods to compare: their names, and named functions of your own, as in
#'   `c("adaptive", "gpd", mine = f)`. The first is the reference.
#' @param exceedance The chances with which the quantiles should be exceeded, each at most 0.5. By
#'   default they are `1 / size` and a fifth of that. With `value_at_risk` it is one number, and
#'   must be given.
#' @param size The number of values in a part. By default it is the largest of 100, 200, 500, 1,000
#'   and so on that leaves 80 parts. Failing that it is 100, or 50 for under 1,000 values.
#' @param value_at_risk,shortfall Forecasts of the quantile and, optionally, of the mean loss beyond
#'   it. Each is a vector, or a matrix, data frame or list with a named column for each method. The
#'   first is the reference. With a formula they are looked up in `data`. They are matched to `x`
#'   by row, so series must have the same times. An expression that gives `NULL`, such as a misspelt
#'   column, is an error here and in `time`, `cluster` and `subset`.
#' @param level The confidence level of the limits and of the verdicts.
#' @param time When each row happened, in any order and in any form that [maxspectrum-time]
#'   describes. With a formula it is looked up in `data`.
#' @inheritParams maxspectrum
#' @inheritParams maxspectrum-clusters
#' @return A list of class `tail_backtest`. `tidy()` and `as.data.frame()` give its `table`, which
#'   has a row for each `method` and `exceedance`:
#'   * `loss` is the mean loss, and `difference` is that less the reference's. A negative difference
#'     favours the method. `verdict` says what it shows.
#'   * `ratio` is the rate of breaches over the exceedance, and `breach_verdict` says what it shows.
#'   * Columns that end in `_error`, `_lower` and `_upper` are standard errors and limits, and those
#'     that start with `p_` are p-values.
#'   * `effective_breaches` and `effective_groups` are the numbers of independent breaches of the
#'     true quantile, and of independent parts or stretches, that the data are worth.
#'   * `failed` is the number of parts on which the method failed. The result's `failures` has the
#'     first cause for each method, and its `forecasts` has every part's quantiles.
#'
#'   For your own forecasts, the table has the tests above in place of `failed`, with the numbers
#'   of tested rows (`n`), of `breaches`, of those `expected`, and of those `in_a_row`. The result's
#'   `rows` lists each method's breaches.
#'
#'   If the checks of the sample found anything, the result has it as `flags`.
#' @references
#' Christoffersen, P. F. (1998). Evaluating interval forecasts. *International Economic Review* 39.
#'
#' Diebold, F. X. and Mariano, R. S. (1995). Comparing predictive accuracy. *Journal of Business and
#' Economic Statistics* 13.
#'
#' Gneiting, T. (2011). Quantiles as optimal point forecasts. *International Journal of Forecasting*
#' 27.
#'
#' Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models. *Journal
#' of Derivatives* 3.
#'
#' McNeil, A. J. and Frey, R. (2000). Estimation of tail-related risk measures for heteroscedastic
#' financial time series. *Journal of Empirical Finance* 7.
#' @seealso `vignette("evidence")`, and [rolling_tail()], whose `summary()` tests its windows.
#' @export
#' @examples
#' set.seed(1)
#' backtest <- tail_backtest(danish_fire$loss, exceedance = 0.01)
#' backtest
#' plot(backtest)
#'
#' lognormal <- function(x, exceedance) qlnorm(1 - exceedance, mean(log(x)), sd(log(x)))
#' tail_backtest(loss ~ 1, danish_fire, methods = c("adaptive", lognormal = lognormal), time = date)
#'
#' # Each day's value at risk is a quantile of the 250 losses before it.
#' loss <- -diff(log(EuStockMarkets[, "DAX"]))
#' past <- c(rep(NA, 250), apply(embed(head(loss, -1), 250), 1, quantile, 0.99))
#' tested <- tail_backtest(loss, value_at_risk = past, exceedance = 0.01)
#' tested
#' plot(tested)
tail_backtest <- function(x, data = NULL, ...,
                          methods = c("adaptive", "gls", "gpd", "hill", "empirical"),
                          exceedance = NULL, size = NULL, value_at_risk = NULL, shortfall = NULL,
                          level = 0.95, tail = c("right", "left", "both"), na.rm = FALSE,
                          subset = NULL, time = NULL, cluster = NULL) {
  if (missing(x)) as_values(x)
  check_dots(unevaluated(...))
  placed <- place_arguments(x, NULL, list(data = data))
  data <- placed$data %||% placed$given$data
  level <- check_fraction(level, "level")
  quosures <- capture_description(environment(), c("subset", "time", "cluster"))
  input <- backtest_input(placed$x, data, quosures)
  sample <- backtest_sample(input, tail, na.rm, variable_name(match.call()$x, input))
  given <- list(value_at_risk = rlang::enquo(value_at_risk), shortfall = rlang::enquo(shortfall))
  forecasts <- evaluate_given(given, data)
  if (length(forecasts) == 0) {
    backtest <- backtest_parts(sample, check_methods(methods), exceedance, size, level)
    return(with_sample_flags(backtest, input, na.rm))
  }
  unused <- c("methods"[!missing(methods)], "size"[!is.null(size)])
  if (length(unused) > 0) {
    stop_input(c(
      "{.arg {unused}} cannot be given with your own forecasts, as nothing is fitted.",
      i = "Give each method as a column of {.arg value_at_risk}."
    ))
  }
  check_same_times(values_index(placed$x, data), forecasts)
  name <- variable_name(rlang::quo_get_expr(given$value_at_risk)) %||% "forecast"
  backtest <- backtest_forecasts(sample, read_forecasts(forecasts, sample, name), exceedance, level)
  with_sample_flags(backtest, input, na.rm)
}
