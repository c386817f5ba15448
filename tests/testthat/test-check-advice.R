# The first condition of this class that `code` gives.
condition_of <- function(code, class) {
  found <- NULL
  keep <- function(condition) if (is.null(found) && inherits(condition, class)) found <<- condition
  try(quietly(withCallingHandlers(code, condition = keep)), silent = TRUE)
  gsub("\\s+", " ", conditionMessage(found))
}

# Runs the first call of fit_tail() that a message shows, on `x`.
follow <- function(message, x) {
  eval(str2lang(regmatches(message, regexpr("(?<=`)fit_tail\\([^`]*", message, perl = TRUE))))
}

x <- pareto_sample

test_that("outliers are named under both methods, and the way out works", {
  dirty <- list(
    "300000, 200000, 100000" = c(x, 1e5, 2e5, 3e5), "9.97e\\+36" = c(x, 9.97e36),
    "9999 \\(20 times\\)" = c(x, rep(9999, 20)), ": 9999, where" = c(9999, x),
    "equals the sum of the rest" = c(x, sum(x))
  )
  for (named in names(dirty)) for (method in c("gls", "adaptive")) {
    message <- condition_of(fit_tail(dirty[[named]], method), "maxspectrum_warning_outliers")
    expect_match(message, named)
    expect_close(expect_silent(follow(message, dirty[[named]]))$H, 0.5, 0.05)
  }
  expect_warning(fit_tail(dirty[[3]], trim = "auto"), "even their ranks mislead")
  stream <- Reduce(update, split(c(1e6, x), 1:5001 %/% 700), maxspectrum(numeric()))
  expect_match(condition_of(fit_tail(stream), "maxspectrum_warning_outliers"), "1000000.*trim = 1")
})

test_that("a total is seen even where it is not far out", {
  claims <- reference_data("french_fire")$claim[1:300]
  expect_warning(fit_tail(c(claims, sum(claims)), "adaptive"), "sum of the rest")
})

test_that("clean and rounded data seldom have outliers", {
  set.seed(1)
  for (sampler in c(frechet, function(n) floor(frechet(n, 3)), function(n) frechet(n, 0.3))) {
    alarms <- replicate(100, "outliers" %in% warnings_of(fit_tail(sampler(500), "adaptive")))
    expect_lte(sum(alarms), 2)
  }
})

test_that("a cap shows the call that censors it", {
  for (cap in c(10, 10 / 3)) for (tail in c("right", "left")) {
    capped <- pmin(x, cap) * if (tail == "left") -1 else 1
    message <- condition_of(fit_tail(capped, "adaptive", tail = tail), "maxspectrum_warning_cap")
    expect_close(expect_silent(follow(message, capped))$H, 0.5, 0.05)
  }
  formula <- condition_of(
    fit_tail(paid ~ 1, list(paid = pmin(x, 10)), "adaptive"), "maxspectrum_warning_cap"
  )
  expect_match(formula, "`censored = paid >= 10`")
})

test_that("an unseen ceiling shows the call that estimates it", {
  message <- condition_of(fit_tail(x[x < 10], "adaptive"), "maxspectrum_warning_curvature")
  expect_close(expect_silent(follow(message, x[x < 10]))$H, 0.5, 0.05)
})

test_that("where the paper's fit warns or fails, the adaptive call comes first and works", {
  late <- c(x[1:2048], 3 * sort(x, TRUE)[1:30])
  cases <- list(
    maxspectrum_warning_order = rev(sort(x)), maxspectrum_error_fit = sort(round(x[1:3000], 2)),
    maxspectrum_warning_curvature = x + 100
  )
  for (class in names(cases)) {
    message <- condition_of(fit_tail(cases[[class]]), "condition")
    expect_covers(quietly(follow(message, cases[[class]])), 0.5)
  }
  expect_match(condition_of(fit_tail(late, j1 = 7), "condition"), "method = \"adaptive\"")
})

test_that("the real files get their warnings", {
  flow <- reference_data("nidd_flows")$flow
  expect_identical(warnings_of(fit <- fit_tail(flow)), "leftover")
  expect_close(1 / fit$H, 7.38, 0.005)
  claims <- reference_data("liability_claims")$loss
  expect_s3_class(quietly(follow(condition_of(fit_tail(claims), "error"), claims)), "tail_fit")
  words <- reference_data("moby_dick_counts")
  shown <- sub(".*counts, use", "", condition_of(fit_tail(words), "error"))
  expect_covers(follow(shown, words), 1 / 0.95)
})

test_that("a table shows the call for its counts", {
  counts <- table(round(loss))
  fit <- follow(condition_of(fit_tail(counts), "error"), counts)
  expect_identical(coef(fit), coef(fit_tail(round(loss), "adaptive")))
})

test_that("data without a heavy tail say so under both methods", {
  set.seed(1)
  temperatures <- rnorm(80, 30, 2)
  for (method in c("gls", "adaptive")) expect_warning(
    fit_tail(temperatures, method), "no heavy tail"
  )
})
