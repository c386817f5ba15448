# A year's total: its numerical error, its limits on real claims and on varying counts, and its
# speed. The arguments name the parts to run; by default all but "time" do.

source("bench/common.R")
source("bench/populations.R")
source("bench/total-laws.R")

parts <- commandArgs(TRUE)
if (length(parts) == 0) parts <- c("error", "simulation", "real", "counts")

total_quantile <- function(...) {
  figures <- quietly(tail_quantile(tail_total(...), 0.005))
  unlist(figures[c("estimate", "lower", "upper")])
}

# A draw has a coarser grid than an estimate. With next to no doubt about the rate, a known law has
# draws of the same total, of which one is enough.
misses <- function(law, rate, variation, p, exact) {
  total <- tail_total(law$quantile, rate, dispersion = 1 + variation * rate)
  total$claims$recipes[[1]]$rate_error <- 1e-12
  off <- function(picks) {
    found <- maxspectrum:::law_figures(total, list(figure = "quantile", at = p, picks = picks))
    max(abs(found$fitted / exact - 1)[exact > 0])
  }
  list(estimate = off(NULL), draw = off(rep(1L, length(p))))
}

if ("error" %in% parts) {
  rates <- 10^(-2:5)
  grid <- crossing(law = names(summable_laws), variation = c(0, 1e-4, 0.02, 0.5), rate = rates)
  closed <- over_grid(grid, 0, function(cell) {
    law <- summable_laws[[cell$law]]
    p <- c(0.999, 0.5, 0.1, 0.005, 1e-4, 1e-6, 1e-9)
    exact <- vapply(p, exact_total, 0, law = law, rate = cell$rate, variation = cell$variation)
    misses(law, cell$rate, cell$variation, p, exact)
  })
  powers <- over_grid(crossing(alpha = c(0.2, 0.9, 1.5, 3), rate = rates), 0, function(cell) {
    law <- lomax(cell$alpha)
    p <- Filter(function(p) p < cell$rate / 1.5, c(0.5, 0.005, 1e-4))
    exact <- vapply(p, function(p) {
      rough <- transformed_total(law$limited_mean, cell$rate, p, 1)
      transformed_total(law$limited_mean, cell$rate, p, 2.2 * rough, 2^20)
    }, 0)
    misses(law, cell$rate, 0, p, exact)
  })
  powers <- data.frame(law = paste("Lomax, alpha", powers$alpha), variation = 0, powers[-1])
  all <- rbind(closed, powers)
  print(utils::head(all[order(-pmax(all$draw, all$estimate)), ], 12))
  store(aggregate(cbind(estimate, draw) ~ law, all, max), "totals-error", paste(
    "The greatest relative error of a quantile, for 0.01 to 100,000 claims a year. The gamma and",
    "Levy laws have closed forms, and have four kinds of counts, at chances from 0.999 to",
    "1e-9. The others are set against a transform with a million cells, from 0.5 to 1e-4."
  ))
}

if ("simulation" %in% parts) {
  grid <- crossing(alpha = c(0.8, 1.5, 4), rate = c(0.5, 10, 80), variation = c(0, 0.1))
  found <- over_grid(grid, 100, function(cell) {
    law <- lomax(cell$alpha)
    ends <- law$quantile(c(0.7, 0.1, 0.01) / max(1, cell$rate / 4), lower.tail = FALSE)
    treaty <- data.frame(
      attachment = ends[1:2], limit = diff(ends), deductible = c(ends[1], 0), reinstatements = 1
    )
    batches <- replicate(2e7 / max(cell$rate, 10) / 1e5, simplify = FALSE, {
      simulated_treaty(law$quantile, cell$rate, cell$variation, treaty, 1e5)
    })
    net <- do.call(rbind, batches)[, "net"]
    plain <- quantile(net, 0.995, names = FALSE)
    ours <- replicate(6, {
      dispersion <- 1 + cell$variation * cell$rate
      total <- tail_total(law$quantile, cell$rate, treaty, dispersion = dispersion)
      c(quantile(total, 0.995), tail_probability(total, plain)$estimate)
    })
    list(
      quantile = sd(log(ours[1, ])), chance = sd(log(ours[2, ])),
      errors = (mean(ours[2, ]) - 0.005) / sqrt(0.005 / length(net) + var(ours[2, ]) / 6)
    )
  })
  store(found, "totals-simulation", paste(
    "The 1-in-200 net of two layers with aggregate terms, for 18 known laws: relative standard",
    "deviations over 6 seeds, and the miss of a plain simulation in standard errors."
  ))
}

empirical <- function(x) function(q) 1 - stats::ecdf(x)(q)

yearly <- function(survival, x, rate) survival_total(survival, rate, 0.005, 4 * rate * mean(x))

spliced <- function(x) {
  threshold <- quantile(x, 0.9, names = FALSE)
  top <- evd::fpot(x / threshold, 1, std.err = FALSE)$estimate
  function(q) {
    beyond <- evd::pgpd(pmax(q / threshold, 1), 1, top[1], top[2], lower.tail = FALSE)
    ifelse(q > threshold, mean(x > threshold) * beyond, empirical(x)(q))
  }
}

methods <- list(
  adaptive = function(x, dates) total_quantile(quietly(fit_tail(x, "adaptive", time = dates))),
  resampled = function(x, dates) rep(yearly(empirical(x), x, length(x) / 10), 3),
  spliced = function(x, dates) rep(yearly(spliced(x), x, length(x) / 10), 3)
)

dates_in <- function(n) as.Date("2010-01-01") + sort(sample.int(3652, n, TRUE)) - 1

if ("real" %in% parts && has_reference_data) {
  files <- c(
    "medical", "norwegian_fire", "french_fire", "french_motor", "injury", "flares", "cities"
  )
  populations <- real_values()[files]
  grid <- crossing(method = names(methods), population = files, rate = c(10, 100))
  grid <- grid[lengths(populations)[grid$population] >= 200 * grid$rate, ]

  # The first 50 samples, and then all 200, whose figures have half the noise.
  cells <- over_grid(grid, 0, function(cell) {
    x <- populations[[cell$population]]
    sizes <- c(50, if (cell$method == "adaptive") 200)
    logs <- vapply(seq_len(max(sizes)), function(seed) {
      set.seed(seed)
      claims <- x[sample.int(length(x), rpois(1, 10 * cell$rate), TRUE)]
      dates <- dates_in(length(claims))
      tryCatch(log(methods[[cell$method]](claims, dates)), error = function(error) rep(NA, 3))
    }, numeric(3))
    logs <- logs - log(yearly(empirical(x), x, cell$rate))
    cbind(samples = sizes, do.call(rbind, lapply(sizes, function(n) score_misses(logs[, 1:n]))))
  })
  print(cells[cells$method == "adaptive", ], digits = 3)
  summarise <- function(own) {
    limits <- with(own, c(mean(coverage), min(coverage), geometric_mean(score)))
    if (own$method[1] != "adaptive") limits[] <- NA
    data.frame(
      own[1, c("method", "samples")], error = geometric_mean(own$error), bias = mean(own$bias),
      coverage = limits[1], worst = limits[2], score = limits[3], failed = sum(own$failed)
    )
  }
  by_method <- split(cells, cells[c("samples", "method")], drop = TRUE)
  store(do.call(rbind, lapply(by_method, summarise)), "totals-real", paste(
    "The 1-in-200 total, in logs, from ten years of 10 or 100 claims that are drawn from a real",
    "file. Means over", nrow(grid) / 3, "cells, which are geometric for the error and the score."
  ))
}

if ("counts" %in% parts) {
  laws <- summable_laws[c("Gamma, shape 0.2", "Exponential")]
  grid <- crossing(law = names(laws), rate = c(20, 500), variation = c(0, 0.02, 0.2))
  found <- over_grid(grid, 200, function(cell) {
    law <- laws[[cell$law]]
    logs <- replicate(100, {
      year <- rep(2001:2010, rnbinom(10, 1 / cell$variation, mu = cell$rate))
      claims <- law$quantile(runif(length(year)))
      log(total_quantile(quietly(fit_tail(claims, "adaptive", time = year, years = 10))))
    })
    score_misses(logs - log(exact_total(law, cell$rate, cell$variation, 0.005)))[1:4]
  })
  store(found, "totals-counts", paste(
    "The 1-in-200 total, in logs, from ten years of light-tailed claims whose yearly rate has the",
    "given relative variance. 100 samples a cell."
  ))
}

if ("time" %in% parts) {
  recursion <- function(step, method) {
    function() {
      masses <- actuar::discretize(
        plnorm(x, 0, 2), 0, 6000, step, method, lev = actuar::levlnorm(x, 0, 2)
      )
      total <- suppressWarnings(actuar::aggregateDist(
        "recursive", "poisson", masses, lambda = 100, x.scale = step,
        maxit = 6000 / step, tol = 1e-4
      ))
      stopifnot(signif(quantile(total, 0.999), 4) == 5853)
    }
  }
  known <- function(law, ...) {
    function() stopifnot(signif(quantile(tail_total(law, 100, ...), 0.999), 4) == 5853)
  }
  fit <- quietly(fit_tail(loss ~ 1, danish_fire, "adaptive", time = date))
  danish <- function(...) function() total_quantile(fit, ...)
  plain <- function() yearly(empirical(danish_fire$loss), danish_fire$loss, 197)
  treaty <- data.frame(attachment = c(20, 100), limit = c(80, 200), reinstatements = 2:1)
  compare <- function(job, baseline, ours, theirs, rounds = 11) {
    ms <- 1000 * race(ours, theirs, rounds = rounds)
    data.frame(job, baseline, ms = ms[[1]], baseline_ms = ms[[2]], ratio = ms[[1]] / ms[[2]])
  }
  lognormal <- "Lognormal, 100 a year, four digits"
  rounded <- "actuar's recursion, rounded claims"
  one_transform <- "one plain transform in R"
  store(timed = TRUE, name = "totals-time", method = "Median times of alternating runs.", rbind(
    compare(lognormal, rounded, known(qlnorm, sdlog = 2), recursion(0.25, "rounding"), 5),
    compare(
      "The same, tabulated before", rounded, known(tail_distribution(qlnorm, sdlog = 2)),
      recursion(0.25, "rounding"), 5
    ),
    compare(
      lognormal, "the same, claims that keep their mean", known(qlnorm, sdlog = 2),
      recursion(1, "unbiased")
    ),
    compare("Danish total, with all its draws", one_transform, danish(), plain),
    compare("Its predictive quantile", one_transform, danish(predictive = TRUE), plain),
    compare("Its simulated net", one_transform, danish(treaty = treaty), plain, 5)
  ))
}
