# The parameters of a fit's line, with their errors and limits.

parameter_names <- c("alpha", "H", "sigma")

# The mean log2 of a unit Frechet value.
frechet_mean_log2 <- -digamma(1) / log(2)

log2_sigma <- function(H, C) C - H * frechet_mean_log2

# The scale at which the fitted line is the log2 of the quantile.
exceedance_scale <- function(exceedance) -log2(exceedance) - frechet_mean_log2

# The covariance of the logs of the parameters, which is free of the data's units.
log_covariance <- function(fit) {
  jacobian <- rbind(
    alpha = c(-1 / fit$H, 0), H = c(1 / fit$H, 0), sigma = log(2) * c(-frechet_mean_log2, 1)
  )
  jacobian %*% fit$covariance %*% t(jacobian)
}

# Those of a fit, or of fits by group.
parameter_names_of <- function(x) method_of(x)[["parameters"]] %||% parameter_names

parameters_of <- function(fit) {
  fit[["parameters"]] %||% c(alpha = 1 / fit$H, H = fit$H, sigma = 2^log2_sigma(fit$H, fit$C))
}

std_errors <- function(fit) {
  if (is_classical(fit)) {
    return(sqrt(diag(fit$covariance)))
  }
  parameters_of(fit) * sqrt(diag(log_covariance(fit)))
}

# `stretch` multiplies the distance of each limit from the estimate.
asymptotic_limits <- function(fit, level, stretch = 1) {
  if (is_classical(fit)) {
    return(profile_limits(fit, level))
  }
  z <- stats::qnorm(limit_probabilities(level)) * stretch
  relative_se <- sqrt(diag(log_covariance(fit)))
  H <- method_of(fit)$limits(fit, level, stretch)
  parameter_limits(H, 2^(log2_sigma(fit$H, fit$C) + z * relative_se[["sigma"]] / log(2)))
}
