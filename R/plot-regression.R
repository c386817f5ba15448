# Scenes of a regression: its data, the effect of each term, and how often its quantiles are
# breached.

regression_scenes <- function(fit, which, parm, exceedance) {
  check_regression(fit, "x")
  which <- check_which(which, c("all", "effects", "calibration", "data"))
  parm <- check_choice(parm, c("quantile", effect_names(fit)), "parm")
  exceedance <- check_fraction(exceedance, "exceedance")
  name <- lone_covariate(fit)
  if (which == "data" && is.null(name)) {
    stop_input(c(
      "The values can be drawn only against a model's one covariate, with no offset.",
      i = "Use {.code which = \"effects\"}, or plot {.fn tail_quantile} at some {.arg newdata}."
    ))
  }
  terms <- if (which %in% c("all", "effects")) seq_along(fit$model$labels)
  scenes <- Filter(length, c(
    if (which %in% c("all", "data") && !is.null(name)) list(data_scene(fit, name, exceedance)),
    lapply(terms, effect_scene, fit, parm, exceedance)
  ))
  if (which == "all" || length(scenes) == 0) scenes <- c(scenes, list(calibration_scene(fit)))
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

# Numbers lose the digits that are far finer than the gaps between them.
short_text <- function(values) {
  if (is.double(values) && !is.object(values) && length(values) > 1) {
    values <- round(values, max(1, 2 - floor(log10(min(diff(values))))))
  }
  shown_keys(values)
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
  list(rows = grid, x = values[[1]], curves = if (length(values) > 1) short_text(values[[2]]))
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

# The term's effect at some rows, as factors: over its mean in the data, or over the first row if
# that `is_base`. An interaction is shown together with the terms within it. The 95% limits are made
# as confint() makes them, from the free terms, as a shrunk effect's own would hide what it may be.
term_effect <- function(fit, term, rows, parm, exceedance, is_base = FALSE) {
  parents <- if (term %in% linear_terms(fit$model)) parent_terms(fit$model, term)
  is_own <- fit$model$owner %in% c(term, parents)
  sample <- fit$frame[spread_over(nrow(fit$frame), 5000), , drop = FALSE]
  x <- model_matrix(fit$model, term_frame(fit, term, rows))
  x <- t((t(x) - if (is_base) x[1, ] else colMeans(model_matrix(fit$model, sample))) * is_own)
  levers <- if (parm == "quantile") quantile_levers(fit, exceedance) else effect_names(fit) == parm
  x <- kronecker(t(levers), x)
  effect <- drop(x %*% fit$shrunk$mean)
  error <- sqrt(pmax(rowSums((x %*% fit$free$covariance) * x), 0))
  half <- drop(x %*% rep_len(fit$free$fading %||% 0, ncol(x))) / 2
  middle <- drop(x %*% fit$free$mean) + half
  margin <- error * biased_critical_values(0.95, ifelse(error > 0, (half / error)^2, 0))
  limits <- list(lower = pmin(middle - margin, effect), upper = pmax(middle + margin, effect))
  list2DF(lapply(c(list(estimate = effect), limits), exp))
}

one_in <- function(exceedance) paste("1 in", format_amount(signif(1 / exceedance, 3)))

regression_label <- function(fit) value_label(c(fit$sample, response = response_name(fit)))

effect_label <- function(fit, parm, exceedance) {
  figure <- switch(
    parm, quantile = paste("the", one_in(exceedance)), heaviness = "H of", paste("the", parm, "of")
  )
  paste("Factor on", figure, sub("^Value", "value", regression_label(fit)))
}

# The places `at` of a covariate's `values` on the x axis, with any `labels`.
covariate_axis <- function(values) {
  labels <- if (is_labels(values)) paste(values)
  list(at = if (is.null(labels)) as.double(values) else seq_along(values), labels = labels)
}

is_logged_term <- function(labels, axis) {
  any(grepl("\\blog(2|10)?\\(", labels)) && min(axis$at) > 0 && is.null(axis$labels)
}

# A term that is part of an interaction has only its main effect.
effect_title <- function(model, term) {
  parents <- unlist(lapply(linear_terms(model), parent_terms, model = model))
  paste(if (term %in% parents) "Main effect of" else "Effect of", model$labels[term])
}

effect_scene <- function(term, fit, parm, exceedance) {
  names <- term_covariates(fit, term)
  if (length(names) == 0) {
    return(NULL)
  }
  grid <- effect_grid(fit, term, names)
  is_curve <- is_continuous(grid$x)
  is_base <- !is_curve && term %in% linear_terms(fit$model)
  effects <- split(
    term_effect(fit, term, grid$rows, parm, exceedance, is_base),
    gl(max(1, length(grid$curves)), length(grid$x))
  )
  # A term such as x:I(z > 0) has one curve for many values of z.
  sets <- first_alike(effects, function(a, b) isTRUE(all.equal(a, b, check.attributes = FALSE)))
  labels <- if (!is.null(grid$curves)) {
    paste(names[2], "=", vapply(split(grid$curves, sets), toString, ""))
  }
  axis <- covariate_axis(grid$x)
  curves <- curve_layers(lapply(effects[unique(sets)], c, list(x = axis$at)), labels, is_curve)
  seen <- if (is_curve) sort(as.double(fit$covariates[[names[1]]]))
  rug <- if (is_curve) new_layer("rug", x = unique(seen[spread_over(length(seen), 200)]))
  new_scene(
    c(curves, list(reference_line(1, lty = 3), rug)), effect_title(fit$model, term), names[1],
    effect_label(fit, parm, exceedance), x_labels = axis$labels, x_values = grid$x,
    log = if (is_logged_term(fit$model$labels[term], axis)) "xy" else "y"
  )
}

# The covariate against which the values can be drawn, if the model has no other.
lone_covariate <- function(fit) {
  terms <- lapply(seq_along(fit$model$labels), term_covariates, fit = fit)
  is_lone <- length(fit$covariates) == 1 && length(terms) > 0 && all(lengths(terms) == 1)
  if (is_lone && is.null(frame_offset(fit$model, fit$frame))) names(fit$covariates)
}

# The values against their one covariate, with a fitted quantile. Many rows are thinned, but for
# the largest.
data_scene <- function(fit, name, exceedance) {
  covariate <- fit$covariates[[name]]
  grid <- shown_values(covariate, 40)
  axis <- covariate_axis(grid)
  # A term such as cut(x, 3) depends on all the values beside it, so the rows are the fit's own.
  frame <- fit$frame[match(as.vector(grid), as.vector(covariate)), , drop = FALSE]
  question <- list(figure = "quantile", at = exceedance, level = 0.95)
  curve <- c(law_figures(row_laws(fit, frame), question)[figure_columns], list(x = axis$at))
  values <- orient(fit$rows$x, fit$sample$tail)
  is_log <- spans_decades(values[values != 0]) && all(curve$estimate > 0, na.rm = TRUE)
  rows <- order(values, decreasing = TRUE)
  rows <- rows[union(seq_len(min(length(rows), 2000)), spread_over(length(rows), 2000))]
  at <- as.double(if (is_labels(grid)) match(covariate[rows], grid) else covariate[rows])
  # The rows of a level are spread across it, by steps of the golden ratio.
  if (is_labels(grid)) at <- at + 0.5 * ((seq_along(at) * 0.618034) %% 1 - 0.5)
  is_censored <- rep_len(fit$rows$censored %||% FALSE, length(values))[rows] == 1
  points <- function(is_shown, ...) {
    point_layer(at[is_shown], values[rows][is_shown], ..., col = "grey40", cex = 0.6)
  }
  fitted <- curve_layers(list(curve), paste(one_in(exceedance), "value"), is_continuous(grid))
  data <- list(points(!is_censored, "Data", pch = 1), points(is_censored, "Censored", pch = 3))
  label <- regression_label(fit)
  new_scene(
    append(fitted, data, as.integer(is_continuous(grid))), paste(label, "by", name), name, label,
    x_labels = axis$labels, x_values = grid,
    log = paste0(if (is_logged_term(fit$model$labels, axis)) "x", if (is_log) "y", "")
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
    ratio <- ifelse(is_known, seen / chance, NA)
    line_layer(1 / chance, ratio, label, col = curve_ink(i), lty = i, lwd = 2, primary = i == 1)
  })
  expected <- effective * chance
  limit <- function(p) 1 + (stats::qgamma(p, expected + 0.5) / expected - 1) * sqrt(1 - chance)
  guides <- list(band(1 / chance, limit(0.025), limit(0.975), is_guide = TRUE), reference_line(1))
  new_scene(
    c(guides, lines), "Breaches", "Quantile, as 1 in so many", "Breaches over those expected",
    ylim = c(0, 3), xlim = range(1 / chance), log = "x"
  )
}
