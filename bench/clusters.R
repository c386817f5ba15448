# Intervals and tests for rows that depend on each other.

source("bench/common.R")
source("bench/cluster-designs.R")

samples <- as.numeric(Sys.getenv("MAXSPECTRUM_SAMPLES", 400))
seed <- as.numeric(Sys.getenv("MAXSPECTRUM_SEED", 31000))

holds <- function(table, truth) table$lower <= truth & truth <= table$upper
log_width <- function(table) log(table$upper / table$lower)

chances <- c(half = 0.5, tenth = 0.1, hundredth = 0.01, thousandth = 0.001)
cells <- over_grid(crossing(design = names(cluster_designs)), seed, function(cell) {
  design <- cluster_designs[[cell$design]]
  truth <- true_quantiles(design, chances)
  runs <- replicate(samples, {
    rows <- design(1)
    c(
      holds(quietly(tail_quantile(fit_design(rows), chances)), truth),
      holds(quietly(tail_quantile(fit_design(rows, is_clustered = FALSE), 0.01)), truth[3])
    )
  })
  as.list(stats::setNames(rowMeans(runs), c(names(chances), "hundredth_without")))
})
store(cells, "clusters", paste(
  "Coverage of the quantiles that are passed with each chance, in", samples, "samples a row."
))

cells <- over_grid(crossing(clusters = c(20, 100, 500)), seed + 100, function(cell) {
  ratios <- replicate(samples / 2, {
    x <- pareto(2000)
    width <- function(...) log_width(quietly(tail_quantile(fit_tail(x, "adaptive", ...), chances)))
    width(cluster = sample(cell$clusters, 2000, replace = TRUE)) / width()
  })
  as.list(stats::setNames(rowMeans(ratios), names(chances)))
})
store(cells, "clusters-idle", paste(
  "Mean width with random clusters of 2,000 independent values, over that without, in",
  samples / 2, "samples a row."
))

# Each gives whether an interval holds the truth, and whether a test rejects an effect that is none.
lomax_quantile <- function(chance) chance^-0.4 - 1
people <- function(count, waves, correlation) {
  rows <- clustered(rep(waves, count), \(id, n) 1 + correlated(id, correlation))
  transform(rows, between = per_cluster(cluster, runif), within = runif(length(y)))
}
regression_on <- function(count, waves, correlation) {
  function(by) {
    rows <- transform(people(count, waves, correlation), y = y * exp(within))
    fit <- quietly(tail_regression(y ~ between + within, rows, cluster = if (by) cluster))
    found <- quietly(tail_quantile(fit, 0.01, newdata = data.frame(between = 0.9, within = 0.5)))
    limits <- confint(fit, "size:between")
    c(holds(found, exp(0.5) * (1 + lomax_quantile(0.01))), !covers(limits, 0))
  }
}
models <- list(
  regression = regression_on(300, 8, 0.7),
  regression_of_few = regression_on(40, 50, 0.3),
  groups = function(by) {
    rows <- transform(people(600, 8, 0.8), group = cluster %% 2)
    fits <- quietly(fit_tail(y ~ group, rows, "adaptive", cluster = if (by) cluster))
    ratio <- quietly(tail_quantile(fits, 0.01, contrast = "ratio"))
    c(holds(ratio, 1), quietly(compare_tails(fits))$p.value < 0.05)
  },
  pooled_people = function(by) {
    rows <- transform(people(300, 5, 0.8), site = cluster %% 15)
    fits <- quietly(
      fit_tail(y * exp(site / 5) ~ site, rows, pool = TRUE, cluster = if (by) cluster)
    )
    found <- quietly(tail_quantile(fits, 0.01))
    c(mean(holds(found, exp(0:14 / 5) * (1 + lomax_quantile(0.01)))), NA)
  },
  pooled_years = function(by) {
    rows <- transform(people(50, 20, 0.7), site = 1:20)
    fits <- quietly(
      fit_tail(y * exp(site / 9) ~ site, rows, pool = TRUE, cluster = if (by) cluster)
    )
    found <- quietly(tail_quantile(fits, 0.01))
    c(mean(holds(found, exp(1:20 / 9) * (1 + lomax_quantile(0.01)))), NA)
  },
  power_test = function(by) {
    rows <- cluster_designs$panel(1)
    fit <- quietly(fit_tail(y ~ 1, rows, "adaptive", cluster = if (by) cluster))
    c(covers(confint(fit, "alpha"), 2), quietly(tail_test(fit))$p.value <= 0.05)
  }
)
cells <- over_grid(crossing(model = names(models)), seed + 200, function(cell) {
  rates <- function(by) rowMeans(replicate(samples / 2, models[[cell$model]](by)))
  found <- c(rates(TRUE), rates(FALSE))
  as.list(stats::setNames(found, c("coverage", "size", "coverage_without", "size_without")))
})
store(cells, "clusters-models", paste(samples / 2, "samples a row, with `cluster` and without."))

# Returns with Student's errors, whose volatility lasts for months.
garch <- function(n, news, memory, df) {
  x <- rt(n + 1000, df) * sqrt((df - 2) / df)
  variance <- 1
  for (i in seq_along(x)) {
    x[i] <- x[i] * sqrt(variance)
    variance <- 1 - news - memory + news * x[i]^2 + memory * variance
  }
  tail(x, n)
}
grid <- data.frame(
  news = c(0.1, 0.08, 0.15, 0.1), memory = c(0.88, 0.9, 0.75, 0.88), df = c(6, 30, 5, 6),
  days = c(2500, 2500, 2500, 1000)
)
cells <- over_grid(grid, seed + 300, function(cell) {
  returns <- function(n) garch(n, cell$news, cell$memory, cell$df)
  truth <- quantile(abs(returns(1e7)), 0.98, names = FALSE)
  as.list(rowMeans(replicate(samples, {
    fit <- quietly(fit_tail(returns(cell$days), "adaptive", tail = "left"))
    risk <- function(type) holds(quietly(tail_quantile(fit, 0.01, type = type)), truth)
    c(
      plain = risk("asymptotic"), block = risk("block"), warned = "dependence" %in% names(fit$flags)
    )
  })))
})
store(cells, "garch-risk", paste(
  "Coverage of the 1% value at risk, and the share of fits that warn, in", samples, "series a row."
))
