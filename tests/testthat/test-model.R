test_that("the core has the settings that the vignette lists", {
  expect_identical(rs_prior(), plain_prior)
})

test_that("the index, the test, the shape and a quantile are those of the model as written", {
  skip_on_cran()
  set.seed(1)
  samples <- list(
    abs(rt(1500, 3)), frechet(300), runif(1000)^-0.5, rlnorm(2000), rexp(2000),
    30 - 5 * log(rexp(20)), rbeta(400, 2, 3)
  )
  for (x in samples) {
    model <- plain_model(x)
    fit <- quietly(fit_tail(x, "adaptive"))
    # The core averages neighbouring events, and joins components that differ little. It does not
    # split the cells of a power that is too steep to matter.
    if (tail_shape(fit)$estimate > 0.1) {
      expect_close(plain_index(model, fit$H), 0.5, 0.07)
      expect_close(plain_index(model, confint(fit, "H")), c(0.025, 0.975), 0.01)
    }
    test <- quietly(tail_test(fit))
    expect_close(test$statistic, plain_log_factor(model), 0.6)
    expect_equal(test$p.value, unname(plain_p_value(test$statistic)))
    p <- 1 / (2 * length(x))
    draws <- plain_draws(model, p)
    shape <- unlist(tail_shape(fit))
    for (i in 1:3) {
      misses <- plain_shape_ranks(model, draws$shapes, shape[i]) - c(0.5, 0.025, 0.975)[i]
      expect_lt(max(misses[1], -misses[2]), c(0.08, 0.015, 0.015)[i])
    }
    ranks <- ecdf(draws$values)(unlist(quietly(tail_quantile(fit, p))[-1]))
    expect_close(ranks[1], 0.5, 0.06)
    expect_close(ranks[-1], c(0.025, 0.975), 0.015)
  }
})

test_that("so is the index of censored, weighted and late rows", {
  set.seed(1)
  x <- abs(rt(1500, 3))
  limit <- 3 * frechet(1500)
  samples <- list(
    list(x = pmin(x, limit), censored = x > limit), list(x = x, weights = runif(1500, 1, 3)),
    list(x = x, entry = x * runif(1500)^4)
  )
  for (sample in samples) {
    model <- do.call(plain_model, sample)
    names(sample) <- sub("entry", "observed_above", names(sample))
    fit <- quietly(do.call(fit_tail, c(sample, method = "adaptive")))
    expect_close(plain_index(model, c(fit$H, confint(fit, "H"))), c(0.5, 0.025, 0.975), 0.03)
    expect_equal(sum(fit$slope_weights), 1)
  }
})

test_that("a tail that the body does not foretell is covered", {
  skip_on_cran()
  set.seed(1)
  # A Pareto body whose top 5% is bounded, and an exponential one whose top is heavy.
  laws <- list(
    function(p) ifelse(p > 0.05, p^-0.5, sqrt(20) * (3.5 - 2.5 * (20 * p)^0.2)),
    function(p) ifelse(p > 0.05, -log(p), log(20) + ((20 * p)^-0.3 - 1) / 0.3)
  )
  for (law in laws) {
    covered <- replicate(60, {
      figure <- quietly(tail_quantile(fit_tail(law(runif(2000)), "adaptive"), 1 / 4000))
      figure$lower < law(1 / 4000) && law(1 / 4000) < figure$upper
    })
    expect_gte(mean(covered), 0.85)
  }
})

test_that("drizzle has little say in the 100-year rainfall", {
  rain <- reference_data("english_rain")$mm
  for (least in c(0, 7, 20)) {
    level <- quietly(return_level(fit_tail(rain * (rain > least), "adaptive"), 100, 365))
    expect_close(level$estimate, 106, 8)
  }
})

test_that("one crash does not decide alpha, and a shortfall agrees with it", {
  returns <- reference_data("sp500_log_returns")$log_return
  fit <- quietly(fit_tail(returns, "adaptive", tail = "left"))
  expect_gt(confint(fit, "alpha")[1], 1.75)
  set.seed(1)
  expect_identical(
    is.infinite(tail_shortfall(fit, 0.01, type = "block")$upper),
    confint(fit, "alpha", type = "block")[1] <= 1
  )
  years <- split(returns, seq_along(returns) %/% 255)
  years <- quietly(lapply(years, fit_tail, "adaptive", tail = "left"))
  uppers <- vapply(years, function(fit) quietly(tail_shortfall(fit, 0.025))$upper, 0)
  expect_gt(mean(is.finite(uppers)), 0.75)
  expect_lt(mean(vapply(years, function(fit) "curvature" %in% names(fit$flags), NA)), 0.1)
})

test_that("a block shortfall has no upper limit where the block interval allows no mean", {
  set.seed(1)
  x <- Reduce(function(last, new) max(0.9 * last, 0.1 * new), 1 / rexp(6000), accumulate = TRUE)
  fit <- quietly(fit_tail(x^0.85, "adaptive"))
  expect_true(is.finite(quietly(tail_shortfall(fit, 0.01))$upper))
  expect_lt(confint(fit, "alpha", type = "block")[1], 1)
  seed <- .Random.seed
  expect_identical(quietly(tail_shortfall(fit, 0.01, type = "block"))$upper, Inf)
  expect_identical(.Random.seed, seed)
})

test_that("a light tail has a finite shortfall", {
  set.seed(1)
  uppers <- replicate(30, quietly(tail_shortfall(fit_tail(rnorm(250), "adaptive"), 0.025))$upper)
  expect_gte(mean(is.finite(uppers)), 0.9)
  bounded <- quietly(tail_quantile(fit_tail(runif(5000), "adaptive"), 1e-6))
  expect_close(bounded$estimate, 1, 0.02)
})

test_that("a record of ten values fits, with ties too", {
  for (x in list(30 - 5 * log(-log(ppoints(10))), c(94:96, 98, 101, rep(102, 4), 107))) {
    level <- quietly(return_level(fit_tail(x, "adaptive"), 100, 1))
    expect_true(quantile(x, 0.9) < level$estimate && max(x) < level$upper && level$upper < 200)
  }
})

test_that("a short series has a block interval", {
  set.seed(1)
  for (i in 1:10) {
    fit <- quietly(fit_tail(c(rcauchy(14)^2, -runif(20))[sample(34)], "adaptive"))
    expect_lt(quietly(confint(fit, "H", type = "block", n_boot = 50))[1], fit$H)
  }
})

test_that("low extremes fit in any unit", {
  set.seed(1)
  celsius <- rt(2000, 3)
  zeros <- c(0, 273.15, 1e6)
  fits <- lapply(zeros, function(zero) fit_tail(celsius + zero, "adaptive", tail = "left"))
  lows <- vapply(fits, function(fit) -tail_quantile(fit, 1e-3)$estimate, 0) - zeros
  expect_equal(lows[2:3], lows[c(1, 1)], tolerance = 0.03)
  kelvin <- fits[[2]]
  expect_covers(kelvin, 1 / 3)
  expect_equal(tail_probability(kelvin, -(lows[2] + 273.15))$estimate, 1e-3)
  layers <- c(tail_layer(kelvin, -270, 2)$estimate, tail_layer(fits[[1]], 3.15, 2)$estimate)
  expect_close(layers[1], layers[2], 0.001)
  expect_close(mean(residuals(kelvin)), 1, 0.05)
  expect_match(printed(kelvin), "sigma are of 273.\\d+ - x")
  expect_length(rolling_tail(celsius + 273.15, 500, 500, tail = "left")$alpha |> na.omit(), 4)
  expect_gte(tail_quantile(kelvin, 0.01, type = "block")$upper, tail_quantile(kelvin, 0.01)$upper)
  withr::local_pdf(NULL)
  expect_silent(plot(kelvin, which = "all"))

  truth <- -260 - 3 * log(-log(0.98))
  covered <- replicate(60, quietly({
    level <- return_level(fit_tail(260 + 3 * log(rexp(15)), "adaptive", tail = "left"), 50, 1)
    level$lower < truth && truth < level$upper
  }))
  expect_gte(mean(covered), 0.88)
})
