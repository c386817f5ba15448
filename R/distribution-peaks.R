# Fits to the peaks of the clusters of a series, so that a cluster counts as one event.

least_peaks <- 20
least_blocked_peaks <- 64

# The rows that are peaks, in time order, or NULL if clusters do not matter. `values` have their
# tail on the right.
peak_rows <- function(values, record) {
  order <- time_order(record) %||% seq_along(values)
  in_a_year <- record$rate / (record$season %||% 1)
  most <- floor(min(sqrt(length(values)) / 3, in_a_year / 8))
  lag <- from_core(rs_cluster_reach(values[order], most))
  # Dependence that fades more slowly than that hides how long it lasts.
  if (lag == 0 && is_dependent(list(values[order]), "right")) lag <- most
  at <- in_years(all_times(record$times))[order]
  radius <- (lag + 0.5) / in_a_year
  # Times that say only the year say nothing of clusters.
  if (lag == 0 || min(diff(unique(at)), Inf) > radius) {
    return(NULL)
  }
  rows <- order[from_core(rs_peaks(values[order], at, radius))]
  if (length(rows) >= least_peaks) structure(rows, years = lag / in_a_year)
}

# A `fit` to the peaks, the `share` of the rows that they are, and a `note`; or NULL.
peaks_fit <- function(fit) {
  is_plain <- !any(fit_sample(fit)$inputs %in% c("counts", "lower_ends"))
  values <- if (is_regression(fit)) {
    fit$moved$values
  } else {
    orient(fit_values(fit, "to look for clusters in"), fit$spectrum$tail)
  }
  rows <- if (is_plain) peak_rows(values, fit$record)
  of_peaks <- if (is_regression(fit)) regression_of_peaks else fit_of_peaks
  peaks <- if (!is.null(rows)) of_peaks(fit, rows)
  if (is.null(peaks)) {
    return(NULL)
  }
  days <- 365.25 * attr(rows, "years")
  list(fit = peaks, share = length(rows) / length(values), note = sprintf(
    "Large values come in clusters, so each counts once, by its peak within %s days. %s",
    format(signif(days, 2)), "The limits allow for dependence."
  ))
}

fit_of_peaks <- function(fit, rows) {
  spectrum <- fit$spectrum
  options <- spectrum[intersect(
    c("tail", "na.rm", "trim", "seeks_ceiling", "inputs"), names(spectrum)
  )]
  options$inputs <- setdiff(options$inputs, "database")
  source <- read_rows(take_rows(fit_rows(fit), rows), c(options, blocks = "all"))
  adaptive_fit_of(source, fit[["bounds"]])
}

# The effects stay as they are.
regression_of_peaks <- function(fit, rows) {
  common <- c(fit$law[c("origin", "pivot")], lapply(fit$moved, `[`, rows))
  usual <- with_brief_errors(
    usual_fit(common, take_rows(fit$rows, rows), fit$sample), function(cause) NULL
  )
  if (is.null(usual)) {
    return(NULL)
  }
  fit$usual <- usual
  # Every peak is in the upper part of its law.
  fit$law$pivot_hazard <- 0
  fit
}

# As peaks_fit(), with the `recipe` in place of the fit. It allows for the dependence that is left.
peaks_recipe <- function(fit, number, block_length) {
  peaks <- peaks_fit(fit)
  if (is.null(peaks)) {
    return(NULL)
  }
  if (is_regression(fit)) {
    recipe <- c(regression_recipe(peaks$fit), inflation = regression_inflation(fit, block_length))
  } else {
    recipe <- fit_recipe(peaks$fit, number)
    is_series <- length(peaks$fit$spectrum$inputs) == 0 && nobs(peaks$fit) >= least_blocked_peaks
    if (is_series) recipe <- with_dependence(recipe, peaks$fit, block_length, for_means = FALSE)
  }
  c(peaks[c("share", "note")], list(recipe = recipe))
}
