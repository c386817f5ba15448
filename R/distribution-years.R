# The number of events in a year, which each draw of a distribution holds beside its law.

# What a recipe keeps of a dated fit's record: the `yearly` rate of its values and what
# peaks_recipe() gives, if the record counts peaks or `needs` has "peaks" or "chances".
recipe_record <- function(fit, number, needs, block_length) {
  record <- fit$record
  kept <- list(doubt = record$doubt, rate = record$rate)
  if (isTRUE(record$doubt$refuses) || !is.finite(record$rate)) {
    return(kept)
  }
  yearly <- event_rate(fit)
  is_of_peaks <- identical(record[["events"]], "peak")
  wants_peaks <- is_of_peaks || any(c("peaks", "chances") %in% needs)
  c(kept, list(
    yearly = yearly, is_of_maxima = record$kind == "maxima", is_of_peaks = is_of_peaks,
    is_of_series = record$kind == "series",
    peaks = if (wants_peaks) peaks_recipe(fit, number, block_length, "chances" %in% needs),
    reading = paste("The record is read as", record_reading(fit, yearly$rate))
  ))
}

record_reading <- function(fit, rate = event_rate(fit)$rate) {
  terms <- if (is_regression(fit) && is.finite(rate)) describe_rate_model(fit)
  paste(c(describe_record(fit$record, rate), terms), collapse = " ")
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

check_records <- function(records) {
  if (is.null(records[[1]])) {
    stop_input(c(
      "{.arg per_year} is missing, and {.arg fit} has no dates.",
      i = "Give the number of values in a year, or fit again with {.arg time}."
    ))
  }
  doubts <- Filter(length, lapply(records, `[[`, "doubt"))
  raise_doubt(Find(function(doubt) doubt$refuses, doubts))
  is_known <- vapply(records, function(record) is.finite(record$rate), NA)
  if (!any(is_known)) {
    stop_input(c(
      "All the values have one time, so the length of the record is unknown.",
      i = "Fit again with {.arg years}."
    ))
  }
  raise_doubt(Find(length, doubts))
  is_known
}

# The distribution of events, whose laws have their number `per_year`. `needs` is as for
# recipe_record(). A law whose rate is not known is left out.
with_rates <- function(distribution, per_year, theta = NULL, needs = NULL, exposure = NULL) {
  if (is_total(distribution) && !is.null(c(per_year, theta))) {
    stop_input(c(
      "{.arg fit} is a year's total, of which a year has one.",
      i = "Give {.arg per_year} to {.fn tail_total}, and leave it out here."
    ))
  }
  recipes <- distribution$recipes
  distribution$had_no_law <- !seq_len(law_count(distribution)) %in% present_laws(distribution)
  factors <- check_rate(per_year %||% 1, theta %||% 1, distribution$labels)
  present <- which(lengths(recipes) > 0)
  factors <- rep_len(factors, length(recipes))[present]
  if (!is.null(per_year) || length(present) == 0) {
    if (!is.null(exposure)) stop_input("{.arg exposure} cannot be given with {.arg per_year}.")
    stated <- function(recipe, rate) c(recipe, list(per_year = rate, is_of_maxima = rate == 1))
    distribution$recipes[present] <- Map(stated, recipes[present], factors)
    return(distribution)
  }
  if (!is.null(distribution[["joint"]])) {
    stop_input(c(
      "{.arg fit} is a law given that another column is extreme, and has no yearly rate.",
      i = "Ask the joint fit about both values.",
      i = "Or give as {.arg per_year} the number of rows a year that meet the condition."
    ))
  }
  records <- lapply(recipes[present], `[[`, "record")
  is_known <- check_records(records)
  if (!is.null(theta) && isTRUE(records[[1]]$is_of_peaks)) {
    stop_input(
      "{.arg theta} cannot be given, as the fit's events are the peaks of clusters already."
    )
  }
  peaks <- lapply(records, counted_peaks, needs)
  distribution$recipes[present] <- Map(recorded_events, recipes[present], peaks, factors)
  distribution$notes <- c(distribution$notes, readings_note(records[is_known]))
  distribution <- with_peak_findings(distribution, peaks)
  model <- distribution$recipes[[1]]$rate_model
  if (!is.null(model)) distribution <- with_row_rates(distribution, model, factors)
  with_exposure(distribution, exposure)
}

# The chance of at least one event is that of one peak, whatever an event is.
counted_peaks <- function(record, needs) {
  peaks <- record[["peaks"]]
  if ("chances" %in% needs) {
    peaks[names(peaks) != "doubt"]
  } else if (isTRUE(record$is_of_peaks) || "peaks" %in% needs) {
    if (isTRUE(peaks$are_events)) peaks else peaks["doubt"]
  }
}

recorded_events <- function(recipe, peaks, factor) {
  record <- recipe$record
  if (!is.null(recipe[["pairing"]]) && !is.null(peaks$recipe)) {
    peaks$recipe[c("seed", "pairing")] <- recipe[c("seed", "pairing")]
  }
  found <- peaks[["yearly"]] %||% record[["yearly"]]
  if (!is.null(found)) {
    c(peaks$recipe %||% recipe, list(
      per_year = factor * found$rate, rate_error = found$error, variation = found$variation,
      scatter = found$scatter, is_of_maxima = record$is_of_maxima, exposure = found$exposure,
      rate_model = found$model, surpluses = found$surpluses,
      counts_storms = as.double(!is.null(peaks$recipe))
    ))
  }
}

readings_note <- function(records) {
  readings <- unique(unlist(lapply(records, `[[`, "reading")))
  if (length(readings) <= 1) {
    return(readings)
  }
  rates <- unique(format_number(range(vapply(records, function(record) record$yearly$rate, 0))))
  paste(collapse = " ", c(
    sub("^The record", "The first record", readings[1]),
    if (length(rates) > 1) sprintf("The rates run from %s to %s a year.", rates[1], rates[2])
  ))
}

with_peak_findings <- function(distribution, peaks) {
  doubt <- Find(length, lapply(peaks, `[[`, "doubt"))
  if (!is.null(doubt)) warn_classed("events", doubt)
  first <- Find(function(own) !is.null(own$recipe), peaks)
  if (!is.null(first)) {
    distribution$usual <- first$recipe[["usual"]] %||% distribution$usual
    distribution$notes <- c(distribution$notes, first$note)
    distribution$flags <- without_dependence(distribution$flags)
  }
  distribution
}

# Rows that differ in their rates have a matrix of those `rates`, which `rate_parts` describes.
with_row_rates <- function(distribution, model, factor) {
  found <- row_rates(model, distribution$frame)
  distribution$rates <- found$rates
  distribution$latest <- found$exposure
  scaled_rates(distribution, factor)
}

# Sets parts of that matrix, by name. Rows that have none start from the rate of their recipe.
with_rate_parts <- function(distribution, ...) {
  recipe <- distribution$recipes[[1]]
  shared <- if (is.null(distribution$rates)) {
    list(
      per_year = recipe$per_year, variation = recipe$variation, scatter = recipe$scatter,
      error = recipe$rate_error
    )
  }
  parts <- utils::modifyList(as.list(shared), list(...))
  rates <- distribution$rates %||% matrix(0, max(unlist(rate_parts)), law_count(distribution))
  for (part in names(parts)) rates[rate_parts[[part]], ] <- parts[[part]] %||% 0
  distribution$rates <- rates
  distribution
}

scaled_rates <- function(distribution, factors) {
  if (has_rows(distribution)) {
    return(with_rate_parts(distribution, per_year = law_rates(distribution) * factors))
  }
  scaled <- function(recipe, factor) {
    if (!is.null(recipe)) `[[<-`(recipe, "per_year", recipe$per_year * factor)
  }
  distribution$recipes <- Map(scaled, distribution$recipes, factors)
  distribution
}

# The number of events in a year, for each law.
law_rates <- function(distribution) {
  rates <- .subset2(distribution, "rates")[rate_parts$per_year, ]
  rep_len(rates %||% recipe_numbers(distribution, "per_year"), law_count(distribution))
}

# The rates are for one unit of any exposure. Unless it is given, or is in the rows, it is the
# latest.
with_exposure <- function(distribution, exposure) {
  latest <- distribution$latest %||% recipe_numbers(distribution, "exposure")
  if (all(is.na(recipe_numbers(distribution, "exposure")))) {
    if (!is.null(exposure)) {
      stop_input(c(
        "{.arg exposure} is that of the coming year, but the fit has none to set it against.",
        i = "Fit again with {.arg exposure}, the size of the book at the time of each row."
      ))
    }
    return(distribution)
  }
  own <- distribution$exposure
  if (!is.null(exposure)) own <- for_laws(exposure, distribution, "exposure")
  distribution$notes <- c(distribution$notes, if (is.null(own)) {
    sprintf(
      "The figures are for the latest exposure%s. Give `exposure` for another.",
      if (length(unique(latest)) == 1) paste(" of", format_value(latest[1])) else " of each"
    )
  } else if (is.null(exposure)) {
    "Each row has its own exposure."
  })
  scaled_rates(distribution, own %||% latest)
}

# Positive numbers that are given for all the laws alike, or for each.
for_laws <- function(given, distribution, arg, unit = "1") {
  numbers <- check_numbers(given, arg, "finite positive numbers", is_positive, unit)
  if (!is.null(distribution$labels)) {
    return(for_groups(numbers, names(given), distribution$labels, arg))
  }
  if (!length(numbers) %in% c(1, law_count(distribution))) {
    stop_input("{.arg {arg}} must be one number, or one for each group, window or row.")
  }
  numbers
}

without_dependence <- function(flags) flags[names(flags) != "dependence"]
