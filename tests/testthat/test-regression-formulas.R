rp <- function(n, a = 2) runif(n)^(-1 / a)
d <- withr::with_seed(1, {
  d <- data.frame(x = runif(600, 0, 100), z = runif(600), age = runif(600, 20, 80))
  transform(d, g = gl(3, 1, 600, c("a", "b", "c")), y = exp(2 * (age > 50)) * rp(600))
})
regress <- function(formula, data = d, ...) quietly(tail_regression(formula, data, ...))
estimates <- function(fit, newdata = NULL) quietly(predict(fit, newdata))$estimate
by_age <- regress(y ~ x + (age > 50))

test_that("a comparison is one term, in a fit, an update and a plot", {
  expect_identical(unname(coef(by_age)), unname(coef(regress(y ~ x + I(age > 50)))))
  expect_holds(quietly(predict(by_age, data.frame(x = 50, age = c(30, 70)))), 10 * exp(c(0, 2)))
  more <- quietly(update(by_age, . ~ . + (g == "a") - x, data = d))
  expect_identical(coef(more), coef(regress(y ~ (age > 50) + (g == "a"))))
  withr::local_pdf(NULL)
  expect_s3_class(plot(regress(y ~ x * (age > 50))), "tail_regression")
})

test_that("an update finds the variables of both formulas", {
  first <- local({
    degree <- 2
    y ~ poly(x, degree)
  })
  degree <- 3
  cutoff <- 50
  fit <- quietly(update(tail_regression(first, d), ~ . + (age > cutoff)))
  expect_identical(unname(coef(fit)), unname(coef(regress(y ~ poly(x, 2) + (age > 50)))))
})

test_that("a dot, and a formula without an intercept, mean what they do in lm()", {
  expect_identical(coef(regress(y ~ . - z - age)), coef(regress(y ~ x + g)))
  expect_message(fit <- regress(y ~ 0 + x + g), class = "maxspectrum_message_intercept")
  expect_same_span(model.matrix(fit), model.matrix(y ~ 0 + x + g, d), "0 + x + g")
  expect_input_error(regress(y ~ x - 1), "removes the intercept")
  expect_input_error(regress(y ~ x + y), "`y` on both sides")
})

test_that("contrasts name the coefficients, and move no figure", {
  contrasts(d$g) <- contr.sum(3)
  fit <- regress(y ~ g + age, d)
  expect_identical(names(coef(fit))[2:3], c("size:g1", "size:g2"))
  expect_equal(estimates(fit), estimates(regress(y ~ C(g, SAS) + age)), tolerance = 1e-6)
  expect_true("terms" %in% warnings_of(tail_regression(y ~ g, d, subset = g != "c")))
})

test_that("a term that depends on other rows says so, and one from outside is refused", {
  for (formula in c(y ~ ave(x, g, FUN = median), y ~ I(x - mean(x)), y ~ (x > median(x)))) {
    fit <- regress(formula)
    expect_equal(model.matrix(fit), model.matrix(lm(formula, d)))
    expect_true("terms" %in% warnings_of(predict(fit, d[1:20, ])))
    expect_false("terms" %in% warnings_of(predict(fit, d)))
  }
  fit <- regress(y ~ d$x + age)
  expect_identical(estimates(fit), estimates(regress(y ~ x + age)))
  expect_input_error(predict(fit, d[600:1, ]), "`d\\$x` takes its rows from outside")
  expect_length(regression_scenes(fit, "effects", "size", 0.01), 1)
})

test_that("times keep their units, and a wrong class is refused", {
  d$wait <- as.difftime(d$age, units = "days")
  d$day <- as.Date("2001-01-01") + round(d$x)
  fit <- regress(y ~ wait + day, d)
  expect_equal(unname(coef(fit)), unname(coef(regress(y ~ age + as.numeric(day), d))))
  expect_identical(lapply(model.frame(fit), class), lapply(d[c("y", "wait", "day")], class))
  asked <- data.frame(wait = as.difftime(5, units = "weeks"), day = d$day[1])
  in_days <- transform(asked, wait = as.difftime(35, units = "days"))
  expect_equal(estimates(fit, asked), estimates(fit, in_days))
  expect_length(regression_scenes(fit, "effects", "size", 0.01), 2)
  expect_input_error(predict(fit, transform(asked, wait = 35)), "as.difftime")
  expect_input_error(predict(fit, transform(asked, day = as.POSIXct(day))), "must hold Date")
})

test_that("columns that cannot be used are named", {
  expect_input_error(regress(y ~ offset(g)), "`offset\\(g\\)` must be one column of numbers")
  expect_input_error(regress(y ~ offset(100 * x)), "offset\\(log\\(exposure\\)\\)")
  expect_input_error(regress(y ~ I(x * 1e-200)), "1e-198")
  expect_input_error(regress(y ~ I(x * 1e100):I(z * 1e100)), "other units")
  expect_equal(estimates(regress(y ~ I(age * 1e-130))), estimates(regress(y ~ age)))
  expect_input_error(regress(y ~ cbind(x > 9, z > 0.5)), "matrix of numbers")
  d$pair <- cbind(d$x, d$z)
  expect_input_error(predict(regress(y ~ pair, d), data.frame(pair = 1)), "2 columns")
  expect_input_error(return_level(by_age, 1e308, 365), "`period` is too long")
  expect_input_error(regress(replace(y, 5, NA) ~ x), "`replace\\(y, 5, NA\\)` has 1 missing")
  expect_input_error(regress(y ~ x, transform(d, y = Inf)), "`y` has 600 infinite")
  expect_input_error(regress(y ~ x, transform(d, y = 1)), "`y` is constant")
})

test_that("smooths are honoured, or refused by name", {
  skip_if_not_installed("mgcv")
  set.seed(1)
  wavy <- transform(data.frame(x = runif(3000), z = runif(3000)), y = exp(sin(6 * x)) * rp(x, 2.5))
  found <- quietly(predict(regress(y ~ t2(x, z), wavy), data.frame(x = 0.25, z = 0.5)))
  expect_holds(found, exp(sin(1.5)) * 100^0.4)
  expect_input_error(regress(y ~ s(x, sp = 1e6)), "`s\\(x\\)` has `sp`")
  expect_input_error(regress(y ~ te(x, z, id = 1)), "has `id`")
  expect_input_error(regress(y ~ s(factor(g), bs = "re")), "plain name")
  for (formula in c(y ~ x + (1 | g), y ~ (x | g), y ~ (1 + x || g))) {
    expect_input_error(regress(formula), "bs = \"re\"")
  }
  expect_length(coef(regress(y ~ s(g, bs = "re") + s(x, g, bs = "re"))), 21)
  pinned <- regress(y ~ s(x, z, k = 6, pc = c(40, 0.5)))
  expect_close(new_model_matrix(pinned, data.frame(x = 40, z = 0.5))[-1], numeric(5))
  expect_equal(
    estimates(regress(y ~ s(z, by = x * age))), estimates(regress(y ~ s(z, by = I(x * age))))
  )
})

test_that("a model that is too large is refused before it is built", {
  many <- data.frame(y = 1e5 / 1:1e5, id = paste0("p", 1:1e5), a = gl(50, 1, 1e5), b = gl(50, 2e3))
  expect_input_error(regress(y ~ id, many), "`id` has 99,999")
  expect_input_error(regress(y ~ id, many[1:900, ]), "levels of `id` alone")
  expect_input_error(regress(y ~ a * b, many), "too large")
  expect_input_error(check_cells("x:g", 1e7, 100), "`x:g` is too large")
  skip_if_not_installed("mgcv")
  expect_input_error(regress(y ~ s(id, bs = "re"), many), "`s\\(id\\)` has 100,000")
  expect_input_error(regress(y ~ te(x, z, age, k = 20)), "too large")
  expect_input_error(regress(y ~ s(x, by = factor(z))), "too large")
})

test_that("fitted() and model.frame() are of the rows that were used", {
  expect_identical(quietly(fitted(by_age, 0.001)), quietly(predict(by_age, NULL, 0.001))$estimate)
  rownames(d) <- paste0("r", 1:600)
  d$x[3] <- NA
  fit <- quietly(tail_regression(y ~ x + g, d, weights = z, subset = age > 25, na.rm = TRUE))
  theirs <- lm(y ~ x + g, d, weights = z, subset = age > 25)
  expect_equal(model.frame(fit), model.frame(theirs), ignore_attr = c("terms", "na.action"))
  expect_equal(model.matrix(terms(fit), model.frame(fit)), model.matrix(theirs))
})

test_that("sorting a data.table leaves its fits as they were", {
  skip_if_not_installed("data.table")
  table <- data.table::as.data.table(transform(d, day = as.Date("2001-01-01") + 1:600))
  fits <- quietly(list(
    tail_regression(y ~ age + g, table, weights = z, censored = x > 99, time = day),
    fit_tail(y ~ 1, table, weights = z, time = day), fit_tail(y ~ g, table, pool = TRUE)
  ))
  # A formula's environment holds the table itself.
  contents <- function() serialize(fits, NULL, refhook = function(reference) "")
  before <- contents()
  data.table::setorder(table, y)
  expect_true(identical(contents(), before))
  expect_input_error(quietly(augment(fits[[1]], table)), "sorted since")
  expect_identical(quietly(augment(fits[[1]], newdata = table))$y, sort(d$y))
})

test_that("policy limits may be those of the rows, or a book for every row", {
  d$limit <- 1 + d$x
  cost <- function(..., fit = by_age) {
    unname(as.matrix(quietly(tail_layer(fit, c(2, 30), 50, ...))[c("estimate", "lower", "upper")]))
  }
  alone <- lapply(1:4, function(i) cost(policy_limits = d$limit[i], newdata = d[i, ]))
  wanted <- do.call(rbind, alone)
  expect_equal(cost(policy_limits = d$limit)[1:8, ], wanted)
  expect_equal(cost(policy_limits = d$limit[1:4], newdata = d[1:4, ]), wanted)
  asked <- d[1:4, c("x", "age")]
  expect_equal(cost(policy_limits = d$limit[1:4], newdata = asked, by_row = TRUE), wanted)
  some <- quietly(tail_regression(y ~ x, d, subset = age > 40))
  expect_equal(
    cost(policy_limits = d$limit, fit = some), cost(policy_limits = d$limit[d$age > 40], fit = some)
  )

  book <- (cost(policy_limits = 10, newdata = asked) + cost(newdata = asked)) / 2
  expect_equal(cost(policy_limits = c(10, Inf), newdata = asked)[, 1], book[, 1])
  limits <- c(10, 10, Inf, Inf)
  expect_equal(cost(policy_limits = limits, newdata = asked)[, 1], book[, 1])
  kinds <- function(...) {
    warnings_of(tail_layer(by_age, 30, 50, policy_limits = limits, newdata = asked, ...))
  }
  expect_identical(setdiff(kinds(), kinds(by_row = FALSE)), "book")
  expect_input_error(cost(policy_limits = 1:3, by_row = TRUE), "each of the 600 rows")
  expect_input_error(cost(policy_limits = 2 + 1:1e5 / 1e4), "too large a book")
  expect_input_error(cost(fit = fit_tail(loss), by_row = TRUE), "tail_regression")
})

test_that("regressions that version 0.3.0 saved answer much as they did", {
  skip_if_not_installed("mgcv")
  saved <- readRDS(test_path("saved", "format-3-formulas.rds"))
  fit <- saved$fit
  expect_equal(estimates(fit, saved$newdata), saved$estimates, tolerance = 0.04)
  expect_identical(quietly(fitted(fit)), estimates(fit, fit$covariates))
  expect_equal(model.matrix(terms(fit), model.frame(fit))[, 2], model.matrix(fit)[, 2])
  found <- quietly(tail_layer(fit, 2, policy_limits = rep(c(1, 50), 50)))
  expect_identical(found$estimate > 0, rep(c(FALSE, TRUE), 50))
  expect_length(regression_scenes(fit, "effects", "size", 0.01), 4)
  expect_true("terms" %in% warnings_of(predict(saved$t2)))
})
