day <- as.Date("1991-01-01") + 0:10956

# The message of the warning that names a code, and the result of the call that it offers.
mend <- function(code, class = "maxspectrum_warning_code", envir = parent.frame()) {
  message <- NULL
  withCallingHandlers(code, maxspectrum_warning = function(warning) {
    if (inherits(warning, class)) message <<- conditionMessage(warning)
    invokeRestart("muffleWarning")
  })
  call <- str2lang(sub(".*?leave them out with `(.*?)`[.].*", "\\1", message))
  list(message = message, fit = quietly(eval(call, envir)))
}

codes_in <- function(x, ...) spectrum_codes(maxspectrum(x, "all", ...))$values

test_that("two values of 99 are named, and the offered call gives the clean level", {
  x <- withr::with_seed(1, round(rweibull(10957, 1.5, 1.5), 2))
  x[c(5, 900)] <- 99
  found <- mend(fit_tail(x, time = day))
  expect_match(found$message, "99 (2 rows) looks like a code", fixed = TRUE)
  expect_equal(quietly(return_level(found$fit, 20))$estimate, 6.4, tolerance = 0.02)
  expect_identical(mend(fit_tail(x))$fit$n_dropped, 2)
})

test_that("days of -999 become gaps in the record, however it is fitted", {
  set.seed(1)
  d <- data.frame(day, y = pareto(10957, 4), g = gl(2, 1, 10957), z = runif(10957))
  d$y[sample(10957, 5000)] <- -999
  for (found in list(mend(fit_tail(d$y, time = day)), mend(fit_tail(y ~ 1, d, time = day)))) {
    expect_match(found$message, "-999 (5,000 rows)", fixed = TRUE)
    expect_holds(return_level(found$fit, 2), 730.5^0.25)
  }
  expect_identical(nobs(mend(fit_tail(d$y))$fit), 5957)
  expect_identical(sum(glance(mend(fit_tail(y ~ g, d, "adaptive"))$fit)$nobs), 5957)
  expect_equal(nobs(mend(tail_regression(y ~ z, d))$fit), 5957)
  expect_identical(mend(rolling_tail(y ~ 1, d, 10957, time = day))$fit$n, 5957)
  expect_match(printed(quietly(fit_tail(y ~ g, d))), "Caution: -999")
})

test_that("codes are found at either end, within the values, and in either tail", {
  set.seed(2)
  x <- round(rexp(500, 0.2), 1)
  single <- readBin(writeBin(999.9, raw(), size = 4), "double", size = 4)
  for (code in c(99, 999.9, single, 9999, 888, 32767, 9.96921e36, -9, -1, -99.9, -9999, -1e30)) {
    expect_identical(codes_in(c(x, code, code)), code)
    expect_identical(codes_in(c(x, code, code), tail = "left"), code)
  }
  expect_identical(codes_in(c(x, 98, 99, 99, -999)), c(-999, 98, 99))
  expect_identical(codes_in(c(rnorm(500, 15, 8), -99)), -99)
  expect_identical(codes_in(c(30 * pareto(2000), rep(99, 12))), 99)
  y <- c(x, single, single)
  expect_identical(mend(fit_tail(y, "adaptive"), "maxspectrum_warning_outliers")$fit$n_dropped, 2)
})

test_that("real values that look like codes pass, and a cap stays a cap", {
  set.seed(3)
  expect_null(codes_in(sample(0:99, 5000, TRUE)))
  expect_null(codes_in(sample(-1:30, 5000, TRUE)))
  expect_null(codes_in(c(floor(20 * pareto(5000)), 99, 999)))
  expect_identical(warnings_of(fit_tail(pmin(200 * pareto(3000), 999), "adaptive"))[1], "ties")
  trimmed <- quietly(fit_tail(c(pareto(500, 4), 99, 99), trim = 2))
  expect_false("code" %in% names(trimmed$flags))
})

test_that("data of any size pass", {
  set.seed(6)
  for (i in 1:20) expect_null(codes_in(signif(1e22 * pareto(500, 2 / 3), 1 + i %% 3)))
})

test_that("a code is found in a covariate and within a ratio", {
  set.seed(3)
  d <- data.frame(z = runif(600), e = runif(600, 1, 2))
  d$y <- round(10 * exp(2 * d$z) * pareto(600, 1 / 0.3), 1)
  coded <- transform(d, z = replace(z, 1:10, -999))
  found <- mend(tail_regression(y ~ z, coded))
  expect_match(found$message, "In `z`, -999 (10 rows)", fixed = TRUE)
  expect_equal(unname(coef(found$fit)), unname(coef(tail_regression(y ~ z, d[-(1:10), ]))))
  coded <- transform(d, y = replace(y, 1:3, 9999))
  found <- mend(fit_tail(y / e ~ 1, coded, "adaptive"))
  expect_identical(found$fit$H, fit_tail(y / e ~ 1, d[-(1:3), ], "adaptive")$H)
})

test_that("where the call cannot be shown, the advice still says what to write", {
  x <- withr::with_seed(4, c(pareto(500), rep(-99, 20)))
  offered <- function(code) {
    message <- tryCatch(code, maxspectrum_warning_code = conditionMessage)
    eval(str2lang(strsplit(message, "`")[[1]][2]))
  }
  expect_identical(offered(lapply(list(x), fit_tail)), c(x[1:500], rep(NA, 20)))
  expect_identical(offered(fit_tail(maxspectrum(x, "all"))), x > 0)
  expect_fit_error(fit_tail(x, "adaptive", tail = "left", trim = 0, counts = 1e3^(x < 0)), "-99")
})

test_that("a database's groups are checked together", {
  skip_if_not_installed("RSQLite")
  skip_if_not_installed("dbplyr")
  connection <- withr::local_db_connection(DBI::dbConnect(RSQLite::SQLite()))
  d <- data.frame(y = withr::with_seed(5, c(pareto(590), rep(-999, 10))), g = 1:2)
  table <- dplyr::copy_to(connection, d)
  expect_warning(fit_tail(y ~ g, table), "subset = y != -999", class = "maxspectrum_warning_code")
  expect_false("code" %in% warnings_of(fit_tail(y ~ g, table, subset = y != -999)))
})
