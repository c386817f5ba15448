# The checks of a backtest's whole sample. Its parts are too small to show these faults.

backtest_flags <- c("code", "outliers", "ties")

# The backtest with any `flags`, each of which is raised once.
with_sample_flags <- function(backtest, input, na.rm) {
  tail <- backtest$sample$tail
  found <- sample_findings(input$rows, tail)
  flags <- found$flags[names(found$flags) %in% backtest_flags]
  if (length(flags) > 0) {
    about <- list(
      name = input$name, is_formula = input$is_formula, codes = found[["codes"]],
      outliers = found[["outliers"]], spectrum = c(list(tail = tail, na.rm = na.rm), input$rules)
    )
    warn_flags(flags, c(about, list(advice = backtest_advice(about))))
    backtest$flags <- flags
  }
  backtest
}

# The adaptive fit makes the checks. Values that it cannot fit are still checked for codes.
sample_findings <- function(rows, tail) {
  with_brief_errors(
    hush_warnings(fit_tail(rows$x, "adaptive", tail = tail, na.rm = TRUE, cluster = rows$cluster)),
    function(cause) {
      codes <- row_codes(rows["x"], tail)
      list(codes = codes, flags = code_flag(codes))
    }
  )
}

# A backtest can neither trim nor censor, as a fit is advised to.
backtest_advice <- function(about) {
  removal <- if (are_outliers_codes(about)) {
    paste("If they are codes for a missing value,", code_advice(about))
  } else {
    "If they are codes for a missing value, or totals, make them NA and use `na.rm = TRUE`."
  }
  list(
    outliers = c(i = removal, i = "Nothing was dropped, so they count in every score."),
    ties = c(
      x = "No value can breach a forecast above a cap, so the scores favour forecasts at the cap.",
      i = "If that is a cap, test only an `exceedance` whose quantile lies well below it."
    )
  )
}
