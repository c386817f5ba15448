#' Return levels and return periods
#'
#' `return_level()` is the value that is exceeded once in `period` years on average, and
#' `return_period()` is its inverse. A [dated fit][maxspectrum-time] supplies the number of
#' values in a year, and counts a cluster of large values as one event. Any other needs
#' `per_year`. See [tail_quantile()] for what the figures rest on.
#'
#' @inheritParams tail_quantile
#' @param period Return periods, in years.
#' @param within If given, `return_period()` gives the chance of at least one event above
#'   `q` within so many years, in place of the period.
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
                         type = c("asymptotic", "block"), block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  period <- check_numbers(period, "period", "finite positive numbers of years", is_positive, "year")
  events_of <- yearly_events(fit, per_year, theta, options)
  risk_table(fit, list(period = period), options, "period", function(unit, i) {
    events <- events_of(unit, i)
    if (any(period * events$rate <= 1)) {
      stop_input(c(
        "{.arg period} must be longer than the time between values, or between their clusters.",
        x = "It is {min(period)} years, and that time is {format_number(1 / events$rate)} years."
      ))
    }
    at <- 1 / (period * events$rate)
    figures <- ask_figure(events$fit, events$options, "quantile", at)
    if (events$margin > 0) {
      moved <- lapply(events$margin * c(1, -1), function(shift) {
        ask_figure(events$fit, options, "quantile", pmin(at * exp(shift), 1 - 1e-9))$estimate
      })
      figures <- widen_figures(figures, moved[[1]], moved[[2]])
    }
    c(figures, events[c("note", "allows")])
  })
}

#' @rdname return_level
#' @export
return_period <- function(fit, q, per_year = NULL, level = 0.95, ..., within = NULL, theta = NULL,
                          type = c("asymptotic", "block"), block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  request <- list(q = check_values(q, fit))
  if (!is.null(within)) {
    request$within <- check_numbers(
      within, "within", "positive numbers of years", is_positive, "year"
    )
    request <- recycled(request)
  }
  events_of <- yearly_events(fit, per_year, theta, options)
  kind <- if (is.null(within)) "recurrence" else "chance"
  risk_table(fit, request, options, kind, function(unit, i) {
    events <- events_of(unit, i)
    figures <- scale_figures(
      ask_figure(events$fit, events$options, "probability", request$q), 1, events$margin
    )
    rates <- lapply(figures[figure_columns], function(p) {
      events$rate * if (events$is_yearly && !is.null(within)) -log1p(-pmin(p, 1)) else p
    })
    figures[figure_columns] <- if (is.null(within)) {
      lapply(rates[c(1, 3, 2)], function(rate) 1 / rate)
    } else {
      lapply(rates, function(rate) -expm1(-rate * request$within))
    }
    c(figures, events[c("note", "allows")])
  })
}

# Adds, in squares, a further error that would move the estimate to `down` or `up`.
widen_figures <- function(figures, down, up) {
  estimate <- figures$estimate
  widened <- function(limit, moved, sign) {
    in_logs <- pmin(estimate, limit, moved) > 0
    log_of <- function(x) ifelse(in_logs, log(abs(x)), x)
    further <- log_of(estimate) + sign * sqrt(
      (log_of(limit) - log_of(estimate))^2 + (log_of(moved) - log_of(estimate))^2
    )
    ifelse(
      is.finite(estimate) & (limit != 0 | estimate < 0), ifelse(in_logs, exp(further), further),
      limit
    )
  }
  figures$lower <- as.double(widened(figures$lower, down, -1))
  figures$upper <- as.double(widened(figures$upper, up, 1))
  figures
}

# The figures times a factor whose log may be off by `margin`.
scale_figures <- function(figures, factor, margin) {
  figures[figure_columns] <- lapply(figures[figure_columns], `*`, factor)
  if (margin == 0) {
    return(figures)
  }
  widen_figures(figures, figures$estimate * exp(-margin), figures$estimate * exp(margin))
}

# A function of a fit and its number. It gives the `fit` and the `options` with which to ask about
# events, their `rate` a year, and the `margin` of its log at the level. Without `by_cluster`, every
# value is an event.
yearly_events <- function(fits, per_year, theta, options, by_cluster = TRUE) {
  groups <- if (is_grouped(fits)) names(fits$errors)
  factors <- check_rate(per_year %||% 1, theta %||% 1, groups)
  has_warned <- FALSE
  function(fit, i) {
    factor <- factors[min(i, length(factors))]
    events <- list(
      fit = fit, options = options, rate = factor, margin = 0, is_yearly = factor == 1, note = NULL,
      allows = FALSE
    )
    if (!is.null(per_year)) {
      return(events)
    }
    found <- yearly_rate(check_dated(fit))
    if (!has_warned) has_warned <<- raise_doubt(fit$record$doubt)
    peaks <- if (by_cluster && is.null(theta)) peaks_fit(fit)
    reading <- if (is.null(groups) && !is_rolling(fits)) {
      paste("The record is read as", describe_record(fit$record, found$rate))
    }
    if (!is.null(peaks)) {
      events$fit <- peaks$fit
      if (has_blocks(peaks$fit)) events$options$type <- "block"
    }
    share <- peaks$share %||% 1
    utils::modifyList(events, list(
      rate = factor * found$rate * share,
      margin = critical_value(options$level) * found$error / sqrt(share),
      is_yearly = fit$record$kind == "maxima", note = c(character(), reading, peaks$note),
      allows = !is.null(peaks)
    ))
  }
}

has_blocks <- function(fit) {
  !is_regression(fit) && length(fit$spectrum$inputs) == 0 && nobs(fit) >= 64
}

check_dated <- function(fit) {
  if (is.null(fit[["record"]])) {
    stop_input(c(
      "{.arg per_year} is missing, and {.arg fit} has no dates.",
      i = "Give the number of values in a year, or fit again with {.arg time}."
    ))
  }
  if (isTRUE(fit$record$doubt$refuses)) raise_doubt(fit$record$doubt)
  if (!is.finite(fit$record$rate)) {
    stop_input(c(
      "All the values have one time, so the length of the record is unknown.",
      i = "Fit again with {.arg years}."
    ))
  }
  fit
}

# The `rate` a year of the values that a fit's law describes, and the standard `error` of its log.
# A row that could be seen only with some chance stands for those that were not.
yearly_rate <- function(fit) {
  record <- fit$record
  rows <- fit_rows(fit)
  is_listed <- record$kind %in% c("events", "stated")
  if (!is_listed) {
    return(list(rate = record$rate, error = 0))
  }
  counts <- rep_len(rows$counts %||% 1, length(rows$x))
  weights <- rows$weights %||% 1
  each <- weights / (sum(counts * weights) / sum(counts)) / seen_chances(fit, rows)
  total <- sum(counts * each)
  list(rate = record$rate * total / length(rows$x), error = sqrt(sum(counts * each^2)) / total)
}

seen_chances <- function(fit, rows) {
  chance <- function(limits, none) {
    if (is.null(limits)) {
      return(none)
    }
    is_finite <- rep_len(is.finite(limits), length(rows$x))
    at <- ifelse(is_finite, limits, 1)
    found <- if (is_regression(fit)) {
      regression_figures(
        fit, asked_rows(fit, NULL), list(figure = "probability", at = t(at), level = 0.5)
      )
    } else {
      risk_figures(fit, "probability", at)
    }
    ifelse(is_finite, found$estimate, none)
  }
  # The law is that above the lowest threshold.
  entries <- if (length(unique(rows$observed_above)) > 1) rows$observed_above
  pmax(chance(entries, 1) - chance(rows$observed_below, 0), 1e-12)
}
