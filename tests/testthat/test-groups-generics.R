rows <- data.frame(loss = pareto_sample[1:1803], line = "few")
rows$line[1:1800] <- c("motor", "fire")
rows$loss[5] <- NA
fits <- quietly(fit_tail(loss ~ line, rows, "adaptive", na.rm = TRUE))
fire <- fits$fits$fire

test_that("every method of a fit has one for groups", {
  generics <- function(class) attr(utils::methods(class = class), "info")$generic
  members <- c("$", "[[", "[", "with")
  expect_setequal(setdiff(generics("tail_fit_groups"), members), generics("tail_fit"))
})

test_that("the generics give each group's own answer", {
  expect_identical(quietly(quantile(fits))["fire", ], quantile(fire))
  expect_identical(vcov(fits)$fire, vcov(fire))
  found <- quietly(residuals(fits))
  expect_identical(found[rows$line[-5] == "fire"], residuals(fire))
  expect_identical(which(is.na(found)), 1800:1802)
  samples <- quietly(simulate(fits, 2, seed = 1))
  expect_named(samples, c("line", "sim_1", "sim_2"))
  expect_identical(samples$sim_2[samples$line == "fire"], simulate(fire, 2, seed = 1)$sim_2)
  tests <- quietly(tail_test(fits))
  expect_identical(tests$p.value[1:2], c(NA, tail_test(fire)$p.value))
  expect_identical(quietly(tail_test(loss ~ line, data = rows, na.rm = TRUE)), tests)
  expect_length(quietly(compare_tails(fits, fire))$estimate, 3)
  expect_identical(coef(quietly(update(fits, weights = NULL))), coef(fits))
})

test_that("resampling gives a result for each group", {
  paper <- quietly(update(fits, method = "gls"))
  set.seed(1)
  expect_identical(warnings_of(bootstraps <- permutation_bootstrap(paper, 50)), "groups")
  set.seed(1)
  expect_identical(bootstraps$fire, permutation_bootstrap(paper$fits$fire, 50))
  expect_identical(rownames(confint(bootstraps, "H")), c("fire: H", "motor: H"))
  expect_identical(glance(bootstraps)$n_perm, c(NA, 50, 50))
  paths <- quietly(scale_path(paper, n_perm = 0))
  expect_identical(subset(as.data.frame(paths), line == "motor")$H, paths$motor$H)
  expect_match(printed(paths), "few -- No result")
  expect_input_error(permutation_bootstrap(fits), "paper's method")
})

test_that("a rate is matched to its group by name", {
  levels <- function(...) quietly(return_level(fits, 10, ...))$estimate
  expect_identical(levels(c(motor = 1000, fire = 10, few = 1)), levels(c(1, 10, 1000)))
  expect_identical(levels(10, theta = c(motor = 0.5, few = 1, fire = 1)), levels(c(10, 10, 5)))
  expect_input_error(levels(c(motor = 1000, fires = 10, few = 1)), "lacks fire")
  expect_input_error(levels(c(motor = 1000)), "lacks few; fire")
})

test_that("each column gets its own result", {
  returns <- diff(log(EuStockMarkets))
  dax <- returns[, "DAX"]
  columns <- quietly(fit_tail(returns, "adaptive", tail = "left"))
  expect_identical(rownames(coef(columns)), colnames(returns))
  expect_identical(coef(columns)["DAX", ], coef(quietly(fit_tail(dax, "adaptive", tail = "left"))))
  right <- quietly(update(columns, tail = "right"))
  expect_identical(coef(right)["DAX", ], coef(quietly(fit_tail(dax, "adaptive"))))
  weight <- rep(1:2, length.out = length(dax))
  capped <- apply(returns, 2, pmin, 0.03)
  described <- quietly(fit_tail(capped, censored = returns >= 0.03, weights = weight))
  expect_identical(coef(described)["DAX", ], coef(quietly(
    fit_tail(capped[, "DAX"], censored = dax >= 0.03, weights = weight)
  )))
  expect_input_error(fit_tail(returns, weights = 1:3), "shape of `x`")
  both <- quietly(
    fit_tail(cbind(a = loss, b = 2 * loss) ~ line, rows, subset = line != "few", na.rm = TRUE)
  )
  expect_named(both$fits, c("fire, a", "fire, b", "motor, a", "motor, b"))
  indices <- extremal_index(returns, tail = "left")
  expect_same_result(indices$DAX, extremal_index(dax, tail = "left"))
  expect_identical(
    quietly(return_level(columns, 10, 260, theta = indices))$estimate[1],
    quietly(return_level(columns$fits$DAX, 10, 260, theta = indices$DAX))$estimate
  )
  rolling <- quietly(rolling_tail(returns, "3 years"))
  expect_same_result(rolling$DAX, quietly(rolling_tail(dax, "3 years")))
  expect_same_result(tail_path(returns, weights = weight)$DAX, tail_path(dax, weights = weight))
})

test_that("each plot of a fit is drawn for groups", {
  withr::local_pdf(NULL)
  for (which in fit_plots) expect_identical(plot(fits, which = which, per_year = 100), fits)
  plot(fire, "tail")
  expect_identical(lines(fits), fits)
  paths <- tail_path(cbind(loss, 2 * loss))
  expect_identical(plot(paths), paths)
  skip_if_not_installed("ggplot2")
  panels <- function(plot) nrow(ggplot2::ggplot_build(plot)$layout$layout)
  for (which in setdiff(fit_plots, "all")) expect_equal(panels(ggplot2::autoplot(fits, which)), 2)
  expect_silent(print(ggplot2::autoplot(fits, which = "all")))
  expect_equal(panels(ggplot2::autoplot(paths)), 2)
})
