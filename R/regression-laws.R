# The recipe of a regression's laws, and the figures of its usual row.

# With no term and no offset, the rows are one sample, whose fit this is. Otherwise it is NULL.
one_sample_of <- function(fit) {
  if (!is.null(fit$usual[["values"]])) {
    replace(fit$usual, c("record", "bounds"), list(fit[["record"]], fit[["bounds"]]))
  }
}

regression_recipe <- function(fit) {
  usual <- usual_law(fit$law, fit$usual)
  has_terms <- length(fit$model$owner) > 1
  c(core_coefficients(fit), bounded_by(fit[["bounds"]], fit$sample), list(
    kind = "moved", usual = usual, seed = usual$seed, floor = fit$law$floor, n = 1,
    has_one_shape = all(test_statistics(fit)$df[, 2] %in% c(0, NA)),
    commonest = if (has_terms) min(1, max(0.5, 2 * exp(-fit$law$pivot_hazard))) else 1,
    scope = c(x = "This regression describes exceedance probabilities up to %s.")
  ))
}

# A figure of the usual row. A regression of format 3 has the law that it was saved with as a table.
usual_figures <- function(fit, figure, at, level = NULL, effect = 0) {
  usual <- if (is.null(fit$law$table)) usual_law(fit$law, fit$usual) else fit$law
  count <- if (is.null(usual$form)) 2 else 3
  recipe <- list(
    kind = "moved", usual = usual, mean = rep_len(effect, count), covariance = numeric(count^2)
  )
  recipe_figures(recipe, figure, at, level)
}

# The `size` of the usual row, which is the log of a quantile over the origin, and the `variances`
# of that and of log(H).
usual_moments <- function(law, usual) {
  laws <- list(recipes = list(fit_recipe(usual)))
  found <- log_quantiles(laws, exp(-law$pivot_hazard), law$origin)
  list(size = found$log, variances = c(found$variance, log_index_variance(usual)))
}

# How fast the log of a quantile grows with each effect.
quantile_levers <- function(fit, exceedance) {
  count <- length(effect_names(fit))
  steps <- 1e-4 * if (count == 2) diag(2) else solve(effect_map(fit$usual$H))
  log_at <- function(effect) {
    value <- usual_figures(fit, "quantile", exceedance, effect = effect)$fitted
    log(max(value - fit$law$origin, .Machine$double.xmin))
  }
  (apply(steps, 2, log_at) - log_at(0)) / 1e-4
}
