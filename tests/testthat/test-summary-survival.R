survival_of <- function(...) list2DF(rs_survival(maxspectrum(...)))

test_that("the hazard is that of plain R", {
  set.seed(1)
  x <- frechet(300)
  rows <- list(
    censored = runif(300) < 0.3, weights = runif(300), entry = ifelse(runif(300) < 0.5, 0, x / 2)
  )
  curve <- survival_of(
    x, censored = rows$censored, weights = rows$weights, observed_above = rows$entry
  )
  expected <- do.call(plain_hazards, c(list(x), rows))
  expect_equal(curve[names(expected)], expected)
})

# The fit's own chances lie within `tolerance` standard errors of those of survfit(), and its
# intervals are about as wide.
expect_as_survfit <- function(fit, reference, at, tolerance, std_err = expected$std.err) {
  expected <- summary(reference, times = at)
  error <- std_err / expected$surv
  figures <- quietly(tail_probability(fit, at))
  expect_lt(max(abs(log(figures$estimate / expected$surv)) / error), tolerance)
  expect_close(log(figures$upper / figures$lower) / (2 * 1.96 * error), rep(1.1, length(at)), 0.2)
}

for (n in c(3000, 150000)) {
  test_that(paste("the curve of", n, "rows is that of survfit()"), {
    skip_if_not_installed("survival")
    if (n > 1e4) skip_on_cran()
    set.seed(12)
    survfit <- function(y, ...) survival::survfit(y ~ 1, ..., timefix = FALSE)
    tolerance <- if (n > 65536) 0.15 else 1e-6
    at <- c(1.2, 1.7, 3)
    x <- pareto(n)
    limit <- pareto(n, 0.7)
    entry <- pareto(n, 1)
    weights <- runif(n, 0.2, 3)
    for (y in list(
      survival::Surv(pmin(x, limit), x <= limit),
      survival::Surv(round(pmin(x, limit), 1), x <= limit),
      survival::Surv(entry, entry * x, x > 0),
      survival::Surv(entry, entry * pmin(x, limit), x <= limit)
    )) {
      expect_as_survfit(quietly(fit_tail(y)), survfit(y), at + 0.01, tolerance)
    }
    y <- survival::Surv(pmin(x, limit), x <= limit)
    fit <- fit_tail(y, weights = weights)
    if (n < 1e4) {
      expect_as_survfit(fit, survfit(y, weights = weights, robust = TRUE), at, tolerance)
    } else {
      # The robust error at every value takes quadratic time. The residuals give it at `at` alone.
      # residuals() evaluates the call again, so the call holds the values themselves.
      reference <- do.call(
        survival::survfit, list(y ~ 1, weights = weights, robust = FALSE, timefix = FALSE)
      )
      influence <- residuals(reference, times = at, weighted = TRUE)
      expect_as_survfit(fit, reference, at, tolerance, sqrt(colSums(influence^2)))
    }
  })

  test_that(paste("the curve of", n, "overlapping intervals is Turnbull's"), {
    skip_if_not_installed("survival")
    set.seed(2)
    # Half of the rows are known to a doubling, and the others to a factor of four.
    step <- sample(1:2, n, TRUE)
    lower <- 2^(step * floor(log2(pareto(n, 1)) / step))
    y <- survival::Surv(lower, lower * 2^step, type = "interval2")
    kinds <- !duplicated(cbind(lower, step))
    counts <- as.vector(table(factor(paste(lower, step), paste(lower, step)[kinds])))
    expected <- summary(survival::survfit(y[kinds] ~ 1, weights = counts), times = 2^(1:4))$surv
    expect_equal(tail_probability(fit_tail(y), 2^(1:4))$estimate, expected, tolerance = 2e-3)
    expect_equal(coef(fit_tail(y[kinds], counts = counts)), coef(fit_tail(y)))
  })
}

test_that("many different intervals are thinned, with little change to the curve", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(3)
  x <- pareto(2e5)
  phase <- runif(2e5)
  lower <- 2^(floor(log2(x) - phase) + phase)
  y <- survival::Surv(lower, 2 * lower, type = "interval2")
  parts <- lapply(split(seq_along(x), 1:20), function(rows) maxspectrum(y[rows]))
  for (spectrum in list(maxspectrum(y), do.call(c, parts))) {
    expect_lt(length(serialize(spectrum, NULL)), 2e6)
    fit <- fit_tail(spectrum)
    expect_covers(fit, 0.5)
    expect_holds(tail_probability(fit, c(2, 5), level = 0.99), c(2, 5)^-2)
  }
})

test_that("the error of overlapping intervals is that seen from sample to sample", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(4)
  runs <- replicate(100, {
    phase <- sample(0:2, 2000, TRUE) / 3
    lower <- 4^(floor(log(pareto(2000, 1), 4) - phase) + phase)
    curve <- survival_of(survival::Surv(lower, 4 * lower, type = "interval2"))
    unlist(curve[which.min(abs(curve$value - 4)), c("hazard", "variance")])
  })
  expect_equal(mean(runs[1, ]), log(4), tolerance = 0.02)
  expect_equal(sqrt(mean(runs[2, ])) / sd(runs[1, ]), 1, tolerance = 0.2)
})

test_that("ends that differ by rounding do not draw the rows into their overlap", {
  skip_if_not_installed("survival")
  edges <- c(2^(0:7), Inf)
  counts <- round(1e4 * 2^-c(1:7, 7))
  fit <- function(lower) {
    fit_tail(survival::Surv(lower, edges[-1], type = "interval2"), counts = counts)
  }
  expect_lt(distance(fit(edges[-9] * (1 - 1e-4)), fit(edges[-9])), 0.2)
})

test_that("overlapping intervals hold in a large sample that enters late", {
  skip_on_cran()
  skip_if_not_installed("survival")
  set.seed(9)
  n <- 3e5
  value <- function(p) (-log1p(-p))^-0.6
  phase <- runif(n)
  for (share in list(exp(runif(n, -4, 0)), sample(c(1, 0.7, 0.2), n, TRUE, c(1, 4, 10)))) {
    x <- value(share * runif(n))
    lower <- 2^(floor(log2(x) - phase) + phase)
    is_exact <- seq_len(n) %% 2 == 0
    lower[is_exact] <- x[is_exact]
    y <- survival::Surv(lower, lower * (2 - is_exact), type = "interval2")
    fit <- fit_tail(y, observed_above = value(share))
    expect_holds(tail_probability(fit, value(0.03), level = 0.99), 0.03)
  }
})

test_that("with different ceilings the curve is Lynden-Bell's, and so is its error", {
  set.seed(5)
  x <- pareto(4000)
  ceiling <- pareto(4000, 1)
  seen <- x <= ceiling
  ceiling <- ceiling[seen][order(x[seen])]
  x <- sort(x[seen])
  at_risk <- vapply(x, function(at) sum(x <= at & at <= ceiling), 0)
  above <- which(x > 3)
  below <- prod(1 - 1 / at_risk[above])
  error <- below / (1 - below) * sqrt(sum(1 / (at_risk * (at_risk - 1))[above]))
  curve <- survival_of(x, observed_below = ceiling)[above[1] - 1, ]
  expect_equal(curve$chance, 1 - below)
  expect_equal(sqrt(curve$variance) / error, 1.05, tolerance = 0.1)
})

test_that("a few rows that enter early do not spoil the rest", {
  set.seed(6)
  x <- c(0.3, 0.7, 10 * pareto(3000))
  fit <- quietly(fit_tail(x, observed_above = rep(c(0, 10), c(2, 3000))))
  expect_named(fit$flags, "gap")
  expect_covers(fit, 0.5)
  expect_lt(diff(confint(fit, "H")[1, ]), 0.25)
})

test_that("rows with no threshold leave the thresholds of the others apart", {
  set.seed(7)
  entry <- sample(c(-Inf, 139, 153, 1694), 1e5, TRUE)
  tally <- maxspectrum(pmax(entry, 30) * pareto(1e5), observed_above = entry)$tally
  expect_identical(tally$entries$value, c(139, 153, 1694))
})

test_that("the chances of a large sample are those of its sorted values", {
  skip_on_cran()
  set.seed(8)
  x <- pareto(4e6)
  at <- seq(1.1, 5, length.out = 30)
  chance <- 1 - ecdf(x)(at)
  error <- sqrt(chance * (1 - chance) / 4e6)
  expect_lt(max(abs(tail_probability(fit_tail(x, "adaptive"), at)$estimate - chance) / error), 0.2)
})
