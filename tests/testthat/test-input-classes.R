withr::local_envvar(TZ = "UTC")
x <- pareto_sample[1:1500]

test_that("a class gives its values, and not its storage", {
  skip_if_not_installed("lubridate")
  seconds <- round(600 * x)
  wanted <- coef(fit_tail(seconds, "adaptive"))
  periods <- lubridate::seconds_to_period(seconds)
  for (spans in list(periods, lubridate::dseconds(seconds))) {
    expect_identical(coef(fit_tail(spans, "adaptive")), wanted)
    expect_identical(coef(fit_tail(wait ~ 1, data.frame(wait = spans), "adaptive")), wanted)
  }
  fit <- fit_tail(periods, observed_above = lubridate::minutes(5))
  expect_identical(fit$spectrum$described$floor, 300)
  expect_identical(tail_probability(fit, lubridate::hours(1)), tail_probability(fit, 3600))
  expect_identical(return_level(fit, lubridate::years(10), 50), return_level(fit, 10, 50))
  expect_input_error(fit_tail(x, trim = lubridate::minutes(2)), "whole number")
  waits <- lubridate::minutes(rep(1:2, 750))
  expect_equal(nobs(fit_tail(x ~ waits, method = "adaptive")), c("60" = 750, "120" = 750))

  registerS3method("as.double", "cents", function(x, ...) unclass(x) / 100)
  expect_equal(coef(fit_tail(structure(100 * x, class = "cents"))), coef(fit_tail(x)))
  registerS3method("as.double", "sealed", function(x, ...) stop("No."))
  expect_input_error(fit_tail(structure(x, class = "sealed")), "<sealed>")
})

test_that("units are converted to those of the data", {
  skip_if_not_installed("units")
  measure <- function(x, unit) units::set_units(x, unit, mode = "standard")
  fit <- fit_tail(measure(x, "km"), observed_above = measure(500, "m"))
  expect_equal(fit$spectrum$described$floor, 0.5)
  expect_equal(tail_probability(fit, measure(5000, "m")), tail_probability(fit, 5))
  expect_equal(tail_layer(fit, measure(5000, "m"), measure(2, "km")), tail_layer(fit, 5, 2))
  expect_equal(tail_probability(update(fit, trim = 1), measure(5000, "m"))$q, 5)
  expect_equal(tail_quantile(fit, measure(1, "percent")), tail_quantile(fit, 0.01))
  expect_input_error(tail_probability(fit, measure(5, "kg")), "in kg, which cannot be .* to km")
  expect_identical(warnings_of(tail_probability(fit_tail(x), measure(50, "m"))), "units")
  for (blocks in c("disjoint", "all")) {
    first <- maxspectrum(measure(x[1:700], "km"), blocks)
    whole <- update(first, measure(1000 * x[-(1:700)], "m"))
    expect_equal(means_of(whole), means_of(maxspectrum(x, blocks)))
    expect_identical(c(whole, first)$unit, "km")
    expect_input_error(c(first, maxspectrum(measure(x, "m"), blocks)), "km and m")
  }
})

test_that("flags of any numeric class censor", {
  skip_if_not_installed("bit64")
  flags <- as.integer(x > 8)
  wanted <- coef(fit_tail(x, censored = x > 8))
  expect_identical(coef(fit_tail(x, censored = bit64::as.integer64(flags))), wanted)
  expect_input_error(fit_tail(x, censored = bit64::as.integer64(2 * flags)), "it is 2")
})

test_that("every class of time gives the same windows", {
  for (package in c("zoo", "hms", "lubridate")) skip_if_not_installed(package)
  seconds <- 3600 * (seq_along(x) - 1)
  times <- as.POSIXct("2021-05-01", tz = "UTC") + seconds
  indexes <- list(
    times, as.POSIXlt(times), hms::hms(seconds), lubridate::dseconds(seconds),
    as.difftime(seconds / 60, units = "mins")
  )
  spans <- list(
    "10 days", "240 Hours", "14400 minutes", lubridate::days(10), lubridate::ddays(10),
    as.difftime(10, units = "days")
  )
  wanted <- quietly(rolling_tail(x, 240, 240))$H
  for (index in indexes) for (span in spans) {
    expect_identical(quietly(rolling_tail(zoo::zoo(x, index), span, span))$H, wanted)
  }
  expect_input_error(rolling_tail(zoo::zoo(x), "day", "day"), "windows.*count as years")
  expect_input_error(rolling_tail(zoo::zoo(x, times), "week", "1e-6 secs"), "windows of 1,500")
  expect_input_error(rolling_tail(zoo::zoo(x, times), "1e12 years"), "longer than the series")
  expect_input_error(rolling_tail(zoo::zoo(x, paste(seconds)), "day"), "no known kind of time")
})

test_that("windows follow the calendar", {
  skip_if_not_installed("zoo")
  days <- as.Date("2020-01-31") + 0:199
  monthly <- quietly(rolling_tail(zoo::zoo(x[1:200], days), "month", "month"))
  expect_identical(format(monthly$start[1:4], "%m-%d"), c("01-31", "02-29", "03-31", "04-30"))
  expect_identical(monthly$start[-1] - 1, utils::head(monthly$end, -1))
  hours <- as.POSIXct("2021-03-26", tz = "Europe/Berlin") + 3600 * 0:119
  daily <- quietly(rolling_tail(zoo::zoo(x[1:120], hours), "day", "day"))
  expect_identical(format(daily$start, "%H"), rep("00", 5))
  expect_equal(daily$n, c(24, 24, 23, 24, 24))
})
