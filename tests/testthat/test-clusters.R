panel <- withr::with_seed(1, {
  rows <- data.frame(person = rep(1:400, 6), wave = rep(1:6, each = 400), w = runif(2400, 1, 3))
  transform(rows, y = pareto(400)[person] * rlnorm(2400, 0, 0.1), z = rnorm(400)[person])
})
width <- function(fit, ...) with(quietly(tail_quantile(fit, 0.05, ...)), log(upper / lower))

# The factor for the chance of passing the median, if it is plain enough to be trusted in full.
plain_factor <- function(rows, weights = 1) {
  weights <- rep_len(weights, nrow(rows))
  order <- order(rows$y)
  is_above <- rows$y > rows$y[order][which(cumsum(weights[order]) >= sum(weights) / 2)[1]]
  scores <- weights * (is_above - weighted.mean(is_above, weights))
  sum(rowsum(scores, rows$person)^2) / sum(scores^2)
}

test_that("the factor is that of the sums over clusters", {
  # These people differ only in the half of the law in which they lie.
  set.seed(1)
  rows <- data.frame(person = rep(1:2000, 8), w = runif(16000, 1, 3))
  rows$y <- ifelse(rows$person %% 2 == 0, runif(16000), pareto(16000))
  for (weights in list(NULL, rows$w)) {
    factors <- quietly(
      fit_tail(rows$y, weights = weights, cluster = rows$person)
    )$spectrum$clusters$inflation
    expect_equal(factors[1], plain_factor(rows, weights %||% 1), tolerance = 0.02)
    expect_lt(utils::tail(factors, 1), 1.5)
  }
})

test_that("copies of a row are worth one row, and clusters of one change nothing", {
  x <- pareto_sample[1:1000]
  alone <- fit_tail(x, "adaptive")
  copies <- list(
    fit_tail(rep(x, 5) * (1 + 1e-9 * 1:5000), cluster = rep(1:1000, 5)),
    fit_tail(x, counts = 5, cluster = 1:1000)
  )
  for (fit in copies) expect_equal(width(fit), width(alone), tolerance = 0.25)
  expect_identical(tail_quantile(fit_tail(x, cluster = 1:1000), 0.001), tail_quantile(alone, 0.001))
})

test_that("neither the order of the rows nor the kind of label matters", {
  figures <- function(rows, labels) {
    tail_quantile(quietly(fit_tail(y ~ 1, rows, cluster = labels(person), weights = w)), 0.01)
  }
  usual <- figures(panel, identity)
  set.seed(1)
  for (labels in list(as.character, factor, function(id) id / 7, function(id) -id * 1000000L)) {
    expect_equal(figures(panel[sample(2400), ], labels), usual)
  }
})

test_that("missing, unweighted and unchosen rows are in no cluster", {
  more <- rbind(
    panel,
    transform(
      panel[1:300, ], person = person + 1000L, y = c(NA, 1, 2), w = c(1, 0, 1), wave = c(1, 1, 9)
    )
  )
  more$person[is.na(more$y) | more$wave == 9] <- NA
  fit <- function(rows) {
    quietly(fit_tail(y ~ 1, rows, cluster = person, weights = w, subset = wave < 9, na.rm = TRUE))
  }
  expect_equal(fit(more)$spectrum$clusters, fit(panel)$spectrum$clusters)
})

test_that("clusters widen every kind of fit", {
  panel$group <- panel$person %% 4
  fits <- list(
    function(...) fit_tail(pmin(y, 8) ~ 1, panel, censored = y > 8, ...),
    function(...) fit_tail(y ~ 1, panel, observed_above = pmin(wave / 3, 0.99 * y), ...),
    function(...) fit_tail(-y ~ 1, panel, "adaptive", tail = "left", ...),
    function(...) fit_tail(y ~ group, panel, "adaptive", ...),
    function(...) fit_tail(y ~ group, panel, pool = TRUE, ...),
    function(...) tail_regression(y ~ z, panel, ...)
  )
  for (fit in fits) {
    expect_gt(median(quietly(width(fit(cluster = person)) / width(fit()))), 1.6)
  }
  fit <- fit_tail(panel$y, cluster = panel$person)
  expect_identical(update(fit, bounds = NULL)$spectrum$clusters, fit$spectrum$clusters)
  expect_identical(coef(fit_tail(fit$spectrum)), coef(fit))
  expect_match(printed(fit), "in 400 clusters.*independent clusters")
})

test_that("a regression's errors grow for the terms that differ between clusters alone", {
  errors <- function(...) {
    fit <- quietly(tail_regression(y ~ z + wave, panel, shrink = FALSE, ...))
    sqrt(diag(vcov(fit)))[c("size:z", "size:wave")]
  }
  ratios <- errors(cluster = person) / errors()
  expect_gt(ratios[[1]], 1.7)
  expect_lt(ratios[[2]], 1.3)
})

test_that("the tests respect clusters", {
  set.seed(1)
  p_values <- replicate(15, {
    rows <- data.frame(id = rep(1:200, each = 50), side = rep(1:2, each = 5000))
    rows$y <- pareto(200)[rows$id] * runif(1e4, 1, 1.001)
    tests <- function(...) {
      fits <- fit_tail(y ~ side, rows, "adaptive", ...)
      c(compare_tails(fits)$p.value, tail_test(fits)$p.value[1])
    }
    quietly(c(tests(cluster = id), tests()))
  })
  expect_lte(sum(p_values[1:2, ] <= 0.05), 2)
  expect_gte(sum(p_values[3:4, ] <= 0.05), 8)
})

test_that("the count of events is one of whole clusters", {
  set.seed(1)
  storms <- data.frame(storm = 1:100, year = 2001:2020)[rep(1:100, each = 10), ]
  fit <- quietly(fit_tail(pareto(1000) ~ 1, storms, time = year, cluster = storm))
  expect_equal(yearly_rate(fit)$error, 0.1)
})

test_that("a survey design brings its weights, clusters and strata", {
  skip_if_not_installed("survey")
  set.seed(1)
  rows <- data.frame(
    stratum = rep(1:4, each = 600), village = rep(1:20, each = 30), w = runif(2400, 1, 3)
  )
  rows$y <- 3^rows$stratum * pareto(2400, 3) * rlnorm(80, 0, 0.1)[rep(1:80, each = 30)]
  design <- survey::svydesign(~village, strata = ~stratum, weights = ~w, data = rows, nest = TRUE)
  factor_of <- function(fit) fit$spectrum$clusters$inflation[1]
  fit <- quietly(fit_tail(y ~ 1, design))
  plain <- quietly(fit_tail(y ~ 1, rows, weights = w, cluster = interaction(stratum, village)))
  expect_equal(fit$spectrum$mean_log2_max, plain$spectrum$mean_log2_max)
  expect_lt(factor_of(fit), factor_of(plain) / 3)
  expect_equal(
    quietly(fit_tail(y ~ 1, subset(design, village < 15)))$spectrum$clusters,
    quietly(fit_tail(y ~ 1, design, subset = village < 15))$spectrum$clusters
  )
  expect_identical(coef(quietly(fit_tail(maxspectrum(y ~ 1, data = design)))), coef(fit))
  expect_s3_class(quietly(design |> tail_regression(y ~ factor(stratum))), "tail_regression")
  expect_input_error(fit_tail(y ~ 1, design, weights = w), "says that already")
  expect_input_error(fit_tail(y ~ 1, survey::as.svrepdesign(design)), "no plain design")
})

test_that("bad clusters are named", {
  fit <- function(cluster, ...) fit_tail(panel$y, cluster = cluster, ...)
  expect_input_error(fit(1:3), "one value for each of the 2400 rows")
  expect_input_error(fit(~person), "Name a column as it is")
  expect_input_error(fit(replace(panel$person, 7, NA)), "in row 7 it is missing")
  expect_input_error(fit(rep(1, 2400)), "in one cluster")
  expect_input_error(fit(panel$person, method = "gls"), "`cluster`")
  expect_input_error(update(fit(panel$person)$spectrum, 1:3), "cannot be extended")
  expect_true("clusters" %in% warnings_of(fit(panel$person %% 5)))
})

test_that("blocks take described rows, and volatile returns warn", {
  set.seed(1)
  x <- rep(pareto(1000), each = 4) * runif(4000, 0.9, 1)
  fit <- quietly(fit_tail(pmin(x, 9), censored = x > 9, weights = runif(4000, 1, 2)))
  expect_gt(width(fit, type = "block") / width(fit), 1.6)
  volatility <- exp(stats::filter(rnorm(2500, 0, 0.07), 0.98, "recursive"))
  returns <- as.vector(volatility) * rt(2500, 6)
  expect_true("dependence" %in% warnings_of(fit_tail(returns, "adaptive", tail = "left")))
})

test_that("a regression on a file that is sorted by its values does not warn of dependence", {
  set.seed(1)
  rows <- transform(data.frame(x = runif(2000)), y = exp(x) * pareto(2000))
  expect_silent(tail_regression(y ~ x, rows[order(rows$y), ]))
  rows$x <- round(rows$x, 2)
  expect_silent(tail_regression(y ~ x, rows[order(rows$x, rows$y), ]))
  rows$y <- rep(pareto(500), each = 4) * runif(2000, 0.9, 1)
  expect_true("dependence" %in% warnings_of(tail_regression(y ~ seq_along(y), rows)))
})

test_that("simulated columns say that they are independent", {
  fits <- quietly(fit_tail(diff(log(EuStockMarkets[, 1:2])), "adaptive"))
  expect_true("independent" %in% warnings_of(simulate(fits, seed = 1)))
  expect_false("independent" %in% warnings_of(simulate(tail_distribution(fits)[1], seed = 1)))
})
