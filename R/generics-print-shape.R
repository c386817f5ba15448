# What a print-out says of the signed shape.

# A row for the shape and one for the upper end, with 95% limits; or NULL for a straight line.
shape_table <- function(fit) {
  if (is_line(fit)) {
    return(NULL)
  }
  found <- shape_and_end(sharing_usual(list(fit_recipe(fit))))
  end <- switch(fit$spectrum$tail, right = "", left = " of -x", both = " of |x|")
  matrix(
    unlist(found), 2, byrow = TRUE,
    dimnames = list(c("shape xi", paste0("upper end", end)), c("estimate", limit_names(0.95)))
  )
}

shape_and_end <- function(laws) {
  lapply(c(shape = "shape", end = "quantile"), function(figure) {
    law_figures(laws, list(figure = figure, at = 0, level = 0.95))[figure_columns]
  })
}

# An estimate and its two limits.
with_limits <- function(x, digits = 3) {
  shown <- format_number(x, digits)
  sprintf("%s (95%%: %s to %s)", shown[1], shown[2], shown[3])
}

is_light <- function(fit, shape) "curvature" %in% names(fit$flags) || shape < least_heavy_slope

# The one caution for a tail that is not heavy, and its shape.
say_light_lead <- function(fit, shapes, digits) {
  finding <- fit$flags[names(fit$flags) == "curvature"]
  say(
    if (length(finding) > 0) finding else "These data do not show a heavy tail.",
    " Quantiles, return levels and the other risk figures allow for that."
  )
  print_rows(shapes, digits)
}

say_index_if_power <- function(fit, digits) {
  alpha <- with_limits(c(1 / fit$H, confint(fit, "alpha")), digits)
  say("Were the tail a power, alpha would be ", alpha, "; see coef().")
}

say_doubtful_shape <- function(shape, digits) {
  if (isTRUE(shape[2] <= 0)) {
    shape <- with_limits(shape, digits)
    say("alpha assumes a power tail. The shape xi, which does not, is ", shape, ".")
  }
}

# The columns of estimates for some `fits` by group, which are of the shape if most are light.
group_estimates <- function(fits) {
  first <- Find(length, fits)
  if (is_classical(first)) {
    row <- function(fit) c(threshold = fit$threshold, coef(fit), confint(fit, "shape")[1, ])
    none <- NA * row(first)
    return(t(vapply(fits, function(fit) if (is.null(fit)) none else row(fit), none)))
  }
  rows <- vapply(fits, function(fit) {
    if (is.null(fit)) rep(NA_real_, 4) else c(1 / fit$H, confint(fit, "alpha"), fit$H)
  }, numeric(4))
  rownames(rows) <- c("alpha", limit_names(0.95), "H")
  fitted <- Filter(Negate(is.null), fits)
  if (length(fitted) == 0 || is_line(fitted[[1]])) {
    return(t(rows))
  }
  found <- shape_and_end(sharing_usual(unname(of_results(fits, fit_recipe))))
  if (mean(mapply(is_light, fitted, stats::na.omit(found$shape$estimate))) < 0.5) {
    return(t(rows))
  }
  columns <- cbind(do.call(cbind, found$shape), found$end$lower, found$end$upper)
  `colnames<-`(columns, c("shape xi", limit_names(0.95), "upper end: from", "to"))
}
