d <- data.frame(y = loss[1:600], x = 1:600, g = gl(2, 1, 600), h = rep(1:2, each = 300))
by_group <- function(formula, data = d) quietly(fit_tail(formula, data, "adaptive"))

test_that("groups are the combinations of the variables, however those are joined", {
  wanted <- unname(coef(by_group(y ~ g + h)))
  for (formula in c(y ~ g * (x > 300), y ~ g / h, y ~ . - x, y ~ 0 + g:h, y ~ (g + h)^2)) {
    expect_identical(unname(coef(by_group(formula))), wanted)
  }
  expect_identical(unname(nobs(by_group(y ~ (g == 1 | x > 300)))), c(150, 450))
})

test_that("bars and smooths make no groups", {
  expect_input_error(by_group(y ~ (1 | h)), "pool = TRUE")
  expect_input_error(by_group(y ~ g | h), "bars")
  expect_input_error(by_group(y ~ s(x)), "tail_regression")
})

test_that("formula() gives the formula, with its dot written out", {
  expect_equal(formula(by_group(y ~ g + (x > 300))), y ~ g + (x > 300))
  expect_equal(formula(by_group(log1p(y) ~ ., d[-2])), log1p(y) ~ g + h)
  expect_equal(formula(by_group(y ~ 1)), y ~ 1)
  expect_input_error(formula(fit_tail(loss)), "no formula")
})
