# What the way in which the data were recorded leaves in doubt.

# With this chance that most of the law lies above its ceiling, the prior sets alpha's lower limit.
least_mostly_cut <- 0.025

recording_flags <- function(fit, spectrum) {
  if (is.null(spectrum$inputs)) {
    return(NULL)
  }
  gap <- fit$used$gap
  tie <- fit$used$censored_tie
  c(
    gap = if (!is.null(gap)) {
      sprintf(
        "No row is at risk between %s and %s, so the chance of getting past that gap is a guess.",
        format_value(gap[1]), format_value(gap[2])
      )
    },
    ceiling = if (isTRUE(fit$mostly_cut > least_mostly_cut)) {
      paste(
        "The values hardly thin out below their ceiling, so nearly all of the law may lie above",
        "it, and alpha may be as low as 0."
      )
    },
    censoring = if (!is.null(tie) && !identical(spectrum$recording, "survival")) {
      sprintf(
        "Rows are censored at %s, which others equal. They count as larger, and that matters.",
        format_value(tie)
      )
    },
    labels = if ("labels" %in% spectrum$recording) {
      "The ends of the bins come from labels of three digits, which cut() may have rounded."
    }
  )
}

recording_advice <- list(
  gap = c(
    i = "alpha holds, but probabilities and quantiles above the gap assume a smooth law across it.",
    i = "Add rows that could be seen in the gap, or fit the rows above it alone."
  ),
  ceiling = c(x = "The lower limit of alpha, and every risk figure, then rest on the prior."),
  censoring = c(
    i = "If they may equal it, lower them a little: the values `x - 1e-6 * censored`.",
    i = "If they are larger, a `Surv` object says so."
  ),
  labels = c(i = "Use `hist(x, breaks, plot = FALSE)`, or `dig.lab = 15` in `cut()`.")
)
