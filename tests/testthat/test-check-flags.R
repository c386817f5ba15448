test_that("sorted, grouped and dependent data get the order warning", {
  set.seed(1)
  ordered <- list(
    sort(loss), rev(sort(loss)), sort(round(loss)), sort(loss[1:12]), sort(frechet(1e5)),
    ave(loss, format(danish_fire$date, "%Y"), FUN = sort),
    ave(loss, seq_along(loss) %/% 5, FUN = sort),
    max_autoregressive(2000, 0.5), frechet(4000) * rep(c(1, 5), each = 2000)
  )
  for (x in ordered) {
    expect_identical(warnings_of(maxspectrum(x)), "order")
    expect_identical(warnings_of(maxspectrum(x, "all")), character())
  }
  expect_identical(warnings_of(fit_tail(sort(loss))), "order")
  expect_warning(fit_tail(sort(loss)), "blocks = \"all\".*type = \"block\"")
  expect_equal(quietly(alpha_of(sort(loss))), 7.06, tolerance = 1e-3)
})

test_that("the reference files get the order warning", {
  for (name in c("norwegian_fire", "secura_re", "soa_medical", "as_degree_2002")) {
    data <- reference_data(name)
    expect_true("order" %in% warnings_of(fit_tail(data$size %||% data$degree)), label = name)
  }
  expect_false("order" %in% warnings_of(fit_tail(reference_data("blackouts"))))
})

test_that("independent data seldom get it, tied or not", {
  set.seed(2)
  for (sampler in c(frechet, function(n) floor(frechet(n)), function(n) rbinom(n, 1, 0.02))) {
    alarms <- replicate(200, length(warnings_of(maxspectrum(sampler(sample(10:2000, 1))))))
    expect_lte(mean(alarms), 0.01)
  }
})

test_that("capped data get the ties warning", {
  capped <- pmin(loss, 50)
  expect_true("ties" %in% warnings_of(fit_tail(capped)))
  expect_true("ties" %in% warnings_of(fit_tail(capped, "adaptive")))
  expect_warning(tail_path(capped), "7 largest values are tied at 50")
  expect_match(printed(quietly(fit_tail(capped))), "Caution: The 7 largest")
})

test_that("light tails get the curvature warning, and power tails do not", {
  set.seed(3)
  for (method in c("gls", "adaptive")) {
    rate <- function(sampler) {
      mean(replicate(20, "curvature" %in% warnings_of(fit_tail(sampler(8192), method))))
    }
    for (sampler in c(rexp, runif, function(n) abs(rnorm(n)))) expect_gte(rate(sampler), 0.85)
    for (sampler in c(frechet, function(n) abs(rcauchy(n)))) expect_lte(rate(sampler), 0.1)
    expect_match(printed(summary(quietly(fit_tail(runif(8192), method)))), "Curvature: FAILED")
  }
})
