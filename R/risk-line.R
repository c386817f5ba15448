# Risk figures from a fit's straight line: for the paper's method, and for an adaptive fit that
# has no tally.

line_risk <- function(fit, request, inflation = 1) {
  fit$covariance <- fit$covariance * inflation
  z <- critical_value(request$level)
  figures <- switch(request$figure,
    quantile = line_quantile(fit, request$at, z),
    probability = line_probability(fit, request$at, z),
    shortfall = line_mean(fit, request, z, function(H, C) {
      2^(C + H * exceedance_scale(request$at)) / max(1 - H, 0)
    }),
    layer = line_mean(fit, request, z, function(H, C) {
      pareto_layer(2^log2_sigma(H, C), 1 / max(H, least_slope), request$at, request$limit)
    })
  )
  start <- tail_start(fit)
  c(
    figures,
    list(start = start, reach = nobs(fit), threshold = line_quantile(fit, start, z)$estimate)
  )
}

# The line's value at `scale`, its variance there, and its covariance with H.
line_at <- function(fit, scale) {
  v <- fit$covariance
  list(
    value = fit$C + fit$H * scale,
    variance = v[["C", "C"]] + 2 * scale * v[["H", "C"]] + scale^2 * v[["H", "H"]],
    covariance = v[["H", "C"]] + scale * v[["H", "H"]]
  )
}

line_quantile <- function(fit, exceedance, z) {
  line <- line_at(fit, exceedance_scale(exceedance))
  margin <- z * sqrt(line$variance)
  list(estimate = 2^line$value, lower = 2^(line$value - margin), upper = 2^(line$value + margin))
}

line_probability <- function(fit, q, z) {
  scale <- (log2(q) - fit$C) / fit$H
  line <- line_at(fit, scale)

  # The band reaches log2(q) at the offsets d from `scale` that solve
  # (H d)^2 = z^2 var(line at scale + d). Solving for 1 / d keeps a side on which
  # it never does, as a root of the wrong sign.
  slack <- fit$H^2 - z^2 * fit$covariance[["H", "H"]]
  root <- sqrt(pmax(line$covariance^2 + line$variance * slack / z^2, 0))
  further <- line$variance / pmax(root - line$covariance, 0)
  nearer <- line$variance / pmax(root + line$covariance, 0)
  unbounded <- root == 0
  probability <- function(scale) pmin(2^-(scale + frechet_mean_log2), 1)

  list(
    estimate = probability(scale),
    lower = replace(probability(scale + further), unbounded, 0),
    upper = replace(probability(scale - nearer), unbounded, 1)
  )
}

# The limits of `figure(H, C)` are its extremes round the confidence ellipse. The delta method
# would miss the pole at H = 1.
line_mean <- function(fit, request, z, figure) {
  angle <- seq(0, 2 * pi, length.out = 361)
  ellipse <- c(fit$H, fit$C) + z * crossprod(chol(fit$covariance), rbind(cos(angle), sin(angle)))
  lower <- upper <- estimate <- figure(fit$H, fit$C)
  for (i in seq_along(angle)) {
    edge <- figure(ellipse[1, i], ellipse[2, i])
    lower <- pmin(lower, edge)
    upper <- pmax(upper, edge)
  }
  if (method_of(fit)$limits(fit, request$level, 1)[2] >= 1) {
    upper[rep_len(is.infinite(request$limit %||% Inf), length(upper))] <- Inf
  }
  list(estimate = estimate, lower = lower, upper = upper)
}

# The integral of min(1, (sigma / x)^alpha) over a layer.
pareto_layer <- function(sigma, alpha, attachment, limit) {
  from <- pmax(attachment, sigma)
  span <- log(pmax(attachment + limit, sigma) / from)
  growth <- if (alpha == 1) span else expm1((1 - alpha) * span) / (1 - alpha)
  pmin(from - attachment, limit) + from * (sigma / from)^alpha * growth
}

# The largest exceedance probability that the fitted line describes.
tail_start <- function(fit) fitted_spectrum(fit)$share * min(2^-fit$j1, 0.1)
