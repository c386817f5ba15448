test_that("the estimate and the interval are those of the plain-R posterior", {
  set.seed(1)
  for (x in list(loss[1:300], abs(rt(150, 3)))) {
    posterior <- plain_posterior(x)
    fit <- quietly(fit_tail(x, "adaptive"))
    below <- function(H) sum(posterior$weight * pnorm(log(H), posterior$mean, posterior$sd))
    expect_close(vapply(c(fit$H, confint(fit, "H")), below, 0), c(0.5, 0.025, 0.975), 1e-6)
    expect_equal(sum(fit$slope_weights), 1)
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
  expect_equal(tail_probability(diluted, 100)$estimate, tail_probability(fit, 100)$estimate / 5)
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
  expect_input_error(fit_tail(loss[1:31], "adaptive"), "at least 32")
  expect_fit_error(fit_tail(c(loss[1:20], numeric(80)), "adaptive"), "32 positive values")
})
