set.seed(1)
level <- 10 + gumbel(80)
gev <- fit_tail(level, "gev")
gpd <- fit_tail(loss, "gpd", threshold = 10)
halves <- fit_tail(level ~ half, data.frame(level, half = c("a", "b")), method = "gev")

test_that("a classical fit shows its return levels by default", {
  wanted <- c("Return levels", "level", "Annual maxima", "Return period, in years")
  expect_identical(setdiff(wanted, drawn_text(gev, per_year = 1)), character())
  curve <- layer_of(scene_of(gev, per_year = 1), "Return level")
  p <- as.list(coef(gev))
  expect_equal(curve$y, p$location + p$scale * ((-log(1 - 1 / curve$x))^-p$shape - 1) / p$shape)
})

test_that("a generalised Pareto fit is drawn above its threshold", {
  expect_equal(min(layer_of(scene_of(gpd), "Return level")$y), 10, tolerance = 1e-3)
  expect_setequal(layer_of(scene_of(gpd, "tail"), "Data")$x, loss[loss > 10])
  expect_setequal(layer_of(scene_of(gpd, "qq"), "Data")$y, loss[loss > 10])
  titles <- c("Return levels", "Tail above 10", "Quantile plot above 10")
  expect_identical(setdiff(titles, drawn_text(gpd, "all")), character())
})

test_that("the band of the quantile plot is that of the order statistics", {
  drawn <- layer_of(scene_of(gev, "qq"), "95% band")
  for (rank in c(1, 10, 40)) {
    chances <- tail_probability(gev, c(drawn$y2[rank], drawn$y[rank]))$estimate
    expect_equal(pbeta(chances, rank, 81 - rank), c(0.025, 0.975), tolerance = 0.01)
  }
})

test_that("negative values are drawn on plain axes", {
  fit <- fit_tail(level - 20, "gev")
  expect_setequal(layer_of(scene_of(fit, "tail"), "Data")$x, level - 20)
  expect_identical(c(scene_of(fit, "tail")$log, scene_of(fit, "qq")$log), c("y", ""))
})

test_that("a plot of the spectrum is refused, with what can be drawn", {
  for (which in c("spectrum", "slopes", "weights")) {
    expect_input_error(drawn_text(gpd, which), "does not use the max-spectrum.*return_level")
    expect_input_error(drawn_text(halves, which), "does not use the max-spectrum")
  }
  expect_input_error(drawn_text(halves, "alpha"), "no \"alpha\"")
  expect_true("Max-spectrum" %in% drawn_text(maxspectrum(loss)))
})

test_that("a few groups show their return levels, and many their shapes", {
  skip_on_cran()
  expect_identical(setdiff(c("a", "b", "Return level"), drawn_text(halves)), character())
  set.seed(1)
  many <- fit_tail(y ~ g, data.frame(y = gumbel(1300), g = 1:13), method = "gev")
  expect_true("Shape xi, with 95% intervals" %in% drawn_text(many))
})

test_that("each plot draws in both systems, and lines() adds to it", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  for (fit in list(gev, gpd, halves)) for (which in c("all", "qq", "return_level", "tail")) {
    expect_silent(print(ggplot2::autoplot(fit, which = which)))
    expect_silent(plot(fit, which = which))
  }
  for (which in c("return_level", "tail")) {
    plot(gev, which)
    expect_identical(lines(gev, col = 4), gev)
  }
})
