#' A tail that depends on covariates
#'
#' Lets covariates move the size of a tail, its spread and its shape. There is nothing that must
#' be chosen: no threshold and no smoothing parameter. The method is this package's own. It uses no
#' random numbers, and its answer does not depend on the units of the values or of the covariates.
#'
#' Each term may have three effects.
#' * The *size* is the log of one quantile, which the print-out names.
#' * The *spread* is the log of how fast the values rise above that quantile, as a share of it.
#' * The *heaviness* is the [shape][tail_shape]. Its coefficients are given over the usual row's
#'   `H`, so that for a power tail they are about what the term adds to `log(H)`.
#'
#' Multiplying some rows' values changes their size alone. Adding a constant changes their size
#' and their spread, and not their heaviness. Once the effects are taken out, all rows share
#' one law, and the adaptive fit of [fit_tail()] gives its tail. Effects multiply the
#' values, unless they plainly add to them, most values are negative, or all lie far from zero
#' as temperatures do; the logs are then taken from a lower origin. So for the lows of positive
#' values that differ in scale, fit their logs. `vignette("model")` has the
#' method.
#'
#' The model is for the upper part of the law, and the lower values count only as being
#' low. Tests and limits assume independent rows, unless `cluster` is given. With `time`, the
#' number of events in a year follows the terms too; see [maxspectrum-time].
#' Heavy ties are read as rounding to the nearest, and
#' figures are about the values before it.
#'
#' @section Shrinkage:
#' By default the data decide how far each term moves each effect, and one that they do not
#' support is shrunk to almost nothing. That gives the best figures for new rows. The size of a
#' plain term is hardly shrunk, but a faint effect on the spread or the shape is.
#'
#' To measure one effect in full, use `shrink = FALSE`. A free shape is very uncertain in a short
#' record, so also say which terms may move it. With `spread = ~ 1, shape = ~ 1`, only the size
#' moves, as in the usual extreme value fit with a trend in its location. If no term may move the
#' spread, effects add unless they plainly multiply.
#'
#' @section Terms:
#' Terms mean what they do in [lm()], and smooths what they do in [mgcv::gam()]: `s(age)`,
#' `s(day, bs = "cc")` for a cycle, `s(x, by = group)`, `s(group, bs = "re")`, `s(lat, lon)`,
#' `te()`, `ti()` and `t2()`. `offset(log(exposure))` multiplies the values by `exposure`.
#' Contrasts are those of each factor, or else of `options("contrasts")`. The coefficient of
#' a date or a `difftime` is for one of its own units, and `newdata` is converted to those.
#'
#' A few things differ.
#' * There is always an intercept. `0 + group` is the same model with one, and is given so.
#'   Any other formula without one is refused.
#' * Every smooth is shrunk as far as the data ask, even one with `fx = TRUE`. So `sp` and `id`
#'   are refused, as are the bars of `(1 | group)`.
#' * A smooth of one variable is a cubic regression spline unless `bs` or `m` is given. One
#'   that measures distance in several variables takes each in its standard deviations.
#' * Text is put in the order of the C locale, so the first level is the same everywhere.
#' * A model of over 1,000 coefficients is refused, and one of several hundred is slow.
#' * A term such as `d$x` cannot take `newdata`. One that depends on other rows, such as
#'   `I(x - mean(x))`, is computed afresh from `newdata` with a warning. [scale()], [poly()]
#'   and splines remember the data of the fit.
#'
#' @param formula The values and their terms, as in `loss ~ s(age) + region`. The left
#'   side may be a right-censored `Surv` object, with or without entry times.
#' @param data A data frame, or anything else that [fit_tail()] takes. The columns in
#'   use are fetched from a database. The data may come first, as in a pipe.
#' @param ... Must be empty.
#' @inheritParams maxspectrum-data
#' @inheritParams maxspectrum
#' @param na.rm Whether to drop rows with a missing value or covariate. The result
#'   reports how many.
#' @inheritParams maxspectrum-time
#' @inheritParams maxspectrum-clusters
#' @param knots As for [mgcv::gam()]. For a cycle, its two ends, as in
#'   `list(day = c(0, 365))`; by default the ends of the data meet.
#' @param spread,shape The terms that may move the spread and the shape, as in `~ region`. `~ 1`
#'   is none, and `NULL` is all. A term is known by its variables, so `~ age` names `s(age)` too.
#' @param shrink Whether to shrink the plain terms and the straight lines of smooths. The bends of
#'   smooths, and random effects, are always shrunk.
#' @inheritParams fit_tail
#' @return A `tail_regression`. See [tail_regression-methods], and [tail_quantile()] for
#'   risk figures at `newdata`.
#' @seealso `fit_tail(pool = TRUE)` for many small groups.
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
  law$size <- usual_logs(list(law = law, usual = usual))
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
