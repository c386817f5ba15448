#' @rdname tail_fit-generics
#' @export
residuals.tail_fit <- function(object, ...) {
  check_dots(unevaluated(...))
  values <- orient(fit_values(check_fit(object, "object"), "for residuals"), object$spectrum$tail)
  if (is_line(object)) {
    positive <- replace(values, values <= 0, 0)
    return(-log(-expm1(-(coef(object)[["sigma"]] / positive)^(1 / object$H))))
  }
  rows <- object$description
  # A tied value stands for the interval from just below it.
  is_tied <- duplicated(values) | duplicated(values, fromLast = TRUE) | (rows$counts %||% 1) > 1
  is_tied <- is_tied & !(rows$censored %||% FALSE)
  distinct <- sort(unique(values))
  gaps <- diff(c(2 * distinct[1] - distinct[length(distinct)], distinct))[match(values, distinct)]
  lower <- pmin(rows$lower_ends %||% Inf, values - is_tied * gaps / 1000)
  ceiling <- if (isTRUE(object$spectrum$seeks_ceiling)) max(values) else rows$observed_below
  ends <- list(
    lower = lower, upper = values, entry = rows$observed_above %||% -Inf, ceiling = ceiling %||% Inf
  )
  at <- unlist(ends, use.names = FALSE)
  chances <- recipe_figures(fit_recipe(object), "probability", at)$fitted
  chances <- split(chances, rep(names(ends), lengths(ends)))
  share <- golden_shares(length(values))
  upper <- pmax(chances$upper, chances$ceiling)
  chance <- upper + share * (pmin(chances$lower, chances$entry) - upper)
  beyond <- (chance - chances$ceiling) / (chances$entry - chances$ceiling)
  # A value at its own ceiling would have no chance left at all.
  -log(pmin(ifelse(is.finite(beyond) & beyond > 0, beyond, 0.5 / nobs(object)), 1))
}

# Golden-ratio steps spread the rows of an interval evenly over it, with no trend and no chance.
golden_shares <- function(n) (seq_len(n) * (sqrt(5) - 1) / 2) %% 1
