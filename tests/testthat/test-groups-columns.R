# Every kind of trouble that a group can have, among plain groups.
mixed <- withr::with_seed(1, {
  makers <- list(
    function(n) 1 / runif(n), function(n) rt(n, 3), function(n) rexp(n), function(n) runif(n),
    function(n) pmin(1 / runif(n), 8), function(n) c(1 / runif(n - 1), 1e12),
    function(n) sort(1 / runif(n)), function(n) round(2 / sqrt(runif(n))), function(n) rep(2, n),
    function(n) c(NA, 1 / runif(n - 1)), function(n) c(Inf, 1 / runif(n - 1)),
    function(n) rep(1 / runif(n), each = 6)[1:n] + runif(n), function(n) 1 / runif(3),
    function(n) c(1 / sqrt(runif(n - 4)), 60 + 1:4), function(n) 10 + rnorm(n)
  )
  values <- lapply(1:270, function(i) makers[[1 + i %% 15]](sample(c(20, 70, 300), 1)))
  d <- data.frame(y = unlist(values), g = rep(sprintf("g%03d", 270:1), lengths(values)))
  transform(d, w = runif(nrow(d)), k = rpois(nrow(d), 3))
})

# The result and the warnings of a fit whose groups are kept in one way or the other.
fit_kept <- function(in_columns, ...) {
  package <- asNamespace("maxspectrum")
  rlang::env_binding_unlock(package, "most_listed_groups")
  rlang::local_bindings(most_listed_groups = if (in_columns) 0 else Inf, .env = package)
  warnings <- character()
  fits <- withCallingHandlers(fit_tail(y ~ g, data = mixed, ...), warning = function(warning) {
    warnings <<- c(warnings, conditionMessage(warning))
    invokeRestart("muffleWarning")
  })
  expect_identical(is_in_columns(fits), in_columns)
  list(
    result = fits, fits = fits$fits, errors = fits$errors, warnings = warnings, n = nobs(fits),
    printed = capture.output(fits), coef = coef(fits),
    is_positive = as_distribution(fits)$is_positive
  )
}

test_that("fits in columns are those of the list, with the same flags and words", {
  cases <- alist(
    list(), list(blocks = "all", j1 = 2), list("adaptive", na.rm = TRUE),
    list("adaptive", tail = "left"), list("adaptive", blocks = "disjoint"),
    list(weights = quote(w), censored = quote(y > 20 & is.finite(y)), na.rm = TRUE),
    list(counts = quote(k), trim = "auto"), list(observed_below = "estimate"),
    list(observed_above = quote(ifelse(y > 9 & is.finite(y), 9, -Inf)))
  )
  for (case in cases) {
    both <- lapply(c(TRUE, FALSE), function(way) do.call(fit_kept, c(way, eval(case))))
    expect_identical(both[[1]][-1], both[[2]][-1], info = deparse1(case))
  }
})

test_that("whatever takes fits by group takes them in columns", {
  both <- lapply(c(TRUE, FALSE), function(way) fit_kept(way, "adaptive", na.rm = TRUE)$result)
  uses <- list(
    tidy, glance, vcov, confint, residuals, compare_tails,
    function(fits) tail_quantile(fits, 0.01), function(fits) fits[[c("fits", "g270")]],
    function(fits) fits[[2]], function(fits) unserialize(serialize(fits, NULL))$fits,
    function(fits) fits[c("fits", "errors", "absent")], function(fits) fits[]$fits,
    function(fits) head(fits, 2), function(fits) lapply(fits, identity)$fits,
    function(result) with(result, fits[is.na(errors)][length(both)])
  )
  for (use in uses) expect_identical(quietly(use(both[[1]])), quietly(use(both[[2]])))
  changed <- both[[1]]
  changed$fits[[1]]$H <- 2
  expect_identical(coef(changed)[1, "H"], 2)
})

test_that("many groups build their list once, and never save it", {
  set.seed(2)
  d <- data.frame(y = 1 / runif(24000), g = 1:1200)
  fit <- function() quietly(fit_tail(y ~ g, d, method = "adaptive"))
  fits <- fit()
  size <- length(serialize(fits, NULL))
  expect_identical(coef(fits$fits[[1100]]), coef(fit_tail(d$y[d$g == 1100], "adaptive")))
  expect_true(rlang::is_reference(fits$fits, fits[["fits"]]))
  expect_identical(length(serialize(fits, NULL)), size)
  expect_identical(fits$fits, fit()$fits)
})

test_that("the tables of many groups hold the figures of each fit", {
  for (method in c("gls", "adaptive")) {
    fits <- fit_kept(TRUE, method, na.rm = TRUE)$result
    blank <- transform(tidy(first_fit(fits))[c(NA, NA, NA), ], term = parameter_names)
    each <- lapply(map_fits(fits, function(fit) tidy(fit, conf.level = 0.8)), `%||%`, blank)
    expect_identical(as.list(tidy(fits, conf.level = 0.8)[-1]), as.list(do.call(rbind, each)))
    expect_identical(confint(fits, "H"), confint(fits, "H", type = "asymptotic"))
  }
})
