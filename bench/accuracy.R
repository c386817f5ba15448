# The accuracy of the automatic fits: on the benchmark, on held-out laws, at other sample
# sizes and on rounded data.

source("bench/common.R")
source("bench/laws.R")

fitters <- list(
  adaptive = function(x) fit_tail(x, "adaptive"),
  paper = fit_tail
)

score_fit <- function(fitter, x, law) {
  fit <- tryCatch(quietly(fitter(x)), maxspectrum_error = function(error) NULL)
  if (is.null(fit)) {
    return(rep(NA_real_, 3))
  }
  limits <- confint(fit, "H")
  c(fit$H / law$H - 1, covers(limits, law$H), width_over(limits, law$H))
}

# Every method sees the same samples. A sample that a method cannot fit counts as not covered.
score_cell <- function(law, n, samples, methods = names(fitters), prepare = identity) {
  scores <- replicate(samples, simplify = "array", {
    vapply(fitters[methods], score_fit, numeric(3), prepare(law$sample(n)), law)
  })
  do.call(rbind, lapply(methods, function(method) {
    s <- scores[, method, ]
    fitted <- !is.na(s[1, ])
    data.frame(
      method,
      error = rms(s[1, fitted]), bias = mean(s[1, fitted]),
      coverage = sum(s[2, fitted]) / samples, width = median(s[3, fitted]),
      failed = sum(!fitted)
    )
  }))
}

summarise <- function(cells, by) {
  print(digits = 3, do.call(rbind, lapply(split(cells, cells[by], drop = TRUE), function(cell) {
    data.frame(
      error = exp(mean(log(cell$error))), coverage = mean(cell$coverage),
      least_coverage = min(cell$coverage), width = exp(mean(log(cell$width))),
      failed = sum(cell$failed)
    )
  })))
}

# The least error of any peer in each cell, where the peers' figures are at hand.
best_peer_error <- function(cells) {
  file <- file.path(Sys.getenv("MAXSPECTRUM_REFERENCE_DATA"), "peer_accuracy.csv")
  if (!file.exists(file)) {
    return(NA_real_)
  }
  peers <- read.csv(file)
  tapply(peers$relative_rmse, paste(peers$law, peers$n), min)[paste(cells$law, cells$n)]
}

sizes <- c(500, 2000, 8192)

cells <- over_grid(crossing(law = names(benchmark_laws), n = sizes), 1000, function(cell) {
  score_cell(benchmark_laws[[cell$law]], cell$n, 1000)
})
cells$best_peer_error <- as.vector(best_peer_error(cells))
store(cells, "accuracy", "1,000 samples a cell.")
summarise(cells, "method")

cells <- over_grid(crossing(law = names(held_out_laws), n = sizes), 2000, function(cell) {
  score_cell(held_out_laws[[cell$law]], cell$n, 500, c("adaptive", "paper"))
})
store(cells, "accuracy-held-out", "500 samples a cell.")
summarise(cells, "method")

cells <- over_grid(crossing(n = 10^(2:6), law = names(benchmark_laws)), 3000, function(cell) {
  score_cell(benchmark_laws[[cell$law]], cell$n, if (cell$n < 1e6) 200 else 50, "adaptive")
})
store(cells, "accuracy-by-size", "200 samples a cell, and 50 at a million values.")
summarise(cells, "n")

# Rounding is to whole numbers, after scaling the law to the given median.
grid <- crossing(median = c(1, 3, 10, 100), law = names(benchmark_laws))
cells <- over_grid(grid, 4000, function(cell) {
  law <- benchmark_laws[[cell$law]]
  unit <- median(law$sample(1e5)) / cell$median
  score_cell(law, 2000, 200, "adaptive", function(x) round(x / unit))
})
store(cells, "accuracy-rounded", "200 samples of 2,000 values a cell.")
summarise(cells, "median")
