test_that("vcov() is the delta method", {
  fit <- fit_tail(loss)
  parameters <- function(line) c(1 / line[1], line[1], 2^(line[2] + line[1] * digamma(1) / log(2)))
  jacobian <- apply(diag(1e-6, 2), 2, function(step) {
    (parameters(c(fit$H, fit$C) + step) - parameters(c(fit$H, fit$C) - step)) / 2e-6
  })
  expect_close(vcov(fit), jacobian %*% fit$covariance %*% t(jacobian), 1e-9)
  expect_identical(dimnames(vcov(fit)), rep(list(c("alpha", "H", "sigma")), 2))
})

test_that("the interval for alpha inverts that for H", {
  limits <- confint(fit_tail(loss), level = 0.9)
  expect_identical(dimnames(limits), list(c("alpha", "H", "sigma"), c("5 %", "95 %")))
  expect_close(limits["H", ], 0.6040543323 + qnorm(c(0.05, 0.95)) * 0.0209461679, 1e-9)
  expect_close(limits["alpha", ], 1 / rev(limits["H", ]))
  expect_identical(confint(fit_tail(loss), 2, 0.9), limits["H", , drop = FALSE])
  expect_identical(confint(fit_tail(loss, j1 = 9), "alpha")[2], Inf)
})

test_that("tidy() and glance() agree with the other methods", {
  for (fit in list(fit_tail(loss), fit_tail(loss, "adaptive"))) {
    table <- tidy(fit, conf.level = 0.8)
    expect_named(table, c("term", "estimate", "std.error", "conf.low", "conf.high"))
    expect_close(as.matrix(table[-1]), cbind(coef(fit), sqrt(diag(vcov(fit))), confint(fit, , 0.8)))
    expect_named(tidy(fit, conf.int = FALSE), c("term", "estimate", "std.error"))
    row <- unlist(glance(fit)[c("alpha", "j1", "nobs")])
    expect_equal(row, c(coef(fit)[1], j1 = fit$j1, nobs = 2167))
  }
})

test_that("the generics take what their other methods take", {
  fit <- fit_tail(loss)
  expect_identical(tidy(fit, exponentiate = FALSE), tidy(fit))
  expect_identical(confint(fit, -1), confint(fit)[-1, ])
})

test_that("as.data.frame() of a fit is its tidy table", {
  fit <- fit_tail(loss)
  expect_identical(as.data.frame(fit), tidy(fit))
})

test_that("print-outs", {
  expect_snapshot(fit_tail(loss))
  expect_snapshot(summary(fit_tail(loss, p = 0.1)))
  expect_snapshot(summary(fit_tail(loss, "adaptive")))
  expect_snapshot(summary(quietly(fit_tail(sort(loss)))))
})
