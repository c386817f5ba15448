# The accuracy of the adaptive fit on censored, truncated, weighted, shifted and binned data.

source("bench/common.R")
source("bench/laws.R")
source("bench/schemes.R")

samples <- 200

# `estimates` has a column for each sample: H and its limits.
score <- function(estimates, H) {
  ratios <- estimates / H
  good <- is.finite(ratios[1, ])
  data.frame(
    error = rms(ratios[1, good] - 1), bias = mean(ratios[1, good] - 1),
    coverage = sum(ratios[2, good] <= 1 & ratios[3, good] >= 1) / length(good),
    width = median(ratios[3, good] - ratios[2, good]), failed = sum(!good)
  )
}

adaptive <- function(arguments) {
  fit <- tryCatch(
    do.call(fit_tail, c(arguments, method = "adaptive")), maxspectrum_error = identity
  )
  if (inherits(fit, "error")) rep(NA_real_, 3) else c(fit$H, confint(fit, "H"))
}

hill <- function(arguments) {
  unlist(do.call(tail_path, c(arguments, k = 100))[c("H", "H_lower", "H_upper")])
}

laws <- c(benchmark_laws, held_out_laws)
cells <- over_grid(crossing(scheme = names(schemes), law = names(laws)), 13000, function(cell) {
  law <- laws[[cell$law]]
  runs <- replicate(samples, quietly({
    arguments <- schemes[[cell$scheme]](law$sample, 2000)
    c(adaptive(arguments), hill(arguments))
  }))
  cbind(method = c("adaptive", "hill"), rbind(score(runs[1:3, ], law$H), score(runs[4:6, ], law$H)))
})
cells$laws <- ifelse(cells$law %in% names(benchmark_laws), "benchmark", "held_out")
keys <- c("method", "scheme", "laws")
parts <- split(cells, lapply(cells[keys], function(key) factor(key, unique(key))))
store(method = paste(
  samples, "samples of about 2,000 values for each law."
), name = "incomplete", do.call(
  rbind, lapply(parts, function(part) {
    data.frame(
      part[1, keys],
      error = geometric_mean(part$error), coverage = mean(part$coverage),
      width = geometric_mean(part$width), failed = sum(part$failed)
    )
  })
))

grid <- crossing(scheme = names(coarse_schemes), law = c("pareto", "frechet"))
coarse <- over_grid(grid, 14000, function(cell) {
  law <- laws[[cell$law]]
  score(replicate(500, quietly(adaptive(coarse_schemes[[cell$scheme]](law, 2000)))), law$H)
})
store(coarse, "coarse", "500 samples of 2,000 values a row.")
