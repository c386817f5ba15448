# The yearly counts of the claims that make up a total, or that reach a layer with aggregate terms.

# As with_rates(). Each row of a regression may be given its own rate, and any law its `dispersion`.
with_counts <- function(claims, per_year, exposure, dispersion) {
  is_by_row <- has_rows(claims) && length(per_year) > 1
  claims <- with_rates(claims, if (is_by_row) 1 else per_year, exposure = exposure)
  if (is_by_row) {
    rates <- for_laws(per_year, claims, "per_year", "1/year")
    claims <- with_rate_parts(claims, per_year = rates, source = seq_along(rates))
  }
  if (is.null(per_year)) check_counted(Find(length, claims$recipes)$record)
  if (is.null(dispersion)) claims else with_dispersion(claims, dispersion)
}

check_counted <- function(record) {
  if (isTRUE(record$is_of_maxima)) {
    stop_input(c(
      "{.arg fit} is of the largest value of each year, so it does not describe the others.",
      i = "Fit all the events. If these are all, say so with {.code record = \"events\"}."
    ))
  }
  if (isTRUE(record$is_of_series) && !record$is_of_peaks) {
    warn_classed("events", c(
      "`fit` is of a series, but a year's values are taken to be independent and random in number.",
      x = "Their sum then varies too much, or too little if large values come in spells.",
      i = "A layer that only large, separate values reach is little affected."
    ))
  }
}

with_dispersion <- function(claims, dispersion) {
  ratios <- for_laws(dispersion, claims, "dispersion")
  if (any(ratios < 1)) {
    stop_input(c(
      "{.arg dispersion} must be 1 or more, not {min(ratios)}.",
      i = "It is the variance of the yearly count over its mean, which is 1 for Poisson counts."
    ))
  }
  variations <- (ratios - 1) / law_rates(claims)
  if (any(variations > most_variation, na.rm = TRUE)) {
    stop_input("{.arg dispersion} must be at most 1 plus {most_variation} times the mean count.")
  }
  if (has_rows(claims)) {
    return(with_rate_parts(claims, variation = variations, scatter = 0))
  }
  stated <- function(recipe, variation) {
    if (!is.null(recipe)) replace(recipe, c("variation", "scatter"), list(variation, NULL))
  }
  claims$recipes <- Map(stated, claims$recipes, variations)
  claims
}

# Beyond this, nearly all the claims would come in one year of hundreds.
most_variation <- 100

describe_counts <- function(claims, is_sum) {
  rates <- law_rates(claims)
  variations <- claims$rates[rate_parts$variation, ] %||% recipe_numbers(claims, "variation")
  ratios <- 1 + rates * replace(variations, is.na(variations), 0)
  span <- function(x) {
    paste(unique(format_amount(signif(range(x, na.rm = TRUE), 3))), collapse = " to ")
  }
  if (all(is.na(rates))) {
    return(NULL)
  }
  paste0(
    "A year has ", span(if (is_sum) sum(rates) else rates), " claims on average, ",
    if (all(ratios < 1.005, na.rm = TRUE)) {
      "in Poisson counts."
    } else {
      paste("in counts whose variance is", span(ratios), "times their mean.")
    }
  )
}

# Claims that belong together make a larger total than as many that do not.
warn_of_clusters <- function(claims) {
  recipe <- Find(length, claims$recipes)
  spectrum <- recipe[["spectrum"]] %||% claims$usual[["spectrum"]]
  if (!is.null(spectrum[["clusters"]]) || claims$type == "block") {
    warn_classed("independent", c(
      "The limits allow for dependence, but a year's claims are added as if they were independent.",
      i = "If one event brings several large claims, add those first, as `events = \"sum\"` does."
    ))
  }
}

warn_of_peaks <- function(claims) {
  if (isTRUE(Find(length, claims$recipes)$record$is_of_peaks)) {
    warn_classed("events", c(
      "The events of `fit` are the peaks of clusters, so the total leaves out all other values.",
      i = "To add up every value, fit with `events = \"each\"`."
    ))
  }
}

# The normal score from which the groups' yearly counts are seen to rise and fall together.
shared_years_score <- 2.33

warn_of_shared_years <- function(claims) {
  places <- unique(claims$rates[rate_parts$source, ])
  sources <- claims$recipes[[1]]$rate_model$fits[places] %||% claims$recipes
  surpluses <- Filter(length, lapply(sources, `[[`, "surpluses"))
  periods <- max(lengths(surpluses), 0)
  surpluses <- matrix(as.double(unlist(surpluses[lengths(surpluses) == periods])), periods)
  squares <- colSums(surpluses^2)
  shared <- sum(rowSums(surpluses)^2) - sum(squares)
  error <- sqrt(2 * (sum(squares)^2 - sum(squares^2)) / max(periods - 1, 1))
  if (ncol(surpluses) > 1 && shared > shared_years_score * error) {
    warn_classed("independent", c(
      "The groups have their busy years together, but they are added as if they were independent.",
      x = "A rare total is then too low.",
      i = "For the whole book, fit all its claims as one sample."
    ))
  }
}
