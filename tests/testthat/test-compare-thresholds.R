test_that("each row of a threshold path is that threshold's fit", {
  path <- threshold_path(loss ~ 1, c(20, 10, 200), level = 0.9, data = danish_fire)
  fit <- fit_tail(danish_fire$loss, "gpd", threshold = 10)
  expected <- c(10, 109, coef(fit), confint(fit, "shape", 0.9))
  expect_equal(unlist(path[1, ]), expected, ignore_attr = TRUE, tolerance = 1e-4)
  expect_identical(is.na(path$shape), c(FALSE, FALSE, TRUE))
  adaptive <- tail_shape(fit_tail(danish_fire$loss, "adaptive"), level = 0.9)
  expect_identical(attr(path, "adaptive"), unlist(adaptive[figure_columns]))
  expect_equal(threshold_path(fit, c(10, 20, 200), 0.9), path)
  expect_equal(threshold_path(loss ~ 1, danish_fire), danish_fire |> threshold_path(loss ~ 1))
  expect_match(printed(path), "The adaptive fit's shape is")
})

test_that("a path runs from the median to the top, and is drawn with the variable's name", {
  loss <- -danish_fire$loss
  path <- threshold_path(loss, tail = "left")
  expect_close(range(path$n), c(15, 1083), 1)
  expect_identical(threshold_scene(path)$xlab, "Threshold for -loss")
  moved <- threshold_path(loss + 1, 10, tail = "left")
  expect_identical(threshold_scene(moved)$xlab, "Threshold for -(loss + 1)")
  withr::local_pdf(NULL)
  expect_identical(expect_invisible(plot(path)), path)
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(path)))
})

test_that("a path needs one plain sample", {
  x <- danish_fire$loss
  expect_input_error(threshold_path(cbind(x, x)), "one sample")
  expect_input_error(threshold_path(x, censored = x > 50), "plain values")
  expect_input_error(threshold_path(x, NA), "finite numbers")
})
