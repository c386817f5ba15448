# How often the warnings fire on clean data, and the paper's curvature warning on light tails.

source("bench/common.R")
source("bench/laws.R")

warns <- function(code, kinds) {
  seen <- character()
  withCallingHandlers(
    tryCatch(code, maxspectrum_error = function(error) NULL),
    maxspectrum_warning = function(warning) {
      seen <<- c(seen, class(warning)[1])
      invokeRestart("muffleWarning")
    }
  )
  paste0("maxspectrum_warning_", kinds) %in% seen
}

independent <- list(
  continuous = function(n) 1 / runif(n),
  integer = function(n) floor(runif(n)^-0.5),
  mostly_zero = function(n) rbinom(n, 1, 0.2) / runif(n),
  rare = function(n) rbinom(n, 1, 0.01) / runif(n),
  two_values = function(n) 1 + rbinom(n, 1, 0.05)
)
grid <- crossing(data = names(independent), n = c(20, 100, 1000, 8192, 50000))
rates <- over_grid(grid, 5000, function(cell) {
  list(rate = mean(replicate(1000, warns(maxspectrum(independent[[cell$data]](cell$n)), "order"))))
})
store(rates, "order-warning", "1,000 independent samples a cell.")

samplers <- c(
  list(
    exponential = rexp, half_normal = function(n) abs(rnorm(n)), normal = rnorm,
    uniform = runif, lognormal = rlnorm
  ),
  lapply(benchmark_laws[c("frechet", "pareto", "cauchy", "t2", "t4")], function(law) law$sample)
)
grid <- crossing(law = names(samplers), n = c(500, 2000, 8192))
rates <- over_grid(grid, 6000, function(cell) {
  list(rate = mean(replicate(200, warns(fit_tail(samplers[[cell$law]](cell$n)), "curvature"))))
})
store(rates, "curvature-warning", "200 samples a cell.")

rates <- over_grid(crossing(
  law = names(benchmark_laws), n = c(500, 2000, 8192)
), 6500, function(cell) {
  as.list(rowMeans(replicate(1000, {
    x <- benchmark_laws[[cell$law]]$sample(cell$n)
    stats::setNames(
      c(warns(fit_tail(x, "adaptive"), "outliers"), warns(fit_tail(x), c("outliers", "leftover"))),
      c("outliers_adaptive", "outliers_paper", "leftover")
    )
  })))
})
store(rates, "outlier-warning", "1,000 samples a cell.")
