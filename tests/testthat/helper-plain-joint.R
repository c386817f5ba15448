# The fitted joint chance of two columns without ties, written from vignette("model") alone.

normal_pair <- function(n, rho) {
  a <- rnorm(n)
  cbind(a = a, b = rho * a + sqrt(1 - rho^2) * rnorm(n))
}

# A function of two hazards: the share of the rows that pass both.
plain_share <- function(rows) {
  n <- nrow(rows)
  edges <- unique(c(n, round(n / (1 + exp(seq(-4, 25, 0.25)))))) / n
  cells <- apply(rows, 2, function(x) findInterval(-(rank(-x) - 0.5) / n, -edges))
  orders <- sign(outer(cells[, 1], cells[, 1], "-")) * sign(outer(cells[, 2], cells[, 2], "-"))
  odds <- sum(orders > 0) / sum(orders < 0)
  function(hazards) {
    beyond <- function(j) {
      ends <- cbind(edges[cells[, j] + 1], edges[cells[, j]])
      pmin(pmax((exp(-hazards[j]) - ends[, 1]) / (ends[, 2] - ends[, 1]), 0), 1)
    }
    a <- beyond(1)
    b <- beyond(2)
    s <- 1 + (odds - 1) * (a + b)
    mean((s - sqrt(s^2 - 4 * odds * (odds - 1) * a * b)) / (2 * (odds - 1)))
  }
}

plain_root <- function(f, ends) uniroot(f, ends, tol = 1e-11)$root

plain_level <- function(share, u) plain_root(function(t) share(c(t, t)) - u, c(0, 0.1 - log(u)))

plain_steeper <- function(s, u) {
  z <- qnorm(exp(-s), lower.tail = FALSE)
  both <- function(rho) {
    integrate(function(x) dnorm(x) * pnorm((rho * x - z) / sqrt(1 - rho^2)), z, Inf)$value
  }
  rho <- if (both(0) <= u) 0 else plain_root(function(rho) both(rho) - u, c(-0.98, 0))
  max(0, 2 / (1 + rho) - max(2, -log(u) / s))
}

plain_joint_prior <- function(lasting, s, u, bend) {
  e <- -log(u * (1 - min(lasting, 0.9))) / s - 1
  r <- plain_steeper(s, u)
  a <- e + r
  weights <- c(1, 3 * min(e, 1)^0.3, 0.05 * min(e, 1))
  means <- c(a * (1 - 0.4 * max(1 - a, 0)), a + 0.8 * (1 - a), 1 + 2 * a)
  spreads <- c(0.08 + 0.18 * a, 0.12 * (1 + r), 0.3 + 0.6 * a)
  z <- rep(qnorm((1:15 - 0.5) / 15), 3)
  part <- rep(1:3, each = 15)
  own <- if (lasting > 0) exp((log(lasting) - (s * max(e - 1, 0) / 1.2)^2) / 2 - 10 * bend) else 1
  if (lasting < 1) own <- own * min(1, (-log(u) / s - 1) / 0.05)
  data.frame(
    lasting, decay = pmax(1.02, 1 + means[part] + 1.5 * spreads[part] * z),
    weight = own * weights[part] / sum(weights) * dnorm(1.5 * z) / dnorm(z)
  )
}

plain_passing <- function(all, t) all$lasting * exp(-t) + (1 - all$lasting) * exp(-all$decay * t)

# Nine quantiles of the hypotheses that are learnt from the share `u`, as seen from an `anchor`.
plain_joint_belief <- function(share, n, u, anchor, bend) {
  s <- plain_level(share, u)
  all <- do.call(rbind, lapply(c(0, 0.3, 0.5, 0.7, 0.85, 1), plain_joint_prior, s, u, bend))
  steps <- seq(0, log(n) - s, 0.25)
  counts <- n * vapply(steps, function(t) share(s + c(t, t)), 0)
  for (i in seq_along(steps)[-1]) {
    p <- plain_passing(all, steps[i]) / plain_passing(all, steps[i - 1])
    all$weight <- all$weight * (p^counts[i] * (1 - p)^(counts[i - 1] - counts[i]))^0.3
  }
  further <- plain_level(share, anchor) - s
  all$lasting <- round(16 * all$lasting * exp(-further) / plain_passing(all, further)) / 16
  all <- all[order(plain_passing(all, 3)), ]
  q <- (1:9 - 0.5) / 9
  all <- all[findInterval(q, cumsum(all$weight) / sum(all$weight)) + 1, ]
  w <- pmax(all$decay - 2, 0)
  all$decay <- pmax(1.02, all$decay + 0.12 * w - (0.06 + 0.1 * w) * qnorm(q))
  all
}

plain_joint_hazard <- function(share, hazards, anchor, all) {
  if (share(hazards) >= anchor) {
    return(-log(share(hazards)))
  }
  f <- plain_root(function(f) share(f * hazards) - anchor, 0:1)
  shift <- plain_root(function(x) share(log1p(expm1(hazards) / exp(x))) - anchor, c(0, 40))
  h <- sort(hazards, decreasing = TRUE)
  locked <- min((1 - f) * h[1], log1p((1 / anchor - 1) * exp(shift)) + log(anchor))
  rho <- 2 / all$decay - 1
  g <- h[1] + pmax(sqrt(h[2]) - pmax(rho, 0) * sqrt(h[1]), 0)^2 / (1 - pmax(rho, 0)^2) +
    2 * pmax(-rho, 0) / (1 + rho) * sqrt(prod(pmax(h, h^0.75)))
  chances <- all$lasting * exp(-locked) + (1 - all$lasting) * exp(-(1 - f) * g)
  max(h[1], -mean(log(anchor * chances)))
}

# For each row of `hazards`.
plain_joint_chances <- function(rows, hazards) {
  n <- nrow(rows)
  share <- plain_share(rows)
  learning <- pmin(1.25 * 2^(0:2) / sqrt(n), 1 / 3)
  middle <- plain_level(share, learning[2])
  bend <- (log(learning[2]) - 2 * log(share(c(middle, middle) / 2))) / -middle
  at_depth <- function(u, anchor) {
    all <- plain_joint_belief(share, n, u, anchor, min(max(bend, -0.2), 0.2))
    apply(hazards, 1, plain_joint_hazard, share = share, anchor = anchor, all = all)
  }
  exp(-rowMeans(mapply(at_depth, learning, pmin(2 * 2^(0:2) / n^0.75, learning))))
}
