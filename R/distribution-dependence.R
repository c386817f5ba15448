# What dependence between neighbouring values adds to the recipe of a fit. It widens the draws, and
# leaves the fitted law as it is.

# The `stretch` of the interval for H takes a bootstrap, so it is found only for a mean.
with_dependence <- function(recipe, fit, block_length, for_means) {
  if (is_regression(fit)) {
    recipe$inflation <- recipe$usual$inflation <- regression_inflation(fit, block_length)
    return(recipe)
  }
  if (!is.null(fit$pooled)) refuse_pooled_blocks()
  values <- series_values(fit)
  size <- check_block_length(block_length, length(values))
  found <- recipe_figures(recipe, "quantile", recipe$commonest)
  threshold <- if (is.na(found$threshold)) found$fitted else found$threshold
  recipe$inflation <- from_core(
    rs_inflation(values, fit$spectrum$tail, threshold - fit_origin(fit), size)
  )
  if (for_means) recipe$stretch <- seeded_stretch(fit, size)
  recipe
}

# The resamples have a seed of their own, so a figure neither depends on the caller's nor changes
# it.
seeded_stretch <- function(fit, block_length) {
  before <- random_state()
  on.exit(restore_random(before))
  set.seed(1, "Mersenne-Twister")
  dependence_stretch(fit, 1000, block_length)
}

regression_inflation <- function(fit, block_length = NULL) {
  values <- in_time_order(fit$moved$values, fit$record) - fit$law$origin
  size <- check_block_length(block_length, length(values))
  from_core(rs_inflation(values, "right", exp(fit$law$pivot), size))
}
