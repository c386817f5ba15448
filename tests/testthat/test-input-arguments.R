test_that("a bad argument is named", {
  bad <- list(
    method = "hill", method = NA, j1 = 0, j1 = 2.5, j1 = 11, j1 = "2", j2 = 12, j2 = 1, p = 0,
    p = 1, p = NA, p = c(0.1, 0.2), back_start = 0, back_start = Inf, tail = "up", blocks = "some",
    na.rm = NA, na.rm = "yes", na_rm = TRUE
  )
  for (i in seq_along(bad)) {
    expect_input_error(do.call(fit_tail, c(list(loss), bad[i])), names(bad)[i])
  }
  expect_input_error(fit_tail(loss, j1 = quote(1 + 1)), "j1")
  expect_input_error(fit_tail(loss ~ 1, j1 = quote(unknown)), "j1")
  expect_input_error(fit_tail(loss, j1 = 5, j2 = 5), "below")
  expect_input_error(fit_tail(loss, "adaptive", j1 = 2), "takes no `j1`")
  expect_input_error(fit_tail(maxspectrum(loss), tail = "left"), "spectrum already")
  expect_input_error(fit_tail(loss, data = danish_fire), "formula")
})

test_that("a bad argument to confint() is named", {
  bad <- list(parm = "xi", parm = 4, level = 95, type = "bca", nperm = 10)
  for (i in seq_along(bad)) {
    expect_input_error(do.call(confint, c(list(fit_tail(loss)), bad[i])), names(bad)[i])
  }
})
