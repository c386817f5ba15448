# How often the check for codes of a missing value fires on clean data, and finds a real code.

source("bench/common.R")

names_code <- function(x, code) {
  found <- maxspectrum:::spectrum_codes(maxspectrum(x, "all"))
  if (missing(code)) !is.null(found) else code %in% found$values
}
samplers <- list(
  pareto = function(n) runif(n)^-0.5, lognormal = rlnorm, exponential = rexp, uniform = runif,
  normal = rnorm, student = function(n) rt(n, 3),
  mostly_zero = function(n) rbinom(n, 1, 0.4) * rgamma(n, 0.7)
)

# The scale is random, so that samples often end near 99, and a tenfold one near 999.
grid <- crossing(law = names(samplers), digits = c(0, 1, 15), n = c(50, 1000, 20000))
rates <- over_grid(grid, 7000, function(cell) {
  typical_top <- stats::median(replicate(21, max(samplers[[cell$law]](cell$n))))
  as.list(rowMeans(replicate(1000, {
    scale <- 99 * exp(runif(1, -2, 0.5)) / typical_top
    values <- scale * samplers[[cell$law]](cell$n)
    x <- round(values, cell$digits)
    c(
      clean = names_code(x), clean_tenfold = names_code(round(10 * values, cell$digits)),
      high = names_code(c(x, 999.9, 999.9), 999.9),
      low = names_code(c(x, -999, -999), -999)
    )
  })))
})
store(rates, "code-warning", "1,000 samples a cell.")

if (has_reference_data) {
  folder <- Sys.getenv("MAXSPECTRUM_REFERENCE_DATA")
  files <- setdiff(list.files(folder, "[.]csv$"), "peer_accuracy.csv")
  columns <- do.call(rbind, lapply(files, function(file) {
    has_values <- function(x) is.numeric(x) && length(unique(x)) >= 10
    table <- Filter(has_values, read.csv(file.path(folder, file)))
    fired <- vapply(table, function(x) names_code(x[is.finite(x)]), NA)
    data.frame(file = rep(sub("[.]csv$", "", file), length(fired)), column = names(table), fired)
  }))
  store(columns, "code-warning-files", "Every numeric column with ten different values or more.")
}
