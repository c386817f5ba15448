# Fits to the peaks of the clusters of a series, so that a cluster counts as one event.

least_peaks <- 20
least_blocked_peaks <- 64
# In years.
longest_cluster <- 1 / 8
# Named clusters that multiply the variance of the top by less than this hold few large values each.
least_storm_inflation <- 1.5
# In steps of a series. Brief gaps matter if they stretch its mean step by more than the second.
longest_brief_gap <- 7.5
most_stretch <- 1.15

# The `rows` of a fit that are the largest of their time and place, in the order of those, and their
# times `at`. The times of different places are moved years apart. `values` have their tail on the
# right.
time_maxima <- function(values, fit) {
  record <- fit$record
  at <- in_years(all_times(record$times))
  at <- storm_starts(at, fit_rows(fit)$cluster) %||% at
  if (is_regression(fit)) at <- at + (place_numbers(fit$frame, record) - 1) * (diff(range(at)) + 2)
  rows <- counted_rows(fit_rows(fit))
  rows <- rows[order(at[rows], -values[rows])]
  rows <- rows[c(TRUE, diff(at[rows]) > 0)]
  list(rows = rows, at = at[rows])
}

# When each row's cluster began, if the clusters are as brief as storms are; or NULL.
storm_starts <- function(at, cluster) {
  if (is.null(cluster) || all_whole(at)) {
    return(NULL)
  }
  order <- order(at)
  starts <- at[order][match(cluster, cluster[order])]
  if (max(at - starts) <= longest_cluster) starts
}

# The rows among these `maxima` that are peaks, and the `years` within which they are so; or NULL if
# clusters do not matter. So many of the maxima lie `in_a_year`.
peak_rows <- function(values, maxima, in_a_year, least) {
  values <- values[maxima$rows]
  most <- floor(min(sqrt(length(values)) / 3, in_a_year * longest_cluster))
  lag <- from_core(rs_cluster_reach(values, most))
  # Dependence that fades more slowly than that hides how long it lasts.
  if (lag == 0 && is_dependent(list(values), "right")) lag <- most
  radius <- (lag + 0.5) / in_a_year
  # Times that say only the year say nothing of clusters.
  if (lag == 0 || min(diff(maxima$at), Inf) > radius) {
    return(NULL)
  }
  rows <- maxima$rows[from_core(rs_peaks(values, maxima$at, radius))]
  if (length(rows) >= least) list(rows = rows, years = lag / in_a_year)
}

# The values in which peaks are sought, with their tail on the right.
peak_values <- function(fit) {
  if (is_regression(fit)) {
    return(fit$moved$values)
  }
  orient(fit_values(fit, "to look for clusters in"), fit$spectrum$tail)
}

# About how many different times a place has in a year, if there are so many rows `per_time`.
times_in_a_year <- function(fit, per_time) {
  record <- fit$record
  places <- if (is_regression(fit)) max(place_numbers(fit$frame, record)) else 1
  if (is_listed(record)) record$rate / per_time / places else record$rate / record$season
}

# As peak_rows(), for a fit, with what peak_reading() says.
found_peaks <- function(fit, is_stated) {
  rows <- fit_rows(fit)
  if (fit$record$kind == "maxima" || !is.null(rows$lower_ends)) {
    return(NULL)
  }
  values <- peak_values(fit)
  maxima <- time_maxima(values, fit)
  counts <- rep_len(rows$counts %||% 1, length(values))[counted_rows(rows)]
  per_time <- sum(counts) / length(maxima$rows)
  in_a_year <- times_in_a_year(fit, per_time)
  peaks <- peak_rows(values, maxima, in_a_year, least = if (is_stated) 1 else least_peaks) %||%
    if (per_time > 1 && any(is_stated, are_alike_at_once(fit))) list(rows = maxima$rows, years = 0)
  if (is.null(peaks)) {
    return(NULL)
  }
  reading <- peak_reading(fit$record, per_time)
  if (reading$are_events && peaks$years > 0) {
    reading$doubt <- gaps_doubt(maxima$at, in_a_year) %||% reading$doubt
  }
  c(peaks, reading)
}

# A rate allows for the values that are missing. But a storm is seen even if part of it is, so brief
# gaps between the times `at` make storms seem more frequent.
gaps_doubt <- function(at, in_a_year) {
  steps <- diff(at) * in_a_year
  stretch <- mean(steps[steps <= longest_brief_gap])
  if (isTRUE(stretch > most_stretch)) {
    c(
      sprintf(
        "The record has many brief gaps, so storms may seem up to %s times too frequent.",
        format_number(stretch, 2)
      ),
      i = "Fill the brief gaps, or take the maxima of weeks or months."
    )
  }
}

# Whether peaks `are_events`, and any `doubt` of that. Rows that share a time can be no series, and
# so are separate events unless the record says otherwise.
peak_reading <- function(record, per_time) {
  if (!is.null(record[["events"]])) {
    return(list(are_events = record$events == "peak"))
  }
  is_each <- is_listed(record) && per_time > 1
  list(are_events = !is_each, doubt = if (is_listed(record)) events_doubt(is_each))
}

# Whether the events of one time, or of one storm, are large together.
are_alike_at_once <- function(fit) {
  at <- in_years(all_times(fit$record$times))
  has_storms <- !is.null(storm_starts(at, fit_rows(fit)$cluster)) &&
    top_inflation((fit[["usual"]] %||% fit)$spectrum) > least_storm_inflation
  is_listed(fit$record) && !all_whole(at) && (has_storms || "dependence" %in% names(fit$flags))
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

# As found_peaks(), with a `fit` to the peaks and their `yearly` rate. Unless they are wanted
# `anyway`, only peaks that are the events get those.
peaks_fit <- function(fit, anyway = FALSE) {
  is_stated <- identical(fit$record[["events"]], "peak")
  peaks <- if (any(anyway, is_stated, is.null(fit$record[["events"]]))) found_peaks(fit, is_stated)
  if (is.null(peaks) || !any(anyway, peaks$are_events)) {
    return(peaks["doubt"])
  }
  peaks$fit <- (if (is_regression(fit)) regression_of_peaks else fit_of_peaks)(fit, peaks$rows)
  if (is.null(peaks$fit) && (is_stated || peaks$are_events && is_classical(fit))) {
    refuse_peaks(length(peaks$rows), fit[["threshold"]])
  }
  if (is.null(peaks$fit)) peaks["doubt"] else c(peaks, list(yearly = event_rate(fit, peaks$rows)))
}

refuse_peaks <- function(count, threshold) {
  stop_fit(c(
    if (is.null(threshold)) {
      "The {count} peaks of the clusters are too few, or too alike, for a fit."
    } else {
      "Of the {count} peaks of the clusters, too few pass the threshold for a fit."
    },
    i = paste(
      if (is.null(threshold)) "Give finer times," else "Give a lower {.arg threshold},",
      "or fit again with {.code events = \"each\"}."
    )
  ))
}

peaks_note <- function(peaks, record) {
  paste(collapse = " ", c(
    if (peaks$years == 0) {
      "The largest row of each time, or of each storm, counts."
    } else {
      sprintf(
        "Large values come in clusters, so each counts once, by its peak within %s days.",
        format(signif(365.25 * peaks$years, 2))
      )
    },
    "The limits allow for dependence.",
    if (is.null(record[["events"]]) && peaks$are_events) {
      "To count every row, fit with `events = \"each\"`."
    }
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
  like_fit_of(source, fit)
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
peaks_recipe <- function(fit, number, block_length, anyway) {
  peaks <- peaks_fit(fit, anyway)
  if (is.null(peaks$fit)) {
    return(peaks)
  }
  if (is_regression(fit)) {
    recipe <- with_dependence(regression_recipe(peaks$fit), fit, block_length)
  } else {
    recipe <- fit_recipe(peaks$fit, number)
    if (nobs(peaks$fit) >= least_blocked_peaks) {
      # Peaks are nearly independent, and many short blocks measure what is left best.
      size <- block_length %||% min(nobs(peaks$fit) %/% 32, ceiling(sqrt(nobs(peaks$fit))))
      recipe <- with_dependence(recipe, peaks$fit, size)
    }
  }
  list(
    recipe = recipe, yearly = peaks$yearly, are_events = peaks$are_events, doubt = peaks$doubt,
    note = peaks_note(peaks, fit$record)
  )
}
