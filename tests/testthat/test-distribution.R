# A fit of every kind, each with rows to ask a regression about.
fits <- quietly(pinned_fits())
fits$saved_pooled <- readRDS(test_path("saved", "format-3-figures.rds"))$fits$pooled
rows_for <- function(fit) if (is_regression(fit)) data.frame(size = c(0.2, 0.8, 0.2))
distributions <- lapply(fits, function(fit) tail_distribution(fit, rows_for(fit)))
drawn <- distributions[!grepl("^paper|disjoint", names(fits))]
several <- Filter(function(laws) length(laws) > 1, distributions)

test_that("every risk function takes a distribution in place of its fit", {
  skip_on_cran()
  for (name in names(fits)) {
    per_year <- if (is.null(fits[[name]][["record"]])) 100
    figures <- function(x, ...) {
      quietly(list(
        tail_quantile(x, 0.01, ...), tail_probability(x, 20, ...), tail_shortfall(x, 0.01, ...),
        tail_layer(x, 5, 20, per = "year", per_year = per_year, ...),
        return_level(x, 5, per_year, ...), return_period(x, 20, per_year, within = 2, ...)
      ))
    }
    opened <- unserialize(serialize(distributions[[name]], NULL))
    expect_identical(figures(opened), figures(fits[[name]], newdata = rows_for(fits[[name]])))
  }
  wide <- tail_distribution(fits$clustered, type = "block")
  expect_identical(
    quietly(tail_shortfall(wide, 0.01)),
    quietly(tail_shortfall(fits$clustered, 0.01, type = "block"))
  )
  expect_input_error(tail_quantile(drawn$adaptive, 0.01, type = "block"), "tail_distribution")
  expect_input_error(tail_quantile(drawn$regression, 0.01, newdata = list(size = 1)), "already")
})

test_that("the limits are quantiles of the draws, which lie round the estimate", {
  for (laws in drawn) {
    tables <- quietly(list(
      tail_quantile(laws, c(0.2, 0.005), draws = TRUE), tail_layer(laws, 2, 5, draws = TRUE),
      return_period(laws, 4, if (is.null(laws$recipes[[1]]$record)) 50, draws = TRUE)
    ))
    for (table in tables) {
      expect_identical(dim(table$draws), c(nrow(table), 601L))
      limits <- apply(table$draws, 1, quantile, c(0.025, 0.975), names = FALSE)
      expect_equal(limits, rbind(table$lower, table$upper))
      # Above a threshold, an error in the size either way may raise a row's figures.
      if (has_rows(laws) && !is.null(laws$recipes[[1]]$floor)) next
      expect_true(all(rowMeans(table$draws <= table$estimate) > 0.25))
      expect_true(all(rowMeans(table$draws >= table$estimate) > 0.25))
    }
  }
  line <- tail_quantile(fits$paper, 0.001, draws = TRUE)
  expect_equal(
    quantile(line$draws, c(0.5, 0.025, 0.975), names = FALSE), unname(unlist(line[2:4])),
    tolerance = 0.05
  )
})

test_that("each draw is one law, whose layers add and whose figures agree", {
  for (laws in distributions) {
    draws <- function(figure, ...) quietly(figure(laws[1], ..., draws = TRUE))$draws
    layers <- draws(tail_layer, c(0, 2.5, 12, 0), c(2.5, 9.5, 300, 312))
    expect_equal(colSums(layers[1:3, ]), layers[4, ])
    book <- draws(tail_layer, 0, 12, policy_limits = c(2.5, Inf))
    expect_equal(drop(book), layers[1, ] + layers[2, ] / 2)
    value <- draws(tail_quantile, 0.002)[7]
    expect_equal(draws(tail_probability, value)[7], 0.002, tolerance = 1e-6)
    expect_equal(draws(tail_shortfall, 0.002)[7], value + draws(tail_layer, value)[7] / 0.002)
  }
})

test_that("a long request gives what its parts do", {
  for (laws in drawn[c("censored", "pooled", "late_regression", "dated")]) {
    p <- withr::with_seed(1, 10^-runif(40, 0, 5))
    at_once <- quietly(tail_quantile(laws[1], p))
    draws <- quietly(tail_quantile(laws[1], p, draws = TRUE))$draws
    expect_equal(at_once$upper, apply(draws, 1, quantile, 0.975, names = FALSE))
    expect_equal(at_once$lower[1:5], quietly(tail_quantile(laws[1], p[1:5]))$lower)
    chances <- quietly(tail_probability(laws[1], at_once$estimate, draws = TRUE))
    expect_equal(chances$upper, apply(chances$draws, 1, quantile, 0.975, names = FALSE))
  }
})

test_that("the limits of many quantiles are ranks of the draws, however the rows were recorded", {
  skip_if_not_installed("survival")
  withr::local_seed(1)
  x <- 1 / runif(600)^0.6
  adaptive <- function(...) quietly(fit_tail(..., method = "adaptive"))
  fits <- list(
    adaptive(floor(x)), adaptive(signif(x, 1)), adaptive(runif(600)), adaptive(c(x, rep(0, 900))),
    adaptive(x[x < 9], observed_below = 9), adaptive(pmin(x, 12), censored = x > 12),
    adaptive(x, bounds = c(1, 2 * max(x))), adaptive(rt(600, 3), tail = "left"), adaptive(x[1:25]),
    adaptive(survival::Surv(x[1:40] * runif(40, 0.7, 1), x[1:40] * 1.2, type = "interval2"))
  )
  p <- c(10^-runif(150, 0, 5), 1:50 / 600, 0.01, 0.01, 1 - 10^-(1:15), 1e-200, 1e-300, 0, 0)
  for (fit in fits) {
    for (level in c(0.5, 0.95)) {
      found <- quietly(tail_quantile(fit, p, level, draws = TRUE))
      ranked <- apply(found$draws, 1, sort)[1 + 600 * c(1 - level, 1 + level) / 2 + 1e-9, ]
      expect_equal(found$lower, pmin(ranked[1, ], found$estimate), tolerance = 1e-12)
      expect_equal(found$upper, pmax(ranked[2, ], found$estimate), tolerance = 1e-12)
    }
  }
})

test_that("a contrast sets each later law against the first, draw by draw", {
  for (laws in several) {
    own <- quietly(tail_quantile(laws, 0.01, draws = TRUE))
    for (contrast in c("ratio", "difference")) {
      table <- quietly(tail_quantile(laws, 0.01, contrast = contrast, draws = TRUE))
      versus <- if (contrast == "ratio") `/` else `-`
      expect_equal(table$estimate, versus(own$estimate[-1], own$estimate[1]))
      expect_equal(table$draws, sweep(own$draws[-1, , drop = FALSE], 2, own$draws[1, ], versus))
      expect_equal(table$upper, apply(table$draws, 1, quantile, 0.975, names = FALSE))
    }
    same <- quietly(tail_probability(laws[c(2, 2)], c(20, 1e3), contrast = "ratio"))
    expect_identical(unique(unlist(same[c("estimate", "lower", "upper")])), 1)
  }
  rows <- tail_layer(drawn$regression, 5, 20, contrast = "difference")
  expect_identical(c(rows$lower[2], rows$upper[2]), c(0, 0))
  expect_match(printed(rows), "as differences.*from the first, where size = 0.2")
  joined <- rbind(rows, tail_layer(drawn$regression, 5, 20, contrast = "ratio"))
  expect_false(grepl("differences", printed(joined)))
  alpha <- predict(fits$regression, rows_for(fits$regression), type = "alpha", contrast = "ratio")
  expect_holds(alpha, c(1, 1))
})

test_that("separate groups and fits are independent, even of the same values", {
  twins <- fit_tail(y ~ g, data.frame(y = loss[1:500], g = rep(1:2, each = 500)), "adaptive")
  draws <- tail_quantile(twins, 0.001, draws = TRUE)$draws
  other <- tail_quantile(fit_tail(loss[501:1000], "adaptive"), 0.001, draws = TRUE)$draws
  expect_identical(sort(draws[1, ]), sort(draws[2, ]))
  correlations <- cor(t(rbind(draws, other)), method = "spearman")
  expect_lt(max(abs(correlations[upper.tri(correlations)])), 0.15)
  expect_gt(tail_quantile(twins, 0.001, contrast = "ratio")$upper, 2)
  shared <- cor(t(tail_quantile(drawn$pooled, 0.001, draws = TRUE)$draws), method = "spearman")
  expect_gt(median(shared[upper.tri(shared)]), 0.12)
})

test_that("the draws of bounded or capped values keep their order in any unit", {
  draws <- function(x) quietly(tail_quantile(fit_tail(x, "adaptive"), 0.05, draws = TRUE))$draws
  uniform <- withr::with_seed(4, runif(200))
  expect_equal(draws(2.54 * uniform), 2.54 * draws(uniform))
  for (seed in 11:15) {
    x <- withr::with_seed(seed, pmin(runif(200)^-0.7, 8))
    expect_equal(draws(100 * x), 100 * draws(x))
  }
})

test_that("a contrast with no meaning is never confident", {
  set.seed(1)
  heavy <- fit_tail(y ~ g, data.frame(y = pareto(4000, 0.5), g = 1:2), "adaptive")
  table <- quietly(tail_shortfall(heavy, 0.01, contrast = "ratio"))
  expect_identical(c(table$estimate, table$lower, table$upper), c(NA, 0, Inf))
  expect_match(printed(table), "no meaning")
  expect_input_error(tail_quantile(fits$adaptive, 0.01, contrast = "ratio"), "two or more")
  expect_input_error(tail_quantile(heavy, 0.01, contrast = "odds"), "contrast")
  expect_input_error(tail_quantile(heavy, 0.01, draws = NA), "draws")
  holed <- quietly(tail_distribution(fits$regression, data.frame(size = c(NA, 0.1, 0.5))))
  expect_input_error(tail_quantile(holed, 0.01, contrast = "ratio"), "first")
  ratios <- tail_quantile(holed[c(2, 1, 3)], 0.01, contrast = "ratio")
  expect_identical(is.na(ratios$upper), c(TRUE, FALSE))
})

test_that("a contrast and the draws hold across the runs of many rows", {
  skip_on_cran()
  many <- data.frame(size = rep(c(0.2, 0.8), length.out = 20002))
  table <- tail_quantile(fits$regression, 0.01, newdata = many, contrast = "ratio")
  expect_identical(table$upper[20001], table$upper[1])
  expect_identical(table$upper[20000], 1)
  one_thread <- withr::with_options(
    list(maxspectrum.threads = 1), tail_quantile(fits$regression, 0.01, newdata = many)
  )
  expect_identical(one_thread, tail_quantile(fits$regression, 0.01, newdata = many))
})

test_that("a table with draws prints, plots and goes to posterior", {
  table <- tail_quantile(fits$groups, c(0.1, 0.01), draws = TRUE)
  expect_match(printed(table), "<601 draws>")
  expect_identical(tidy(table)$draws, table$draws)
  expect_identical(table[3:4, ]$draws, table$draws[3:4, ])
  expect_identical(nrow(tail_quantile(fits$groups, numeric(), draws = TRUE)), 0L)
  withr::local_pdf(NULL)
  expect_identical(plot(table), table)
  skip_if_not_installed("posterior")
  variable <- posterior::rvar(t(table$draws))
  expect_equal(median(variable), table$estimate, tolerance = 0.02)
})

test_that("a distribution is a small vector", {
  skip_on_cran()
  groups <- distributions$groups
  expect_length(groups, 3)
  expect_identical(groups[c("c", "a")], groups[-2][2:1])
  expect_identical(groups[["b"]], as.list(groups)$b)
  expect_identical(tail_quantile(groups[2], 0.01)$upper, predict(fits$groups$fits$b)$upper)
  expect_identical(quantile(groups, 0.9), quantile(fits$groups, 0.9))
  for (bad in list(4, "d", NA, c(-1, 2), c(TRUE, FALSE), list(1))) {
    expect_input_error(groups[bad], "index")
  }
  expect_named(Map(length, groups), c("a", "b", "c"))
  expect_identical(nrow(quietly(summary(groups))), 9L)
  expect_input_error(c(groups, groups), "cannot be joined")
  expect_input_error(groups[1] <- groups[2], "cannot be joined")
  expect_identical(dim(quantile(drawn$adaptive[c(1, 1)])), 2:3)
  expect_identical(nrow(return_level(drawn$dated[0], 10)), 0L)
  expect_output(str(groups), "tail_distribution")
  expect_match(printed(groups[0]), "0 laws")
  expect_lt(object.size(tail_distribution(fit_tail(pareto(1e6), "adaptive"))), 4e5)
  withr::local_pdf(NULL)
  for (laws in distributions) {
    expect_match(printed(laws), "1 in 100")
    expect_identical(expect_silent(plot(laws)), laws)
  }
})

test_that("each sample can come from a draw of its own", {
  skip_on_cran()
  for (name in setdiff(names(fits), "rolling")) {
    own <- list(fits[[name]], 2, seed = 1, uncertainty = TRUE)
    own$newdata <- rows_for(fits[[name]])
    expect_identical(
      quietly(do.call(simulate, own)),
      quietly(simulate(distributions[[name]], 2, seed = 1, uncertainty = TRUE))
    )
  }
  windows <- quietly(simulate(fits$rolling, n = 2, uncertainty = TRUE))
  expect_named(windows, c("start", "end", "sim_1"))
  for (laws in distributions[c("paper", "adaptive", "regression", "pooled")]) {
    chances <- quietly(tail_probability(laws[1], 12, draws = TRUE))$draws
    shares <- function(uncertainty) {
      samples <- quietly(simulate(laws[1], 601, seed = 1, n = 1000, uncertainty = uncertainty))
      colMeans(samples[grep("^sim", names(samples))] > 12)
    }
    binomial <- mean(chances) / 1000
    expect_close(var(shares(TRUE)) / (var(drop(chances)) + binomial), 1, 0.3)
    expect_lt(var(shares(FALSE)), 1.4 * binomial)
  }
  expect_input_error(simulate(fits$adaptive, uncertainty = 1), "uncertainty")
})

test_that("the length of a block reaches the peaks of clusters", {
  set.seed(1)
  flows <- as.numeric(stats::filter(pareto(2000), 0.7, "recursive"))
  fit <- quietly(fit_tail(flows, time = as.Date("2000-01-01") + 1:2000))
  upper <- function(size) quietly(return_level(fit, 50, type = "block", block_length = size))$upper
  expect_gt(length(unique(vapply(c(1, 4, 16), upper, 0))), 1)
})

test_that("as many policy limits as new rows are not guessed at", {
  cost <- function(...) tail_layer(..., attachment = 5, policy_limits = c(8, 20, 100))
  expect_input_error(cost(drawn$regression), "by_row")
  expect_identical(
    cost(drawn$regression, by_row = TRUE),
    cost(fits$regression, newdata = rows_for(fits$regression), by_row = TRUE)
  )
  expect_input_error(tail_quantile(unclass(fits$pooled)$fits[[1]], 0.01), "unclass")
})
