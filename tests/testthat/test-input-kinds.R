test_that("the highest of negative values are fitted from an origin", {
  set.seed(1)
  x <- -3 - 0.2 * log(rexp(50))
  fit <- fit_tail(x, "adaptive", bounds = c(-Inf, Inf))
  level <- return_level(fit, 100, per_year = 1)
  expect_holds(level, -2.08)
  expect_equal(level$estimate, -2.08, tolerance = 0.1)
  expect_match(printed(fit), "alpha and sigma are of x \\+ 3.0.*tail = \"left\"")
  # The same values, seen as a left tail.
  mirrored <- fit_tail(-x, "adaptive", tail = "left", bounds = c(-Inf, Inf))
  for (type in c("asymptotic", "block")) {
    expect_equal(
      unlist(tail_quantile(fit, 0.01, type = type)),
      unlist(tail_quantile(mirrored, 0.01, type = type))
    )
  }
  expect_equal(tail_probability(fit, level$estimate)$estimate, 0.01, tolerance = 1e-6)
  rolling <- rolling_tail(x, 50)
  expect_equal(tail_probability(rolling, -2.5)$estimate, tail_probability(fit, -2.5)$estimate)
  expect_classed_error(fit_tail(x), "fit", "adaptive fit can take values that are all negative")
})

test_that("actuar's grouped data are the same bins as a histogram", {
  skip_if_not_installed("actuar")
  bins <- hist(pareto_sample, c(0, 2^(1:10) + 0.123456), plot = FALSE)
  grouped <- actuar::grouped.data(Group = bins$breaks, a = bins$counts, b = bins$counts)
  expect_identical(coef(fit_tail(grouped[, 1:2])), coef(fit_tail(bins)))
  expect_input_error(fit_tail(grouped), "2 columns of counts.*x\\[, c\\(1, 2\\)\\]")
  expect_input_error(rolling_tail(grouped[, 1:2], 10), "plain values")
})

test_that("a level given as an exceedance gets a hint in the right tail too", {
  fit <- fit_tail(loss, "adaptive")
  side <- "maxspectrum_warning_side"
  expect_warning(tail_quantile(fit, 0.995), "tail_quantile(fit, 0.005)", fixed = TRUE, class = side)
  expect_warning(tail_shortfall(fit, c(0.5, 0.975)), class = side)
  expect_length(warnings_of(tail_quantile(fit, c(0.99, 0.5, 0.01))), 0)
  expect_length(warnings_of(quantile(fit, 0.05)), 0)
})

test_that("an unknown argument is named, even if it names a column", {
  d <- data.frame(y = loss, size = 1)
  expect_input_error(fit_tail(y ~ 1, d, wieghts = size), "Unexpected argument `wieghts`")
  expect_input_error(tail_regression(y ~ 1, d, counts = size), "Unexpected argument `counts`")
  expect_input_error(rolling_tail(y ~ 1, d, 500, weights = size), "Unexpected argument `weights`")
  d$x <- seq_along(loss) + 0.5
  expect_fit_error(fit_tail(y ~ x, d), "`x` makes a group")
  d$x <- NULL
  expect_input_error(fit_tail(amount ~ 1, d), "Its columns are y, size")
  expect_input_error(fit_tail(y ~ 1, data.frame(y = c(NA, loss))), "`y` has 1 missing value")
})
