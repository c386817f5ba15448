# Yearly prices of books whose counts grow or vary, and the warning of a trend.

source("bench/common.R")
source("bench/series-models.R")

samples <- as.numeric(Sys.getenv("MAXSPECTRUM_SAMPLES", 400))
seed <- as.numeric(Sys.getenv("MAXSPECTRUM_SEED", 32000))

pareto <- function(n, alpha = 2) runif(n)^(-1 / alpha)
first_day <- as.Date("2001-01-01")

# Claims with so many in each year.
claims <- function(counts) {
  year <- rep(seq_along(counts), counts)
  data.frame(
    year, date = first_day + floor(365.25 * (year - runif(length(year)))), x = pareto(length(year))
  )
}

# The mean count of each year, and the variance of a year's rate over the square of that.
books <- list(
  ninefold = list(means = 20 * 1.12^(0:19), variation = 0),
  small = list(means = 3 * 1.15^(0:11), variation = 0),
  levelling = list(means = 10 + 150 * plogis((1:20 - 8) / 2), variation = 0),
  shrinking = list(means = seq(200, 30, length.out = 15), variation = 0),
  ninefold_varying = list(means = 20 * 1.12^(0:19), variation = 0.1),
  steady_varying = list(means = rep(100, 15), variation = 0.25),
  short_varying = list(means = rep(300, 6), variation = 0.1)
)
cells <- over_grid(crossing(book = names(books)), seed, function(cell) {
  means <- books[[cell$book]]$means
  shape <- 1 / max(books[[cell$book]]$variation, 1e-9)
  # The layers 1 xs 1.5 and 5 xs 5 cost these for each claim.
  truth <- tail(means, 1) * c(1 / 1.5 - 1 / 2.5, 0.1)
  holds <- function(fit, ...) {
    price <- quietly(tail_layer(fit, c(1.5, 5), c(1, 5), per = "year", ...))
    price$lower <= truth & truth <= price$upper
  }
  runs <- replicate(samples, {
    rows <- claims(rpois(length(means), means * rgamma(length(means), shape, shape)))
    c(
      holds(
        quietly(fit_tail(x ~ 1, rows, time = date, exposure = means[year])),
        exposure = tail(means, 1)
      ),
      holds(
        quietly(tail_regression(x ~ year, rows, time = date)), newdata = list(year = length(means))
      )
    )
  })
  as.list(
    stats::setNames(
      rowMeans(runs), c("exposure_low", "exposure_high", "regression_low", "regression_high")
    )
  )
})
store(cells, "yearly-price", paste(
  "Coverage of the last year's price of a low and of a high layer, in", samples, "books a row."
))

daily <- function(x) data.frame(date = first_day + seq_along(x), x)
season <- function(date) cospi(2 * as.numeric(date) / 365.25)
storms <- function(years) {
  rows <- claims(rpois(years, 6))
  rows <- rows[rep(seq_len(nrow(rows)), ceiling(pareto(nrow(rows), 1.5)^1.2)), ]
  transform(rows, x = x * rlnorm(length(x), 0, 0.4))
}
winters <- function(years) {
  rows <- claims(rpois(ceiling(years), 400))
  rows[runif(nrow(rows)) < (1 + season(rows$date)) / 2 & rows$date < first_day + 365.25 * years, ]
}
maxima <- function(x) data.frame(date = I(1950 + seq_along(x)), x)
steady <- list(
  claims = function() claims(rpois(20, 50)),
  few_claims = function() claims(rpois(12, 4)),
  varying_counts = function() claims(rnbinom(20, 3, mu = 80)),
  storms = function() storms(25),
  short_storms = function() storms(6),
  winter_claims = function() winters(10.5),
  short_winters = function() winters(3.4),
  annual_maxima = function() maxima(rexp(60)^-0.2),
  clustered_days = function() daily(models$max_ar_0.2$sample()),
  garch = function() daily(models$garch_0.15_0.8$sample()[1:2500]),
  seasonal_days = function() transform(daily(models$max_ar_0.5$sample()), x = x * 2^season(date)),
  short_seasonal = function() transform(daily(pareto(1000)), x = x * 2^season(date))
)
changing <- list(
  inflation = function() transform(claims(rpois(20, 50)), x = x * 1.05^year),
  fourfold_count = function() claims(rpois(20, 25 * 4^(0:19 / 19))),
  short_inflation = function() transform(claims(rpois(5, 300)), x = x * 1.15^year),
  warming_maxima = function() maxima(30 + 1:60 / 30 - log(rexp(60)))
)
records <- c(steady, changing)
cells <- over_grid(crossing(record = names(records)), seed + 100, function(cell) {
  warns <- function() {
    "trend" %in% names(quietly(fit_tail(x ~ 1, records[[cell$record]](), time = date))$flags)
  }
  list(
    has_trend = cell$record %in% names(changing), warned = mean(replicate(2.5 * samples, warns()))
  )
})
store(
  cells, "trend-warning",
  paste(
    "The share of", format(2.5 * samples, big.mark = ","), "records a row that warn of a trend."
  )
)
