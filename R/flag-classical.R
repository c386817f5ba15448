# What may be wrong with a classical fit.

least_regular_shape <- -0.5
# The lowest of n excesses is so many times its mean with a chance of exp(-10).
most_lowest_excess <- 10

# What the flags need to know of the `fitted` values of a `sample`.
fitted_values_facts <- function(fitted, sample) {
  lowest <- min(fitted)
  list(
    lowest = lowest, most_tied = max(tabulate(match(fitted, fitted))),
    n_lowest = c(sum(fitted == lowest), sum(fitted == min(fitted[fitted > lowest]))),
    n_mirrored = sum(sample$values > -(sample$threshold %||% -Inf))
  )
}

classical_flags <- function(fit, is_ordered) {
  c(
    if (fit$H < least_regular_shape) {
      c(irregular = sprintf(
        "The shape is %.2f, and under -0.5 the limits of a likelihood cannot be trusted.", fit$H
      ))
    },
    mirrored_flag(fit) %||% coarse_flag(fit) %||% low_threshold_flag(fit)
  )
}

# Ties above a threshold bias the shape by about their share, which matters once that passes two
# standard errors. Maxima bear rounding far better, but not a mass at their lowest value.
coarse_flag <- function(fit) {
  facts <- fit$facts
  is_gpd <- !is.null(fit$threshold)
  most <- if (is_gpd) 2 * sqrt(fit$n_fitted) else 0.4 * fit$n_fitted
  if (!is_gpd && facts$n_lowest[1] >= max(least_ties, 2 * facts$n_lowest[2] + 1)) {
    c(coarse = sprintf(
      "%s of the maxima equal the lowest, %s, which distorts the shape.",
      format_count(facts$n_lowest[1]), format_value(facts$lowest)
    ))
  } else if (facts$most_tied > max(most, least_ties)) {
    c(coarse = sprintf(
      "%s of the %s fitted values are equal, which distorts a likelihood for continuous values.",
      format_count(facts$most_tied), format_count(fit$n_fitted)
    ))
  }
}

mirrored_flag <- function(fit) {
  half <- fit$spectrum$n / 2
  is_mirrored <- fit$n_fitted > half && fit$facts$n_mirrored > 0 && fit$facts$n_mirrored < half
  if (fit$spectrum$tail == "left" && is_mirrored) {
    c(low_threshold = sprintf(
      "A left tail is that of -x, so this threshold takes all the values below %s: most of them.",
      format_value(-fit$threshold)
    ))
  }
}

low_threshold_flag <- function(fit) {
  gap <- fit$facts$lowest - fit$threshold
  if (isTRUE(gap > most_lowest_excess * fit$parameters[["scale"]] / fit$n_fitted)) {
    c(low_threshold = sprintf(
      "The law starts at the threshold of %s, but no value lies between that and %s.",
      format_value(fit$threshold), format_value(fit$facts$lowest)
    ))
  }
}
