#' How much an answer rests on the prior
#'
#' Makes an adaptive fit again under several other reasonable priors, and gives the same figure
#' from each. If the rows agree within their limits, the answer comes from the data.
#'
#' For a fit with the package's own prior, each row moves some of the settings that
#' `vignette("model")` lists:
#' * *Heavier* and *lighter* move the prior mean of the shape of the largest values, and make light
#'   and bounded tails three times less or more likely.
#' * *Narrower* and *wider* halve and double the prior spread of that shape.
#' * *Trusts the body* and *trusts only the top* make it four times more or less likely that the
#'   largest values follow the same law as the values below them.
#'
#' For a fit with a [tail_prior()], the rows move its mean by one standard deviation each way,
#' double that standard deviation, and leave the prior out.
#'
#' @param fit One adaptive fit, from [fit_tail()].
#' @param figure A risk function, such as [tail_quantile()], [return_level()] or [tail_shape()]; or
#'   your own function of a fit that gives such a table. By default it is the value that is
#'   exceeded with a chance of about `0.1 / nobs(fit)`.
#' @param ... Further arguments for `figure`.
#' @return The table that `figure` gives, with a first column `prior`. `plot()` draws it.
#' @export
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' prior_sensitivity(fit, return_level, period = 50)
#' plot(prior_sensitivity(fit, tail_shape))
prior_sensitivity <- function(fit, figure = tail_quantile, ...) {
  if (missing(fit)) stop_input("{.arg fit} is missing.")
  check_has_prior(fit)
  if (!is.function(figure)) {
    stop_input(c(
      "{.arg figure} must be a risk function, not {describe(figure)}.",
      i = "For example, {.code prior_sensitivity(fit, tail_quantile, exceedance = 0.001)}."
    ))
  }
  if (missing(figure) && !any(rlang::names2(unevaluated(...)) %in% c("", "exceedance"))) {
    figure <- function(fit, ...) tail_quantile(fit, signif(0.1 / nobs(fit), 1), ...)
  }
  own <- figure(fit, ...)
  if (!inherits(own, "tail_risk")) {
    stop_input("{.arg figure} must give a table of risk figures, not {describe(own)}.")
  }
  others <- lapply(other_priors(fit[["prior"]]), function(prior) {
    hush_warnings(figure(under_prior(fit, prior), ...))
  })
  tables <- lapply(c(list("As fitted" = own), others), plain_table)
  rows <- do.call(rbind, unname(tables))
  prior <- factor(rep(names(tables), each = nrow(own)), names(tables))
  about <- replace(attr(own, "about"), "n_rows", length(prior))
  new_table(c(list(prior = prior), rows), "tail_risk", about = about)
}

check_has_prior <- function(fit) {
  check_fit(fit)
  if (!identical(fit_recipe(fit)$kind, "sample")) {
    stop_input(c(
      "{.arg fit} must be an adaptive fit of one sample's values, as no other has such a prior.",
      i = "Fit with {.code method = \"adaptive\"}, and without {.arg pool}."
    ))
  }
}

other_priors <- function(prior) {
  stated <- prior[["shape"]]
  if (!is.null(stated)) {
    moved <- list(Heavier = c(stated[2], 0), Lighter = c(-stated[2], 0), Wider = c(0, stated[2]))
    return(c(lapply(moved, function(by) list(shape = stated + by)), list("The package's" = NULL)))
  }
  usual <- from_core(rs_prior())
  times <- function(factor, ...) lapply(usual[c(...)], `*`, factor)
  leaning <- function(factor) {
    c(times(1 / factor, "light_odds", "bounded_odds", "short_odds"), times(sqrt(factor), "xi_lean"))
  }
  following <- function(by) times(by, "follow_odds", "knee_follow_odds", "light_follow_odds")
  spread <- function(factor) times(factor, "xi_spread", "xi_widening", "bounded_xi_spread")
  list(
    Heavier = leaning(3), Lighter = leaning(1 / 3), Narrower = spread(0.5), Wider = spread(2),
    "Trusts the body" = following(4), "Trusts only the top" = following(1 / 4)
  )
}

# The estimates change, and the data, the record and the findings stay.
under_prior <- function(fit, prior) {
  found <- adaptive_fit_of(list(spectrum = fit$spectrum), fit[["bounds"]], prior)
  fields <- c(estimate_fields, "prior")
  fit[fields] <- lapply(fields, function(name) found[[name]])
  fit
}
