# The paper's simulations at full size.

source("bench/common.R")
source("bench/laws.R")

# Estimates of H for every j1 and, by Hill, for a fine grid of k: a column for each sample.
all_estimates <- function(law, n, samples) {
  k <- unique(round((n - 1)^seq(0, 1, length.out = 150)))
  # The weights depend on n alone.
  weights <- t(sapply(seq_len(log2(n) - 1), function(j1) {
    quietly(fit_tail(law$sample(n), j1 = j1, blocks = "all"))$weights["H", ]
  }))
  runs <- replicate(samples, simplify = FALSE, {
    x <- law$sample(n)
    list(weights %*% quietly(maxspectrum(x))$mean_log2_max, tail_path(x, k = k)$H)
  })
  list(spectrum = sapply(runs, `[[`, 1), hill = sapply(runs, `[[`, 2), k = k)
}

errors <- function(estimates, H) apply(estimates / H - 1, 1, rms)

makers <- list(pareto = function(a) pareto(1 / a), frechet = function(a) frechet(1 / a))
grid <- crossing(law = names(makers), alpha = c(0.1, 5), log2_n = c(7, 10, 13, 16))
boxes <- over_grid(grid, 9000, function(cell) {
  law <- makers[[cell$law]](cell$alpha)
  all <- all_estimates(law, 2^cell$log2_n, 1000)
  j1 <- if (cell$law == "pareto") which.min(errors(all$spectrum, law$H)) else 1
  k <- if (cell$law == "pareto") length(all$k) else which.min(errors(all$hill, law$H))
  H <- rbind(all$spectrum[j1, ], all$hill[k, ])
  quantiles <- t(apply(1 / H, 1, quantile, c(0.025, 0.25, 0.5, 0.75, 0.975)))
  colnames(quantiles) <- c("low", "q1", "median", "q3", "high")
  data.frame(
    estimator = c("max-spectrum", "Hill"), tuning = c(j1, all$k[k]),
    error = errors(H, law$H), quantiles
  )
})
store(boxes, "pareto-frechet", "1,000 samples a cell.")

makers <- list(stable = stable, t = student)
grid <- rbind(
  crossing(law = "stable", alpha = c(0.3, 0.7, 1, 1.5, 1.8), log2_n = c(10, 15)),
  crossing(law = "t", alpha = c(0.5, 1, 2, 4, 8), log2_n = c(10, 15))
)
tables <- over_grid(grid, 10000, function(cell) {
  law <- makers[[cell$law]](cell$alpha)
  all <- all_estimates(law, 2^cell$log2_n, 1000)
  spectrum <- errors(all$spectrum, law$H)
  hill <- errors(all$hill, law$H)
  list(
    j1 = which.min(spectrum), spectrum_error = min(spectrum),
    k = all$k[which.min(hill)], hill_error = min(hill)
  )
})
store(tables, "stable-t", "1,000 samples a cell, of absolute values.")

grid <- crossing(law = c("frechet", "pareto", "t2"), n = c(1024, 8192), j1 = c(1, 4))
coverage <- over_grid(grid, 12000, function(cell) {
  law <- benchmark_laws[[cell$law]]
  as.list(rowMeans(replicate(1000, {
    fit <- quietly(fit_tail(law$sample(cell$n), j1 = cell$j1))
    vapply(c(asymptotic = "asymptotic", permutation = "permutation"), function(type) {
      covers(confint(fit, "H", type = type, n_perm = 500), law$H)
    }, NA)
  })))
})
store(coverage, "coverage", "1,000 samples a row, with 500 permutations each.")
