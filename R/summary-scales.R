# The scales of a spectrum: which are defined, how they covary, and the slopes between them.

# The lowest scale from which all are defined; one past the top if none is.
lowest_defined <- function(means) max(0L, which(is.na(means))) + 1L

# The covariance between scales, for Frechet data with H = 1.
spectrum_covariance <- function(n, blocks) {
  entries <- from_core(rs_covariance(n, blocks))
  matrix(entries, sqrt(length(entries)))
}

# The part of a spectrum's description that every method shares.
spectrum_part <- function(part, n) c(part[c("n", "mean_log2_max")], share = part$n / n)

# The slopes between the defined scales of the spectrum that a fit `used`, up to j2, with weights.
spectrum_slopes <- function(fit, used, weights) {
  from <- seq(lowest_defined(used$mean_log2_max), fit$j2 - 1)
  noise <- spectrum_covariance(used$n, fit$spectrum$blocks)
  variance <- diag(noise)[from] + diag(noise)[from + 1] - 2 * noise[cbind(from, from + 1)]
  list2DF(list(
    from = from, slope = diff(used$mean_log2_max)[from], std_error = sqrt(variance),
    weight = weights[from]
  ))
}
