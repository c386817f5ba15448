# Fits by group that borrow the shape of their tails from each other.

pooled_least_values <- 5

check_poolable <- function(input) {
  if (length(input$keys) == 0) {
    stop_input("{.code pool = TRUE} needs groups, as in {.code value ~ site}, or several columns.")
  }
  refused <- intersect(input$rules$inputs, c("observed_below", "trim", "lower_ends"))
  if (length(refused) > 0) {
    stop_input(c("Pooled fits cannot take {name_inputs(refused)}.", i = "Leave out {.arg pool}."))
  }
  if (is.null(input$table)) {
    return(input)
  }
  fetched <- fetched_input(input$job) %||% refuse_large("pooling needs its rows")
  kept <- intersect(names(input), c("rules", "is_formula", "statement", "bounds", "call"))
  utils::modifyList(fetched, input[kept])
}

# The source, or the cause for which it cannot be pooled.
poolable_source <- function(source) {
  with_brief_errors(instead = identity, {
    check_enough(source$spectrum$n, pooled_least_values, "a pooled fit", source$spectrum$n_dropped)
    check_fittable(source$spectrum)
    source
  })
}

# `fits` has each source's own fit, or NULL. The result has the pooled `fits`, and the `variation`
# between them.
pool_fits <- function(sources, fits, settings) {
  if (length(sources) < 2) {
    stop_input("{.code pool = TRUE} needs two groups of at least {pooled_least_values} values.")
  }
  # A group that is too short for a fit of its own may well look uneven by chance.
  stays_out <- ask_of_groups(rs_uneven_groups, stacked_groups(sources)) & lengths(fits) > 0
  if (sum(!stays_out) < 2) stays_out[] <- TRUE
  flagged <- stays_out & lengths(fits) > 0
  fits[flagged] <- lapply(fits[flagged], with_flag, uneven_flag)
  if (all(stays_out)) {
    return(list(fits = fits))
  }
  found <- pool_alike(sources[!stays_out], fits[!stays_out], settings)
  list(fits = replace(fits, !stays_out, found$fits), variation = found$variation)
}

# The `rows` of all the sources, and the `index` of each row's group.
stacked_groups <- function(sources) {
  sizes <- vapply(sources, function(source) length(source$rows$x), 0L)
  list(
    rows = stacked_rows(lapply(sources, `[[`, "rows")), index = rep(seq_along(sources), sizes),
    count = length(sources), tail = sources[[1]]$spectrum$tail
  )
}

ask_of_groups <- function(ask, groups) {
  rows <- groups$rows
  if (!is.null(rows$cluster)) {
    # A group's effect feels only the part of a cluster that lies within the group.
    rows[cluster_columns] <- list(
      group_numbers(list(groups$index, rows$cluster)), groups$index, NULL
    )
  }
  columns <- lapply(rows, list)
  common_result(ask(columns, groups$tail, groups$index, groups$count, thread_count()))
}

pool_alike <- function(sources, fits, settings) {
  spectra <- lapply(sources, `[[`, "spectrum")
  sizes <- vapply(spectra, FUN.VALUE = 0, function(spectrum) {
    (spectrum$described$n_effective %||% spectrum$n) / top_inflation(spectrum)
  })
  shares <- from_core(rs_own_shares(unname(sizes), median_shape(fits)))
  groups <- stacked_groups(sources)
  found <- ask_of_groups(rs_pool_groups, groups)
  rows <- groups$rows
  if (any(shares$weight < 1)) rows$weights <- (rows$weights %||% 1) * shares$weight[groups$index]
  usual <- usual_fit(found$common, rows, spectra[[1]])
  variation <- stats::setNames(found$variation, c("size", "spread", "shape"))
  about <- list(
    n_groups = length(sources), variation = variation, law = usual_law(found$common, usual)
  )
  shares <- shares$share * (lengths(fits) > 0)
  pooled <- which(shares < 1)
  fits[pooled] <- with_pooled_lines(about$law, lapply(pooled, function(i) {
    pooled_fit(sources[[i]], fits[[i]], usual, settings, c(about, list(
      number = i, share = shares[[i]], effects = found$effects[3 * i - 2:0],
      covariance = found$covariances[9 * i - 8:0], pull = found$pulls[3 * i - 2:0],
      apart = found$apart[i]
    )))
  }))
  for (i in which(found$is_named)) {
    fits[[i]] <- with_flag(fits[[i]], apart_flag(found$effects[3 * i], found$apart[i]))
  }
  list(fits = fits, variation = variation)
}

nothing_to_pool <- paste(
  "It is too short for a fit of its own, and the other groups' spreads are too unlike its own",
  "for pooling."
)

# That of some of the groups' own `fits`, or 0 if there are none.
median_shape <- function(fits) {
  fits <- fits[lengths(fits) > 0]
  if (length(fits) == 0) {
    return(0)
  }
  recipes <- lapply(unname(fits[spread_over(length(fits), 15)]), fit_recipe)
  stats::median(core_figures(list(recipes = recipes), list(figure = "shape", at = 0))$fitted)
}

uneven_flag <- c(
  uneven = "This group is fitted alone, as its spread or its share of zeros is far from the rest."
)

apart_flag <- function(effect, chance) {
  c(apart = sprintf(
    "This group's tail is %s than the others', and stands apart from them with chance %.2f.",
    if (effect > 0) "heavier" else "lighter", chance
  ))
}

stacked_rows <- function(parts) {
  lapply(stats::setNames(nm = names(parts[[1]])), function(name) {
    unlist(lapply(parts, function(rows) rep_len(rows[[name]], length(rows$x))), use.names = FALSE)
  })
}

# An adaptive fit whose estimates are the pooled ones.
pooled_fit <- function(source, own, usual, settings, pooled) {
  spectrum <- source$spectrum
  top <- length(spectrum$mean_log2_max)
  fit <- own %||% new_fit(list(j1 = 1, j2 = top, slope_weights = numeric(top)), source, settings)
  fit$pooled <- pooled
  shape <- c(pooled$effects[3], sqrt(pooled$covariance[9]))
  fit$posterior <- from_core(rs_pooled_index(usual$posterior, shape, own$posterior, pooled$share))
  fit$H <- exp(from_core(rs_mixture_quantiles(fit$posterior, 0.5)))
  origin <- pooled$law$origin
  if (origin < 0 && fit_origin(fit) == 0) {
    shifted <- order_free_spectrum(orient(source$rows$x, spectrum$tail) - origin)
    fit$used[c("origin", "n_above", "mean_log2_max")] <- list(
      origin, shifted$n, shifted$mean_log2_max
    )
  }
  # A heavier group does not take on the finding that the usual tail is light.
  is_heavier <- !is.null(own) && pooled$effects[3] > least_heavy_slope
  if (pooled$share < 0.5 && !is_heavier) {
    fit$evidence <- usual$evidence
    kept <- if (is.null(own)) ties_flag(spectrum)[is.null(spectrum$described)] else own$flags
    fit$flags <- c(
      character(), without_curvature(kept), usual$flags[names(usual$flags) == "curvature"]
    )
  }
  fit
}

# Each fit with the intercept of its line through a high quantile, and the covariance of the slope
# and that. The errors of the slope and the quantile are taken to be uncorrelated.
with_pooled_lines <- function(usual, fits) {
  chance <- function(fit) max(min(0.1, 1 / sqrt(nobs(fit))) * fitted_spectrum(fit)$share, 1e-6)
  chances <- vapply(fits, chance, 0)
  laws <- list(recipes = lapply(fits, fit_recipe), usual = usual)
  found <- log_quantiles(laws, chances, vapply(fits, fit_origin, 0))
  with_line <- function(fit, scale, log2_quantile, variance) {
    map <- rbind(H = c(1, 0), C = c(-scale, 1))
    fit$C <- log2_quantile - fit$H * scale
    fit$covariance <- map %*% diag(c(fit$H^2 * log_index_variance(fit), variance)) %*% t(map)
    fit
  }
  Map(with_line, fits, exceedance_scale(chances), found$log / log(2), found$variance / log(2)^2)
}

# The fits with one copy of the tally that they share, which R would otherwise save with each. `$`
# and `[[` give it back to them.
packed_fits <- function(fits) {
  pooled <- Filter(function(fit) !is.null(fit$pooled), fits)
  if (length(pooled) == 0) {
    return(fits)
  }
  shared <- list(spectrum = pooled[[1]]$pooled$law$spectrum, handle = new_handle())
  structure(with_usual_spectrum(fits, NULL), shared = shared)
}

with_usual_spectrum <- function(fits, spectrum) {
  lapply(fits, function(fit) {
    if (!is.null(fit$pooled)) fit$pooled$law$spectrum <- spectrum
    fit
  })
}
