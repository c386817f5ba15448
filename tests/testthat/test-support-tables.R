test_that("wild limits are printed as bounds, and the table keeps its numbers", {
  shown <- function(..., is_unitless = FALSE) {
    unname(vapply(shown_figures(list(...), 4, is_unitless), format, ""))
  }
  expect_identical(shown(0.01, 4.2e-322, 0.5, is_unitless = TRUE), c("0.01", "<1e-15", "0.5"))
  expect_identical(shown(20, 3, 2.717e190), c("20", "3", ">1e+15"))
  # A limit that is far from a tiny estimate is the figure that matters.
  expect_identical(shown(1e-13, 0, 0.002), c("1e-13", "0", "0.002"))
  expect_identical(shown(2e-200, 1e-200, 3e-200), c("2e-200", "1e-200", "3e-200"))
  table <- quietly(return_period(fit_tail(loss), 1e40, per_year = 197))
  expect_match(printed(table), ">1e+15 >1e+15 >1e+15", fixed = TRUE)
  expect_gt(table$estimate, 1e50)
})

test_that("keys are not rounded", {
  set.seed(1)
  data <- data.frame(y = pareto(400), year = c(2001.5, 2002.25))
  fits <- fit_tail(y ~ year, data, method = "adaptive")
  for (result in list(fits, tail_quantile(fits, 0.01), tail_distribution(fits))) {
    expect_match(printed(result), "2001.50 .* 2002.25 ")
  }
})

test_that("no p-value is printed as 1", {
  expect_identical(vapply(c(1, 0.996, 0.5), format_p, ""), c("p > 0.99", "p > 0.99", "p = 0.5"))
  expect_identical(format_p_values(c(1, 0.25)), c(">0.99", "0.25"))
})

test_that("the statistic of a regression's coefficient is its estimate over its error", {
  set.seed(1)
  fit <- quietly(tail_regression(y ~ x, data.frame(y = pareto(500), x = runif(500))))
  table <- tidy(fit)
  expect_equal(table$statistic, table$estimate / table$std.error)
  expect_equal(table$shrunk, unname(coef(fit)))
})

test_that("the scales that are said to lie near the line do so on the plot", {
  fit <- fit_tail(loss, "adaptive")
  expect_match(printed(fit), "those from 3 up lie near")
  scene <- scene_of(fit, "spectrum")
  expect_equal(layer_of(scene, "Slope H = 0.719")$x, 3:9)
  bars <- scene$layers[[1]]$data[1:9, ]
  line <- fit$C + fit$H * 1:9
  expect_identical(line >= bars$y & line <= bars$y2, 1:9 >= 3)
})
