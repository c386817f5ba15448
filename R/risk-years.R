#' Return levels and return periods
#'
#' `return_level()` is the value that is exceeded once in `period` years on average.
#' `return_period()` is its inverse: the mean number of years between exceedances of `q`. They are
#' this package's additions to the paper.
#'
#' Both need to know how many values occur in a year. A [dated fit][maxspectrum-time], which is
#' one of a time series or one that was given `time`, works that out. For any other fit, give
#' `per_year`. The return level is then the [tail_quantile()] with
#' `exceedance = 1 / (period * per_year)`, and that page explains the intervals and the warnings.
#'
#' In a series, one storm or flood may exceed a level on several days. A dated fit looks for such
#' [clusters][maxspectrum-glossary] and counts each once, by its largest value. With `per_year`
#' every value counts, unless you also give the extremal index as `theta`.
#'
#' For annual maxima, the `T`-year level is the one that a year's maximum exceeds with probability
#' `1 / T`. [maxspectrum-time] says how the two definitions are related.
#'
#' @inheritParams tail_quantile
#' @param period Return periods, in years.
#' @param within A number of years. If it is given, `return_period()` gives the probability of at
#'   least one event above `q` in that time, in place of the period. A cluster of large values
#'   counts as one event.
#' @param theta The extremal index, as a number or a result of [extremal_index()].
#'   Below 1, a cluster of exceedances counts as one event, which lowers the level.
#' @inherit tail_quantile return
#' @export
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' return_level(fit, period = c(10, 200))
#' return_period(fit, q = 300)
#' return_period(fit, q = 300, within = 5)
#' plot(fit, which = "return_level")
return_level <- function(fit, period, per_year = NULL, level = 0.95, ..., theta = NULL,
                         type = c("asymptotic", "block"), block_length = NULL, newdata = NULL,
                         contrast = NULL, draws = FALSE, exposure = NULL) {
  options <- risk_options(level, contrast, draws, ...)
  period <- check_numbers(period, "period", "finite positive numbers of years", is_positive, "year")
  needs <- event_needs(per_year, theta)
  distribution <- as_distribution(fit, newdata, type, block_length, needs)
  events <- with_rates(distribution, per_year, theta, needs, exposure)
  check_period(period, law_rates(events))
  risk_table(events, list(period = period), options, "level")
}

#' @rdname return_level
#' @export
return_period <- function(fit, q, per_year = NULL, level = 0.95, ..., within = NULL, theta = NULL,
                          type = c("asymptotic", "block"), block_length = NULL, newdata = NULL,
                          contrast = NULL, draws = FALSE, exposure = NULL, when = c("all", "any")) {
  options <- risk_options(level, contrast, draws, ...)
  if (asks_jointly(fit, when, type, block_length, newdata)) {
    if (!is.null(exposure)) stop_input("A joint fit takes no {.arg exposure}.")
    years <- list(per_year = per_year, theta = theta, within = within)
    return(joint_risk(fit, q, when, options, years))
  }
  needs <- event_needs(per_year, theta, within)
  distribution <- as_distribution(fit, newdata, type, block_length, needs)
  request <- list(q = check_values(q, distribution))
  request$within <- check_within_years(within)
  request <- recycled(request)
  events <- with_rates(distribution, per_year, theta, needs, exposure)
  risk_table(events, request, options, if (is.null(within)) "period" else "chance")
}

check_period <- function(period, rates) {
  rates <- rates[!is.na(rates)]
  if (length(rates) > 0 && min(period, Inf) * max(rates) <= 1) {
    stop_input(c(
      "{.arg period} must be longer than the time between values, or between their clusters.",
      x = "It is {min(period)} years, and that time is {format_number(1 / max(rates))} years."
    ))
  }
  if (max(period, 0) * max(rates, 0) == Inf) {
    stop_input(c(
      "{.arg period} is too long: the chance of such a value cannot be told from zero.",
      i = "Ask for a shorter one."
    ))
  }
}
