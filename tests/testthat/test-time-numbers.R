dates <- danish_fire$date
days <- as.double(dates)
dated <- fit_tail(loss, time = dates)

test_that("date codes are read", {
  for (format in c("%Y%m%d", "%d%m%Y", "%m%d%Y", "%Y%j", "%y%m%d", "%d%m%y")) {
    expect_identical(read_time(as.integer(format(dates, format))), dates, info = format)
  }
  hours <- as.POSIXct("1999-12-25", "UTC") + 3600 * 7 * 0:300
  for (format in c("%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S")) {
    expect_identical(read_time(as.double(format(hours, format))), hours, info = format)
  }
  expect_identical(read_time(as.double(format(hours, "%Y%m%d%H%M%S000"))), hours)
  codes <- as.integer(format(dates, "%Y%m%d"))
  expect_identical(fit_tail(loss, time = codes), dated)
  expect_input_error(read_time(replace(codes, 5, 0)), "row 5 it is 0.*date codes")
  expect_input_error(fit_tail(loss, time = replace(codes, 5, NA)), "known, but in row 5")
  skip_if_not_installed("bit64")
  expect_identical(read_time(bit64::as.integer64(format(hours, "%Y%m%d%H%M"))), hours)
})

test_that("counts of days and seconds are refused, with a call that gives the dates", {
  counts <- list(
    days, days + 25569, days + 25569.25, days + 24107, days + 3653, days + 40587, days + 2440587.5,
    days + 719529, 86400 * days, 86400 * (days + 3653), 86400 * (days + 141428), 864e5 * days,
    864e5 * (days + 3653), 864e8 * days, 864e11 * days
  )
  for (time in counts) {
    calls <- calls_in(doubt_of(read_time(time))$lines)
    found <- lapply(calls, function(call) substr(format(eval(call)[1:2]), 1, 10))
    expect_true(list(c("1980-01-03", "1980-01-04")) %in% found, info = time[1])
    expect_identical(verdict_on(time), "refused")
  }
  time <- factor(days + 25569)
  expect_identical(eval(offered_times(fit_tail(loss, time = time))[[1]]), dates)
  time <- days
  rates <- vapply(offered_times(fit_tail(loss, time = time)), FUN.VALUE = 0, function(call) {
    fit_tail(loss, time = eval(call))$record$rate
  })
  expect_equal(rates, c(rep(dated$record$rate, length(rates) - 1), 2167 / 4016))
  expect_input_error(tail_regression(loss ~ 1, time = days), "count of days")
  expect_input_error(fit_tail(loss ~ (days > 5000), time = days, subset = days > 4e3), "count")
  expect_input_error(fit_tail(cbind(loss, loss), time = days), "count of days")
})

test_that("long records in years stay possible, and no count of days passes in silence", {
  set.seed(1)
  silent <- list(
    1:1e5, rep(1:5000, 3), sample(1e4, 3000, TRUE), runif(500, 0, 1e5), 1165:2004, 72:92, 622:1284,
    1980 + runif(99, 0, 11), 1850:2300, I(days), sample(2e5, 2e4)
  )
  for (time in silent) expect_identical(verdict_on(time), "read", info = toString(range(time)))
  doubtful <- list(-6000:1979, 5001:10000, 2025 + 0:9999, seq(11700, 1500, -50), 0:9999, 365:999)
  for (time in doubtful) expect_identical(verdict_on(time), "warned", info = toString(range(time)))
  peaks <- round(365.25 * 0:49) + sample(5:360, 50)
  counts <- list(
    7670:18626, -11264:7900, (1:2000)[1:2000 %% 7 > 1], peaks, peaks + 25569, c(0, days + 25569),
    as.character(days), 86400 * 0:999, 40150:41250, 31000 + 7 * 0:40, 41805:42168,
    3600 * 0:999
  )
  for (time in counts) expect_identical(verdict_on(time), "refused", info = toString(range(time)))
})

test_that("small numbers that show no calendar are warned of, and not refused", {
  set.seed(1)
  late <- list(3200:3699, sample(2001:3000, 300, TRUE), sample(5001:10000, 1000, TRUE))
  for (time in late) expect_identical(verdict_on(time), "warned", info = toString(range(time)))
  time <- days[200:2000]
  expect_identical(warnings_of(fit <- fit_tail(loss[200:2000], time = time)), "times")
  expect_identical(eval(offered_times(return_level(fit, 10))[[1]]), dates[200:2000])
})

test_that("short date codes do not pass for years, and come with a call that reads them", {
  set.seed(1)
  for (start in c("2019-01-01", "1997-01-01")) {
    real <- as.Date(start) + sort(sample(0:1825, 300))
    for (format in c("%y%m", "%y%W", "%m%y", "%m.%Y", "%Y.%m")) {
      time <- as.double(format(real, format))
      expect_identical(verdict_on(time), "refused", info = format)
      found <- read_time(eval(calls_in(doubt_of(read_time(time))$lines)[[1]]))
      expect_lt(max(abs(as.double(found - real))), 17)
    }
  }
  expect_identical(verdict_on(c(1901:1912, 2001:2012)), "warned")
  time <- format(real, "%y")
  expect_identical(eval(offered_times(check_years(NULL, read_time(time)))[[1]])[300], 2001)
  for (time in list(1901:1912, 1:99, seq(1000, 2000, 50), 1900 + 0:99 / 4, c(1905, 1950:2010))) {
    expect_identical(verdict_on(time), "read", info = toString(range(time)))
  }
})

test_that("dates that were parsed into the first century are doubted", {
  expect_identical(verdict_on(as.Date(format(dates, "%d/%m/%Y"))), "warned")
  early <- as.Date(format(dates, "%d/%m/%y"), "%d/%m/%Y")
  expect_identical(verdict_on(as.POSIXct(early)), "warned")
  expect_identical(verdict_on(early, years = 11), "read")
  expect_identical(verdict_on(as.Date("0001-01-01") + 100 * 0:999), "read")
})

test_that("a long `ts` carries its doubt without its times", {
  times <- series_times(ts(loss, 5000))
  expect_length(times, 3)
  expect_identical(doubt_of(all_times(times)), doubt_of(times))
  expect_identical(time_record(row_log(list(times = times)))$doubt, doubt_of(times))
  expect_null(doubt_of(times, years = 2167))
})

test_that("no run of day numbers is taken for date codes", {
  for (start in c(seq(10000, 60000, by = 1350), 730000 + 450 * 0:3, 2440000 + 450 * 0:3)) {
    expect_null(find_layouts(start + 0:99 * if (start %% 900 == 100) 1 else 4), info = start)
  }
})

test_that("`years` settles the rate, and a doubt stays with the fit", {
  expect_identical(verdict_on(days, years = 4016), "read")
  expect_identical(warnings_of(stated <- fit_tail(loss, time = days, years = 11)), "times")
  expect_equal(stated$record$rate, 197)
  expect_identical(warnings_of(fit <- fit_tail(loss[1:1000], time = 5001:6000)), "times")
  expect_identical(warnings_of(return_level(fit, c(10, 20))), "times")
  expect_identical(warnings_of(return_level(fit, 10, per_year = 1)), character())
  expect_match(printed(fit), "may be a count of days")
})

test_that("a Date that went through SQLite is not taken for years", {
  for (package in c("RSQLite", "dbplyr", "dplyr")) skip_if_not_installed(package)
  connection <- withr::local_db_connection(DBI::dbConnect(RSQLite::SQLite()))
  DBI::dbWriteTable(connection, "fires", danish_fire)
  fires <- dplyr::tbl(connection, "fires")
  expect_input_error(fit_tail(loss ~ 1, fires, time = date), "SQLite")
  converted <- fit_tail(loss ~ 1, fires, time = as.Date(date, origin = "1970-01-01"))
  expect_identical(converted$record, dated$record)
})

test_that("an index that counts rows is no time, and any other is judged when it is used", {
  skip_if_not_installed("zoo")
  plain <- zoo::zoo(loss)
  counted <- list(diff(ts(loss)), diff(ts(loss), 12), stats::lag(ts(loss)), diff(plain))
  for (x in counted) expect_null(series_times(x))
  expect_identical(quietly(fit_tail(ts(loss[1:60], 1931)))$record$kind, "maxima")
  for (x in list(ts(loss[1:1700], 300), plain[loss > 2], ts(loss, frequency = 7))) {
    expect_identical(warnings_of(fit <- fit_tail(x, "adaptive")), character())
    expect_identical(warnings_of(return_level(fit, 10)), "times")
  }
  x <- window(ts(loss), 700)
  fit <- fit_tail(x, "adaptive")
  expect_identical(verdict_on(eval(offered_times(return_level(fit, 10))[[1]])), "read")
  day <- as.Date("2001-01-01") + 0:2166
  fit <- fit_tail(zoo::zoo(loss, as.double(day)), "adaptive")
  expect_match(printed(fit), "Time: not read")
  expect_input_error(return_level(fit, 10), "count of days")
  x <- zoo::zoo(loss, as.double(day))
  expect_identical(eval(offered_times(return_level(fit, 10))[[1]]), day)
  for (index in list(format(day), as.integer(format(day, "%Y%m%d")))) {
    expect_identical(series_times(zoo::zoo(loss, index)), day)
  }
})

test_that("a stray date is named, but a historical flood is not", {
  for (stray in c("1900-01-01", "1899-12-30", "1970-01-01", "9999-12-31", "1890-05-17")) {
    expect_identical(verdict_on(replace(dates, 7, as.Date(stray))), "warned", info = stray)
  }
  time <- replace(dates, 1:300, as.Date("1900-01-01"))
  expect_warning(
    fit <- fit_tail(loss, time = time), "300 rows are dated 1900-01-01.*placeholder",
    class = "maxspectrum_warning_times"
  )
  expect_identical(warnings_of(tail_layer(fit, 10, 10, per = "year")), "times")
  expect_true("times" %in% warnings_of(tail_regression(loss ~ 1, time = time)))
  expect_identical(verdict_on(time, years = 11), "read")
  expect_identical(verdict_on(c(9999, rep(1980:1990, 9))), "warned")
  expect_identical(verdict_on(c(.POSIXct(0, "EST"), as.POSIXct(dates[1:30]))), "warned")
  events <- c(rep(1900, 3), rep(1975:2015, length.out = 147))
  for (time in list(events, events[-(1:2)], sprintf("%d-01-01", events))) {
    expect_identical(verdict_on(time), "warned")
  }
  gauged <- sprintf("%d-03-%02d", 1950:1977, 1:28)
  real <- list(
    c("1869-07", "1900-00-00", gauged), c(1900, 1950:2000), sprintf("%d-01-01", c(1900, 1950:2000)),
    as.Date("1970-01-01") + 0:999, c(as.Date("1897-03-19"), as.Date("1950-01-01") + 0:999), dates
  )
  for (time in real) expect_identical(verdict_on(time), "read", info = time[1])
})
