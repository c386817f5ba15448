# The rate of any dated fit.

# As yearly_rate(). A regression whose rows may differ in their rates also has their `model`.
event_rate <- function(fit, peaks = NULL) {
  record <- fit$record
  if (!is_regression(fit) || !is.finite(record$rate)) {
    return(yearly_rate(fit, peaks))
  }
  if (!is_listed(record)) {
    share <- peak_share(fit$rows, peaks)
    model <- if (length(unique(record[["places"]]$rates)) > 1) rate_model(fit, share)
    return(list(rate = record$rate * share, error = 0, model = model))
  }
  chance_of <- function(at) {
    law_figures(row_laws(fit), list(figure = "probability", at = t(at)))$fitted
  }
  amounts <- event_amounts(fit$rows, record, seen_chances(fit$rows, chance_of), peaks)
  found <- listed_rate(amounts, record)
  differs <- length(c(record[["places"]], record[["follows"]], found$exposure)) > 0
  c(found, list(model = if (differs) rate_model(fit, amounts)))
}
