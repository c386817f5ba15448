# The chance, or the period, of several columns of a joint fit passing their values.

# `years` has what a figure in years takes: `per_year`, `theta` and `within`.
joint_risk <- function(joint, q, when, options, years = NULL) {
  when <- check_choice(when, c("all", "any"), "when")
  request <- joint_points(q, joint$margins, "q")
  joint <- joint_part(joint, match(names(request), names(joint$margins)))
  within <- check_within_years(years$within)
  request <- recycled(c(request, if (!is.null(within)) list(within = within)))
  kind <- if (is.null(years)) "probability" else if (is.null(within)) "period" else "chance"
  check_joint_names(names(joint$margins))
  laws <- joint_margins(joint, years)
  if (length(joint$margins) == 1) {
    margin <- laws$events %||% laws$margins
    margin$keys <- NULL
    return(risk_table(margin, request, options, kind))
  }
  count <- length(request[[1]])
  if (!is.null(options$contrast) && count < 2) {
    stop_input("{.arg contrast} needs two or more points, as rows of {.arg q}.")
  }
  question <- c(options, list(figure = kind, spans = if (!is.null(within)) rev(request)[[1]]))
  found <- joint_figures(joint, laws, request, when, question)
  rows <- keyed_table(request, found[c(figure_columns, if (options$draws) "draws")], seq_len(count))
  if (!is.null(options$contrast)) rows <- rows[-1, , drop = FALSE]
  warn_flags(joint$flags, advise = FALSE)
  new_table(rows, "tail_risk", about = list(
    title = risk_titles[[kind]], level = options$level, type = joint_type(joint),
    notes = joint_notes(joint, laws, request, when, question, found), flags = joint$flags,
    contrast = options$contrast, n_rows = nrow(rows)
  ))
}

check_joint_names <- function(names) {
  taken <- intersect(names, c(figure_columns, "draws", "within"))
  if (length(taken) > 0) {
    stop_input(c(
      "The column {.field {taken[1]}} has a name that the table of answers needs.",
      i = "Give it another, and fit again."
    ))
  }
}

# The laws of the `margins` in one row, and for figures in years those of their `events`.
joint_margins <- function(joint, years = NULL) {
  if (is.null(years)) {
    return(list(margins = as_distribution(joint)))
  }
  needs <- event_needs(years$per_year, years$theta, years$within)
  margins <- as_distribution(joint, needs = needs)
  if (length(years$per_year) > 1 || is.numeric(years$theta) && length(years$theta) > 1) {
    stop_input("For a joint fit, {.arg per_year} and {.arg theta} must each be one number.")
  }
  events <- with_rates(margins, years$per_year, years$theta, needs)
  are_storms <- any(c("peaks", "chances") %in% needs) && has_storms(joint) &&
    (joint$table$storms$are_events || "chances" %in% needs)
  storms <- if (are_storms) joint$table$storms
  list(margins = if (are_storms) margins else events, events = events, storms = storms)
}

# What the core gives for the `points`, which are values by column.
joint_figures <- function(joint, laws, points, when, question) {
  of <- function(laws) list(recipes = laws$recipes)
  event <- list(
    table = replace(joint$table, "storms", list(laws$storms)), when = when,
    margins = of(laws$margins), events = of(laws$events)
  )
  question$at <- as.vector(do.call(rbind, unname(points[names(joint$margins)])))
  question$each <- length(points[[1]])
  found <- from_joint_core(rs_joint_figures(event, question, thread_count()), joint)
  if (isTRUE(question$draws)) found$draws <- joint_draws(joint, found$draws)
  found
}

from_joint_core <- function(result, joint) {
  if (identical(result, "too_few_scales")) {
    stop_fit(c(
      "Under {least_joint_rows} rows have a value in all of {.field {names(joint$margins)}}.",
      i = "Ask about fewer columns, or fit without those that have the most gaps."
    ))
  }
  from_core(result)
}

# The shares of the storms that are events with these fitted `figures`.
storm_shares <- function(events, question, figures) {
  a_year <- if (question$figure == "period") 1 / figures else -log1p(-figures) / question$spans
  a_year / min(recipe_numbers(events, "per_year"))
}

joint_notes <- function(joint, laws, request, when, question, found) {
  columns <- intersect(names(request), names(joint$margins))
  c(
    sprintf(
      "The event is that %s of %s %s in one row.", when, list_some(columns, sep = ", "),
      if (when == "all") "pass their values" else "passes its value"
    ),
    union(turned_notes(unlist(margin_facts(joint$margins, "tail"))), laws$events$notes),
    note_contrast(list(), question, found),
    if (!is.null(laws$storms)) note_common(storm_shares(laws$events, question, found$fitted)),
    if (any(vapply(joint$margins, nobs, 0) < joint$n)) {
      "The dependence comes from the rows in which none of them is missing."
    },
    note_extrapolation(found$exceedance, rep(found$data_end, length(found$exceedance)), "event")
  )
}
