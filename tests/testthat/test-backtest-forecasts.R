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
  spell <- tidy(tested(replace(x / 2, 501:530, 2), value_at_risk = 1, exceedance = 0.01))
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
  expect_identical(tidy(saved), tidy(summary))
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
