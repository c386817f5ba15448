x <- pareto_sample

test_that("each kind of incomplete data recovers H, and the true quantiles", {
  set.seed(2)
  limit <- 2 * runif(5000)^-0.2
  floor <- sample(c(0, 2), 5000, TRUE)
  chance <- ifelse(x > 3, 1, 0.2)
  taken <- runif(5000) < chance
  ceiling <- sample(c(4, 10, Inf), 5000, TRUE)
  fits <- list(
    fit_tail(pmin(x, 10), censored = x >= 10), fit_tail(pmin(x, limit), censored = x > limit),
    fit_tail(x[x > floor], observed_above = floor[x > floor]),
    fit_tail(x[taken], weights = 1 / chance[taken]),
    fit_tail(x[x < 10], observed_below = 10), fit_tail(x[x < 10], observed_below = "estimate"),
    fit_tail(x[x < ceiling], observed_below = ceiling[x < ceiling]),
    fit_tail(c(x, 1e5, 2e5, 3e5), trim = 3), fit_tail(c(x, 1e5, 2e5, 3e5), trim = "auto"),
    fit_tail(hist(x, 2^(0:9), plot = FALSE))
  )
  for (fit in fits) {
    expect_close(fit$H, 0.5, 0.05)
    expect_covers(fit, 0.5, 0.99)
    figures <- tail_quantile(fit, c(0.1, 0.001), level = 0.99)
    truth <- c(0.1, 0.001)^-0.5
    expect_true(all(figures$lower < truth & truth < figures$upper))
    expect_equal(figures$estimate[1], truth[1], tolerance = 0.1)
  }
})

test_that("a description that says nothing changes nothing", {
  plain <- tidy(fit_tail(x, "adaptive"))
  for (said in list(list(censored = FALSE), list(counts = 1), list(observed_above = 0.5))) {
    expect_identical(tidy(do.call(fit_tail, c(list(x), said))), plain)
  }
  for (scale in c(3, 1e-300, 1e300)) expect_equal(tidy(fit_tail(x, weights = scale)), plain)
  expect_equal(tidy(fit_tail(c(x, 9e9), weights = c(x^0, 0))), plain)
  expect_equal(coef(fit_tail(x, weights = 1e250 / x)), coef(fit_tail(x, weights = 1 / x)))
})

test_that("one censored row moves the fit very little", {
  plain <- fit_tail(x, "adaptive")
  for (row in order(x)[c(1, 2500, 4900)]) {
    expect_lt(distance(fit_tail(x, censored = seq_along(x) == row), plain), 0.1)
  }
})

test_that("trimming is censoring at the next value", {
  cap <- sort(x, TRUE)[11]
  expect_identical(coef(fit_tail(x, trim = 10)), coef(fit_tail(pmin(x, cap), censored = x > cap)))
  expect_identical(coef(fit_tail(maxspectrum(x, "all"), trim = 10)), coef(fit_tail(x, trim = 10)))
})

test_that("a Surv object is the same as the arguments", {
  skip_if_not_installed("survival")
  paid <- pmin(x, 10)
  expect_same <- function(a, b) expect_identical(coef(a), coef(b))
  expect_same(fit_tail(survival::Surv(paid, x < 10)), fit_tail(paid, censored = x >= 10))
  entry <- pmin(paid / 2, 1.5)
  expect_same(
    fit_tail(survival::Surv(entry, paid, x < 10) ~ 1),
    fit_tail(paid, censored = x >= 10, observed_above = entry)
  )
  bins <- hist(x, 2^(0:9), plot = FALSE)
  intervals <- survival::Surv(2^(0:8), 2^(1:9), type = "interval2")
  expect_same(fit_tail(intervals, counts = bins$counts), fit_tail(bins))
  expect_same(update(fit_tail(bins)), fit_tail(bins))
  expect_input_error(fit_tail(survival::Surv(paid, x < 10), censored = TRUE), "already")
})

test_that("descriptions are looked up in the data, by group too", {
  data <- data.frame(paid = pmin(x, 10), open = x >= 10, w = 1 + 1:5000 %% 3, line = 1:2)
  fits <- fit_tail(paid ~ line, data, censored = open, weights = w, subset = w < 3)
  second <- data[data$line == 2 & data$w < 3, ]
  expect_same_result(
    fits$fits[[2]], fit_tail(second$paid, censored = second$open, weights = second$w)
  )
  expect_match(printed(fits), "Rows censored: [0-9]+. Rows are weighted")
  data$w[4321] <- -1
  expect_input_error(fit_tail(paid ~ line, data, weights = w, subset = -1), "row 4,321 it is -1")
})

test_that("the print-out counts the rows", {
  expect_snapshot(fit_tail(pmin(x, 10), censored = x >= 10, weights = 1 + 1:5000 %% 3, trim = 60))
  expect_match(printed(fit_tail(x, observed_below = "estimate")), "No clear ceiling")
})

test_that("an impossible description is an error that names the row", {
  at_nine <- function(value, usual) replace(rep(usual, 5000), 9, value)
  bad <- list(
    weights = at_nine(-1, 1), weights = at_nine(NA, 1), weights = at_nine(Inf, 1),
    censored = at_nine(NA, FALSE), censored = at_nine(2, 0), observed_above = at_nine(x[9], 0),
    observed_above = at_nine(NA, 0), observed_below = at_nine(1, Inf)
  )
  for (i in seq_along(bad)) {
    expect_input_error(do.call(fit_tail, c(list(x), bad[i])), paste0(names(bad)[i], ".*row 9 "))
  }
  expect_input_error(fit_tail(x, censored = TRUE), "Every row is censored")
  expect_input_error(fit_tail(x, trim = 5000), "only 5000 values")
  expect_input_error(fit_tail(x, trim = "some"), "or \"auto\"")
  expect_input_error(fit_tail(x, "gls", censored = x > 9), "cannot take `censored`")
  expect_input_error(fit_tail(x, censored = x > 9, tail = "left"), "right tail")
  expect_input_error(fit_tail(x, censored = x > 9, observed_below = 2 * x), "otherwise complete")
  expect_input_error(fit_tail(x, weights = nowhere), "`weights` cannot be evaluated")
})

test_that("a missing value takes its description with it", {
  fit <- fit_tail(c(NA, x), weights = c(NA, 1 / x), na.rm = TRUE)
  expect_identical(coef(fit), coef(fit_tail(x, weights = 1 / x)))
})
