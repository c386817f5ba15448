# The block bootstrap, which allows for serial dependence.

# The factor by which serial dependence widens a fit's interval: the root of its
# mean squared error in H, over that for independent values.
dependence_stretch <- function(fit, n_boot, block_length) {
  n_boot <- check_whole(n_boot, "n_boot", 20, most_replicates)
  values <- series_values(fit)
  block_length <- check_block_length(block_length, length(values))

  weights <- method_of(fit)$gradient(fit)
  slopes <- resampled_slopes(fit, values, weights, n_boot, c(block_length, 1))
  count_undefined(slopes, "resamples")
  variances <- apply(slopes, 2, stats::var, na.rm = TRUE)
  if (!isTRUE(all(variances > 0))) {
    stop_fit("Too few resamples gave an estimate. Try a larger {.arg j1}.")
  }
  # Against single values from the same sample, all but the dependence cancels.
  inflation <- max(1, variances[1] / variances[2])
  sqrt(inflation + clustering_bias(fit, values, weights)^2 / fit$covariance[["H", "H"]])
}

# The values of a fit in time order, from its origin, where a row is nothing but its value.
series_values <- function(fit) {
  inputs <- fit$spectrum$inputs
  if (length(inputs) > 0) {
    stop_input(c(
      "{.code type = \"block\"} needs a plain series, but {.arg fit} has {name_inputs(inputs)}.",
      i = "Leave {.arg type} out, for the interval that assumes independent values."
    ))
  }
  values <- in_time_order(fit_values(fit, "to resample"), fit[["record"]])
  origin <- fit_origin(fit)
  if (origin == 0) {
    return(values)
  }
  switch(fit$spectrum$tail,
    right = values - origin, left = values + origin, both = pmax(abs(values) - origin, 0)
  )
}

check_block_length <- function(block_length, n) {
  check_enough(n, 32, "the block bootstrap")
  check_whole(block_length %||% 2^ceiling(log2(n) / 2), "block_length", 1, n %/% 4)
}

# The weighted spectra of resamples, with a column for each block length.
resampled_slopes <- function(fit, values, weights, n_boot, block_lengths) {
  spectrum <- fit$spectrum
  statistic <- if (fitted_spectrum(fit)$share < 1) "positive" else spectrum$blocks
  # A sort costs about as much as 16 passes.
  cost <- length(values) * if (statistic == "disjoint") 1 else 16
  vapply(block_lengths, function(size) {
    draw <- function(batch) rs_block_resamples(values, spectrum$tail, size, statistic, batch)
    weigh_replicates(draw, n_boot, cost, rbind(weights), "Resampling")[, 1]
  }, numeric(n_boot))
}

# How much of H comes from the order of the values.
clustering_bias <- function(fit, values, weights) {
  spectrum <- fit$spectrum
  if (spectrum$blocks == "all") {
    return(0)
  }
  # Every block on the fitted scales has a maximum of at least the smallest
  # positive value, so raising the rest to it changes the fit in nothing and
  # defines the order-free spectrum at every scale.
  values <- orient(values, spectrum$tail)
  order_free <- order_free_spectrum(pmax(values, min(values[values > 0])))
  weigh_spectra(cbind(spectrum$mean_log2_max - order_free$mean_log2_max), weights)
}
