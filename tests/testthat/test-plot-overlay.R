set.seed(1)
days <- data.frame(date = as.Date("1961-01-01") + 0:21914, rain = 10 * rexp(21915))
years <- aggregate(rain ~ year, transform(days, year = as.integer(format(date, "%Y"))), max)
daily <- fit_tail(rain ~ 1, days, method = "gpd", threshold = 30, time = date)
annual <- fit_tail(rain ~ 1, years, method = "gev", time = year)
undated <- list(
  days = fit_tail(days$rain, "gpd", threshold = 30), max = fit_tail(years$rain, "gev")
)

overlay_text <- function(...) drawn_text(..., draw = plot_return_levels)

curves_of <- function(...) {
  table <- withr::with_pdf(NULL, plot_return_levels(...))
  lapply(split(table, table$fit), function(curve) curve[c(60, 100, 160), -1])
}

expect_levels <- function(curve, table) {
  expect_equal(as.list(curve[figure_columns]), as.list(table)[figure_columns], tolerance = 1e-4)
}

test_that("each curve has its fit's levels and limits", {
  fits <- list(
    paper = fit_tail(loss), adaptive = fit_tail(loss, "adaptive"),
    gpd = fit_tail(loss, "gpd", threshold = 10)
  )
  curves <- curves_of(fits, per_year = 197)
  for (name in names(fits)) {
    expect_levels(curves[[name]], quietly(return_level(fits[[name]], curves[[name]]$period, 197)))
  }
  wanted <- c(names(fits), "loss", "Data", "95% limits", "Return period, in values")
  expect_identical(setdiff(wanted, overlay_text(fits)), character())
})

test_that("beside annual maxima, events have the period of the annual maximum", {
  curves <- curves_of(daily, annual)
  expect_levels(curves$annual, return_level(annual, curves$annual$period))
  expect_equal(
    quietly(return_period(daily, curves$daily$estimate, within = 1))$estimate,
    1 / curves$daily$period, tolerance = 0.01
  )
  wanted <- c(
    "Return period of the annual maximum, in years", "Data (daily)", "Annual maxima (annual)"
  )
  expect_identical(setdiff(wanted, overlay_text(daily, annual)), character())
  expect_true("Return period, in years" %in% overlay_text(annual, undated$max, per_year = 1))
})

test_that("fits without dates need their own numbers of values in a year", {
  skip_on_cran()
  expect_input_error(overlay_text(undated), "cannot be compared.*per_year")
  expect_input_error(overlay_text(annual, b = undated$days), "\"b\" has no dates")
  expect_input_error(overlay_text(undated, per_year = 365.25), "a number for each")
  expect_input_error(overlay_text(undated, per_year = c(a = 1)), "name the fits")
  expect_input_error(overlay_text(undated, per_year = 1:3), "one for each")
  expect_input_error(overlay_text(undated, per_year = c(-1, 1)), "per_year")
  dated <- curves_of(days = daily, max = annual)
  expect_equal(curves_of(undated, per_year = c(365.25, 1)), dated, tolerance = 1e-3)
  for (per_year in list(1, c(NA, 1), c(max = 1))) {
    expect_equal(curves_of(days = daily, max = undated$max, per_year = per_year), dated)
  }
})

test_that("unlike things are refused, or said to be unlike", {
  skip_on_cran()
  expect_input_error(overlay_text(), "no fit")
  expect_input_error(overlay_text(annual, b = 1), "`b` must be")
  expect_input_error(overlay_text(rep(list(annual), 7)), "overlay 6 fits")
  lowest <- fit_tail(-rain ~ 1, years, method = "gev", time = year, tail = "left")
  expect_input_error(overlay_text(annual, lowest), "different tails")
  years$inches <- years$rain / 25.4
  inches <- fit_tail(inches ~ 1, years, method = "gev", time = year)
  expect_true("Level of rain or inches" %in% overlay_text(annual, inches))
  wrapped <- fit_tail(as.vector(years$inches), "gev")
  expect_true("Level of rain or inches" %in% overlay_text(annual, wrapped, per_year = 1))
  coded <- fit_tail(round(years$inches, 2), "gev")
  expect_true("Value" %in% overlay_text(annual, coded, per_year = 1))
  set.seed(1)
  flow <- max_autoregressive(3652, 0.3)
  fits <- quietly(list(fit_tail(flow, time = days$date[1:3652]), fit_tail(flow, "adaptive")))
  expect_identical(warnings_of(overlay_text(fits, per_year = 365.25)), "events")
  skip_if_not_installed("units")
  in_unit <- function(unit) fit_tail(units::as_units(years$rain, unit), "gev")
  expect_input_error(overlay_text(in_unit("mm"), in_unit("cm"), per_year = 1), "different units")
})

test_that("groups give a curve each, and the frame can be set", {
  skip_on_cran()
  years$era <- ifelse(years$year > 1985, "late", "early")
  halves <- fit_tail(rain ~ era, years, "gev")
  expect_named(curves_of(halves, per_year = 1), c("early", "late"))
  expect_equal(curves_of(annual, xlim = c(2, 1e4))$annual$period[3], 1e4)
  text <- overlay_text(annual, main = "Rain", legend = FALSE)
  expect_true("Rain" %in% text && !"annual" %in% text)
})

test_that("the ggplot has the same curves", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  plot <- plot_return_levels(daily, annual, engine = "ggplot2", ylab = "mm")
  expect_silent(print(plot))
  table <- plot_return_levels(daily, annual)
  expect_equal(ggplot2::layer_data(plot, 2)$ymax, table$upper[table$fit == "annual"])
})
