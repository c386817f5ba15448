# Scenes of a regression: the effect of each term, and how often its quantiles are breached.

regression_scenes <- function(fit, which, parm, exceedance) {
  check_regression(fit, "x")
  which <- check_which(which, c("all", "effects", "calibration"))
  parm <- check_choice(parm, c("quantile", effect_names(fit)), "parm")
  exceedance <- check_fraction(exceedance, "exceedance")
  terms <- if (which != "calibration") seq_along(fit$model$labels)
  scenes <- Filter(length, lapply(terms, effect_scene, fit, parm, exceedance))
  if (which != "effects" || length(scenes) == 0) scenes <- c(scenes, list(calibration_scene(fit)))
  scenes[[1]]$flags <- fit$flags
  scenes
}

# The covariates that a term can be drawn against, with a continuous one first.
term_covariates <- function(fit, term) {
  variables <- term_expressions(fit$model, term)
  if ("outside" %in% vapply(names(Filter(is.call, variables)), variable_source, "", fit)) {
    return(character())
  }
  names <- intersect(
    unlist(lapply(variables, looked_up_names)), names(Filter(Negate(is.matrix), fit$covariates))
  )
  names[order(!vapply(fit$covariates[names], is_continuous, NA))]
}

is_continuous <- function(x) !is_labels(x) && length(unique(x)) > 6

# Values that the covariate has: all of a few, or else `count` between two `shares` of its rows.
shown_values <- function(x, count, shares = 0:1) {
  # unique() would drop the class of a difftime.
  distinct <- sort(x[!duplicated(x)], na.last = TRUE)
  if (!is_continuous(x) || length(distinct) <= count) {
    return(distinct)
  }
  ends <- stats::quantile(as.double(x), shares, names = FALSE)
  wanted <- c(
    seq(ends[1], ends[2], length.out = count),
    if (count > 3) stats::quantile(as.double(x), seq(0, 1, length.out = count), names = FALSE)
  )
  distinct[sort(unique(pmax(findInterval(wanted, as.double(distinct)), 1)))]
}

# Rows like the first, but for the term's covariates. A second one gives a `curve` for a few values.
effect_grid <- function(fit, term, names) {
  values <- list(shown_values(fit$covariates[[names[1]]], 80))
  if (length(names) > 1) {
    second <- shown_values(fit$covariates[[names[2]]], 3, c(0.1, 0.9))
    smooth <- c(
      vector("list", length(fit$model$labels) - length(fit$model$smooths)), fit$model$smooths
    )[[term]]
    values[[2]] <- utils::head(
      if (any(second %in% smooth$by.level)) second[second %in% smooth$by.level] else second, 4
    )
  }
  places <- expand.grid(lapply(values, seq_along))
  grid <- fit$covariates[rep(1, nrow(places)), , drop = FALSE]
  for (i in seq_along(values)) grid[[names[i]]] <- values[[i]][places[[i]]]
  list(
    rows = grid, x = values[[1]],
    curves = if (length(values) > 1) paste(names[2], "=", format(values[[2]], digits = 3))
  )
}

# A model frame in which the term's own columns are those of these rows of covariates.
term_frame <- function(fit, term, rows) {
  frame <- fit$frame[rep(1, nrow(rows)), , drop = FALSE]
  # A term such as cut(x, 3) depends on all the values beside it.
  beside <- rbind(rows, fit$covariates)
  for (name in names(term_expressions(fit$model, term))) {
    frame[[name]] <- as_fitted(utils::head(variable_at(fit, name, beside), nrow(rows)), fit, name)
  }
  frame
}

# The term's effect at some rows, over its mean in the data, as factors with 95% limits. An
# interaction is shown together with the terms within it.
term_effect <- function(fit, term, rows, parm, exceedance) {
  parents <- if (term %in% linear_terms(fit$model)) parent_terms(fit$model, term)
  is_own <- fit$model$owner %in% c(term, parents)
  sample <- fit$frame[spread_over(nrow(fit$frame), 5000), , drop = FALSE]
  x <- model_matrix(fit$model, term_frame(fit, term, rows))
  x <- t((t(x) - colMeans(model_matrix(fit$model, sample))) * is_own)
  levers <- if (parm == "quantile") quantile_levers(fit, exceedance) else effect_names(fit) == parm
  x <- kronecker(t(levers), x)
  effect <- drop(x %*% fit$shrunk$mean)
  margin <- critical_value(0.95) * sqrt(pmax(rowSums((x %*% fit$shrunk$covariance) * x), 0))
  list2DF(list(estimate = exp(effect), lower = exp(effect - margin), upper = exp(effect + margin)))
}

effect_scene <- function(term, fit, parm, exceedance) {
  names <- term_covariates(fit, term)
  if (length(names) == 0) {
    return(NULL)
  }
  grid <- effect_grid(fit, term, names)
  effects <- split(
    term_effect(fit, term, grid$rows, parm, exceedance),
    gl(max(1, length(grid$curves)), length(grid$x))
  )
  is_labelled <- is_labels(grid$x)
  x <- if (is_labelled) seq_along(grid$x) else as.double(grid$x)
  is_logged <- grepl("\\blog(2|10)?\\(", fit$model$labels[term]) && min(x) > 0 && !is_labelled
  layers <- curve_layers(lapply(effects, c, list(x = x)), grid$curves, is_continuous(grid$x))
  new_scene(
    c(layers, list(new_layer("hline", y = 1, col = ink[["faint"]], lty = 3))),
    fit$model$labels[term], names[1],
    paste(
      "Factor on",
      switch(
        parm, quantile = paste("the 1 in", format_count(1 / exceedance), "value"),
        heaviness = "H", paste("the", parm)
      )
    ),
    xlim = if (is_labelled) range(x) + c(-0.5, 0.5), log = if (is_logged) "xy" else "y",
    x_labels = if (is_labelled) paste(grid$x),
    x_time = if (inherits(grid$x, c("Date", "POSIXct"))) grid$x[1]
  )
}

# The rows are cut into thirds by their fitted quantile, as the whole would hide a wrong effect.
calibration_scene <- function(fit) {
  residuals <- residuals(fit)
  level <- law_figures(as_distribution(fit), list(figure = "quantile", at = 0.01))$fitted
  third <- ceiling(3 * rank(level, ties.method = "first") / length(level))
  effective <- (fit$sample$described$n_effective %||% nobs(fit)) / 3
  chance <- exp(-seq(-log(0.4), max(log(effective / 2), 1.5), length.out = 60))
  lines <- lapply(1:3, function(i) {
    rows <- take_rows(
      c(list(x = residuals), fit$rows[intersect(c("weights", "censored"), names(fit$rows))]),
      third == i
    )
    steps <- from_core(
      rs_survival(read_rows(rows, list(blocks = "all", tail = "right", na.rm = FALSE))$spectrum)
    )
    seen <- c(1, steps$chance)[findInterval(-log(chance), steps$value) + 1]
    is_known <- -log(chance) < max(steps$value) | seen == 0
    label <- paste(c("Low", "Middle", "High")[i], "third")
    new_layer(
      "line", x = 1 / chance, y = ifelse(is_known, seen / chance, NA), col = curve_ink(i), lty = i,
      lwd = 2, label = label, primary = i == 1
    )
  })
  limits <- lapply(
    c(0.025, 0.975), function(p) stats::qgamma(p, effective * chance + 0.5) / (effective * chance)
  )
  spread <- lapply(limits, function(limit) 1 + (limit - 1) * sqrt(1 - chance))
  new_scene(
    c(
      list(
        band(1 / chance, spread[[1]], spread[[2]]), new_layer("hline", y = 1, col = ink[["faint"]])
      ),
      lines
    ),
    "Breaches", "Quantile, as 1 in so many", "Breaches over those expected", ylim = c(0, 3),
    log = "x"
  )
}
