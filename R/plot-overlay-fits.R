# The fits that one plot overlays, and the checks that they can be compared.

# Each has a colour and a kind of line of its own.
most_overlaid_fits <- 6

# A named list of single fits, which says if they `are_groups` of one fit.
overlaid_fits <- function(given, expressions) {
  if (length(given) == 1 && is.list(given[[1]]) && !is.object(given[[1]])) {
    given <- given[[1]]
    expressions <- lapply(sprintf("Fit %d", seq_along(given)), as.name)
  }
  if (length(given) == 0) stop_input("There is no fit to plot. Give results of {.fn fit_tail}.")
  labels <- rlang::names2(given)
  labels[labels == ""] <- vapply(which(labels == ""), FUN.VALUE = "", function(i) {
    if (is.name(expressions[[i]])) as.character(expressions[[i]]) else paste("Fit", i)
  })
  fits <- do.call(c, unname(Map(drawable_fits, given, labels, length(given) == 1)))
  names(fits) <- make.unique(names(fits), " ")
  if (length(fits) > most_overlaid_fits) {
    stop_input(c(
      "A plot can overlay {most_overlaid_fits} fits, and there are {length(fits)}.",
      i = "Fits by group get a panel each from {.code plot(fits, \"return_level\")}."
    ))
  }
  check_same_scale(fits)
  structure(fits, are_groups = length(given) == 1)
}

# The paper's fit has no tally, so its values are read for one, once.
drawable_fits <- function(fit, label, is_alone) {
  lapply(Filter(length, single_fits(fit, label, "plot", is_alone)), function(member) {
    member$response <- response_name(fit)
    member$tallied <- fit_tally(member)
    member
  })
}

check_same_scale <- function(fits) {
  tails <- unique(vapply(fits, function(fit) fit$spectrum$tail, ""))
  if (length(tails) > 1) {
    stop_input("The fits are of different tails, {.val {tails}}, so they cannot share an axis.")
  }
  units <- unique(unlist(lapply(fits, function(fit) fit$spectrum[["unit"]])))
  if (length(units) > 1) {
    stop_input(c(
      "The fits are in different units, {.val {units}}, so they cannot share an axis.",
      i = "Convert the values to one unit, and fit again."
    ))
  }
}

# A fit whose values are lost is known by its spectrum.
has_same_values <- function(a, b) {
  facts <- function(fit) {
    spectrum <- fit_tally(fit) %||% fit$spectrum
    list(as.double(spectrum$n), spectrum$largest, spectrum$mean_log2_max, spectrum$tally$events)
  }
  isTRUE(all.equal(facts(a), facts(b), check.attributes = FALSE))
}

# As plotted_events(), for each fit, if their periods are all in years or all in like values.
overlaid_events <- function(fits, per_year) {
  rates <- overlaid_rates(fits, per_year)
  events <- Map(function(fit, rate) plotted_events(fit, if (!is.na(rate)) rate), fits, rates)
  lacking <- names(Filter(function(own) is.null(own$rate), events))
  sets <- first_alike(fits, has_same_values)
  are_alike <- all(sets == 1) || attr(fits, "are_groups")
  if (length(lacking) > 0 && !(length(lacking) == length(fits) && are_alike)) {
    stop_input(c(
      "The periods of these fits cannot be compared, as {.val {lacking}} {?has/have} no dates.",
      i = "Give the number of values in a year as {.arg per_year}, which is 1 for annual maxima.",
      i = "Or fit again with {.arg time}."
    ))
  }
  are_peaks <- vapply(events, function(own) isTRUE(own$are_peaks), NA)
  of_each <- !are_peaks & sets %in% sets[are_peaks]
  if (any(of_each)) {
    warn_classed("events", c(
      sprintf(
        "A cluster of large values is one event in %s, but each value is one in %s.",
        toString(names(fits)[are_peaks]), toString(names(fits)[of_each])
      ),
      i = "To compare like with like, give every fit the same `time` and `events`."
    ))
  }
  events
}

# The number of values in a year for each fit, or NA where none is given.
overlaid_rates <- function(fits, per_year) {
  rates <- stats::setNames(rep(NA_real_, length(fits)), names(fits))
  if (is.null(per_year)) {
    return(rates)
  }
  places <- if (!is.null(names(per_year))) {
    match(names(per_year), names(fits))
  } else if (length(per_year) == 1) {
    undated_places(fits)
  } else if (length(per_year) == length(fits)) {
    seq_along(fits)
  }
  if (is.null(places) || anyNA(places) || anyDuplicated(places)) {
    stop_input(c(
      "{.arg per_year} must be one number, have one for each fit, or name the fits that it is for.",
      i = "The fits are {.val {names(fits)}}."
    ))
  }
  is_given <- !is.na(per_year)
  if (any(is_given)) rates[places[is_given]] <- vapply(unname(per_year[is_given]), check_rate, 0)
  rates
}

# The fits that one number is for. It cannot suit both daily values and their maxima.
undated_places <- function(fits) {
  places <- which(!vapply(fits, function(fit) isTRUE(is.finite(fit$record$rate)), NA))
  if (length(places) == 0) places <- seq_along(fits)
  counts <- vapply(fits[places], function(fit) as.double(nobs(fit)), 0)
  if (length(unique(counts)) > 1 && !attr(fits, "are_groups")) {
    stop_input(c(
      "One {.arg per_year} may not suit fits of {format_count(unique(counts))} values.",
      i = "Give a number for each of {.val {names(fits)}}, which is 1 for annual maxima."
    ))
  }
  places
}
