skip_if_not_installed("survival")

# The values, of which those with a `bound` are known only to lie below it unless they pass it.
under <- function(x, bound, lower = NA_real_) {
  survival::Surv(ifelse(x <= bound, lower, x), pmax(x, bound), type = "interval2")
}

beside_bounded <- function(x, bound, count = 500, ...) {
  fit_tail(under(c(x, -Inf), c(x * -Inf, bound), ...), counts = c(rep(1, length(x)), count))
}

test_that("the curve of bounded rows is Kaplan and Meier's from the top down", {
  set.seed(1)
  x <- pareto(1000)
  bound <- rep(c(-Inf, 2, 6), c(100, 300, 600))
  turned <- survival::survfit(survival::Surv(100 - pmax(x, bound), x > bound) ~ 1)
  at <- c(1.5, 2, 4, 6)
  expected <- 1 - summary(turned, times = 100 - rev(at) - 1e-9)$surv
  for (lower in c(NA, 0)) {
    found <- tail_probability(fit_tail(under(x, bound, lower)), at)
    expect_equal(found$estimate / rev(expected), rep(1, 4), tolerance = 0.05)
  }
})

test_that("a bound above the exact values keeps its size", {
  x <- withr::with_seed(1, pareto(80, 3))
  plain <- fit_tail(x, "adaptive")
  figures <- lapply(c(5, 10, 20, 1e9), function(b) tail_quantile(beside_bounded(x, b), 0.01))
  figures <- do.call(rbind, lapply(figures, as.data.frame))
  expect_holds(figures[2:3, ], 100^(1 / 3))
  expect_true(all(diff(figures$upper) > 0) && all(figures$upper[1:3] < c(5, 10, 20)))
  expect_equal(figures$upper[4], tail_quantile(plain, 0.01)$upper, tolerance = 1e-3)
  expect_equal(beside_bounded(x, 10)$H, plain$H)
  # Five hundred rows under 10 rule out a chance of 1% there, and say nothing of the median.
  expect_lt(tail_probability(beside_bounded(x, 10), 10)$upper, 3.7 / 580)
  middle <- function(fit) unlist(tail_quantile(fit, 0.5))
  expect_equal(middle(beside_bounded(x, 5)), middle(plain), tolerance = 0.01)
})

test_that("a flood of record may itself be the bound, and a huge count collapses nothing", {
  x <- withr::with_seed(1, pareto(80, 3))
  at_top <- tail_quantile(beside_bounded(x, max(x)), 0.01)
  just_above <- tail_quantile(beside_bounded(x, 1.05 * max(x)), 0.01)
  expect_equal(at_top$estimate, just_above$estimate, tolerance = 0.1)
  many <- tail_quantile(beside_bounded(x, 5, 1e9), 0.01)
  expect_true(many$upper < 5 && many$upper > 1.1 * many$lower)
})

test_that("floods above a perception threshold are counted among all the years", {
  skip_if_not_installed("evd")
  x <- withr::with_seed(1, evd::rgev(400, 1000, 300, 0.1))
  fit <- fit_tail(under(x, rep(c(2750, -Inf), c(350, 50))))
  expect_holds(tail_quantile(fit, 0.1), 1757)
  expect_equal(tail_quantile(fit, 0.1)$estimate, 1757, tolerance = 0.1)
  passing <- unlist(tail_probability(fit, 2750)[-1])
  expect_close(log(passing), log(c(5 / 400, binom.test(5, 400)$conf.int)), 0.2)
  expect_match(printed(fit), "[0-9]+ known only to lie at or below 2750")
})

test_that("two floods above a bound are two in all the years", {
  x <- withr::with_seed(4, c(pmin(pareto(80, 3), 9), 12, 20))
  passing <- unlist(tail_probability(beside_bounded(x, 10, 2000), 10)[-1])
  expect_close(log(passing), log(c(2 / 2082, binom.test(2, 2082)$conf.int)), 0.8)
})

test_that("the gap between the gauged values and a bound holds its share of the law", {
  set.seed(11)
  x <- 100 * pareto(10000)
  fit <- fit_tail(under(x, rep(c(0, 100 / sqrt(0.002)), c(500, 9500))))
  expect_holds(tail_quantile(fit, 0.005), 100 / sqrt(0.005))
})

test_that("a figure below every bound says that it is a guess", {
  x <- withr::with_seed(1, rnorm(1000, -1, 2))
  fit <- quietly(fit_tail(under(x, 1)))
  expect_true("bound" %in% warnings_of(tail_quantile(fit, 0.5)))
  expect_true("bound" %in% warnings_of(tail_probability(fit, 0.5)))
  expect_false("bound" %in% warnings_of(tail_quantile(fit, 0.05)))
  expect_false("bound" %in% warnings_of(tail_quantile(fit_tail(under(exp(x), 3, 0)), 0.5)))
})

test_that("many different bounds weigh as they do one by one", {
  x <- withr::with_seed(1, pareto(80, 3))
  bounds <- 5 * exp(0:599 / 300)
  upper <- function(bounds) {
    fit <- fit_tail(under(c(x, 0 * bounds), c(x * -Inf, bounds)))
    tail_quantile(fit, 0.001)$upper
  }
  expect_equal(upper(bounds), upper(rep(bounds[1:60 * 10 - 5], 10)), tolerance = 0.04)
})

test_that("wide intervals that cross each other do not hold the curve down", {
  set.seed(2)
  x <- pareto(20000)
  kind <- sample(3, 20000, TRUE, c(0.49, 0.49, 0.02))
  ends <- cbind(x, x)
  ends[kind == 1 & x < 30, ] <- rep(c(NA, 30), each = sum(kind == 1 & x < 30))
  is_wide <- kind == 2 & x > 1.4 & x < 100
  ends[is_wide, ] <- rep(c(1.4, 100), each = sum(is_wide))
  fit <- fit_tail(survival::Surv(ends[, 1], ends[, 2], type = "interval2"))
  expect_holds(tail_quantile(fit, c(0.1, 0.01)), sqrt(c(10, 100)))
})

test_that("very many late rows under bounds of their own leave a gap, which is said", {
  skip_on_cran()
  set.seed(1)
  entry <- exp(runif(5e4, 0, 3))
  bound <- exp(runif(5e4, 3.5, 4))
  x <- entry * pareto(5e4)
  expect_true("gap" %in% warnings_of(fit_tail(under(x, bound), observed_above = entry)))
})

test_that("values that a large tally has joined are no ties, and cells end between them", {
  skip_on_cran()
  x <- (-log(ppoints(1e5)))^-0.8
  fit <- fit_tail(under(rep(x, 5), rep(c(1e5, 1e5, 1e5, 6, -Inf), each = 1e5)))
  curve <- from_core(rs_survival(fit$spectrum))
  errors <- curve$hazard + log(-expm1(-curve$value^-1.25))
  expect_lt(max(abs(errors[curve$hazard < 4])), 0.003)
})

test_that("trimming passes over rows under a high bound", {
  x <- withr::with_seed(3, c(pareto(200), 900))
  trimmed <- update(beside_bounded(x, 1e9), trim = 1)
  expect_equal(trimmed$H, fit_tail(x, trim = 1)$H)
})

test_that("bounds alone, or with too few values, are refused by their cause", {
  expect_fit_error(beside_bounded(1:8, 50), "8 exact values.*below a bound")
  expect_fit_error(fit_tail(under(rep(0, 100), 1:100)), "0 exact values")
})

test_that("the flood files give the published figures", {
  pueblo <- reference_data("pueblo_intervals")
  fit <- fit_tail(survival::Surv(lo, hi, type = "interval2") ~ 1, pueblo, time = wy)
  level <- return_level(fit, 100)
  expect_holds(level, 39800)
  expect_lt(abs(log(level$estimate / 39800)), log(1.5))

  # Before the gauge, only floods above 18,000 were remembered. The figures are PeakFQ's.
  sandy <- reference_data("big_sandy_peaks")
  peaks <- sandy$q[match(1890:1973, sandy$wy)]
  fit <- fit_tail(under(replace(peaks, is.na(peaks), 0), ifelse(1890:1973 < 1930, 18000, -Inf)))
  expect_holds(return_level(fit, c(2, 100), per_year = 1), c(5310, 22959))
})
