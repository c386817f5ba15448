# Slow, obvious versions of a regression and of pooled groups, as vignette("model") states them.

# The likelihood equations for the effects, where the residuals are known to be logistic. A value
# under a threshold counts only as being low, and four thresholds are averaged. `x` and `w` are the
# model matrices of the size and of the heaviness.
plain_effects <- function(y, x, w, rows_for_each = length(y)) {
  lowest <- log1p(sqrt(rows_for_each / 3000))
  hazards <- lowest + min(3 * lowest, 1.3) * (1:4 - 0.5) / 4
  size <- seq_len(ncol(x))
  # The size is that of the middle of the thresholds.
  residuals <- function(b) {
    drop((log(y) - x %*% b[size]) / exp(w %*% b[-size])) + log(expm1(mean(hazards)))
  }
  b <- c(qr.solve(x, log(y)), numeric(ncol(w)))
  for (round in 1:8) {
    before <- residuals(b)
    deviance <- function(new) {
      t <- residuals(new)
      -mean(vapply(log(expm1(hazards)), FUN.VALUE = 0, function(threshold) {
        own_threshold <- t + (threshold - before) * exp(drop(w %*% (b - new)[-size]))
        exact <- dlogis(t, log = TRUE) - drop(w %*% new[-size])
        sum(ifelse(before > threshold, exact, plogis(own_threshold, log.p = TRUE)))
      }))
    }
    best <- optim(b, deviance, method = "BFGS", hessian = round == 8)
    b <- best$par
  }
  list(mean = unname(b), error = unname(sqrt(diag(solve(best$hessian)))))
}

# Draws of a row's quantile. `usual` has draws of the usual row's, and `effects` those of the row's
# size and heaviness, whose means are `mean`.
plain_row_quantiles <- function(usual, effects, mean, law) {
  noise <- function(error) error * rnorm(length(usual))
  size <- effects[, 1] + noise(0.04 * tanh(mean[1]))
  heaviness <- effects[, 2] + noise(0.35 * mean[2]) + noise(0.1 * tanh(mean[1]))
  law$origin + exp(size + law$pivot + exp(heaviness) * (log(usual - law$origin) - law$pivot))
}

plain_normals <- function(count, mean, covariance) {
  parts <- eigen(covariance, symmetric = TRUE)
  scores <- matrix(rnorm(count * length(mean)), length(mean))
  t(mean + parts$vectors %*% (sqrt(pmax(parts$values, 0)) * scores))
}

# The table's limits should lie at these ranks among plain draws.
expect_limits_of <- function(table, draws) {
  ranks <- ecdf(draws)(c(table$lower, table$upper))
  expect_close(ranks, c(0.025, 0.975), 0.017)
}
