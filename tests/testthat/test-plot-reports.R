# What a plot needs to go into a report as it is.

set.seed(1)
years <- data.frame(year = 1941:2020, flow = 100 + 20 * gumbel(80))
dated <- fit_tail(loss ~ 1, danish_fire, time = date)

test_that("axes and titles name the variable", {
  for (which in c("tail", "return_level", "qq")) expect_true("loss" %in% drawn_text(dated, which))
  expect_true("Mean log2 block maximum of loss" %in% drawn_text(fit_tail(danish_fire$loss)))
  expect_true("Hill plot of loss" %in% drawn_text(tail_path(loss)))
  expect_true("Extremal index of loss" %in% drawn_text(extremal_index(loss)))
  expect_true("95% intervals for alpha of loss" %in% drawn_text(scale_path(loss, n_perm = 0)))
  bootstrap <- permutation_bootstrap(fit_tail(loss), 50)
  expect_true("Permutations of loss (order alone)" %in% drawn_text(bootstrap))
  expect_true("Hill plot of b" %in% drawn_text(tail_path(cbind(a = loss, b = loss))$b))
  lowest <- quietly(fit_tail(years$flow, "adaptive", tail = "left"))
  expect_identical(scene_of(lowest, "return_level")$ylab, "-flow")
  expect_match(scene_of(lowest, "qq")$ylab, "^[0-9.]*[1-9] - flow$")
  expect_identical(scene_of(do.call(fit_tail, list(loss)), "tail")$xlab, "Value")
})

test_that("a rolling figure names its variable and its probability, and arrowheads have a key", {
  rolling <- quietly(rolling_tail(loss, 200, 200))
  text <- drawn_text(quietly(tail_quantile(rolling, 0.01)))
  wanted <- c("loss", "End of the window", "Value exceeded with probability 0.01", "95% limits")
  expect_identical(setdiff(wanted, text), character())
  expect_true("Limit is off the axis" %in% drawn_text(rolling, ylim = c(1, 2)))
  columns <- quietly(rolling_tail(cbind(a = loss, b = loss), 1000, 1000))
  expect_true("Rolling adaptive fits of b" %in% drawn_text(columns$b))
})

test_that("a title has what all the rows share, and a ggplot of groups has their cautions", {
  fit <- quietly(tail_regression(flow ~ year, years))
  table <- quietly(tail_quantile(fit, c(0.1, 0.01, 0.001), newdata = data.frame(year = 2001.5)))
  expect_match(risk_scene(table)$main, "for year = 2001.5$")
  skip_if_not_installed("ggplot2")
  paths <- quietly(tail_path(cbind(free = loss, capped = pmin(loss, 20))))
  expect_match(ggplot2::autoplot(paths)$labels$caption, "largest values are tied")
})

test_that("a legend takes an empty place, or an axis grows to make one", {
  placed <- function(layer, size, ...) {
    place_legend(settle_scene(new_scene(list(layer), "", "", "")), size, list(...))
  }
  expect_identical(placed(new_layer("line", x = 0:1, y = 0:1), c(0.3, 0.2))$legend, "topleft")
  expect_identical(placed(new_layer("line", x = 0:1, y = 1:0), c(0.3, 0.2))$legend, "topright")
  full <- band(0:1, 0, 1)
  expect_gt(placed(full, c(0.3, 0.2))$ylim[2], 1.2)
  expect_gt(placed(full, c(0.3, 0.8))$xlim[2], 1.3)
  fixed <- placed(full, c(0.3, 0.2), xlim = 0:1, ylim = 0:1)
  expect_equal(c(fixed$xlim, fixed$ylim), c(0, 1, 0, 1))
})

test_that("powers of ten on an axis do not run into each other", {
  withr::local_pdf(NULL, width = 4, height = 4)
  plot(c(5e4, 2e7), log = "y")
  at <- c(5e4, 1e5, 2e5, 5e5, 1e6, 2e6, 5e6, 1e7)
  is_shown <- function(...) !vapply(spaced_labels(at, 2, list(...)), identical, NA, "")
  expect_identical(at[is_shown()], c(1e5, 1e6, 1e7))
  expect_true(all(is_shown(las = 1)))
})

test_that("the return levels of annual maxima show every value, to a few times the record", {
  scene <- scene_of(quietly(fit_tail(flow ~ 1, years, time = year)), "return_level")
  expect_setequal(layer_of(scene, "Annual maxima")$y, years$flow)
  expect_equal(range(layer_of(scene, "Return level")$x), c(1 / (1 - 0.5 / 80), 500))
})

test_that("rounded data give a curve without steps", {
  fit <- quietly(fit_tail(round(flow / 10) ~ 1, years, time = year))
  curve <- layer_of(scene_of(fit, "return_level"), "Return level")
  expect_gt(mean(diff(quietly(return_level(fit, curve$x))$estimate) == 0), 0.5)
  expect_true(all(diff(curve$y[curve$x < 100]) > 0))
})

test_that("the band of return levels is that of return_level(), and clusters count once", {
  set.seed(1)
  day <- as.Date("2001-01-01") + 0:3651
  storms <- quietly(fit_tail(max_autoregressive(3652, 0.3), time = day))
  for (fit in list(dated, storms)) {
    drawn <- layer_of(scene_of(fit, "return_level"), "95% band")[c(40, 120), ]
    table <- quietly(return_level(fit, drawn$x))
    expect_equal(c(drawn$y, drawn$y2), c(table$lower, table$upper), tolerance = 0.02)
  }
  scene <- scene_of(storms, "return_level")
  expect_gt(nrow(layer_of(scene, "Peaks")), 5)
  expect_false("dependence" %in% names(scene$flags))
})

test_that("132 groups all have their names, on one axis", {
  skip_on_cran()
  set.seed(1)
  sites <- data.frame(site = sprintf("s%03d", 1:132), y = pareto(132 * 60))
  fits <- quietly(fit_tail(y ~ site, sites, method = "adaptive"))
  levels <- quietly(tail_quantile(fits, 0.01))
  for (result in list(fits, levels, tail_distribution(fits))) {
    expect_identical(setdiff(sites$site, drawn_text(result)), character())
  }
  scenes <- risk_scenes(levels)
  expect_length(unique(lapply(scenes, `[[`, "xlim")), 1)
  drawn <- unlist(lapply(scenes, function(scene) scene$layers[[2]]$data$x))
  expect_equal(unname(drawn), levels$estimate)
})

test_that("the panels of groups share their axes, on a log scale if their sizes differ widely", {
  shared <- function(factor) {
    data <- data.frame(y = c(years$flow, factor * years$flow), site = rep(1:2, each = 80))
    groups <- grouped_fit_scenes(fit_tail(y ~ site, data, method = "gev"), "return", per_year = 1)
    with_shared_axes(lapply(groups, `[[`, 1))
  }
  near <- shared(1.5)
  expect_identical(near[[1]][c("xlim", "ylim", "log")], near[[2]][c("xlim", "ylim", "log")])
  expect_true(near[[1]]$ylim[1] <= min(years$flow) && near[[1]]$ylim[2] >= 1.5 * max(years$flow))
  expect_identical(c(near[[1]]$log, shared(100)[[1]]$log), c("x", "xy"))
  expect_identical(near[[2]]$main, "site 2")
})

test_that("an effect has the limits of confint(), and a trend shows the data", {
  set.seed(1)
  data <- data.frame(y = pareto(600), g = c("a", "b"), x = runif(600))
  fit <- quietly(tail_regression(y ~ g, data))
  for (parm in c("size", "heaviness")) {
    bar <- layer_of(regression_scenes(fit, "effects", parm, 0.01)[[1]], "95% limits")[2, ]
    expect_equal(c(bar$y, bar$y2), exp(unname(confint(fit)[paste0(parm, ":gb"), ])))
  }
  trend <- quietly(tail_regression(flow ~ year, years))
  points <- layer_of(regression_scenes(trend, "all", "quantile", 0.01)[[1]], "Data")
  expect_equal(points$y[order(points$x)], years$flow)
  both <- quietly(tail_regression(y ~ x * g, data))
  expect_input_error(drawn_text(both, "data"), "one covariate")
  scenes <- regression_scenes(both, "effects", "size", 0.01)
  expect_identical(
    vapply(scenes, `[[`, "", "main"), c("Main effect of x", "Main effect of g", "Effect of x:g")
  )
  bands <- Filter(function(layer) layer$kind == "band", scenes[[3]]$layers)
  fills <- col2rgb(vapply(bands, function(layer) layer$style$col, ""), alpha = TRUE)
  expect_true(any(fills[, 1] != fills[, 2]) && all(fills["alpha", ] < 128))
})

test_that("the axis of a ratio has ticks on both sides of 1", {
  for (limits in list(c(0.58, 1.45), c(0.2, 1.9), c(0.7, 9))) {
    ticks <- log_ticks(limits)
    expect_true(min(ticks) < 1 && max(ticks) > 1)
  }
})

test_that("saved results of every format plot and print", {
  skip_on_cran()
  withr::local_pdf(NULL)
  files <- list.files(test_path(c("fixtures", "saved")), "[.]rds$", full.names = TRUE)
  kinds <- c("tail_fit", "tail_fit_groups", "tail_regression", "tail_distribution", "rolling_tail")
  found <- function(x) {
    is_plain <- !is.object(x) && is.list(x)
    if (inherits(x, kinds)) list(x) else if (is_plain) do.call(c, lapply(x, found))
  }
  results <- found(lapply(files, readRDS))
  expect_gt(length(results), 20)
  for (result in results) {
    expect_output(print(result))
    expect_identical(quietly(plot(result)), result)
    if (inherits(result, "tail_fit")) expect_identical(quietly(plot(result, "all")), result)
  }
})

test_that("long names of a table's rows go down the page, and priors are called priors", {
  table <- prior_sensitivity(fit_tail(danish_fire$loss, "adaptive"), exceedance = 1e-3)
  scene <- risk_scenes(table)[[1]]
  points <- layer_of(scene, "Estimate")
  expect_identical(scene$y_labels[points$y], as.character(table$prior))
  expect_identical(points$x, table$estimate)
  expect_match(drawn_text(table), "by prior", all = FALSE)
})
