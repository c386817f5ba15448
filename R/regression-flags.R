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
    if (is_capped) ties_flag(input$spectrum),
    usual$flags[names(usual$flags) == "curvature"],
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
    i = "alpha then means little. `tail_shape(fit)` and the risk figures allow for that."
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
