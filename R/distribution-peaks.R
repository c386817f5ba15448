# Fits to the peaks of the clusters of a series, so that a cluster counts as one event.

least_peaks <- 20
least_blocked_peaks <- 64

# The `rows` of a fit that are the largest of their time and place, in the order of those, and their
# times `at`. The times of different places are moved years apart. `values` have their tail on the
# right.
time_maxima <- function(values, fit) {
  record <- fit$record
  at <- in_years(all_times(record$times))
  if (is_regression(fit)) at <- at + (place_numbers(fit$frame, record) - 1) * (diff(range(at)) + 2)
  rows <- counted_rows(fit_rows(fit))
  rows <- rows[order(at[rows], -values[rows])]
  rows <- rows[c(TRUE, diff(at[rows]) > 0)]
  list(rows = rows, at = at[rows])
}

# The rows among these `maxima` that are peaks, and the `years` within which they are so; or NULL if
# clusters do not matter. So many of the maxima lie `in_a_year`.
peak_rows <- function(values, maxima, in_a_year) {
  values <- values[maxima$rows]
  most <- floor(min(sqrt(length(values)) / 3, in_a_year / 8))
  lag <- from_core(rs_cluster_reach(values, most))
  # Dependence that fades more slowly than that hides how long it lasts.
  if (lag == 0 && is_dependent(list(values), "right")) lag <- most
  radius <- (lag + 0.5) / in_a_year
  # Times that say only the year say nothing of clusters.
  if (lag == 0 || min(diff(maxima$at), Inf) > radius) {
    return(NULL)
  }
  rows <- maxima$rows[from_core(rs_peaks(values, maxima$at, radius))]
  if (length(rows) >= least_peaks) list(rows = rows, years = lag / in_a_year)
}

# As peak_rows(), for a fit. If its record leaves open what an event is, there may be a `doubt` too,
# or nothing else. Rows that share a time can be no series, and so are then separate events.
found_peaks <- function(fit) {
  record <- fit$record
  rows <- fit_rows(fit)
  is_stated <- identical(record[["events"]], "peak")
  if (record$kind == "maxima" || !is.null(rows$lower_ends)) {
    return(NULL)
  }
  values <- if (is_regression(fit)) {
    fit$moved$values
  } else {
    orient(fit_values(fit, "to look for clusters in"), fit$spectrum$tail)
  }
  maxima <- time_maxima(values, fit)
  shared <- sum(
    rep_len(rows$counts %||% 1, length(values))[counted_rows(rows)]
  ) / length(maxima$rows)
  places <- if (is_regression(fit)) max(place_numbers(fit$frame, record)) else 1
  rate <- if (is_listed(record)) record$rate / shared / places else record$rate / record$season
  peaks <- peak_rows(values, maxima, rate)
  if (is_stated || !is_listed(record)) {
    return(peaks %||% if (shared > 1 && is_stated) list(rows = maxima$rows, years = 0))
  }
  is_alike <- shared > 1 && "dependence" %in% names(fit$flags)
  if (!is.null(peaks) || is_alike) c(if (shared == 1) peaks, list(doubt = events_doubt(shared > 1)))
}

events_doubt <- function(counts_each) {
  c(
    sprintf(
      "Large values come in clusters, and an event is taken to be %s.",
      if (counts_each) "each row" else "the largest of a cluster"
    ),
    i = "In the fit, give `events = \"each\"` for each row, or `\"sum\"` for those of one time.",
    i = "For the largest of each cluster, give `events = \"peak\"`."
  )
}

# As found_peaks(), with a `fit` to any peaks and their rate for `each`.
peaks_fit <- function(fit) {
  peaks <- if (identical(fit$record[["events"]] %||% "peak", "peak")) found_peaks(fit)
  if (is.null(peaks$rows)) {
    return(peaks)
  }
  peaks$fit <- (if (is_regression(fit)) regression_of_peaks else fit_of_peaks)(fit, peaks$rows)
  if (is.null(peaks$fit) && !is.null(fit$record[["events"]])) {
    stop_fit(c(
      "The {length(peaks$rows)} peaks of the clusters are too few, or too alike, for a fit.",
      i = "Give finer times, or fit again with {.code events = \"each\"}."
    ))
  }
  if (!is.null(peaks$fit)) c(peaks, list(each = event_rate(fit, peaks$rows)))
}

peaks_note <- function(peaks, record) {
  paste(collapse = " ", c(
    if (peaks$years == 0) {
      "The largest row of each time counts."
    } else {
      sprintf(
        "Large values come in clusters, so each counts once, by its peak within %s days.",
        format(signif(365.25 * peaks$years, 2))
      )
    },
    "The limits allow for dependence.",
    if (is.null(record[["events"]])) "To count every row, fit with `events = \"each\"`."
  ))
}

fit_of_peaks <- function(fit, rows) {
  spectrum <- fit$spectrum
  options <- spectrum[intersect(
    c("tail", "na.rm", "trim", "seeks_ceiling", "inputs"), names(spectrum)
  )]
  options$inputs <- setdiff(options$inputs, c("database", "counts"))
  rows <- take_rows(fit_rows(fit), rows)
  source <- read_rows(rows[names(rows) != "counts"], c(options, blocks = "all"))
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
  if (is.null(peaks$fit)) {
    return(peaks)
  }
  if (is_regression(fit)) {
    recipe <- with_dependence(regression_recipe(peaks$fit), fit, block_length)
  } else {
    recipe <- fit_recipe(peaks$fit, number)
    if (nobs(peaks$fit) >= least_blocked_peaks) {
      recipe <- with_dependence(recipe, peaks$fit, block_length)
    }
  }
  list(
    recipe = recipe, each = peaks$each, doubt = peaks$doubt, note = peaks_note(peaks, fit$record)
  )
}
