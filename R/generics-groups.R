#' Methods for fits by group
#'
#' `fit_tail(loss ~ group, data = d)` makes a fit for each combination of the grouping variables
#' that occurs in the data. Within a group, the rows keep their order. A missing value of a grouping
#' variable forms a group of its own. If `x` is a matrix, each column is a group, and the grouping
#' variable is called `column`. The [risk functions][tail_quantile], [tail_test()] and the methods
#' below take the result as they take a single fit.
#'
#' A group that cannot be fitted has `NA` estimates, and one warning lists all such groups. It is an
#' error if no group can be fitted. Other warnings are also given once for each class, and not once
#' for each group.
#'
#' The result has these elements:
#' * `$groups`, a data frame of the grouping variables, with a row for each group.
#' * `$fits`, a named list of `tail_fit` objects, with `NULL` for a group that failed. With over
#'   1,000 groups the fits are stored more compactly, and this list is built when you first ask for
#'   it.
#' * `$errors`, the reason for each failure.
#'
#' @param object,x A result of [fit_tail()] with groups.
#' @inheritParams tail_fit-methods
#' @inheritParams confint.tail_fit
#' @param ... For `tidy()` and `confint()`, passed to [confint.tail_fit()].
#' @return
#' * `tidy()` and `as.data.frame()` give a row for each group and parameter. `glance()` and
#'   `summary()` give a row for each group, with the reason for any failure in `error`. These tables
#'   begin with the grouping variables. If one of those has the name of a column of results, such as
#'   `term`, the column of results gets a leading dot.
#' * `coef()` and `quantile()` give a matrix with a row for each group, and `confint()` one with a
#'   row for each group and parameter. `vcov()` gives a list of matrices.
#' * `residuals()` are in the order of the rows that were used.
#' * `simulate()` gives the grouping variables and then a column for each sample. Each group has as
#'   many rows as it has in the data, or `n`.
#' * `formula()` gives the formula, with any dot expanded.
#' @seealso [compare_tails()] to test whether the groups differ, and the section on pooling in
#'   [fit_tail()].
#' @name tail_fit_groups-methods
#' @examples
#' fires <- transform(danish_fire, year = format(date, "%Y"))
#' fits <- fit_tail(loss ~ year, data = fires, method = "adaptive")
#' fits
#' head(tidy(fits))
#' plot(fits)
#' fits$fits[["1985"]]
NULL

# Stacks the columns `describe(fit)` over the groups. A failed group gets NA.
stack_groups <- function(x, describe) {
  check_result(x, "tail_fit_groups", "x", "fit_tail")
  fitted <- is.na(x$errors)
  tables <- map_fits(x, function(fit) as.list(describe(fit)), which(fitted))
  rows <- rep(fitted, each = length(tables[[1]][[1]]))
  index <- replace(cumsum(rows), !rows, NA)
  lapply(stats::setNames(nm = names(tables[[1]])), function(name) {
    unlist(lapply(tables, .subset2, name), use.names = FALSE)[index]
  })
}

with_keys <- function(x, columns) {
  each <- length(columns[[1]]) / length(x$errors)
  keyed_table(x$groups, columns, rep(seq_along(x$errors), each = each))
}

#' @rdname tail_fit_groups-methods
#' @export
tidy.tail_fit_groups <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  figures <- estimate_rows(x, function(fit) c(parameters_of(fit), std_errors(fit)))
  terms <- parameter_names_of(x)
  with_keys(x, tidy_terms(
    x, c(t(figures[, -seq_along(terms)])), conf.int, conf.level,
    dots_for(list(...), confint.tail_fit),
    estimate = c(t(figures[, seq_along(terms)])), terms = terms
  ))
}

#' @rdname tail_fit_groups-methods
#' @export
as.data.frame.tail_fit_groups <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

#' @rdname tail_fit_groups-methods
#' @export
glance.tail_fit_groups <- function(x, ...) {
  columns <- stack_groups(x, glance)
  columns$nobs <- unname(nobs(x))
  with_keys(x, c(columns, list(error = unname(x$errors))))
}

#' @rdname tail_fit_groups-methods
#' @export
summary.tail_fit_groups <- function(object, ...) glance(object)

#' @rdname tail_fit_groups-methods
#' @export
coef.tail_fit_groups <- function(object, ...) {
  estimates <- estimate_rows(object, parameters_of)
  rownames(estimates) <- names(object$errors)
  estimates
}

#' @rdname tail_fit_groups-methods
#' @export
confint.tail_fit_groups <- function(object, parm, level = 0.95, ...) {
  parm <- check_parm(parm, parameter_names_of(object))
  level <- check_fraction(level, "level")
  limits <- if (...length() == 0) {
    rows <- estimate_rows(object, function(fit) c(t(asymptotic_limits(fit, level)[parm, ])))
    matrix(t(rows), ncol = 2, byrow = TRUE)
  } else {
    do.call(cbind, stack_groups(object, function(fit) {
      limits <- confint(fit, parm, level, ...)
      list(lower = limits[, 1], upper = limits[, 2])
    }))
  }
  groups <- rep(names(object$errors), each = length(parm))
  dimnames(limits) <- list(paste0(groups, ": ", parm), limit_names(level))
  limits
}

#' @rdname tail_fit_groups-methods
#' @export
nobs.tail_fit_groups <- function(object, ...) {
  n <- group_figure(object, function(fit) fit$spectrum$n, "n")
  stats::setNames(ifelse(is.na(n), object$n_rows, n), names(object$errors))
}

#' @export
print.tail_fit_groups <- function(x, digits = 3, n = 20, ...) {
  total <- length(x$errors)
  shown <- seq_len(min(total, n))
  fits <- fits_at(x, shown)
  first <- first_fit(x)
  estimates <- group_estimates(fits)
  table <- cbind(x$groups[shown, , drop = FALSE], n = nobs(x)[shown], estimates, row.names = NULL)
  is_dated <- !is.null(first[["record"]])
  if (is_dated) table <- cbind(table, do.call(rbind, lapply(fits, record_columns)))
  dropped <- sum(group_figure(x, function(fit) fit$n_dropped), na.rm = TRUE)

  say(
    "Tail fits of ", x$response, " in ", format_count(total), " group", if (total > 1) "s",
    ", by ", method_of(x)$title
  )
  say_choice(x)
  for (note in sign_note(first$spectrum$tail)) say(note)
  writeLines("")
  print_table(table, length(x$groups), digits, row.names = FALSE)
  has_alpha <- "alpha" %in% colnames(estimates)
  rest <- if (has_alpha) "tidy()" else "tail_shape()"
  if (total > n) say("... and ", format_count(total - n), " more groups; see ", rest, ".")
  writeLines("")
  for (count in c("n_censored", "n_trimmed")) {
    of_fit <- function(fit) c(fit$spectrum$described, fit$used)[[count]]
    rows <- sum(group_figure(x, of_fit, count), na.rm = TRUE)
    if (rows > 0) say("Rows ", sub("n_", "", count), ": ", format_count(rows), ".")
  }
  if ("weights" %in% first$spectrum$inputs) say("Rows are weighted.")
  if (is_dated) say_group_records(Filter(length, lapply(fits, `[[`, "record")), first$record)
  if (dropped > 0) say("Missing values dropped: ", format_count(dropped), ".")
  say_bounds(first[["bounds"]])
  say_prior(first[["prior"]])
  say_variation(x)
  if (has_alpha) say_convention()
  say(assumption_of(x, first$spectrum))
  say_flags(group_flags(x))
  say_failures(x$errors[!is.na(x$errors)])
  invisible(x)
}

say_group_records <- function(records, first) {
  say(paste(collapse = " ", c(
    if (any(lengths(lapply(records, `[[`, "is_shared")) > 0)) "Lists of events share their years.",
    if (!is.null(first[["exposure"]])) "Rates are for each unit of exposure.",
    "If a record is misread, give `record` or `years`.", describe_events(first),
    Find(length, lapply(records, `[[`, "doubt"))$lines[1]
  )))
}

say_failures <- function(errors) {
  for (i in utils::head(seq_along(errors), 5)) {
    say("Not fitted, ", names(errors)[i], ": ", errors[[i]], exdent = 2)
  }
  if (length(errors) > 5) say("... and ", length(errors) - 5, " more not fitted; see glance().")
}
