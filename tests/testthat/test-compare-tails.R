adaptive <- function(...) quietly(fit_tail(..., method = "adaptive"))

test_that("with normal draws it is the usual test, and weighted least squares", {
  set.seed(1)
  columns <- list(value = rnorm(6), below = runif(6), key = 1:6 - 3.5)
  draws <- t(columns$value + outer(columns$below, qnorm(ppoints(601))))
  found <- rs_compare(draws, columns$key, list(z = 2, level = 0.95))
  models <- lapply(c(value ~ 1, value ~ key), function(formula) {
    lm(formula, transform(list2DF(columns), w = 1 / (below^2 + (0.05 * value)^2)), weights = w)
  })
  line <- summary(models[[2]])
  slope <- coef(line)[2, 1] + c(0, -2, 2) * coef(line)[2, 2] / line$sigma
  saved <- deviance(models[[1]]) - deviance(models[[2]])
  expect_equal(found$misfit, deviance(models[[1]]), tolerance = 0.01)
  expect_equal(found$trend, c(slope, saved), tolerance = 0.01)
  error <- sqrt(sum(columns$below[1:2]^2))
  expect_close((found$differences[1:3] + diff(columns$value)[1]) / error, c(0, -1.96, 1.96), 0.1)
})

test_that("it sees different tails, and not different bodies or units", {
  set.seed(2)
  first <- adaptive(runif(4000)^-0.5)
  expect_gt(quietly(compare_tails(first, adaptive(50 * abs(rt(900, 2)))))$p.value, 0.05)
  test <- compare_tails(light = first, heavy = adaptive(runif(4000)^-0.8))
  expect_lt(test$p.value, 0.01)
  expect_identical(unlist(test$differences[1:2], use.names = FALSE), c("light", "heavy"))
  expect_true(test$differences$lower < 0.75 && 0.75 < test$differences$upper)
  expect_named(tidy(test), c("statistic", "p.value", "parameter", "method"))
})

test_that("a trend has its slope, by year for dates", {
  set.seed(3)
  data <- data.frame(year = rep(2001:2008, each = 1500))
  data$x <- runif(12000)^(-1 / (1.5 + 0.1 * (data$year - 2001)))
  test <- quietly(compare_tails(adaptive(x ~ year, data), trend = TRUE))
  expect_true(test$conf.int[1] < 0.1 && 0.1 < test$conf.int[2] && test$p.value < 0.01)
  expect_true(tidy(test)$shape.low < -0.03 && -0.03 < tidy(test)$shape.high)
  by_date <- quietly(compare_tails(adaptive(x ~ as.Date(ISOdate(year, 1, 1)), data), trend = TRUE))
  expect_equal(tidy(by_date)[1:3], tidy(test)[1:3], tolerance = 1e-2)
  expect_input_error(
    compare_tails(adaptive(x ~ factor(year), data), trend = TRUE), "numeric or date"
  )
})

test_that("it is a test of the shape, which a drift does not move", {
  skip_on_cran()
  set.seed(4)
  rate <- function(test) mean(replicate(40, quietly(test())$p.value) <= 0.05)
  year <- rep(1:20, 300)
  expect_lte(rate(function() {
    floods <- data.frame(year, x = 30 + year / 2 + 50 * (rexp(6000)^-0.2 - 1))
    compare_tails(adaptive(x ~ year, floods), trend = TRUE)
  }), 0.1)
  expect_gte(rate(function() compare_tails(adaptive(runif(1000)), adaptive(rexp(1000)))), 0.8)
  short <- function(alpha) adaptive(runif(300)^(-1 / alpha))
  expect_gte(rate(function() compare_tails(short(2), short(1))), 0.6)
  expect_lte(rate(function() compare_tails(short(2), short(2))), 0.05)
  padded <- function(pad) adaptive(runif(1000)^-0.5 + pad * rexp(1000))
  expect_lte(rate(function() compare_tails(padded(0), padded(1))), 0.15)
  test <- compare_tails(adaptive(runif(1000)), adaptive(runif(1000)^-0.5))
  expect_close(test$shape$estimate, c(-1, 0.5), 0.2)
  expect_holds(test$shape$differences, -1.5)
})

test_that("the paper's fits keep their alphas, and are tested as adaptive ones", {
  set.seed(5)
  d <- data.frame(g = 1:2, y = runif(4000)^-0.5)
  paper <- quietly(fit_tail(y ~ g, d))
  test <- quietly(compare_tails(paper))
  expect_equal(test$estimate, coef(paper)[, "alpha"])
  expect_equal(test$differences$estimate, -diff(unname(test$estimate)))
  expect_equal(test$p.value, compare_tails(adaptive(y ~ g, d))$p.value)
  expect_s3_class(quietly(compare_tails(fit_tail(d$y[1:8]), fit_tail(d$y[9:16]))), "htest")
})

test_that("groups that failed are named", {
  fits <- adaptive(loss ~ part, data.frame(loss, part = rep(c("a", "b", "tiny"), c(1000, 1160, 7))))
  expect_warning(test <- compare_tails(fits), "could not be fitted: tiny")
  expect_snapshot(test)
  expect_input_error(compare_tails(fits$fits$a), "at least two")
  expect_input_error(compare_tails(fits$fits$a, loss), "`loss` must be a result")
})
