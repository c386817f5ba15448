#' The distribution that a fit describes
#'
#' Extracts the estimated distribution from a fit, together with its uncertainty. Use it to select
#' some groups, to simulate, or to hand a distribution function to another package; see
#' [tail_distribution-methods]. Every [risk function][tail_quantile] takes the result in place of
#' the fit, and gives the same figures. This is the package's own addition to the paper.
#'
#' The result is a vector of distributions: one for a single fit, and otherwise one for each group,
#' window or row of `newdata`. Each consists of a [fitted distribution][maxspectrum-glossary], from
#' which estimates are computed, and 601 [draws][maxspectrum-glossary], from which intervals are
#' computed.
#'
#' The draws are not stored. They are rebuilt by a fixed rule whenever they are needed, so they do
#' not depend on [set.seed()]. What is stored includes the covariates of the rows and a summary of
#' the data, which lists every value of a sample of up to several thousand. Bear that in mind if the
#' data are confidential.
#'
#' @section Combining draws:
#' A draw is a whole distribution, with its yearly rate of events if there is one. So figures from
#' the same draw can be combined, even if they come from separate calls with `draws = TRUE`.
#' * The rows of a regression share the coefficients of each draw, and pooled groups share its
#'   common distribution.
#' * All the figures of a joint fit share its draws: those of several columns, of one column, and of
#'   a column given another. The fits in its `$margins` do not; use `tail_distribution(joint)`.
#' * Other groups, windows and separate fits have independent draws. The exception is two fits of
#'   the same values, in any unit.
#'
#' @section A known distribution:
#' If `fit` is a quantile function, the result is that distribution, with no uncertainty. The
#' function is tabulated to about eight significant digits, and to four in the far tails. If it has
#' no `lower.tail` argument, it cannot be evaluated for exceedance probabilities under `1e-13`.
#' Beyond that point the tail is continued as a power, with the index that it has there.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()], of
#'   [rolling_tail()] or of [joint_tail()]; or a vectorised quantile function, such as [qlnorm()].
#' @param given For a [joint fit][joint_tail], a value that is named after one column, as in
#'   `c(wave = 9)`. The result is then the distribution of each other column, conditional on that
#'   column exceeding that value.
#' @inheritParams tail_quantile
#' @param ... For a quantile function, its parameters, by name. Otherwise empty.
#' @return A `tail_distribution`; see [tail_distribution-methods].
#' @export
#' @examples
#' fit <- fit_tail(loss ~ (date > "1985-06-01"), danish_fire, "adaptive")
#' halves <- tail_distribution(fit)
#' halves
#' tail_quantile(halves[2], 0.01)
#' tail_probability(halves, 20, contrast = "ratio")
#'
#' tail_layer(tail_distribution(qlnorm, meanlog = 1, sdlog = 1.5), attachment = 50, limit = 100)
tail_distribution <- function(fit, newdata = NULL, ..., type = c("asymptotic", "block"),
                              block_length = NULL, given = NULL) {
  if (missing(fit) || !is.function(fit) || !is.null(given)) {
    check_dots(unevaluated(...))
    needs <- c("means", "years", "chances")[is.null(given)]
    return(as_distribution(fit, newdata, type, block_length, needs, given))
  }
  parameters <- list(...)
  # R takes a parameter named `n` for `newdata`.
  if ("n" %in% setdiff(names(sys.call()), names(parameters))) {
    parameters$n <- newdata
    newdata <- NULL
  }
  if (!is.null(newdata) || !missing(type) || !is.null(block_length)) {
    stop_input(c(
      "A quantile function takes only its own parameters, by name.",
      i = "Use {.code tail_distribution(qlnorm, sdlog = 2)}, or {.code \\(p) qlnorm(p, 0, 2)}."
    ))
  }
  known_distribution(fit, parameters)
}

known_distribution <- function(...) {
  new_distribution(list(recipes = list(known_recipe(...)), source = "a known law"))
}

# Beside its `recipes`, which R/fit-laws.R describes, a distribution may have:
#
# usual, model, frame  What the recipes share, and the rows; see R/distribution-figures.R.
# joint          For columns of which another is extreme: all the `margins`, their `table`, and the
#                `column` and `value` of that condition.
# keys, labels   The columns that tell the laws apart, and the names of groups.
# data_rows      For the rows that were fitted: their `numbers` among the `count` of the data.
# exposure       That of each row, if they have their own.
# source, flags, errors  What it is of, the findings of the checks, and why groups have no law.
# response       The name of the variable, if it is known.
# tail, unit, is_positive  The side, the unit, and whether only positive values may be asked about.
new_distribution <- function(fields) {
  usual <- list(tail = "right", is_positive = FALSE, type = "asymptotic", flags = character())
  new_result(c(fields, usual[setdiff(names(usual), names(fields))]), "tail_distribution")
}

# `needs` names the costly parts that are wanted: dependence in "means", the rate for "years", and
# the "peaks" of clusters if those are the events. For "chances" they are wanted in any case.
as_distribution <- function(fit, newdata = NULL, type = c("asymptotic", "block"),
                            block_length = NULL, needs = character(), given = NULL) {
  if (missing(fit)) stop_input("{.arg fit} is missing.")
  if (is_joint(fit) || !is.null(given)) {
    type <- joint_type(check_joint(fit), type, block_length, newdata)
    laws <- joint_laws(fit, given, recipe_maker(type, NULL, needs))
    return(new_distribution(c(laws, type = type)))
  }
  if (inherits(fit, "tail_distribution")) {
    return(check_distribution(fit, newdata, type, block_length))
  }
  if (inherits(fit, "tail_by_group")) {
    stop_input(c(
      "{.arg fit} is a result for each of several groups.",
      i = "Ask one at a time, as with {.code fit[[1]]} or {.fn lapply}."
    ))
  }
  if (!is_rolling(fit)) {
    check_result(fit, c("tail_fit", "tail_fit_groups", "tail_regression"), "fit", "fit_tail")
  }
  if (!is.null(newdata) && !is_regression(fit)) {
    stop_input("{.arg newdata} is for a result of {.fn tail_regression}.")
  }
  type <- check_choice(type, c("asymptotic", "block"), "type")
  laws <- laws_of(fit, newdata, recipe_maker(type, block_length, needs), needs)
  if (type == "block") laws$flags <- without_dependence(laws$flags)
  first <- Find(length, laws$recipes)
  if (is.null(first$assumes_power)) laws$flags <- without_curvature(laws$flags)
  sample <- fit_sample(fit)
  laws$response <- response_name(fit)
  laws$notes <- c(laws[["notes"]], first[["note"]])
  new_distribution(c(laws, list(tail = sample$tail, unit = sample[["unit"]], type = type)))
}

check_distribution <- function(x, newdata, type, block_length) {
  check_result(x, "tail_distribution", "fit", "tail_distribution")
  is_other_type <- length(type) == 1 && !identical(type, x$type)
  if (!is.null(newdata) || is_other_type || !is.null(block_length)) {
    stop_input(c(
      "A distribution has its {.arg newdata}, {.arg type} and {.arg block_length} already.",
      i = "Give them to {.fn tail_distribution}, with the fit."
    ))
  }
  x
}

# A function of one fit and its number among several.
recipe_maker <- function(type, block_length, needs) {
  function(fit, number = 1) {
    recipe <- if (is_regression(fit)) regression_recipe(fit) else fit_recipe(fit, number)
    if (type == "block") recipe <- with_dependence(recipe, fit, block_length, "means" %in% needs)
    if ("years" %in% needs && !is.null(fit[["record"]])) {
      blocks <- if (type == "block") block_length
      recipe$record <- recipe_record(fit, number, needs, blocks)
    }
    recipe
  }
}

laws_of <- function(fit, newdata, recipe_of, needs) {
  if (is_rolling(fit)) {
    window_laws(fit, recipe_of, "years" %in% needs)
  } else if (is_grouped(fit)) {
    group_laws(fit, recipe_of)
  } else if (is_regression(fit)) {
    regression_laws(fit, newdata, recipe_of)
  } else {
    c(sharing_usual(list(recipe_of(fit))), list(
      source = method_of(fit)$title, flags = fit$flags, is_positive = fit_origin(fit) >= 0
    ))
  }
}

group_laws <- function(fits, recipe_of) {
  recipes <- lapply(in_runs(seq_along(fits$errors), fits_at_once), function(run) {
    Map(function(fit, number) if (!is.null(fit)) recipe_of(fit, number), fits_at(fits, run), run)
  })
  c(sharing_usual(unname(do.call(c, recipes))), list(
    keys = fits$groups, labels = names(fits$errors), errors = fits$errors,
    is_of_columns = .subset2(fits, "is_of_columns"),
    source = method_of(fits)$title, flags = group_flags(fits),
    is_positive = !any(group_figure(fits, fit_origin, "origin") < 0, na.rm = TRUE)
  ))
}

regression_laws <- function(fit, newdata, recipe_of) {
  asked <- asked_rows(fit, newdata)
  c(row_laws(fit, asked$frame, recipe_of(one_sample_of(fit) %||% fit)), list(
    keys = asked$keys, exposure = asked_exposure(fit, newdata, nrow(asked$keys)),
    source = "a tail regression", flags = fit$flags,
    data_rows = if (is.null(newdata)) list(count = fit[["n_data_rows"]], numbers = fit$row_numbers),
    is_positive = min(fit$law$origin, fit_origin(fit$usual)) >= 0
  ))
}

# That of the rows that were fitted, or what the fit's expression gives in `n` rows of `newdata`.
asked_exposure <- function(fit, newdata, n) {
  exposure <- fit[["record"]][["exposure"]]
  if (is.null(newdata) || is.null(exposure)) {
    return(exposure)
  }
  given <- fit$call$exposure
  if (any(all.vars(given) %in% names(newdata)) && !any(c("$", "[[") %in% all.names(given))) {
    given_exposure(in_newdata(eval(given, newdata, fit$model$env)), n)
  }
}

window_laws <- function(rolling, recipe_of, needs_records) {
  series <- rolling_series(rolling)
  if (all(is.na(rolling$H))) stop_fit("No window of {.arg fit} has a fit.")
  options <- list(blocks = "all", tail = attr(rolling, "sample")$tail, na.rm = TRUE)
  bounds <- attr(rolling, "sample")[["bounds"]]
  needs_records <- needs_records && !is.null(series$record)
  span <- if (needs_records && is_measured(series$record)) years_spanned(series$times)
  window_recipe <- function(first, last, H) {
    if (is.na(H)) {
      return(NULL)
    }
    rows <- seq(first, last)
    fit <- adaptive_fit_of(read_rows(list(x = series$values[rows]), options), bounds)
    if (needs_records) fit$record <- window_record(series, rows, span)
    recipe_of(fit, first)
  }
  list(
    recipes = Map(window_recipe, series$first, series$last, rolling$H),
    keys = plain_table(rolling)[c("start", "end")], source = "a rolling fit", is_of_windows = TRUE,
    flags = attr(rolling, "flags") %||% character(),
    is_positive = options$tail != "left" && !any(series$values < 0, na.rm = TRUE)
  )
}
