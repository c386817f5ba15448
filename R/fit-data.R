# The data that a fit holds.

# What is known of the sample behind a fit, or behind its first group: a spectrum, or a part of one.
fit_sample <- function(fit) {
  if (is_rolling(fit)) {
    attr(fit, "sample")
  } else if (is_regression(fit)) {
    fit$sample
  } else {
    (if (is_grouped(fit)) first_fit(fit) else fit)$spectrum
  }
}

fit_rows <- function(fit) {
  if (is_regression(fit)) fit$rows else c(list(x = fit$values), fit$description)
}

# The values behind a fit, which `purpose` needs.
fit_values <- function(fit, purpose) {
  if (is.null(fit$values)) {
    stop_input(c(
      "{.arg fit} has no data {purpose}: it was made from a spectrum or in a database.",
      i = "Call {.fn fit_tail} on the values themselves."
    ))
  }
  # data.table changes vectors in place, and the fit shares its vector.
  now <- read_rows(fit_rows(fit), fit$spectrum[c("blocks", "tail", "na.rm")])$spectrum
  if (!is_same_sample(now, fit$spectrum)) {
    stop_input(c(
      "The data of {.arg fit} have been changed in place since it was made.",
      i = "Fit again. Within a data.table, fit {.code copy(x)}."
    ))
  }
  as.double(fit$values)
}

is_same_sample <- function(now, saved) {
  if (is.null(saved$described) || saved$format_version == format_version) {
    return(isTRUE(all.equal(now$mean_log2_max, saved$mean_log2_max, tolerance = 1e-6)))
  }
  # The spectrum of described rows is an estimate, which an older version made in another way.
  moments <- function(spectrum) {
    lists <- spectrum$tally[c("events", "censored", "intervals")]
    total <- function(atoms) sum(asinh(atoms$value) * (atoms$rows %||% 1))
    sums <- vapply(Filter(length, lists), total, 0)
    c(sum(sums) / spectrum$n, log(spectrum$n), asinh(spectrum$largest))
  }
  isTRUE(all.equal(moments(now), moments(saved), tolerance = 1e-3))
}

# An order-free spectrum with the tally of a fit's data, or NULL if they are lost. A caller that
# needs it often keeps it in `tallied`.
fit_tally <- function(fit) {
  if (!is.null(fit$tallied)) {
    fit$tallied
  } else if (!is.null(fit$spectrum$tally)) {
    fit$spectrum
  } else if (!is.null(fit$values)) {
    order_free_spectrum(fit_values(fit, "to use"), fit$spectrum$tail)
  }
}

# The adaptive fit of a fit's own data, or NULL if they are too few.
adaptive_refit <- function(fit) {
  adaptive_fit_of(list(spectrum = fit_tally(fit) %||% fit$spectrum), fit[["bounds"]])
}
