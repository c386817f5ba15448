# How often the limits of a contrast hold the truth: between separate groups, between pooled groups,
# and between rows of a regression. An argument, if there is one, is added to the seeds.

source("bench/common.R")
source("bench/designs.R")

seed <- 40000 + as.numeric(c(commandArgs(TRUE), 0)[1])

gev <- function(place, spread, xi) function(p) place + spread * expm1(-xi * log(-log1p(-p))) / xi

# Each is the value that is exceeded with the chance p, in the first group and in the second.
pairs <- list(
  same = list(function(p) p^-0.5, function(p) p^-0.5),
  scaled = list(function(p) -qt(p / 2, 3), function(p) -1.5 * qt(p / 2, 3)),
  heavier = list(function(p) p^-0.4, function(p) p^-0.6),
  lomax = list(function(p) p^-0.2 - 1, function(p) p^-0.6 - 1),
  burr = list(function(p) (p^-0.5 - 1), function(p) 2 * (1 / p - 1)^0.5),
  lognormal = list(function(p) exp(-qnorm(p)), function(p) exp(-1.2 * qnorm(p))),
  light = list(function(p) qgamma(p, 1.5, lower.tail = FALSE), function(p) p^-0.5),
  floods = list(gev(30, 10, 0.2), gev(40, 10, 0.2)),
  heat = list(gev(33, 1.5, -0.2), gev(34, 1.5, -0.2))
)

# The chance of passing `x`, for a vectorised function of the value at each chance.
chance_of <- function(value, x) {
  ends <- matrix(c(0, 60), length(value(0.5)), 2, byrow = TRUE)
  for (step in 1:45) {
    middle <- rowMeans(ends)
    ends[cbind(seq_along(middle), 1 + (value(exp(-middle)) > x))] <- middle
  }
  exp(-rowMeans(ends))
}

# `value(p)` has the true value for each law. The risk ratio and the layer are of the first law's
# value at the chance `near`, and the quantiles at the chance `far`.
score_contrasts <- function(distribution, value, near, far) {
  x <- value(near)[1]
  top <- value(far)[1]
  inside <- x + (top - x) * (1:12 - 0.5) / 12
  layers <- rowMeans(vapply(inside, chance_of, value(near), value = value))
  over_first <- function(truth) truth[-1] / truth[1]
  holds <- function(table, truth) mean(table$lower <= truth & truth <= table$upper)
  quietly(c(
    quantile_ratio = holds(
      tail_quantile(distribution, far, contrast = "ratio"), over_first(value(far))
    ),
    quantile_difference = holds(
      tail_quantile(distribution, near, contrast = "difference"), value(near)[-1] - x
    ),
    risk_ratio = holds(
      tail_probability(distribution, x, contrast = "ratio"), over_first(chance_of(value, x))
    ),
    layer_ratio = holds(
      tail_layer(distribution, x, top - x, contrast = "ratio"), over_first(layers)
    )
  ))
}

of_groups <- function(name, n) {
  value <- function(p) c(pairs[[name]][[1]](p[1]), pairs[[name]][[2]](p[length(p)]))
  y <- unlist(lapply(pairs[[name]], function(law) law(runif(n))))
  fit <- quietly(fit_tail(y ~ g, data.frame(y, g = rep(1:2, each = n)), "adaptive"))
  score_contrasts(tail_distribution(fit), value, 5 / n, 1 / (2 * n))
}

# Twenty sites of annual maxima, whose sizes differ, and whose shapes may.
regions <- list(alike = 0, varied = 0.1)

of_sites <- function(name, n) {
  place <- rlnorm(20, 5, 0.2)
  value <- gev(place, place * rlnorm(20, log(0.3), 0.1), rnorm(20, 0.15, regions[[name]]))
  sites <- data.frame(site = 1:20, y = value(runif(20 * n)))
  fit <- quietly(fit_tail(y ~ site, sites, pool = TRUE))
  score_contrasts(tail_distribution(fit), value, 0.1, 0.01)
}

of_rows <- function(name, n) {
  design <- c(designs, further)[[name]]
  fit <- quietly(tail_regression(smooths, draw_rows(n, design)))
  fresh <- draw_rows(12, design)
  distribution <- quietly(tail_distribution(fit, fresh))
  score_contrasts(distribution, function(p) design(fresh, p), 0.01, 0.001)
}

# Yearly maxima of heat, which rise with the warming of the globe: its last year against its first.
of_climates <- function(name, n) {
  years <- data.frame(warming = 1.2 * (seq_len(n) / n)^2)
  value <- function(warming) gev(33 + 1.5 * warming, 1.5, -0.2)
  years$heat <- value(years$warming)(runif(n))
  ends <- years[c(1, n), ]
  distribution <- tail_distribution(quietly(tail_regression(heat ~ warming, years)), ends)
  score_contrasts(distribution, value(ends$warming), 0.1, 0.01)
}

# Three small groups with Pareto tails, of which the second is far heavier.
of_levels <- function(name, n) {
  value <- function(p) p^-c(0.3, 0.5, 0.3)
  rows <- data.frame(level = gl(3, 1, 3 * n), y = value(runif(3 * n)))
  distribution <- quietly(switch(name,
    "three groups" = tail_distribution(fit_tail(y ~ level, rows, pool = TRUE)),
    "three levels" = tail_distribution(tail_regression(y ~ level, rows), rows[1:3, ])
  ))
  score_contrasts(distribution[1:2], function(p) rep_len(p, 2)^-c(0.3, 0.5), 0.1, 0.01)
}

grid <- rbind(
  crossing(between = "groups", design = names(pairs), n = c(100, 2000)),
  crossing(between = "pooled groups", design = names(regions), n = c(15, 50, 300)),
  crossing(between = "rows", design = names(c(designs, further)), n = 2000),
  crossing(between = "rows", design = "warming", n = c(70, 300)),
  crossing(between = "rows", design = "three levels", n = c(60, 200)),
  crossing(between = "pooled groups", design = "three groups", n = c(60, 200))
)
cells <- over_grid(grid, seed, function(cell) {
  sample <- switch(cell$between, groups = of_groups, "pooled groups" = of_sites, of_rows)
  samples <- if (cell$between == "groups" || grepl("warming|three", cell$design)) 400 else 150
  if (cell$design == "warming") sample <- of_climates
  if (startsWith(cell$design, "three")) sample <- of_levels
  as.list(rowMeans(replicate(samples, sample(cell$design, cell$n))))
})
store(cells, "contrasts", paste(
  "Coverage of 95% limits in 400 samples with one contrast each, or in 150 samples of 20 sites or",
  "of 12 rows."
))
