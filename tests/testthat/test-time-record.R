expect_record <- function(record, kind, rate, tolerance = 0.01) {
  expect_identical(record$kind, kind)
  expect_equal(record$rate, rate, tolerance = tolerance)
}

days <- seq(as.Date("2001-01-01"), as.Date("2012-12-31"), "day")
clock <- as.POSIXlt(days)

test_that("the rate of a series is that while it is watched", {
  set.seed(1)
  expect_record(record_of(days), "series", 365.25)
  expect_record(record_of(sample(days, 3900)), "series", 365.25)
  expect_record(record_of(days[clock$year %in% c(101, 104, 111)]), "series", 365.25)
  expect_record(record_of(days[clock$wday %in% 1:5]), "series", 261)
  expect_record(record_of(days[clock$mon %in% 3:9]), "series", 214)
  expect_record(record_of(days[clock$mon %in% c(11, 0, 1)]), "series", 90.5)
  winters <- replace(frechet(length(days)), !clock$mon %in% 3:9, NA)
  expect_record(record_of(days, winters, na.rm = TRUE), "series", 214)
  expect_record(record_of(days[clock$mday == 1]), "series", 12)
  expect_record(record_of(days[clock$wday == 1]), "series", 52.18)
  hours <- as.POSIXct("2020-01-01", tz = "America/New_York") + 3600 * 0:20000
  expect_record(record_of(hours), "series", 8766)
  expect_record(record_of(as.POSIXlt(hours[as.POSIXlt(hours)$hour %in% 9:16])), "series", 2922)
  expect_record(quietly(fit_tail(ts(frechet(240), 1990, frequency = 12)))$record, "series", 12)
  expect_equal(
    record_of(format(days), days_x <- frechet(length(days))), record_of(days, days_x)
  )
})

test_that("annual maxima and lists of events are told apart", {
  set.seed(1)
  expect_record(record_of(c(1950:1970, 1990:2000)), "maxima", 1)
  expect_record(record_of(as.Date(paste0(1950:1990, "-10-01")) + sample(0:360, 41)), "maxima", 1)
  expect_record(record_of(sample(days, 600, TRUE)), "events", 50)
  expect_record(record_of(sample(days[clock$mon %in% 5:9], 600, TRUE)), "events", 50)
  expect_record(record_of(rep(2001:2010, 30)), "events", 30)
  floods <- unique(rep(sample(days, 60), each = 8) + 0:7)
  expect_record(record_of(floods), "events", length(floods) / 12, 0.1)
  expect_record(record_of(rep(2001:2010, 30), years = 15), "stated", 20)
  expect_record(record_of(rep(2001:2010, 30), c(NA, frechet(299)), na.rm = TRUE), "events", 30)
  fit <- fit_tail(loss ~ 1, danish_fire, time = date)
  expect_match(printed(fit), "1980-01-03 to 1990-12-31, read as all the events of 11 years: 197 a")
  expect_identical(update(fit_tail(loss, time = danish_fire$date), trim = 1)$record, fit$record)
})

test_that("bad times are named", {
  expect_input_error(record_of(replace(days, 9, NA)), "`time` must be known, but in row 9")
  expect_input_error(record_of(days[-1], frechet(length(days))), "one value for each")
  expect_input_error(fit_tail(loss ~ 1, danish_fire["loss"], time = date), "no column")
  expect_input_error(record_of(days > days[9]), "no known kind of time")
  expect_input_error(return_level(fit_tail(ts(loss)), 10), "has no dates")
  expect_input_error(fit_tail(loss, years = 11), "needs `time`")
  expect_input_error(return_level(fit_tail(loss, time = rep(days[1], 2167)), 10), "with `years`")
  expect_input_error(return_level(fit_tail(loss), 10), "`per_year` is missing")
})

test_that("groups, columns and regressions have their own records", {
  fires <- transform(danish_fire, is_late = date >= "1986-01-01")
  fits <- fit_tail(loss ~ is_late, fires, time = date)
  late <- fit_tail(loss ~ 1, fires, time = date, subset = is_late)
  expect_identical(return_level(fits, 10)$estimate[2], return_level(late, 10)$estimate)
  expect_match(printed(fits), "record years per_year")
  stated <- update(fits, years = c("TRUE" = 10, "FALSE" = 6))
  expect_equal(stated$fits[["TRUE"]]$record$rate, sum(fires$is_late) / 10)
  expect_record(quietly(fit_tail(diff(log(EuStockMarkets))))$fits$DAX$record, "series", 260)
  regression <- quietly(tail_regression(loss ~ is_late, fires, time = date))
  asked <- data.frame(is_late = TRUE)
  expect_equal(
    return_level(regression, 10, newdata = asked)$estimate,
    return_level(regression, 10, late$record$rate, newdata = asked)$estimate, tolerance = 0.005
  )
})
