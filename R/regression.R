#' A tail that depends on covariates
#'
#' Fits a regression model for the upper part of a distribution, in which covariates can change the
#' size, the spread and the shape of the tail. There is no threshold or smoothing parameter to
#' choose. The method is this package's own and is not in the paper. It gives the same answer every
#' time, and in any units of the response and the covariates.
#'
#' `vignette("covariates")` has worked examples, `vignette("model")` states the method, and the
#' [glossary][maxspectrum-glossary] defines the terms.
#'
#' @section The model:
#' Each term can have three effects, which correspond roughly to the threshold, the scale and the
#' shape of a generalised Pareto regression.
#' * The *size* is the log of a reference quantile, which the print-out names.
#' * The *spread* is the log of the scale of the excesses over that quantile, relative to the
#'   quantile itself.
#' * The *heaviness* is the [shape][tail_shape]. Its coefficients are divided by the `H` of the
#'   *usual row*, which is a row with average effects. For a power tail they are then approximately
#'   effects on `log(H)`.
#'
#' So multiplying the values of some rows by a constant changes only their size. Adding a constant
#' changes their size and their spread, but not their heaviness. Once the effects are removed, all
#' rows are assumed to have the same distribution, and the [adaptive fit][fit_tail] estimates its
#' tail. Values in the lower part of the distribution count only as being low.
#'
#' Effects on the size are normally multiplicative. They are made closer to additive, by measuring
#' the values from a lower origin, in three cases: the data clearly show additive effects; most
#' values are negative; or all lie far from zero, as temperatures do. The print-out then gives the
#' origin. The left tail of positive data is fitted as negative values, so if its effects are
#' multiplicative, fit the logs.
#'
#' Tests and intervals assume independent rows, unless `cluster` is given. With `time`, the yearly
#' rate of events can depend on the terms too; see [maxspectrum-time]. Heavily tied values are
#' treated as rounded to the nearest, and risk figures refer to the values before rounding.
#'
#' @section Shrinkage:
#' By default each effect of each term is shrunk towards zero, by an amount that is estimated from
#' the data. An effect that the data do not support almost vanishes, which improves predictions for
#' new rows. The effect of a linear term on the size is hardly shrunk, but a weak effect on the
#' spread or the shape is.
#'
#' To estimate an effect without shrinkage, use `shrink = FALSE`. An unshrunk shape is very
#' uncertain in a short record, so also use `spread` and `shape` to say which terms may affect
#' those. With `spread = ~ 1, shape = ~ 1` only the size varies, as in the usual extreme value model
#' with a trend in its location. If no term may affect the spread, effects are additive unless the
#' data clearly show that they multiply.
#'
#' @section Terms:
#' Terms mean what they do in [lm()]. Smooths mean what they do in [mgcv::gam()]: `s(age)`,
#' `s(day, bs = "cc")` for a cycle, `s(x, by = group)`, `s(group, bs = "re")` for a random effect,
#' `s(lat, lon)`, `te()`, `ti()` and `t2()`. `offset(log(exposure))` makes the response proportional
#' to `exposure`. Factors use their own contrasts, or else `options("contrasts")`. The coefficient
#' of a date or a `difftime` is per unit of that variable, such as a day, and `newdata` is converted
#' to the same unit.
#'
#' These things differ from `lm()` and `gam()`:
#' * The model always has an intercept. `0 + group` is fitted as the equivalent model with an
#'   intercept, and any other formula without one is an error.
#' * The data choose the penalty of every smooth, even with `fx = TRUE`. So `sp` and `id` are
#'   errors. So is `(1 | group)`: write `s(group, bs = "re")`.
#' * A smooth of one variable is a cubic regression spline, unless `bs` or `m` is given. An
#'   isotropic smooth of several variables first divides each by its standard deviation.
#' * The levels of a character variable are sorted in the C locale, so the reference level is the
#'   same on every computer.
#' * A model with several hundred coefficients is slow, and one with over 1,000 is an error.
#' * A term such as `d$x` cannot be used with `newdata`. A term that depends on other rows, such as
#'   `I(x - mean(x))`, is computed again from `newdata`, with a warning. [scale()], [poly()] and
#'   splines keep the centres and knots of the fit.
#'
#' @param formula The response and the terms, as in `loss ~ s(age) + region`. The response may be a
#'   right-censored `Surv` object, with or without entry times.
#' @param data A data frame, or anything else that [fit_tail()] takes as `data`. From a database
#'   table, the columns that are used are read into R. The data may come first, as in a pipe.
#' @param ... Must be empty.
#' @inheritParams maxspectrum-data
#' @inheritParams maxspectrum
#' @param na.rm Whether to drop rows with a missing response or covariate. The result reports how
#'   many.
#' @inheritParams maxspectrum-time
#' @inheritParams maxspectrum-clusters
#' @param knots As for [mgcv::gam()]. For a cyclic smooth, give the two ends of the cycle, as in
#'   `list(day = c(0, 365))`. By default they are the smallest and the largest value in the data.
#' @param spread,shape The terms that may affect the spread and the shape, as in `~ region`. `~ 1`
#'   means none, and `NULL` means all. Terms are matched by their variables, so `~ age` also selects
#'   `s(age)`.
#' @param shrink Whether to shrink the linear terms and the linear parts of smooths. The non-linear
#'   parts of smooths, and random effects, are always shrunk.
#' @inheritParams fit_tail
#' @return A `tail_regression`. See [tail_regression-methods] for its coefficients and tests, and
#'   [predict.tail_regression()] and [tail_quantile()] for figures at `newdata`.
#' @seealso `pool = TRUE` in [fit_tail()], for many small groups.
#' @export
#' @examples
#' set.seed(1)
#' claims <- data.frame(age = runif(2000, 20, 80), region = gl(2, 1000, labels = c("east", "west")))
#' claims$loss <- exp(claims$age / 40) * runif(2000)^-ifelse(claims$region == "east", 0.3, 0.6)
#'
#' fit <- tail_regression(loss ~ age + region, claims)
#' summary(fit)
#' tail_quantile(fit, 0.001, newdata = data.frame(age = 50, region = c("east", "west")))
#' tail_shape(fit, newdata = data.frame(age = 50, region = c("east", "west")))
#' plot(fit)
#'
#' tail_regression(loss ~ age + region, claims, shape = ~region, shrink = FALSE)
tail_regression <- function(formula, data = NULL, ..., subset = NULL, weights = NULL,
                            censored = NULL, observed_above = NULL,
                            tail = c("right", "left", "both"), na.rm = FALSE, knots = NULL,
                            time = NULL, years = NULL, spread = NULL, shape = NULL,
                            shrink = TRUE, bounds = NULL, cluster = NULL, record = NULL,
                            events = NULL, exposure = NULL) {
  check_dots(unevaluated(...))
  call <- match.call()
  if (!missing(formula) && inherits(data, "formula")) {
    call[c("formula", "data")] <- call[c("data", "formula")]
    rlang::env_bind(environment(), formula = data, data = formula)
  }
  if (missing(formula) || !inherits(formula, "formula") || length(formula) != 3) {
    stop_input("{.arg formula} must have values and terms, as in {.code loss ~ s(age) + region}.")
  }
  quosures <- capture_description(
    environment(),
    c("weights", "censored", "observed_above", "subset", "time", "exposure", "cluster")
  )
  options <- spectrum_options(list(tail = tail, na.rm = na.rm))
  input <- regression_input(
    formula, data, quosures, options, list(record = record, events = events, years = years)
  )
  bounds <- check_bounds(bounds, input$spectrum$unit)
  check_within(input$rows$x, bounds, input$name, input$numbers)
  check_intercept(input$model, input$frame)
  check_model_size(input$model, input$frame, input$spectrum)
  model <- regression_design(input$model, input$frame, knots)
  model <- with_moves(model, spread, shape, shrink, names(input$covariates))
  is_plain <- !model$sets$is_curve & !model$sets$is_random
  check_enough_rows(input$spectrum, 1 + sum(model$sets$count[is_plain]))
  check_known_levels(input$frame, input$rows$censored)
  fit <- fit_regression(input, model)
  fit <- with_regression_record(fit, input)
  fit$bounds <- bounds
  fit$call <- call
  fit$call$formula <- `attributes<-`(formula, NULL)
  warn_flags(fit$flags, c(
    input[c("name", "spectrum", "codes")], list(advice = regression_advice, is_formula = TRUE)
  ))
  fit
}

# The checked `rows` and their `spectrum`, the parsed `model`, its `frame`, and the `covariates`
# from which that was computed. `stated` has the arguments `record`, `events` and `years`.
regression_input <- function(formula, data, quosures, options, stated) {
  given <- without_design(data, quosures)
  quosures <- given$quosures
  quosures$time <- quosures$time %||% index_quosure(data)
  data <- readable_data(given$data, formula, quosures)
  if (inherits(data, "tbl_lazy")) data <- collect_columns(data, formula, quosures)
  model <- parse_terms(formula, data)
  response <- stats::setNames(
    list(rlang::new_quosure(formula[[2]], model$env)), deparse1(formula[[2]])
  )
  input <- frame_input(data, response, quosures)
  unasked <- setdiff(input$rules$inputs, c(names(quosures), "censored", "observed_above"))
  if (length(input$keys) > 0 || length(unasked) > 0) {
    stop_input("The left of {.arg formula} must be one column of values, exact or right-censored.")
  }
  options <- reconcile(replace(options, "blocks", "all"), input$rules)
  found <- covariate_frame(model, data, input$n_rows)
  statement <- check_statement(stated$record, stated$events, stated$years, input)
  if (identical(statement$events, "sum")) {
    input <- summed_input(input, row_keys(found$frame, input$numbers))
  }
  numbers <- input$numbers %||% seq_len(input$n_rows)
  is_missing <- missing_covariates(found$frame, numbers, options$na.rm)
  check_known_times(input)
  check_known_clusters(input)
  if (any(is_missing)) input$rows$x[is_missing] <- NA
  source <- naming_values(input$name, read_rows(input$rows, options, numbers = numbers))
  naming_values(input$name, check_fittable(source$spectrum))
  source <- check_clusters(with_design_effects(list(source))[[1]])
  missing_frame <- found$frame[numbers[is.na(input$rows$x)], , drop = FALSE]
  if (source$spectrum$n_dropped > 0) numbers <- numbers[!is.na(input$rows$x)]
  model[c("frame_terms", "kinds")] <- found[c("terms", "kinds")]
  # Even if all rows are kept they are copied, as data.table changes columns in place.
  frame <- without_unused_levels(found$frame[numbers, , drop = FALSE])
  codes <- spectrum_codes(source$spectrum) %||% variable_codes(input$operands) %||%
    variable_codes(frame, variables_of(found$terms))
  list(
    spectrum = source$spectrum, rows = lapply(source$rows, c), model = model, frame = frame,
    covariates = found$covariates[numbers, , drop = FALSE], name = input$name, numbers = numbers,
    n_rows = input$n_rows, row_names = own_row_names(data, input$n_rows)[numbers],
    times = input$times, log = row_log(input, !is.na(input$rows$x)), statement = statement,
    missing_frame = missing_frame,
    codes = codes
  )
}

# The single columns of a model frame, in the rows with these `numbers` or in all.
row_keys <- function(frame, numbers) {
  columns <- lapply(
    frame, function(column) if (is.matrix(column)) asplit(column, 2) else list(column)
  )
  lapply(unlist(columns, FALSE), `[`, numbers %||% TRUE)
}

# The names of the `n` rows of `data`, or NULL if they are merely numbered.
own_row_names <- function(data, n) {
  if (is.data.frame(data) && .row_names_info(data) == n) attr(data, "row.names")
}

# Which of the rows with these `numbers` lack a covariate, if it is right to drop them.
missing_covariates <- function(frame, numbers, na.rm) {
  is_missing <- FALSE
  for (name in names(frame)) {
    column <- frame[[name]]
    in_rows <- function(found) (if (is.matrix(found)) rowSums(found) > 0 else found)[numbers]
    if (is.numeric(column) && !is.finite(sum(column, na.rm = TRUE))) {
      refuse_rows(
        in_rows(is.infinite(column)), name, "be finite", rep("infinite", length(numbers)), numbers
      )
    }
    if (!anyNA(column)) next
    lacks <- in_rows(is.na(column))
    refuse_rows(
      lacks & !na.rm, name, "be known", rep("missing", length(numbers)), numbers,
      "Use {.code na.rm = TRUE} to drop such rows."
    )
    is_missing <- is_missing | lacks
  }
  is_missing
}

# Nothing bounds the effect of a level whose rows are all censored.
check_known_levels <- function(frame, censored) {
  for (name in names(Filter(is.factor, frame))[any(censored)]) {
    lacking <- setdiff(levels(frame[[name]]), frame[[name]][!censored])
    if (length(lacking) > 0) {
      stop_input(c(
        "Every row is censored where {.field {name}} is {list_some(lacking)}.",
        i = "Join such a level to another, or leave its rows out."
      ))
    }
  }
}

fit_regression <- function(input, model) {
  offset <- frame_offset(model, input$frame)
  rows <- input$rows
  if (!is.null(offset)) {
    check_offset_size(offset, rows$x, input$numbers)
    for (name in intersect(c("x", "observed_above"), names(rows))) {
      rows[[name]] <- rows[[name]] / exp(offset)
    }
  }
  tail <- input$spectrum$tail
  design <- list(
    blocks = model$blocks, may_move = is.null(offset), sets = .mapply(list, model$sets, NULL)
  )
  found <- common_result(rs_regression(lapply(rows, list), tail, design, thread_count()))
  # With nothing to take out of the rows, the usual row's fit is theirs.
  is_one_sample <- length(model$owner) == 1 && is.null(offset)
  usual <- if (is_one_sample) adaptive_fit_of(input[c("spectrum", "rows")])
  if (!is.null(usual)) found$common$values <- orient(rows$x, tail)
  usual <- usual %||% usual_fit(found$common, rows, input$spectrum)
  law <- c(
    found$common[c("origin", "pivot", "pivot_hazard", "form")], found["spread"],
    floor = input$spectrum$described$floor
  )
  law <- c(law, usual_moments(law, usual))
  estimates <- model_estimates(found, model, usual$H)
  model[c("blocks", "sets", "map", "names", "has_intercept")] <- NULL
  new_result(class = "tail_regression", c(estimates, list(
    law = law, usual = usual, model = model, frame = input$frame, covariates = input$covariates,
    rows = input$rows,
    row_numbers = input$numbers, row_names = input$row_names, n_data_rows = input$n_rows,
    response = input$name,
    sample = input$spectrum[setdiff(names(input$spectrum), c("tally", "positive"))],
    moved = found$common[c("values", "entries")],
    flags = regression_flags(input, usual, found, estimates$collinear)
  )))
}
