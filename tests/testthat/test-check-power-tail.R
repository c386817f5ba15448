test_that("power laws pass, and light tails are named", {
  set.seed(1)
  verdicts <- function(sampler, n) replicate(30, quietly(tail_test(sampler(n)))$verdict)
  expect_gte(mean(verdicts(frechet, 2000) == "power"), 0.8)
  expect_gte(mean(verdicts(rlnorm, 20000) == "lighter"), 0.8)
  expect_gte(mean(verdicts(rexp, 20000) == "lighter"), 0.75)
  best <- function(x) names(which.max(tail_test(x)$evidence))
  cut <- runif(2e4, 0.01)^-1
  expect_identical(
    c(best(rlnorm(2e4)), best(rweibull(2e4, 0.5)), best(cut)), c("lognormal", "weibull", "cut_off")
  )
  expect_identical(tail_test(pareto_sample[1:20])$verdict, "undecided")
  expect_identical(tail_test(200 + rexp(5000))$verdict, "undecided")
})

test_that("power tails that set in slowly are not called light", {
  skip_on_cran()
  set.seed(1)
  samplers <- list(
    function() runif(20000)^(-1 / 4) - 1, function() abs(rt(300, 4)), function() rt(4000, 4),
    function() abs(rt(2000, 6)),
    function() sample.int(1e5, 2000, TRUE, (1:1e5)^-2.5)
  )
  for (sampler in samplers) {
    expect_lte(mean(replicate(100, quietly(tail_test(sampler()))$p.value) <= 0.05), 0.05)
  }
})

test_that("the curvature warning is the test at 5%", {
  set.seed(2)
  both <- replicate(30, {
    x <- rlnorm(5000)
    c(quietly(tail_test(x))$p.value <= 0.05, "curvature" %in% warnings_of(fit_tail(x, "adaptive")))
  })
  expect_identical(both[1, ], both[2, ])
  expect_setequal(both[1, ], c(TRUE, FALSE))
})

test_that("no p-value is given below the levels that have been checked", {
  set.seed(3)
  test <- tail_test(rexp(2e4))
  expect_identical(test$p.value, 0.01)
  expect_match(printed(test), "p <= 0.01")
})

test_that("a fit that holds an earlier test's evidence is tested afresh", {
  fit <- fit_tail(loss, "adaptive")
  fit$evidence <- list(probabilities = c(0, 1, 0, 0), log_factor = 9)
  expect_identical(tail_test(fit)$statistic, tail_test(loss)$statistic)
  expect_match(printed(summary(fit)), "earlier test")
})

test_that("it takes every input of the adaptive fit, and any fit", {
  expected <- tail_test(loss)$p.value
  for (same in list(fit_tail(loss), fit_tail(loss, "adaptive"), maxspectrum(loss, "all"))) {
    expect_identical(tail_test(same)$p.value, expected)
  }
  expect_identical(tail_test(loss ~ 1, data = danish_fire, weights = loss^0)$p.value, expected)
  x <- pareto_sample
  others <- list(
    tail_test(pmin(x, 10), censored = x >= 10), tail_test(x[x < 10], observed_below = 10),
    tail_test(hist(x, 2^(0:9), plot = FALSE)), tail_test(maxspectrum(x))
  )
  for (test in others) expect_gt(test$p.value, 0.05)
  expect_true("outliers" %in% warnings_of(tail_test(c(x, 1e9))))
  expect_length(tail_test(loss ~ (date > "1985-01-01"), data = danish_fire)$p.value, 2)
})

test_that("it prints and tidies", {
  expect_snapshot(tail_test(loss))
  row <- tidy(tail_test(loss))
  expect_equal(row$power + row$lognormal + row$weibull + row$cut_off, 1)
  expect_equal(row$statistic, qlogis(1 - row$power))
})
