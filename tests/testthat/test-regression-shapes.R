gev <- function(n, place, spread, xi) place + spread * expm1(-xi * log(rexp(n))) / xi

two_groups <- function(values) transform(data.frame(g = rep(0:1, 1000)), y = values(g))

regress <- function(...) quietly(tail_regression(...))

p_heaviness <- function(values) {
  tidy(regress(y ~ g, two_groups(values)), coefficients = FALSE)$p_heaviness
}

test_that("a place or a spread is not taken for a shape", {
  skip_on_cran()
  set.seed(1)
  rate <- function(values) mean(replicate(40, p_heaviness(values)) <= 0.05)
  expect_lte(rate(function(g) abs(rt(2000, 3)) + g), 0.125)
  expect_lte(rate(function(g) gev(2000, 30, 10 + 5 * g, 0.2)), 0.125)
  expect_gte(rate(function(g) gev(2000, 30, 10, 0.3 * g - 0.05)), 0.9)
})

test_that("a light group beside a heavy one keeps its own top", {
  set.seed(2)
  d <- two_groups(function(g) ifelse(g == 1, runif(2000)^-0.5, rgamma(2000, 1.5)))
  groups <- tail_distribution(regress(y ~ g, d), data.frame(g = 0:1))
  expect_holds(tail_quantile(groups, 0.001), c(qgamma(0.999, 1.5), sqrt(1000)))
  expect_holds(tail_shape(groups), c(0, 0.5))
  expect_gt(tail_shape(groups, contrast = "difference")$lower, 0)
})

test_that("the print-out of light tails has the effects on the shape itself", {
  set.seed(7)
  fit <- regress(y ~ g, two_groups(function(g) rbeta(2000, 2, 5 - 3 * g)))
  effect <- diff(tail_shape(fit, newdata = data.frame(g = 0:1))$estimate)
  expect_match(printed(fit), paste("size shape spread.* g .*", signif(effect, 3)))
  expect_no_match(printed(summary(fit)), "heaviness|alpha")
})

test_that("only the terms that are named move the spread and the shape", {
  set.seed(3)
  d <- data.frame(a = runif(3000, -1, 1), b = runif(3000, -1, 1))
  d$y <- gev(3000, 30 + 3 * d$b, 10 * exp(d$b / 3), 0.2 + 0.2 * d$a)
  fit <- regress(y ~ a + b, d, spread = ~b, shape = ~a)
  expect_identical(unname(coef(fit)[c("heaviness:b", "spread:a")]), c(0, 0))
  expect_true(all(coef(fit)[c("heaviness:a", "spread:b")] > 0.1))
  expect_identical(is.na(tidy(fit, coefficients = FALSE)$p_heaviness), c(FALSE, TRUE))
  expect_length(unique(tail_shape(regress(y ~ a + b, d, shape = ~1), newdata = d[1:3, ])$upper), 1)
  expect_input_error(tail_regression(y ~ a, d, shape = ~b), "not a term")
  expect_input_error(tail_regression(y ~ a, d, shape = ~ a:typo), "not a term")
  expect_input_error(tail_regression(y ~ a, d, spread = "a"), "must be a formula")
  expect_input_error(tail_regression(y ~ a, d, shrink = NA), "shrink")
})

test_that("a term is known by its covariates, and not by its constants or its table", {
  set.seed(3)
  d <- data.frame(a = runif(500), b = runif(500), y = runif(500)^-0.5)
  is_moved <- function(fit) !is.na(tidy(fit, coefficients = FALSE)$p_heaviness)
  expect_identical(is_moved(regress(d$y ~ d$a + d$b, shape = ~ d$a)), c(TRUE, FALSE))
  k <- 2
  for (shape in c(~a, ~ poly(a, k))) {
    expect_identical(is_moved(regress(y ~ b + poly(a, k), d, shape = shape)), c(FALSE, TRUE))
  }
})

test_that("a regression on nothing has its origin at zero", {
  fit <- regress(loss ~ 1, danish_fire)
  expect_identical(glance(fit)$origin, 0)
  expect_close(coef(fit)[[1]], log(quantile(loss, -expm1(-fit$law$pivot_hazard))[[1]]), 0.05)
})

test_that("effects that add are printed in the units of the data", {
  set.seed(5)
  d <- transform(data.frame(g = runif(4000)), y = 300 + 2 * g + rnorm(4000))
  for (tail in c("right", "left")) {
    shown <- printed(regress(y ~ g, d, spread = ~1, shape = ~1, tail = tail))
    expect_close(as.double(sub(".*by about: g ([-0-9.]+)\\. .*", "\\1", shown)), 2, 0.2)
  }
})

test_that("an effect plot follows the quantiles of the rows", {
  set.seed(6)
  fit <- regress(y ~ g, two_groups(function(g) gev(2000, 30 + 3 * g, 10, 0.1 + 0.1 * g)))
  quantiles <- quietly(tail_quantile(fit, 0.001, newdata = data.frame(g = 0:1)))$estimate
  expect_equal(
    sum(quantile_levers(fit, 0.001) * coef(fit)[c("size:g", "heaviness:g", "spread:g")]),
    diff(log(quantiles - fit$law$origin)), tolerance = 0.05
  )
})

test_that("a short group that has nothing to be pooled with says so", {
  set.seed(1)
  d <- data.frame(g = rep(1:2, c(6, 60)), y = c(rexp(6), rexp(60) + 1000))
  expect_match(quietly(fit_tail(y ~ g, d, pool = TRUE))$errors[[1]], "too unlike its own")
})

test_that("without shrinkage, the coefficients are those of the free fit", {
  set.seed(4)
  fit <- regress(y ~ g, two_groups(function(g) runif(2000)^-0.5), shrink = FALSE)
  slopes <- c(2, 4, 6)
  gaps <- (fit$shrunk$mean - fit$free$mean) / sqrt(diag(vcov(fit)))
  expect_close(gaps[slopes], numeric(3), 0.1)
})

test_that("warming raises a return level in full, in any temperature scale", {
  skip_on_cran()
  set.seed(5)
  years <- data.frame(warming = 1.2 * (1:70 / 70)^2)
  rise <- function(heat) {
    fit <- regress(heat ~ warming, cbind(years, heat), shrink = FALSE, spread = ~1, shape = ~1)
    diff(quietly(fitted(fit))[c(1, 70)])
  }
  heats <- replicate(60, gev(70, 33 + 1.5 * years$warming, 1.5, -0.2))
  rises <- apply(heats, 2, rise)
  expect_close(median(rises), 1.8, 0.25)
  expect_equal(rise(heats[, 1] + 273.15), rises[1], tolerance = 0.05)
})

test_that("a trend in the location adds, near zero too", {
  set.seed(8)
  d <- data.frame(g = runif(1000))
  ends <- data.frame(g = 0:1)
  fit <- regress(5 + 3 * g - log(rexp(1000)) ~ g, d, spread = ~1, shape = ~1)
  expect_holds(tail_quantile(fit, 0.01, newdata = ends, contrast = "difference"), 3)
  fit <- regress(rnorm(1000, 10 + 30 * g) ~ g, d)
  expect_holds(tail_quantile(fit, 0.001, newdata = ends), c(13.09, 43.09))
  fit <- regress(exp(1.5 * g) * runif(1000)^-0.4 ~ g, d, spread = ~1, shape = ~1)
  expect_holds(tail_quantile(fit, 0.01, newdata = ends, contrast = "ratio"), exp(1.5))
})

test_that("a pooled group that is only shifted keeps its level, and uneven lows get a warning", {
  set.seed(9)
  d <- data.frame(g = gl(10, 60), y = rexp(600) + rep(c(100, 0), c(60, 540)))
  fits <- quietly(fit_tail(y ~ g, d, pool = TRUE))
  expect_close(quietly(tail_quantile(fits, 0.01))$estimate[1:2], c(104.6, 4.6), 1.8)
  expect_match(group_flags(fits)[["uneven"]], "1 of 10 groups: 1")
  d$y <- rweibull(600, 3, 2^as.integer(d$g))
  expect_true("uneven" %in% warnings_of(fit_tail(y ~ g, d, pool = TRUE, tail = "left")))
  expect_false("uneven" %in% warnings_of(fit_tail(log(y) ~ g, d, pool = TRUE, tail = "left")))
})

test_that("pooled groups report how they differ, and name one that stands apart", {
  set.seed(6)
  sites <- data.frame(site = letters[1:12], x = gev(3600, 100, 30, c(0.6, rep(0.05, 11))))
  expect_warning(
    suppressWarnings(
      fits <- fit_tail(x ~ site, sites, pool = TRUE), classes = "maxspectrum_warning_curvature"
    ),
    "1 of 12 groups: a", class = "maxspectrum_warning_apart"
  )
  expect_named(fits$variation, c("size", "spread", "shape"))
  expect_match(printed(fits), "Between groups.*stands apart")
  expect_holds(quietly(tail_shape(fits))[1:2, ], c(0.6, 0.05))
})

test_that("short and rounded records do not fit their own spreads", {
  maxima <- reference_data("annual_maxima")
  heat <- maxima[maxima$network == "us_heat", ]
  set.seed(1)
  seen <- ave(heat$value, heat$site, FUN = function(x) sample(seq_along(x))) <= 15
  fits <- quietly(fit_tail(value ~ site, heat[seen, ], pool = TRUE))
  levels <- quietly(tail_quantile(fits, 0.01))
  expect_lt(fits$variation[["spread"]], 0.5)
  expect_lt(mean(heat$value[!seen] > levels$estimate[match(heat$site[!seen], levels$site)]), 0.025)
})

test_that("an added trend beside a heavy tail settles", {
  for (seed in c(5, 22, 27)) {
    set.seed(seed)
    d <- transform(data.frame(x = runif(2000)), y = 20 * x + runif(2000)^-0.5)
    fit <- regress(y ~ x, d)
    expect_false("unsettled" %in% names(fit$flags))
    expect_holds(quietly(tail_quantile(fit, 0.001, 0.99, newdata = list(x = 0.9))), 18 + sqrt(1000))
  }
})

test_that("a model that fits some rows badly gets a warning, whose advice works", {
  set.seed(1)
  d <- data.frame(x = runif(2000))
  d$strength <- rweibull(2000, 3, exp(2 * d$x))
  d$error <- rnorm(2000, 100, exp(2 * d$x))
  is_flagged <- function(...) "misfit" %in% warnings_of(tail_regression(..., data = d))
  expect_true(is_flagged(strength ~ x, tail = "left"))
  expect_false(is_flagged(log(strength) ~ x, tail = "left"))
  expect_true(is_flagged(error ~ x, spread = ~1, shape = ~1))
  expect_false(is_flagged(error ~ x))
})

test_that("a figure that is only held at a bound gets a warning", {
  set.seed(1)
  d <- transform(data.frame(x = runif(2000)), y = rbeta(2000, 1 + 8 * x, 2))
  fit <- regress(y ~ x, d, bounds = c(0, 1))
  asked <- data.frame(x = 0.1)
  expect_warning(tail_quantile(fit, 0.001, newdata = asked), "held there")
  expect_false("bounds" %in% warnings_of(tail_quantile(fit, c(0.1, 0), newdata = asked)))
})

test_that("pooled groups keep their sharp ends, their zeros and their own verdicts", {
  set.seed(4)
  g <- rep(1:10, 100)
  pooled <- function(y) quietly(fit_tail(y ~ g, data.frame(y, g), pool = TRUE))
  ends <- quietly(tail_quantile(pooled(runif(1000, 0, g)), 0))
  expect_gte(sum(ends$lower <= 1:10 & 1:10 <= ends$upper), 8)
  mixed <- pooled(ifelse(g == 10, runif(1000)^-0.5, rbeta(1000, 2, 5)))
  expect_false("curvature" %in% names(mixed$fits[[10]]$flags))
  expect_identical(groups_scenes(mixed, c("alpha", "H"))[[1]]$xlab, "Shape xi, with 95% intervals")
  g <- rep(1:6, 500)
  rain <- quietly(tail_quantile(pooled(rexp(3000) * (runif(3000) < g / 7)), 0.001))
  expect_holds(rain, log(1000 * 1:6 / 7))
  expect_lt(max(rain$upper), 30)
})
