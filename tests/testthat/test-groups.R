fires <- transform(danish_fire, year = as.integer(format(date, "%Y")))
fires$odd <- seq_along(loss) %% 2 == 1

test_that("each group gets the fit of its own rows, from any kind of data frame", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  for (data in list(fires, tibble::as_tibble(fires), data.table::as.data.table(fires))) {
    fits <- fit_tail(loss ~ year, data = data, method = "adaptive")
    expect_identical(fits$fits, lapply(split(loss, fires$year), fit_tail, "adaptive"))
    expect_same_fit(fit_tail(loss ~ 1, data), fit_tail(loss))
    expect_same_fit(fit_tail(loss ~ 1, data, method = "gls", j1 = 3), fit_tail(loss, j1 = 3))
  }
})

test_that("tables have the grouping columns under their own names and types", {
  data <- data.frame(
    loss, `the day` = as.Date("2000-01-01") + fires$odd, term = factor(fires$year > 1985),
    check.names = FALSE
  )
  fits <- fit_tail(loss ~ `the day` + term, data = data, j1 = 2)
  table <- tidy(fits)
  expect_identical(names(table)[1:4], c("the day", "term", ".term", "estimate"))
  expect_identical(table$`the day`, as.Date("2000-01-01") + rep(0:1, each = 6))
  expect_identical(table$term, factor(rep(c(FALSE, TRUE), each = 3, times = 2)))
  last <- fit_tail(loss[fires$odd & fires$year > 1985], j1 = 2)
  expect_equal(table$conf.low[10:12], tidy(last)$conf.low)
  expect_equal(coef(fits)[4, ], coef(last))
  expect_equal(unname(confint(fits, "H")[4, ]), as.vector(confint(last, "H")))
  expect_equal(sum(glance(fits)$nobs), 2167)
  expect_identical(as.data.frame(fits), table)
})

test_that("a dot stands for the other columns, less those subtracted", {
  expect_same_fit(fit_tail(loss ~ . - date - odd, fires), fit_tail(loss ~ year, fires))
})

test_that("a missing key is a group, and unused levels are not", {
  line <- factor(ifelse(fires$odd, "a", NA), levels = c("z", "a"))
  expect_identical(as.character(fit_tail(loss ~ line)$groups$line), c("a", NA))
})

test_that("a group that fails is reported and the others are kept", {
  fires$loss[fires$year == 1981] <- 1
  fires$loss[1] <- NA
  expect_identical(warnings_of(fits <- fit_tail(loss ~ year, data = fires)), "groups")
  expect_identical(is.na(glance(fits)$alpha), 1980:1990 <= 1981)
  expect_equal(nrow(tidy(fits)), 33)
  expect_snapshot(fits)
  expect_equal(quietly(fit_tail(loss ~ year, data = fires, na.rm = TRUE))$fits$`1980`$n_dropped, 1)
  expect_fit_error(fit_tail(loss ~ seq_along(loss), data = danish_fire[1:9, ]), "No group")
})

test_that("warnings are gathered", {
  sorted <- fires[order(-fires$loss), ]
  expect_identical(warnings_of(fits <- fit_tail(loss ~ year, data = sorted)), "order")
  expect_match(printed(fits), "not in random order in 11 of 11 groups")
  rising <- quietly(fit_tail(loss ~ year, data = fires[order(fires$loss), ]))
  expect_match(rising$errors[["1981"]], "not positive.*not in random order")
})

test_that("a bad formula is an error", {
  expect_input_error(fit_tail(loss ~ offset(year), fires), "offset")
  expect_input_error(fit_tail(~year, data = fires), "left")
  expect_input_error(fit_tail(loss ~ yaer, data = fires), "cannot be evaluated")
  expect_input_error(fit_tail(date ~ year, data = fires), "`date`.*dates")
  expect_input_error(fit_tail(loss ~ year, data = 1), "data frame")
  expect_input_error(fit_tail(loss ~ year, data = fires[0, ]), "too few")
  expect_input_error(fit_tail(loss ~ year, data = fires, tail = "up"), "tail")
})

test_that("parentheses keep a condition whole", {
  expect_equal(nrow(quietly(fit_tail(loss ~ odd + (year > 1985), fires))$groups), 4)
})

test_that("text keys give the same groups in any encoding", {
  town <- c("Z\u00fcrich", "Bern", "\u00c5re")[1 + seq_along(loss) %% 3]
  unmarked <- town
  Encoding(unmarked) <- "unknown"
  mixed <- ifelse(fires$odd, town, iconv(town, "UTF-8", "latin1"))
  expected <- unname(coef(quietly(fit_tail(loss ~ town))))
  for (key in list(unmarked, mixed)) expect_equal(
    unname(coef(quietly(fit_tail(loss ~ key)))), expected
  )
})

test_that("integer64 keys sort as numbers", {
  skip_if_not_installed("bit64")
  key <- bit64::as.integer64(
    c("9007199254740993", "-5", "9007199254740992", NA)
  )[1 + seq_along(loss) %% 4]
  expect_identical(
    names(quietly(fit_tail(loss ~ key))$fits), c("-5", "9007199254740992", "9007199254740993", "NA")
  )
})

test_that("the data may come first, second or in a pipe, and be subset", {
  expected <- fit_tail(loss ~ odd, data = fires, method = "adaptive")
  expect_same_fit(fit_tail(loss ~ odd, fires, "adaptive"), expected)
  expect_same_fit(fires |> fit_tail(loss ~ odd, "adaptive"), expected)
  expect_same_fit(fires |> fit_tail(loss ~ odd, method = "adaptive"), expected)
  expect_same_fit(update(fires |> fit_tail(loss ~ year, "adaptive"), . ~ odd), expected)
  expect_same_fit(
    fit_tail(loss ~ 1, fires, subset = year > 1985), fit_tail(loss[fires$year > 1985])
  )
  expect_same_fit(fit_tail(loss ~ 1, fires, subset = -(1:9)), fit_tail(loss[-(1:9)]))
  odd <- seq_len(nrow(fires)) %% 2 == 1
  expect_warning(
    unsure <- fit_tail(loss ~ 1, fires, subset = c(NA, odd[-1])), "missing in 1 of the rows"
  )
  expect_identical(unsure$values, fires$loss[c(FALSE, odd[-1])])
  expect_identical(fit_tail(loss ~ 1, fires, subset = as.integer(odd))$values, fires$loss[odd])
  expect_input_error(fit_tail(loss, subset = loss > 2), "needs a formula")
})

test_that("a grouped data frame is pooled, with a message that shows the formula", {
  skip_if_not_installed("dplyr")
  grouped <- dplyr::group_by(fires, odd)
  expect_message(fit <- fit_tail(loss ~ 1, grouped), "loss ~ odd")
  expect_same_fit(fit, fit_tail(loss))
  expect_silent(fit_tail(loss ~ odd, grouped, "adaptive"))
})

test_that("small groups of each size get their own cause", {
  sizes <- c(1, 3, 50, 1, 2, 3, 5)
  d <- data.frame(y = loss[seq_len(sum(sizes))], g = rep(seq_along(sizes), sizes))
  errors <- quietly(fit_tail(y ~ g, d, method = "adaptive"))$errors
  expect_identical(as.double(gsub(".*it has |\\.$", "", errors)), replace(sizes, 3, NA))
})
