skip_on_cran()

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
  expect_match(record_of(day, record = "maxima")$doubt$lines[1], "times in a year")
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
  no_terms <- tail_regression(x ~ 1, claims, time = year, exposure = size)
  expect_equal(rates(no_terms, newdata = list(size = c(3, 2))), c(3, 2) * each)
  expect_equal(rates(no_terms, newdata = list(line = "a"), exposure = 3), 3 * each)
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

test_that("a row whose value is missing counts where and when it happened", {
  set.seed(1)
  claims <- transform(claims_of(rpois(20, 90)), line = factor(sample(3, length(x), TRUE)))
  is_open <- (claims$line == 1 | claims$year > 2014) & runif(nrow(claims)) < 0.7
  claims$x[is_open | claims$year == 2020] <- NA
  whole <- expect_silent(fit_tail(claims$x, time = claims$year, na.rm = TRUE))
  expect_equal(rates(whole), nrow(claims) / 20)
  expect_equal(rates(update(whole, events = "each")), rates(whole))
  expect_equal(rates(update(whole, weights = rep(2, nobs(whole)))), rates(whole))
  regress <- function(formula) quietly(tail_regression(formula, claims, time = year, na.rm = TRUE))
  expect_equal(
    rates(regress(x ~ line), newdata = list(line = factor(1:3))), tabulate(claims$line) / 20
  )
  expect_equal(
    rates(regress(x ~ year), newdata = list(year = c(2001, 2019))), c(90, 90), tolerance = 0.1
  )
  claims$line[1:100] <- NA
  expect_equal(sum(rates(regress(x ~ line), newdata = list(line = factor(1:3)))), nrow(claims) / 20)
})

test_that("years that are given hold in every kind of fit", {
  set.seed(1)
  rows <- data.frame(site = gl(2, 600), date = day[1:600], x = pareto(1200))
  regression <- quietly(tail_regression(x ~ site, rows, time = date, years = 20))
  expect_equal(rates(regression, newdata = list(site = "1")), 30)
  rolling <- rolling_tail(
    x ~ 1, rows[1:600, ], 300, 300, time = date, record = "series", years = 20
  )
  expect_equal(rates(rolling), c(30, 30), tolerance = 0.01)
  fit <- fit_tail(rows$x[1:600], time = day[1:600], record = "series", years = 20)
  expect_equal(rates(update(fit, events = "each")), 30)
  expect_null(update(fit, time = NULL)$record)
  # Years beyond the events are no sign that the counts vary, and times far beyond them cost
  # nothing.
  expect_identical(
    yearly_rate(fit_tail(x ~ 1, claims_of(rep(60, 10)), time = year, years = 20))$variation, 0
  )
  expect_equal(rates(quietly(fit_tail(rows$x, time = 1e9 + 3e5 * 1:1200, years = 10))), 120)
})

test_that("a group of no weight, and arguments that are NULL, stop nothing", {
  rows <- transform(danish_fire, line = factor(seq_along(loss) %% 3))
  fits <- quietly(fit_tail(loss ~ line, rows, time = date, weights = as.numeric(line != 0)))
  expect_identical(is.na(price(fits)$estimate), c(TRUE, FALSE, FALSE))
  none <- NULL
  expect_null(quietly(tail_regression(loss ~ line, rows, exposure = none, cluster = none))$record)
})

test_that("even counts, holes, crowded maxima and late levels are in doubt", {
  set.seed(1)
  doubt <- function(fit) quietly(fit)$record$doubt$lines[[1]]
  even <- claims_of(rep(20, 50))
  expect_match(doubt(fit_tail(x ~ 1, even, time = year)), "has about 20 rows")
  expect_null(doubt(fit_tail(x ~ 1, even, time = year, record = "events")))
  holed <- subset(danish_fire, date < "1983-01-01" | date >= "1988-01-01")
  expect_match(doubt(fit_tail(loss ~ 1, holed, time = date)), "In 5 of the years")
  expect_null(doubt(fit_tail(loss ~ 1, holed, time = date, years = 6)))
  expect_match(doubt(fit_tail(loss ~ 1, danish_fire, time = date, record = "maxima")), "150 times")
  lines <- transform(danish_fire, is_new = date > "1987-01-01" & runif(2167) < 0.5)
  expect_match(doubt(tail_regression(loss ~ is_new, lines, time = date)), "all lie from 1987")
})

test_that("a gauge whose step changes keeps its years", {
  steps <- as.POSIXct("2000-01-01", tz = "UTC") + 86400 * c(0:1825, seq(1826, 3652, 0.25))
  expect_equal(record_of(steps)$years, 10, tolerance = 0.01)
})

test_that("the rate follows a factor that lasts whole years, and dummies are factors", {
  set.seed(1)
  claims <- data.frame(
    date = sample(day[1:7305], 4000, TRUE), x = pareto(4000), dummy = c(0, 0, 0, 1)
  )
  claims$is_leap <- as.integer(format(claims$date, "%Y")) %% 4 == 0
  fit <- quietly(tail_regression(x ~ is_leap + dummy, claims, time = date))
  asked <- data.frame(is_leap = c(TRUE, FALSE), dummy = 0:1)
  expect_equal(rates(fit, newdata = asked), c(150, 50), tolerance = 0.05)
})

test_that("sparse combinations borrow from their levels, as far as those are independent", {
  set.seed(1)
  claims <- transform(claims_of(rpois(10, 150)), a = factor(sample(25, length(x), TRUE)))
  claims$b <- factor(sample(25, nrow(claims), TRUE))
  asked <- expand.grid(a = factor(1:25), b = factor(1:25))
  fitted <- function(rows) {
    rates(quietly(tail_regression(x ~ a + b, rows, time = year)), newdata = asked)
  }
  found <- fitted(claims)
  expect_equal(sum(found), nrow(claims) / 10, tolerance = 0.01)
  expect_lt(sd(log(found)), 0.3)
  nested <- fitted(transform(claims, b = replace(a, 1:60, b[1:60])))
  expect_gt(sum(nested[asked$a == asked$b]) / sum(nested), 0.85)
})

test_that("the chance of an event counts a storm once, however its claims are counted", {
  set.seed(1)
  storm <- rep(1:400, each = 10)
  claims <- data.frame(storm, date = sample(day[1:7305], 400)[storm] + 0:1)
  claims$x <- pareto(400)[storm] * runif(4000, 0.9, 1.1)
  fit <- function(...) quietly(fit_tail(x ~ 1, claims, time = date, ...))
  for (own in list(fit(), fit(cluster = storm), fit(cluster = storm, events = "each"))) {
    expect_holds(quietly(return_period(own, 6, within = 1)), -expm1(-20 * (1.08 / 6)^2))
  }
  expect_true("events" %in% warnings_of(return_level(fit(cluster = storm), 10)))
  expect_equal(rates(fit(cluster = storm, events = "each")), 200, tolerance = 0.01)
})
