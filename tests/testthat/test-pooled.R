sites <- withr::with_seed(1, {
  site <- rep(1:40, each = 15)
  data.frame(site, value = exp(site / 10) * frechet(600, 3))
})
truth <- exp(1:40 / 10) * (-log(0.99))^(-1 / 3)
pooled <- quietly(fit_tail(value ~ site, sites, pool = TRUE))
log_error <- function(fits) sqrt(mean(log(quietly(tail_quantile(fits, 0.01))$estimate / truth)^2))

test_that("short records gain from each other", {
  expect_lt(log_error(pooled), 0.6 * log_error(quietly(fit_tail(value ~ site, sites, "adaptive"))))
  figures <- quietly(tail_quantile(pooled, 0.01))
  expect_gte(mean(figures$lower < truth & truth < figures$upper), 0.9)
  expect_match(printed(pooled), "pooled over groups")
  other <- quietly(fit_tail(1e6 * value ~ site, sites[600:1, ], pool = TRUE))
  expect_equal(
    log_error(other), sqrt(mean(log(1e6 * figures$estimate / truth)^2)), tolerance = 1e-6
  )
})

test_that("five values are enough, and fewer are named", {
  short <- sites[rep(1:15, 40) <= c(4, rep(5, 39))[sites$site], ]
  expect_true("groups" %in% warnings_of(fits <- fit_tail(value ~ site, short, pool = TRUE)))
  expect_match(fits$errors[[1]], "at least 5")
  expect_true(all(is.finite(coef(fits)[-1, ])))
  expect_true(all(is.finite(confint(fits$fits[[2]]))))
  short$value[short$site == 2] <- 1 + 1:5 / 1000
  expect_true(is.finite(coef(quietly(fit_tail(value ~ site, short, pool = TRUE)))[2, 1]))
  withr::local_pdf(NULL)
  for (which in fit_plots) expect_s3_class(plot(fits$fits[[2]], which), "tail_fit")
  expect_match(printed(summary(fits$fits[[2]])), "pooled over 39 groups")
})

test_that("a large group keeps its answer, and a different one stands apart", {
  set.seed(2)
  more <- rbind(
    sites, data.frame(site = 41, value = rlnorm(6000)),
    data.frame(site = 42, value = frechet(100, 0.8))
  )
  fits <- quietly(fit_tail(value ~ site, more, pool = TRUE))
  own <- quietly(fit_tail(more$value[more$site == 41], "adaptive"))
  expect_identical(coef(fits$fits[["41"]]), coef(own))
  expect_covers(fits$fits[["42"]], 1 / 0.8)
  expect_gt(fits$fits[["42"]]$H, 2.5 * stats::median(coef(fits)[, "H"]))
})

test_that("a pooled fit answers like any other", {
  fit <- pooled$fits[[3]]
  q <- quietly(tail_quantile(fit, 0.01))$estimate
  expect_equal(quietly(tail_probability(fit, q))$estimate, 0.01, tolerance = 1e-6)
  expect_gt(quietly(tail_shortfall(fit, 0.01))$estimate, q)
  expect_close(mean(quietly(residuals(pooled))), 1, 0.15)
  expect_identical(dim(quietly(simulate(pooled))), c(600L, 2L))
  lows <- quietly(fit_tail(300 - value / exp(site / 10) ~ site, sites, pool = TRUE, tail = "left"))
  expect_close(quietly(tail_quantile(lows, 0.05))$estimate, rep(0.0513^(-1 / 3) - 300, 40), 1)
  expect_true(all(is.finite(coef(lows))))
  capped <- quietly(
    update(pooled, pmin(value, 2 * exp(site / 10)) ~ ., censored = value > 2 * exp(site / 10))
  )
  expect_lt(log_error(capped), 0.45)
})

test_that("a pooled line has the errors of its slope and of the draws of a high quantile", {
  fit <- pooled$fits[[3]]
  logs <- log2(drop(quietly(tail_quantile(fit, 0.1, draws = TRUE))$draws))
  at <- c(exceedance_scale(0.1), 1)
  # The seed of a group's own errors follows its covariance, so these are other draws.
  expect_equal(drop(at %*% fit$covariance %*% at) / var(logs), 1, tolerance = 0.1)
  parts <- fit$posterior
  index <- sum(parts$weight * (parts$mean^2 + parts$sd^2)) - sum(parts$weight * parts$mean)^2
  expect_equal(vcov(fit)["H", "H"], fit$H^2 * index)
})

test_that("what cannot be pooled is refused", {
  expect_input_error(compare_tails(pooled), "without `pool`")
  expect_input_error(fit_tail(sites$value, pool = TRUE), "needs groups")
  expect_input_error(fit_tail(value ~ site, sites, "gls", pool = TRUE), "`pool`")
  expect_input_error(fit_tail(value ~ site, sites, pool = TRUE, trim = 1), "cannot take `trim`")
  expect_input_error(fit_tail(value ~ site, sites[1:17, ], pool = TRUE), "two groups")
})

test_that("an upper limit that overflows far out still bounds a chance and a layer", {
  skip_on_cran()
  for (seed in c(205321, 206181)) expect_identical(run_case(seed, 1e6)$outcome, "covered")
})
