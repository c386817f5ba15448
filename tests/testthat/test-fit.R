for (method in c("gls", "adaptive")) {
  test_that(paste("units leave alpha alone and scale sigma:", method), {
    x <- round(1000 * loss)
    fit <- fit_tail(x, method)
    for (unit in c(1e9, 1e-9, 1e300, 2^-1074)) {
      scaled <- fit_tail(x * unit, method)
      expect_equal(confint(scaled, "alpha"), confint(fit, "alpha"), tolerance = 1e-9)
      expect_equal(coef(scaled)[["sigma"]] / unit, coef(fit)[["sigma"]], tolerance = 1e-3)
    }
  })

  test_that(paste("x^c divides alpha by c:", method), {
    set.seed(1)
    for (power in c(0.01, runif(5, 0.1, 10), 30)) {
      x <- frechet(sample(50:3000, 1))
      # A shifted origin, which the adaptive fit allows for, does not survive a power.
      expect_equal(
        quietly(alpha_of(x^power, method) * power), quietly(alpha_of(x, method)),
        tolerance = c(gls = 1e-8, adaptive = 0.01)[[method]]
      )
    }
  })

  test_that(paste("alpha = 0.05 is recovered:", method), {
    set.seed(2)
    expect_close(median(replicate(5, quietly(alpha_of(frechet(20000, 0.05), method)))), 0.05, 0.001)
  })

  test_that(paste("a fit needs no randomness:", method), {
    set.seed(3)
    seed <- .Random.seed
    confint(fit_tail(loss, method))
    expect_identical(.Random.seed, seed)
  })

  test_that(paste("odd data give a sound fit or a classed error:", method), {
    skip_on_cran()
    set.seed(4)
    pool <- c(0, -1, 1, 1, 2, 3, 5e-324, 1e-300, 1e300, .Machine$double.xmax, NA)
    for (i in 1:150) {
      x <- sample(c(sample(pool, sample(2:5, 1)), frechet(sample(0:3, 1))), sample(0:150, 1), TRUE)
      fit <- tryCatch(quietly(fit_tail(x, method, na.rm = TRUE)), maxspectrum_error = identity)
      if (inherits(fit, "error")) next
      expect_true(is.finite(fit$H) && fit$H > 0 && !anyNA(confint(fit)))
      expect_match(printed(summary(fit)), "Checks:")
    }
  })
}

test_that("a fit notices that its data were changed in place", {
  skip_if_not_installed("data.table")
  claims <- data.table::data.table(loss = loss + 0)
  fit <- fit_tail(claims$loss)
  data.table::set(claims, 1L, "loss", 1e6)
  expect_input_error(permutation_bootstrap(fit, 10), "changed in place")
})
