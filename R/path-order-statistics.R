# The estimators of tail_path(). Each takes the values in descending order and
# gives `H` and its `std_error` at `k`, from running sums.

# Logs relative to the largest value, so that units cost no precision.
top_logs <- function(sorted, count) {
  log(sorted[seq_len(min(count, length(sorted)))]) - log(sorted[1])
}

# Independent and exponential with mean H, for Pareto data.
log_spacings <- function(logs) -diff(logs) * seq_len(length(logs) - 1)

running_mean <- function(x) cumsum(x) / seq_along(x)

hill_path <- function(sorted, k) {
  hill <- running_mean(log_spacings(top_logs(sorted, 2 * max(k) + 1)))
  sums <- cumsum(hill)
  list(H = hill[k], std_error = hill[k] / sqrt(k), smooth = (sums[2 * k] - sums[k]) / k)
}

moment_path <- function(sorted, k) {
  logs <- top_logs(sorted, max(k) + 1)
  centre <- running_mean(logs)[k]
  spread <- running_mean(logs^2)[k] - centre^2
  hill <- centre - logs[k + 1]
  H <- hill + 0.5 - hill^2 / (2 * spread)
  # The variance has one form for H >= 0 and another below.
  g <- pmin(H, 0)
  light <- (1 - g)^2 * (1 - 2 * g) * (1 - g + 6 * g^2) / ((1 - 3 * g) * (1 - 4 * g))
  list(H = H, std_error = sqrt((light + pmax(H, 0)^2) / k))
}

pickands_path <- function(sorted, k) {
  H <- log2(sorted[k] - sorted[2 * k]) - log2(sorted[2 * k] - sorted[4 * k])
  ratio <- ifelse(H == 0, 1 / log(2), H / expm1(H * log(2)))
  list(H = H, std_error = ratio * sqrt((2^(2 * H + 1) + 1) / k) / (2 * log(2)))
}

# Coefficients of 1, u, u^2, ...
kernel_polynomials <- list(biweight = c(1, 0, -2, 0, 1), triangular = c(1, -1), flat = 1)

kernel_path <- function(sorted, k, polynomial) {
  spacings <- log_spacings(top_logs(sorted, max(k) + 1))
  # The sum over i <= k of K(i / k) y_i, for a polynomial K.
  weighted_sum <- function(coefficients, y) {
    total <- 0
    for (power in which(coefficients != 0) - 1) {
      total <- total + coefficients[power + 1] * cumsum(seq_along(y)^power * y)[k] / k^power
    }
    total
  }
  powers <- seq_along(polynomial)
  squared <- as.vector(tapply(outer(polynomial, polynomial), outer(powers, powers, "+"), sum))
  ones <- rep(1, length(spacings))
  mass <- weighted_sum(polynomial, ones)
  H <- weighted_sum(polynomial, spacings) / mass
  H[mass == 0] <- NA
  list(H = H, std_error = abs(H) * sqrt(weighted_sum(squared, ones)) / mass)
}
