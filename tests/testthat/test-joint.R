fit_jointly <- function(...) quietly(joint_tail(...))

chances_of <- function(...) quietly(tail_probability(...))

limits_of <- function(table) unname(as.matrix(table[c("estimate", "lower", "upper")]))

set.seed(1)
shock <- 1 / runif(2000)
four <- data.frame(
  a = shock * rlnorm(2000, 0, 0.3), b = sqrt(shock) + rexp(2000),
  c = round(pmax(rnorm(2000) + 0.3 * log(shock), 0), 1), d = rt(2000, 4) - 0.5 * log(shock)
)
joint <- fit_jointly(four)

test_that("a joint chance agrees with a plain-R version", {
  for (rho in c(-0.6, 0.1, 0.8)) {
    rows <- exp(normal_pair(600, rho))
    fit <- fit_jointly(rows)
    points <- exp(cbind(a = c(0, 1.5, 2.8, 0.5, 2.5), b = c(0.2, 1.5, 0.8, 2.5, 2.5)))
    alone <- function(j) -log(chances_of(fit$margins[[j]], points[, j])$estimate)
    expected <- plain_joint_chances(rows, cbind(alone(1), alone(2)))
    expect_close(log(chances_of(fit, points)$estimate) / log(expected), rep(1, 5), 0.005)
  }
})

test_that("the limits hold the chance of normal columns, whatever their correlation", {
  for (rho in c(-0.8, 0, 0.7)) {
    fit <- fit_jointly(normal_pair(3000, rho))
    both <- function(x, y) {
      integrate(function(u) dnorm(u) * pnorm((rho * u - y) / sqrt(1 - rho^2)), x, Inf)$value
    }
    z <- uniroot(function(z) both(z, z) - 3e-4, c(0, 4))$root
    expect_holds(chances_of(fit, c(z, z)), 3e-4)
    expect_holds(chances_of(fit, c(3, 3), when = "any"), 2 * pnorm(-3) - both(3, 3))
    truth <- uniroot(function(y) both(2.3, y) / pnorm(-2.3) - 0.05, c(-4, 5))$root
    expect_holds(quietly(tail_quantile(tail_distribution(fit, given = c(a = 2.3)), 0.05)), truth)
  }
})

test_that("one column gives its margin's answer, which is its own fit's", {
  own <- chances_of(quietly(fit_tail(four$b, "adaptive")), c(5, 50))
  expect_equal(chances_of(joint, list(b = c(5, 50)))$estimate, own$estimate)
  certain <- chances_of(joint, list(b = c(5, 50), d = -1e6, c = -1))
  expect_equal(certain$estimate, own$estimate, tolerance = 0.02)
  expect_identical(nrow(quietly(tail_quantile(joint, 0.01))), 4L)
})

test_that("answers fall as a value rises, and stay within those of fewer columns", {
  gappy <- four
  gappy$c[1:900] <- gappy$d[700:1200] <- NA
  for (fit in list(joint, fit_jointly(gappy))) {
    at <- function(name) quietly(tail_quantile(fit$margins[[name]], exp(-rexp(6, 0.3))))$estimate
    points <- as.data.frame(sapply(names(four), at))
    for (when in c("all", "any")) {
      sign <- if (when == "all") 1 else -1
      ask <- function(points) log(pmax(limits_of(chances_of(fit, points, when = when)), 1e-300))
      found <- ask(points[1:3])
      expect_lte(max(sign * (found - ask(points[2:3]))), 1e-6)
      expect_lte(max(sign * (ask(points[2:3]) - ask(points[2]))[, 1]), 1e-6)
      expect_lte(max(ask(transform(points[1:3], b = 1.3 * b)) - found), 1e-6)
      expect_lte(max(ask(transform(points[3:4], d = d + 0.3)) - ask(points[3:4])), 1e-6)
    }
  }
})

test_that("the order of the columns, their units and the threads do not matter", {
  point <- c(a = 200, b = 12, d = 1)
  found <- limits_of(chances_of(joint, point))
  other <- fit_jointly(transform(four, a = 1000 * a)[4:1])
  expect_equal(limits_of(chances_of(other, rev(point * c(1000, 1, 1)))), found, tolerance = 0.01)
  expect_identical(limits_of(chances_of(fit_jointly(four[4:1]), point)), found)
  withr::local_options(maxspectrum.threads = 1)
  expect_identical(limits_of(chances_of(unserialize(serialize(joint, NULL)), point)), found)
})

test_that("a left tail is the right tail of minus the column", {
  left <- fit_jointly(four[c("a", "d")], tail = c(d = "left"))
  turned <- fit_jointly(data.frame(a = four$a, d = -four$d))
  expect_equal(limits_of(chances_of(left, c(100, 5))), limits_of(chances_of(turned, c(100, 5))))
  expect_match(printed(left), "For d the sign is reversed")
})

test_that("both tails, bounds and series are read as a single fit reads them", {
  both <- fit_jointly(four[c("a", "d")], tail = c(d = "both"))
  sizes <- fit_jointly(abs(four[c("a", "d")]))
  expect_equal(limits_of(chances_of(both, c(100, 5))), limits_of(chances_of(sizes, c(100, 5))))
  bounded <- fit_jointly(four[c("a", "c")], bounds = list(c = c(0, 6)))
  expect_identical(chances_of(bounded, c(2, 6))$upper, 0)
  period <- function(...) quietly(return_period(fit_jointly(...), c(100, 12)))$estimate
  days <- as.Date("2000-01-01") + 1:2000
  dated <- period(four[1:2], time = days)
  expect_equal(period(ts(four[1:2], frequency = 365.25)), dated, tolerance = 0.01)
  shuffled <- sample(2000)
  expect_equal(period(four[shuffled, 1:2], time = days[shuffled]), dated)
  skip_if_not_installed("zoo")
  expect_equal(period(zoo::zoo(as.matrix(four[1:2]), days)), dated)
})

test_that("a column is left out only if the times are made from its values", {
  columns <- function(...) names(fit_jointly(...)$margins)
  expect_identical(columns(four[1:3], time = 2000 + seq_along(a) / 365), c("a", "b", "c"))
  dated <- transform(four[1:2], year = 1900 + 0:1999 %/% 20, part = 0:1999 %% 20)
  expect_identical(columns(dated, time = year + part / 20), c("a", "b"))
})

test_that("independent columns that are nearly always zero are not taken to go together", {
  misses <- replicate(12, {
    rows <- matrix(pmax(rexp(4000) + log(0.03), 0), 2000)
    log(limits_of(chances_of(fit_jointly(rows), log(c(3, 3))))[1, ] / 1e-4)
  })
  expect_lt(abs(median(misses[1, ])), log(2))
  expect_gte(sum(misses[2, ] < 0 & misses[3, ] > 0), 10)
})

test_that("dated columns that overlap briefly are resampled as finely as any", {
  rows <- exp(normal_pair(20000, 0.5))
  rows[1:9800, "a"] <- rows[10201:20000, "b"] <- NA
  width <- function(...) {
    found <- chances_of(fit_jointly(rows, ...), c(3, 3))
    log(found$upper / found$lower)
  }
  expect_equal(width(time = as.Date("1950-01-01") + 1:20000), width(), tolerance = 0.25)
})

test_that("many independent columns are not taken to avoid each other", {
  fit <- fit_jointly(matrix(rexp(8000), 1000))
  expect_holds(chances_of(fit, rep(1.5, 8)), exp(-12))
  expect_gt(chances_of(fit, rep(1.5, 8))$estimate, exp(-13))
})

test_that("rare shocks that hit two independent columns are carried on", {
  rows <- cbind(a = rnorm(10000), b = rexp(10000))
  rows[1:15, ] <- 8 + 3 * qexp(ppoints(15))
  fit <- fit_jointly(rows)
  alone <- min(chances_of(fit, c(a = 11))$estimate, chances_of(fit, c(b = 11))$estimate)
  expect_gt(chances_of(fit, c(11, 11))$estimate, 0.8 * alone)
})

test_that("columns that go together only in pairs are seldom all extreme", {
  z <- matrix(1 / runif(9000), 3000)
  rows <- pmax(z, z[, c(2, 3, 1)])
  expect_holds(chances_of(fit_jointly(rows), rep(100, 3)), 3e-4)
})

test_that("a question that the fit cannot answer well gets a warning", {
  hedged <- normal_pair(2000, -0.7) / sqrt(rchisq(2000, 4) / 4)
  given <- function(...) warnings_of(tail_distribution(fit_jointly(hedged, ...), given = c(a = 5)))
  expect_true("side" %in% given())
  expect_false("side" %in% given(tail = c(b = "left")))
  left <- fit_jointly(hedged, "left")
  expect_warning(tail_probability(left, c(a = -2)), "-2 asks for a value below 2")
  expect_input_error(tail_probability(fit_jointly(hedged, "both"), c(a = -2)), "not be negative")
})

test_that("a conditional law is the ratio of two chances, and has their area", {
  given <- quietly(tail_distribution(joint, given = c(a = 100)))["b"]
  ratio <- chances_of(joint, list(a = 100, b = c(8, 30)))$estimate /
    chances_of(joint, c(a = 100))$estimate
  expect_equal(chances_of(given, c(8, 30))$estimate, ratio)
  expect_equal(quietly(tail_quantile(given, ratio))$estimate, c(8, 30), tolerance = 0.01)
  values <- seq(10, 40, 0.5)
  chances <- chances_of(given, values)$estimate
  area <- sum(chances[-1] + chances[-length(values)]) / 4
  expect_equal(quietly(tail_layer(given, 10, 30))$estimate, area, tolerance = 0.01)
  expect_holds(quietly(tail_shortfall(given, 1)), mean(four$b[four$a > 100]))
  expect_input_error(return_level(given, 10), "rows a year that meet the condition")
})

test_that("the shortfall at an exceedance of 1 is the mean", {
  expect_equal(quietly(tail_shortfall(joint$margins$b, 1))$estimate, mean(four$b), tolerance = 0.02)
})

test_that("chi and eta tell lasting dependence from none", {
  x <- rexp(20000)
  found <- quietly(tail_dependence(fit_jointly(cbind(a = x, b = x^2, c = rexp(20000)))))
  expect_identical(found$verdict, c("lasts", "fades", "fades"))
  expect_close(found$chi_lower, c(1, 0, 0), 0.02)
  expect_close(found$eta, c(1, 0.5, 0.5), 0.06)
  expect_identical(tidy(fit_jointly(normal_pair(300, 0.7)))$verdict[1], "cannot tell")
})

test_that("a storm counts once, and a certain condition changes no period", {
  days <- as.Date("2000-01-01") + 1:4000
  calm <- exp(normal_pair(4000, 0.7))
  rows <- pmax(calm, 0.98 * calm[c(1, 1:3999), ], 0.96 * calm[c(1, 1, 1:3998), ])
  stormy <- fit_jointly(data.frame(rows, c = rexp(4000), days), time = days)
  periods <- function(fit, ...) quietly(return_period(fit, c(a = 8, b = 8, ...)))
  expect_match(printed(stormy), "storms of about")
  expect_holds(periods(stormy), 4000 / 365.25 / sum(calm[, 1] > 8 & calm[, 2] > 8))
  each <- periods(fit_jointly(rows, time = days, events = "each"))
  daily <- chances_of(stormy, c(a = 8, b = 8))$estimate
  expect_equal(365.25 * each$estimate * daily, 1, tolerance = 0.02)
  expect_gt(periods(stormy)$estimate, 2 * each$estimate)
  expect_equal(periods(stormy, c = -1)$estimate, periods(stormy)$estimate, tolerance = 0.02)
  within <- quietly(return_period(stormy, c(a = 8, b = 8), within = 1))$estimate
  expect_equal(within, -expm1(-1 / periods(stormy)$estimate), tolerance = 0.05)
  expect_true("dependence" %in% warnings_of(joint_tail(rows)))
  expect_true("body" %in% warnings_of(return_period(stormy, c(a = 0.5, b = 0.5), within = 0.1)))
  expect_true("body" %in% warnings_of(return_period(stormy$margins$a, 0.5)))

  rows[runif(4000) < 0.5, "a"] <- NA
  gappy <- fit_jointly(rows, time = days)
  expect_warning(return_period(gappy, c(20, 20)), "brief gap", class = "maxspectrum_warning_events")
})

test_that("simulated rows keep the margins, the ties and the dependence", {
  rows <- quietly(simulate(joint, n = 1e5, seed = 1))
  expect_named(rows, names(four))
  expect_equal(mean(rows$c == 0), mean(four$c == 0), tolerance = 0.05)
  expect_equal(mean(rows$a > 100), chances_of(joint, c(a = 100))$estimate, tolerance = 0.1)
  expect_close(cor(rows, method = "spearman"), cor(four, method = "spearman"), 0.05)
  expect_gt(sum(rows$a > max(four$a) & rows$b > max(four$b)), 3)
  corner <- c(a = 500, b = 24)
  beyond <- mean(rows$a > corner[1] & rows$b > corner[2])
  expect_close(log(beyond), log(chances_of(joint, corner)$estimate), 0.5)
  drawn <- function() quietly(simulate(joint, 3, seed = 2, n = 5, uncertainty = TRUE))
  expect_identical(drawn(), drawn())
  expect_identical(drawn()$sim, rep(1:3, each = 5))
})

test_that("a joint figure has draws and contrasts", {
  points <- list(a = c(50, 50, 100), b = 10)
  found <- chances_of(joint, points, draws = TRUE)
  expect_identical(dim(found$draws), c(3L, 601L))
  ratios <- chances_of(joint, points, contrast = "ratio")
  expect_equal(ratios$estimate, found$estimate[-1] / found$estimate[1])
  expect_equal(limits_of(ratios)[1, ], c(1, 1, 1))
})

test_that("all the figures of a joint fit share its draws, and those of other fits are apart", {
  skip_on_cran()
  withr::local_seed(1)
  fit_pair <- function(a, ...) quietly(joint_tail(data.frame(a, b = a * rlnorm(a, 0, 0.1)), ...))
  draws <- function(figure, ...) quietly(figure(..., draws = TRUE))$draws
  fit <- fit_pair(runif(2000)^-0.5)
  both <- draws(tail_probability, fit, c(a = 40, b = 20))
  a <- draws(tail_probability, fit, c(a = 40))
  b <- draws(tail_probability, tail_distribution(fit)[2], 20)
  expect_equal(both + draws(tail_probability, fit, c(a = 40, b = 20), when = "any"), a + b)
  given <- draws(tail_probability, tail_distribution(fit, given = c(a = 40)), 20)
  expect_equal(median(abs(a * given - both) / a, na.rm = TRUE), 0)
  other <- draws(tail_probability, fit_pair(runif(2000)^-0.5), c(a = 40, b = 20))
  expect_lt(abs(cor(c(both), c(other), method = "spearman")), 0.15)
  storms <- fit_pair(rep(runif(1000)^-0.5, each = 3), time = as.Date("2000-01-01") + 1:3000)
  period <- function(q) draws(return_period, storms, q)
  expect_true(all(period(c(a = 30, b = 20)) >= period(c(a = 30)) * (1 - 1e-9)))
})

test_that("a joint fit's draws follow all its columns in any order, and give its samples", {
  skip_on_cran()
  rows <- withr::with_seed(9, data.frame(a = pareto(1000), b = pareto(1000), c = pareto(1000)))
  draws <- function(rows, q) c(chances_of(fit_jointly(rows), q, draws = TRUE)$draws)
  shared <- cbind(draws(rows[c("a", "b")], c(b = 30)), draws(rows[c("a", "c")], c(c = 30)))
  expect_lt(abs(cor(shared, method = "spearman")[2]), 0.15)
  twins <- data.frame(a = rows$a, b = rows$a^1.3)
  expect_equal(draws(twins, c(a = 20, b = 40)), draws(twins[2:1], c(a = 20, b = 40)))
  fit <- fit_jointly(rows[1:200, ])
  samples <- quietly(simulate(fit, 60, seed = 1, n = 3000, uncertainty = TRUE))
  alone <- quietly(simulate(tail_distribution(fit)[1], 60, seed = 1, n = 3000, uncertainty = TRUE))
  highs <- tapply(samples$a, samples$sim, quantile, 0.99)
  expect_gt(cor(highs, vapply(alone[-1], quantile, 0, 0.99), method = "spearman"), 0.6)
})

test_that("a joint fit has the usual methods", {
  expect_match(printed(summary(joint)), "Joint tail of a, b, c, d, from 2,000 rows.*1 time in")
  expect_identical(as.data.frame(joint), tidy(joint))
  expect_named(tidy(quietly(tail_dependence(joint))[1:3]), c("first", "second", "chi"))
  expect_identical(coef(joint)[["eta(a, c)"]], tidy(joint)$estimate[4])
  expect_identical(confint(joint, "chi(a, b)", 0.8)[[2]], tidy(joint, 0.8)$conf.high[1])
  expect_identical(unlist(glance(joint)[1:2]), c(nobs = 2000L, n_columns = 4L))
})

test_that("the plots draw, and a curve has the chance that it is labelled with", {
  withr::local_pdf(NULL)
  expect_identical(expect_invisible(plot(joint)), joint)
  scene <- joint_scenes(joint, "curves", c("a", "b"), 0.002, NULL, NULL, "all")[[1]]
  curve <- Find(function(layer) identical(layer$label, "1 in 500"), scene$layers)
  on_curve <- list(a = curve$data$x[c(3, 20)], b = curve$data$y[c(3, 20)])
  expect_equal(chances_of(joint, on_curve)$estimate / 0.002, c(1, 1), tolerance = 0.05)
  expect_input_error(plot(joint, "curves"), "Name them in `columns`")
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(joint)))
  expect_silent(print(ggplot2::autoplot(joint, "check", columns = 3:4)))
  expect_silent(plot(joint, columns = c("c", "d"), period = 10, per_year = 100, when = "any"))
})

test_that("what a joint fit cannot take is refused, with the cause", {
  expect_input_error(joint_tail(four$a), "data frame or a matrix")
  expect_input_error(joint_tail(four[1]), "2 to 50 columns")
  expect_input_error(joint_tail(matrix(rexp(5100), 100)), "not 51")
  expect_input_error(joint_tail(cbind(four, e = "x")), "column e")
  expect_input_error(joint_tail(four, tail = c(z = "left")), "named by column")
  apart <- data.frame(a = c(four$a, rep(NA, 1990)), b = c(rep(NA, 1990), four$b))
  expect_input_error(fit_jointly(apart), "a and b have 10")
  apart <- four[1:3]
  apart[cbind(1:1990, 1:1990 %% 3 + 1)] <- NA
  expect_error(chances_of(fit_jointly(apart), 1:3), "Under 30", class = "maxspectrum_error_fit")
  named <- fit_jointly(setNames(four[1:2], c("a", "lower")))
  expect_input_error(tail_probability(named, c(lower = 1)), "table of answers needs")
  expect_input_error(tail_distribution(given = c(a = 1)), "`fit` is missing")
  expect_input_error(tail_distribution(joint, given = c(a = 1e200)), "all but never passes")
  expect_input_error(tail_probability(joint, 1:2), "2 values without names, for 4 columns")
  expect_input_error(tail_probability(joint, c(z = 1)), "no column z")
  expect_input_error(tail_probability(joint, c(a = NA_real_)), "finite numbers")
  expect_input_error(tail_probability(joint, c(a = 1), type = "block"), "takes no `type`")
  expect_input_error(tail_probability(joint$margins$a, 1, when = "any"), "joint_tail")
  expect_input_error(return_period(joint, c(a = 9, b = 9)), "no dates")
  expect_input_error(tail_distribution(joint, given = c(a = 1, b = 1)), "one value of one column")
})
