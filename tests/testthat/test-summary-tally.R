empty <- maxspectrum(numeric(), "all")

test_that("a large sample has the spectrum of its sorted values, on any number of threads", {
  # CRAN allows two threads.
  skip_on_cran()
  set.seed(1)
  x <- frechet(2^20 + 77)
  spectra <- lapply(1:3, function(threads) {
    withr::with_options(list(maxspectrum.threads = threads), maxspectrum(x, "all"))
  })
  expect_identical(spectra[[2]], spectra[[1]])
  expect_identical(spectra[[3]], spectra[[1]])
  expect_close(means_of(maxspectrum(x[1:70000], "all")), plain_order_free(x[1:70000]), 1e-5)
  expect_close(means_of(maxspectrum(x[1:65536], "all")), plain_order_free(x[1:65536]), 1e-7)
})

test_that("any order and any chunking give the same fit, from a state under 2 MB", {
  set.seed(2)
  x <- abs(rt(2e5, 2))
  whole <- fit_tail(x, "adaptive")
  for (values in list(x, sort(x))) {
    chunks <- split(values, sort(sample(9, length(x), TRUE)))
    streamed <- Reduce(update, chunks, empty, accumulate = TRUE)
    expect_lt(max(lengths(lapply(streamed, serialize, NULL))), 2e6)
    expect_lt(distance(fit_tail(streamed[[10]], "adaptive"), whole), 0.01)
    pooled <- do.call(c, lapply(rev(chunks), maxspectrum, "all"))
    expect_lt(distance(fit_tail(pooled, "adaptive"), whole), 0.01)
  }
  x <- x[1:65000]
  full <- maxspectrum(x, weights = runif(65000), counts = rpois(65000, 9), observed_above = x / 2)
  expect_lt(length(serialize(full, NULL)), 2e6)
})

test_that("integers are read as they are", {
  x <- as.integer(100 * pareto_sample)[rep(1:5000, 20)]
  expect_identical(maxspectrum(x, "all"), maxspectrum(as.double(x), "all"))
  expect_input_error(maxspectrum(c(x, NA), "all"), "position 100,001")
})

test_that("counts give the result of repeats, up to a total of 2^53", {
  counts <- table(round(loss))
  values <- as.numeric(names(counts))
  fit <- fit_tail(values, counts = counts)
  expect_identical(tidy(fit), tidy(fit_tail(round(loss), "adaptive")))
  expect_match(printed(fit), "only it can take `counts`")
  huge <- quietly(fit_tail(4^(0:52), counts = c(2^(52:1), 2)))
  expect_identical(nobs(huge), 2^53)
  expect_equal(huge$H, 2, tolerance = 0.02)
  expect_input_error(fit_tail(1:3, counts = c(2^52, 2^52, 1)), "2\\^53")
  for (bad in list(-1, 0.5, NA, Inf)) {
    expect_input_error(fit_tail(loss, counts = replace(loss^0, 7, bad)), "whole numbers.*row 7")
  }
  expect_input_error(fit_tail(loss, counts = 1:2), "one for each")
  expect_input_error(fit_tail(counts), "counts = as.vector")
  expect_input_error(
    fit_tail(data.frame(values, n = c(counts))), "counts = x\\[, 2\\]"
  )
})

test_that("a stream carries its descriptions", {
  set.seed(3)
  weights <- runif(2167) * rep(c(1, 1e3), c(1000, 2167 - 1000))
  stream <- maxspectrum(numeric(), observed_above = 0.9, trim = 9)
  for (rows in split(1:2167, 0:2166 %/% 500)) {
    stream <- update(stream, loss[rows], weights = weights[rows], censored = loss[rows] > 90)
  }
  whole <- fit_tail(loss, weights = weights, censored = loss > 90, observed_above = 0.9, trim = 9)
  expect_equal(tidy(fit_tail(stream)), tidy(whole))
  expect_input_error(update(stream, 0.5, weights = 1), "must lie below")
})
