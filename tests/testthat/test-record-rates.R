day <- as.Date("1991-01-01") + 0:10956
price <- function(fit, ...) quietly(tail_layer(fit, 2, 10, per = "year", ...))
# The rate that lies behind each row's yearly price.
rates <- function(fit, ..., exposure = NULL) {
  price(fit, ..., exposure = exposure)$estimate / quietly(tail_layer(fit, 2, 10, ...))$estimate
}
claims_of <- function(counts) {
  year <- rep(2000 + seq_along(counts), counts)
  data.frame(year, x = pareto(length(year)))
}

test_that("counts, zero weights and windows have their own rates", {
  set.seed(1)
  x <- pareto(1000, 2.5)
  expect_equal(rates(quietly(fit_tail(x, time = day[1:1000], counts = 10))), 3652, tolerance = 0.01)
  halved <- fit_tail(x, time = rep(2001:2010, 100), weights = rep(0:1, each = 500))
  expect_equal(rates(halved), 50)
  claims <- claims_of(rep(c(40, 400), each = 10))
  expect_equal(rates(rolling_tail(x ~ 1, claims, 400, 4000, time = year)), c(40, 400))
  stated <- rolling_tail(x ~ 1, claims, 400, 4000, time = year, years = 40)
  expect_equal(rates(stated), c(20, 200))
})

test_that("maxima are read across gaps, at the end of the year and by water year", {
  set.seed(1)
  years <- c(1901:1930, 1991:2020)
  dates <- list(
    as.Date(paste0(years, "-01-01")) + sample(0:364, 60), as.Date(paste0(years, "-12-30")),
    as.Date(paste0(years, "-12-31")) - sample(c(0, 1, 364), 60, TRUE)
  )
  for (time in dates) expect_identical(
    record_of(time)[c("kind", "years")], list(kind = "maxima", years = 60L)
  )
  peaks <- reference_data("usgs_09442000_peaks")
  expect_identical(record_of(peaks$Date, peaks$Streamflow)$kind, "maxima")
})

test_that("a doubtful reading warns until it is stated", {
  set.seed(1)
  years <- sort(sample(1800:2000, 25))
  x <- pareto(25)
  level <- function(...) return_level(quietly(fit_tail(x, time = years, ...)), 50)
  expect_true("times" %in% warnings_of(level()))
  expect_false("times" %in% warnings_of(level(record = "events")))
  expect_false("times" %in% warnings_of(level(record = "maxima")))
  expect_equal(record_of(years, record = "events")$rate, 25 / (diff(range(years)) + 1))
  expect_match(record_of(day, record = "maxima")$doubt$lines[1], "several times a year")
  expect_identical(record_of(rep(1951:2000, 20), record = "maxima")$rate, 1)
  expect_equal(record_of(rep(day, 2), record = "series")$rate, 365.25)
})

test_that("a statement is checked", {
  fit <- function(...) fit_tail(loss ~ 1, danish_fire, time = date, ...)
  expect_input_error(fit_tail(loss, record = "maxima"), "`record` needs `time`")
  expect_input_error(fit_tail(loss, exposure = 1), "`exposure` needs `time`")
  expect_input_error(fit(record = "yearly"), "`record` must be")
  expect_input_error(fit(events = c("peak", "each", "sum")), "`events` must be")
  expect_input_error(fit(record = "series", exposure = 2), "list of events")
  expect_input_error(fit(exposure = replace(rep(1, 2167), 5, 0)), "positive, but in row 5")
  expect_input_error(fit(exposure = rep_len(1:3, 2167)), "whole period")
  expect_input_error(fit(events = "sum", observed_above = 0.5), "cannot take `observed_above`")
  expect_input_error(price(fit(), exposure = 2), "the fit has none")
  expect_input_error(price(fit(exposure = 1), exposure = 1:2), "one number")
  expect_input_error(price(fit(exposure = 1), exposure = 1, per_year = 2), "with `per_year`")
})

test_that("groups of events share the record, and one bad group stops nothing", {
  set.seed(1)
  rows <- data.frame(group = rep(1:50, each = 8), x = pareto(400), date = sample(day[1:3652], 400))
  rows$date[1:16] <- day[c(101:108, rep(500, 8))]
  fits <- quietly(fit_tail(x ~ group, rows, time = date, pool = TRUE))
  expect_equal(rates(fits), rep(0.8, 50), tolerance = 0.01)
  expect_warning(
    tail_layer(fits, 2, 10, per = "year"), "share the", class = "maxspectrum_warning_times"
  )
  stated <- quietly(update(fits, years = c(1, rep(10, 49))))
  expect_true("rate" %in% warnings_of(levels <- return_level(stated, 1, draws = TRUE)))
  expect_identical(which(!is.na(levels$estimate)), 1L)
  expect_true(all(is.na(levels$draws[-1, ])))
})

test_that("short records of maxima are known by each other", {
  set.seed(1)
  rows <- data.frame(site = rep(1:20, each = 6), x = pareto(120, 4))
  rows$date <- as.Date(paste0(1950 + 2 * rows$site + 1:6, "-01-01")) + sample(0:364, 120)
  expect_equal(rates(quietly(fit_tail(x ~ site, rows, time = date, pool = TRUE))), rep(1, 20))
})

test_that("an event is a row, a sum or a peak", {
  fit <- function(...) quietly(fit_tail(loss ~ 1, danish_fire, time = date, ...))
  daily <- function(f) {
    quietly(fit_tail(loss ~ 1, aggregate(loss ~ date, danish_fire, f), time = date))
  }
  expect_equal(price(fit(events = "sum"))[3:5], price(daily(sum))[3:5])
  expect_equal(price(fit(events = "peak"))$estimate, price(daily(max))$estimate, tolerance = 0.001)
  expect_match(printed(fit(events = "sum")), "are summed")
  expect_identical(warnings_of(fit_tail(loss, time = day[1:2167], events = "sum")), "events")
  by_time <- quietly(tail_regression(loss ~ date, danish_fire, time = date, events = "sum"))
  expect_identical(nobs(by_time), nobs(daily(sum)))

  fires <- reference_data("french_fire")
  level <- function(...) return_level(quietly(fit_tail(claim ~ 1, fires, time = date, ...)), 200)
  expect_true("events" %in% warnings_of(guessed <- level()))
  expect_equal(guessed$estimate, 998000, tolerance = 0.1)
  expect_equal(quietly(level(events = "sum"))$estimate, 1039000, tolerance = 0.1)
})

test_that("the rate goes with the exposure", {
  set.seed(1)
  sizes <- 1.12^(0:19)
  claims <- transform(claims_of(rpois(20, 20 * sizes)), size = sizes[year - 2000])
  fit <- fit_tail(x ~ 1, claims, time = year, exposure = size)
  each <- nrow(claims) / sum(sizes)
  expect_equal(rates(fit), each * sizes[20])
  expect_match(printed(price(fit)), "latest exposure of 8.6")
  expect_equal(rates(fit, exposure = 3), 3 * each)
  twice <- rbind(cbind(claims, line = "a"), transform(claims, line = "b", size = 2 * size))
  fits <- fit_tail(x ~ line, twice, time = year, exposure = size)
  expect_equal(rates(fits, exposure = c(b = 2, a = 3)), c(3, 1) * each)
  by_line <- tail_regression(x ~ line, twice, time = year, exposure = size)
  expect_equal(rates(by_line, newdata = list(line = c("a", "b"), size = c(3, 2))), c(3, 1) * each)
})

test_that("the error of the rate is that of a quasi-Poisson mean", {
  set.seed(1)
  counts <- rnbinom(30, 2, mu = 80)
  found <- yearly_rate(quietly(fit_tail(x ~ 1, claims_of(counts), time = year)))
  plain <- sd(counts) / mean(counts) / sqrt(30) * qt(0.975, 29) / qnorm(0.975)
  expect_equal(found$error, plain, tolerance = 0.01)
  expect_equal(found$variation, (var(counts) - mean(counts)) / mean(counts)^2, tolerance = 0.01)
  even <- yearly_rate(fit_tail(x ~ 1, claims_of(rep(80, 30)), time = year))
  expect_equal(even[c("error", "variation")], list(error = 2400^-0.5, variation = 0))
})

test_that("years that differ lower the chance of an event, as negative binomial counts do", {
  set.seed(1)
  fit <- quietly(fit_tail(x ~ 1, claims_of(1 + rnbinom(30, 1, mu = 50)), time = year))
  level <- quietly(return_level(fit, 1))$estimate
  expect_equal(
    quietly(return_period(fit, level, within = 1))$estimate,
    1 - dnbinom(0, 1 / yearly_rate(fit)$variation, mu = 1), tolerance = 0.02
  )
})

test_that("each site of a regression has its own record", {
  set.seed(1)
  rows <- expand.grid(year = 1951:2000, site = factor(1:20))
  rows <- transform(rows, height = as.numeric(site)^2, x = as.numeric(site) * pareto(1000, 3))
  asked <- rows[500, ]
  for (formula in c(x ~ site, x ~ log(height), x ~ year + site)) {
    fit <- quietly(tail_regression(formula, rows, time = year))
    expect_identical(
      quietly(return_level(fit, 100, newdata = asked))$upper,
      quietly(tail_quantile(fit, 0.01, newdata = asked))$upper
    )
  }
  days <- data.frame(
    site = rep(c("daily", "weekly"), c(1400, 200)), date = day[c(1:1400, 7 * 1:200)]
  )
  fit <- quietly(tail_regression(pareto(1600) ~ site, days, time = date))
  expect_equal(rates(fit, newdata = list(site = c("daily", "weekly"))), 365.25 / c(1, 7))
})

test_that("the rate of a regression follows its time and its factors, and nothing else", {
  set.seed(1)
  claims <- claims_of(round(20 * 1.12^(0:19)))
  claims$age <- runif(nrow(claims), 20, 80)
  claims$line <- sample(c("a", "b"), nrow(claims), TRUE, c(0.8, 0.2))
  ends <- data.frame(year = c(2001, 2020), age = c(30, 70))
  fit <- tail_regression(x ~ year + age, claims, time = year)
  expect_equal(rates(fit, newdata = ends), c(20, 172), tolerance = 0.02)
  expect_match(printed(fit), "The rate follows year.")
  ratio <- price(fit, newdata = ends, contrast = "ratio")
  expect_holds(ratio, 172 / 20)
  lines <- quietly(tail_regression(x ~ line + age, claims, time = year))
  expect_equal(
    rates(lines, newdata = list(line = c("a", "b"), age = 50)), c(table(claims$line)) / 20,
    ignore_attr = TRUE
  )

  claims$kind <- ifelse(claims$line == "a", sample(c("c", "d"), nrow(claims), TRUE), "c")
  crossed <- quietly(tail_regression(x ~ line + kind, claims, time = year))
  asked <- data.frame(line = "b", kind = c("c", "d"))
  expect_true("rate" %in% warnings_of(found <- return_period(crossed, 5, newdata = asked)))
  expect_identical(is.na(found$estimate), c(FALSE, TRUE))
})

test_that("the core's rate is glm()'s, where the counts are Poisson's", {
  set.seed(1)
  cells <- data.frame(z = seq(-1, 1, length.out = 12), exposure = runif(12, 1, 2))
  cells$count <- round(500 * cells$exposure * exp(cells$z))
  plain <- glm(count ~ z + offset(log(exposure)), poisson, cells)
  found <- with(cells, rs_rate(list(
    counts = count, exposures = exposure, years = 1:12, columns = z, bends = 0L, compound = 1
  )))
  expect_equal(found$coefficients, unname(coef(plain)), tolerance = 1e-3)
  expect_equal(tcrossprod(matrix(found$root, 2)), unname(vcov(plain)), tolerance = 1e-3)
})

test_that("the limits for Big Sandy hold PeakFQ's floods, in either form", {
  skip_if_not_installed("survival")
  peaks <- reference_data("big_sandy_peaks")
  alone <- quietly(
    fit_tail(q ~ 1, peaks, observed_above = ifelse(historic, 18000, 0), time = wy, years = 84)
  )
  years <- merge(data.frame(wy = 1890:1973), peaks, all.x = TRUE)
  whole <- quietly(fit_tail(
    survival::Surv(q, ifelse(is.na(q), 18000, q), type = "interval2") ~ 1, years, time = wy
  ))
  for (fit in list(alone, whole)) expect_holds(
    quietly(return_level(fit, c(2, 100))), c(5310, 22959)
  )
})
