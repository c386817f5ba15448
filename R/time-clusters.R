# Dependence between the values of a series, and fits to the peaks of its clusters.

least_peaks <- 20

# The rows that are peaks, in time order, or NULL if clusters do not matter. `values` have their
# tail on the right.
peak_rows <- function(values, record) {
  order <- time_order(record) %||% seq_along(values)
  in_a_year <- record$rate / (record$season %||% 1)
  most <- floor(min(sqrt(length(values)) / 3, in_a_year / 8))
  lag <- from_core(rs_cluster_reach(values[order], most))
  # Dependence that fades more slowly than that hides its own reach.
  if (lag == 0 && is_dependent(list(values[order]), "right")) lag <- most
  at <- in_years(all_times(record$times))[order]
  reach <- (lag + 0.5) / in_a_year
  # Times that say only the year say nothing of clusters.
  if (lag == 0 || min(diff(unique(at)), Inf) > reach) {
    return(NULL)
  }
  rows <- order[from_core(rs_peaks(values[order], at, reach))]
  if (length(rows) >= least_peaks) structure(rows, reach = lag / in_a_year)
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
  days <- 365.25 * attr(rows, "reach")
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
  fit_sources(list(source), fit_settings("adaptive"))[[1]]
}

# The effects stay, with the errors that dependence gives them.
regression_of_peaks <- function(fit, rows) {
  common <- c(fit$law[c("origin", "pivot", "pivot_hazard")], lapply(fit$moved, `[`, rows))
  law <- with_brief_errors(
    usual_law(common, take_rows(fit$rows, rows), fit$sample)$law, function(cause) NULL
  )
  if (is.null(law)) {
    return(NULL)
  }
  fit$shrunk$covariance <- regression_inflation(fit) * fit$shrunk$covariance
  # Every peak is in the upper part of its law.
  fit$law[names(law)] <- replace(law, "pivot_hazard", 0)
  fit
}

regression_inflation <- function(fit, block_length = NULL) {
  values <- in_time_order(fit$moved$values, fit$record) - fit$law$origin
  size <- check_block_length(block_length, length(values))
  from_core(rs_inflation(values, "right", exp(fit$law$pivot), size))
}
