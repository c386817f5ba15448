sorted <- sort(loss, decreasing = TRUE)
k <- c(5, 50, 500)

test_that("each estimator follows its definition", {
  excess <- function(k) log(sorted[1:k] / sorted[k + 1])
  definitions <- list(
    hill = function(k) mean(excess(k)),
    moment = function(k) mean(excess(k)) + 1 - 0.5 / (1 - mean(excess(k))^2 / mean(excess(k)^2)),
    pickands = function(k) log2((sorted[k] - sorted[2 * k]) / (sorted[2 * k] - sorted[4 * k])),
    kernel = function(k) weighted.mean(1:k * -diff(log(sorted[1:(k + 1)])), (1 - (1:k / k)^2)^2)
  )
  for (name in names(definitions)) {
    expect_close(tail_path(loss, name, k)$H, vapply(k, definitions[[name]], 0))
    expect_close(tail_path(loss, name)$H[k], tail_path(loss, name, k)$H)
  }
  expect_close(tail_path(loss, k = 50)$H_smooth, mean(vapply(51:100, definitions$hill, 0)))
  expect_close(tail_path(loss, k = 1000)$alpha, 1.393923, 1e-6)
  expect_equal(tail_path(loss, "kernel", kernel = "flat")[1:7], tail_path(loss)[1:7])
})

test_that("the estimators agree with fExtremes", {
  skip_if_not_installed("fExtremes")
  # It reports the mean of a path over the largest tenth of the negative values.
  theirs <- function(estimator) {
    estimator(-loss, p = 0.1, xiRange = c(-99, 99), doplot = FALSE, plottype = "upper")$xi[1]
  }
  expect_close(mean(tail_path(loss, "pickands", 1:54)$H), theirs(fExtremes::shaparmPickands))
  # Its Hill mean includes the threshold's own zero.
  hill <- tail_path(loss, "hill", 1:215)
  expect_close(mean(hill$H * hill$k / (hill$k + 1)), theirs(fExtremes::shaparmHill))
})

test_that("the estimators agree with tailestim 0.7.0", {
  # Its Hill, moment and Pickands paths on the Danish losses, at `k`.
  expect_close(tail_path(loss, "hill", k)$H, c(0.732533502, 0.536050821, 0.703836157), 1e-8)
  expect_close(tail_path(loss, "moment", k)$H, c(0.400486159, 0.601664576, 0.665494753), 1e-8)
  expect_close(tail_path(loss, "pickands", k)$H, c(0.054294119, 0.537169417, 0.664538829), 1e-8)
})

test_that("limits have the spread of the estimates", {
  set.seed(1)
  for (estimator in c("hill", "moment", "pickands", "kernel")) {
    rows <- replicate(200, unlist(tail_path(runif(1000)^-0.5, estimator, 200)[c("H", "H_upper")]))
    expect_equal(mean(rows[2, ] - rows[1, ]) / qnorm(0.975) / sd(rows[1, ]), 1, tolerance = 0.15)
  }
})

test_that("ties, zeros and negative values have a defined answer", {
  expect_equal(tail_path(c(loss, 0, -5))$H, tail_path(loss)$H)
  expect_equal(tail_path(-loss, tail = "left")$H, tail_path(loss)$H)
  expect_equal(tail_path(loss - 50, "pickands", k)$H, tail_path(loss, "pickands", k)$H)
  for (estimator in c("hill", "moment", "pickands", "kernel")) {
    path <- quietly(tail_path(pmin(round(loss), 20), estimator))
    expect_true(is.na(path$alpha[5]))
    expect_false(any(is.nan(as.matrix(path)) | is.infinite(path$H)))
  }
  expect_input_error(tail_path(-loss), "positive values")
  expect_input_error(tail_path(loss, k = 2167), "1 to 2,166")
  expect_input_error(tail_path(loss, "pickands", 600), "1 to 541")
})

test_that("a path prints", {
  expect_snapshot(tail_path(loss, "moment", k))
  expect_match(printed(tail_path(loss)), "2,156 more rows")
})

test_that("Hill's incomplete form is exposure over events", {
  set.seed(5)
  x <- frechet(400)
  censored <- runif(400) < 0.2
  weights <- runif(400, 1, 4)
  entry <- x * runif(400)
  path <- tail_path(
    x, k = c(20, 150), censored = censored, weights = weights, observed_above = entry
  )
  expected <- vapply(sort(x, TRUE)[c(21, 151)], function(u) {
    sum(weights * pmax(log(x / pmax(u, entry)), 0)) / sum(weights[x > u & !censored])
  }, 0)
  expect_close(path$H, expected)
  expect_close(tail_path(loss, k = 5:900, weights = 7)$H, tail_path(loss, k = 5:900)$H)
  expect_input_error(tail_path(x, "moment", censored = censored), "cannot take `censored`")
})

test_that("the censored and truncated forms have their reference values", {
  claims <- reference_data("liability_claims")
  path <- tail_path(claims$loss, k = c(100, 200), censored = claims$censored)
  expect_close(path$H, c(0.7826, 0.8564), 5e-5)
  size <- reference_data("secura_re")$size
  expect_close(tail_path(size, k = 95, observed_below = "estimate")$H, 0.2979, 5e-5)
})
