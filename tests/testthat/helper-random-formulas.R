# Random formulas over columns of many types, to compare with lm() and mgcv::gam().

formula_seeds <- function(usual) {
  eval(str2lang(Sys.getenv("MAXSPECTRUM_FORMULA_SEEDS", usual)))
}

formula_rows <- function(n) {
  some <- function(values) sample(rep_len(values, n))
  rows <- data.frame(
    y = runif(n)^-0.4, x = runif(n, 1, 9), z = rnorm(n), age = some(c(20:80, rep(30:40, 5))),
    text = some(c("b", "a", "c")), flag = some(c(TRUE, FALSE)), tiny = 1e-60 * runif(n),
    g = factor(some(c("v", "u", "w")), c("w", "unused", "u", "v")), coded = some(gl(3, 1)),
    grade = some(gl(3, 1, ordered = TRUE)), holed = addNA(factor(some(c("p", "q", NA)))),
    day = as.Date("2001-01-01") + some(0:299), wait = as.difftime(rexp(n), units = "days"),
    moment = as.POSIXct("2001-01-01", "UTC") + 1e7 * runif(n), `my x` = runif(n),
    `my g` = some(gl(2, 1)), check.names = FALSE
  )
  contrasts(rows$coded) <- contr.sum(3)
  rows$pair <- cbind(left = runif(n), right = rnorm(n))
  if (rlang::is_installed("data.table")) rows$day <- data.table::as.IDate(rows$day)
  rows$month <- 2001 + some(0:23) / 12
  if (rlang::is_installed("zoo")) rows$month <- zoo::as.yearmon(rows$month)
  rows
}

# The same rows, in other classes and units.
restated_rows <- function(rows) {
  rows$day <- as.Date(as.double(rows$day), "1970-01-01")
  units(rows$wait) <- "hours"
  rows$text <- factor(rows$text, c("c", "b", "a"))
  for (name in c("g", "grade", "coded", "holed")) rows[[name]] <- as.character(rows[[name]])
  rows
}

# `outside` and `degree` are for the formula's environment.
linear_variables <- expression(
  x, z, age, text, flag, tiny, g, coded, grade, holed, day, wait, moment, month, pair, outside,
  `my x`, `my g`, (age > 50), (text == "a"), (!flag), (z > 0 & x < 6), (flag | z > 1), I(x^2),
  I(text %in% c("a", "b")), log(`my x`), poly(x, degree), splines::ns(z, 2), scale(age), pair[, 2],
  splines::bs(x, degree = 2), cut(x, c(0, 3, 6, 9)), C(grade, helmert), C(coded, treatment, 1),
  as.numeric(wait), as.integer(g), factor(age %% 2), interaction(flag, `my g`),
  vapply(x, function(v) min(v, 5), 0)
)

smooth_terms <- expression(
  s(x, bs = "cr", k = 5), s(z, bs = "tp", k = 5), s(log(x), bs = "ps", k = 6), t2(x, z, k = 3),
  s(`my x`, bs = "cc", k = 5), s(age, bs = "cr", k = 4, by = g), s(z, bs = "cr", k = 4, by = x),
  s(age, bs = "cr", k = 4, by = grade), s(x, bs = "cr", k = 4, fx = TRUE), s(coded, bs = "re"),
  s(x, bs = "cr", k = 4, pc = 5, by = coded), te(x, `my x`, k = 3), ti(age, z, k = 3),
  s(z, g, bs = "re"), te(z, age, k = 3, by = grade), s(x, coded, bs = "fs", k = 4),
  s(z, bs = "cr", k = 4, by = as.numeric(flag)), s(I(age / 10), bs = "cs", k = 4)
)

random_terms <- function(count) {
  variables <- sample(as.list(linear_variables), count)
  bracket <- function(side) if (rlang::is_call(side, c("+", "*", "/"))) call("(", side) else side
  terms <- Reduce(x = variables, function(left, right) {
    sides <- sample(list(bracket(left), right))
    call(sample(c("+", "+", "*", ":", "/", "%in%"), 1), sides[[1]], sides[[2]])
  })
  if (runif(1) < 0.15) terms <- call("^", call("(", call("+", terms, quote(z))), 2)
  if (runif(1) < 0.15) terms <- call("-", terms, variables[[1]])
  if (runif(1) < 0.2) terms <- call("+", terms, quote(offset(log(x))))
  terms
}

# Expects two matrices to have the same space of columns.
expect_same_span <- function(actual, expected, label) {
  unexplained <- function(x, by) {
    x <- x[, colSums(x^2) > 0, drop = FALSE]
    max(colSums(qr.resid(qr(by, 1e-10), x)^2) / colSums(x^2))
  }
  expect_lt(max(unexplained(actual, expected), unexplained(expected, actual)), 1e-10, label = label)
}

# Expects the model matrix and the coefficients to give the effects that the core took out.
expect_core_effects <- function(fit, label) {
  values <- fit$rows$x / exp(model.offset(model.frame(fit)) %||% 0)
  moved <- log(fit$moved$values - fit$law$origin)
  expect_lt(max(abs(moved - plain_usual_logs(fit, values))), 1e-4, label = label)
}

new_model_matrix <- function(fit, newdata) model_matrix(fit$model, asked_rows(fit, newdata)$frame)
