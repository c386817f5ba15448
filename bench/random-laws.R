# The shape, the index, a quantile and the test of a power tail, on laws with random parameters,
# places, units and sizes. An argument, if there is one, is added to the seeds.

source("bench/common.R")
source("bench/random-families.R")

seed <- 60000 + as.numeric(c(commandArgs(TRUE), 0)[1])

# A quantile's miss is the log ratio of its distances from the median. H is judged only where the
# tail is a power that could be told from an exponential.
score_case <- function(case) {
  fit <- quietly(fit_tail(case$x, "adaptive"))
  distance <- function(value) log(pmax(value - case$median, 1e-300))
  misses <- rbind(
    shape = unlist(tail_shape(fit)) - case$xi, H = c(fit$H, confint(fit, "H")) - case$xi,
    quantile = distance(unlist(quietly(tail_quantile(fit, 1 / (2 * case$n)))[-1])) -
      distance(case$quantile)
  )
  data.frame(
    figure = rownames(misses), size = cut(case$n, c(0, 500, 5000, Inf)), shifted = case$is_shifted,
    shape = cut(case$xi, c(-Inf, -0.5, -0.05, 0.05, 0.25, Inf)), miss = misses[, 1],
    width = misses[, 3] - misses[, 2], covered = misses[, 2] <= 0 & misses[, 3] >= 0,
    rejected = if (case$xi > 0) fit$evidence$p_value <= 0.05 else NA, row.names = NULL
  )[c(TRUE, case$xi >= 0.05, TRUE), ]
}

run <- function(families, count, seed) {
  over_grid(crossing(family = names(families)), seed, function(cell) {
    do.call(rbind, replicate(count, score_case(random_case(families[[cell$family]])), FALSE))
  })
}

summarise <- function(cases, by) {
  strata <- setdiff(c("family", "size", "shape", "shifted"), by)
  rows <- lapply(split(cases, cases[by], drop = TRUE), function(own) {
    coverages <- unlist(lapply(own[strata], function(stratum) tapply(own$covered, stratum, mean)))
    data.frame(
      own[1, by, drop = FALSE], error = median(abs(own$miss)), coverage = mean(own$covered),
      worst = min(coverages, na.rm = TRUE), width = median(own$width),
      rejected = mean(own$rejected, na.rm = TRUE)
    )
  })
  do.call(rbind, rows)
}

cases <- run(search_families, 500, seed)
store(summarise(cases, "figure")[1:5], "random-laws", paste(
  "500 laws of each of eight families, with 50 to 50,000 values. Errors and widths are medians,",
  "and the worst coverage is that of any family, size, shape, or shifted or unshifted half."
))
cases <- rbind(cases, run(further_families, 500, seed + 100))
by_family <- summarise(cases, c("figure", "family"))
store(by_family[names(by_family) != "worst"], "random-families", paste(
  "500 laws of each family. `rejected` is the share of the power tails that `tail_test()` rejects",
  "at 5%."
))
