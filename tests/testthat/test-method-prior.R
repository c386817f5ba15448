set.seed(1)
rain <- 40 + 100 * (rexp(30)^-0.12 - 1)

shape_of <- function(x, ...) unlist(quietly(tail_shape(fit_tail(x, ...)))[figure_columns])

test_that("a tight prior decides the shape of a short record, and a long record outweighs one", {
  for (shape in c(-0.1, 0.3)) {
    found <- shape_of(rain, prior = tail_prior(shape, 0.02))
    expect_close(found, shape + c(0, -1.96, 1.96) * 0.02, 0.012)
  }
  expect_close(shape_of(runif(1e5)^-0.5, prior = tail_prior(0.1, 0.3))[1], 0.5, 0.06)
})

test_that("the shape follows a tight prior that is far from the data", {
  shape_under <- function(mean) shape_of(danish_fire$loss, prior = tail_prior(mean, 0.01))[[1]]
  expect_lt(shape_under(-0.8), -0.2)
  means <- c(-0.3, 0, 2)
  expect_close(vapply(means, shape_under, 0), means, 0.1)
})

test_that("a comparison takes no notice of the priors", {
  fits <- function(...) quietly(Map(fit_tail, list(rain, rev(rain)^1.1), "adaptive", ...))
  p_value <- function(fits) quietly(compare_tails(fits[[1]], fits[[2]]))$p.value
  expect_equal(p_value(fits(prior = lapply(c(0, 0.9), tail_prior, 0.02))), p_value(fits()))
})

test_that("a prior reaches the risk figures, the groups and a refit", {
  level <- function(fit) quietly(tail_quantile(fit, 0.005))$estimate
  fits <- lapply(c(0, 0.3), function(mean) quietly(fit_tail(rain, prior = tail_prior(mean, 0.05))))
  expect_gt(level(fits[[2]]), 1.2 * level(fits[[1]]))
  both <- quietly(fit_tail(cbind(a = rain, b = 2 * rain), prior = tail_prior(0.3, 0.05)))
  expect_equal(level(both), level(fits[[2]]) * 1:2, tolerance = 0.01)
  expect_equal(level(quietly(update(fits[[2]], x = rain))), level(fits[[2]]))
  expect_match(printed(fits[[2]]), "prior of the shape xi is normal, with the mean 0.3")
  expect_identical(tail_test(fits[[2]])$statistic, tail_test(rain)$statistic)
})

test_that("a prior that the data contradict gets a warning", {
  x <- runif(5000)^-0.8
  expect_true("prior" %in% warnings_of(fit_tail(x, prior = tail_prior(0.1, 0.03))))
  expect_false("prior" %in% warnings_of(fit_tail(x, prior = tail_prior(0.75, 0.1))))
})

test_that("the sensitivity of an answer is that of fits under each prior", {
  fit <- quietly(fit_tail(rain, prior = tail_prior(0.1, 0.05)))
  found <- quietly(prior_sensitivity(fit, tail_shape))
  expect_equal(found$estimate[c(1, 2, 5)], unname(c(
    shape_of(rain, prior = fit$prior)[1], shape_of(rain, prior = tail_prior(0.15, 0.05))[1],
    shape_of(rain, "adaptive")[1]
  )))
  usual <- prior_sensitivity(fit_tail(danish_fire$loss, "adaptive"), exceedance = 1e-4)
  estimates <- setNames(usual$estimate, usual$prior)
  expect_true(estimates[["Lighter"]] < estimates[[1]] && estimates[[1]] < estimates[["Heavier"]])
})

test_that("a prior that cannot be used is refused", {
  expect_input_error(tail_prior(0.1), "needs a `shape` and an `sd`")
  capped <- c(runif(30), rep(5, 300))
  expect_error(fit_tail(capped, prior = tail_prior(0, 1)), "tied", class = "maxspectrum_error_fit")
  expect_input_error(tail_prior(0.1, 0), "from 0.01 to 10")
  expect_input_error(fit_tail(rain, prior = c(0.1, 0.05)), "tail_prior")
  expect_input_error(fit_tail(rain, "gev", prior = tail_prior(0.1, 0.1)), "is for")
  expect_input_error(prior_sensitivity(fit_tail(danish_fire$loss)), "must be an adaptive fit")
})
