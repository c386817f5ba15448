# One fitted law as plain d, p, q and r functions.

#' @rdname tail_distribution-methods
#' @export
as.function.tail_distribution <- function(x, kind = c("p", "d", "q", "r"), ...) {
  check_dots(unevaluated(...))
  kind <- check_choice(kind, c("p", "d", "q", "r"), "kind")
  x <- as_distribution(x)
  if (length(x) != 1 || length(present_laws(x)) != 1) {
    stop_input(c(
      "A function is of one fitted law, and {.arg x} has {length(present_laws(x))}.",
      i = "Take one that has a fit, as in {.code tail_distribution(fit)[1]}."
    ))
  }
  if (kind == "d" && isTRUE(x$claims$recipes[[1]]$is_discrete)) {
    stop_input(c(
      "A total of a discrete law has no density.",
      i = "For the chance of a total, take the difference of {.code \"p\"} on its two sides."
    ))
  }
  warn_of_laws(x)
  recipe <- x$recipes[[1]]
  if (recipe$commonest < 1) {
    warn_classed("body", c("The function holds only for the tail of the law.", scope_lines(recipe)))
  }
  law_function(core_laws(x, 1L), kind)
}

#' @export
as.function.tail_fit <- as.function.tail_distribution

#' @export
as.function.tail_fit_groups <- as.function.tail_distribution

#' @export
as.function.tail_regression <- as.function.tail_distribution

#' @export
as.function.rolling_tail <- as.function.tail_distribution

# R's own laws give the arguments their names.
# nolint start: object_name_linter.
law_function <- function(laws, kind) {
  force(laws)
  switch(kind,
    d = function(x, log = FALSE) {
      density <- density_at(laws, x)
      if (check_flag(log, "log")) log(density) else density
    },
    p = function(q, lower.tail = TRUE, log.p = FALSE) {
      chance <- elementwise(laws, "probability", q, "q")
      if (check_flag(log.p, "log.p")) {
        return(if (check_flag(lower.tail, "lower.tail")) log1p(-chance) else log(chance))
      }
      if (check_flag(lower.tail, "lower.tail")) 1 - chance else chance
    },
    q = function(p, lower.tail = TRUE, log.p = FALSE) {
      elementwise(laws, "quantile", as_exceedance(p, lower.tail, log.p), "p")
    },
    r = function(n) {
      n <- if (length(n) > 1) length(n) else check_whole(n, "n", 0, 2^31 - 1)
      elementwise(laws, "quantile", stats::runif(n), "n")
    }
  )
}

as_exceedance <- function(p, lower.tail, log.p) {
  check_elements(p, "p")
  if (check_flag(log.p, "log.p")) {
    chance <- if (check_flag(lower.tail, "lower.tail")) -expm1(p) else exp(p)
  } else {
    chance <- if (check_flag(lower.tail, "lower.tail")) 1 - p else p
  }
  outside <- which(chance < 0 | chance > 1)
  if (length(outside) > 0) warn_classed("missing", "`p` is not a probability, so its value is NaN.")
  replace(chance, outside, NaN)
}
# nolint end

# For a discrete law that is the chance of each value, as it is for dpois().
density_at <- function(laws, x) {
  if (!isTRUE(laws$recipes[[1]]$is_discrete)) {
    return(elementwise(laws, "density", x, "x"))
  }
  above <- elementwise(laws, "probability", x, "x")
  just_below <- x - pmin(1e-12 * abs(x) + .Machine$double.xmin, 1)
  elementwise(laws, "probability", just_below, "x") - above
}

check_elements <- function(x, arg) {
  if (!(is.numeric(x) || is.logical(x)) || !is.null(unit_of(x))) {
    stop_input("{.arg {arg}} must hold bare numbers, not {describe(x)}.")
  }
}

# The figure at each element of `x`, in its shape. A missing element stays so.
elementwise <- function(laws, figure, x, arg) {
  check_elements(x, arg)
  values <- as.double(x)
  known <- which(!is.na(values))
  values[known] <- core_figures(laws, list(figure = figure, at = values[known]))$fitted
  shape <- intersect(c("names", "dim", "dimnames"), names(attributes(x)))
  `attributes<-`(values, attributes(x)[shape])
}
