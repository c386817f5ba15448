adaptive <- function(...) quietly(fit_tail(..., method = "adaptive"))

holds <- function(table, truth) table$lower <= truth & truth <= table$upper

test_that("the shape has its sign, whatever the place and the unit", {
  set.seed(1)
  chances <- runif(5000)
  for (xi in c(-1, -0.3, 1e-9, 0.3, 1)) {
    values <- expm1(-xi * log(chances)) / xi
    for (x in list(values, 1e4 * (values + 20), values - 0.5)) {
      shape <- tail_shape(adaptive(x))
      expect_close(shape$estimate, xi, 0.12)
      expect_holds(shape, round(xi, 3))
    }
  }
})

test_that("a law with two long tails has one shape wherever it lies", {
  set.seed(1)
  returns <- rt(2000, 3)
  fits <- lapply(c(10, 1e4), function(shift) adaptive(returns + shift))
  expect_equal(tail_shape(fits[[1]]), tail_shape(fits[[2]]), tolerance = 1e-4)
  expect_close(tail_shape(fits[[1]])$estimate, tail_shape(adaptive(returns))$estimate, 0.03)
  expect_holds(tail_quantile(fits[[1]], 0.001, type = "block"), 10 + qt(0.999, 3))
  expect_match(printed(fits[[1]]), "sigma is of x - (9.9|10.0)")
})

test_that("zeros and stray low values are not a second tail", {
  set.seed(1)
  x <- runif(2000)^-0.5
  floods <- 50 * rexp(2000)^-0.2 - 20
  for (values in list(c(x, numeric(60)), c(x, runif(60)), c(floods, numeric(200)))) {
    expect_identical(fit_origin(adaptive(values)), 0)
  }
  expect_equal(confint(adaptive(c(x, numeric(60)))), confint(adaptive(x)), tolerance = 0.02)
  expect_gt(fit_origin(adaptive(c(3 + rt(2000, 3), numeric(200)))), 2.5)
  expect_lt(mean(replicate(100, fit_origin(adaptive(rnorm(100, 50))) > 0)), 0.1)
})

test_that("a short uniform sample has limits that hold its extreme quantile", {
  skip_on_cran()
  set.seed(1)
  lowers <- replicate(200, quietly(tail_quantile(adaptive(runif(100)), 0.001))$lower)
  expect_gte(mean(lowers <= 0.999), 0.91)
})

test_that("a partly pooled group has the median shape of its draws, and ends where they do", {
  set.seed(3)
  fits <- quietly(fit_tail(y ~ g, data.frame(g = gl(4, 500), y = rexp(2000) + 1), pool = TRUE))
  shapes <- quietly(tail_shape(fits, draws = TRUE))
  ends <- quietly(tail_quantile(fits, 0, draws = TRUE))
  expect_equal(shapes$estimate, apply(shapes$draws, 1, median))
  expect_identical(is.finite(ends$estimate), is.finite(apply(ends$draws, 1, median)))
})

test_that("rolling fits of a light tail point to the shape", {
  set.seed(1)
  expect_match(printed(quietly(rolling_tail(rnorm(900, 30), 300, 300))), "^Most windows show no")
  expect_no_match(printed(quietly(rolling_tail(frechet(900), 300, 300))), "Most windows")
})

test_that("a draw ends exactly when its shape is negative, and has a mean when that is under 1", {
  set.seed(2)
  sites <- data.frame(site = 1:4, x = rexp(120))
  fits <- list(
    adaptive(rexp(40)), adaptive(frechet(40, 1)), quietly(fit_tail(x ~ site, sites, pool = TRUE)),
    quietly(tail_distribution(tail_regression(x ~ site, sites), sites[1:2, ]))
  )
  for (fit in fits) {
    shapes <- tail_shape(fit, draws = TRUE)$draws
    ends <- quietly(tail_quantile(fit, 0, draws = TRUE))$draws
    means <- quietly(tail_shortfall(fit, 0.01, draws = TRUE))$draws
    expect_identical(is.finite(ends), shapes < 0)
    expect_identical(is.finite(means), shapes < 1)
  }
})

test_that("no figure passes the upper end", {
  set.seed(3)
  fit <- adaptive(10 * rbeta(3000, 2, 2))
  end <- tail_quantile(fit, 0)
  expect_holds(end, 10)
  expect_close(end$estimate, 10, 0.3)
  expect_lte(quietly(tail_quantile(fit, 1e-200))$estimate, end$estimate)
  expect_identical(quietly(tail_probability(fit, end$estimate + 0.01))$estimate, 0)
  expect_identical(quietly(tail_layer(fit, end$estimate + 0.01))$estimate, 0)
})

test_that("the paper's fit and a known law have shapes too", {
  paper <- fit_tail(loss)
  expect_equal(unname(unlist(tail_shape(paper))), c(paper$H, confint(paper, "H")))
  expect_identical(tail_quantile(paper, 0)$lower, Inf)
  known <- list(qunif, qexp, function(p) qbeta(p, 2, 4), function(p) qt(p, 4))
  shapes <- vapply(known, function(law) tail_shape(tail_distribution(law))$estimate, 0)
  expect_close(shapes, c(-1, 0, -0.25, 0.25), 0.01)
  counts <- lapply(list(function(p) qpois(p, 3), function(p) qbinom(p, 10, 0.5)), tail_distribution)
  expect_identical(vapply(counts, function(law) tail_quantile(law, 0)$estimate, 0), c(Inf, 10))
  expect_identical(vapply(counts, function(law) tail_shape(law)$estimate < 0, NA), c(FALSE, TRUE))
  expect_identical(tail_quantile(tail_distribution(qunif, max = 3), 0)$estimate, 3)
})

test_that("intervals cover where a shift or a light part hides the shape", {
  skip_on_cran()
  set.seed(4)
  coverage <- function(sample, covers) mean(replicate(100, covers(adaptive(sample()))))
  has_index <- function(H) function(fit) prod(confint(fit, "H") - H) <= 0
  expect_gte(coverage(function() 10 * (runif(500)^-0.1 - 1), has_index(0.1)), 0.88)
  expect_gte(coverage(function() runif(500)^-0.5 + rexp(500), has_index(0.5)), 0.85)
  expect_gte(coverage(function() 150 * rexp(2e4)^-0.2 - 50, has_index(0.2)), 0.88)
  has_quantile <- function(fit) holds(quietly(tail_quantile(fit, 0.001)), 0.999)
  expect_gte(coverage(function() runif(100), has_quantile), 0.85)
})

test_that("the print-out of a light tail leads with its shape, and cautions once", {
  set.seed(5)
  expect_identical(warnings_of(fit <- fit_tail(runif(2000), "adaptive")), "curvature")
  expect_match(printed(fit), "^The data show no heavy tail.*shape xi -[01].*upper end 1.*Tail fit")
  expect_no_match(printed(fit), "Caution|std.error")
  expect_length(warnings_of(table <- tail_quantile(fit, 0.01)), 0)
  expect_no_match(printed(table), "Caution")
  expect_match(printed(adaptive(runif(2000), tail = "left")), "upper end of -x")
  expect_match(printed(fit_tail(loss, "adaptive")), "^Tail fit")
  groups <- data.frame(g = 1:2, x = runif(600))
  expect_match(printed(adaptive(x ~ g, groups)), "shape xi.*upper end")
})
