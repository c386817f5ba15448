# Populations for the test of risk figures. Each has a sampler and the value that is exceeded
# with probability p.

real_values <- function() {
  column <- reference_column
  list(
    medical = column("soa_medical", "size"), french_fire = column("french_fire", "claim"),
    injury = column("australian_injury", "claim"),
    sp500 = -column("sp500_log_returns", "log_return"),
    degrees = column("as_degree_2002", "degree"), flares = column("solar_flares", "intensity"),
    norwegian_fire = column("norwegian_fire", "size"),
    french_motor = column("french_motor", "claim"),
    rain = column("english_rain", "mm"), bmw = -column("bmw_log_returns", "log_return"),
    cities = column("us_cities", "population"),
    words = rep(column("moby_dick_counts", "occurrences"), column("moby_dick_counts", "words"))
  )
}

# These played no part in choosing the settings of the model.
held_out_values <- function() {
  files <- c("baseball_salaries", "comic_appearances", "film_votes", "retweets")
  sapply(files, reference_column, 1, simplify = FALSE)
}

as_population <- function(x) {
  list(
    size = length(x), sample = function(n) x[sample.int(length(x), n, replace = TRUE)],
    exceeded = function(p) quantile(x, 1 - p, names = FALSE)
  )
}

by_quantiles <- function(exceeded) {
  list(sample = function(n) exceeded(runif(n)), exceeded = exceeded)
}

tapered <- function(H, corner) {
  survival <- function(x) x^(-1 / H) * exp((1 - x) / corner)
  list(
    sample = function(n) pmin(runif(n)^-H, 1 + corner * rexp(n)),
    exceeded = function(p) uniroot(function(x) survival(x) - p, c(1, p^-H), tol = 1e-9)$root
  )
}

# Tails that keep bending.
bending_laws <- list(
  lognormal = by_quantiles(function(p) qlnorm(p, 0, 1.5, lower.tail = FALSE)),
  lognormal_top = by_quantiles(function(p) qlnorm(p / 20, 0, 2, lower.tail = FALSE)),
  weibull = by_quantiles(function(p) qweibull(p, 0.5, lower.tail = FALSE)),
  gamma = by_quantiles(function(p) qgamma(p, 2, lower.tail = FALSE)),
  tapered_early = tapered(0.8, 30), tapered_late = tapered(0.6, 100),
  pareto_shifted = by_quantiles(function(p) p^-0.25 - 0.9),
  two_slopes = by_quantiles(function(p) pmin(p^-0.9, 0.03^-0.45 * p^-0.45)),
  slowly_falling = by_quantiles(function(p) exp((-log(p))^0.8)),
  uneven = by_quantiles(function(p) exp(1.6 * log1p(-log(p) / 2) + 0.15 * sin(-1.5 * log(p))))
)

# Misses in logs, with a column for each sample and the rows estimate, lower and upper.
score_misses <- function(misses) {
  good <- colSums(is.finite(misses)) == 3
  m <- misses[, good, drop = FALSE]
  outside <- pmax(m[2, ], -m[3, ], 0)
  data.frame(
    bias = mean(m[1, ]), error = sqrt(mean(m[1, ]^2)), coverage = sum(outside == 0) / length(good),
    width = median(m[3, ] - m[2, ]), score = mean(m[3, ] - m[2, ] + 40 * outside),
    failed = sum(!good)
  )
}
