# The law of the usual row, which a regression and pooled groups both fit to their residuals.

common_result <- function(found) {
  if (identical(found, "too_few_scales")) {
    stop_fit(c(
      "Too few different values are known in full, above zero, to compare the rows' tails.",
      i = "Check {.arg tail}, and look for heavy ties or censoring."
    ))
  }
  from_core(found)
}

# The adaptive fit of the `usual` row, and its `law` as a table.
# `common` is from the core, and `spectrum` is that of `rows`, or one with the same options.
usual_law <- function(common, rows, spectrum) {
  moved <- c(
    list(x = common$values), rows[intersect(c("counts", "weights", "censored"), names(rows))],
    if (!is.null(common$entries)) list(observed_above = common$entries)
  )
  used <- which(moved$x > (moved$observed_above %||% -Inf))
  if (length(used) < length(moved$x)) moved <- take_rows(moved, used)
  options <- list(
    blocks = "all", tail = "right", na.rm = FALSE, inputs = if (length(moved) > 1) names(moved)[-1]
  )
  source <- read_rows(moved, options)["spectrum"]
  # Unless the effects add, only a left tail may be measured from below zero.
  if (spectrum$tail == "left" || common$origin != 0) source$spectrum$tail <- "left"
  settings <- fit_settings("adaptive")
  fit <- fit_sources(list(source), settings)[[1]]
  if (is.null(fit) || fit_origin(fit) < 0 && source$spectrum$tail != "left") {
    common_result("too_few_scales")
  }
  law <- c(common[c("origin", "pivot", "pivot_hazard")], from_core(rs_reference(fit$spectrum, 1)))
  list(usual = fit, law = law)
}

# As risk_figures(). `rows` is for rs_conditional(), and `row` has the row of each element of `at`.
conditional_figures <- function(law, rows, request, row) {
  figures <- from_core(
    rs_conditional(law, rows, c(request, list(row = as.integer(row))), thread_count())
  )
  c(figures, list(start = min(1, max(0.5, 3 * exp(-law$pivot_hazard))), reach = reach_of(law)))
}

regression_flags <- function(input, usual, found, collinear) {
  outliers <- usual$usual$outliers
  if (!is.null(outliers)) {
    top <- utils::head(order(-found$common$values), sum(outliers$counts))
    outliers <- sprintf(
      "Given their covariates, some values do not belong with the rest: %s.",
      list_some(sprintf("%s in row %.0f", format_value(input$rows$x[top]), input$numbers[top]))
    )
  }
  events <- input$spectrum$tally$events
  is_top <- isTRUE(utils::tail(events$value, 1) > max(-Inf, input$spectrum$tally$censored$value))
  is_capped <- is_top && !has_code_at_top(input$codes, input$spectrum)
  c(
    character(), code_flag(input$codes), outliers = outliers,
    if (is_capped) ties_flag(input$spectrum),
    usual$usual$flags[names(usual$usual$flags) == "curvature"],
    collinear = if (length(collinear) > 0) {
      sprintf("Some columns are constant or repeat others, in %s.", list_some(collinear))
    },
    unsettled = if (!found$common$has_settled) "The estimates had not settled when fitting stopped."
  )
}

# Where it differs from the advice for a fit.
regression_advice <- list(
  outliers = c(i = "If they are codes for a missing value, leave them out. Nothing was dropped."),
  curvature = c(
    i = "alpha then describes the range of the data only. Risk figures allow for the bend."
  ),
  collinear = c(
    i = "Risk figures hold for rows like those of the data, but the effects cannot be told apart.",
    i = "Leave out a term that repeats another."
  ),
  dependence = c(
    i = "The tests of terms are then too bold. Risk functions take `type = \"block\"`."
  ),
  unsettled = c(i = "Use fewer terms, and look for heavy ties or for levels with no large value.")
)
