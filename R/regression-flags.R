# What the checks find in a regression.

regression_flags <- function(input, usual, found, collinear) {
  outliers <- usual$outliers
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
    if (is_capped) ties_flag(input$spectrum), clusters_flag(input$spectrum),
    usual$flags[names(usual$flags) == "curvature"],
    collinear = if (length(collinear) > 0) {
      sprintf("Some columns are constant or repeat others, in %s.", list_some(collinear))
    },
    misfit = if (!is.null(found$misfit)) misfit_finding(found$misfit),
    unsettled = if (!found$common$has_settled) "The estimates had not settled when fitting stopped."
  )
}

misfit_finding <- function(ratios) {
  ratios <- format_number(ratios, 2)
  paste(
    "The model fits some rows badly: large values are from", ratios[1], "to", ratios[2],
    "times as common as it says, depending on the covariates."
  )
}

# Where it differs from the advice for a fit.
regression_advice <- list(
  outliers = c(i = "If they are codes for a missing value, leave them out. Nothing was dropped."),
  curvature = c(
    i = "alpha then means little. `tail_shape(fit)` and the risk figures allow for that."
  ),
  collinear = c(
    i = "Risk figures hold for rows like those of the data, but the effects cannot be told apart.",
    i = "Leave out a term that repeats another."
  ),
  dependence = c(
    i = "The tests of terms are then too bold. Name the rows that belong together in `cluster`.",
    i = "For a time series, risk functions also take `type = \"block\"`."
  ),
  trend = c(
    x = "The terms do not allow for that, so the figures may be far from today's.",
    i = "Make the time a term, as in `date` or `s(date)`. If the book has grown, give `exposure`."
  ),
  misfit = c(
    x = "Figures for some rows may be far off.",
    i = "Let a term bend, as in `s(x)`, or let it move the `spread`.", i = scale_advice
  ),
  unsettled = c(
    i = "Try `spread = ~ 1, shape = ~ 1`, or fewer terms.",
    i = "Look also for heavy ties, and for levels with no large value."
  )
)
