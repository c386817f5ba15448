# Scenes that set a fitted law, which need have no power tail, against the values it was fitted to.

fitted_points <- function(fit) {
  points <- tail_points(fit, whole = TRUE)
  points[points$value > modelled_part(fit)$least, ]
}

above_threshold <- function(title, fit) {
  threshold <- fit[["threshold"]]
  if (is.null(threshold)) title else paste(title, "above", format_amount(signif(threshold, 4)))
}

law_tail_scene <- function(fit, view) {
  points <- fitted_points(fit)
  utils::modifyList(tail_scene(fit, view, points), list(
    main = above_threshold("Tail", fit), log = if (spans_decades(points$value, 10)) "xy" else "y"
  ))
}

# The band holds each order statistic 95 times in 100, if the fitted law is the true one.
law_qq_scene <- function(fit, view) {
  points <- fitted_points(fit)
  share <- mean(orient(fit$values, fit$spectrum$tail) > modelled_part(fit)$least, na.rm = TRUE)
  count <- share * nobs(fit)
  quantiles <- function(chance) recipe_figures(fit_recipe(fit), "quantile", chance)$fitted
  chance <- exp(-points$hazard)
  # The value of rank k among n is drawn at a chance of about (k - 0.5) / (n + 0.5).
  rank <- pmin(pmax((count + 0.5) * chance / share + 0.5, 1), count)
  limit <- function(p) quantiles(share * stats::qbeta(p, rank, count + 1 - rank))
  fitted <- quantiles(chance)
  new_scene(
    qq_layers(fitted, points$value, limit(0.975), limit(0.025), view$xlim, "Fitted law"),
    above_threshold("Quantile plot", fit), "Quantile of the fitted law", fit_label(fit),
    log = if (spans_decades(c(fitted, points$value), 10)) "xy" else "", value_axes = "xy"
  )
}
