# Whether 95% intervals hold the truth, however the data were recorded. Two exact power laws are
# recorded in many ways at several sizes, and each fit is asked for H and for three probabilities.

source("bench/common.R")

# Small samples are quick, and their coverage lies nearest to the limit, so there are more of them.
samples_at <- function(n) if (n < 1000) 1000 else 100

# Each law has its H, the `value` that is exceeded with a given chance, and the inverse of that.
laws <- list(
  pareto = list(H = 0.5, value = function(p) 1 / sqrt(p), chance = function(x) pmin(x^-2, 1)),
  frechet = list(
    H = 0.8, value = function(p) 3 / (-log1p(-p))^0.8, chance = function(x) -expm1(-(3 / x)^1.25)
  )
)

binned <- function(x, edges) {
  list(
    x = survival::Surv(edges, c(edges[-1], Inf), type = "interval2"),
    counts = tabulate(findInterval(x, edges), length(edges))
  )
}

# Each takes a law and uniform numbers, and gives the arguments of fit_tail().
recordings <- list(
  plain = function(law, u) list(x = law$value(u)),
  whole = function(law, u) list(x = floor(law$value(u))),
  one_digit = function(law, u) list(x = signif(law$value(u), 1)),
  top_coded = function(law, u) {
    x <- floor(law$value(u))
    code <- floor(law$value(0.015))
    list(x = pmin(x, code), censored = x >= code)
  },
  ceiling = function(law, u) list(x = law$value(0.02 + 0.98 * u), observed_below = law$value(0.02)),
  row_ceilings = function(law, u) {
    limit <- runif(length(u))^2
    list(x = law$value(u[u >= limit]), observed_below = law$value(limit[u >= limit]))
  },
  deductibles = function(law, u) {
    limit <- runif(length(u))^2
    list(x = law$value(u * limit), observed_above = law$value(limit))
  },
  uneven_weights = function(law, u) list(x = law$value(u), weights = exp(1.5 * rnorm(length(u)))),
  narrow_bins = function(law, u) binned(law$value(u), law$value(0.999999) * 1.6^(0:12)),
  wide_bins = function(law, u) binned(law$value(u), law$value(0.003) * (0:8) / 2)
)

# The first `share` of the rows are known only to lie below a bound, unless they pass it. `chance`
# gives the chance of passing it, from the number of rows. `lower` is what is written for no end.
bounded <- function(share, chance, lower = NA) {
  function(law, u) {
    x <- law$value(u)
    bound <- law$value(chance(length(u)))
    is_below <- seq_along(x) <= share * length(x) & x <= bound
    upper <- ifelse(is_below, bound, x)
    list(x = survival::Surv(ifelse(is_below, lower, x), upper, type = "interval2"))
  }
}

# The bounds lie under the exact values, among them, or for the most part above them.
bounded_recordings <- list(
  under_half = bounded(1, function(n) 0.5),
  under_most = bounded(1, function(n) 0.05),
  among_half = bounded(0.5, function(n) 0.02),
  among_most = bounded(0.95, function(n) 0.02),
  among_top = bounded(0.95, function(n) 5 / n, lower = 0),
  among_eras = bounded(0.9, function(n) rep(c(1 / n, 10 / n, 0.1), c(0.6, 0.2, 0.2) * n)),
  among_own = bounded(0.95, function(n) exp(runif(n, log(0.1 / n), 0))),
  above_near = bounded(0.95, function(n) 1 / n),
  above_far = bounded(0.95, function(n) 0.1 / n)
)

# For rounded data: the value that x is recorded as, and the ends of the cell that it stands for.
floor_cell <- function(x) floor(x) + c(0, 0, 1)
cells_of <- list(whole = floor_cell, top_coded = floor_cell, one_digit = function(x) {
  x <- signif(x, 1)
  x + c(0, -10^floor(log10(x * 0.99)), 10^floor(log10(x * 1.01))) / 2
})

# The truth of a rounded value runs from the chance of more to the chance of at least as much.
measure <- function(cell) {
  law <- laws[[cell$law]]
  record <- c(recordings, bounded_recordings)[[cell$recording]]
  locate <- c(cells_of[[cell$recording]], function(x) rep(x, 3))[[1]]
  at <- vapply(law$value(c(0.05, 0.01, 1 / cell$n)), locate, numeric(3))
  samples <- samples_at(cell$n)
  limits <- replicate(samples, tryCatch(maxspectrum_error = function(error) array(NA, c(4, 2)), {
    arguments <- c(record(law, runif(cell$n)), method = "adaptive")
    fit <- quietly(do.call(fit_tail, arguments))
    rbind(confint(fit, "H"), as.matrix(quietly(tail_probability(fit, at[1, ]))[3:4]))
  }))
  meets <- limits[, 1, ] <= c(law$H, law$chance(at[2, ])) &
    limits[, 2, ] >= c(law$H, law$chance(at[3, ]))
  data.frame(
    figure = c("H", "1 in 20", "1 in 100", "1 in n"), coverage = rowMeans(meets, na.rm = TRUE),
    width = apply(log(limits[, 2, ] / limits[, 1, ]), 1, median, na.rm = TRUE),
    refused = mean(is.na(meets[1, ])), row.names = NULL
  )
}

grid <- rbind(
  crossing(n = c(2e3, 5e4, 1e6), recording = names(recordings), law = names(laws)),
  crossing(n = c(400, 2e3, 5e4, 1e6), recording = names(bounded_recordings), law = names(laws))
)
cells <- over_grid(grid, 19000, measure)
store(cells, "calibration", "100 samples a cell, and 1,000 at 400 values.")

# A cell in which most samples are refused is left out. The width is that of the recordings which
# need no more than the usual allowance.
cells <- cells[cells$refused <= 0.5, ]
usual <- c("plain", "whole", "one_digit", "narrow_bins", "uneven_weights", "ceiling")
overall <- function(cells) {
  data.frame(
    cells = nrow(cells), coverage = mean(cells$coverage), least = min(cells$coverage),
    under_0.85 = sum(cells$coverage < 0.85)
  )
}
is_bounded <- cells$recording %in% names(bounded_recordings)
print(digits = 3, rbind(
  bounded = overall(cells[is_bounded, ]), others = overall(cells[!is_bounded, ])
))
cat("Width:", signif(geometric_mean(cells$width[cells$recording %in% usual]), 3), "\n")
