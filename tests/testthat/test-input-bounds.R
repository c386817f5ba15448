strengths <- withr::with_seed(1, rweibull(60, 5, 1.6))

lowest <- function(x, ...) quietly(fit_tail(x, "adaptive", tail = "left", ...))

test_that("a strength that cannot be negative is estimated as such", {
  skip_on_cran()
  set.seed(2)
  truth <- qweibull(0.001, 5, 1.6)
  found <- replicate(100, {
    fit <- lowest(rweibull(60, 5, 1.6), bounds = c(0, Inf))
    -unlist(quietly(tail_quantile(fit, 0.001))[-1])
  })
  expect_close(median(found[1, ]), truth, 0.1)
  expect_gte(mean(found[3, ] <= truth & truth <= found[2, ]), 0.9)
  expect_gte(min(found), 0)
})

test_that("a bound at the end of a law, or a little past it, keeps the coverage", {
  skip_on_cran()
  set.seed(4)
  for (bound in c(1, 1.01, 1.2)) {
    covered <- replicate(50, quietly({
      fit <- fit_tail(runif(1000), "adaptive", bounds = c(0, bound))
      figures <- rbind(tail_shape(fit), tail_quantile(fit, 1e-4)[-1])
      figures$lower <= c(-1, 0.9999) & c(-1, 0.9999) <= figures$upper
    }))
    expect_gte(min(rowMeans(covered)), 0.86)
  }
})

test_that("update() keeps bounds, and can add them", {
  expect_identical(quietly(update(lowest(strengths, bounds = c(0, 9)), trim = 1))$bounds, c(0, 9))
  expect_identical(quietly(update(lowest(strengths), bounds = c(0, 9)))$bounds, c(0, 9))
  rolling <- quietly(update(rolling_tail(loss, 1000, 1000), bounds = c(0, 300)))
  expect_equal(tail_quantile(rolling, 0)$estimate, c(300, 300))
})

test_that("without bounds, a figure that crosses zero gets a warning whose advice works", {
  expect_warning(
    tail_quantile(lowest(strengths), 0.001), "bounds = c(0, Inf)", fixed = TRUE,
    class = "maxspectrum_warning_bounds"
  )
  for (bounds in list(c(0, Inf), c(-Inf, Inf))) {
    expect_length(warnings_of(tail_quantile(lowest(strengths, bounds = bounds), 0.001)), 0)
  }
  expect_length(warnings_of(tail_quantile(lowest(strengths), 0.2)), 0)
})

test_that("no figure of any kind of fit leaves its bounds", {
  set.seed(3)
  d <- data.frame(g = 1:4, x = 100 - 99 / (1 + frechet(1200, 1.5) / 50), day = 1:1200)
  bounds <- c(0, 100)
  fits <- quietly(list(
    fit_tail(d$x, bounds = bounds), fit_tail(d$x, "adaptive", bounds = bounds),
    fit_tail(x ~ g, d, "adaptive", bounds = bounds),
    fit_tail(x ~ g, d, pool = TRUE, bounds = bounds),
    tail_distribution(tail_regression(x ~ g, d, bounds = bounds), d[1:2, ]),
    tail_distribution(tail_regression(x ~ 1, d, bounds = bounds), d[1:2, ]),
    rolling_tail(d$x, 600, 600, bounds = bounds),
    fit_tail(maxspectrum(d$x, "all"), "adaptive", bounds = bounds)
  ))
  for (fit in fits) quietly({
    values <- c(
      unlist(tail_quantile(fit, c(0, 1e-9, 0.01, 0.9999), 0.9999)[figure_columns]),
      tail_shortfall(fit, 1e-4, draws = TRUE)$draws, return_level(fit, 1e6, 100)$upper
    )
    expect_true(all(values >= 0 & values <= 100 + 1e-9))
    expect_true(all(tail_probability(fit, 100)$upper == 0))
    expect_equal(tail_layer(fit, 50)$upper, tail_layer(fit, 50, 50)$upper)
  })
  expect_lte(max(quietly(simulate(fits[[1]], 50, seed = 1, uncertainty = TRUE))), 100)
  expect_match(printed(fits[[2]]), "bounded by 0 and 100")
})

test_that("a far bound changes little, and none changes the index", {
  plain <- fit_tail(loss, "adaptive")
  far <- fit_tail(loss, "adaptive", bounds = c(0, 1e9))
  expect_identical(coef(far), coef(plain))
  expect_equal(tail_quantile(far, 0.001)$upper, tail_quantile(plain, 0.001)$upper, tolerance = 0.01)
  expect_equal(tail_shape(far)$estimate, tail_shape(plain)$estimate, tolerance = 0.01)
  expect_equal(tail_quantile(far, 0)$estimate, 1e9)
  expect_identical(
    tail_quantile(fit_tail(loss, bounds = c(0, Inf)), 0.001), tail_quantile(fit_tail(loss), 0.001)
  )
})

test_that("bounds with units are converted", {
  skip_if_not_installed("units")
  metres <- units::set_units(strengths, "m")
  expect_equal(lowest(metres, bounds = units::set_units(c(0, 300), "cm"))$bounds, c(0, 3))
})

test_that("data may reach a bound, but not pass it", {
  flows <- pmax(strengths - 1, 0)
  expect_identical(quietly(tail_quantile(lowest(flows, bounds = c(0, Inf)), 1e-4))$upper, 0)
  expect_input_error(fit_tail(c(loss, -1), bounds = c(0, Inf)), "row 2,168 it is -1")
  expect_input_error(fit_tail(maxspectrum(loss), bounds = c(0, 100)), "reach 263")
  expect_input_error(fit_tail(maxspectrum(loss, "all"), bounds = c(2, Inf)), "outside")
  bins <- hist(loss, c(0, 2^(1:9)), plot = FALSE)
  expect_identical(quietly(fit_tail(bins, bounds = c(0, 300)))$bounds, c(0, 300))
  expect_input_error(tail_regression(loss ~ date, danish_fire, bounds = c(0, 100)), "`bounds`")
  expect_input_error(rolling_tail(loss, 500, bounds = c(2, Inf)), "`bounds`")
  for (bad in list(0, c(1, 0), c(0, NA), c("0", "9"))) {
    expect_input_error(fit_tail(loss, bounds = bad), "two numbers")
  }
})

test_that("a summary's censored rows cannot lie over the bounds", {
  set.seed(1)
  spectrum <- maxspectrum(c(runif(100), 5), censored = rep(c(FALSE, TRUE), c(100, 1)))
  expect_input_error(fit_tail(spectrum, bounds = c(0, 2)), "reach 5")
})
