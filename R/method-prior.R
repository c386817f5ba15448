#' A prior for the shape
#'
#' States what you know of the shape `xi` apart from these data: from other stations in the region,
#' say, or from a larger book of the same business. Give it to [fit_tail()] as `prior`. It matters
#' most for a short record, whose own values say little about the shape.
#'
#' The adaptive fit then takes its largest values to follow a generalised Pareto law whose shape has
#' this normal prior, in place of the package's own. As always, it averages over three thresholds.
#' [tail_shape()] and every risk figure follow from that. The index `alpha` assumes a power tail,
#' and its posterior is multiplied by the same normal density for `H = 1 / alpha`. [tail_test()]
#' and [compare_tails()] take no notice of the prior.
#'
#' With a prior, the shape is learnt from the largest values alone, and no longer from the body as
#' well. So for thousands of values from a clean power law, its limits can be wider than without
#' one. The largest values must not be nearly all tied.
#'
#' The limits are only as good as the prior. If it is far from what the data say, the fit warns. A
#' prior that the data all but rule out is followed only part of the way. Use
#' [prior_sensitivity()] to see how much your answer rests on it. With groups, each group gets the
#' same prior. To learn a common shape from the groups themselves, use `pool = TRUE` instead.
#'
#' @param shape The prior mean of the shape, from -1 to 5. It is positive for a heavy tail, and is
#'   then `1 / alpha`. Hydrologists' `k` has the opposite sign.
#' @param sd Its standard deviation, of at least 0.01. For a regional shape, this should hold the
#'   spread between stations as well as the error of their mean.
#' @return A `tail_prior`.
#' @seealso The [glossary][maxspectrum-glossary], and `vignette("evidence")` for an example.
#' @export
#' @examples
#' set.seed(1)
#' rain <- 40 + 100 * (rexp(30)^-0.12 - 1)
#' tail_quantile(fit_tail(rain, "adaptive"), 0.01)
#' tail_quantile(fit_tail(rain, prior = tail_prior(shape = 0.12, sd = 0.05)), 0.01)
tail_prior <- function(shape, sd) {
  if (missing(shape) || missing(sd)) stop_input("A prior needs a {.arg shape} and an {.arg sd}.")
  is_one <- function(least, most) function(x) x >= least & x <= most & length(x) == 1
  new_result(class = "tail_prior", list(shape = unname(c(
    check_numbers(shape, "shape", "one number from -1 to 5", is_one(-1, 5)),
    check_numbers(sd, "sd", "one number from 0.01 to 10", is_one(0.01, 10))
  ))))
}

#' @export
print.tail_prior <- function(x, ...) {
  say_prior(x)
  invisible(x)
}

say_prior <- function(prior) {
  if (!is.null(prior[["shape"]])) {
    say(
      "The prior of the shape xi is normal, with the mean ", format(prior$shape[1]),
      " and the standard deviation ", format(prior$shape[2]), "."
    )
  }
}

check_prior <- function(prior, inputs) {
  check_result(prior, "tail_prior", "prior", "tail_prior")
  refused <- intersect(inputs, c("pool", "observed_below"))
  if (length(refused) > 0) {
    stop_input("{.arg prior} cannot be combined with {name_inputs(refused)}.")
  }
  prior
}

# The core reads a prior from the spectrum: the `shape`, and any of its own settings by name.
with_prior <- function(spectrum, prior) {
  if (is.null(prior)) {
    return(spectrum)
  }
  if (is.null(spectrum$tally)) {
    stop_input(c(
      "{.arg prior} needs the values, or their spectrum over all blocks.",
      i = "Leave out {.code blocks = \"disjoint\"}."
    ))
  }
  `[[<-`(spectrum, "prior", unclass(prior))
}

# The shape of a `spectrum` with its draws, or a string that says why there is none.
drawn_shape <- function(spectrum) {
  rs_figures(
    list(recipes = list(list(kind = "sample", spectrum = spectrum))),
    list(figure = "shape", at = 0, each = 1, level = 0.95, draws = TRUE), 1L
  )
}

# A stated shape is that of the largest values, which must vary to show one.
with_known_top <- function(fit, spectrum) {
  if (is.list(fit) && identical(drawn_shape(spectrum), "no_estimate")) "flat_top" else fit
}

conflict_level <- 0.01

# Whether a shape from the prior would seldom lie as far from the data's own posterior as it does.
prior_flag <- function(fit) {
  stated <- fit[["prior"]][["shape"]]
  if (is.null(stated)) {
    return(NULL)
  }
  own <- from_core(drawn_shape(fit$spectrum))
  above <- mean(stats::pnorm(own$draws, stated[1], stated[2]))
  if (2 * min(above, 1 - above) < conflict_level) {
    c(prior = sprintf(
      "The prior has a shape of %s, but the data by themselves give %.2f (95%%: %.2f to %.2f).",
      format(stated[1]), own$estimate, own$lower, own$upper
    ))
  }
}
