# Tables of risk figures.

risk_titles <- c(
  quantile = "Values exceeded with a given probability", probability = "Probabilities of exceeding",
  shortfall = "Means beyond a quantile", level = "Return levels, by period in years",
  layer = "Mean cost of a layer, for each value", yearly_layer = "Mean cost of a layer in a year",
  total_layer = "Mean cost of a layer of the year's total",
  period = "Return periods, in years", chance = "Chances of at least one such event",
  alpha = "Tail index alpha", shape = "Shape xi of the tail"
)

# A table holds at most so many draws, which take 16 GB.
most_draws <- 2^31 - 1

# `request` has the columns that the user gave, and `kind` names a title. `terms` is for the core.
risk_table <- function(distribution, request, options, kind, terms = list()) {
  distribution <- unclass(distribution)
  question <- risk_question(request, options, kind, terms)
  check_question(question, distribution)
  found <- without_rateless(law_figures(distribution, question), distribution, question, kind)
  notes <- risk_notes(distribution, question, found, names(request)[1])
  rows <- risk_rows(distribution, request, found, question)
  new_table(rows, "tail_risk", about = list(
    title = risk_titles[[kind]], level = if (!is_predictive(distribution)) options$level,
    type = distribution$type, notes = notes, kind = kind, variable = law_label(distribution),
    flags = distribution$flags, contrast = options$contrast, n_rows = nrow(rows)
  ))
}

# A figure in years is NA if its law has no rate, or if events are rarer than its period.
without_rateless <- function(found, distribution, question, kind) {
  if (!kind %in% c("level", "period", "chance", "yearly_layer")) {
    return(found)
  }
  rates <- law_rates(distribution)
  has_none <- !is_positive(rates) %in% TRUE & !distribution$had_no_law
  is_rare <- if (kind == "level") as.vector(outer(question$at, rates) <= 1) %in% TRUE else FALSE
  if (!is.null(question$contrast)) is_rare <- is_rare | is_rare[seq_along(question$at)] %in% TRUE
  is_lost <- is_rare | rep(has_none, each = length(question$at))
  if (any(is_lost)) {
    warn_classed("rate", c(
      sprintf(
        "%s of the figures %s NA.", format_count(sum(is_lost)), ngettext(sum(is_lost), "is", "are")
      ),
      i = if (any(is_rare)) {
        "A group or row whose events are rarer than `period` has no such level."
      },
      i = if (any(has_none)) "A group or row has no rate if it had no event, or all at one time."
    ))
    for (field in c("fitted", figure_columns, "exceedance")) found[[field]][is_lost] <- NA
    if (question$draws) found$draws[is_lost, ] <- NA
  }
  found
}

# What a table says of itself. Rows that were joined to it may be of other figures.
about_table <- function(table) {
  about <- attr(table, "about")
  if (isTRUE(nrow(table) > about$n_rows)) about["flags"] else about
}

# The estimates of quantiles with their warnings. They need no draws.
quantile_estimates <- function(distribution, exceedance) {
  question <- list(figure = "quantile", at = exceedance)
  found <- law_figures(distribution, question)
  found$exceedance <- ifelse(is.na(found$fitted), NA, exceedance)
  risk_notes(distribution, question, found, "exceedance")
  found$fitted
}

risk_question <- function(request, options, kind, terms) {
  question <- list(
    figure = sub(".*_", "", kind), at = if (length(request) > 0) request[[1]] else 0,
    spans = if (length(request) > 1) request[[2]]
  )
  c(replace(question, names(terms), terms), options)
}

check_question <- function(question, distribution) {
  count <- law_count(distribution)
  if (question$draws && as.double(count) * length(question$at) * draw_count > most_draws) {
    stop_input(c(
      "{.code draws = TRUE} would give over {format_count(most_draws)} numbers.",
      i = "Ask about fewer rows at a time. Their draws still belong together."
    ))
  }
  if (is.null(question$contrast)) {
    return()
  }
  if (count < 2) {
    stop_input(c(
      "{.arg contrast} needs two or more groups, windows or rows, and there {?is/are} {count}.",
      i = "To compare separate fits, ask each for {.code draws = TRUE}, and divide those."
    ))
  }
  if (!1 %in% present_laws(distribution)) {
    stop_input(c(
      "The first group, window or row has no figures, so nothing can be set against it.",
      i = "Put another first, as in {.code tail_distribution(fit)[-1]}."
    ))
  }
}

# The keys, the request and the figures. A contrast leaves out the first law.
risk_rows <- function(distribution, request, found, question) {
  count <- law_count(distribution)
  law <- rep(seq_len(count), each = length(question$at))
  columns <- c(lapply(request, rep, count), found[c(figure_columns, if (question$draws) "draws")])
  rows <- keyed_table(distribution$keys, columns, law)
  if (is.null(question$contrast)) rows else rows[law > 1, , drop = FALSE]
}

#' @export
print.tail_risk <- function(x, digits = 4, ...) {
  about <- about_table(x)
  if (!is.null(about$title)) {
    say(
      about$title, if (!is.null(about$contrast)) paste0(", as ", about$contrast, "s"),
      if (!is.null(about$level)) paste(", with", format_level(about$level), "limits"),
      if (about$type == "block") " that allow for dependence"
    )
  }
  table <- plain_table(x)
  for (name in names(Filter(is.matrix, table))) {
    table[[name]] <- rep(sprintf("<%d draws>", ncol(table[[name]])), nrow(table))
  }
  figures <- utils::tail(which(sub("^[.]", "", names(table)) %in% figure_columns), 3)
  if (length(figures) == 3) {
    is_unitless <- any(about$title == risk_titles[c("probability", "chance", "period")])
    table[figures] <- shown_figures(table[figures], digits, is_unitless)
  }
  print_table(table, min(figures, ncol(table) + 1) - 1, digits, ...)
  for (note in about$notes) say(note)
  say_flags(about$flags)
  invisible(x)
}

#' @export
tidy.tail_risk <- function(x, ...) {
  table <- plain_table(x)
  limits <- match(names(table), c("lower", "upper"))
  names(table)[!is.na(limits)] <- c("conf.low", "conf.high")[stats::na.omit(limits)]
  table
}
