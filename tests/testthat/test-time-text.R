dates <- danish_fire$date[seq(1, 2167, by = 7)]

test_that("the usual spellings give the same dates", {
  formats <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%m-%d-%Y", "%d/%m/%y",
    "%m/%d/%y", "%y-%m-%d", "%e %b %Y", "%d-%b-%y", "%y-%b-%d", "%d%b%Y", "%B %e, %Y", "%b. %d %y",
    "%A, %B %d, %Y", "%a %d %b %Y", "%Y-%b-%d", "%d. %m. %Y", "  %Y-%m-%d\t", "%Y%m%d", "%d%m%Y",
    "%y%m%d", "%Y-%j", "%G-W%V-%u", "%dth of %B %Y", "%d\u00a0%b\u00a0%Y", "%d %b '%y"
  )
  for (format in formats) {
    expect_identical(read_time(in_english(dates, format)), dates, info = format)
  }
  expect_identical(read_time(factor(toupper(in_english(dates, "%d%b%Y")))), dates)
  expect_identical(read_time(I(format(dates))), dates)
  foreign <- c("3. M\u00e4rz 1980", "1er ao\u00fbt 1981", "9 de enero de 1982", "5 okt. 1983")
  expected <- as.Date(c("1980-03-03", "1981-08-01", "1982-01-09", "1983-10-05"))
  expect_identical(read_time(foreign), expected)
  expect_identical(read_time(iconv(foreign, "UTF-8", "latin1")), expected)
  days <- as.Date("1599-12-25") + seq(0, 2e5, by = 59)
  expect_identical(read_time(format(days)), days)
})

test_that("times of day and offsets are read", {
  noon <- as.POSIXct("2020-01-31 12:00:00", "UTC")
  hours <- c(
    "2020-01-31T12:00:00Z" = 0, "2020-01-31T13:00:00+01:00" = 0, "2020-01-31 06:30 -0530" = 0,
    "2020-01-31 13:00:00+01" = 0, "Fri, 31 Jan 2020 07:00:00 EST" = 0, "1/31/2020 12:00 AM" = -12,
    "1/31/20 12:00:00 PM" = 0, "31.01.2020, 3:30 p.m." = 3.5, "Jan 31, 2020 at 3pm" = 3,
    "31JAN2020:14:00:00" = 2, "Fri Jan 31 12:00:00 UTC 2020" = 0, "20200131T1300Z" = 1,
    "20200131T130000+0100" = 0, "2020-01-31-18" = 6, "2020-01-31 24:00" = 12,
    "31.1.2020 13.30" = 1.5, "2020-01-31 12:00:01.8" = 5e-4, "2020-01-31 9:00" = -3,
    "Fri Jan 31 2020 13:00:00 GMT+0100 (Central European Time)" = 0
  )
  for (text in names(hours)) {
    expect_equal(read_time(text), noon + 3600 * hours[[text]], tolerance = 1e-13, info = text)
  }
  expect_identical(read_time(c("2020-01-31", "2020-01-31 12:00")), noon - c(43200, 0))
  expect_input_error(read_time("10:30"), "have a date")
  expect_input_error(read_time("2020-01-31 25:00"), "time of day that exists")
  expect_input_error(read_time("2020-01-31 13:00 PM"), "time of day that exists")
  expect_input_error(read_time("2020-01-31 12:00 IST"), "time zone")
  expect_input_error(read_time(c("2020-01-31 12:00+05", "2020-01-31 12:00")), "offset.*row 2")
})

test_that("a column with two readings shows both, with calls that work", {
  early <- dates[format(dates, "%d") <= "12"]
  for (format in c("%d/%m/%Y", "%d.%m.%y 10:30", "%a, %d-%m-%Y", "%d%m%Y")) {
    time <- in_english(early, format)
    if (format == "%d%m%Y") time <- as.integer(time)
    expect_input_error(read_time(time), "more than one way.*3 January.* or 1 March")
    expect_identical(eval(offered_times(read_time(time))[[1]]), early)
  }
  expect_input_error(read_time(c("15/01/03", "16/02/20")), "15 January '03 or 3 January '15")
  expect_identical(read_time(c("1/1/2001", "2/2/2001")), as.Date(c("2001-01-01", "2001-02-02")))
})

test_that("mixed spellings are read only where each settles its own order", {
  expect_identical(
    read_time(c("2001-02-03", "13.02.2001", "02/14/2001", "15 Feb 01", "20010216")),
    as.Date("2001-02-01") + c(2, 12:15)
  )
  expect_input_error(read_time(c("13.02.2001", "01/02/2001")), "more than one way.*other spellings")
  expect_input_error(read_time(c("13/02/2001", "02/14/2001")), "not all in one order.*row 1.*row 2")
  expect_input_error(read_time(c("2001-02-03", "36925")), "row 2.*serial")
  # A spreadsheet in another country turns the dates that it can into its own, the wrong way round.
  swapped <- format(dates, ifelse(format(dates, "%d") <= "12", "%Y-%d-%m", "%d/%m/%Y"))
  expect_input_error(read_time(swapped), "day and month swapped")
})

test_that("years of two digits need a record that shows where it starts", {
  for (start in c("1950-01-01", "1985-01-01", "2003-01-01")) {
    days <- as.Date(start) + seq(0, 7000, by = 11)
    for (format in c("%d/%m/%y", "%y/%m/%d", "%d-%b-%y")) {
      expect_identical(read_time(in_english(days, format)), days)
    }
  }
  mistyped <- c(format(days, "%d/%m/%y"), "31/04/15")
  expect_input_error(read_time(mistyped), "31/04/15.*No such day")
  expect_identical(format(read_time(c("3 Jan 1899", "3 Jan 01")), "%Y"), c("1899", "1901"))
  expect_input_error(read_time(sprintf("7/25/%02d", c(11:16, 28:99, 0:6))), "century")
})

test_that("partial dates are read as far as they go", {
  middles <- c(
    "1939-00-00" = "1939-07-01", "1869-07" = "1869-07-15", "1870-03-00" = "1870-03-15",
    "1941" = "1941-07-01", "Feb 1950" = "1950-02-15", "1951 Q4" = "1951-11-15",
    "1952-06-02" = "1952-06-02"
  )
  expect_identical(format(read_time(names(middles))), unname(middles))
  expect_identical(read_time(c("1939-00-00", "1940")), c(1939, 1940))
  months <- seq(as.Date("1995-01-15"), by = "month", length.out = 100)
  for (format in c("%Y-%m", "%m/%Y", "%m.%Y", "%b-%y", "%YM%m", "%Y%m", "%m%Y")) {
    expect_identical(read_time(in_english(months, format)), months, info = format)
  }
  expect_input_error(read_time(c("2001/02", "2002/03")), "financial year")
  expect_input_error(read_time(c("Jan-15", "Feb-03")), "cannot be told from a day")
})

test_that("a calendar of 360 days has 360 days a year", {
  text <- with(expand.grid(d = 1:30, m = 1:12, y = 1991:1994), sprintf("%d-%02d-%02d", y, m, d))
  expect_equal(record_of(read_time(text))[c("rate", "years")], list(rate = 360, years = 4))
  expect_identical(read_time(as.integer(gsub("-", "", text))), read_time(text))
  expect_identical(verdict_on(c("1991-01-31", "1991-02-30")), "warned")
  slip <- c(format(as.Date("2001-01-05") + 30 * 0:9), "2001-02-29")
  expect_identical(warnings_of(read <- read_time(slip)), "times")
  expect_s3_class(read, "Date")
  expect_type(expect_silent(read_time(c(slip, "2002-02-29", "2003-02-29"))), "double")
})

test_that("what is no date is named, and a blank is a missing time", {
  for (bad in c("2001-04-31", "2001-13-01", "soon", "3 Foo 2001", "{x}", "2001-01-01 x", "\xff")) {
    expect_input_error(read_time(c("2001-01-01", bad)), "must be a date, but in row 2")
  }
  for (blank in c("", " ", "NA", "n/a", "0000-00-00", NA)) {
    time <- replace(format(danish_fire$date), 9, blank)
    expect_input_error(fit_tail(loss, time = time), "must be known, but in row 9 it is missing")
  }
  padded <- data.frame(loss = c(loss, NA), date = c(format(danish_fire$date), ""))
  expect_identical(
    fit_tail(loss ~ 1, padded, time = date, na.rm = TRUE)$record,
    fit_tail(loss ~ 1, danish_fire, time = date)$record
  )
})

test_that("a fit takes text whose encoding is not declared", {
  dated <- fit_tail(loss, time = danish_fire$date)
  text <- sub("Mar", "M\xe4rz", in_english(danish_fire$date, "%d %b %Y"), useBytes = TRUE)
  Encoding(text) <- "unknown"
  expect_identical(fit_tail(loss, time = text)$record, dated$record)
})

test_that("real files are read as they stand", {
  peaks <- reference_data("usgs_09442000_peaks")$Date
  expect_identical(read_time(peaks), as.Date(peaks, "%m/%d/%Y"))
  expect_identical(verdict_on(peaks), "read")
  expect_identical(verdict_on(reference_data("big_sandy_peaks")$wy), "read")
  expect_identical(verdict_on(reference_data("pueblo_intervals")$wy), "read")
  expect_equal(record_of(read_time(reference_data("platte_daily")$datetime))$rate, 365.25)
})
