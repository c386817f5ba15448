#' A result for each group or column
#'
#' Some functions that analyse one sample can also be given several:
#' * [permutation_bootstrap()] and [scale_path()] take [fits by group][tail_fit_groups-methods].
#' * [scale_path()], [tail_path()], [extremal_index()] and [rolling_tail()] take a matrix, or a
#'   series with several columns.
#' * [rolling_tail()] takes a formula with groups.
#'
#' The result is then a named list of class `tail_by_group`. It has the usual result for each group
#' or column, and `NULL` for one that failed. Warnings are given once for each class, and not once
#' for each group.
#'
#' @param x,object A `tail_by_group`.
#' @param ... Passed to the method for each result.
#' @return `tidy()` and `as.data.frame()` stack the tables of all the results, with the grouping
#'   variables as the first columns. `coef()` and `confint()` stack their rows.
#' @name tail_by_group
#' @examples
#' indices <- extremal_index(diff(log(EuStockMarkets)), tail = "left")
#' tidy(indices)
#' indices$DAX
NULL

# `compute` on each of the named `items` that is not NULL. It is an error only if all fail.
each_group <- function(items, keys, compute) {
  warnings <- list()
  errors <- list()
  results <- Map(items, names(items), f = function(item, label) {
    keep <- function(warning) {
      kind <- class(warning)[1]
      first <- warnings[[kind]]$first %||% warning
      warnings[[kind]] <<- list(first = first, labels = c(warnings[[kind]]$labels, label))
      invokeRestart("muffleWarning")
    }
    tryCatch(
      if (!is.null(item)) withCallingHandlers(compute(item), maxspectrum_warning = keep),
      maxspectrum_error = function(error) {
        errors[[label]] <<- error
        NULL
      }
    )
  })
  failed <- vapply(results, is.null, NA)
  if (all(failed)) stop(errors[[1]])
  for (found in warnings) {
    found$first$message <- sprintf(
      "In %s: %s", list_some(unique(found$labels)), conditionMessage(found$first)
    )
    warning(found$first)
  }
  if (any(failed)) {
    warn_classed("groups", c(
      count_some(names(items), failed, "groups have no result"),
      x = if (length(errors) > 0) paste0(names(errors)[1], ": ", errors[[1]]$message[[1]])
    ))
  }
  structure(results, groups = keys, format_version = format_version, class = "tail_by_group")
}

each_fit <- function(fits, compute) {
  check_result(fits, "tail_fit_groups", "fit", "fit_tail")
  each_group(fits$fits, fits$groups, compute)
}

# The data frames in `tables` end to end, after their rows of `keys`. NULL gives a row of NA.
stack_tables <- function(tables, keys) {
  blank <- Find(Negate(is.null), tables)[NA_integer_, , drop = FALSE]
  tables <- lapply(unname(tables), function(table) plain_table(table %||% blank))
  columns <- do.call(Map, c(f = c, tables))
  keyed_table(keys, columns, rep(seq_along(tables), vapply(tables, nrow, 0L)))
}

# `group` is the number of each row's. A column whose name a key has taken gets a leading dot.
keyed_table <- function(keys, columns, group) {
  taken <- names(columns) %in% names(keys)
  names(columns)[taken] <- paste0(".", names(columns)[taken])
  as_table(c(lapply(keys, take_key, group), columns), length(group))
}

# A covariate may be a matrix.
take_key <- function(key, rows) if (is.matrix(key)) asplit(key, 1)[rows] else key[rows]

of_results <- function(x, describe, ...) {
  lapply(unclass(x), function(result) if (!is.null(result)) describe(result, ...))
}

#' @rdname tail_by_group
#' @export
tidy.tail_by_group <- function(x, ...) stack_tables(of_results(x, tidy, ...), attr(x, "groups"))

#' @rdname tail_by_group
#' @export
glance.tail_by_group <- function(x, ...) stack_tables(of_results(x, glance, ...), attr(x, "groups"))

#' @rdname tail_by_group
#' @param row.names,optional Unused.
#' @export
as.data.frame.tail_by_group <- function(x, row.names = NULL, optional = FALSE, ...) {
  is_table <- is.data.frame(Find(Negate(is.null), x))
  if (is_table) stack_tables(x, attr(x, "groups")) else tidy(x)
}

#' @rdname tail_by_group
#' @export
coef.tail_by_group <- function(object, ...) do.call(rbind, of_results(object, coef, ...))

#' @rdname tail_by_group
#' @inheritParams confint.tail_fit
#' @export
confint.tail_by_group <- function(object, parm, level = 0.95, ...) {
  arguments <- c(if (!missing(parm)) list(parm = parm), list(level = level, ...))
  limits <- Filter(length, of_results(object, function(result) {
    do.call(confint, c(list(result), arguments))
  }))
  stacked <- do.call(rbind, limits)
  rownames(stacked) <- paste0(rep(names(limits), vapply(limits, nrow, 0L)), ": ", rownames(stacked))
  stacked
}

#' @export
print.tail_by_group <- function(x, ..., n = 5) {
  for (label in utils::head(names(x), n)) {
    say("-- ", label, " --")
    if (is.null(x[[label]])) say("No result.") else print(x[[label]], ...)
    writeLines("")
  }
  if (length(x) > n) say("... and ", format_count(length(x) - n), " more; see tidy().")
  invisible(x)
}
