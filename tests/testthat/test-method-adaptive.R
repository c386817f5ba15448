test_that("a shift of the origin leaves H within its interval", {
  for (shift in c(10, 100, 1e8)) {
    fit <- expect_silent(fit_tail(pareto_sample + shift, "adaptive"))
    expect_close(fit$H, 0.5, 0.05)
    expect_covers(fit, 0.5)
    expect_equal(fit$shift[2] - shift, 0, tolerance = 0.2)
    expect_match(printed(fit), "look shifted")
  }
})

test_that("it ignores order, and takes either spectrum", {
  fit <- fit_tail(loss, "adaptive")
  expect_identical(coef(expect_silent(fit_tail(sort(loss), "adaptive"))), coef(fit))
  expect_identical(coef(fit_tail(maxspectrum(loss, "all"), "adaptive")), coef(fit))
  set.seed(2)
  expect_equal(alpha_of(maxspectrum(frechet(2^15)), "adaptive"), 1.5, tolerance = 0.03)
})

test_that("zeros leave alpha alone and lower the level by their share", {
  fit <- fit_tail(loss, "adaptive")
  diluted <- fit_tail(c(loss, numeric(4 * 2167)), "adaptive")
  expect_equal(confint(diluted, "alpha"), confint(fit, "alpha"))
  chances <- vapply(list(diluted, fit), function(fit) tail_probability(fit, 100)$estimate, 0)
  expect_equal(chances[1] / chances[2], 0.2, tolerance = 0.01)
  expect_match(printed(diluted), "of the 2,167 positive values")
})

test_that("it covers a biased law that the paper's interval misses", {
  set.seed(3)
  covered <- replicate(40, {
    x <- (1 / runif(2000) - 1)^0.5
    vapply(c("gls", "adaptive"), function(method) {
      prod(confint(quietly(fit_tail(x, method)), "H") - 0.5) < 0
    }, NA)
  })
  expect_gte(mean(covered["adaptive", ]), 0.9)
  expect_lt(mean(covered["gls", ]), 0.7)
})

test_that("too little data is an error", {
  expect_input_error(fit_tail(loss[1:9], "adaptive"), "at least 10")
  expect_fit_error(fit_tail(c(loss[1:9], numeric(80)), "adaptive"), "10 positive values")
})
