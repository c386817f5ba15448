# Data that are rounded, binned, truncated or weighted, where the truth is known.

bins <- function(edges) survival::Surv(edges, c(edges[-1], Inf), type = "interval2")

test_that("top-coded whole numbers give the alpha of the true values", {
  set.seed(1)
  x <- pareto(1e5, 1.5)
  for (rounding in c(floor, round, ceiling)) {
    fit <- fit_tail(pmin(rounding(x), 5), censored = rounding(x) >= 5)
    expect_close(1 / fit$H, 1.5, 0.1)
    expect_covers(fit, 1 / 1.5)
    expect_holds(tail_probability(fit, 9), mean(rounding(x) > 9))
  }
})

test_that("buckets given by their lower edges are as the same bins", {
  skip_if_not_installed("survival")
  set.seed(1)
  edges <- c(1, 2, 5, 10, 25, 50, 100, 250)
  counts <- tabulate(findInterval(pareto(1e6, 1.5), edges))
  fit <- fit_tail(edges, counts = counts, censored = edges == 250)
  expect_equal(fit$H, fit_tail(bins(edges), counts = counts)$H, tolerance = 0.005)
  expect_covers(fit, 1 / 1.5)
})

test_that("very few values give a finite fit, or an error that says so", {
  fit <- fit_tail(1:4, counts = c(19, 4, 3, 2) * 1e6, censored = 1:4 == 4)
  expect_true(all(is.finite(c(confint(fit), unlist(quietly(tail_quantile(fit, 0.01)))))))
  expect_fit_error(fit_tail(1:2, counts = c(9e6, 1e6), censored = 1:2 == 2), "1 different positive")
})

test_that("risk figures of rounded values are about them as recorded", {
  set.seed(1)
  x <- signif(pareto(1e5), 1)
  fit <- fit_tail(x, "adaptive")
  expect_close(tail_layer(fit, 10, 40)$estimate, mean(pmin(pmax(x - 10, 0), 40)), 0.004)
  expect_holds(tail_probability(fit, c(20, 29, 100)), c(25, 25, 150)^-2)
  figures <- unlist(tail_quantile(fit, c(1e-3, 1e-4))[-1])
  expect_equal(figures, signif(figures, 1))
})

test_that("a request at a recorded value is not off by a cell", {
  set.seed(1)
  fit <- fit_tail(floor(10 * pareto(500, 6)) / 10, "adaptive")
  at <- 15:25 / 10
  figures <- quietly(lapply(list(at, at + 0.05), function(at) tail_probability(fit, at)$estimate))
  expect_equal(figures[[1]], figures[[2]])
})

test_that("an interval is wide inside a bin, and narrow at its end", {
  set.seed(1)
  fit <- fit_tail(hist(pareto(5000, 1.2), plot = FALSE))
  expect_holds(tail_quantile(fit, 0.01), 46.4)
  fit <- fit_tail(hist(frechet(1e6, 1), c(0, 3^(-1:6), Inf), plot = FALSE))
  figures <- tail_probability(fit, c(0.2, 1.7, 3))
  expect_holds(figures, -expm1(-1 / figures$q))
  widths <- log(figures$upper / figures$lower)
  expect_equal(widths[3], 2 * 1.96 * sqrt(expm1(1 / 3)^-1 / 1e6), tolerance = 0.1)
  expect_gt(widths[2], 10 * widths[3])
})

test_that("a histogram or a table with an open bin is as the same bins", {
  skip_if_not_installed("survival")
  x <- pareto_sample
  breaks <- c(2^(0:5), Inf)
  expected <- coef(fit_tail(bins(2^(0:5)), counts = tabulate(findInterval(x, breaks))))
  expect_identical(coef(fit_tail(hist(x, breaks, plot = FALSE))), expected)
  expect_identical(coef(fit_tail(table(cut(x, breaks)))), expected)
  expect_identical(coef(fit_tail(table(cut(x, breaks, right = FALSE)))), expected)
  expect_input_error(extremal_index(table(cut(x, breaks))), "table of bins")

  shares <- prop.table(table(cut(x, breaks)))
  expect_input_error(fit_tail(shares), "leave out `prop.table")
  advice <- "counts = round\\(n \\* shares\\)"
  expect_input_error(fit_tail(bins(2^(0:5)), weights = as.vector(shares)), advice)
  expect_identical(coef(fit_tail(bins(2^(0:5)), counts = round(5000 * shares))), expected)
})

test_that("labels that may be rounded get a warning in a large sample", {
  set.seed(1)
  x <- pareto(2e4, 1)
  breaks <- c(1.7^(0:12), Inf)
  expect_identical(warnings_of(fit_tail(table(cut(x, breaks)))), "labels")
  expect_equal(
    coef(expect_silent(fit_tail(table(cut(x, breaks, dig.lab = 15))))),
    coef(fit_tail(hist(x, breaks, plot = FALSE)))
  )
})

test_that("intervals may overlap each other and exact values", {
  skip_if_not_installed("survival")
  x <- pareto_sample
  fit <- fit_tail(survival::Surv(x, x * rep(1:2, 2500), type = "interval2"))
  expect_close(1 / fit$H, 2, 0.15)
  expect_covers(fit, 0.5)
  expect_match(printed(fit), "2,500 in 2,500 intervals")
  expect_identical(coef(update(fit)), coef(fit))
  expect_covers(update(fit, trim = 5), 0.5)
})

test_that("a limit may cut into a bin", {
  set.seed(1)
  x <- pareto(1e5)
  breaks <- 2^(0:10)
  fit <- fit_tail(hist(x[x > 3], breaks, plot = FALSE), observed_above = 3)
  expect_holds(tail_quantile(fit, c(0.5, 0.009)), 3 / sqrt(c(0.5, 0.009)))
  fit <- fit_tail(hist(x[x < 100], breaks, plot = FALSE), observed_below = 100)
  expect_holds(tail_quantile(fit, 0.001), sqrt(1000))
})

test_that("the estimate is the median of a posterior with narrow peaks", {
  x <- withr::with_seed(21, 1 + rt(3000, 3) / 100)
  fit <- quietly(fit_tail(x[x <= quantile(x, 0.95)], observed_below = "estimate"))
  parts <- fit$posterior
  expect_equal(sum(parts$weight * pnorm(log(fit$H), parts$mean, parts$sd)), 0.5)
})

test_that("the share above a ceiling is found as finely as the sample allows", {
  skip_on_cran()
  set.seed(1)
  x <- pareto(4e6, 1)
  figure <- tail_probability(fit_tail(x[x <= 5], observed_below = 5), 5)
  expect_holds(figure, 0.2)
  expect_lt(figure$upper - figure$lower, 0.02)
})

test_that("values that do not thin out below their ceiling get a warning", {
  set.seed(1)
  expect_identical(warnings_of(fit_tail(1000^runif(5000), observed_below = 1000)), "ceiling")
  expect_silent(fit_tail(pareto_sample[pareto_sample < 8], observed_below = 8))
})

test_that("a gap in the risk set is named, and widens the figures above it", {
  set.seed(1)
  x <- c(pareto(2000), 10 * pareto(500))
  is_small <- seq_along(x) <= 2000
  capped <- is_small & x > 5
  arguments <- list(replace(x, capped, 5), censored = capped, observed_above = 10 * !is_small)
  expect_identical(warnings_of(fit <- do.call(fit_tail, arguments)), "gap")
  expect_match(printed(fit), "No row is at risk between 5 and 10")
  expect_covers(fit, 0.5)
  figure <- quietly(tail_probability(fit, 10))
  expect_holds(figure, 0.01)
  expect_gt(figure$upper / figure$lower, 4)
})

test_that("a row of next to no weight has next to no say", {
  set.seed(6)
  x <- pareto(2000)
  figures <- lapply(c(1e-9, 0), function(weight) {
    fit <- expect_silent(fit_tail(c(x, 0.999 * max(x)), weights = c(x^0, weight)))
    unlist(tail_quantile(fit, 1e-4))
  })
  expect_equal(figures[[1]], figures[[2]], tolerance = 1e-3)
})

test_that("censored rows that tie with others get a warning, whose advice works", {
  skip_if_not_installed("survival")
  set.seed(1)
  true <- floor(pareto(5e4, 1))
  code <- sample(c(4, 200), 5e4, TRUE)
  x <- pmin(true, code)
  censored <- true >= code
  expect_identical(warnings_of(fit_tail(x, censored = censored)), "censoring")
  expect_holds(tail_probability(fit_tail(x - 1e-6 * censored, censored = censored), 9), 0.1)
  expect_holds(tail_probability(expect_silent(fit_tail(survival::Surv(x, true <= code))), 9), 0.1)
})

test_that("trimming leaves ties and late rows as they should be", {
  x <- c(pareto_sample, rep(500, 3))
  expect_identical(quietly(coef(fit_tail(x, trim = 2))), quietly(coef(fit_tail(x, "adaptive"))))
  late <- fit_tail(c(pareto_sample, 2e3), observed_above = c(0 * pareto_sample, 1e3), trim = 4)
  expect_lt(distance(late, fit_tail(pareto_sample, trim = 3)), 0.01)
})

test_that("new rows do not depend on the order of the parts that they join", {
  a <- maxspectrum(pareto_sample[1:500], observed_above = 1)
  b <- maxspectrum(3 * pareto_sample[501:1000], observed_above = 3)
  more <- 3 * pareto_sample[1001:1500]
  expect_identical(warnings_of(first <- update(c(a, b), more)), "limits")
  expect_identical(quietly(update(c(b, a), more)), first)
  expect_identical(expect_silent(update(c(a, b), more, observed_above = -Inf)), first)
  expect_input_error(update(c(b, b), 2), "must lie below")
})

test_that("a layer is never negative, and one below the threshold gets a warning", {
  set.seed(1)
  light <- quietly(fit_tail(rexp(200), "adaptive"))
  expect_gte(min(quietly(tail_layer(light, c(5, 8, 30), 1, level = 0.999))$lower), 0)
  fit <- fit_tail(5 * pareto_sample, observed_above = 5)
  expect_identical(warnings_of(figure <- tail_layer(fit, 1, 2)), "threshold")
  expect_match(printed(figure), "says nothing of smaller ones")
  expect_identical(warnings_of(tail_probability(fit, 4)), "threshold")
  expect_silent(tail_layer(fit, 5, 2))
})

test_that("residuals are standard exponential", {
  skip_if_not_installed("survival")
  set.seed(1)
  x <- pareto_sample
  signed <- round(rt(5000, 3), 1)
  cell <- 2^floor(log2(x))
  fits <- quietly(list(
    fit_tail(signed, "adaptive", tail = "left"), fit_tail(x[x < 3], observed_below = 3),
    fit_tail(x[x > 2], observed_above = 2), fit_tail(floor(x), "adaptive"),
    fit_tail(survival::Surv(cell, 2 * cell, type = "interval2"))
  ))
  for (fit in fits) {
    residuals <- sort(residuals(fit), na.last = TRUE)
    expect_close(pexp(residuals), ppoints(residuals), 0.02)
  }
  expect_false(anyNA(residuals(quietly(fit_tail(signed, tail = "left")))))
})

test_that("the covariance of a huge sample follows that of a smaller one", {
  scaled <- function(n) n * spectrum_covariance(n, "all")[1:12, 1:12]
  expect_equal(scaled(3e13), scaled(1e10), tolerance = 1e-3)
  # The top scales hold half of the values and all of them, and then share half of them.
  top <- function(n) spectrum_covariance(n, "all")[log2(n) - 1, log2(n) - 1]
  expect_equal(top(2^44), plain_zeta(2, 2, 1), tolerance = 1e-8)
  expect_equal(top(2^18), top(2^17), tolerance = 1e-4)
})

test_that("values that are censored before they show their scale allow for a coarser one", {
  set.seed(1)
  x <- floor(runif(1e6)^(-1 / 3)) / 100
  fit <- fit_tail(pmin(x, 0.07), censored = x >= 0.07, method = "adaptive") |> suppressWarnings()
  figure <- suppressWarnings(tail_probability(fit, 0.1))
  # The next value after 0.1 is 0.11 with two decimals, and 0.2 with one significant digit.
  expect_equal(figure$estimate, 11^-3, tolerance = 0.15)
  expect_lt(figure$lower, 20^-3 * 1.05)
})

test_that("a fit of a Surv object is still one after update()", {
  skip_if_not_installed("survival")
  set.seed(1)
  x <- floor(runif(5000)^-0.7)
  limit <- sample(c(3, 50), 5000, TRUE)
  fit <- expect_silent(fit_tail(survival::Surv(pmin(x, limit), x <= limit)))
  expect_identical(coef(expect_silent(update(fit, na.rm = TRUE))), coef(fit))
})

test_that("the last cell ends where its scale says, if rows are censored in it", {
  skip_if_not_installed("survival")
  set.seed(1)
  x <- runif(2e5)^-0.5
  recorded <- ifelse(x < 10, floor(x), 10)
  fit <- fit_tail(survival::Surv(c(recorded, 1:9 / 10), c(x < 20, rep(TRUE, 9))))
  expect_close(fit$H, 0.5, 0.05)
})
