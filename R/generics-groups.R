#' Methods for fits by group
#'
#' `fit_tail(loss ~ group, data = d)` fits each combination of the grouping
#' variables that occurs, with its rows in their order in `d`. A missing value in a
#' grouping variable makes a group of its own. The columns of a matrix are the groups of a
#' variable `column`. Every function that takes one fit takes these too.
#'
#' A group that cannot be fitted has `NA` estimates, and one warning reports all
#' such groups; it is an error if none can be. Other warnings are gathered, one of
#' each class.
#'
#' The result has `$groups`, a data frame of the keys; `$fits`, a named list of
#' `tail_fit` objects with `NULL` for a failure; and `$errors`. Over 1,000 groups
#' are kept in columns, and `$fits` builds that list when it is first asked for.
#'
#' @param object,x A result of [fit_tail()] with groups.
#' @inheritParams tail_fit-methods
#' @inheritParams confint.tail_fit
#' @param ... For `tidy()` and `confint()`, passed to [confint.tail_fit()].
#' @return `tidy()` and `as.data.frame()` have a row for each group and term, and
#'   `glance()` and `summary()` one for each group, with the cause of any failure
#'   in `error`. All begin with the grouping columns under their own names; a
#'   column of results whose name a group has taken gets a leading dot. `coef()` is
#'   a matrix with a row for each group, and `confint()` one with a row for each
#'   group and parameter. `quantile()` is a matrix too, and `vcov()` a list.
#'   `residuals()` are in the order of the rows that were used. `simulate()` has the
#'   grouping columns and then the samples, each group's of its own size or of size `n`.
#'   `formula()` gives the formula, with any dot written out.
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
