# The size and power of compare_tails(), on adaptive fits.

source("bench/common.R")
source("bench/laws.R")

# Each sample is a law, its size and its unit.
designs <- list(
  "Pareto 2, twice" = list(list(pareto(1 / 2), 2000, 1), list(pareto(1 / 2), 2000, 1)),
  "Pareto 2 and t2" = list(list(pareto(1 / 2), 5000, 1), list(student(2), 500, 1000)),
  "Burr and t2" = list(list(burr(1 / 2, -0.5), 2000, 1), list(student(2), 8000, 0.01)),
  "Cauchy and Frechet 1" = list(list(student(1), 1000, 1), list(frechet(1), 20000, 50)),
  "Pareto 4 and t4" = list(list(pareto(1 / 4), 2000, 1), list(student(4), 2000, 1)),
  "Log-gamma and Pareto 2" = list(
    list(benchmark_laws$loggamma, 2000, 1), list(pareto(1 / 2), 2000, 1)
  ),
  "Stable 1.5 and Pareto 1.5" = list(list(stable(1.5), 2000, 1), list(pareto(2 / 3), 2000, 1)),
  "Five laws with alpha 2" = Map(
    list, list(pareto(1 / 2), frechet(1 / 2), student(2), burr(1 / 2, -1), burr(1 / 2, -0.5)),
    c(300, 1000, 2000, 5000, 2000), 10^(0:4)
  ),
  "Pareto 2, and that plus an exponential" = list(
    list(pareto(1 / 2), 1000, 1), list(law(1 / 2, function(n) runif(n)^-0.5 + rexp(n)), 1000, 1)
  ),
  "Pareto 2 and 1.5" = list(list(pareto(1 / 2), 2000, 1), list(pareto(2 / 3), 2000, 1)),
  "Pareto 2 and 1.5, 300 values" = list(list(pareto(1 / 2), 300, 1), list(pareto(2 / 3), 300, 1)),
  "t2 and Cauchy" = list(list(student(2), 2000, 1), list(student(1), 2000, 1))
)

rates <- over_grid(crossing(samples = names(designs)), 21000, function(cell) {
  design <- designs[[cell$samples]]
  rejected <- replicate(500, quietly({
    fits <- lapply(design, function(one) fit_tail(one[[3]] * one[[1]]$sample(one[[2]]), "adaptive"))
    do.call(compare_tails, fits)$p.value <= 0.05
  }))
  list(equal = length(unique(sapply(design, function(one) one[[1]]$H))) == 1, rate = mean(rejected))
})
others <- list(
  "Pareto 2, twice, by the paper's method" = function() {
    compare_tails(fit_tail(y ~ g, data.frame(g = 1:2, y = runif(4000)^-0.5)))
  },
  "A trend in the place of 20 yearly samples" = function() {
    floods <- transform(data.frame(year = rep(1:20, 300)), y = year / 2 + 50 * rexp(6000)^-0.2 - 20)
    compare_tails(fit_tail(y ~ year, floods, "adaptive"), trend = TRUE)
  }
)
rates <- rbind(rates, over_grid(crossing(samples = names(others)), 21100, function(cell) {
  list(equal = TRUE, rate = mean(replicate(500, quietly(others[[cell$samples]]())$p.value <= 0.05)))
}))
store(rates, "compare", "500 runs a row, at the 5% level.")
