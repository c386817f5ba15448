results <- Filter(is_plottable, every_result())

test_that("every result plots, and takes the usual graphical arguments", {
  for (result in results) {
    text <- expect_silent(drawn_text(
      result,
      main = "Title", xlab = "Across", ylab = "Up", col = "red", pch = "+", lty = 2, las = 1,
      sub = "Below", cex.axis = 0.8
    ))
    expect_true(all(c("Title", "Across", "Up", "Below") %in% text))
  }
})

test_that("a fit's plot shows its estimate, its line and its scales", {
  text <- drawn_text(fit_tail(loss))
  expected <- c("alpha = 1.66 (95%: 1.55 to 1.78)", "Slope H = 0.604", "Scales 1 to 11")
  expect_true(all(expected %in% text))
  expect_false("Scales 1 to 11" %in% drawn_text(fit_tail(loss), legend = FALSE))
  expect_true("Weight of each slope" %in% drawn_text(results$adaptive, which = "weights"))
  expect_true("Data" %in% drawn_text(results$adaptive, which = "tail"))
  expect_false("Data" %in% drawn_text(fit_tail(results$disjoint), which = "tail"))
})

test_that("plots cope with undefined scales and infinite limits", {
  set.seed(1)
  x <- rt(500, 2)
  expect_true("Max-spectrum" %in% drawn_text(maxspectrum(x)))
  flat <- quietly(maxspectrum(rep(1:2, 20)))
  expect_true("Max-spectrum" %in% drawn_text(flat))
  expect_true("Asymptotic" %in% drawn_text(quietly(scale_path(x, n_perm = 0))))
  expect_true("Pickands plot of x" %in% drawn_text(tail_path(x, "pickands"), log = "x"))
  expect_true("Hill plot of x" %in% drawn_text(tail_path(x, k = 10)))
  expect_input_error(drawn_text(quietly(maxspectrum(-loss))), "nothing to plot")
})

test_that("plots leave the graphical parameters as they were", {
  withr::local_pdf(NULL)
  margins <- par("mar")
  expect_identical(expect_invisible(plot(results$groups)), results$groups)
  expect_equal(par("mar"), margins)
  par(cex = 0.9, mai = c(1, 1, 0.5, 0.5))
  before <- par(c("mar", "mai", "cex", "mfrow", "oma"))
  plot(results$groups)
  plot(results$adaptive, "all")
  plot(results$groups, "spectrum")
  expect_equal(par(names(before)), before)
})

test_that("every result has a ggplot that draws", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  for (result in results) expect_silent(print(ggplot2::autoplot(result)))
  expect_silent(print(ggplot2::autoplot(results$gls, which = "tail")))
  points <- ggplot2::layer_data(ggplot2::autoplot(results$disjoint), 2)
  expect_equal(points$y, means_of(results$disjoint))
})

test_that("graphical arguments behave as they do elsewhere", {
  withr::local_pdf(NULL)
  for (result in results) {
    expect_silent(plot(result, panel.first = grid(), xlim = NULL, col = NULL))
    if (!inherits(result, "tail_fit_groups")) expect_silent(plot(result, log = "y"))
  }
  expect_input_error(plot(results$gls, log = "y", ylim = 0:1), "positive")
})

test_that("every plot of a fit draws on awkward data, in both systems", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  set.seed(2)
  fits <- quietly(list(
    fit_tail(floor(loss)), fit_tail(rt(900, 2), "adaptive", tail = "left"),
    fit_tail(loss[1:40] * 1e-200, "adaptive"), fit_tail(pmin(loss, 9), censored = loss >= 9),
    fit_tail(loss[loss < 20], observed_below = 20), fit_tail(hist(loss, 2^(0:9), plot = FALSE))
  ))
  for (fit in fits) for (which in fit_plots) {
    expect_silent(plot(fit, which = which))
    expect_silent(print(ggplot2::autoplot(fit, which = which)))
  }
})

test_that("a wider xlim extends the fit, and lines() adds it", {
  reach <- function(which, xlim) {
    layers <- fit_scenes(results$adaptive, which, list(xlim = xlim))[[1]]$layers
    layer_span(Filter(function(layer) layer$kind == "line", layers), "x")[2]
  }
  expect_equal(reach("spectrum", c(1, 30)), 30)
  expect_equal(reach("tail", c(1, 1e6)), 1e6, tolerance = 1e-6)
  expect_equal(reach("return_level", c(1, 1e7)), 1e7)
  withr::local_pdf(NULL)
  for (which in fit_plots[1:3]) {
    plot(results$gls, which = which)
    expect_identical(expect_invisible(lines(results$adaptive, col = 4)), results$adaptive)
  }
})

test_that("a clipped interval is marked, ties are drawn once, and warnings are shown", {
  scene <- settle_scene(groups_scenes(results$groups, "alpha")[[1]], list(xlim = c(1.5, 1.6)))
  expect_true(any(vapply(scene$layers, function(layer) layer$is_guide, NA)))
  expect_false(anyDuplicated(tail_points(quietly(fit_tail(floor(loss))))$value) > 0)
  expect_match(drawn_text(quietly(fit_tail(sort(loss)))), "not in random order", all = FALSE)
})

test_that("the labels of an axis are of one kind", {
  expect_identical(tick_labels(10^(-3:1)), c("0.001", "0.01", "0.1", "1", "10"))
  expect_identical(tick_labels(0:3 * 5e4), c("0", "50,000", "100,000", "150,000"))
  expect_identical(tick_labels(0:2 / 2), c("0.0", "0.5", "1.0"))
  expect_identical(tick_labels(c(1, 1e9)), expression(10^0, 10^9))
  expect_identical(tick_labels(c(0, 2.5e7)), expression(0, "2.5" %*% 10^7))
})

test_that("return levels start at a year, and the tail at its smallest tie", {
  span <- function(fit, which, ...) {
    layer_span(fit_scenes(fit, which, fit_view(..., per_year = 197))[[1]]$layers, "x")
  }
  fit <- fit_tail(danish_fire$loss, "adaptive")
  expect_equal(span(fit, "return_level")[1], 1)
  expect_equal(span(fit, "return_level", xlim = c(0.1, 10))[1], 0.1)
  expect_lt(span(quietly(fit_tail(loss[1:100], "adaptive")), "return_level")[1], 0.1)
  expect_identical(min(tail_points(quietly(fit_tail(floor(2 * loss), "adaptive")))$value), 2)
})

test_that("the panels of a ggplot have the base plot's titles and legends", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  texts <- function(grob) {
    c(if (is.character(grob$label)) grob$label, unlist(lapply(c(grob$grobs, grob$children), texts)))
  }
  shown <- texts(ggplot2::ggplotGrob(ggplot2::autoplot(results$adaptive, "all")))
  for (scene in fit_scenes(results$adaptive, "all", list())) {
    wanted <- c(scene$main, scene$xlab, scene$ylab, legend_keys(scene$layers)$label)
    expect_identical(setdiff(wanted, shown), character())
  }
})
