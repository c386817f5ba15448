skip_if_not_installed("future.apply")

parts <- split(loss, format(danish_fire$date, "%Y"))
pooled <- do.call(c, unname(lapply(parts, maxspectrum)))

local_workers <- function(n, envir = parent.frame()) {
  skip_unless_installed()
  future::plan(future::multisession, workers = n)
  withr::defer(future::plan(future::sequential), envir)
}

test_that("the result is the pooled spectrum, and the random state is left alone", {
  set.seed(1)
  seed <- .Random.seed
  expect_identical(maxspectrum_partitions(parts, identity), pooled)
  expect_identical(maxspectrum_partitions(parts, maxspectrum), pooled)
  expect_identical(.Random.seed, seed)
  both <- maxspectrum_partitions(parts, function(x) c(NA, -x), tail = "both", na.rm = TRUE)
  expect_equal(c(means_of(both), both$n_dropped), c(means_of(pooled), 11))
})

test_that("worker processes give the same result, random or not", {
  draw <- function() withr::with_seed(1, maxspectrum_partitions(1:3, function(i) 1 / runif(500)))
  drawn <- draw()
  local_workers(2)
  expect_identical(maxspectrum_partitions(parts, identity), pooled)
  expect_identical(draw(), drawn)
  expect_false(maxspectrum_partitions(1, function(i) Sys.getpid())$largest == Sys.getpid())
})

test_that("workers see the caller's globals and attached packages", {
  local_workers(2)
  rlang::local_bindings(partition_unit = 4, .env = globalenv())
  withr::local_package("tools")
  read <- evalq(function(x) x * partition_unit * nchar(file_ext("a.b")), globalenv())
  expect_close(means_of(maxspectrum_partitions(parts[1:2], read))[1], 2 + means_of(
    maxspectrum_partitions(parts[1:2], identity)
  )[1])
})

test_that("a failed partition is named", {
  local_workers(2)
  read <- function(name) if (name == "b.csv") stop("no such {file} 100%") else 1:10
  expect_input_error(
    maxspectrum_partitions(c("a.csv", "b.csv"), read),
    "2 \\(b.csv\\) failed.*no such \\{file\\} 100%"
  )
  expect_input_error(maxspectrum_partitions(list(a = 1, b = "text"), identity), "\\(b\\).*text")
})

test_that("a dead worker's partition is named", {
  skip_on_os("windows")
  local_workers(2)
  read <- function(i) if (i == 13) tools::pskill(Sys.getpid(), tools::SIGKILL) else 1 / runif(9)
  expect_fit_error(maxspectrum_partitions(11:15, read), "partition 3 \\(13\\) died")
})

test_that("progress is reported for each partition", {
  skip_if_not_installed("progressr")
  withr::local_options(progressr.enable = TRUE)
  steps <- 0
  withCallingHandlers(maxspectrum_partitions(parts, identity), progression = function(progress) {
    if (progress$type == "update") steps <<- steps + progress$amount
  })
  expect_equal(steps, 11)
})

test_that("bad arguments are refused", {
  expect_input_error(maxspectrum_partitions(list(), identity), "partitions")
  expect_input_error(maxspectrum_partitions(parts, "readRDS"), "function")
  expect_input_error(maxspectrum_partitions(parts, identity, weights = 2), "belongs to rows")
  expect_input_error(maxspectrum_partitions(parts, maxspectrum, tail = "left"), "has the tail")
})

test_that("order-free spectra pool, with their descriptions", {
  all <- maxspectrum_partitions(parts, identity, blocks = "all")
  expect_identical(means_of(all), means_of(maxspectrum(loss, "all")))
  read <- function(x) maxspectrum(pmin(x, 30), censored = x >= 30)
  expect_equal(
    coef(fit_tail(maxspectrum_partitions(parts, read, trim = 40))),
    coef(fit_tail(pmin(loss, 30), censored = loss >= 30, trim = 40))
  )
})

test_that("a session without a seed keeps its kind of generator", {
  withr::local_preserve_seed()
  kinds <- RNGkind()
  rlang::env_unbind(globalenv(), ".Random.seed")
  maxspectrum_partitions(parts, identity)
  expect_null(globalenv()$.Random.seed)
  expect_identical(RNGkind(), kinds)
})

test_that("the user's own function called read reaches the workers", {
  local_workers(2)
  rlang::local_bindings(read = evalq(function(x) x, globalenv()), .env = globalenv())
  expect_identical(maxspectrum_partitions(parts, evalq(function(x) read(x), globalenv())), pooled)
})

test_that("a failure gives its error and no warning", {
  expect_silent(expect_input_error(maxspectrum_partitions(1:3, function(i) stop("lost")), "lost"))
})
