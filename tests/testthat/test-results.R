# Each fixture holds a result of every class, as a released version saved it, with the
# tidy() table that it gave then. Add one for a new format; never replace one.
for (file in list.files(test_path("fixtures"), full.names = TRUE)) {
  saved <- readRDS(file)

  test_that(paste(basename(file), "opens whole"), {
    withr::local_pdf(NULL)
    for (name in names(saved$results)) {
      result <- saved$results[[name]]
      expect_equal(tidy(result)[names(saved$tables[[name]])], saved$tables[[name]])
      if (!is_plottable(result)) next
      if (!inherits(result, "rolling_tail")) expect_gte(nrow(glance(result)), 1)
      expect_match(printed(result), "300 values|2 groups")
      expect_silent(plot(result))
    }
    expect_match(printed(saved$summary), "Selection")
    expect_match(printed(saved$interval), "order alone")
  })

  test_that(paste(basename(file), "can be worked on"), {
    expect_close(means_of(update(saved$results$disjoint, loss[-(1:300)])), plain_spectrum(loss))
    expect_equal(alpha_of(saved$results$order_free), alpha_of(loss[1:300], blocks = "all"))
    expect_length(permutation_bootstrap(saved$results$gls, 5)$H, 5)
    expect_gt(tail_quantile(saved$results$adaptive, 1e-3)$lower, 10)
    expect_covers(fit_tail(saved$results$order_free, "adaptive"), saved$results$adaptive$H)
    expect_match(printed(summary(saved$results$adaptive)), "Curvature: passed")
    expect_s3_class(tail_test(saved$results$adaptive), "htest")
    withr::local_pdf(NULL)
    expect_silent(plot(saved$results$adaptive, which = "all"))
  })
}

test_that("described rows of format 2 still fit and extend", {
  skip_if_not_installed("survival")
  described <- readRDS(test_path("fixtures", "format-2.rds"))$results$described
  expect_lt(distance(update(described), described), 0.2)
  expect_length(residuals(described), 300)
  expect_identical(nobs(update(described$spectrum, loss, weights = 1)), 300 + 2167)

  # Version 0.2.0 made these from the Danish losses.
  saved <- readRDS(test_path("saved", "format-2-bins.rds"))
  now <- update(saved$bins)
  expect_identical(coef(fit_tail(saved$bins$spectrum)), coef(now))
  expect_identical(tail_quantile(saved$bins, 0.1), tail_quantile(now, 0.1))
  expect_identical(
    coef(fit_tail(update(saved$bins$spectrum, loss))), coef(fit_tail(update(now$spectrum, loss)))
  )
  bins <- hist(loss[loss > 3], 2^(1:9), plot = FALSE)
  expect_identical(coef(fit_tail(saved$cut_bins)), coef(fit_tail(bins, observed_above = 3)))
})

test_that("regressions, and pooled, dated and columned fits, open from format 3", {
  saved <- readRDS(test_path("saved", "format-3-groups.rds"))
  expect_true(is_in_columns(saved$results$columns))
  for (name in names(saved$results)) {
    result <- saved$results[[name]]
    table <- tidy(result)
    # A regression's saved table has the shrunk coefficients as its estimates.
    table$estimate <- table[["shrunk"]] %||% table$estimate
    expect_equal(table[names(table) != "shrunk"], saved$tables[[name]])
    expect_match(printed(result), "300|3 groups")
  }
  expect_equal(saved$results$columns$fits[[2]]$H, saved$tables$columns$estimate[5])
  risks <- list(
    tail_quantile(saved$results$columns, 0.01), tail_quantile(saved$results$pooled, 0.01),
    tail_quantile(saved$results$regression, 0.01, newdata = data.frame(part = 2)),
    return_level(saved$results$dated, 5)
  )
  for (risk in risks) expect_true(all(risk$estimate > 5 & risk$estimate < 1000))
})

test_that("the fixtures hold every class", {
  saved <- readRDS(test_path("fixtures", paste0("format-", format_version, ".rds")))
  expect_identical(lapply(saved$results, class), lapply(every_result(), class))
})

test_that("results are plain values", {
  results <- every_result()
  expect_identical(unserialize(serialize(results, NULL)), results)
})

test_that("an unknown format is refused", {
  fit <- fit_tail(loss)
  fit$format_version <- 99L
  expect_input_error(coef(fit), "Update the package")
})

test_that("an order-free spectrum of format 1 says why it cannot be extended", {
  old <- readRDS(test_path("fixtures", "format-1.rds"))$results$order_free
  expect_input_error(update(old, 1), "saved it without a tally")
  expect_input_error(c(maxspectrum(loss, "all"), old), "saved it without a tally")
})
