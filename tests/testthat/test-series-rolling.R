expect_rows_are_fits <- function(rolling, window, ...) {
  expected <- vapply(seq_len(nrow(rolling)), function(i) {
    fit <- quietly(fit_tail(window(rolling$start[i], rolling$end[i]), "adaptive", ...))
    c(fit$H, confint(fit, "H"), length(fit$flags) > 0)
  }, numeric(4))
  found <- rbind(rolling$H, rolling$H_lower, rolling$H_upper, rolling$warnings != "")
  expect_equal(found, expected)
}

test_that("each row is the fit of its window", {
  x <- replace(round(loss[1:700], 1) * rep(c(1, 1, -1), length.out = 700), c(5, 300), NA)
  for (step in c(7, 150, 260)) {
    rolling <- quietly(rolling_tail(x, 250, step, na.rm = TRUE))
    expect_equal(rolling$start, seq(1, 451, by = step))
    expect_rows_are_fits(rolling, function(start, end) x[start:end], na.rm = TRUE)
  }
  expect_named(tidy(rolling), c("start", "end", "term", "estimate", "conf.low", "conf.high"))
})

test_that("dates come from the series, and windows can follow them", {
  skip_if_not_installed("xts")
  series <- xts::xts(loss, danish_fire$date)
  rolling <- quietly(rolling_tail(series, "2 years", "year"))
  expect_identical(format(rolling$start, "%Y"), as.character(1980:1988))
  expect_rows_are_fits(
    rolling, function(start, end) loss[danish_fire$date >= start & danish_fire$date <= end]
  )
  days <- quietly(
    rolling_tail(
      zoo::zoo(loss, as.Date("2000-01-01") + 1:2167), as.difftime(500, units = "days"), "100 days"
    )
  )
  expect_identical(days$H, quietly(rolling_tail(loss, 500, 100))$H)
  months <- zoo::as.yearmon(1900 + 0:299 / 12)
  expect_identical(
    quietly(rolling_tail(zoo::zoo(loss[1:300], months), "20 years", "5 years"))$end,
    months[c(240, 300)]
  )
  monthly <- quietly(rolling_tail(ts(loss[1:600], 1900, frequency = 12), "20 years", "10 years"))
  expect_equal(
    as.list(monthly[c("start", "n")]), list(start = 1900 + 10 * 0:3, n = rep(240, 4)),
    ignore_attr = TRUE
  )
})

test_that("windows that fail or warn are reported", {
  x <- c(rep(1, 100), loss[1:200], 1e9, loss[201:299])
  expect_identical(warnings_of(rolling <- rolling_tail(x, 100, 100))[1:2], c("groups", "outliers"))
  expect_identical(is.na(rolling$alpha), c(TRUE, FALSE, FALSE, FALSE))
  expect_match(printed(rolling), "do not belong with the rest in 1 of 4 windows: ending 400")
})

test_that("impossible windows are refused", {
  expect_input_error(rolling_tail(loss), "`width` is missing")
  expect_input_error(rolling_tail(loss, 9), "from 10 to 2,167")
  expect_input_error(rolling_tail(loss, 100, 0), "step")
  expect_input_error(rolling_tail(loss, "year"), "no dates")
  expect_input_error(rolling_tail(ts(loss), "fortnight"), "span of time")
  expect_fit_error(rolling_tail(rep(1:5, each = 100), 100, 100), "No window")
})
