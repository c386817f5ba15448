# Return levels from short records of annual maxima, scored on each site's other years.

source("bench/common.R")

if (!has_reference_data) {
  message("The real data are not at hand, so the stored results stay.")
  quit()
}
maxima <- data.frame(sapply(
  c("network", "site", "value"), reference_column, file = "annual_maxima", simplify = FALSE
))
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

methods <- list(
  adaptive = function(x) quietly(tail_quantile(fit_tail(x, "adaptive"), chances))$estimate,
  l_moments = by_moments
)

# For each year that was left out: its quantile loss, over the chance and the site's standard
# deviation, and whether it breaks the 100-year level, over the chance of that.
score_site <- function(x, years, method) {
  seen <- sample.int(length(x), years)
  excess <- outer(method(x[seen]), x[-seen], function(level, value) (value - level) / sd(x))
  loss <- pmax(excess * (1 - chances), -excess * chances) / chances
  cbind(loss = colMeans(loss), breaches = (excess[3, ] > 0) / chances[3])
}

grid <- crossing(years = c(15, 32), network = unique(maxima$network), method = names(methods))
cells <- over_grid(grid, 0, function(cell) {
  # Every method sees the same years.
  set.seed(23000 + cell$years)
  sites <- with(maxima[maxima$network == cell$network, ], split(value, site))
  scores <- lapply(rep(sites, 20), score_site, cell$years, methods[[cell$method]])
  as.list(colMeans(do.call(rbind, scores)))
})
print(cells, digits = 3, row.names = FALSE)
rows <- lapply(split(cells, cells[c("method", "years")]), function(cell) {
  cbind(
    cell[1, c("years", "method")], loss = geometric_mean(cell$loss), breaches = mean(cell$breaches)
  )
})
store(do.call(rbind, rows), "stations", "20 random records from each of 287 sites.")
