# Slow, obvious versions of what the core computes.

plain_spectrum <- function(x) {
  vapply(seq_len(floor(log2(length(x)))), function(j) {
    maxima <- apply(matrix(x[seq_len(length(x) %/% 2^j * 2^j)], 2^j), 2, max)
    if (all(maxima > 0)) mean(log2(maxima)) else NA_real_
  }, 0)
}

plain_order_free <- function(x) {
  n <- length(x)
  vapply(2^seq_len(floor(log2(n))), function(m) {
    sum(exp(lchoose(seq_len(n) - 1, m - 1) - lchoose(n, m)) * log2(sort(x)))
  }, 0)
}

plain_dilog <- function(p) {
  if (p == 0) 0 else integrate(function(t) -log1p(-t) / t, 0, p, rel.tol = 1e-12)$value
}

plain_zeta <- function(m, k, shared) {
  u <- m + k - shared
  apart <- plain_dilog((m - shared) / u) + plain_dilog((k - shared) / u)
  (pi^2 / 6 - apart - log(m / u) * log(k / u)) / log(2)^2
}

plain_covariance <- function(n, blocks = "disjoint") {
  sizes <- 2^seq_len(floor(log2(n)))
  outer(sizes, sizes, Vectorize(function(a, b) {
    m <- min(a, b)
    k <- max(a, b)
    if (blocks == "disjoint") {
      return(k / m * plain_zeta(m, k, m) / (n %/% m))
    }
    sum(vapply(0:m, function(shared) dhyper(shared, m, n - m, k) * plain_zeta(m, k, shared), 0))
  }))
}

# The rows that give H and C from the whole spectrum.
plain_weights <- function(covariance, j1, j2 = nrow(covariance)) {
  design <- cbind(j1:j2, 1)
  solved <- solve(covariance[j1:j2, j1:j2], design)
  weights <- matrix(0, 2, nrow(covariance))
  weights[, j1:j2] <- solve(crossprod(design, solved), t(solved))
  weights
}

plain_selection <- function(x, p = 0.01, back_start = 4) {
  y <- plain_spectrum(x)
  covariance <- plain_covariance(length(x))
  j1 <- max(1, length(y) - back_start)
  while (j1 > 1) {
    old <- plain_weights(covariance, j1)[1, ]
    gap <- plain_weights(covariance, j1 - 1)[1, ] - old
    margin <- qnorm(1 - p / 2) * sum(old * y) * sqrt(drop(gap %*% covariance %*% gap))
    if (abs(sum(gap * y)) > margin) break
    j1 <- j1 - 1
  }
  j1
}

# The cumulative hazard and its variance at each event, for values without ties.
plain_hazards <- function(x, censored = FALSE, entry = -Inf, weights = 1) {
  w <- rep_len(weights, length(x))
  events <- order(x)[!rep_len(censored, length(x))[order(x)]]
  at_risk <- function(w) vapply(x[events], function(at) sum(w[x >= at & entry < at]), 0)
  share <- w[events] / at_risk(w)
  variance <- share * (share + at_risk(w^2) / at_risk(w)^2) / 2
  data.frame(value = x[events], hazard = cumsum(share), variance = cumsum(variance))
}

# The rearrangement that ?c.maxspectrum documents.
plain_pooling <- function(parts) {
  held <- list()
  for (part in parts) {
    while (length(part) > 0) {
      run <- part[seq_len(2^floor(log2(length(part))))]
      part <- part[-seq_along(run)]
      while (length(run) %in% lengths(held)) {
        equal <- match(length(run), lengths(held))
        run <- c(held[[equal]], run)
        held[[equal]] <- NULL
      }
      held <- c(held, list(run))
    }
  }
  unlist(held[order(-lengths(held))])
}
