# The paper's method in vectorised R, as the baseline for speed.

r_spectrum <- function(x) {
  means <- numeric(floor(log2(length(x))))
  for (j in seq_along(means)) {
    odd <- seq.int(1L, by = 2L, length.out = length(x) %/% 2L)
    x <- pmax(x[odd], x[odd + 1L])
    means[j] <- mean(log2(x))
  }
  means
}

r_permutations <- function(x, weights, n_perm) {
  replicate(n_perm, sum(weights * r_spectrum(sample(x))))
}
