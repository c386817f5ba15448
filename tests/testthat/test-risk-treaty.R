above_100 <- tail_distribution(function(p) 100 * (1 - p)^(-1 / 1.2))
programme <- data.frame(
  attachment = c(2, 6), limit = c(4, 20), deductible = c(3, 0), reinstatements = c(1, 0)
)

test_that("the reference prices hold to four digits", {
  price <- function(...) tail_layer(above_100, 100, 100, per_year = 0.5, ...)
  expect_within(price(reinstatements = 0:2)$estimate, c(27.848, 31.936, 32.332), 5e-5)
  paid <- price(reinstatements = 1:2, reinstatement_premium = 1)
  expect_within(paid$estimate, c(24.980, 24.506), 5e-5)
  expect_named(paid, c("attachment", "limit", "reinstatements", "estimate", "lower", "upper"))
  expect_match(printed(paid), "first premium")
  expect_identical(price(reinstatements = Inf)$estimate, price()$estimate)
})

test_that("a price with a deductible and uneven premiums is the recursion's", {
  claims <- tail_distribution(qpois, lambda = 4)
  in_layer <- tapply(dpois(0:60, 4), pmin(pmax(0:60 - 3, 0), 3), sum)
  chances <- plain_total(in_layer, 5, 200, variation = 0.4)
  mean_of <- function(from, width) sum(chances * pmin(pmax(0:200 - from, 0), width))
  found <- tail_layer(
    claims, 3, 3,
    per_year = 5, dispersion = 3, deductible = 2, reinstatements = 3,
    reinstatement_premium = c(0.5, 1)
  )
  premiums <- 1 + (mean_of(2, 3) / 2 + mean_of(5, 6)) / 3
  expect_within(found$estimate, mean_of(2, 12) / premiums, 1e-4)
})

test_that("a layer's price is the mean of what it cedes, in every draw", {
  skip_on_cran()
  terms <- list(attachment = 20, limit = 30, deductible = 10, reinstatements = 1)
  book <- list(per_year = 197, policy_limits = c(15, 35, Inf))
  for (method in c("gls", "adaptive")) {
    fit <- fit_tail(danish_fire$loss, method)
    price <- do.call(tail_layer, c(list(fit, draws = TRUE), terms, book))
    ceded <- do.call(tail_total, c(list(fit, treaty = terms, part = "ceded"), book))
    expect_within(price$draws, tail_layer(ceded, 0, draws = TRUE)$draws, 1e-3)
    expect_equal(c(price$lower, price$upper), sort(price$draws)[c(16, 586)])
    expect_identical(tail_quantile(ceded, 0)$estimate, 60)
  }
})

test_that("ceded and net totals are those of plain years", {
  skip_on_cran()
  set.seed(1)
  cases <- list(
    list(programme, 3, 0.5), list(programme[1:2], 3, 0),
    list(data.frame(attachment = 0.5, limit = 1, deductible = 30, reinstatements = 9), 100, 0.05)
  )
  for (case in cases) {
    counts <- rnbinom(min(1e5, 1e6 / case[[2]]), 1 / case[[3]], mu = case[[2]])
    terms <- utils::modifyList(list(deductible = 0, reinstatements = Inf), case[[1]])
    plain <- plain_treaty(pmin(rlnorm(sum(counts)), 40), counts, terms)
    for (part in names(plain)) {
      total <- tail_total(
        qlnorm, case[[2]], case[[1]], part,
        dispersion = 1 + case[[2]] * case[[3]], policy_limits = 40
      )
      ends <- quantile(plain[[part]], c(0, 0.7, 0.97), names = FALSE)
      beyond <- pmax(outer(plain[[part]], ends, "-"), 0)
      means <- colMeans(beyond)
      errors <- apply(beyond, 2, sd) / sqrt(length(counts))
      expect_true(all(abs(tail_layer(total, ends)$estimate - means) <= 4 * errors + 1e-3 * means))
    }
  }
})

test_that("a simulated net keeps the far tail, and follows the seed", {
  skip_on_cran()
  slight <- list(attachment = 100, limit = 100, deductible = 1e-6)
  net <- function(seed) withr::with_seed(seed, tail_total(above_100, 5, slight))
  found <- quietly(tail_quantile(net(1), c(0.005, 1e-6)))
  exact <- tail_total(above_100, 5, slight[1:2])
  expect_within(found$estimate, tail_quantile(exact, c(0.005, 1e-6))$estimate, 0.02)
  expect_within(tail_shortfall(net(1), 0.005)$estimate, tail_shortfall(exact, 0.005)$estimate, 0.02)
  expect_match(printed(found), "simulated.*only approximate")
  expect_identical(net(1), net(1))
  expect_false(tail_quantile(net(2), 0.005)$estimate == found$estimate[1])
  wild <- tail_total(function(p) (1 - p)^-1.5, 5, programme)
  expect_identical(quietly(tail_layer(wild, 0))$estimate, Inf)
})

test_that("remote deductibles leave a simulated treaty next to nothing to pay", {
  skip_on_cran()
  remote <- transform(programme, deductible = c(20, 60))
  ceded <- tail_total(qlnorm, 1, remote, "ceded")
  expect_identical(warnings_of(mean <- tail_layer(ceded, 0)$estimate), "numerical")
  expect_lt(mean, 1e-5)
  expect_lt(tail_shortfall(ceded, 0.005)$estimate, 0.002)
})

test_that("a simulated sum of fitted groups agrees with the transform, draw by draw", {
  skip_on_cran()
  fits <- fit_tail(loss ~ I(date > "1985-06-01"), danish_fire, "adaptive")
  quantiles <- function(...) {
    treaty <- list(attachment = 10, limit = 20, ...)
    total <- tail_total(fits, c(3, 40), treaty, dispersion = c(3, 1), sum = TRUE)
    tail_quantile(total, 0.005, draws = TRUE)
  }
  set.seed(2)
  simulated <- quantiles(deductible = 1e-6)
  computed <- quantiles()
  expect_within(simulated$estimate, computed$estimate, 0.02)
  expect_within(simulated$draws, computed$draws, 0.05)
})

test_that("a long total shows its progress, and stops at Ctrl-C", {
  skip_unless_installed()
  skip_on_os("windows")
  process <- callr::r_bg(stderr = "|", function() {
    options(cli.dynamic = TRUE, maxspectrum.threads = 1)
    fits <- maxspectrum::fit_tail(1 / runif(8000) ~ gl(80, 100), method = "adaptive")
    total <- maxspectrum::tail_total(fits, 10, dispersion = 2, sum = TRUE)
    tryCatch(maxspectrum::tail_quantile(total, 0.005), interrupt = function(interrupt) "stopped")
  })
  withr::defer(process$kill())
  shown <- ""
  while (process$is_alive() && !grepl("Computing the draws", shown)) {
    process$poll_io(200)
    shown <- paste0(shown, process$read_error())
  }
  process$interrupt()
  process$wait(20000)
  expect_identical(process$get_result(), "stopped")
})

test_that("bad terms name their cause", {
  total <- function(...) tail_total(above_100, 1, data.frame(...))
  expect_input_error(total(attachment = 1), "attachment and limit")
  expect_input_error(total(attachment = c(1, 5), limit = 5), "overlap")
  expect_input_error(total(attachment = 1, limit = 5, deductable = 1), "deductable")
  expect_input_error(total(attachment = 1, limit = 5, share = "50%"), "share")
  expect_input_error(total(attachment = -1, limit = 5), "`attachment`")
  expect_input_error(total(attachment = 1, limit = 5, deductible = NA_real_), "`deductible`")
  expect_input_error(total(attachment = 1, limit = 5, reinstatements = 1.5), "whole numbers")
  expect_input_error(tail_total(above_100, 1, programme[0, ]), "no layers")
  expect_length(total(name = c("top", "low"), attachment = c(6, 1), limit = 5), 1)

  price <- function(...) tail_layer(above_100, 100, per_year = 1, ...)
  expect_input_error(price(100, reinstatements = 1, reinstatement_premium = 100), "1 for 100%")
  expect_input_error(price(100, reinstatements = 1, reinstatement_premium = 1:2), "one for each")
  expect_input_error(price(reinstatement_premium = 1), "finite `limit`")
  expect_input_error(price(1:2, deductible = 1:3), "equally long")
  expect_input_error(tail_layer(above_100, 100, per = "value", deductible = 1), "per = \"year\"")
  expect_input_error(tail_layer(tail_total(above_100, 1), 100, deductible = 1), "a year's total")
})
