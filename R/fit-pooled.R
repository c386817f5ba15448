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
  utils::modifyList(fetched, input[intersect(names(input), c("rules", "is_formula", "years"))])
}

refuse_pooled <- function(source) {
  check_enough(source$spectrum$n, pooled_least_values, "a pooled fit", source$spectrum$n_dropped)
  check_fittable(source$spectrum)
  NA_character_
}

# `fits` has each source's own fit, or NULL.
pool_fits <- function(sources, fits, settings) {
  if (length(sources) < 2) {
    stop_input("{.code pool = TRUE} needs two groups of at least {pooled_least_values} values.")
  }
  spectra <- lapply(sources, `[[`, "spectrum")
  sizes <- vapply(spectra, function(spectrum) spectrum$described$n_effective %||% spectrum$n, 0)
  shares <- from_core(rs_own_shares(unname(sizes)))
  rows <- stacked_rows(lapply(sources, `[[`, "rows"))
  index <- rep(seq_along(sources), vapply(sources, function(source) length(source$rows$x), 0L))
  found <- common_result(
    rs_pool_groups(lapply(rows, list), spectra[[1]]$tail, index, length(sources), thread_count())
  )
  if (any(shares$weight < 1)) rows$weights <- (rows$weights %||% 1) * shares$weight[index]
  usual <- usual_fit(found$common, rows, spectra[[1]])
  about <- list(
    n_groups = length(sources), spread = found$spread, law = usual_law(found$common, usual)
  )
  shares <- shares$share * (lengths(fits) > 0)
  pooled <- which(shares < 1)
  fits[pooled] <- with_pooled_lines(about$law, lapply(pooled, function(i) {
    pooled_fit(sources[[i]], fits[[i]], usual, settings, c(about, list(
      number = i, share = shares[[i]], effects = found$effects[2 * i - 1:0],
      covariances = found$covariances[3 * i - 2:0]
    )))
  }))
  fits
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
  fit$posterior <- pooled_posterior(usual$posterior, own$posterior, pooled)
  fit$H <- exp(from_core(rs_mixture_quantiles(fit$posterior, 0.5)))
  origin <- pooled$law$origin
  if (origin < 0 && fit_origin(fit) == 0) {
    shifted <- order_free_spectrum(orient(source$rows$x, spectrum$tail) - origin)
    fit$used[c("origin", "n_above", "mean_log2_max")] <- list(
      origin, shifted$n, shifted$mean_log2_max
    )
  }
  if (pooled$share < 0.5) {
    fit$evidence <- usual$evidence
    kept <- if (is.null(own)) ties_flag(spectrum)[is.null(spectrum$described)] else own$flags
    fit$flags <- c(
      character(), kept[names(kept) != "curvature"], usual$flags[names(usual$flags) == "curvature"]
    )
  }
  fit
}

# The usual group's posterior of log H, moved by this group's heaviness, and then part of the way
# to the group's own.
pooled_posterior <- function(usual, own, pooled) {
  usual$mean <- usual$mean + pooled$effects[2]
  usual$sd <- sqrt(usual$sd^2 + pooled$covariances[3])
  if (pooled$share == 0) {
    return(usual)
  }
  usual$weight <- (1 - pooled$share) * usual$weight
  own$weight <- pooled$share * own$weight
  Map(c, usual, own)
}

# Each fit with the intercept of its line through a high quantile, and the covariance of the slope
# and that. Their errors are read from the middle half of the posterior.
with_pooled_lines <- function(usual, fits) {
  chance <- function(fit) max(min(0.1, 1 / sqrt(nobs(fit))) * fitted_spectrum(fit)$share, 1e-6)
  chances <- vapply(fits, chance, 0)
  found <- core_figures(
    list(recipes = lapply(fits, fit_recipe), usual = usual),
    list(figure = "quantile", at = chances, each = 1, level = 0.5)
  )
  with_line <- function(fit, scale, ...) {
    logs <- log2(pmax(c(...) - fit_origin(fit), .Machine$double.xmin))
    widths <- c(diff(method_of(fit)$limits(fit, 0.5, 1)), logs[3] - logs[2])
    map <- rbind(H = c(1, 0), C = c(-scale, 1))
    fit$C <- logs[1] - fit$H * scale
    fit$covariance <- map %*% diag((widths / 2 / critical_value(0.5))^2) %*% t(map)
    fit
  }
  Map(with_line, fits, exceedance_scale(chances), found$estimate, found$lower, found$upper)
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
