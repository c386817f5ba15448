# The adaptive model in plain R, from the text of vignette("model"), by its sections. Every event is
# a point of its own, the cells of origins are fine and even, and the paths are random draws. The
# values are positive.

plain_prior <- list(
  smooth_odds = 0.04, shift_chance = 0.3, far_chance = 0.6, far = 5, usual_shape = 0.3,
  exponential_odds = 0.3, bounded_odds = 0.6, bound_odds = 2, light_odds = 0.15,
  weibull_share = 0.35, cut_off_share = 0.1, stretch = 2, part_seen = 0.05, decay_odds = 0.6,
  knee_odds = 1.5, slow_odds = 0.06, shifted_bias = 0.4, holds_low = 0.5, decay_size = 0.5,
  mild_knee = 0.15, strong_knee = 1.5, slow_size = 0.3, decay_rate = 0.78, smoothness = 3,
  last_knee = 3, nugget = 0.008, hidden_chance = 0.25, hidden_lean = 0.2, hidden_spread = 0.42,
  follow_odds = 1.5, knee_follow_odds = 0.33, light_follow_odds = 0.08, few_events = 50,
  top_size = 2.2, xi_lean = 0.27, xi_spread = 0.25, xi_widening = 0.2, bounded_xi = -0.2,
  bounded_xi_spread = 0.15, short_odds = 0.07
)

cell_middles <- function(from, to, count) from + (to - from) * (seq_len(count) - 0.5) / count

# Sections 1 and 2.
plain_slopes <- function(curve) {
  du <- diff(curve$hazard)
  dv <- diff(curve$variance)
  middle <- curve$hazard[-1] - du / 2
  events <- du^2 / dv
  kernels <- sapply(2^(1:20), function(m) (1 - exp(-middle))^m - (1 - exp(-middle))^(2 * m))
  kernels <- cbind(middle < 0.4, kernels)
  kernels <- t(kernels) / colSums(kernels * du)
  variances <- drop(kernels^2 %*% dv)
  fewest <- min(max(sum(events) / 5, 2), 8)
  last <- sum(cumprod((1 / variances[-1] > fewest) %in% TRUE))
  used <- kernels[1 + seq_len(last), ]
  fade <- min(1, 1 / (fewest * variances[last + 1]) - 1)
  noise <- used %*% (t(used) * dv)
  diag(noise) <- diag(noise) * (1 + plain_prior$nugget) + 4e-10
  noise[last, last] <- noise[last, last] * (1 + (1 - fade)^2 / fade)
  hazards <- drop(used %*% (middle * du))
  positions <- (hazards - hazards[1]) / log(2)
  list(
    kernels = kernels[0:last + 1, ], variances = variances[0:last + 1], noise = noise,
    first = hazards[1], positions = positions, events = events, at_risk = du / dv,
    top = positions[last - 1] + fade * diff(positions)[last - 1]
  )
}

# Section 3: the ways to straighten the values of a Pareto or a Frechet law, with their chances.
plain_origins <- function(curve, prior = plain_prior) {
  start <- max(0.02, curve$hazard[1])
  ends <- exp(approx(curve$hazard, log(curve$value), start + c(0, log(2)))$y)
  shifted <- prior$shift_chance +
    (prior$far_chance - prior$shift_chance) / (1 + (prior$far * diff(ends) / ends[1])^2)
  shapes <- function(most, count) {
    prior$usual_shape * sinh(cell_middles(0, asinh(most / prior$usual_shape), count))
  }
  shifted_by <- function(shape, odds) {
    depth <- (max(curve$value) - ends[1]) / expm1(shape * (max(curve$hazard) - start))
    least <- if (shape > 0) 0.1 else 0
    list(
      family = c("bounded", "exponential", "power")[2 + sign(shape)], chance = shifted * odds,
      straighten = function(x) {
        if (shape == 0) x / ends[1] else sign(shape) * log(pmax(1 + (x - ends[1]) / depth, least))
      },
      restore = function(y) {
        if (shape == 0) y * ends[1] else ends[1] + depth * expm1(sign(shape) * y)
      }
    )
  }
  c(
    list(list(family = "power", chance = 1 - shifted, straighten = log, restore = exp)),
    Map(
      shifted_by, c(shapes(5, 42), 0, shapes(-1.4, 24)),
      c(rep(1 / 42, 42), prior$exponential_odds, rep(prior$bounded_odds / 24, 24))
    )
  )
}

plain_hypotheses <- function(curve, prior = plain_prior) {
  one <- function(family, level, weight, is_plain = FALSE, straighten = log, restore = exp) {
    list(mget(c("family", "level", "weight", "is_plain", "straighten", "restore")))
  }
  each <- function(values, make) do.call(c, lapply(values, make))
  smooth <- prior$smooth_odds / (7 + 7 * prior$smooth_odds)
  lognormal <- prior$light_odds * (1 - prior$weibull_share - prior$cut_off_share)
  least <- log(min(0.5, 4 * exp(-max(curve$hazard))))
  cuts <- plogis(cell_middles(least, 0, ceiling(-least / 1.5)))
  c(
    each(list(identity, function(u) -log(-log1p(-exp(-u)))), function(level) {
      each(plain_origins(curve), function(own) {
        weight <- own$chance / (2 + 2 * prior$smooth_odds)
        one(own$family, level, weight, identical(own$restore, exp), own$straighten, own$restore)
      })
    }),
    each(2^(-2:1), function(r) one("power", function(u) log(expm1(r * u)) / r, smooth)),
    each(c(2, 4, 6), function(nu) one("power", function(u) nu * log(-qt(exp(-u) / 2, nu)), smooth)),
    each(c(0, 1.5), function(start) {
      seen <- if (start > 0) prior$part_seen else 1 - prior$part_seen
      weibull <- prior$light_odds * prior$weibull_share
      c(
        one("lognormal", function(u) -qnorm(exp(-u - start)), seen * lognormal, start > 0),
        one("weibull", function(u) log(u + start), seen * weibull, start > 0)
      )
    }),
    each(cuts, function(cut) {
      weight <- prior$light_odds * prior$cut_off_share / length(cuts)
      one("cut_off", function(u) -log(cut + (1 - cut) * exp(-u)), weight, TRUE)
    })
  )
}

# Section 4, at the positions `t`.
plain_biases <- function(t, top, prior = plain_prior) {
  one <- function(kind, odds, size, link = 1) {
    list(list(kind = kind, odds = odds, covariance = tcrossprod(size) * link))
  }
  all <- c(one("none", 1, 0 * t), one("slow", prior$slow_odds, prior$slow_size / (1 + t / 4)))
  for (rate in prior$decay_rate * 1.3^(-2:2)) {
    all <- c(all, one("decay", prior$decay_odds / 5, prior$decay_size * 2^(-rate * t)))
  }
  smooth <- exp(-outer(t, t, "-")^2 / (2 * prior$smoothness^2))
  n <- 1 + (top + prior$last_knee) / 3
  for (size in c(prior$mild_knee, prior$strong_knee)) for (i in seq_len(ceiling(n)) - 1) {
    odds <- prior$knee_odds * min(1, n - i) / n / 2
    all <- c(all, one("knee", odds, size / (1 + 2^(t - 3 * i)), smooth))
  }
  all
}

# Section 5, for one pairing. The bias has one more position than there are slopes: that of beta.
plain_pairing <- function(hypothesis, bias, logs, slopes, prior = plain_prior) {
  y <- logs[-1] + slopes$variances[-1] / 2
  at <- seq_along(y)
  precision <- solve(slopes$noise + bias$covariance[at, at])
  tau <- sqrt(1 / sum(precision))
  mu <- tau^2 * sum(precision %*% y)
  weight <- hypothesis$weight * bias$odds * tau * sqrt(det(precision)) *
    exp(-drop((y - mu) %*% precision %*% (y - mu)) / 2)
  if (hypothesis$family == "weibull") {
    weight <- weight * min(max(exp(mu), sqrt(0.5)), 2)^prior$stretch
  }
  is_shifted <- !identical(hypothesis$restore, exp)
  if (is_shifted) {
    biased <- prior$decay_odds + prior$knee_odds + prior$slow_odds
    weight <- weight * prior$shifted_bias^(bias$kind != "none") * (1 + biased) /
      (1 + prior$shifted_bias * biased)
  }
  hidden <- prior$hidden_chance * (is_shifted || bias$kind == "none")
  if (hypothesis$is_plain && bias$kind == "none") {
    omega <- sqrt(slopes$variances[1] + tau^2 + 0.01)
    fit <- 2 / omega * exp(-(logs[1] - mu)^2 / (2 * omega^2))
    factor <- 1 - prior$holds_low + prior$holds_low * fit
    weight <- weight * factor
    if (identical(hypothesis$level, identity)) hidden <- hidden * (1 - prior$holds_low) / factor
  }
  odds <- switch(hypothesis$family,
    cut_off = 0, lognormal = , weibull = prior$light_follow_odds,
    if (bias$kind == "knee") prior$knee_follow_odds else prior$follow_odds
  )
  events <- sum(slopes$events)
  with_beta <- bias$covariance[at, -at]
  pull <- drop(precision %*% with_beta)
  c(
    weight = weight, mu = mu, tau = tau, is_power = hypothesis$family == "power",
    is_light = !hypothesis$family %in% c("power", "exponential"), hidden = hidden,
    is_exact = bias$kind == "none", follows = odds / (1 + odds) / (1 + prior$few_events / events),
    beta = mu + sum(pull * (y - mu)),
    beta_sd = sqrt(bias$covariance[-at, -at] - sum(pull * with_beta) + (tau * (1 - sum(pull)))^2)
  )
}

plain_model <- function(x, ...) {
  curve <- plain_hazards(x, ...)
  slopes <- plain_slopes(curve)
  at_risk <- 1 / diff(c(0, curve$hazard))
  handover <- max(which(at_risk - 1 >= sqrt(nrow(curve))))
  hazard <- -sum(log1p(-1 / at_risk[seq_len(handover)]))
  beta_position <- ((hazard + max(curve$hazard)) / 2 - slopes$first) / log(2)
  biases <- plain_biases(c(slopes$positions, beta_position), slopes$top)
  hypotheses <- plain_hypotheses(curve)
  pairings <- do.call(rbind, lapply(seq_along(hypotheses), function(index) {
    one <- hypotheses[[index]]
    rises <- diff(one$straighten(curve$value))
    rises <- rises * diff(curve$hazard) / diff(one$level(curve$hazard))
    logs <- log(drop(slopes$kernels %*% rises))
    cbind(index, t(sapply(biases, plain_pairing, hypothesis = one, logs = logs, slopes = slopes)))
  }))
  c(mget(c("curve", "slopes", "hypotheses", "handover", "hazard")), list(
    pairings = as.data.frame(pairings)
  ))
}

# Section 6: the posterior distribution function of H, and the log Bayes factor.
plain_index <- function(model, H) {
  power <- model$pairings[model$pairings$is_power == 1, ]
  unit <- (1 + exp(power$mu)) / sum(model$slopes$events)^(1 / 4)
  mean <- exp(power$mu) + plain_prior$hidden_lean * unit
  sd <- plain_prior$hidden_spread * unit
  means <- c(power$mu, log(mean))
  sds <- c(power$tau, sqrt((power$tau * exp(power$mu))^2 + sd^2) / (mean + sd / 2))
  weights <- power$weight * c(1 - power$hidden, power$hidden)
  vapply(H, function(H) weighted.mean(pnorm(log(H), means, sds), weights), 0)
}

plain_log_factor <- function(model) {
  total <- function(kind) sum(model$pairings$weight * model$pairings[[kind]])
  log(total("is_light") / total("is_power") / plain_prior$light_odds)
}

plain_p_value <- function(log_factor) {
  critical <- c(2, 3, 4.35, 5.6)
  exp(approx(critical, log(c(1, 0.5, 0.05, 0.01)), log_factor, rule = 2)$y)
}

# Section 5: the posterior of a top on its own, on a plain grid.
plain_top <- function(model, is_bounded, prior = plain_prior) {
  above <- rev(cumsum(rev(model$slopes$events)))
  do.call(rbind, lapply(c(0.5, 1, 2), function(factor) {
    first <- max(which(above >= min(factor * prior$top_size * sqrt(above[1]), 0.6 * above[1])))
    stretches <- first:length(above)
    values <- model$curve$value[c(stretches, length(above) + 1)]
    excess <- values / values[1] - 1
    grid <- expand.grid(
      xi = cell_middles(-1.8, 2, 114), sigma = median(excess) * exp(cell_middles(-1.5, 2.5, 80))
    )
    grid <- grid[grid$xi * max(excess) > -grid$sigma, ]
    hazards <- log1p(outer(grid$xi / grid$sigma, excess)) / grid$xi
    rises <- hazards[, -1] - hazards[, -ncol(hazards)]
    spread <- sqrt(prior$xi_spread^2 + (prior$xi_widening * grid$sigma)^2)
    usual <- if (is_bounded) {
      dnorm(grid$xi, prior$bounded_xi, prior$bounded_xi_spread)
    } else {
      dnorm(grid$xi, prior$xi_lean * grid$sigma, spread)
    }
    at_ends <- outer(1 / grid$sigma, diff(excess)) / (1 + outer(grid$xi / grid$sigma, excess[-1]))
    is_single <- model$slopes$at_risk[stretches] <= above[1]^0.25 / 0.77
    at_events <- rises + outer(grid$xi < 0, is_single) * (at_ends - rises)
    logs <- log(at_events) %*% model$slopes$events[stretches] -
      rises %*% model$slopes$at_risk[stretches] +
      log(usual + prior$short_odds * dnorm(grid$xi, -0.7, 0.3))
    cbind(grid, threshold = values[1], weight = prop.table(exp(drop(logs) - max(logs))))
  }))
}

# Section 7: draws of the `values` at chances that lie beyond the handover and before the turn, with
# a column for each chance, and of the `shapes`. A positive shape is yet to be drawn from the index.
plain_draws <- function(model, exceedance, count = 40000) {
  pick <- function(rows) rows[sample.int(nrow(rows), count, TRUE, rows$weight), ]
  pairing <- pick(model$pairings)
  top <- pick(plain_top(model, FALSE))
  is_bounded <- vapply(model$hypotheses, `[[`, "", "family")[pairing$index] == "bounded"
  top[is_bounded, ] <- pick(plain_top(model, TRUE))[is_bounded, ]
  start <- model$curve$value[model$handover]
  error <- sqrt(model$curve$variance[model$handover])
  z <- matrix(rnorm(2 * count), count)
  rho <- outer(z[, 1] * error - model$hazard, -log(exceedance), `+`)
  shapes <- top$xi
  values <- start +
    (top$sigma * top$threshold + top$xi * (start - top$threshold)) * expm1(top$xi * rho) / top$xi

  shared <- pairing$is_exact * pmin(0.7, model$hazard * pairing$beta_sd / error)
  slope <- exp(pairing$beta + pairing$beta_sd * (shared * z[, 1] + sqrt(1 - shared^2) * z[, 2]))
  follows <- runif(count) < pairing$follows
  for (index in unique(pairing$index[follows])) {
    one <- model$hypotheses[[index]]
    rows <- follows & pairing$index == index
    rise <- one$level(pmax(model$hazard + rho[rows, ], 1e-3)) - one$level(model$hazard)
    values[rows, ] <- one$restore(one$straighten(start) + slope[rows] * rise)
    shapes[rows] <- slope[rows] * switch(one$family, power = 1, bounded = -1, 0)
  }
  list(values = values, shapes = shapes)
}

plain_quantiles <- function(model, exceedance) drop(plain_draws(model, exceedance)$values)

# The least and the greatest rank that `xi` has in the posterior of the shape.
plain_shape_ranks <- function(model, shapes, xi) {
  heavy <- if (xi > 0) mean(shapes > 0) * plain_index(model, xi) else 0
  heavy + c(mean(shapes <= 0 & shapes < xi), mean(shapes <= min(xi, 0)))
}
