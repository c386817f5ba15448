# Extreme quantiles beside two textbook recipes. Each population is sampled, and each method is
# asked for the value that is exceeded with probability 1 / (2 n).

source("bench/common.R")
source("bench/laws.R")
source("bench/populations.R")

z <- c(0, -1, 1) * qnorm(0.975)

# Weissman's quantile, from Hill's estimate on the top sqrt(n).
weissman <- function(x, p) {
  k <- round(sqrt(length(x)))
  logs <- log(sort(x, decreasing = TRUE)[seq_len(k + 1)])
  H <- mean(logs[-(k + 1)]) - logs[k + 1]
  steps <- log(k / length(x) / p)
  exp(logs[k + 1] + H * (steps + z * sqrt((1 + steps^2) / k)))
}

# Maximum likelihood on the top tenth, with the delta method for the log of the quantile.
generalised_pareto <- function(x, p) {
  threshold <- quantile(x, 0.9, names = FALSE)
  excess <- x[x > threshold] - threshold
  unit <- median(excess)
  deviance <- function(par) {
    terms <- par[2] * excess / unit / exp(par[1])
    if (par[2] < -0.5 || min(terms) <= -1) 1e10 else sum(par[1] + (1 + 1 / par[2]) * log1p(terms))
  }
  best <- optim(c(0, 0.3), deviance)$par
  level <- function(par) {
    log(threshold + unit * exp(par[1]) * expm1(par[2] * log(mean(x > threshold) / p)) / par[2])
  }
  gradient <- (c(level(best + c(1e-5, 0)), level(best + c(0, 1e-5))) - level(best)) / 1e-5
  information <- (1 + best[2]) / length(excess) * rbind(c(2, -1), c(-1, 1 + best[2]))
  exp(level(best) + z * sqrt(sum(gradient * information %*% gradient)))
}

methods <- list(
  adaptive = function(x, p) unlist(tail_quantile(fit_tail(x, "adaptive"), p)[-1]),
  weissman = weissman, generalised_pareto = generalised_pareto
)

run <- function(populations, sizes, samples, seed, used = names(methods)) {
  grid <- crossing(population = names(populations), n = sizes)
  size <- vapply(populations, function(population) as.double(c(population$size, Inf)[1]), 0)
  over_grid(grid[size[grid$population] >= 8 * grid$n, ], seed, function(cell) {
    population <- populations[[cell$population]]
    p <- 1 / (2 * cell$n)
    logs <- replicate(samples, simplify = "array", {
      x <- population$sample(cell$n)
      vapply(methods[used], function(method) suppressWarnings(log(method(x, p))), numeric(3))
    })
    misses <- logs - log(population$exceeded(p))
    data.frame(
      method = used, do.call(rbind, lapply(used, function(name) score_misses(misses[, name, ])))
    )
  })
}

overall <- function(cells, label) {
  do.call(rbind, lapply(split(cells, factor(cells$method, unique(cells$method))), function(cell) {
    data.frame(
      data = label, method = cell$method[1], error = geometric_mean(cell$error),
      most = max(cell$error), coverage = mean(cell$coverage), least = min(cell$coverage),
      width = geometric_mean(cell$width),
      score = geometric_mean(cell$score), failed = sum(cell$failed)
    )
  }))
}

if (!has_reference_data) {
  message("The real data are not at hand, so the stored results stay.")
  quit()
}
real <- run(lapply(real_values(), as_population), c(500, 2000), 200, 15000)
held_out <- run(lapply(held_out_values(), as_population), c(500, 2000), 200, 15500)
print(subset(rbind(real, held_out), method == "adaptive"), digits = 2, row.names = FALSE)
store(name = "risk", method = "200 samples a cell, and 100 at a million values.", rbind(
  overall(real, "real"), overall(held_out, "real_held_out"),
  overall(run(benchmark_laws, 2000, 200, 16000), "laws"),
  overall(run(bending_laws, c(500, 2000), 200, 17000), "bending"),
  overall(run(benchmark_laws[c("pareto", "frechet")], 1e6, 100, 18000, "adaptive"), "exact_million")
))
