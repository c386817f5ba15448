dated_claims <- function(counts) {
  year <- rep(seq_along(counts), counts)
  date <- as.Date("2001-01-01") + floor(365.25 * (year - runif(length(year))))
  data.frame(year, date, loss = pareto(length(year)))
}

# The fit that the warning of a trend offers.
offered_regression <- function(code) {
  message <- conditionMessage(quietly(expect_warning(code, class = "maxspectrum_warning_trend")))
  eval(str2lang(sub(".*To allow for it, use `([^`]*)`.*", "\\1", message)), parent.frame())
}

test_that("inflation and growth get a warning, whose call gives today's level", {
  set.seed(1)
  inflated <- transform(dated_claims(rpois(20, 50)), loss = loss * 1.05^(year - 20))
  grown <- dated_claims(rpois(20, 12.5 * 4^(0:19 / 19)))
  today <- as.Date("2020-07-01")
  for (claims in list(inflated, grown)) {
    fit <- expect_silent(offered_regression(fit_tail(loss ~ 1, claims, time = date)))
    expect_holds(return_level(fit, 1, newdata = list(date = today)), sqrt(50))
    expect_true("trend" %in% warnings_of(tail_regression(loss ~ 1, claims, time = date)))
  }
})

test_that("the call on offer runs, however the fit was made", {
  set.seed(1)
  claims <- transform(dated_claims(rep(50, 20)), loss = loss * 1.1^year, line = 1:2, w = 1:4)
  x <- claims$loss
  when <- claims$date
  series <- ts(x, 1950, frequency = 50)
  fits <- list(
    offered_regression(fit_tail(x, time = when)),
    offered_regression(fit_tail(claims$loss, time = claims$date, weights = claims$w)),
    offered_regression(fit_tail(series, "adaptive")),
    offered_regression(fit_tail(-loss ~ line, claims, time = date, tail = "left", cluster = date))
  )
  fits <- c(fits, list(
    offered_regression(
      fit_tail(loss ~ (w > 2), transform(claims, date = format(date)), time = date)
    ),
    offered_regression(fit_tail(x, time = format(when)))
  ))
  for (fit in fits) expect_false("trend" %in% names(fit$flags))
  quietly(expect_warning(fit_tail(x, time = format(when, "%d.%m.%Y")), "Make the time"))
})

test_that("groups warn of a trend that only their sum shows", {
  set.seed(1)
  rows <- expand.grid(year = 1991:2020, site = 1:40)
  rows$x <- 30 + (rows$year - 1991) / 25 - log(rexp(1200))
  expect_match(quietly(fit_tail(x ~ site, rows, time = year))$trend, "all the groups together")
})

test_that("steady records seldom warn, whatever their seasons, storms and thresholds", {
  skip_on_cran()
  set.seed(1)
  warns <- function(claims, ...) {
    "trend" %in% warnings_of(fit_tail(loss ~ 1, claims, time = date, ...))
  }
  records <- list(
    storms = function() warns(dated_claims(rep(8, 15))[rep(1:120, rgeom(120, 0.1) + 1), ]),
    seasons = function() {
      claims <- dated_claims(rep(300, 4))
      warns(transform(claims, loss = loss * 2^cospi(2 * as.numeric(date) / 365.25)))
    },
    thresholds = function() {
      claims <- transform(dated_claims(rpois(20, 80)), limit = ifelse(year > 10, 2, 1))
      warns(claims[claims$loss > claims$limit, ], observed_above = limit)
    },
    open_claims = function() {
      claims <- transform(dated_claims(rpois(20, 50)), paid = ifelse(year > 14, 1.5, Inf))
      warns(transform(claims, loss = pmin(loss, paid)), censored = loss == paid)
    }
  )
  for (record in records) expect_lte(mean(replicate(40, record())), 0.1)
})
