empty <- maxspectrum(numeric())

test_that("chunking changes nothing", {
  set.seed(1)
  for (i in 1:20) {
    x <- rt(sample(2:6000, 1), 1)
    tail <- sample(c("right", "left", "both"), 1)
    chunks <- split(x, factor(findInterval(seq_along(x), sort(sample(length(x), 8, TRUE))), 0:10))
    streamed <- Reduce(update, chunks, maxspectrum(numeric(), tail = tail))
    expect_close(means_of(streamed), means_of(maxspectrum(x, tail = tail)), 1e-11)
    expect_equal(nobs(streamed), length(x))
  }
  expect_equal(coef(fit_tail(Reduce(update, loss[1:300], empty))), coef(fit_tail(loss[1:300])))
})

test_that("the state is small, and counts past 2^31 are right", {
  spectrum <- maxspectrum(loss[1:2048])
  for (i in 1:22) spectrum <- c(spectrum, spectrum)
  spectrum <- update(spectrum, loss[1:5])
  expect_identical(nobs(spectrum), 2^33 + 5)
  expect_identical(as.data.frame(spectrum)$n_blocks, (2^33 + 5) %/% 2^(1:33))
  expect_close(means_of(spectrum)[3:11], plain_spectrum(loss[1:2048])[3:11])
  expect_match(printed(spectrum), "8,589,934,597 values")
  expect_lt(length(serialize(spectrum, NULL)), 3000)
  expect_input_error(for (i in 1:30) spectrum <- c(spectrum, spectrum), "2\\^53")
})

test_that("a failed update leaves the old spectrum usable", {
  first <- maxspectrum(loss[1:1000])
  expect_input_error(update(first, c(loss[1001:1500], NA)), "missing")
  expect_identical(first, maxspectrum(loss[1:1000]))
  whole <- update(first, c(NA, loss[-(1:1000)]), na.rm = TRUE)
  expect_close(means_of(whole), plain_spectrum(loss))
  expect_equal(whole$n_dropped, 1)
})

test_that("a stream keeps the evidence for the warnings", {
  streamed <- function(x, size) Reduce(update, split(x, seq_along(x) %/% size), empty)
  expect_identical(warnings_of(fit_tail(streamed(sort(loss), 100))), "order")
  expect_identical(warnings_of(fit_tail(streamed(-sort(-loss[1:100]), 1))), "order")
  expect_true("ties" %in% warnings_of(fit_tail(streamed(pmin(loss, 50), 100))))
})

test_that("a saved spectrum resumes in a new process", {
  skip_unless_installed()
  file <- withr::local_tempfile()
  saveRDS(maxspectrum(loss[1:777]), file)
  resumed <- callr::r(args = list(file), function(file) {
    library(maxspectrum)
    update(readRDS(file), danish_fire$loss[-(1:777)])
  })
  expect_close(means_of(resumed), plain_spectrum(loss), 1e-11)
})

test_that("the readr recipe works", {
  skip_if_not_installed("readr")
  file <- withr::local_tempfile()
  write.csv(danish_fire, file, row.names = FALSE)
  add <- readr::AccumulateCallback$new(function(d, at, spectrum) update(spectrum, d$loss), empty)
  spectrum <- readr::read_csv_chunked(file, add, 500, col_types = "Dd", progress = FALSE)
  expect_close(means_of(spectrum), plain_spectrum(loss), 1e-11)
})

test_that("the readBin recipe works", {
  file <- withr::local_tempfile()
  writeBin(loss, file)
  connection <- withr::local_connection(file(file, "rb"))
  spectrum <- empty
  while (length(chunk <- readBin(connection, "double", 300)) > 0) {
    spectrum <- update(spectrum, chunk)
  }
  expect_close(means_of(spectrum), plain_spectrum(loss), 1e-11)
})

test_that("the database recipe works", {
  skip_if_not_installed("RSQLite")
  database <- withr::local_db_connection(DBI::dbConnect(RSQLite::SQLite(), ":memory:"))
  DBI::dbWriteTable(database, "fires", danish_fire)
  query <- DBI::dbSendQuery(database, "SELECT loss FROM fires ORDER BY rowid")
  spectrum <- empty
  while (!DBI::dbHasCompleted(query)) spectrum <- update(spectrum, DBI::dbFetch(query, 197))
  DBI::dbClearResult(query)
  expect_close(means_of(spectrum), plain_spectrum(loss), 1e-11)
})

test_that("pooling gives the spectrum of the documented rearrangement", {
  set.seed(2)
  for (i in 1:20) {
    parts <- lapply(c(sample(2:700, 1), sample(c(0:3, 100:700), sample(1:5, 1))), frechet)
    pooled <- do.call(c, lapply(parts, maxspectrum))
    expect_close(means_of(pooled), plain_spectrum(plain_pooling(parts)), 1e-11)
    expect_equal(nobs(pooled), sum(lengths(parts)))
  }
  expect_identical(means_of(c(empty, maxspectrum(loss), empty)), means_of(maxspectrum(loss)))
})

test_that("spectra that cannot be pooled or extended are refused", {
  expect_input_error(c(empty, maxspectrum(loss, tail = "both")), "different tails")
  expect_input_error(c(empty, maxspectrum(loss, "all")), "different blocks")
  expect_input_error(update(empty, loss, censored = loss > 9), "Start the stream")
  expect_input_error(update(maxspectrum(loss, weights = loss), loss), "Some parts have `weights`")
  expect_identical(c(maxspectrum(loss), use.names = FALSE), maxspectrum(loss))
  expect_input_error(c(empty, loss), "result of `maxspectrum")
  expect_input_error(update(empty, loss, tail = "left"), "tail")
})
