p <- c(0.01, 1e-3, 1e-5)

# An adaptive fit of disjoint blocks has no tally, and uses its line too.
for (method in c("gls", "adaptive")) {
  fit <- fit_tail(loss, method, blocks = "disjoint")
  alpha <- coef(fit)[["alpha"]]

  test_that(paste("estimates follow the fitted tail:", method), {
    q <- coef(fit)[["sigma"]] * p^(-1 / alpha)
    expect_equal(tail_quantile(fit, p)$estimate, q)
    expect_equal(tail_probability(fit, q)$estimate, p)
    expect_equal(tail_shortfall(fit, p)$estimate, q * alpha / (alpha - 1))
    for (table in list(tail_quantile(fit, p), tail_probability(fit, q), tail_shortfall(fit, p))) {
      expect_true(all(table$lower < table$estimate & table$estimate < table$upper))
    }
    survival <- function(x) pmin(1, (coef(fit)[["sigma"]] / x)^alpha)
    expect_equal(tail_layer(fit, 30, 70)$estimate, integrate(survival, 30, 100)$value)
    expect_equal(nrow(tail_shortfall(fit, numeric())), 0)
  })

  test_that(paste("limits carry the covariance of level and slope:", method), {
    gradient <- c(0, -log(1e-3), 1 / coef(fit)[["sigma"]])
    margin <- qnorm(0.95) * sqrt(drop(gradient %*% vcov(fit) %*% gradient))
    band <- tail_quantile(fit, 1e-3, level = 0.9)
    expect_equal(c(band$lower, band$upper), band$estimate * exp(c(-margin, margin)))
    expect_equal(tail_probability(fit, band$upper, 0.9)$upper, 1e-3)
    expect_equal(tail_probability(fit, band$lower, 0.9)$lower, 1e-3)
  })
}

test_that("the true figures of a Frechet law are recovered", {
  set.seed(1)
  fit <- fit_tail(3 * frechet(1e5, 2), "adaptive")
  expect_equal(tail_quantile(fit, 1e-4)$estimate, 300, tolerance = 0.05)
  expect_equal(tail_shortfall(fit, 1e-4)$estimate, 600, tolerance = 0.05)
})

test_that("the shortfall is infinite, with the reason, when alpha <= 1", {
  expect_warning(table <- tail_shortfall(fit_tail(loss^2), 0.01), "no mean")
  expect_identical(table$estimate, Inf)
  table <- tail_shortfall(fit_tail(loss^1.6), 0.01)
  expect_true(is.finite(table$estimate) && table$upper == Inf)
})

test_that("a request in the body gets a warning, and a bad one an error", {
  fit <- fit_tail(loss)
  expect_identical(warnings_of(tail_quantile(fit, c(0.99, 0.5))), "body")
  expect_identical(warnings_of(tail_shortfall(fit, 0.3)), "body")
  expect_identical(warnings_of(table <- tail_probability(fit, 0.1)), "body")
  expect_equal(table$estimate, 1)
  for (bad in list(-1, 1, NA, "0.1", NULL)) {
    expect_input_error(tail_quantile(fit, bad), "exceedance")
  }
  expect_input_error(tail_quantile(fit), "missing")
  expect_input_error(tail_probability(fit, -1), "positive")
  expect_input_error(tail_quantile(loss, 0.01), "fit_tail")
})
