# The size and power of tail_test(), beside poweRlaw's tests on the same samples.

source("bench/common.R")
source("bench/laws.R")

powers <- lapply(benchmark_laws, function(law) law$sample)
zeta_chances <- (1:1e5)^-2.5
power_tails <- c(powers, list(
  lomax4 = burr(1 / 4, -1 / 4)$sample,
  lognormal_body = function(n) {
    p <- runif(n)
    z <- qnorm(0.9)
    exp(ifelse(p > 0.1, qnorm(p, lower.tail = FALSE), z + log(0.1 / p) * 0.1 / dnorm(z)))
  },
  pareto_discrete = function(n) floor(powers$pareto(n)),
  zeta = function(n) sample.int(1e5, n, replace = TRUE, prob = zeta_chances),
  frechet_discrete = function(n) ceiling(3 * powers$frechet(n))
))
# Power tails that are harder to tell from light ones.
hard_tails <- list(
  t5 = student(5)$sample, t6 = student(6)$sample, t8 = student(8)$sample,
  lomax6 = burr(1 / 6, -1 / 6)$sample,
  lomax_discrete = function(n) floor(5 * burr(0.3, -0.3)$sample(n))
)
light_tails <- list(
  lognormal = rlnorm, exponential = rexp, weibull = function(n) rweibull(n, 0.5),
  normal = function(n) abs(rnorm(n)), lognormal_top = function(n) qlnorm(runif(n, 0.8, 1), 0, 2),
  cut_off = function(n) pmin(1 / runif(n), 1 + 100 * rexp(n)),
  geometric = function(n) 1 + rgeom(n, 0.1)
)
kinds <- list(power = power_tails, hard = hard_tails, light = light_tails)
samplers <- do.call(c, unname(kinds))

grid <- crossing(law = names(samplers), n = c(300, 1000, 2000, 20000))
rates <- over_grid(grid, 19000, function(cell) {
  tests <- replicate(switch(format(cell$n), "2000" = 2000, "20000" = 400, 1000), {
    test <- quietly(tail_test(samplers[[cell$law]](cell$n)))
    c(test$p.value <= c(0.01, 0.05, 0.2, 0.5), test$verdict == "power")
  })
  c(
    kind = rep(names(kinds), lengths(kinds))[names(samplers) == cell$law],
    as.list(stats::setNames(rowMeans(tests), c("at_1", "at_5", "at_20", "at_50", "power")))
  )
})
store(rates, "power-tail", "1,000 samples a cell; 2,000 at 2,000 values, and 400 at 20,000.")

# Its bootstrap finds its own functions only if it is attached.
library(poweRlaw)

# poweRlaw is given 20 thresholds and 40 bootstrap samples, far fewer than it advises.
peer <- function(x, seed) {
  model <- conpl$new(x)
  thresholds <- quantile(x, seq(0, 0.95, length.out = 20), type = 1, names = FALSE)
  model$setXmin(estimate_xmin(model, thresholds, xmax = Inf))
  seconds <- system.time(fit <- suppressMessages(
    bootstrap_p(model, thresholds, xmax = Inf, no_of_sims = 40, seed = seed)
  ))[["elapsed"]]
  other <- conlnorm$new(x)
  other$setXmin(model$getXmin())
  other$setPars(estimate_pars(other))
  ratio <- compare_distributions(model, other)
  c(
    bootstrap = fit$p <= 0.05, ratio = ratio$test_statistic < qnorm(0.05),
    bootstrap_ms = 1000 * seconds
  )
}

# Each bootstrap starts a cluster of its own, so they take turns.
cores <- 1
compared <- c("pareto", "frechet", "t4", "lognormal", "lognormal_top", "cut_off")
both <- over_grid(crossing(law = compared), 20000, function(cell) {
  as.list(rowMeans(sapply(1:20, function(i) {
    x <- samplers[[cell$law]](2000)
    ours <- function() quietly(tail_test(x))
    c(ours = ours()$p.value <= 0.05, suppressWarnings(peer(x, i)), ours_ms = 1000 * race(ours)[[1]])
  })))
})
store(both, "power-tail-peer", timed = TRUE, paste(
  "20 samples of 2,000 values a row. poweRlaw has 20 thresholds and 40 bootstrap samples."
))

if (has_reference_data) {
  words <- lapply(
    c(x = "occurrences", counts = "words"), reference_column, file = "moby_dick_counts"
  )
  tests <- quietly(list(
    words = do.call(tail_test, words), blackouts = tail_test(reference_column("blackouts", 1)),
    cities = tail_test(reference_column("us_cities", 1)),
    flares = tail_test(reference_column("solar_flares", 1))
  ))
  table <- do.call(rbind, lapply(tests, function(test) tidy(test)[c(1, 3:8)]))
  store(cbind(data = names(tests), table), "power-tail-real", "The data of Clauset et al. (2009).")
}
