# formula(), quantile(), simulate(), residuals() and vcov() of fits by group.

#' @rdname tail_fit_groups-methods
#' @export
vcov.tail_fit_groups <- function(object, ...) map_fits(object, vcov)

#' @rdname tail_fit_groups-methods
#' @inheritParams tail_fit-generics
#' @export
quantile.tail_fit_groups <- function(x, probs = c(0.9, 0.99, 0.999), names = TRUE, ...) {
  check_dots(unevaluated(...))
  probs <- check_exceedance(probs, "probs")
  estimates <- quantile_estimates(x, probs)
  columns <- if (check_flag(names, "names")) quantile_names(probs)
  matrix(estimates, length(x$errors), byrow = TRUE, dimnames = list(names(x$errors), columns))
}

#' @rdname tail_fit_groups-methods
#' @export
simulate.tail_fit_groups <- function(object, nsim = 1, seed = NULL, ..., n = NULL) {
  check_dots(unevaluated(...))
  with_simulation_seed(seed, {
    samples <- each_fit(object, function(fit) simulate(fit, nsim = nsim, n = n %||% nobs(fit)))
    stack_tables(samples, object$groups)
  })
}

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
