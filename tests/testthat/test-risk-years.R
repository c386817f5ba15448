fit <- fit_tail(loss ~ 1, danish_fire, time = date)

test_that("levels, periods and chances agree, and the rate's error widens them", {
  level <- return_level(fit, c(0.02, 10))
  plain <- return_level(fit, c(0.02, 10), fit$record$rate)
  expect_identical(level$estimate, plain$estimate)
  expect_true(level$lower[1] < plain$lower[1] && level$upper[1] > plain$upper[1])
  # Far out the rate's error is small beside the tail's.
  expect_equal(level[2, 3:4], plain[2, 3:4], tolerance = 0.03, ignore_attr = TRUE)
  expect_identical(plain$estimate, tail_quantile(fit, 1 / (c(0.02, 10) * fit$record$rate))$estimate)
  expect_equal(return_period(fit, level$estimate[2])$estimate, 10)
  expect_equal(return_period(fit, plain$upper[2], fit$record$rate)$lower, 10)
  expect_equal(
    return_period(fit, level$estimate[2], within = c(5, 20))$estimate, -expm1(-c(0.5, 2))
  )
  maxima <- quietly(fit_tail(pareto_sample[1:60], time = 1951:2010))
  century <- return_level(maxima, 100)
  expect_identical(century$upper, tail_quantile(maxima, 0.01)$upper)
  expect_equal(return_period(maxima, century$estimate, within = 30)$estimate, 1 - 0.99^30)
})

test_that("a cluster counts once, in any row order", {
  set.seed(1)
  days <- as.Date("2000-01-01") + 0:10956
  x <- rep(frechet(2740, 2), each = 4)[1:10957] * runif(10957, 0.99, 1)
  expect_true("dependence" %in% warnings_of(dated <- fit_tail(x, time = days)))
  expect_false("dependence" %in% warnings_of(level <- return_level(dated, 1)))
  expect_holds(level, sqrt(365.25 / 4))
  expect_match(printed(level), "each counts once")
  expect_gt(quietly(return_level(dated, 1, 365.25))$estimate, 1.7 * level$estimate)
  order <- sample(10957)
  expect_identical(quietly(return_level(fit_tail(x[order], time = days[order]), 1)), level)
  regression <- quietly(tail_regression(x ~ days, time = days))
  expect_holds(
    quietly(return_level(regression, 1, newdata = list(days = days[5000]))), sqrt(365.25 / 4)
  )
  expect_false("dependence" %in% warnings_of(confint(fit_tail(sort(x), "adaptive"))))
  expect_s3_class(quietly(tail_quantile(dated, 0.01, type = "block")), "tail_risk")
  alarms <- replicate(200, "dependence" %in% warnings_of(fit_tail(frechet(150), "adaptive")))
  expect_identical(sum(alarms), 0L)
})

test_that("the real records give what their own years say", {
  danube <- reference_data("danube_daily")
  level <- quietly(return_level(fit_tail(g1 ~ 1, danube, time = date, na.rm = TRUE), 2))
  expect_close(level$estimate, 3900, 100)
  claims <- transform(reference_data("secura_re"), index = 1.06^(2001 - year))
  price <- quietly(tail_layer(
    fit_tail(index * size ~ 1, claims, observed_above = 1.2e6 * index, time = year), 5e6, 5e6,
    per = "year"
  ))
  expect_equal(price$estimate, 5.8e6, tolerance = 0.03)
})

test_that("a layer is cut short by each policy's limit", {
  cost <- function(...) as.matrix(tail_layer(fit, ...)[c("estimate", "lower", "upper")])
  book <- c(10, 40, 40, Inf)
  draws <- function(...) with(tail_layer(fit, ..., draws = TRUE), c(estimate, draws))
  expect_equal(draws(20, 30, policy_limits = book), (2 * draws(20, 20) + draws(20, 30)) / 4)
  expect_equal(unname(cost(c(50, 20), 30, policy_limits = 40)[, 1]), c(0, cost(20, 20)[[1]]))
  expect_equal(cost(20, 30, per_year = 100), 100 * cost(20, 30))
  expect_equal(cost(20, 30, per = "year")[[1]], fit$record$rate * cost(20, 30)[[1]])
  expect_input_error(cost(20, policy_limits = NA_real_), "Inf for no limit")
  expect_input_error(cost(20, per = "value", per_year = 3), "per = \"year\"")
})

test_that("a request from the wrong side of a left tail shows the call meant", {
  fit <- fit_tail(-loss, "adaptive", tail = "left")
  meant <- function(code) {
    message <- conditionMessage(expect_warning(code, class = "maxspectrum_warning_side"))
    expect_silent(eval(str2lang(sub(".*use `([^`]*)`.*", "\\1", message))))
  }
  expect_identical(meant(quantile(fit, 0.01)), -quantile(fit, 0.99))
  expect_identical(meant(tail_shortfall(fit, 0.975)), tail_shortfall(fit, 0.025))
})

test_that("a rolling fit gives each window's figures, and backtests them", {
  set.seed(1)
  x <- ts(replace(frechet(1200), 700, NA), 2001, frequency = 100)
  rolling <- quietly(rolling_tail(x, 300, 100, na.rm = TRUE))
  levels <- quietly(predict(rolling, 0.05))
  expect_identical(
    levels$estimate[2], tail_quantile(fit_tail(x[101:400], "adaptive"), 0.05)$estimate
  )
  expect_identical(quietly(tail_quantile(rolling[3:2, ], 0.05))$estimate, levels$estimate[3:2])
  expect_equal(quietly(return_level(rolling, 0.2))$estimate, levels$estimate)
  backtest <- summary(rolling, 0.05)
  rows <- 300 + which(x[301:1200] > rep(levels$estimate[1:9], each = 100))
  expect_equal(backtest$rows, rows)
  expect_equal(tidy(backtest)$p_rate, binom.test(length(rows), 899, 0.05)$p.value)
  expect_match(printed(backtest), "in 899 values.*1 more")
  clustered <- quietly(rolling_tail(rep(frechet(600), each = 2), 300, 100))
  expect_lt(summary(clustered, 0.05)$p_clustering, 1e-6)
  expect_identical(summary(quietly(rolling_tail(x, 1200, na.rm = TRUE)))$p_rate, NA_real_)
  attr(rolling, "series") <- NULL
  expect_s3_class(summary(rolling), "table")
  expect_input_error(tail_quantile(rolling, 0.05), "holds no values")
})

test_that("every table of figures has a plot", {
  fits <- fit_tail(loss ~ (date > "1985-06-01"), danish_fire, time = date)
  regression <- quietly(tail_regression(loss ~ date, danish_fire))
  rolling <- quietly(rolling_tail(loss, 500))
  tables <- quietly(list(
    predict(fit), return_level(fits, c(1, 10, 100)), tail_layer(fit, 1:5, 100),
    return_period(fit, 100, within = 1:5), tail_shortfall(fits, 0.01),
    predict(rolling, c(0.1, 0.01)),
    predict(regression, type = "alpha"),
    tail_probability(regression, 50, newdata = danish_fire[1:2, ])
  ))
  withr::local_pdf(NULL)
  for (table in tables) expect_identical(plot(table), table)
  lines <- Filter(function(layer) identical(layer$style$lwd, 2), risk_scene(tables[[2]])$layers)
  expect_identical(lines[[2]]$data$y, tables[[2]]$estimate[4:6])
  skip_if_not_installed("ggplot2")
  for (table in tables) expect_s3_class(ggplot2::autoplot(table), "ggplot")
})
