fit <- fit_tail(loss, "adaptive")

test_that("the body is the data's own, and the tail joins it without a jump", {
  p <- c(0.9, 0.5, 0.1, 0.03)
  expect_equal(
    expect_silent(tail_quantile(fit, p))$estimate, unname(quantile(loss, 1 - p, type = 1))
  )
  expect_equal(tail_probability(fit, c(0.5, 2, 10))$estimate, 1 - ecdf(loss)(c(0.5, 2, 10)))
  expect_equal(tail_layer(fit, 2, 8)$estimate, mean(pmin(pmax(loss - 2, 0), 8)), tolerance = 1e-3)
  figures <- tail_quantile(fit, 10^-seq(1, 5, by = 0.002))
  for (column in figures[-1]) expect_true(all(diff(log(column)) >= 0 & diff(log(column)) < 0.1))
})

test_that("the figures and their limits agree with each other", {
  band <- tail_quantile(fit, c(1e-3, 1e-5), level = 0.9)
  for (column in c("estimate", "lower", "upper")) {
    expect_equal(quietly(tail_probability(fit, band[[column]], 0.9))[[column]], c(1e-3, 1e-5))
  }
  survival <- function(x) tail_probability(fit, x)$estimate
  expect_equal(
    tail_layer(fit, 50, 150)$estimate, integrate(survival, 50, 200, rel.tol = 1e-3)$value,
    tolerance = 0.02
  )
  excess <- tail_shortfall(fit, 1e-3)$estimate - band$estimate[1]
  expect_equal(tail_layer(fit, band$estimate[1])$estimate * 1000, excess, tolerance = 0.05)
  widths <- vapply(
    c(0.5, 0.9, 0.99, 0.9999), function(level) tail_quantile(fit, 1e-3, level)$upper, 0
  )
  expect_true(all(diff(widths) > 0))
})

test_that("a mean is infinite just where the interval for the shape says so", {
  for (power in c(1, 1.2, 1.35, 1.5, 2)) {
    raised <- fit_tail(loss^power, "adaptive")
    shape <- tail_shape(raised)
    for (figure in quietly(list(tail_shortfall(raised, 0.01), tail_layer(raised, 5)))) {
      expect_identical(
        is.infinite(unlist(figure[c("lower", "estimate", "upper")], use.names = FALSE)),
        c(shape$lower, shape$estimate, shape$upper) >= 1
      )
    }
  }
  expect_warning(tail_layer(raised, 5), "no mean", class = "maxspectrum_warning_infinite")
  expect_true(is.finite(expect_silent(tail_layer(raised, 5, 1000))$upper))
})

test_that("return levels are quantiles, and clusters lower them", {
  level <- return_level(fit, c(10, 200), 197)
  expect_named(level, c("period", "estimate", "lower", "upper"))
  expect_equal(level$upper, tail_quantile(fit, 1 / (197 * c(10, 200)))$upper)
  expect_equal(return_level(fit, 20, 197, theta = 0.5)$estimate, level$estimate[1])
  # The generalised Pareto's 607 and the paper's 870 are both allowed for.
  expect_lt(level$lower[2], 607)
  expect_match(printed(level), "18 times rarer")
  expect_identical(warnings_of(return_level(fit, 1e4, 197)), "extrapolation")
  expect_named(tidy(level), c("period", "estimate", "conf.low", "conf.high"))
})

test_that("dependence widens the limits and leaves the estimate", {
  set.seed(1)
  for (method in c("gls", "adaptive")) {
    clustered <- quietly(fit_tail(rep(frechet(2000), each = 4), method))
    figures <- quietly(
      lapply(c("asymptotic", "block"), function(type) tail_quantile(clustered, 0.002, type = type))
    )
    expect_identical(figures[[2]]$estimate, figures[[1]]$estimate)
    widths <- vapply(figures, function(figure) log(figure$upper / figure$lower), 0)
    expect_gt(widths[2] / widths[1], 1.4)
  }
  expect_input_error(
    tail_quantile(quietly(fit_tail(loss, counts = 2)), 0.01, type = "block"), "needs a series"
  )
})

test_that("figures carry their fit's warnings and sign", {
  sorted <- quietly(fit_tail(-sort(loss), tail = "left"))
  expect_identical(warnings_of(figure <- tail_quantile(sorted, 0.001)), "order")
  expect_match(printed(figure), "the sign is reversed.*Caution: The values are not in random order")
})

test_that("fits by group give figures with their keys", {
  data <- data.frame(loss, part = rep(c("a", "b", "c"), c(1000, 1160, 7)))
  fits <- quietly(fit_tail(loss ~ part, data, "adaptive"))
  expect_identical(warnings_of(table <- return_level(fits, c(5, 50), c(100, 200, 1))), "groups")
  expect_identical(table$part, rep(c("a", "b", "c"), each = 2))
  expect_identical(table$upper[3:6], c(return_level(fits$fits$b, c(5, 50), 200)$upper, NA, NA))
  expect_named(
    quietly(tail_layer(fits, 5, 5)), c("part", "attachment", "limit", "estimate", "lower", "upper")
  )
})

test_that("a stream gives the figures of its values, and no random numbers are used", {
  set.seed(2)
  seed <- .Random.seed
  stream <- update(maxspectrum(loss[1:99], "all"), loss[-(1:99)])
  expect_same_result(tail_shortfall(fit_tail(stream, "adaptive"), 0.01), tail_shortfall(fit, 0.01))
  expect_identical(.Random.seed, seed)
})

test_that("requests that make no sense are refused", {
  expect_input_error(return_level(fit, 0.001, 197), "longer than the time between values")
  expect_input_error(return_level(fit, 10), "per_year")
  expect_input_error(return_level(fit, 10, 197, theta = 2), "theta")
  expect_input_error(tail_layer(fit, -1), "attachment")
  expect_input_error(tail_layer(fit, 1, -1), "limit")
  expect_input_error(tail_layer(fit, 1, mean), "limit")
  expect_input_error(tail_layer(fit, 1:2, 1:3), "equally long")
})

test_that("the S&P's 99% value at risk is breached about as often as is due", {
  returns <- reference_data("sp500_log_returns")$log_return
  at_risk <- quietly(tail_quantile(fit_tail(returns, "adaptive", tail = "left"), 0.01))$estimate
  expect_close(sum(-returns > at_risk), 84, 17)
})

test_that("quantile(), simulate(), residuals() and update() follow the fit", {
  expect_identical(quantile(fit, 0.75), c("75%" = tail_quantile(fit, 0.25)$estimate))
  for (one in list(fit, fit_tail(loss))) {
    set.seed(3)
    seed <- .Random.seed
    draws <- simulate(one, 20, seed = 1)
    expect_identical(.Random.seed, seed)
    expect_identical(dim(draws), c(2167L, 20L))
    expect_equal(mean(unlist(draws) > quantile(one, 0.99)), 0.01, tolerance = 0.15)
    expect_close(mean(residuals(one)), 1, 0.1)
  }
  expect_identical(update(fit_tail(loss), method = "adaptive"), fit)
  expect_identical(update(fit_tail(loss, p = 0.1), j2 = 9), fit_tail(loss, p = 0.1, j2 = 9))
  expect_identical(coef(update(fit_tail(loss), trim = 3)), coef(fit_tail(loss, trim = 3)))
  by_formula <- fit_tail(loss ~ 1, danish_fire)
  expect_same_fit(update(by_formula, data = danish_fire[1:512, ]), fit_tail(loss[1:512]))
})
