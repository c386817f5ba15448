test_that("power laws pass, and light tails are named", {
  set.seed(1)
  verdicts <- function(sampler) replicate(30, quietly(tail_test(sampler(2000)))$verdict)
  for (sampler in c(frechet, function(n) abs(rcauchy(n)))) {
    expect_gte(mean(verdicts(sampler) == "power"), 0.7)
  }
  expect_gte(mean(verdicts(rlnorm) == "lighter"), 0.75)
  expect_true(all(verdicts(rexp) == "lighter"))
  best <- function(x) names(which.max(tail_test(x)$evidence))
  cut <- pmin(runif(2e4)^-1, 1 + 30 * rexp(2e4))
  expect_identical(
    c(best(rlnorm(2e4)), best(rweibull(2e4, 0.5)), best(cut)), c("lognormal", "weibull", "cut_off")
  )
  expect_identical(tail_test(pareto_sample[1:40])$verdict, "undecided")
})

test_that("the curvature warning is the test at 5%", {
  set.seed(2)
  both <- replicate(60, {
    x <- rlnorm(300)
    c(quietly(tail_test(x))$p.value <= 0.05, "curvature" %in% warnings_of(fit_tail(x, "adaptive")))
  })
  expect_identical(both[1, ], both[2, ])
  expect_setequal(both[1, ], c(TRUE, FALSE))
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
  expect_input_error(tail_test(loss ~ (date > "1985-01-01"), data = danish_fire), "one fit")
})

test_that("it prints and tidies", {
  expect_snapshot(tail_test(loss))
  row <- tidy(tail_test(loss))
  expect_equal(row$power + row$lognormal + row$weibull + row$cut_off, 1)
  expect_equal(row$statistic, qlogis(1 - row$power))
})
