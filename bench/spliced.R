# Extreme quantiles of tails that the body does not foretell.

source("bench/common.R")
source("bench/populations.R")

# Each body gives the value that is exceeded with probability p, and its density.
body_law <- function(quantile, density, ...) {
  list(
    exceeded = function(p) quantile(p, ..., lower.tail = FALSE),
    density = function(x) density(x, ...)
  )
}
bodies <- list(
  gamma = body_law(qgamma, dgamma, 0.7), lognormal = body_law(qlnorm, dlnorm, 0, 0.6),
  pareto = list(exceeded = function(p) p^-0.7, density = function(x) x^(-1.7 / 0.7) / 0.7),
  normal = body_law(qnorm, dnorm, 20, 4)
)

# Above the body's top `share`, a generalised Pareto law with shape `xi` carries on its density.
splice <- function(body, xi, share) {
  join <- body$exceeded(share)
  scale <- share / body$density(join)
  by_quantiles(function(p) {
    rise <- log(share / p)
    ifelse(rise < 0, body$exceeded(p), join + scale * if (xi == 0) rise else expm1(xi * rise) / xi)
  })
}

grid <- crossing(n = c(2000, 20000), body = names(bodies), xi = c(-0.2, 0, 0.2, 0.5))
cells <- over_grid(grid, 22000, function(cell) {
  law <- splice(bodies[[cell$body]], cell$xi, if (cell$n == 2000) 0.05 else 0.015)
  p <- 1 / (2 * cell$n)
  figures <- replicate(300, quietly({
    unlist(tail_quantile(fit_tail(law$sample(cell$n), "adaptive"), p)[-1])
  }))
  score_misses(log(figures / law$exceeded(p)))
})
store(cells, "spliced", "300 samples a cell.")
with(cells, cat(
  "\nerror", geometric_mean(error), "coverage", mean(coverage), "least", min(coverage),
  "score", geometric_mean(score), "\n"
))
