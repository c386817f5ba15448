lomax <- function(p, alpha = 1, lower.tail = TRUE) (if (lower.tail) 1 - p else p)^(-1 / alpha) - 1
value_at <- function(total, p) quietly(tail_quantile(total, p))$estimate
mean_of <- function(total) quietly(tail_layer(total, 0))$estimate
fires <- quietly(fit_tail(loss ~ 1, danish_fire, "adaptive", time = date))

test_that("the reference totals hold to four digits", {
  at_rates <- function(law, ...) {
    vapply(10^(-1:3), function(rate) value_at(tail_total(law, rate, ...), 0.001), 0)
  }
  expect_within(at_rates(qlnorm, sdlog = 2), c(105.36, 490.55, 1779.1, 5853.1, 21149), 5e-5)
  expect_within(at_rates(lomax), c(99.35, 1004.9, 10081, 101050, 1012800), 5e-5)
  expect_within(value_at(tail_total(tail_distribution(qlnorm, sdlog = 2), 100), 1e-3), 5853.1, 5e-5)
})

test_that("totals with a closed form hold at any rate, with any counts", {
  skip_on_cran()
  levy <- function(p, lower.tail = TRUE) 1 / qchisq(p, 1, lower.tail = !lower.tail)
  laws <- list(
    list(tail_distribution(qexp), exponentials_pass),
    list(tail_distribution(levy), function(x, n) pchisq(n^2 / x, 1))
  )
  cases <- list(c(0.01, 0), c(3, 0.5), c(2000, 0.02), c(1e5, 0), c(1e5, 1e-5))
  for (law in laws) for (case in cases) {
    total <- tail_total(law[[1]], case[1], dispersion = 1 + case[1] * case[2])
    p <- c(if (case[1] > 1) 0.5, 0.005, 1e-7)
    expect_within(value_at(total, p), plain_total_quantile(p, law[[2]], case[1], case[2]), 2e-4)
  }
})

test_that("every figure of a total of whole numbers is the recursion's", {
  for (variation in c(0, 0.3)) {
    total <- tail_total(qpois, 4, lambda = 3, dispersion = 1 + 4 * variation)
    chances <- plain_total(dpois(0:40, 3), 4, 300, variation)
    above <- 1 - cumsum(chances)
    expect_within(tail_probability(total, c(0, 4.5, 30.5))$estimate, above[c(1, 5, 31)], 1e-4)
    worst <- match(TRUE, above <= 0.01) - 1
    expect_within(value_at(total, 0.01), worst, 2e-4)
    shortfall <- worst + sum(above[-seq_len(worst)]) / 0.01
    expect_within(tail_shortfall(total, 0.01)$estimate, shortfall, 1e-4)
    layers <- tail_layer(total, c(0, 10), c(Inf, 15))$estimate
    expect_within(layers, c(12, sum(above[11:25])), 1e-4)
  }
  expect_identical(value_at(total, c(0, 0.99)), c(Inf, 0))
})

test_that("policy limits cut each claim", {
  total <- tail_total(qpois, 4, lambda = 3, policy_limits = c(2, 2, 5, Inf))
  held <- function(limit) tapply(dpois(0:40, 3), factor(pmin(0:40, limit), 0:40), sum, default = 0)
  chances <- plain_total((2 * held(2) + held(5) + held(Inf)) / 4, 4, 30)
  expect_within(tail_probability(total, 20.5)$estimate, 1 - sum(chances[1:21]), 1e-4)
  capped <- tail_total(lomax, 10, alpha = 0.5, policy_limits = 99)
  expect_within(mean_of(capped), 10 * 18, 1e-4)
  expect_identical(tail_shape(capped)$estimate, 0)
})

test_that("an infinite mean is Inf, and the far tail is that of one claim", {
  total <- tail_total(lomax, 10, alpha = 0.8)
  expect_identical(warnings_of(shortfall <- tail_shortfall(total, 0.01)), "infinite")
  expect_identical(c(shortfall$estimate, mean_of(total)), c(Inf, Inf))
  expect_identical(warnings_of(far <- tail_quantile(total, 1e-14)), "numerical")
  expect_within(far$estimate, 1e15^1.25, 1e-3)
  expect_within(quietly(tail_probability(total, far$estimate))$estimate, 1e-14, 1e-6)
  expect_within(tail_shape(total)$estimate, 1.25, 1e-6)
})

test_that("a total that has a chance of its own is not passed by itself", {
  for (limit in c(2, 0.3, 100 / 7)) {
    total <- tail_total(lomax, 1, list(attachment = 1, limit = limit), "ceded")
    expect_length(warnings_of(at <- tail_probability(total, limit * 1:2)$estimate), 0)
    expect_within(at, tail_probability(total, limit * 1:2 * 1.0002)$estimate, 3e-3)
  }
  ones <- tail_total(function(p) 1 + 0 * p, 3)
  expect_within(as.function(ones, "p")(0:5), ppois(0:5, 3), 1e-6)
  expect_input_error(as.function(ones, "d"), "no density")
  tenths <- tail_total(function(p) 0.1 + 0 * p, 40)
  expect_identical(warnings_of(tail_probability(tenths, 4)), "numerical")
})

test_that("each draw is the total of that draw's claims", {
  skip_on_cran()
  total <- tail_total(fires, policy_limits = 300)
  means <- quietly(tail_layer(total, 0, draws = TRUE))
  expect_within(means$draws, tail_layer(fires, 0, 300, per = "year", draws = TRUE)$draws, 1e-9)
  figures <- tail_quantile(total, 0.005, draws = TRUE)
  expect_equal(c(figures$lower, figures$upper), sort(figures$draws)[c(16, 586)])
  expect_equal(return_level(total, 200)$upper, figures$upper)
  expect_identical(
    withr::with_options(list(maxspectrum.threads = 1), tail_quantile(total, 0.005, draws = TRUE)),
    figures
  )
  expect_match(printed(figures), "year's total, gross.*variance is 4.86.*predictive = TRUE")

  # The fitted claims, rounded to quarters.
  cdf <- as.function(fires, "p")
  masses <- diff(c(0, cdf(seq(0.125, 50, 0.25)), 1))
  plain <- match(TRUE, cumsum(plain_total(masses, 20, 1000)) >= 0.995) / 4
  expect_within(value_at(tail_total(fires, 20, policy_limits = 50), 0.005), plain, 0.005)
})

test_that("the predictive law is the mixture of the draws", {
  skip_on_cran()
  total <- tail_total(fires)
  mixed <- tail_quantile(tail_total(fires, predictive = TRUE), 0.005)
  expect_identical(c(mixed$lower, mixed$upper), rep(mixed$estimate, 2))
  expect_within(mean(tail_probability(total, mixed$estimate, draws = TRUE)$draws), 0.005, 1e-5)
  expect_match(printed(mixed), "predictive law")
  both <- summary(total)
  expect_identical(both$predictive[3], mixed$estimate)
  expect_match(printed(both), "`predictive` is the quantile")
  years <- unlist(simulate(total, 3000, seed = 1, uncertainty = TRUE))
  expect_close(mean(years > both$predictive[1]), 0.1, 0.02)
})

test_that("counts come from the record, with their doubt, or are given", {
  skip_on_cran()
  set.seed(1)
  size <- rep(c(1, 2), each = 6)
  book <- data.frame(year = rep(2001:2012, rnbinom(12, 10, mu = 200 * size)))
  book <- transform(book, loss = runif(length(year)), size = size[year - 2000])
  fit <- quietly(fit_tail(loss ~ 1, book, time = year, exposure = size))
  expect_within(mean_of(tail_total(fit, exposure = 4)), 2 * mean_of(tail_total(fit)), 1e-9)
  varying <- tail_quantile(tail_total(fit), 0.005)
  poisson <- tail_quantile(tail_total(fit, dispersion = 1), 0.005)
  expect_gt(varying$estimate, 1.3 * poisson$estimate)
  expect_gt(varying$upper / varying$lower, 1.1 * poisson$upper / poisson$lower)
})

test_that("groups have a total each, and add up", {
  skip_on_cran()
  set.seed(2)
  lines <- data.frame(loss = rexp(6000), line = c("fire", "motor"))
  fits <- quietly(fit_tail(loss ~ line, lines, "adaptive"))
  rates <- c(motor = 30, fire = 10)
  each <- tail_total(fits, rates, dispersion = 2)
  expect_named(each, c("fire", "motor"))
  expect_identical(value_at(each["motor"], 0.01), value_at(each, 0.01)[2])
  held <- tail_total(fits, rates, policy_limits = c(motor = 1, fire = Inf))
  expect_within(mean_of(held), c(10, 30 * pexp(1)), 0.05)
  expect_holds(tail_layer(each, 0, contrast = "ratio"), 3)
  draws_of <- function(total) quietly(tail_layer(total, 0, draws = TRUE))$draws
  expect_within(draws_of(tail_total(fits, rates, sum = TRUE)), colSums(draws_of(each)), 1e-9)
  # Negative binomial counts with one dispersion add up to such a count.
  both <- tail_quantile(tail_total(fits, rates, dispersion = 5, sum = TRUE), 0.005)
  truth <- plain_total_quantile(0.005, exponentials_pass, 40, 0.1)
  expect_holds(both, truth)
  expect_within(both$estimate, truth, 0.03)
})

test_that("a sum warns of groups that share their busy years", {
  skip_on_cran()
  set.seed(5)
  warned <- function(counts) {
    rows <- data.frame(year = rep(2000 + row(counts), counts), loss = pareto(sum(counts)))
    rows$line <- factor(rep(col(counts), counts))
    regression <- quietly(tail_regression(loss ~ line, rows, time = year))
    fits <- list(
      quietly(fit_tail(loss ~ line, rows, time = year)),
      tail_distribution(regression, data.frame(line = gl(3, 1)))
    )
    vapply(fits, function(fit) "independent" %in% warnings_of(tail_total(fit, sum = TRUE)), NA)
  }
  expect_identical(warned(matrix(rpois(60, 5 * rgamma(20, 10)), 20)), c(TRUE, TRUE))
  expect_identical(warned(matrix(rpois(60, 5 * rgamma(60, 10)), 20)), c(FALSE, FALSE))
})

test_that("rows whose rates follow the time can be summed, and no rows can have a dispersion", {
  skip_on_cran()
  set.seed(1)
  rows <- data.frame(line = gl(2, 300), year = sample(2001:2020, 600, TRUE), loss = pareto(600))
  fit <- quietly(tail_regression(loss ~ line + year, rows, time = year))
  lines <- data.frame(line = gl(2, 1), year = 2020)
  mean_of <- function(...) {
    treaty <- data.frame(attachment = 2, limit = 5)
    total <- quietly(tail_total(fit, newdata = lines, treaty = treaty, part = "ceded", ...))
    quietly(tail_layer(total, 0))$estimate
  }
  prices <- quietly(tail_layer(fit, 2, 5, per = "year", newdata = lines))$estimate
  expect_equal(mean_of(), prices, tolerance = 0.01)
  expect_equal(mean_of(sum = TRUE), sum(prices), tolerance = 0.01)
  expect_length(quietly(tail_total(fit, 10, newdata = lines[0, ], dispersion = 2)), 0)
})

test_that("regressions, pooled and rolling fits have totals", {
  skip_on_cran()
  set.seed(3)
  rows <- data.frame(size = gl(2, 1, 4000), date = as.Date("2010-01-01") + sample(3652, 4000, TRUE))
  rows$loss <- rlnorm(4000) * as.integer(rows$size)
  truth <- value_at(tail_total(qlnorm, 200), 0.005) * 1:2
  fit <- quietly(tail_regression(loss ~ size, rows, time = date))
  new <- rows[1:2, "size", drop = FALSE]
  expect_holds(quietly(tail_quantile(tail_total(fit, newdata = new), 0.005)), truth)
  stated <- tail_total(fit, c(10, 40), newdata = new, policy_limits = c(5, 9), by_row = TRUE)
  layers <- quietly(tail_layer(fit, 0, c(5, 9), newdata = new))$estimate[c(1, 4)]
  expect_within(mean_of(stated), c(10, 40) * layers, 1e-9)
  expect_length(quietly(tail_total(fit, newdata = new, sum = TRUE)), 1)
  expect_input_error(tail_total(fit, newdata = rbind(new, new), sum = TRUE), "count again")
  pooled <- quietly(fit_tail(loss ~ size, rows, pool = TRUE))
  expect_holds(quietly(tail_quantile(tail_total(pooled, 200), 0.005)), truth)
  windows <- quietly(rolling_tail(rows$loss[rows$size == 1], 1000, 1000))
  expect_holds(quietly(tail_quantile(tail_total(windows, 200), 0.005)), truth[1])
  expect_input_error(tail_total(windows, 200, sum = TRUE), "one series")
})

test_that("a total says what its fit cannot tell", {
  line <- fit_tail(danish_fire$loss)
  expect_identical(warnings_of(tail_total(line, 197)), "body")
  expect_length(warnings_of(tail_total(line, 197, list(attachment = 50, limit = 50), "ceded")), 0)
  set.seed(4)
  days <- quietly(fit_tail(rexp(2000), "adaptive", time = as.Date("2000-01-01") + 1:2000))
  expect_identical(warnings_of(tail_total(days)), "events")
  expect_identical(warnings_of(tail_total(quietly(update(days, events = "peak")))), "events")
  storms <- quietly(fit_tail(rexp(2000), cluster = rep(1:500, 4)))
  expect_identical(warnings_of(tail_total(storms, 10)), "independent")
  maxima <- quietly(fit_tail(frechet(60), time = 1961:2020, record = "maxima"))
  expect_input_error(tail_total(maxima), "largest value of each year")
})

test_that("bad requests for a total name their cause", {
  expect_input_error(tail_total(qexp), "`per_year` is missing")
  expect_input_error(tail_total(qexp, -1), "`per_year`")
  expect_input_error(tail_total(qnorm, 1), "negative values")
  expect_input_error(tail_total(qexp, 1, dispersion = 0.5), "1 or more")
  expect_input_error(tail_total(qexp, 1, part = "net"), "needs a `treaty`")
  expect_input_error(tail_total(tail_total(qexp, 1), 1), "total already")
  expect_input_error(tail_total(fires, rate = 3), "rate")
  expect_input_error(tail_total(quietly(fit_tail(c(-20, loss), "adaptive")), 5), "negative values")
  total <- tail_total(qexp, 1)
  expect_input_error(tail_layer(total, 1, per_year = 5), "a year has one")
  expect_input_error(return_level(total, 10, 5), "a year has one")
  expect_input_error(tail_layer(total, 1, policy_limits = 5), "about each claim")
})

test_that("a total prints, plots and is saved", {
  total <- tail_total(qexp, 5)
  expect_match(printed(total), "year's total, from a known law.*5 claims on average")
  expect_identical(distribution_scenes(total)[[1]]$ylab, "A year's gross total")
  expect_identical(value_at(unserialize(serialize(total, NULL)), 0.1), value_at(total, 0.1))
  n <- 1:50
  expect_within(as.function(total, "d")(6), sum(dpois(n, 5) * dgamma(6, n)), 1e-3)
})
