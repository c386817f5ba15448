# The number of events in a year, which each draw of a distribution holds beside its law.

# What a recipe keeps of a dated fit's record. With `by_cluster` that includes the law of any peaks.
recipe_record <- function(fit, number, by_cluster, block_length) {
  record <- fit$record
  kept <- list(doubt = record$doubt, rate = record$rate)
  if (isTRUE(record$doubt$refuses) || !is.finite(record$rate)) {
    return(kept)
  }
  found <- yearly_rate(fit)
  c(kept["doubt"], found, list(
    is_of_maxima = record$kind == "maxima",
    peaks = if (by_cluster) peaks_recipe(fit, number, block_length),
    reading = paste("The record is read as", describe_record(record, found$rate))
  ))
}

# The `rate` a year of the values that a fit's law describes, and the standard `error` of its log.
# A row that could be seen only with some chance stands for those that were not.
yearly_rate <- function(fit) {
  record <- fit$record
  rows <- fit_rows(fit)
  is_listed <- record$kind %in% c("events", "stated")
  if (!is_listed) {
    return(list(rate = record$rate, error = 0))
  }
  counts <- rep_len(rows$counts %||% 1, length(rows$x))
  weights <- rows$weights %||% 1
  each <- weights / (sum(counts * weights) / sum(counts)) / seen_chances(fit, rows)
  total <- sum(counts * each)
  list(rate = record$rate * total / length(rows$x), error = sqrt(sum(counts * each^2)) / total)
}

seen_chances <- function(fit, rows) {
  chance <- function(limits, none) {
    if (is.null(limits)) {
      return(none)
    }
    is_finite <- rep_len(is.finite(limits), length(rows$x))
    at <- ifelse(is_finite, limits, 1)
    found <- if (is_regression(fit)) {
      law_figures(row_laws(fit), list(figure = "probability", at = t(at)))
    } else {
      recipe_figures(fit_recipe(fit), "probability", at)
    }
    ifelse(is_finite, found$fitted, none)
  }
  # The law is that above the lowest threshold.
  entries <- if (length(unique(rows$observed_above)) > 1) rows$observed_above
  pmax(chance(entries, 1) - chance(rows$observed_below, 0), 1e-12)
}

# The number of separate events a year: one, or one for each of the `groups` that are named.
check_rate <- function(per_year, theta = 1, groups = NULL) {
  if (inherits(theta, "extremal_index")) theta <- unname(coef(theta))
  if (inherits(theta, "tail_by_group")) theta <- coef(theta)[, 1]
  rate <- check_numbers(per_year, "per_year", "counts of values in a year", is_positive, "1/year")
  share <- check_numbers(theta, "theta", "a number above 0 and up to 1", function(x) x > 0 & x <= 1)
  for_groups(rate, names(per_year), groups, "per_year") *
    for_groups(share, names(theta), groups, "theta")
}

check_record <- function(record) {
  if (is.null(record)) {
    stop_input(c(
      "{.arg per_year} is missing, and {.arg fit} has no dates.",
      i = "Give the number of values in a year, or fit again with {.arg time}."
    ))
  }
  if (isTRUE(record$doubt$refuses)) raise_doubt(record$doubt)
  if (!is.finite(record$rate)) {
    stop_input(c(
      "All the values have one time, so the length of the record is unknown.",
      i = "Fit again with {.arg years}."
    ))
  }
  record
}

# The distribution of events, whose recipes have their number `per_year`. Without `by_cluster`,
# every value is an event.
with_rates <- function(distribution, per_year, theta = NULL, by_cluster = FALSE) {
  recipes <- distribution$recipes
  factors <- check_rate(per_year %||% 1, theta %||% 1, distribution$labels)
  present <- which(lengths(recipes) > 0)
  factors <- rep_len(factors, length(recipes))[present]
  if (!is.null(per_year) || length(present) == 0) {
    stated <- function(recipe, rate) c(recipe, list(per_year = rate, is_of_maxima = rate == 1))
    distribution$recipes[present] <- Map(stated, recipes[present], factors)
    return(distribution)
  }
  records <- lapply(recipes[present], function(recipe) check_record(recipe[["record"]]))
  raise_doubt(Find(length, lapply(records, `[[`, "doubt")))
  peaks <- lapply(records, function(record) if (by_cluster) record$peaks)
  distribution$recipes[present] <- Map(recorded_events, recipes[present], peaks, factors)
  first_peaks <- Find(length, peaks)
  distribution$usual <- first_peaks$recipe[["usual"]] %||% distribution$usual
  distribution$notes <- c(if (length(recipes) == 1) records[[1]]$reading, first_peaks$note)
  if (!is.null(first_peaks)) distribution$flags <- without_dependence(distribution$flags)
  distribution
}

recorded_events <- function(recipe, peaks, factor) {
  record <- recipe$record
  share <- peaks$share %||% 1
  c(peaks$recipe %||% recipe, list(
    per_year = factor * record$rate * share, rate_error = record$error / sqrt(share),
    is_of_maxima = record$is_of_maxima
  ))
}

without_dependence <- function(flags) flags[names(flags) != "dependence"]
