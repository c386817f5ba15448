# Slow, obvious versions of a regression and of pooled groups, as vignette("model") states them.

# The log of the value over the origin at the residual `t`, and the reverse. Each `form` has the
# columns size, spread and shape. No shape is so negative that the value goes on in a straight line.
plain_log <- function(t, form) {
  top <- log1p(form[, 2] * expm1(form[, 3] * pmax(t, 0)) / form[, 3])
  form[, 1] + ifelse(t < 0, form[, 2] * t, top)
}

plain_residual <- function(log, form) {
  over <- log - form[, 1]
  top <- log1p(pmax(form[, 3] * expm1(pmax(over, 0)) / form[, 2], -0.999)) / form[, 3]
  ifelse(over < 0, over / form[, 2], top)
}

plain_forms <- function(law, effects) {
  cbind(law$pivot + effects[, 1], law$form[1] * exp(effects[, 2]), law$form[2] + effects[, 3])
}

# The effects that the core has for the columns of the model matrix `x`.
core_effects <- function(fit, x = model.matrix(fit)) {
  x %*% matrix(core_coefficients(fit)$mean, ncol = 3)
}

# What each row of a regression would be as a usual one, in logs.
plain_usual_logs <- function(fit, y, effects = core_effects(fit)) {
  residuals <- plain_residual(log(y - fit$law$origin), plain_forms(fit$law, effects))
  unname(plain_log(residuals, plain_forms(fit$law, 0 * effects)))
}

# The likelihood equations for the effects, where the usual row's log is known to be logistic with
# this `scale`. A value under a threshold counts only as being low, and four thresholds are
# averaged. `x` has the model matrix of each effect, and `law` the usual form.
plain_effects <- function(y, x, law, scale, rows_for_each = length(y)) {
  lowest <- log1p(sqrt(rows_for_each / 16000))
  hazards <- lowest + min(3 * lowest, 1.3) * (1:4 - 0.5) / 4
  effect <- rep(1:3, vapply(x, ncol, 0))
  forms <- function(b) plain_forms(law, sapply(1:3, function(i) x[[i]] %*% b[effect == i]))
  usual <- forms(0 * effect)
  # On the standard logistic scale, where the pivot is at the middle of the thresholds.
  standard <- function(logs, form) {
    (plain_log(plain_residual(logs, form), usual) - law$pivot) / scale + log(expm1(mean(hazards)))
  }
  b <- c(qr.solve(x[[1]], log(y) - mean(log(y))), numeric(sum(effect > 1)))
  for (round in 1:8) {
    before <- forms(b)
    thresholds <- lapply(log(expm1(hazards)) - log(expm1(mean(hazards))), function(over) {
      plain_log(plain_residual(law$pivot + scale * over, usual), before)
    })
    deviance <- function(new) {
      form <- forms(new)
      t <- standard(log(y), form)
      exact <- dlogis(t, log = TRUE) + log(standard(log(y) + 1e-5, form) - t + 1e-300)
      -mean(vapply(thresholds, FUN.VALUE = 0, function(at) {
        sum(ifelse(log(y) > at, exact, plogis(standard(at, form), log.p = TRUE)))
      }))
    }
    steps <- list(parscale = rep(0.01, length(b)))
    best <- optim(b, deviance, method = "BFGS", hessian = round == 8, control = steps)
    b <- best$par
  }
  list(mean = unname(b), error = unname(sqrt(diag(solve(best$hessian)))))
}

# Draws of a row's quantile, from draws of its `effects`. Each piece of the top of the usual row's
# `values` rises by a factor more.
plain_row_quantiles <- function(values, exceedance, effects, law) {
  model <- plain_model(values)
  usual <- plain_forms(law, matrix(0, 1, 3))
  handover <- plain_residual(log(model$curve$value[model$handover]), usual)
  edges <- exp(vapply(seq(0, handover, 0.25), plain_log, 0, usual))
  hazards <- seq(-log(mean(values > max(edges))), -log(exceedance), 0.25)[-1]
  drawn <- plain_draws(model, c(exp(-hazards), exceedance), nrow(effects))$values
  rises <- diff(rbind(matrix(edges, length(edges), nrow(effects)), t(drawn)))
  factors <- exp(effects[, 2] + outer(effects[, 3], 0.25 * (seq_len(nrow(rises)) - 0.5)))
  exp(effects[, 1]) * (edges[1] + rowSums(t(rises) * factors))
}

# The `effects` of a regression's row with the errors of the model's form. Their means are `mean`.
plain_misfits <- function(effects, mean, law) {
  noise <- function(error) error * rnorm(nrow(effects))
  unseen <- 0.06 * (0.35 + 0.5 * max(law$form[2], 0)) * tanh(mean[1])
  effects + cbind(noise(0.04 * tanh(mean[1])), 0, noise(0.35 * mean[3]) + noise(unseen))
}

plain_normals <- function(count, mean, covariance, pull) {
  parts <- eigen(covariance, symmetric = TRUE)
  scores <- matrix(rnorm(count * length(mean)), length(mean))
  t(mean + parts$vectors %*% (sqrt(pmax(parts$values, 0)) * scores)) +
    outer(pmax(rnorm(count), 0), c(pull))
}

# The table's limits should lie at these ranks among plain draws.
expect_limits_of <- function(table, draws) {
  ranks <- ecdf(draws)(c(table$lower, table$upper))
  expect_close(ranks, c(0.025, 0.975), 0.017)
}
