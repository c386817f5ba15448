# Rows that depend on each other, for bench/clusters.R. Each design gives a table with the values
# `y` and their `cluster`. Its argument multiplies the number of clusters.

pareto <- function(n, alpha = 2) runif(n)^(-1 / alpha)

# Rows in clusters of these sizes, of which `value(cluster, n)` gives the values.
clustered <- function(sizes, value) {
  cluster <- rep(seq_along(sizes), sizes)
  data.frame(cluster, y = value(cluster, length(cluster)))
}

per_cluster <- function(cluster, draw, ...) draw(max(cluster), ...)[cluster]

# Lomax values whose normal scores have this correlation within a cluster.
correlated <- function(cluster, correlation) {
  score <- sqrt(correlation) * per_cluster(cluster, rnorm) +
    sqrt(1 - correlation) * rnorm(length(cluster))
  pnorm(score, lower.tail = FALSE)^-0.4 - 1
}

cluster_designs <- list(
  panel = function(times) {
    clustered(rep(10, 500 * times), \(id, n) per_cluster(id, pareto) * rlnorm(n, 0, 0.3))
  },
  short_panel = function(times) {
    clustered(rep(4, 150 * times), \(id, n) per_cluster(id, pareto, 3) * rlnorm(n, 0, 0.15))
  },
  long_panel = function(times) clustered(rep(60, 40 * times), \(id, n) correlated(id, 0.4)),
  households = function(times) {
    clustered(1 + rpois(800 * times, 1.5), \(id, n) per_cluster(id, rlnorm, 10, 0.8))
  },
  storms = function(times) {
    clustered(1 + rgeom(200 * times, 0.08), \(id, n) per_cluster(id, pareto) * rlnorm(n, 0, 0.5))
  },
  # A worse storm has more claims too.
  growing_storms = function(times) {
    force <- pareto(300 * times, 4)
    clustered(1 + rpois(length(force), 4 * force), \(id, n) force[id] * pareto(n, 3))
  },
  light_tail = function(times) {
    clustered(rep(20, 100 * times), \(id, n) 10 + per_cluster(id, rnorm) + rnorm(n))
  },
  censored_panel = function(times) {
    rows <- clustered(rep(6, 400 * times), \(id, n) correlated(id, 0.7))
    transform(rows, limit = per_cluster(cluster, sample, x = c(3, 8, Inf), replace = TRUE))
  },
  # Richer villages are drawn more often, and weigh less.
  survey = function(times) {
    rows <- clustered(rep(30, 100 * times), \(id, n) correlated(id, 0.3))
    is_rich <- rows$cluster %% 2 == 0
    transform(
      rows, y = y * (1 + is_rich), stratum = is_rich,
      weight = (3 - 2 * is_rich) * per_cluster(cluster, runif, 0.5, 1.5)
    )
  },
  small_survey = function(times) {
    rows <- clustered(rep(40, 25 * times), \(id, n) correlated(id, 0.2))
    transform(rows, weight = rlnorm(length(y), 0, 0.5))
  }
)

# The values that a design's rows pass with these chances.
true_quantiles <- function(design, chances) {
  rows <- design(1500)
  order <- order(rows$y, decreasing = TRUE)
  weights <- rep_len(if (is.null(rows$weight)) 1 else rows$weight, nrow(rows))[order]
  rows$y[order][findInterval(chances * sum(weights), cumsum(weights))]
}

fit_design <- function(rows, is_clustered = TRUE) {
  if (is_clustered && !is.null(rows$stratum)) {
    design <- survey::svydesign(~cluster, strata = ~stratum, weights = ~weight, data = rows)
    return(quietly(fit_tail(y ~ 1, design)))
  }
  limit <- if (is.null(rows$limit)) Inf else rows$limit
  quietly(fit_tail(
    pmin(rows$y, limit), "adaptive", weights = rows$weight,
    cluster = if (is_clustered) rows$cluster,
    censored = if (!is.null(rows$limit)) rows$y > limit
  ))
}
