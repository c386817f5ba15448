skip_if_not_installed("mgcv")

true_quantile <- function(d, p) {
  exp(0.6 * d$x + 0.5 * (d$g == "b")) * (1 / p - 1)^(0.4 * exp(0.4 * d$z))
}

rows <- withr::with_seed(1, {
  d <- data.frame(
    x = runif(6000, -1, 1), z = runif(6000, -1, 1), idle = rnorm(6000), g = c("a", "b", "c")
  )
  transform(d, y = true_quantile(d, runif(6000)))
})
few <- rows[1:1500, ]
asked <- data.frame(x = c(-0.5, 0.5), z = c(0.5, -0.5), idle = 0, g = c("a", "b"))
fit <- quietly(tail_regression(y ~ s(x) + z + idle + g, rows))
figures <- function(fit, newdata = asked, p = 0.001) {
  as.matrix(quietly(tail_quantile(fit, p, newdata = newdata))[c("estimate", "lower", "upper")])
}

test_that("it finds what moves the size and the heaviness, and nothing else", {
  expect_holds(quietly(tail_quantile(fit, 0.001, newdata = asked)), true_quantile(asked, 0.001))
  alpha <- quietly(predict(fit, asked, type = "alpha"))
  expect_holds(alpha, 2.5 * exp(-0.4 * asked$z))
  expect_lt(alpha$estimate[1], 0.85 * alpha$estimate[2])
  tests <- tidy(fit, coefficients = FALSE)
  expect_identical(tests$term[tests$p.value < 0.01], c("z", "g", "s(x)"))
  expect_identical(tests$term[tests$p_heaviness < 0.001], "z")
  expect_close(coef(fit)[c("size:gb", "size:gc", "size:idle")], c(0.5, 0, 0), 0.08)
  limits <- confint(fit, "size:gb")
  expect_true(limits[1] < 0.5 && 0.5 < limits[2])
  expect_identical(dimnames(vcov(fit)), rep(list(names(coef(fit))), 2))
})

test_that("the answer owes nothing to units, contrasts, row order, threads or the seed", {
  formula <- y ~ s(x) + z * g + s(idle, z, k = 10)
  set.seed(1)
  before <- .Random.seed
  base <- figures(quietly(tail_regression(formula, few)))
  expect_identical(.Random.seed, before)
  change <- function(d) {
    transform(d, x = 1e6 * x + 3e7, z = z / 1000 - 5, g = factor(g, c("c", "b", "a")))
  }
  other <- quietly(tail_regression(formula, transform(change(few), y = 1e9 * y)[1500:1, ]))
  expect_equal(figures(other, change(asked)) / 1e9, base, tolerance = 1e-4)
  long <- rows[rep(1:6000, 6), ]
  long$y <- long$y * (1 + seq_along(long$y) / 1e6)
  fits <- lapply(1:2, function(threads) {
    withr::with_options(
      list(maxspectrum.threads = threads), coef(quietly(tail_regression(y ~ s(x) + g, long)))
    )
  })
  expect_identical(fits[[1]], fits[[2]])
})

test_that("the model matrix and the coefficients give the core's effects", {
  fit <- quietly(tail_regression(y ~ poly(x, 2) * g + s(z, by = factor(g)) + te(idle, x), few))
  effects <- core_effects(fit, model_matrix(fit$model, fit$frame))
  expect_close(log(fit$moved$values), plain_usual_logs(fit, few$y, effects), 1e-6)
})

test_that("every figure is read from the row's quantile function", {
  row <- asked[2, ]
  ask <- function(figure, ...) {
    unlist(quietly(figure(fit, ..., newdata = row))[c("estimate", "lower", "upper")])
  }
  hazards <- seq(0.0005, 60, by = 0.001)
  curve <- figures(fit, row, exp(-hazards))[, "estimate"]
  mean_of <- function(values) sum(values * exp(-hazards)) * 0.001
  q <- ask(tail_quantile, 0.01)
  expect_equal(ask(tail_probability, q[1])[[1]], 0.01, tolerance = 1e-6)
  expect_equal(ask(tail_probability, q[3])[[3]], 0.01, tolerance = 1e-6)
  expect_equal(
    ask(tail_layer, 5, 20)[[1]], mean_of(pmin(pmax(curve - 5, 0), 20)), tolerance = 0.005
  )
  expect_equal(
    ask(tail_shortfall, 0.01)[[1]], mean_of(curve * (hazards > -log(0.01))) / 0.01,
    tolerance = 0.005
  )
  expect_identical(ask(return_level, 10, 10), q)
  table <- quietly(tail_quantile(fit, c(0.1, 0.01), newdata = asked))
  expect_named(
    table, c("x", "z", "idle", "g", "exceedance", "estimate", "lower", "upper")[c(2:4, 1, 5:8)]
  )
  expect_identical(table$exceedance, c(0.1, 0.01, 0.1, 0.01))
  expect_identical(nrow(quietly(predict(fit, asked[0, ]))), 0L)
  expect_true("body" %in% warnings_of(tail_quantile(fit, 0.9, newdata = row)))
})

test_that("a useless covariate costs almost nothing", {
  gaps <- vapply(1:10, FUN.VALUE = 0, function(seed) {
    set.seed(seed)
    d <- transform(few, y = frechet(1500))
    with <- figures(quietly(tail_regression(y ~ s(x) + g, d)))[1, 1]
    log(with / quietly(tail_quantile(fit_tail(d$y, "adaptive"), 0.001))$estimate)
  })
  expect_lt(stats::median(abs(gaps)), 0.06)
})

test_that("censoring, thresholds, weights and subsets describe the true law", {
  expect_truth <- function(fit, p = 0.001) {
    found <- quietly(tail_quantile(fit, 0.001, level = 0.99, newdata = asked))
    expect_holds(found, true_quantile(asked, p))
    expect_close(coef(fit)[["size:x"]], 0.6, 0.12)
  }
  formula <- y ~ x + z + g
  capped <- quietly(tail_regression(pmin(y, 5) ~ x + z + g, rows, censored = y > 5))
  expect_truth(capped)
  expect_identical(
    coef(quietly(tail_regression(survival::Surv(pmin(y, 5), y <= 5) ~ x + z + g, rows))),
    coef(capped)
  )
  expect_true("ties" %in% warnings_of(tail_regression(pmin(y, 5) ~ x, rows)))
  rows$floor <- ifelse(rows$idle > 0 & rows$x > 0, 1, -Inf)
  expect_truth(quietly(tail_regression(formula, rows, observed_above = floor, subset = y > floor)))
  rows$weight <- ifelse(rows$y > 1, 1, 3)
  thinned <- rows[rows$y > 1 | seq_len(6000) %% 9 < 3, ]
  expect_truth(quietly(tail_regression(formula, thinned, weights = weight)))
  H <- 0.4 * exp(0.4 * asked$z)
  above <- 1 / (1 + (1.3 / true_quantile(asked, 0.5))^(1 / H))
  seen <- quietly(tail_regression(formula, rows, observed_above = 1.3, subset = y > 1.3))
  expect_holds(
    quietly(tail_quantile(seen, 0.001, newdata = asked)), true_quantile(asked, 0.001 * above)
  )
  left <- quietly(tail_regression(-y ~ x + z + g, few, tail = "left"))
  expect_equal(figures(left), figures(quietly(tail_regression(formula, few))))
  scaled <- quietly(tail_regression(y * exp(idle) ~ x + z + g + offset(idle), few))
  expect_equal(
    figures(scaled, transform(asked, idle = 1)), exp(1) * figures(left), tolerance = 1e-6
  )
})

test_that("coarse rounding and fixed sums do not bend the effects", {
  set.seed(4)
  d <- data.frame(x = runif(20000, -1, 1), z = runif(20000))
  d$y <- exp(d$x / 2) * (runif(20000)^-0.4 - 1)
  limits <- confint(quietly(tail_regression(round(y) ~ x, d)), "size:x")
  expect_true(limits[1] < 0.5 && 0.5 < limits[2])

  # z decides only how many of the lower values are settled at a fixed sum.
  d <- transform(d[1:4000, ], y = 1 / runif(4000))
  d$y[d$y > 2.5 & d$y < 8 & runif(4000) < d$z] <- 8
  fit <- quietly(tail_regression(y ~ z, d))
  ends <- quietly(tail_quantile(fit, 0.001, newdata = data.frame(z = 0:1)))$estimate
  expect_lt(abs(log(ends[2] / ends[1])), 0.5)
})

test_that("effects that add, and low extremes, move the origin", {
  set.seed(2)
  d <- data.frame(day = runif(3000, 0, 365))
  d$celsius <- 10 * sin(2 * pi * d$day / 365) + 2 * rt(3000, 6)
  days <- data.frame(day = c(0, 91, 274, 365))
  knots <- list(day = c(0, 365))
  wanted <- 10 * sin(2 * pi * days$day / 365) + 2 * qt(0.99, 6)
  highs <- quietly(tail_regression(celsius ~ s(day, bs = "cc"), d, knots = knots))
  expect_close(figures(highs, days, 0.01)[, 1], wanted, 1)
  expect_equal(figures(highs, days)[1, ], figures(highs, days)[4, ])
  lows <- quietly(
    tail_regression(273 - celsius ~ s(day, bs = "cc"), d, knots = knots, tail = "left")
  )
  expect_close(figures(lows, days, 0.01)[, 1], wanted - 273, 1)
})

test_that("the errors of the intercepts are those of the usual row's posterior", {
  plain <- quietly(fit_tail(y ~ 1, rows, "adaptive"))
  alone <- quietly(tail_regression(y ~ 1, rows))
  draws <- quietly(tail_quantile(plain, exp(-alone$law$pivot_hazard), draws = TRUE))$draws
  logs <- log(drop(draws) - alone$law$origin)
  parts <- plain$posterior
  index <- sum(parts$weight * (parts$mean^2 + parts$sd^2)) - sum(parts$weight * parts$mean)^2
  expect_equal(unname(diag(vcov(alone)))[1:2], c(mean((logs - mean(logs))^2), index))
})

test_that("it feels like lm()", {
  expect_identical(nobs(fit), 6000)
  expect_match(printed(fit), "size heaviness.*gb.*s\\(x\\)")
  expect_match(printed(summary(fit)), "heaviness:z.*p of all")
  expect_identical(tidy(fit)$term[1:2], c("size:(Intercept)", "size:z"))
  expect_identical(nrow(glance(fit)), 1L)
  upper <- tapply(residuals(fit) > 2, rows$x > 0 & rows$z > 0, mean)
  expect_close(upper, rep(exp(-2), 2), 0.025)
  samples <- quietly(simulate(fit, 2, seed = 1))
  expect_close(colMeans(samples > true_quantile(rows, 0.1)), c(0.1, 0.1), 0.02)
  expect_identical(quietly(simulate(fit, 2, seed = 1)), samples)
  more <- quietly(augment(fit))
  expect_identical(more$.fitted, quietly(predict(fit))$estimate)
  expect_identical(more$.resid, residuals(fit))
  small <- quietly(update(fit, . ~ . - s(x) - idle, data = few, weights = NULL))
  expect_identical(coef(small), coef(quietly(few |> tail_regression(y ~ z + g))))
  expect_identical(figures(unserialize(serialize(fit, NULL))), figures(fit))
  expect_s3_class(tail_test(fit), "tail_test")
  withr::local_pdf(NULL)
  for (parm in c("quantile", "heaviness")) expect_identical(plot(fit, parm = parm), fit)
  expect_s3_class(plot(quietly(tail_regression(y ~ cut(x, 3) + z * g, few))), "tail_regression")
  scene <- regression_scenes(fit, "effects", "size", 0.01)[[3]]
  points <- scene$layers[[2]]$data$y
  expect_equal(log(points[2] / points[1]), coef(fit)[["size:gb"]])
  skip_if_not_installed("ggplot2")
  expect_s3_class(ggplot2::ggplot_build(ggplot2::autoplot(fit, "calibration")), "ggplot_built")
})

test_that("bad covariates are named", {
  expect_warning(
    tail_regression(y ~ x + I(2 * x), few), "in x; I\\(2 \\* x\\)",
    class = "maxspectrum_warning_collinear"
  )
  expect_true("collinear" %in% warnings_of(tail_regression(y ~ x + I(0 * z + 3), few)))
  expect_input_error(predict(fit, transform(asked, g = "d")), "not seen: d")
  expect_input_error(predict(fit, asked[-1]), "lacks the column x")
  expect_input_error(predict(fit, transform(asked, x = "a")), "must hold numbers")
  expect_true("extrapolation" %in% warnings_of(predict(fit, transform(asked, x = 3))))
  holed <- transform(asked, x = c(NA, 0))
  expect_true("missing" %in% warnings_of(predict(fit, holed)))
  expect_identical(unname(is.na(figures(fit, holed)[, 1])), c(TRUE, FALSE))
  few$x[7] <- NA
  expect_input_error(tail_regression(y ~ s(x), few), "`x` must be known, but in row 7")
  dropped <- quietly(tail_regression(y ~ s(x), few, na.rm = TRUE))
  expect_identical(coef(dropped), coef(quietly(tail_regression(y ~ s(x), few[-7, ]))))
  expect_identical(quietly(augment(dropped, few))$idle, few$idle[-7])
  expect_input_error(tail_regression(y ~ log(0 * z), few), "must be finite")
  expect_input_error(tail_regression(y ~ z + g, few[1:30, ]), "too few rows")
  expect_input_error(tail_regression(y ~ g, few, subset = g == "a"), "one level")
  expect_input_error(tail_regression(y ~ s(z):g, few), "by = group")
  expect_input_error(tail_regression(y ~ s(as.numeric(g == "a")), few), "2 values")
  expect_input_error(tail_regression(y ~ nothing, few), "nothing")
  expect_input_error(tail_regression(y ~ g, few, censored = g == "a"), "censored where g is a")
  expect_input_error(quantile(fit), "predict")
  expect_input_error(tail_regression(few$y), "values and terms")
  expect_input_error(tail_quantile(fit_tail(loss), 0.001, newdata = asked), "tail_regression")
})

test_that("a continuous group points to the regression, with a call that works", {
  data <- few
  error <- expect_error(fit_tail(y ~ z, data, "adaptive"), class = "maxspectrum_error_fit")
  message <- gsub("\\s+", " ", conditionMessage(error))
  call <- regmatches(message, regexpr("tail_regression[^`]*", message))
  expect_s3_class(quietly(eval(str2lang(call))), "tail_regression")
})

test_that("covariates lower the loss on real prices", {
  houses <- reference_data("covariates_king_county_houses")
  seen <- seq_len(nrow(houses)) %% 10 == 0
  fit <- quietly(tail_regression(price ~ s(sqft_living) + s(lat, lon) + grade, houses[seen, ]))
  expect_close(mean(houses$price[!seen] > figures(fit, houses[!seen, ], 0.01)[, 1]), 0.01, 0.005)
})

test_that("block intervals widen for rows that come in runs, and keep the estimate", {
  runs <- withr::with_seed(2, {
    d <- rows[1:3000, ]
    transform(d, y = true_quantile(d, rep(runif(500), each = 6)))
  })
  fit <- quietly(tail_regression(y ~ x + g, runs))
  ask <- function(type) quietly(tail_quantile(fit, 0.01, newdata = asked, type = type))
  both <- lapply(c("asymptotic", "block"), ask)
  widths <- lapply(both, function(table) log(table$upper / table$lower))
  expect_equal(both[[2]]$estimate, both[[1]]$estimate)
  expect_true(all(widths[[2]] > 1.5 * widths[[1]]))
})
