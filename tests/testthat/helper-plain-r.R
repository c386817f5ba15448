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

# The laws of the bias at positions `i` that reach `top`.
plain_shapes <- function(i, top) {
  smooth <- exp(-outer(i, i, "-")^2 / (2 * 2.93^2))
  shape <- function(odds, envelope, link) list(odds = odds, bias = tcrossprod(envelope) * link)
  shapes <- list(shape(1, 0 * i, 1), shape(0.1, 0.23 / (1 + i / 4), 1 + 0.04 * smooth))
  for (size in c(0.1, 0.4)) for (rate in 0.42 * (1.33 / 0.42)^(0:4 / 4)) {
    shapes <- c(shapes, list(shape(0.135, size * 2^(-rate * i), 1 + 0.04 * smooth)))
  }
  knees <- 1 + (top + 3.5) / 2
  for (size in c(0.125, 1)) for (knee in seq_len(ceiling(knees)) - 1) {
    odds <- min(knees - knee, 1) / (2 * knees)
    shapes <- c(shapes, list(shape(odds, size / (1 + 2^(i - 2 * knee)), smooth)))
  }
  shapes
}

# The posterior of log H as vignette("adaptive") states it, with every event as a point of its own:
# a row for each normal component.
plain_posterior <- function(x, ...) {
  curve <- plain_hazards(x, ...)
  u <- curve$hazard
  middle <- u[-1] - diff(u) / 2
  kernels <- sapply(2^(1:20), function(m) (1 - exp(-middle))^m - (1 - exp(-middle))^(2 * m))
  kernels <- t(kernels) / colSums(kernels * diff(u))
  events <- 1 / drop(kernels^2 %*% diff(curve$variance))
  k <- sum(cumprod((events > 8) %in% TRUE))
  kernels <- kernels[1:k, ]
  noise <- kernels %*% (t(kernels) * diff(curve$variance))
  correction <- diag(noise) / 2
  fade <- min(events[k] / 8 - 1, 1)
  diag(noise) <- diag(noise) * 1.015 * c(rep(1, k - 1), 1 + (1 - fade)^2 / fade)
  i <- drop(kernels %*% (middle * diff(u))) / log(2)
  i <- i - i[1]

  shapes <- plain_shapes(i, i[k - 1] + fade * (i[k] - i[k - 1]))
  ends <- exp(approx(u, log(curve$value), 0.02 + c(0, log(2)), rule = 2)$y)
  shifted <- 0.008 + 0.492 / (1 + (5 * diff(ends) / ends[1])^2)
  depths <- diff(ends) * 0.02 * 250^((1:7 - 0.5) / 7)
  logs <- c(list(log(curve$value)), lapply(depths, function(depth) {
    log(pmax(curve$value - ends[1] + depth, depth / 10))
  }))
  chances <- c(1 - shifted, rep(shifted / 7, 7))
  rows <- NULL
  for (origin in 1:8) for (law in list(u, -log(-log1p(-exp(-u))))) for (one in shapes) {
    y <- log(drop(kernels %*% (diff(logs[[origin]]) * diff(u) / diff(law)))) + correction
    precision <- solve(noise + one$bias)
    level <- sum(precision %*% y) / sum(precision)
    evidence <- sqrt(det(precision) / sum(precision)) *
      exp(-drop((y - level) %*% precision %*% (y - level)) / 2)
    rows <- rbind(rows, c(evidence * one$odds * chances[origin], level, sqrt(1 / sum(precision))))
  }
  data.frame(weight = rows[, 1] / sum(rows[, 1]), mean = rows[, 2], sd = rows[, 3])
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
