severity <- tail_distribution(fit_tail(loss, "adaptive"))

test_that("a known law has its own figures, and no doubt", {
  known <- tail_distribution(qlnorm, meanlog = 1, sdlog = 2)
  p <- 10^-c(0.1, 1, 4, 9)
  table <- expect_silent(tail_quantile(known, p))
  expect_close(table$estimate / qlnorm(p, 1, 2, lower.tail = FALSE), rep(1, 4), 2e-6)
  expect_identical(table$lower, table$upper)
  expect_equal(tail_probability(known, 50)$estimate, plnorm(50, 1, 2, lower.tail = FALSE))
  expect_equal(tail_layer(known, 0)$estimate, exp(3))
  expect_equal(tail_shortfall(known, 0.01)$upper, exp(3) * pnorm(2 - qnorm(0.99)) / 0.01)
  expect_equal(return_level(known, 10, 10)$estimate, qlnorm(0.99, 1, 2))
  expect_equal(tail_shortfall(tail_distribution(qnorm), 0.7)$estimate, dnorm(qnorm(0.3)) / 0.7)
  expect_equal(tail_layer(tail_distribution(qunif, max = 4), c(-1, 3, 5))$estimate, c(3, 1 / 8, 0))
  expect_equal(tail_layer(tail_distribution(\(p) (1 - p)^-0.8), 0)$estimate, 5, tolerance = 1e-6)
  expect_identical(quietly(tail_shortfall(tail_distribution(qcauchy), 0.1))$estimate, Inf)
  expect_equal(unname(quantile(tail_distribution(qhyper, m = 10, n = 7, k = 8), 0.9)), 6)
  low <- quantile(tail_distribution(qweibull, shape = 0.5), 10^-c(3, 6, 9))
  expect_close(low / qweibull(10^-c(3, 6, 9), 0.5), rep(1, 3), 1e-4)
  counts <- tail_distribution(qpois, lambda = 3)
  expect_equal(tail_probability(counts, 0:9)$estimate, ppois(0:9, 3, lower.tail = FALSE))
  expect_equal(tail_layer(counts, 0)$estimate, 3)
  expect_equal(as.function(counts, "d")(c(0:6, 0.5)), c(dpois(0:6, 3), 0))
  many <- tail_distribution(qgeom, prob = 0.005)
  expect_identical(unname(quantile(many, ppoints(999))), qgeom(ppoints(999), 0.005))
  expect_equal(tail_probability(many, 0)$estimate, 0.995)
  rising <- tail_distribution(function(p) floor(200 * p))
  expect_equal(tail_probability(rising, 0:198)$estimate, 199:1 / 200)
  far <- tail_distribution(qnorm, mean = 1e6)
  expect_close(tail_probability(far, 1e6 + qnorm(0.9))$estimate, 0.1, 1e-6)
})

test_that("a quantile function may refuse the ends of its law", {
  skip_if_not_installed("evd")
  known <- tail_distribution(evd::qgev, loc = 1, scale = 2, shape = 0.3)
  expect_equal(tail_quantile(known, 0.001)$estimate, evd::qgev(0.999, 1, 2, 0.3))
  excess <- tail_distribution(evd::qgpd, shape = 0.5)
  expect_equal(tail_layer(excess, 0)$estimate, 2, tolerance = 1e-6)
})

test_that("what is no quantile function is refused", {
  expect_input_error(tail_distribution(pnorm), "quantile function, such as")
  expect_input_error(tail_distribution(rnorm), "quantile function, such as")
  expect_input_error(tail_distribution(\(p) 1 / p), "never fall")
  expect_input_error(tail_distribution(\(p) 1), "Vectorize")
  expect_input_error(tail_distribution(qgamma), "failed")
  expect_input_error(tail_distribution(qlnorm, sdlog = -1), "parameters")
  expect_input_error(tail_distribution(qlnorm, 0, 1), "by name")
  expect_input_error(tail_distribution(qlnorm, lower.tail = FALSE), "lower.tail")
  expect_input_error(tail_distribution(loss), "fit_tail")
  expect_input_error(tail_distribution(), "missing")
})

test_that("the functions of a known law are R's own", {
  known <- tail_distribution(qgamma, shape = 2)
  functions <- lapply(c(d = "d", p = "p", q = "q"), as.function, x = known)
  x <- matrix(c(-Inf, -1, NA, 0.3, 4, Inf), 2, dimnames = list(c("a", "b"), NULL))
  expect_equal(functions$d(x), dgamma(x, 2), tolerance = 1e-3)
  expect_equal(functions$p(x), pgamma(x, 2))
  expect_equal(functions$p(9, FALSE, TRUE), pgamma(9, 2, lower.tail = FALSE, log.p = TRUE))
  expect_equal(functions$q(c(a = 0, b = 0.5, c = 1)), qgamma(c(a = 0, b = 0.5, c = 1), 2))
  expect_equal(functions$q(-9, FALSE, TRUE), qgamma(-9, 2, lower.tail = FALSE, log.p = TRUE))
  expect_identical(quietly(functions$q(2)), NaN)
  expect_identical(functions$p(numeric()), numeric())
  expect_identical(as.function(tail_distribution(qunif), "q")(0:1), c(0, 1))
  expect_input_error(functions$p("a"), "bare numbers")
})

test_that("the functions of any fit agree with its figures and with each other", {
  fits <- quietly(pinned_fits())
  for (fit in fits[c("paper", "adaptive", "censored", "pooled", "rolling", "late_regression")]) {
    law <- tail_distribution(fit)[1]
    f <- quietly(lapply(c(d = "d", p = "p", q = "q", r = "r"), as.function, x = law))
    ends <- quietly(tail_quantile(law, c(0.5, 0.01, 1e-4)))$estimate
    expect_equal(f$q(c(0.5, 0.99, 0.9999)), ends)
    expect_equal(f$p(ends[3], lower.tail = FALSE), 1e-4)
    for (span in list(c(f$q(0), ends[2]), ends[2:3])) {
      x <- seq(span[1], span[2], length.out = 50001)
      expect_equal(mean(f$d(x)) * diff(span) / diff(f$p(span - c(1e-9, 0))), 1, tolerance = 0.01)
    }
    expect_close(mean(withr::with_seed(1, f$r(20000)) > ends[2]), 0.01, 0.003)
  }
  expect_identical(warnings_of(as.function(fits$paper, "q")), "body")
  expect_input_error(as.function(fits$groups), "one fitted law")
  expect_input_error(as.function(severity, "x"), "kind")
})

test_that("actuar takes a fitted severity", {
  skip_if_not_installed("actuar")
  cdf <- as.function(severity, "p")
  masses <- actuar::discretize(cdf(x), 0, 400, 0.05, method = "rounding")
  expect_equal(
    sum(masses * (seq_along(masses) - 1) * 0.05) + 400 * (1 - sum(masses)),
    tail_layer(severity, 0, 400)$estimate, tolerance = 1e-3
  )
})
