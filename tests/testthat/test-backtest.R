highest <- function(x, exceedance) rep(max(x), length(exceedance))
constant <- function(value) function(x, exceedance) rep(value, length(exceedance))

# The backtest, and the `parts` that its methods were given.
watched <- function(...) {
  parts <- list()
  spy <- function(x, exceedance) {
    parts[[length(parts) + 1]] <<- x
    highest(x, exceedance)
  }
  backtest <- tail_backtest(..., methods = c("empirical", highest = spy))
  list(backtest = backtest, table = tidy(backtest), parts = parts)
}

test_that("losses, breaches and their errors are those of the plain sums over pairs", {
  set.seed(1)
  x <- rt(1200, 2)
  for (is_dated in c(FALSE, TRUE)) {
    run <- watched(x, size = 30, exceedance = 0.04, time = !!if (is_dated) .Date(1:1200))
    expect_identical(sort(unlist(run$parts)), sort(x))
    pairs <- expand.grid(row = 1:1200, fitted = 1:40)
    pairs$tested <- (pairs$row - 1) %/% 30 + 1
    pairs <- subset(pairs, if (is_dated) tested > fitted + 1 else tested != fitted)
    group <- if (is_dated) rep(1:20, each = 2) else 1:40
    summarise <- function(scores) {
      plain_jackknife(scores, group[pairs$fitted], group[pairs$tested], is_dated)
    }
    y <- unlist(run$parts)[pairs$row]
    own <- vapply(run$parts, max, 0)[pairs$fitted]
    reference <- vapply(run$parts, quantile, 0, 0.96)[pairs$fitted]
    losses <- plain_loss(own, y, 0.04, x)
    row <- run$table[2, ]
    expect_close(c(row$loss, row$loss_error), summarise(losses))
    expect_close(
      c(row$difference, row$difference_error), summarise(losses - plain_loss(reference, y, 0.04, x))
    )
    expect_close(c(row$ratio, row$ratio_error), summarise((y > own) / 0.04))
  }
})

test_that("a p-value is the level at which its limits touch the null value", {
  x <- danish_fire$loss
  at_level <- function(level) {
    set.seed(2)
    methods <- c(a = constant(14), b = constant(10), c = constant(22))
    tidy(tail_backtest(x, methods = methods, exceedance = 0.035, level = level))
  }
  table <- at_level(0.95)
  touches <- function(row, column, null) {
    again <- at_level(1 - table[[paste0("p_", column)]][row])
    min(abs(unlist(again[row, paste0(column, c("_lower", "_upper"))]) - null))
  }
  for (row in 2:3) {
    expect_lt(touches(row, "difference", 0), 1e-6)
    expect_lt(touches(row, "ratio", 1), 1e-6)
  }
  expect_close(table$p_ratio[2], with(table[2, ], {
    2 * pt(-log(ratio) * ratio / ratio_error, effective_groups - 1)
  }))
})

test_that("the default methods are the fits that a user would make", {
  x <- diff(log(EuStockMarkets[, "DAX"]))[1:1000]
  backtest <- quietly(tail_backtest(x, tail = "left", time = .Date(1:1000)))
  p <- c(0.01, 0.002)
  expect_identical(unique(tidy(backtest)$exceedance), p)
  fitted <- function(...) quietly(tail_quantile(fit_tail(x[1:100], ..., tail = "left"), p))$estimate
  top <- sort(-x[1:100], decreasing = TRUE)[1:11]
  expect_equal(ignore_attr = TRUE, backtest$forecasts[1, , ], rbind(
    fitted("adaptive"), fitted("gls"), fitted("gpd", threshold = quantile(-x[1:100], 0.9)),
    top[11] * (0.1 / p)^mean(log(top[1:10] / top[11])), quantile(-x[1:100], 1 - p)
  ))
})

test_that("a seed fixes the result on any number of threads, in any unit", {
  run <- function(threads, x = danish_fire$loss, ...) {
    withr::local_options(maxspectrum.threads = threads)
    set.seed(3)
    tidy(tail_backtest(x, size = 200, ...))
  }
  expect_identical(run(1), run(2))
  methods <- c("empirical", highest = highest)
  expect_equal(run(1, 1e6 * danish_fire$loss - 5, methods = methods), run(1, methods = methods))
})

test_that("plain differences are found, even without a mean", {
  set.seed(4)
  truth <- 0.02^-2
  methods <- c(low = constant(truth / 20), true = constant(truth), high = constant(truth * 1e4))
  table <- tidy(tail_backtest(runif(5000)^-2, methods = methods, exceedance = 0.02))
  expect_identical(table$verdict, c("reference", "better", "worse"))
  expect_identical(table$breach_verdict, c("too many", "unclear", "too few"))
})

test_that("the true quantile of tied values does not have too few breaches", {
  set.seed(5)
  methods <- c(true = constant(qpois(0.97, 0.3)), same = constant(qpois(0.97, 0.3)))
  table <- quietly(tidy(tail_backtest(rpois(20000, 0.3), methods = methods, exceedance = 0.03)))
  expect_lt(table$ratio[1], 0.2)
  expect_identical(table$breach_verdict, c("unclear", "unclear"))
  expect_identical(table$verdict[2], "unclear")
})

test_that("too few breaches, parts or clusters give no verdict", {
  set.seed(6)
  few <- watched(rexp(2000), exceedance = 0.002)
  expect_identical(few$table$verdict[2], "cannot tell")
  expect_match(printed(few$backtest), "about [1-4] independent breaches, .* needs 10")
  expect_match(printed(watched(rexp(300))$backtest), "about 6 independent parts")
  id <- rep(1:200, each = 20)
  copies <- watched(rexp(200)[id], cluster = id, exceedance = 0.01)
  expect_lt(copies$table$effective_breaches[1], 3)
  expect_identical(copies$table$verdict[2], "cannot tell")
})

test_that("clusters stay whole, and times set the order", {
  set.seed(7)
  id <- sample(300, 2000, replace = TRUE)
  for (time in list(NULL, .Date(id))) {
    run <- watched(id + runif(2000), cluster = paste0("c", id), time = !!time)
    members <- unlist(lapply(run$parts, function(part) unique(floor(part))))
    expect_identical(anyDuplicated(members), 0L)
    expect_identical(is.unsorted(members), is.null(time))
  }
  fires <- danish_fire[!duplicated(danish_fire$date), ]
  shuffled <- fires[sample(nrow(fires)), ]
  run <- watched(shuffled, loss ~ 1, time = date)
  expect_identical(unlist(run$parts), fires$loss)
  expect_match(printed(run$backtest), "consecutive parts .* later values")

  # Within a year the rows are sorted, and only a later year can test them.
  year <- rep(2001:2004, each = 500)
  run <- watched(year + rep(1:500, 4) / 1000, time = year)
  expect_true(is.unsorted(unlist(run$parts[1:5])))
  expect_equal(run$table$ratio, 1 / run$table$exceedance)
  expect_identical(run$table$effective_groups[1], 4)
})

test_that("a dependent series without times is not shuffled", {
  set.seed(8)
  x <- as.vector(arima.sim(list(ar = 0.8), 2000))
  expect_identical(warnings_of(run <- watched(x)), "dependence")
  expect_identical(unlist(run$parts), x)
  expect_identical(expect_silent(watched(x, time = .Date(1:2000)))$table, run$table)
})

test_that("failures are counted, named and replaced", {
  x <- c(-1, 2:2000)
  run <- function(method) {
    tail_backtest(x, methods = c("empirical", own = method), exceedance = 0.05, time = .Date(x))
  }
  rarely <- expect_silent(run(function(x, p) if (x[1] < 0) stop("No {logs}.") else 2 * max(x)))
  expect_identical(tidy(rarely)$failed, 0:1)
  expect_identical(rarely$forecasts[1, "own", 1], rarely$forecasts[1, "empirical", 1])
  expect_match(printed(rarely), "own failed on 1 of 20 parts.* No \\{logs\\}")
  careful <- function(x, p) tryCatch(fit_tail(1), error = function(error) max(x))
  expect_identical(tidy(run(careful))$failed, c(0L, 0L))
  causes <- list(
    "not finite" = function(x, p) NA, "not finite" = function(x, p) Inf,
    "vector of length 2" = function(x, p) 1:2, "gave \"a\"" = function(x, p) "a",
    "constant" = function(x, p) fit_tail(0 * x + 1)
  )
  for (i in seq_along(causes)) {
    expect_warning(
      always <- run(causes[[i]]), names(causes)[i],
      class = "maxspectrum_warning_undefined"
    )
    expect_identical(
      as.list(tidy(always)[2, c("failed", "verdict", "breach_verdict")]),
      list(failed = 20L, verdict = "cannot tell", breach_verdict = "cannot tell")
    )
  }
})

test_that("formulas, subsets, tails and missing values read as they do in a fit", {
  table_of <- function(...) {
    set.seed(9)
    as.data.frame(tail_backtest(..., methods = c("hill", "empirical")))
  }
  loss <- danish_fire$loss
  expected <- table_of(loss)
  expect_identical(table_of(loss ~ 1, danish_fire), expected)
  expect_identical(table_of(danish_fire, loss ~ 1), expected)
  expect_identical(table_of(-loss, tail = "left"), expected)
  expect_identical(table_of(loss * c(-1, rep(1, 10)), tail = "both"), expected)
  expect_identical(table_of(c(NA, loss), na.rm = TRUE), expected)
  expect_identical(table_of(loss ~ 1, danish_fire, subset = loss > 1.5), table_of(loss[loss > 1.5]))
})

test_that("bad input is refused with its cause", {
  loss <- danish_fire$loss
  expect_input_error(tail_backtest(), "`x` is missing")
  expect_input_error(tail_backtest(c(loss, NA)), "na.rm = TRUE")
  expect_input_error(tail_backtest(rep(1, 500)), "constant")
  expect_input_error(tail_backtest(loss[1:150]), "makes only 3")
  expect_input_error(tail_backtest(loss, cluster = loss > 2), "cluster cannot be cut")
  expect_input_error(tail_backtest(loss, time = rep(2001, 2167)), "Leave out `time`")
  expect_input_error(tail_backtest(loss, loss), "by name")
  expect_input_error(tail_backtest(loss ~ date, danish_fire), "one sample")
  expect_input_error(tail_backtest(loss, size = 5), "at least 20")
  expect_input_error(tail_backtest(loss, exceedance = 0.99), "0.01 for a 99%")
  expect_input_error(tail_backtest(loss, methods = "pot"), "not \"pot\"")
  expect_input_error(tail_backtest(loss, methods = highest), "named functions")
  expect_input_error(tail_backtest(loss, methods = c("gls", highest)), "name of its own")
  expect_input_error(tail_backtest(loss, weights = loss), "Unexpected argument")
})

test_that("the plots show the table", {
  set.seed(10)
  backtest <- watched(danish_fire$loss)$backtest
  scenes <- backtest_scenes(backtest, NULL)
  expect_length(scenes, 4)
  expect_identical(scenes[[2]]$layers[[2]]$data$x2, tidy(backtest)$ratio_upper[1:2])
  withr::local_pdf(NULL)
  expect_identical(expect_silent(plot(backtest)), backtest)
  expect_input_error(plot(backtest, "breaches"), "\"loss\" or \"ratio\"")
  skip_if_not_installed("ggplot2")
  expect_silent(print(ggplot2::autoplot(backtest, "loss")))
})

test_that("faults of the whole sample are raised once, and stay with the result", {
  set.seed(11)
  x <- c(danish_fire$loss, rep(99999, 10))
  expect_identical(warnings_of(backtest <- tail_backtest(x, methods = "hill")), "outliers")
  expect_match(printed(backtest), "Caution: The 10 largest values")
  expect_match(drawn_text(backtest), "Caution", all = FALSE)
  advice <- tryCatch(tail_backtest(x, methods = "hill"), warning = conditionMessage)
  mended <- expect_silent(eval(str2lang(sub(".*`(tail_backtest[^`]*)`.*", "\\1", advice))))
  expect_identical(mended$sample$n_dropped, 10)
  kinds <- function(...) warnings_of(tail_backtest(..., value_at_risk = 25, exceedance = 0.01))
  expect_identical(kinds(-x, tail = "left"), "outliers")
  expect_identical(kinds(pmin(danish_fire$loss, 30)), "ties")
  expect_identical(kinds(c(danish_fire$loss, -999)), "code")
})

test_that("the print-out has the limits, and explains breaches that small parts cause", {
  set.seed(1)
  backtest <- tail_backtest(danish_fire$loss, methods = c("hill", "empirical"))
  row <- tidy(backtest)[2, ]
  limits <- sprintf("(%.3f, %.3f)", row$difference_lower, row$difference_upper)
  expect_match(printed(backtest), limits, fixed = TRUE)
  expect_match(printed(backtest), "usual even for a good method")
  expect_no_match(printed(backtest), "Too few to tell")
  long <- tail_backtest(danish_fire$loss, methods = c("hill", "the largest of a part" = highest))
  expect_lte(max(nchar(capture.output(print(backtest), print(long)))), 80)
  large <- tail_backtest(rexp(8000), methods = c(low = constant(1)), exceedance = 0.2)
  expect_match(printed(large), "too many")
  expect_no_match(printed(large), "good method")
})

test_that("the ticks of a narrow panel do not touch, and keep that of no difference", {
  at <- c(-0.2, -0.1, 0, 0.1, 0.2, 0.3)
  expect_identical(spaced_ticks(at, c(-0.25, 0.35), 60), at)
  expect_identical(spaced_ticks(at, c(-0.25, 0.35), 20), c(-0.2, 0, 0.2))
})
