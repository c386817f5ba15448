# The recipe of a regression's laws, and the figures of its usual row.

# With no term and no offset, the rows are one sample, whose fit this is. Otherwise it is NULL.
one_sample_of <- function(fit) {
  if (!is.null(fit$usual[["values"]])) replace(fit$usual, "record", list(fit[["record"]]))
}

regression_recipe <- function(fit) {
  usual <- usual_law(fit$law, fit$usual)
  has_terms <- length(fit$model$owner) > 1
  list(
    kind = "moved", usual = usual, mean = fit$shrunk$mean, axes = fit$shrunk$axes,
    covariance = if (is.null(fit$shrunk$axes)) fit$shrunk$covariance, seed = usual$seed,
    pull = fit$shrunk$pull, floor = fit$law$floor, n = 1,
    commonest = if (has_terms) min(1, max(0.5, 3 * exp(-fit$law$pivot_hazard))) else 1,
    scope = c(x = "This regression describes exceedance probabilities up to %s.")
  )
}

# A figure of the usual row. A regression of format 3 has the law that it was saved with as a table.
usual_figures <- function(fit, figure, at, level = NULL) {
  usual <- if (is.null(fit$law$table)) usual_law(fit$law, fit$usual) else fit$law
  recipe <- list(kind = "moved", usual = usual, mean = numeric(2), covariance = numeric(4))
  recipe_figures(recipe, figure, at, level)
}

# The log of the usual row's quantile over the origin, and of its 95% limits.
usual_logs <- function(fit, exceedance = exp(-fit$law$pivot_hazard)) {
  figures <- usual_figures(fit, "quantile", exceedance, 0.95)[c("estimate", "lower", "upper")]
  log(pmax(unlist(figures, use.names = FALSE) - fit$law$origin, .Machine$double.xmin))
}
