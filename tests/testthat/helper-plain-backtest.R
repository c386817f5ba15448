# The statistics of a backtest, slowly.

plain_loss <- function(forecast, y, exceedance, all) {
  centre <- sort(all, decreasing = TRUE)[length(all) %/% 2 + 1]
  above <- sort(all[all > centre], decreasing = TRUE)
  g <- function(x) asinh((x - centre) / (above[length(above) %/% 2 + 1] - centre))
  ((y <= forecast) - (1 - exceedance)) * (g(forecast) - g(y)) / exceedance
}

# The mean of `scores` and its error. Each score has the group that it was `fitted` and `tested` on.
plain_jackknife <- function(scores, fitted, tested, are_ordered = TRUE) {
  groups <- sort(unique(c(fitted, tested)))
  count <- length(groups)
  without <- vapply(groups, function(g) mean(scores[fitted != g & tested != g]), 0)
  correlation <- if (are_ordered) max(0, acf(without, plot = FALSE)$acf[2]) else 0
  c(mean(scores), sqrt(1 + 2 * correlation) * sd(without) * (count - 1) / sqrt(count))
}

plain_coverage_ratio <- function(is_breach, exceedance) {
  before <- utils::head(is_breach, -1)
  after <- is_breach[-1]
  log_likelihood <- function(chance) sum(dbinom(after, 1, chance, log = TRUE))
  2 * (log_likelihood(ave(as.double(after), before)) - log_likelihood(exceedance))
}
