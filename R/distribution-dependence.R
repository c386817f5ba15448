# What dependence between neighbouring values adds to the recipe of a fit. It widens the draws, and
# leaves the fitted law as it is.

with_dependence <- function(recipe, fit, block_length, for_means = FALSE) {
  if (is_regression(fit)) {
    usual <- moved_rows(fit$moved, fit$rows, fit[["record"]])
    recipe$usual$blocks <- block_inflation(usual$rows, "right", usual$record, block_length)
    recipe$inflation <- max(recipe$usual$blocks)
  } else if (is_line(fit)) {
    recipe <- with_line_dependence(recipe, fit, block_length, for_means)
  } else if (is_classical(fit)) {
    recipe$inflation <- classical_inflation(fit, block_length)
  } else {
    recipe$blocks <- fit_block_inflation(fit, block_length)
  }
  recipe
}

# The `stretch` of a line's interval for H takes a bootstrap, so it is found only for a mean.
with_line_dependence <- function(recipe, fit, block_length, for_means) {
  values <- series_values(fit)
  size <- check_block_length(block_length, length(values))
  found <- recipe_figures(recipe, "quantile", recipe$commonest)
  recipe$inflation <- from_core(rs_inflation(values, fit$spectrum$tail, found$fitted, size))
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
