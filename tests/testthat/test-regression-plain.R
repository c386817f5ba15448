rows <- withr::with_seed(1, {
  d <- data.frame(x = runif(2000, -1, 1), g = gl(2, 1000))
  transform(d, y = exp(0.7 * x + 0.4 * (g == 2) + 0.4 * exp(0.3 * x) * rlogis(2000)))
})
fit <- tail_regression(y ~ x + g, rows)

sites <- withr::with_seed(2, {
  site <- rep(1:8, c(rep(60, 7), 500))
  data.frame(site, y = exp(site / 4 + 0.3 * rlogis(length(site))))
})
pooled <- quietly(fit_tail(y ~ site, sites, pool = TRUE))

test_that("the effects solve the likelihood equations", {
  skip_on_cran()
  x <- model.matrix(fit)
  plain <- plain_effects(rows$y, list(x, x, x), fit$law, 0.4)
  back <- kronecker(solve(effect_map(fit$usual$H)), diag(3))
  slopes <- -c(1, 4, 7)
  errors <- sqrt(diag(back %*% fit$free$covariance %*% t(back)))[slopes]
  expect_close((back %*% fit$free$mean - plain$mean)[slopes] / errors, numeric(6), 0.6)
  expect_equal(errors, plain$error[slopes], tolerance = 0.2)
})

test_that("so do the sizes of pooled groups", {
  skip_on_cran()
  small <- sites[sites$site < 8, ]
  fits <- quietly(fit_tail(y ~ site, small, pool = TRUE))$fits
  x <- list(model.matrix(~ 0 + factor(site), small), matrix(1, 420), matrix(1, 420))
  plain <- plain_effects(small$y, x, fits[[1]]$pooled$law, 0.3, 320)
  sizes <- vapply(fits, function(fit) fit$pooled$effects[1], 0)
  errors <- vapply(fits, function(fit) sqrt(fit$pooled$covariance[1]), 0)
  gaps <- sizes - plain$mean[1:7]
  expect_close((gaps - mean(gaps)) / errors, numeric(7), 0.6)
  expect_equal(unname(errors), plain$error[1:7], tolerance = 0.2)
})

test_that("the figures of rows, and their contrast, are those of the model as written", {
  skip_on_cran()
  set.seed(1)
  asked <- data.frame(x = c(-0.8, 0.9), g = factor(1:2))
  x <- model.matrix(~ x + g, asked)
  expect_equal(tcrossprod(fit$shrunk$axes), fit$shrunk$covariance, ignore_attr = TRUE)
  core <- core_coefficients(fit)
  coefficients <- plain_normals(20000, c(core$mean), tcrossprod(core$axes), core$pull)
  draws <- lapply(1:2, function(row) {
    # The rows share the usual law, and the errors of the model's form.
    set.seed(2)
    effects <- coefficients %*% kronecker(diag(3), x[row, ])
    effects <- plain_misfits(effects, core_effects(fit, x[row, ]), fit$law)
    plain_row_quantiles(fit$moved$values, 5e-4, effects, fit$law)
  })
  table <- tail_quantile(fit, 5e-4, newdata = asked)
  for (row in 1:2) {
    expect_limits_of(table[row, ], draws[[row]])
    expect_close(mean(draws[[row]] < table$estimate[row]), 0.5, 0.15)
  }
  ratio <- tail_quantile(fit, 5e-4, newdata = asked, contrast = "ratio")
  expect_limits_of(ratio, draws[[2]] / draws[[1]])
})

test_that("so are those of pooled groups, small and large", {
  skip_on_cran()
  set.seed(1)
  for (site in c(2, 8)) {
    group <- pooled$fits[[site]]
    about <- group$pooled
    expect_equal(about$share, if (site == 8) 0.5 else 0)
    expect_equal(about$pull, c(0, 0, 0.7 * sqrt(about$covariance[9])))
    effects <- plain_normals(20000, about$effects, matrix(about$covariance, 3), about$pull)
    draws <- plain_row_quantiles(about$law$spectrum$tally$events$value, 1e-3, effects, about$law)
    own <- plain_quantiles(plain_model(sites$y[sites$site == site]), 1e-3)[seq_along(draws)]
    draws <- ifelse(runif(length(draws)) < about$share, own, draws)
    # A group's number sets the seed of its own errors, whose noise is averaged away.
    limits <- vapply(1:10, FUN.VALUE = c(lower = 0, upper = 0), function(number) {
      group$pooled$number <- number
      unlist(quietly(tail_quantile(group, 1e-3))[c("lower", "upper")])
    })
    expect_limits_of(as.list(rowMeans(limits)), draws)
  }
})

test_that("a regression on nothing gives the plain fit's figures and limits", {
  set.seed(1)
  cases <- list(
    list(y = loss), list(y = round(3 * loss)), list(y = rt(500, 3) - 4),
    list(y = 300 - loss, tail = "left"), list(y = pmin(loss, 30), censored = loss > 30),
    list(y = loss[loss > 2], observed_above = 2), list(y = loss, weights = runif(2167))
  )
  for (case in cases) {
    d <- data.frame(y = case$y)
    plain <- quietly(do.call(fit_tail, c(list(y ~ 1, d, "adaptive"), case[-1])))
    alone <- quietly(do.call(tail_regression, c(list(y ~ 1, d), case[-1])))
    at <- quietly(quantile(plain, 0.99, names = FALSE))
    figures <- function(fit, ...) {
      tables <- quietly(list(
        tail_quantile(fit, c(0.3, 1e-3), ...), tail_probability(fit, at, ...),
        tail_shortfall(fit, 0.01, ...), tail_layer(fit, at, 10, ...), return_level(fit, 50, 20, ...)
      ))
      lapply(tables, `[`, c("estimate", "lower", "upper"))
    }
    expect_identical(figures(alone, newdata = data.frame(a = 1)), figures(plain))
  }
})

test_that("a regression on nothing allows for dependence and clusters as the plain fit does", {
  set.seed(2)
  shocks <- frechet(4002, 3)
  d <- data.frame(y = pmax(shocks[1:4000], shocks[2:4001], shocks[3:4002]))
  d$day <- as.Date("2000-01-01") + 1:4000
  figures <- function(fit, ...) {
    tables <- quietly(list(
      tail_quantile(fit, 1e-3, type = "block", ...), return_level(fit, 50, ...),
      tail_shortfall(fit, 0.01, type = "block", ...)
    ))
    lapply(tables, `[`, c("estimate", "lower", "upper"))
  }
  expect_identical(
    figures(quietly(tail_regression(y ~ 1, d, time = day)), newdata = data.frame(a = 1)),
    figures(quietly(fit_tail(y ~ 1, d, "adaptive", time = day)))
  )
})

test_that("pooled groups are saved with one copy of the tally that they share", {
  many <- withr::with_seed(1, data.frame(site = 1:300, y = frechet(4500, 3)))
  fits <- quietly(fit_tail(y ~ site, many, pool = TRUE))
  expect_lt(length(serialize(fits, NULL)), 300 * 8 * 4500 / 2)
  opened <- unserialize(serialize(fits, NULL))
  expect_identical(opened, fits)
  table <- quietly(tail_quantile(fits, 0.01))
  expect_identical(quietly(tail_quantile(opened$fits[[7]], 0.01))$upper, table$upper[7])
})

test_that("a contrast allows for an effect that shrinkage has hidden", {
  set.seed(2)
  d <- data.frame(k = gl(3, 60), y = runif(180)^-rep(c(0.3, 0.5, 0.3), each = 60))
  fit <- tail_regression(y ~ k, d)
  expect_holds(tail_quantile(fit, 0.01, newdata = d[c(1, 61), ], contrast = "ratio"), 100^0.2)
})
