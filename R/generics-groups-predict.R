# formula(), quantile(), simulate(), residuals() and vcov() of fits by group.

#' @rdname tail_fit_groups-methods
#' @export
vcov.tail_fit_groups <- function(object, ...) map_fits(object, vcov)

#' @rdname tail_fit_groups-methods
#' @inheritParams tail_fit-generics
#' @export
quantile.tail_fit_groups <- quantile.tail_fit

#' @rdname tail_fit_groups-methods
#' @export
simulate.tail_fit_groups <- simulate.tail_fit

#' @rdname tail_fit_groups-methods
#' @export
residuals.tail_fit_groups <- function(object, ...) {
  check_dots(unevaluated(...))
  parts <- unclass(each_fit(object, residuals))
  group <- object[["row_groups"]]
  if (is.null(group)) {
    return(stats::setNames(unlist(parts, use.names = FALSE), rep(names(parts), lengths(parts))))
  }
  found <- rep(NA_real_, length(group))
  rows <- order(group)
  found[rows[lengths(parts)[group[rows]] > 0]] <- unlist(parts, use.names = FALSE)
  found
}

#' @rdname tail_fit_groups-methods
#' @export
formula.tail_fit_groups <- function(x, ...) {
  given <- x[["call"]]$x
  if (!rlang::is_call(given, "~")) {
    stop_input("{.arg x} was fitted to values, so it has no formula.")
  }
  # The dot stands for the groups that the formula does not name. A fit keeps no environment.
  named <- variable_names(variables_of(stats::terms(eval(given), allowDotAsName = TRUE)))
  others <- lapply(setdiff(names(x[["groups"]]), named), as.name)
  right <- replace_dot(given[[3]], joined_by("+", others) %||% 1)
  rlang::new_formula(given[[2]], right, parent.frame())
}

#' @export
formula.tail_fit <- formula.tail_fit_groups
