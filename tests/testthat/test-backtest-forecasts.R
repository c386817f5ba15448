dax <- -as.vector(diff(log(EuStockMarkets[, "DAX"])))
past <- c(rep(NA, 100), apply(embed(head(dax, -1), 100), 1, quantile, 0.95))
tested <- function(x = dax, ..., exceedance = 0.05) tail_backtest(x, ..., exceedance = exceedance)

test_that("the tests are R's own binomial, Fisher and t tests", {
  limits <- replace(past, 500:510, NA)
  row <- tidy(tested(value_at_risk = limits, shortfall = 1.3 * limits))
  is_breach <- dax > limits
  pairs <- table(head(is_breach, -1), is_breach[-1])
  expect_equal(c(row$n, row$in_a_row), c(1748, pairs[2, 2]))
  expect_equal(row$breaches, sum(is_breach, na.rm = TRUE))
  expect_equal(row$p_rate, binom.test(row$breaches, 1748, 0.05)$p.value)
  expect_equal(row$p_clustering, fisher.test(pairs, alternative = "greater")$p.value)
  excesses <- ((dax - limits) / (0.3 * limits))[which(is_breach)]
  expect_equal(row$excess_ratio, mean(excesses))
  expect_equal(row$p_shortfall, t.test(excesses, mu = 1, alternative = "greater")$p.value)
})

test_that("conditional coverage has the exact law of its likelihood ratio", {
  sequences <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), 9)))
  for (p in c(0.02, 0.3)) {
    ratios <- apply(sequences, 1, plain_coverage_ratio, p)
    chances <- p^rowSums(sequences) * (1 - p)^rowSums(!sequences)
    found <- apply(sequences, 1, function(x) breach_tests(x + 0, rep(0.5, 9), p)$p_coverage)
    expect_close(found, vapply(ratios, function(ratio) sum(chances[ratios >= ratio - 1e-9]), 0))
  }
  set.seed(1)
  for (n in c(4900, 5100)) {
    x <- runif(n)
    asymptotic <- pchisq(plain_coverage_ratio(x > 0.9, 0.1), 2, lower.tail = FALSE)
    found <- breach_tests(x, rep(0.9, n), 0.1)$p_coverage
    expect_close(found, asymptotic, if (n < 5000) 0.02 else 1e-9)
  }
})

test_that("forecasts are compared on the rows that they share", {
  backtest <- tested(value_at_risk = list(past = past, flat = 0.015))
  table <- tidy(backtest)
  expect_identical(table$n, c(1759L, 1859L))
  y <- dax[-(1:100)]
  batch <- (0:1758 * 20) %/% 1759
  differences <- plain_loss(0.015, y, 0.05, y) - plain_loss(past[-(1:100)], y, 0.05, y)
  expect_close(
    c(table$difference[2], table$difference_error[2]), plain_jackknife(differences, batch, batch)
  )
  expect_identical(backtest$rows$flat, which(dax > 0.015))
  expect_match(printed(backtest), "On the 1,759 values that all methods forecast")
  expect_identical(tidy(tested(value_at_risk = cbind(past, flat = 0.015))), table)
})

test_that("one spell of breaches fails the tests, but is no verdict on the rate", {
  set.seed(2)
  x <- runif(1000)
  spell <- tidy(quietly(tested(replace(x / 2, 501:530, 2), value_at_risk = 1, exceedance = 0.01)))
  expect_lt(max(spell[c("p_rate", "p_clustering", "p_coverage")]), 1e-4)
  expect_identical(spell$breach_verdict, "cannot tell")
  year <- tidy(tested(x[1:250], value_at_risk = 0.9, exceedance = 0.01))
  expect_identical(year$breach_verdict, "too many")
  none <- tidy(tested(x, value_at_risk = 2, shortfall = 3))
  expect_identical(c(none$breach_verdict, none$p_shortfall), c("too few", NA))
})

test_that("forecasts follow their rows through formulas, subsets, times and tails", {
  days <- data.frame(gain = -dax, past, day = .Date(seq_along(dax)))[1859:1, ]
  backtest <- tail_backtest(
    gain ~ 1, days,
    value_at_risk = past, shortfall = 2 * past, exceedance = 0.05, tail = "left", time = day,
    subset = day > .Date(300)
  )
  past <- past[-(1:300)]
  plain <- tested(dax[-(1:300)], value_at_risk = past, shortfall = 2 * past)
  expect_identical(tidy(backtest), tidy(plain))
  expect_equal(backtest$rows$past, 1560 - plain$rows$past)
})

test_that("bad forecasts are refused with their cause", {
  expect_input_error(tail_backtest(dax, value_at_risk = past), "exceedance = 0.01")
  expect_input_error(tested(value_at_risk = past[-1]), "1859 rows, not 1858")
  expect_input_error(tested(value_at_risk = NA), "Fewer than two rows")
  expect_input_error(tested(value_at_risk = replace(past, 200, Inf)), "row 200")
  expect_input_error(tested(value_at_risk = list(a = past, past)), "name of its own")
  expect_input_error(tested(shortfall = past), "needs `value_at_risk`")
  expect_input_error(tested(value_at_risk = past, shortfall = past / 2), "above the value at risk")
  expect_input_error(tested(value_at_risk = past, shortfall = list(other = 1)), "named as those")
  expect_input_error(tested(value_at_risk = past, size = 100), "nothing is fitted")
  expect_input_error(tested(value_at_risk = past, cluster = seq_along(dax)), "one series")
  expect_identical(warnings_of(tested(-dax, value_at_risk = -past, tail = "left")), "side")
})

test_that("the summary of a rolling fit is the same backtest, and has the same chart", {
  rolling <- quietly(rolling_tail(dax, 500, 250))
  summary <- summary(rolling, 0.05)
  limits <- rep(c(NA, NA, quietly(tail_quantile(rolling, 0.05))$estimate), each = 250)[1:1859]
  backtest <- tested(value_at_risk = limits)
  expect_identical(tidy(summary), tidy(backtest)[names(tidy(summary))])
  expect_identical(summary$p_coverage, tidy(backtest)$p_coverage)
  for (scene in list(rolling_breach_scene(summary), backtest_scenes(backtest, NULL)[[1]])) {
    expect_equal(scene$layers[[3]]$data$x, summary$rows)
  }
  withr::local_pdf(NULL)
  expect_identical(expect_silent(plot(summary)), summary)
  expect_silent(plot(backtest))
  pair <- tested(value_at_risk = cbind(limits, past))
  expect_silent(plot(pair))
  expect_identical(par("mfrow"), c(1L, 1L))
  expect_silent(plot(backtest, "ratio"))
  expect_input_error(plot(summary(quietly(rolling_tail(dax, 1859)))), "no value follows")

  # Version 0.3.0 saved these fields alone.
  saved <- summary
  saved[c("p_coverage", "sample", "series")] <- NULL
  expect_identical(tidy(saved), replace(tidy(summary), "p_coverage", NA_real_))
  expect_match(printed(summary), printed(saved), fixed = TRUE)
  expect_input_error(plot(saved), "earlier version")
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(summary)))
  expect_silent(print(ggplot2::autoplot(pair)))
})

test_that("the chart of a long series keeps its extremes", {
  set.seed(3)
  x <- rcauchy(1e5)
  shown <- outline_rows(x)
  expect_lte(length(shown), 5000)
  expect_identical(range(x[shown]), range(x))
})

test_that("an argument that gives NULL is refused, unless it is NULL itself", {
  days <- data.frame(dax, past)
  expect_input_error(tested(value_at_risk = days$absent), "`days\\$absent`, which gives NULL")
  expect_input_error(tested(value_at_risk = past, shortfall = days$absent), "`shortfall` is")
  expect_input_error(tested(time = days$absent), "`time` is")
  expect_input_error(tested(ts(dax, 1991, frequency = 260), time = days$absent), "`time` is")
  expect_input_error(tested(dax ~ 1, days, cluster = days$absent), "`cluster` is")
  expect_input_error(tested(dax ~ 1, days, subset = days$absent), "`subset`")
  expect_identical(
    tested(value_at_risk = past, shortfall = NULL, time = NULL, cluster = NULL),
    tested(value_at_risk = past)
  )
})

test_that("series with different times are refused until they are merged", {
  breaches <- function(...) tidy(tested(...))$breaches
  expected <- breaches(dax[-1], value_at_risk = past[-1859])
  x <- ts(dax, 1991, frequency = 260)
  late <- stats::lag(ts(past, 1991, frequency = 260), -1)
  expect_input_error(tested(x, value_at_risk = late), "different times.*Merge")
  expect_input_error(tested(x ~ 1, value_at_risk = list(a = past, b = late)), "different times")
  expect_input_error(tested(value_at_risk = late, shortfall = x + 1), "different times")
  both <- ts.intersect(x, late)
  expect_identical(breaches(both[, "x"], value_at_risk = both[, "late"]), expected)
  expect_identical(breaches(x, value_at_risk = as.numeric(late)), breaches(value_at_risk = past))
  skip_if_not_installed("xts")
  for (series in list(zoo::zoo, xts::xts)) {
    x <- series(dax, .Date(1:1859))
    late <- series(past, .Date(2:1860))
    expect_input_error(tested(x, value_at_risk = late), "different times")
    both <- merge(x, late, all = FALSE)
    expect_input_error(tested(x ~ 1, both, value_at_risk = !!late[-1]), "different")
    expect_identical(breaches(both[, "x"], value_at_risk = both[, "late"]), expected)
  }
})

test_that("rows of one time get no tests of their order", {
  set.seed(4)
  x <- c(replicate(40, sort(rexp(100))))
  year <- rep(1981:2020, each = 100)
  backtest <- tested(x, value_at_risk = qexp(0.95), time = year)
  summary <- summary(quietly(rolling_tail(x, 1000, 500, time = year)), 0.05)
  expect_true(all(is.na(c(tidy(backtest)[order_tests], summary[order_tests]))))
  expect_gt(min(tidy(backtest)$p_rate, summary$p_rate), 0.01)
  for (result in list(backtest, summary)) expect_match(printed(result), "share a time")
  few <- tested(x, value_at_risk = 3, time = rep(2001:2004, each = 1000))
  expect_identical(tidy(few)$breach_verdict, "cannot tell")
})

test_that("the print-out explains ties, and does not doubt a verdict that it gives", {
  set.seed(1)
  counts <- quietly(tested(rpois(5000, 2), value_at_risk = 6, exceedance = 0.01))
  expect_match(printed(counts), "tie with their forecast \\(68\\).*needs more than Kupiec")
  plain <- printed(tested(runif(250), value_at_risk = 0.9, exceedance = 0.01))
  expect_match(plain, "too many")
  expect_no_match(plain, "Too few|comparison|tie")
})

test_that("rolling fits of several columns get a backtest each", {
  rolling <- quietly(rolling_tail(diff(log(EuStockMarkets))[, 1:2], 500, 500))
  each <- summary(rolling, 0.05)
  expect_s3_class(each, "tail_by_group")
  expect_identical(each$SMI, summary(rolling$SMI, 0.05))
  expect_identical(rev(tidy(each))[[1]], c(each$DAX$p_coverage, each$SMI$p_coverage))
  expect_true(all(c("DAX", "SMI") %in% drawn_text(each)))
  expect_identical(warnings_of(summary(rolling, 0.99)), "side")
  expect_warning(summary(rolling$DAX, 0.99), "rolling, 0.01", class = "maxspectrum_warning_side")
  expect_silent(summary(rolling, 0.01))
  expect_s3_class(summary(extremal_index(diff(log(EuStockMarkets)))), "table")
})
