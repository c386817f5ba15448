test_that("other kinds of numeric input give the result of plain doubles", {
  for (package in c("bit64", "zoo", "haven", "tibble", "data.table")) skip_if_not_installed(package)
  x <- round(1000 * loss)
  forms <- list(
    as.integer(x), bit64::as.integer64(x), ts(x), zoo::zoo(x), haven::labelled(x, c(low = 1000)),
    matrix(x), array(x), data.frame(x), tibble::tibble(x), data.table::data.table(x), I(x),
    stats::setNames(x, seq_along(x)), zoo::zoo(bit64::as.integer64(x))
  )
  for (form in forms) {
    expect_same_result(fit_tail(form), fit_tail(x))
    expect_same_result(tail_path(form, k = 10), tail_path(x, k = 10))
  }
  coded <- haven::labelled_spss(c(x, 999999), na_values = 999999)
  expect_input_error(fit_tail(coded), "1 missing value")
})

test_that("missing values are an error unless dropped, and then they are counted", {
  for (hole in c(NA, NaN)) {
    x <- append(loss, c(hole, hole), 1200)
    for (method in c("gls", "adaptive")) {
      expect_input_error(fit_tail(x, method), "2 missing values.*position 1,201.*na.rm")
      fit <- fit_tail(x, method, na.rm = TRUE)
      expect_identical(coef(fit), coef(fit_tail(loss, method)))
      expect_equal(c(fit$n_dropped, nobs(fit)), c(2, 2167))
      expect_match(printed(fit), "2 missing dropped")
    }
  }
  expect_input_error(fit_tail(c(1:9, NA)), "1 missing value")
  expect_input_error(fit_tail(rep(NA, 9), na.rm = TRUE), "too few.*dropping 9")
})

test_that("every entry point names what is wrong with the data", {
  skip_on_cran()
  bad <- list(
    list(c(loss, Inf), "infinite"), list(c(-Inf, loss), "infinite"),
    list(c("1,5", "2,25"), "decimal comma"), list(c("900", "1,200"), "1,200.*thousands"),
    list(c("1", "n/a"), "n/a.*not a number"), list(c("1", "2"), "as.numeric"),
    list("100%s {x}", "100%s \\{x\\}"),
    list(factor(loss), "factor"), list(danish_fire$date, "dates"), list(Sys.time() + 1:9, "dates"),
    list(table(round(loss)), "table"),
    list(danish_fire, "2 columns"), list(NULL, "NULL"), list(list(1, 2), "list"),
    list(loss > 2, "logical"), list(1i * loss, "complex"), list(mean, "function")
  )
  append_to_empty <- function(x) update(maxspectrum(numeric()), x)
  for (entry in c(maxspectrum, fit_tail, scale_path, tail_path, extremal_index, append_to_empty)) {
    for (case in bad) expect_input_error(entry(case[[1]]), case[[2]])
  }
  for (entry in c(fit_tail, scale_path, tail_path, extremal_index)) {
    expect_input_error(entry(), "missing")
    expect_input_error(entry(1), "too few")
    expect_input_error(entry(numeric()), "too few")
    expect_input_error(entry(rep(3, 200)), "constant")
  }
})

test_that("an error names the function that the user called", {
  expect_identical(rlang::catch_cnd(fit_tail("a"))$call[[1]], quote(fit_tail))
})

test_that("the caller's data are neither changed nor copied", {
  x <- loss + 0
  fit_tail(x, "adaptive", tail = "both")
  permutation_bootstrap(fit_tail(x), 10)
  tail_path(x)
  expect_identical(x, loss)

  x <- ts(frechet(2^20))
  before <- gc(reset = TRUE)["Vcells", "used"]
  quietly(fit_tail(x))
  quietly(fit_tail(x, "adaptive"))
  expect_lt(gc()["Vcells", "max used"] - before, 2^19)
})
