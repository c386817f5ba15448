# Blocks of a series, which allow for serial dependence. They are clusters whose neighbours may be
# correlated too. A straight line takes a block bootstrap instead.

least_blocks <- 16

# What blocks add to the variances of these `rows`, as in design_effects(). They are in the order of
# the `record`, if there is one.
block_inflation <- function(rows, tail, record, block_length) {
  order <- time_order(record) %||% seq_along(rows$x)
  order <- order[order %in% counted_rows(rows)]
  rows <- take_rows(rows[setdiff(names(rows), cluster_columns)], order)
  size <- check_block_length(block_length, length(order))
  # Volatility outlasts the bootstrap's blocks, so these are twice as long if they stay many.
  if (is.null(block_length)) size <- min(2 * size, length(order) %/% least_blocks)
  rows$cluster <- as.integer((seq_along(order) - 1) %/% size)
  design_effects(list(rows), tail, is_serial = TRUE)[[1]]$inflation %||% 1
}

fit_block_inflation <- function(fit, block_length) {
  if (!is.null(fit$pooled)) refuse_pooled_blocks()
  unordered <- intersect(fit$spectrum$inputs, c("counts", "lower_ends", "database"))
  if (length(unordered) > 0 && is.null(fit[["record"]])) {
    stop_input(c(
      "{.code type = \"block\"} needs a series, but {.arg fit} has {name_inputs(unordered)}.",
      i = "Fit again with {.arg time}, or with {.arg cluster}."
    ))
  }
  fit_values(fit, "to cut into blocks")
  block_inflation(fit_rows(fit), fit$spectrum$tail, fit[["record"]], block_length)
}

# The factors are for each halving of the chance of exceeding. A classical fit has one: that at its
# threshold, or at the median of its maxima.
classical_inflation <- function(fit, block_length) {
  factors <- fit_block_inflation(fit, block_length)
  factors[min(1 + max(floor(log2(nobs(fit) / fit$n_fitted)), 1), length(factors))]
}

# As asymptotic_limits(), which they hold.
block_limits <- function(fit, level, n_boot, block_length) {
  n_boot <- check_whole(n_boot, "n_boot", 20, most_replicates)
  if (is_line(fit)) {
    return(asymptotic_limits(fit, level, dependence_stretch(fit, n_boot, block_length)))
  }
  if (is_classical(fit)) {
    inflation <- classical_inflation(fit, block_length)
    return(profile_limits(fit, level, c(classical_recipe(fit), inflation = inflation)))
  }
  spectrum <- fit$spectrum
  factors <- list(fit_block_inflation(fit, block_length), spectrum[["clusters"]]$inflation %||% 1)
  octaves <- seq_len(max(lengths(factors)))
  spectrum$clusters$inflation <- do.call(
    pmax, lapply(factors, function(own) own[pmin(octaves, length(own))])
  )
  plain <- asymptotic_limits(fit, level)
  wide <- asymptotic_limits(
    like_fit_of(list(spectrum = spectrum), fit["prior"]) %||% from_core("no_estimate"), level
  )
  cbind(pmin(plain[, 1], wide[, 1]), pmax(plain[, 2], wide[, 2]))
}

# The factor by which serial dependence widens a line's interval: the root of its
# mean squared error in H, over that for independent values.
dependence_stretch <- function(fit, n_boot, block_length) {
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

series_values <- function(fit) {
  in_time_order(fit_values(fit, "to resample"), fit[["record"]])
}

check_block_length <- function(block_length, n) {
  check_enough(n, 32, "a cut into blocks")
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
