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
  usual <- usual_law(found$common, rows, spectra[[1]])
  about <- list(n_groups = length(sources), spread = found$spread)
  lapply(seq_along(sources), function(i) {
    share <- if (is.null(fits[[i]])) 0 else shares$share[i]
    if (share > 0.99) {
      return(fits[[i]])
    }
    pooled <- c(about, list(
      law = c(usual$law, floor = spectra[[i]]$described$floor %||% -Inf),
      share = if (share > 0.02) share else 0,
      effects = found$effects[2 * i - 1:0], covariances = found$covariances[3 * i - 2:0]
    ))
    pooled_fit(sources[[i]], fits[[i]], usual$usual, pooled, settings)
  })
}

stacked_rows <- function(parts) {
  lapply(stats::setNames(nm = names(parts[[1]])), function(name) {
    unlist(lapply(parts, function(rows) rep_len(rows[[name]], length(rows$x))), use.names = FALSE)
  })
}

# An adaptive fit whose estimates are the pooled ones.
pooled_fit <- function(source, own, usual, pooled, settings) {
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
  fit[c("C", "covariance")] <- pooled_line(fit)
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

# The intercept of the line through a high quantile, and the covariance of the slope and that.
pooled_line <- function(fit) {
  chance <- min(0.1, 1 / sqrt(nobs(fit))) * fitted_spectrum(fit)$share
  anchor <- pooled_risk(fit, list(figure = "quantile", at = max(chance, 1e-6), level = 0.5))
  logs <- log2(
    pmax(unlist(anchor[c("estimate", "lower", "upper")]) - fit_origin(fit), .Machine$double.xmin)
  )
  widths <- c(diff(method_of(fit)$limits(fit, 0.5, 1)), logs[[3]] - logs[[2]])
  errors <- widths / 2 / critical_value(0.5)
  scale <- exceedance_scale(max(chance, 1e-6))
  map <- rbind(H = c(1, 0), C = c(-scale, 1))
  list(logs[[1]] - fit$H * scale, map %*% diag(errors^2) %*% t(map))
}
