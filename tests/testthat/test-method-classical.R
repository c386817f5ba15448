set.seed(1)
excesses <- 3 * (runif(400)^-0.2 - 1) / 0.2
maxima <- 20 + 4 * (rexp(80)^-0.1 - 1) / 0.1
gpd <- fit_tail(c(runif(600, 0, 10), 10 + excesses)[sample(1000)], "gpd", threshold = 10)
gev <- fit_tail(maxima, "gev")

plain_gev_likelihood <- function(x, location, scale, shape) {
  z <- 1 + shape * (x - location) / scale
  if (scale <= 0 || any(z <= 0)) -1e10 else -sum(log(scale * z^(1 + 1 / shape)) + z^(-1 / shape))
}

test_that("the fits agree with evd's to four digits", {
  skip_if_not_installed("evd")
  exact <- list(reltol = 1e-14)
  theirs <- list(
    evd::fpot(excesses, 0, control = exact), evd::fgev(maxima, control = exact),
    evd::fpot(danish_fire$loss, 10, control = exact)
  )
  ours <- list(gpd, gev, fit_tail(danish_fire$loss, "gpd", threshold = 10))
  for (i in 1:3) {
    expect_equal(unname(coef(ours[[i]])), unname(theirs[[i]]$estimate), tolerance = 1e-4)
    expect_equal(c(logLik(ours[[i]])), c(logLik(theirs[[i]])), tolerance = 1e-8)
    expect_equal(unname(vcov(ours[[i]])), unname(vcov(theirs[[i]])), tolerance = 0.005)
  }
  expect_identical(attributes(logLik(gev))[c("df", "nobs")], list(df = 3L, nobs = 80L))
})

test_that("Coles's figures for Port Pirie are reproduced", {
  skip_if_not_installed("evd")
  fit <- fit_tail(c(evd::portpirie), "gev")
  expect_close(coef(fit), c(3.87, 0.198, -0.050), 0.005)
  expect_close(logLik(fit), 4.34, 0.005)
  found <- return_level(fit, c(10, 100), per_year = 1)
  expect_close(c(found$estimate, found$lower), c(4.30, 4.69, 4.21, 4.50), 0.011)
  expect_close(found$upper, c(4.45, 5.27), 0.011)
})

test_that("Coles's figures for daily rainfall are reproduced", {
  fit <- quietly(fit_tail(reference_data("english_rain")[[1]], "gpd", threshold = 30))
  expect_named(fit$flags, "dependence")
  expect_close(c(coef(fit), logLik(fit)), c(7.44, 0.184, -485.1), 0.01)
  found <- quietly(return_level(fit, 100, per_year = 365))
  expect_close(unlist(found[figure_columns]), c(106.3, 81.6, 185.7), 1)
})

test_that("the limits of a return level are those of a plain profile likelihood", {
  found <- return_level(gev, 50, per_year = 1)
  deviance_at <- function(level) {
    profile <- function(p) {
      location <- level - p[1] * ((-log(0.98))^-p[2] - 1) / p[2]
      -plain_gev_likelihood(maxima, location, p[1], p[2])
    }
    2 * (c(logLik(gev)) + optim(c(5, 0.15), profile, control = list(reltol = 1e-12))$value)
  }
  expect_close(vapply(found[figure_columns], deviance_at, 0), c(0, 3.841, 3.841), 0.005)
})

test_that("the fits do not depend on the unit or the origin", {
  for (unit in c(1e-12, 1e15)) {
    moved <- fit_tail(unit * (maxima + 1e4), "gev")
    expect_equal(coef(moved) / c(unit, unit, 1), coef(gev) + c(1e4, 0, 0), tolerance = 1e-6)
    scaled <- fit_tail(unit * excesses, "gpd", threshold = 0)
    expect_equal(confint(scaled) / c(unit, 1), confint(gpd), tolerance = 1e-4)
  }
  expect_equal(coef(fit_tail(-maxima, "gev", tail = "left")), coef(gev))
})

test_that("every figure follows from the fitted law", {
  scale <- coef(gpd)[["scale"]]
  shape <- coef(gpd)[["shape"]]
  value <- 10 + scale * ((0.4 / 0.001)^shape - 1) / shape
  expect_equal(tail_quantile(gpd, 0.001)$estimate, value)
  expect_equal(tail_probability(gpd, c(5, value))$estimate, c(mean(gpd$values > 5), 0.001))
  expect_equal(tail_shortfall(gpd, 0.001)$estimate, (value + scale - 10 * shape) / (1 - shape))
  expect_equal(unlist(tail_shape(gpd)[c("lower", "upper")]), confint(gpd)[2, ], ignore_attr = TRUE)
  mean_of <- function(law) tail_shortfall(law, 1)$estimate
  exact <- coef(gev)[[1]] + coef(gev)[[2]] * (gamma(1 - coef(gev)[[3]]) - 1) / coef(gev)[[3]]
  expect_equal(mean_of(gev), exact, tolerance = 1e-6)
  total <- tail_total(gpd, per_year = 20)
  expect_equal(tail_layer(total, 0, Inf)$estimate, 20 * mean_of(gpd), tolerance = 0.001)
  expect_equal(mean(simulate(gev, n = 20000, seed = 1)[[1]]), mean_of(gev), tolerance = 0.01)
})

test_that("groups have their own thresholds, and can be contrasted", {
  rows <- data.frame(x = c(excesses, 2 * excesses), group = gl(2, 400))
  fits <- fit_tail(x ~ group, rows, method = "gpd", threshold = median)
  expect_equal(coef(fits)[2, ], coef(fits)[1, ] * c(2, 1), tolerance = 1e-6)
  expect_equal(tail_quantile(fits, 0.01, contrast = "ratio")$estimate, 2, tolerance = 1e-6)
  expect_identical(tidy(fits)$term, rep(c("scale", "shape"), 2))
})

test_that("blocks widen the limits as far as the values repeat", {
  width <- function(x, ...) {
    diff(c(confint(quietly(fit_tail(x, "gpd", threshold = median)), "shape", ...)))
  }
  x <- runif(2000)^-0.2
  expect_equal(width(x, type = "block"), width(x), tolerance = 0.3)
  expect_equal(width(rep(x, each = 4), type = "block"), width(x), tolerance = 0.3)
})

test_that("a fit says when it has no maximum, or cannot be trusted", {
  expect_error(
    fit_tail(c(1, 9, 9.7, 9.9, 9.99, 10), "gpd", threshold = 0), "no maximum",
    class = "maxspectrum_error_fit"
  )
  expect_true("irregular" %in% warnings_of(fit_tail(-runif(500)^0.75, "gpd", threshold = -1)))
  expect_warning(fit_tail(maxima, "gev", time = Sys.Date() + 1:80), "under a week apart")
  expect_error(fit_tail(maxima, "gpd", threshold = 100), "has 0", class = "maxspectrum_error_fit")
  expect_input_error(fit_tail(maxima, "gpd"), "needs a `threshold`")
  expect_input_error(fit_tail(maxima, "gev", threshold = 20), "is for")
  expect_input_error(fit_tail(maxima, "gev", weights = maxima), "plain values")
  expect_input_error(scale_path(gev), "has a classical fit")
})

test_that("ties, and a threshold in the wrong place, get a warning", {
  rounded <- round(runif(2000)^-0.5)
  for (threshold in c(2.5, 2.99, 3)) {
    expect_true("coarse" %in% warnings_of(fit_tail(rounded, "gpd", threshold = threshold)))
  }
  expect_true("coarse" %in% warnings_of(threshold_path(rounded)))
  expect_warning(fit_tail(c(maxima, rep(0, 10))[sample(90)], "gev"), "equal the lowest, 0")
  expect_identical(warnings_of(fit_tail(round(maxima), "gev")), character())
  expect_warning(fit_tail(rnorm(2000), "gpd", threshold = -1.5, tail = "left"), "Check the sign")
  expect_warning(fit_tail(danish_fire$loss, "gpd", threshold = 0), "no value lies between")
  expect_match(printed(tail_layer(gev, 30, 5, per = "year", per_year = 12)), "value of each block")
})

test_that("a refit keeps the threshold just as long as it keeps the method", {
  expect_identical(coef(update(gpd, method = "gpd")), coef(gpd))
  expect_input_error(update(gpd, weights = rexp(1000)), "plain values")
  by_rule <- fit_tail(excesses, "gpd", threshold = median)
  expect_input_error(update(by_rule, x = 3 * excesses), "Give `threshold` again")
  by_formula <- fit_tail(loss ~ 1, danish_fire, method = "gpd", threshold = 10)
  expect_identical(update(by_formula, method = "adaptive")$method, "adaptive")
})

test_that("a fit prints, is saved and is tested like any other", {
  expect_match(printed(summary(gpd)), "400 pass the threshold of 10.*profile likelihood")
  expect_identical(glance(gev)$AIC, 6 - 2 * c(logLik(gev)))
  expect_identical(tail_quantile(unserialize(serialize(gpd, NULL)), 0.01), tail_quantile(gpd, 0.01))
  expect_identical(tail_test(gpd)$p.value, tail_test(gpd$values)$p.value)
  expect_identical(update(gpd, threshold = 12)$n_fitted, sum(excesses > 2))
})
