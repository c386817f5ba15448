# The coefficients of a regression, between the core's terms and the user's.

# A regression of format 3 has the first two, and its heaviness stretches the logs.
effect_names <- function(fit) {
  c("size", "heaviness", "spread")[seq_len(length(fit$shrunk$mean) / length(fit$model$owner))]
}

# The map to those from the core's size, spread and shape. A unit of heaviness adds `H` to the
# shape, and so adds about 1 to log(H).
effect_map <- function(H) rbind(c(1, 0, 0), c(0, 0, 1 / H), c(0, 1, 0))

# The core's estimates in the columns of the model matrix, for one effect after another.
model_estimates <- function(found, model, H) {
  map <- kronecker(effect_map(H), cbind(0, model$map))
  effects <- rep(c("size:", "heaviness:", "spread:"), each = nrow(model$map))
  names <- paste0(effects, rownames(model$map))
  mapped <- function(mean, covariance) {
    covariance <- map %*% matrix(covariance, length(mean)) %*% t(map)
    dimnames(covariance) <- list(names, names)
    list(mean = stats::setNames(drop(map %*% mean), names), covariance = covariance)
  }
  terms <- seq_along(model$labels)
  # A term that adds no column has no test.
  by_term <- function(values, columns) {
    width <- length(columns)
    t(matrix(c(values, rep(NA, width * length(terms))), width))[terms, columns, drop = FALSE]
  }
  list(
    shrunk = c(
      mapped(found$coefficients, found$covariance),
      list(axes = map %*% matrix(found$axes, ncol(map)), pull = drop(map %*% found$pull))
    ),
    free = c(
      mapped(found$free_coefficients, found$free_covariance),
      list(fading = drop(map %*% found$fading))
    ),
    wald = lapply(found[c("statistics", "df", "ncp")], by_term, c(1, 3, 2, 4)),
    worth = by_term(found$worth, c(1, 3, 2)),
    collinear = model$labels[terms %in% c(model$deficient, which(found$is_collinear))]
  )
}

# The shrunk coefficients and their errors, as the core takes them.
core_coefficients <- function(fit) {
  shrunk <- fit$shrunk
  if (length(effect_names(fit)) == 2) {
    return(shrunk)
  }
  back <- kronecker(solve(effect_map(fit$usual$H)), diag(length(fit$model$owner)))
  lapply(shrunk[c("mean", "axes", "pull")], function(part) back %*% part)
}

# The `statistics` of the tests, with the `df` and `ncp` of their laws: a row for each term, and a
# column for each effect and then for them all.
test_statistics <- function(fit) {
  tests <- fit[["tests"]]
  fit[["wald"]] %||% list(
    statistics = tests[, 1:3, drop = FALSE], df = outer(tests[, 4], c(1, 1, 2)), ncp = 0
  )
}

# The critical values for estimates whose bias is at most `sqrt(ncp)` standard errors. From a bias
# of `far` on, they grow just as it does.
biased_critical_values <- function(level, ncp, far = 5) {
  bias <- sqrt(ncp)
  z <- sqrt(stats::qchisq(level, 1, pmin(bias, far)^2)) + pmax(bias - far, 0)
  replace(z, ncp == 0, critical_value(level))
}

# R rounds a tiny non-central p-value to zero. It is at least the central one, and the normal one of
# the root.
chi_squared_p <- function(statistic, df, ncp) {
  ncp <- rep_len(ncp, length(statistic))
  p <- stats::pchisq(statistic, df, lower.tail = FALSE)
  shifted <- which(ncp > 0)
  near <- suppressWarnings(
    stats::pchisq(statistic[shifted], df[shifted], ncp[shifted], lower.tail = FALSE)
  )
  far <- stats::pnorm(sqrt(ncp[shifted]) - sqrt(statistic[shifted]))
  replace(p, shifted, pmax(near, far, p[shifted]))
}
