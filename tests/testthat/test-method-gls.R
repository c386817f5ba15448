test_that("the Danish fit has its reference values", {
  fit <- expect_silent(fit_tail(loss))
  expect_equal(c(fit$j1, fit$j2), c(1, 11))
  expect_close(coef(fit), c(1.6554802217, 0.6040543323, 1.4571290974), 1e-9)
  expect_close(c(fit$C, sqrt(vcov(fit)["H", "H"])), c(1.0461526378, 0.0209461679), 1e-9)
  expect_equal(fit_tail(loss, p = 0.1)$j1, 4)
  expect_close(alpha_of(loss, p = 0.1), 1.6913276, 1e-7)
  expect_identical(coef(fit_tail(maxspectrum(loss))), coef(fit))
})

test_that("the standard error at N = 2^17 is the paper's", {
  set.seed(1)
  fit <- fit_tail(frechet(2^17), j1 = 1)
  expect_close(0.67 * sqrt(vcov(fit)["H", "H"]) / fit$H, 0.0029796, 1e-7)
})

test_that("the AS degrees have their reference values", {
  degree <- reference_data("as_degree_2002")$degree
  expect_equal(quietly(c(fit_tail(degree)$j1, fit_tail(degree, p = 0.1)$j1)), c(3, 5))
  expect_close(quietly(alpha_of(degree)), 1.4946282, 1e-7)
})

test_that("lines and their covariance agree with plain R", {
  x <- loss[1:200]
  for (blocks in c("disjoint", "all")) {
    y <- if (blocks == "all") plain_order_free(x) else plain_spectrum(x)
    noise <- plain_covariance(200, blocks)
    for (scales in list(c(1, 7), c(3, 6), c(2, 3))) {
      weights <- plain_weights(plain_covariance(200), scales[1], scales[2])
      fit <- fit_tail(x, j1 = scales[1], j2 = scales[2], blocks = blocks)
      expect_close(c(fit$H, fit$C), weights %*% y)
      expect_close(fit$covariance, fit$H^2 * weights %*% noise %*% t(weights), 1e-9)
    }
  }
  expect_close(fit_tail(loss, j1 = 1, blocks = "all")$H, 0.61294119, 1e-8)
})

test_that("the choice of j1 agrees with plain R", {
  set.seed(2)
  for (i in 1:12) {
    x <- abs(rt(3000, 1 + i %% 4))
    p <- c(0.01, 0.1, 0.3)[1 + i %% 3]
    back_start <- sample(3:6, 1)
    fit <- quietly(fit_tail(x, p = p, back_start = back_start))
    expect_equal(fit$j1, plain_selection(x, p, back_start))
  }
})

test_that("selection stops above undefined scales", {
  set.seed(3)
  x <- frechet(2^15) * rbinom(2^15, 1, 0.2)
  fit <- fit_tail(x)
  expect_gt(fit$j1, max(which(is.na(plain_spectrum(x)))))
  expect_equal(coef(fit)[["alpha"]], 1.5, tolerance = 0.15)
  expect_fit_error(fit_tail(x, j1 = 1), "undefined")
})

test_that("a spectrum without a rising line is an error", {
  expect_fit_error(fit_tail(-loss), "no usable scales.*tail")
  expect_fit_error(fit_tail(c(5, numeric(99))), "no usable scales")
  expect_fit_error(fit_tail(rep(1:2, 50)), "not positive")
})

test_that("the weights sum as they must", {
  set.seed(4)
  for (n in sample(16:5000, 10)) {
    fit <- quietly(fit_tail(frechet(n), j1 = sample(2, 1)))
    expect_close(fit$weights %*% cbind(seq_len(fit$j2), 1), diag(2))
  }
})
