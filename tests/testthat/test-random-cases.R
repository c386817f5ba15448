test_that("random cases give a figure near the truth, or say why not", {
  skip_on_cran()
  skip_if_not_installed("survival")
  cases <- do.call(rbind, lapply(1:400, run_case, largest = 2e5))
  faults <- cases[cases$outcome %in% case_faults, ]
  expect_identical(paste(faults$seed, faults$about, faults$outcome), character())
  expect_lt(mean(cases$outcome == "refused"), 0.08)
  expect_gt(mean(cases$outcome[cases$outcome != "refused"] == "covered"), 0.93)
})

test_that("the judge of a case sees each kind of fault", {
  judge <- function(narrow, wide = narrow, truth = 1, is_warned = FALSE) {
    judge_case(rbind(narrow, wide), truth, is_warned)
  }
  expect_identical(judge(c(1.1, 0.9, 1.3)), "covered")
  expect_identical(judge(c(1.2, 1.1, 1.3)), "missed")
  expect_identical(judge(c(2, 1.9, 2.1)), "far outside")
  expect_identical(judge(c(2, 1.9, 2.1), is_warned = TRUE), "warned")
  expect_identical(judge(c(1, NaN, 2)), "not a number")
  expect_identical(judge(c(1, 0.5, 2), c(1, -0.1, 3)), "out of order")
  expect_identical(judge_case(simpleError("subscript out of bounds"), 1, FALSE), "unclassed")
})
