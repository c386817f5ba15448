test_that("it is the gap between sliding and order-free maxima of rank scores", {
  set.seed(1)
  x <- round(max_autoregressive(300, 0.4), 1)
  sizes <- 2^(1:4)
  gap <- function(x) {
    scores <- -1 / log((rank(x) - 0.5) / length(x))
    sliding <- vapply(sizes, function(m) {
      mean(log2(vapply(seq_along(x), function(i) max(c(scores, scores)[i:(i + m - 1)]), 0)))
    }, 0)
    sliding - plain_order_free(scores)[1:4]
  }
  corrected <- 2 * gap(x) - (gap(x[1:150]) + gap(x[151:300])) / 2
  expected <- pmin(diff(c(1, sizes * 2^corrected)) / (sizes / 2), 1)
  expect_close(as.data.frame(quietly(extremal_index(x)))$theta, expected)
})

test_that("known indices are recovered", {
  set.seed(2)
  for (theta in c(1, 0.5, 0.2)) {
    index <- quietly(extremal_index(max_autoregressive(2^15, theta)))
    expect_close(coef(index), theta, 0.06)
    limits <- confint(index, level = 0.99)
    expect_true(limits[1] <= theta && theta <= limits[2])
  }
})

test_that("it depends on ranks alone, and takes a scale", {
  expect_same_result(extremal_index(log(loss)), extremal_index(loss))
  expect_identical(coef(extremal_index(-loss, tail = "left")), coef(extremal_index(loss)))
  index <- extremal_index(loss, scale = 2)
  expect_identical(coef(index), c(theta = as.data.frame(index)$theta[2]))
  expect_equal(tidy(index)$conf.low, confint(index)[1])
  expect_input_error(extremal_index(loss, scale = 8), "1 to 7")
  expect_fit_error(extremal_index(rep(1:2, 200)), "hardly vary")
  expect_fit_error(extremal_index(sort(loss)), "sorted or have a trend")
})

test_that("runs of equal values at the top are a cluster, not a cap", {
  set.seed(3)
  index <- expect_silent(extremal_index(rep(frechet(2000), each = 4)))
  expect_close(coef(index), 0.25, 0.05)
})

test_that("it prints", {
  expect_snapshot(extremal_index(diff(log(EuStockMarkets[, "DAX"])), tail = "both"))
})

test_that("gaps keep their places", {
  set.seed(4)
  z <- frechet(40003)
  moving <- do.call(pmax, lapply(0:3, function(lag) z[lag + 1:40000]))
  scattered <- runif(40000) < 0.3
  outages <- seq_len(40000) %% 1000 < 300
  for (lost in list(scattered, outages)) {
    expect_close(coef(extremal_index(replace(moving, lost, NA), na.rm = TRUE)), 0.25, 0.04)
    expect_gt(coef(extremal_index(replace(z[1:40000], lost, NA), na.rm = TRUE)), 0.9)
  }
})
