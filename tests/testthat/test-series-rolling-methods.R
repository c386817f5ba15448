by_year <- function(...) quietly(rolling_tail(...))
rolling <- by_year(loss, "4 years", "3 years", time = danish_fire$date)

test_that("a formula, data and times come as in fit_tail()", {
  expect_identical(format(rolling$start, "%Y"), c("1980", "1983", "1986"))
  expect_equal(rolling$H[1], fit_tail(loss[danish_fire$date < "1984-01-03"], "adaptive")$H)
  fires <- transform(danish_fire, text = format(date, "%d.%m.%Y"), is_odd = seq_along(date) %% 2)
  same <- list(
    by_year(loss ~ 1, "4 years", "3 years", data = fires, time = date),
    by_year(loss ~ 1, fires, "4 years", "3 years", time = text),
    by_year(loss ~ 1, fires, "4 years", step = "3 years", time = date),
    by_year(loss ~ 1, fires, width = "4 years", step = "3 years", time = date),
    by_year(fires, loss ~ 1, width = "4 years", "3 years", time = date)
  )
  for (found in same) expect_same_result(found, rolling)
  groups <- by_year(loss ~ is_odd, fires, 500, 500, time = date)
  expect_identical(groups[["1"]], by_year(loss ~ 1, fires, 500, 500, time = date, subset = is_odd))
  expect_input_error(by_year(loss, "4 years", time = as.double(fires$date)), "count of days")
  expect_input_error(by_year(loss, 500, time = replace(fires$date, 3, NA)), "known, but in row 3")
  expect_input_error(by_year(loss, 500, 100, 0.9), "Unexpected argument")
  expect_identical(warnings_of(rolling_tail(ts(loss), "2000 years", "500 years")), "times")
})

test_that("rows are put in time order, and breaches keep the user's row numbers", {
  day <- as.Date("2001-01-01") + 1:600
  forwards <- by_year(loss[1:600], 200, 200, time = day)
  backwards <- by_year(loss[600:1], 200, 200, time = rev(day))
  expect_identical(tidy(backwards), tidy(forwards))
  expect_input_error(by_year(replace(loss[1:600], 5, NA), 200, time = rev(day)), "position 5\\.")
  expect_equal(summary(backwards, 0.05)$rows, 601 - summary(forwards, 0.05)$rows)
})

test_that("rows of a rolling fit answer for their own windows", {
  figures <- function(rolling) quietly(predict(rolling))$estimate
  all <- figures(rolling)
  expect_identical(figures(subset(rolling, start > "1982-01-01")), all[2:3])
  expect_identical(figures(rbind(rolling[3, ], rolling[1, ])), all[c(3, 1)])
  tied <- by_year(loss[1:300], 100, 100, time = rep(2001, 300))
  expect_identical(figures(tied), figures(by_year(loss[1:300], 100, 100)))
  expect_input_error(figures(subset(rolling, select = c(start, end, H))), "lost columns")
  for (values in list(10 * loss, rev(loss))) {
    other <- by_year(values, "4 years", "3 years", time = danish_fire$date)
    expect_input_error(figures(rbind(rolling[1, ], other[2, ])), "joins different fits")
    mixed <- rolling
    mixed[2:3, ] <- other[2:3, ]
    expect_input_error(figures(mixed), "joins different fits")
  }
  expect_input_error(figures(rbind.data.frame(rolling, other)), "joined with another")
  expect_identical(tidy(rbind(rolling, other)), rbind(tidy(rolling), tidy(other)))
})

test_that("repeated rows and rounded estimates still answer", {
  figures <- function(rolling) tail_quantile(rolling, 0.01)$estimate
  all <- figures(rolling)
  rounded <- all_rounded <- moved <- rolling
  rounded$H <- round(rolling$H, 2)
  all_rounded[c("alpha", "H")] <- signif(rolling[c("alpha", "H")], 2)
  moved[4, ] <- rolling[1, ]
  expect_identical(warnings_of({
    expect_identical(figures(rolling[c(1, 1, 2, 2), ]), all[c(1, 1, 2, 2)])
    expect_identical(figures(rounded), all)
    expect_identical(figures(all_rounded), all)
    expect_identical(figures(moved), all[c(1:3, 1)])
    expect_identical(figures(rbind(rolling, quietly(update(rolling, level = 0.8)))), c(all, all))
  }), character())
})

test_that("rows that were joined without a method are not answered in silence", {
  skip_if_not_installed("dplyr")
  ask <- function(rolling) warnings_of(tail_quantile(rolling, 0.01))
  scaled <- by_year(100 * loss, "4 years", "3 years", time = danish_fire$date)
  scaled[c("alpha", "H")] <- rolling[c("alpha", "H")]
  for (join in list(rbind.data.frame, dplyr::bind_rows)) {
    joined <- join(rolling[1, ], scaled[2:3, ])
    expect_identical(ask(joined), "groups")
    expect_identical(ask(joined[2, ]), "groups")
    expect_identical(ask(join(dplyr::slice(rolling, 1), scaled[2, ])), "groups")
  }
  expect_identical(ask(dplyr::slice(rolling, c(1, 1:3))), character())
  expect_identical(ask(dplyr::mutate(dplyr::filter(rolling, n > 0), H = round(H, 1))), character())
})

test_that("a rolling fit is bound to one group at a time", {
  groups <- by_year(cbind(a = loss, b = loss), "4 years", "3 years", time = danish_fire$date)
  expect_input_error(rbind(rolling, groups), "one group at a time")
  expect_input_error(rbind(groups, rolling), "one group at a time")
  expect_input_error(rbind(rolling, as.data.frame(groups)), "same columns")
  expect_identical(nrow(rbind(rolling, groups[[1]])), 6L)
})

test_that("glance(), coef(), confint() and update() follow the windows", {
  expect_identical(glance(rolling)$nobs, rolling$n)
  expect_equal(coef(rolling)[, "alpha"], rolling$alpha, ignore_attr = TRUE)
  expect_equal(confint(rolling, "H"), cbind(rolling$H_lower, rolling$H_upper), ignore_attr = TRUE)
  narrow <- by_year(loss, "4 years", "3 years", level = 0.8, time = danish_fire$date)
  expect_equal(confint(rolling[3:2, ], level = 0.8), confint(narrow)[c(5, 6, 3, 4), ])
  expect_identical(update(rolling, level = 0.8), narrow)
  expect_identical(
    update(rolling, width = 900, step = 600), by_year(loss, 900, 600, time = danish_fire$date)
  )
  expect_input_error(update(rolling, widht = 900), "Unexpected argument")
})

test_that("a rolling fit that was saved without its settings still answers", {
  saved <- rolling
  attr(saved, "series")[c("H", "settings")] <- NULL
  expect_identical(quietly(predict(subset(saved, n > 0))), quietly(predict(rolling)))
  expect_identical(confint(saved, level = 0.5), confint(rolling, level = 0.5))
  expect_input_error(update(saved, level = 0.5), "earlier version")
})
