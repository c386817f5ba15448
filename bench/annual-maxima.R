# How return levels are scored on annual maxima, for bench/stations.R and bench/years.R.

chances <- 1 / c(20, 50, 100)

# The generalised extreme value law of Hosking, Wallis and Wood (1985), from three weighted moments.
by_moments <- function(x) {
  n <- length(x)
  b <- vapply(0:2, function(r) mean(sort(x) * choose(seq_len(n) - 1, r) / choose(n - 1, r)), 0)
  ratio <- (2 * b[2] - b[1]) / (3 * b[3] - b[1]) - log(2) / log(3)
  k <- 7.859 * ratio + 2.9554 * ratio^2
  scale <- (2 * b[2] - b[1]) * k / gamma(1 + k) / (1 - 2^-k)
  b[1] + scale / k * (gamma(1 + k) - (-log(1 - chances))^k)
}

# For each year that was left out: its quantile loss, over the chance and the site's standard
# deviation, and whether it breaks the 100-year level, over the chance of that.
score_levels <- function(levels, maxima, seen) {
  excess <- outer(c(levels), maxima[-seen], function(level, value) (value - level) / sd(maxima))
  loss <- pmax(excess * (1 - chances), -excess * chances) / chances
  cbind(loss = colMeans(loss), breaches = (excess[3, ] > 0) / chances[3])
}
