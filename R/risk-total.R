#' A year's total loss, gross or under a treaty
#'
#' Gives the aggregate loss distribution: that of the sum of a year's claims. The result is a
#' [distribution][tail_distribution], so [tail_quantile()] gives the 1-in-200 total and
#' [tail_shortfall()] the mean beyond it. [tail_layer()] gives the price of a stop-loss cover or,
#' with an attachment of 0, the mean total. Contrasts, draws, `plot()` and `simulate()` work too.
#' This is the package's own addition to the paper, and the [glossary][maxspectrum-glossary] defines
#' its terms.
#'
#' This is the collective risk model. The number of claims is Poisson or negative binomial, and
#' their sizes are independent of each other and of their number. The sizes have the distribution of
#' the fit, so a fit to the claims above a threshold gives the total of those claims only.
#'
#' @section Two answers:
#' The fitted distribution is uncertain, and that can be reported in two ways. `summary()` shows
#' both.
#' * By default, each of the 601 draws of the claim size distribution and the claim rate gives its
#'   own distribution of the total. A figure then has an estimate and an interval. This answers:
#'   *what is the 1-in-200 total, and how precisely do we know it?*
#' * With `predictive = TRUE`, those distributions are averaged into one predictive distribution, so
#'   parameter uncertainty becomes part of the risk. This answers: *what total will be exceeded next
#'   year with probability 1 in 200, given all that we do not know?* That figure is usually the
#'   larger, and has no interval. The predictive mean is infinite if the mean of any draw is.
#'
#' @section Treaties:
#' The loss to a layer from one claim is `min(max(claim - attachment, 0), limit)`. The layer pays
#' the year's sum of those losses less its annual `deductible`, up to `reinstatements + 1` times its
#' `limit`. The *ceded* total is what all the layers pay, and the *net* total is the gross minus the
#' ceded. Premiums are not included; [tail_layer()] prices a layer with paid reinstatements.
#'
#' @section Numerical error:
#' The distribution is computed by the fast Fourier transform, on a grid that is chosen for each
#' request. Quantiles and shortfalls are accurate to 0.1% for any alpha, for 0.01 to 100,000 claims
#' a year, and for exceedance probabilities down to 1 in a billion. An exceedance probability is the
#' exact one for some total within 0.1% of `q`. A request outside those ranges gets a warning. So
#' does a probability at a point where the distribution has a jump that the grid blurs.
#'
#' If a treaty has an annual deductible or limited reinstatements, the net total is simulated
#' instead. So is the ceded total, if there are several layers. The print-out says so, and
#' [set.seed()] before `tail_total()` makes the result repeatable. A probability under 1 in 10,000
#' then gets a warning.
#'
#' `vignette("model")` has the method, and `vignette("claims")` an example and the measured errors.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()], of
#'   [rolling_tail()] or of [tail_distribution()]; or a quantile function, such as [qlnorm()].
#'   Claims must not be negative. The paper's fit describes only the largest claims, so it is
#'   suitable for a high layer and gets a warning otherwise.
#' @param ... For a quantile function, its parameters, by name. Otherwise empty.
#' @param per_year The mean number of claims in a year: one number, or one for each group or row. It
#'   is treated as known. A [dated fit][maxspectrum-time] estimates it instead, and the intervals
#'   then allow for its uncertainty.
#' @param treaty A data frame with a row for each layer, and the columns `attachment` and `limit`.
#'   It may also have `deductible` (by default 0), `reinstatements` (by default `Inf`) and `name`.
#'   Layers must not overlap.
#' @param part `"gross"`, `"ceded"` or `"net"`. The default is `"net"` if there is a treaty.
#' @param sum Whether to add up the groups, or the rows of `newdata`, as independent lines of
#'   business. One treaty then covers them all together. There is a warning if their yearly counts
#'   look dependent.
#' @param predictive Whether to give the predictive distribution; see "Two answers".
#' @inheritParams tail_quantile
#' @return A `tail_distribution`, with a distribution for each group, window or row, or one for
#'   their sum. Nothing is computed until you ask for a figure.
#' @export
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' gross <- tail_total(fit)
#' tail_quantile(gross, 1 / 200)
#'
#' treaty <- data.frame(attachment = 20, limit = 80, reinstatements = 2)
#' ceded <- tail_total(fit, treaty = treaty, part = "ceded")
#' tail_probability(ceded, 100)
#'
#' known <- tail_total(qlnorm, sdlog = 2, per_year = 100)
#' quantile(known, 0.999)
tail_total <- function(fit, per_year = NULL, treaty = NULL, part = c("gross", "ceded", "net"), ...,
                       dispersion = NULL, exposure = NULL, policy_limits = Inf, sum = FALSE,
                       predictive = FALSE, type = c("asymptotic", "block"), block_length = NULL,
                       newdata = NULL, by_row = NULL) {
  if (!missing(fit) && is.function(fit)) {
    fit <- known_distribution(fit, check_parameters(list(...)), total_tolerance)
  } else {
    check_dots(unevaluated(...))
  }
  part <- check_part(if (!missing(part)) part, treaty)
  is_sum <- check_flag(sum, "sum")
  claims <- as_distribution(fit, newdata, type, block_length, if (is.null(per_year)) "years")
  if (is_total(claims)) stop_input("{.arg fit} is a year's total already. Give the claims' fit.")
  layers <- if (!is.null(treaty)) check_treaty(treaty, claims$unit)
  terms <- total_terms(if (part != "gross") layers, part)
  terms$is_predictive <- check_flag(predictive, "predictive")
  terms$books <- policy_books(policy_limits, claims, by_row, newdata)
  claims <- with_counts(claims, per_year, exposure, dispersion)
  members <- as.list(seq_len(law_count(claims)))
  if (is_sum) members <- list(check_summed(claims, per_year, total_method(terms)))
  warn_of_clusters(claims)
  if (part != "ceded") warn_of_peaks(claims)
  notes <- c(
    describe_total(terms, if (is_sum) law_count(claims)), describe_counts(claims, is_sum),
    claims$notes, check_described(claims, if (part == "ceded") layers$attachment[1] else 0)
  )
  range <- if (part == "ceded") c(0, base::sum(yearly_limits(layers)))
  new_total(claims, members, terms, range, notes)
}

# A total needs fewer digits of a known law than other figures do.
total_tolerance <- 1e-5

check_parameters <- function(parameters) {
  if (!all(nzchar(rlang::names2(parameters)))) {
    stop_input("Name the parameters of a quantile function, as in {.code sdlog = 2}.")
  }
  parameters
}

check_part <- function(part, treaty) {
  usual <- if (is.null(treaty)) "gross" else "net"
  part <- check_choice(part %||% usual, c("gross", "ceded", "net"), "part")
  if (part != "gross" && is.null(treaty)) {
    stop_input("{.code part = \"{part}\"} needs a {.arg treaty}.")
  }
  part
}

# The core simulates where aggregate terms tie more than one sum together.
total_terms <- function(layers, part) {
  is_simulated <- has_aggregate_terms(layers) && (part == "net" || length(layers$limit) > 1)
  list(layers = layers, part = part, seed = if (is_simulated) sample.int(2^31 - 1, 1))
}

policy_books <- function(limits, claims, by_row, newdata) {
  if (check_by_row(by_row, limits, claims, newdata)) {
    lapply(limits_of_rows(limits, claims), function(limit) list(limits = limit, shares = 1))
  } else {
    list(policy_book(limits, claims$unit))
  }
}

# The numbers of all the laws.
check_summed <- function(claims, per_year, method) {
  count <- law_count(claims)
  if (isTRUE(claims$is_of_windows)) {
    stop_input("{.code sum = TRUE} adds groups or rows, but the windows are of one series.")
  }
  if (length(present_laws(claims)) < max(count, 1) || anyNA(law_rates(claims))) {
    stop_input(c(
      "{.code sum = TRUE} needs a fit and a rate for every group or row, and some have none.",
      i = "Leave those out, as with {.code tail_distribution(fit)[-1]}."
    ))
  }
  if (count > most_members[[method]]) {
    stop_input(c(
      "A {method} total adds at most {most_members[[method]]} groups or rows, not {count}.",
      i = "Take like ones together, with the sum of their rates as {.arg per_year}."
    ))
  }
  if (count > 1) check_independent(claims, is.null(per_year))
  seq_len(count)
}

check_independent <- function(claims, has_recorded_rates) {
  if (isTRUE(claims$is_of_columns)) {
    warn_classed("independent", "The columns are added as if they did not rise and fall together.")
  }
  if (!has_recorded_rates) {
    return()
  }
  sources <- claims$rates[rate_parts$source, ]
  if (has_rows(claims) && (is.null(sources) || anyDuplicated(sources))) {
    stop_input(c(
      "Some rows have the rate of the same events, which {.code sum = TRUE} would count again.",
      i = "Give {.arg per_year} for each row, or {.arg newdata} with one row for each level."
    ))
  }
  warn_of_shared_years(claims)
}

# The part of the claims that a fit does not describe may be this share of their mean without a
# warning.
most_undescribed <- 0.25

# A total rests on the law of the claims from the `lowest` value up. Gives a note, or NULL.
check_described <- function(claims, lowest) {
  figure <- function(name, at) law_figures(claims, list(figure = name, at = at))$fitted
  if (lowest == 0 && any(figure("quantile", 1 - 1e-9) < 0, na.rm = TRUE)) {
    stop_input(c(
      "A total is of claims that are zero or more, but the law of {.arg fit} has negative values.",
      i = "Fit the losses alone, and if none is negative say so with {.code bounds = c(0, Inf)}.",
      i = "Hold a known law at 0 with {.fn pmax}."
    ))
  }
  commonest <- rep_len(recipe_numbers(claims, "commonest"), law_count(claims))
  if (!any(commonest < 1, na.rm = TRUE)) {
    return(NULL)
  }
  # No claim of the body is above its top, and the mean of the others is taken at some quantiles.
  chances <- outer(c(1, (1:20 - 0.5) / 20), replace(commonest, is.na(commonest), 0.5))
  sizes <- pmax(matrix(figure("quantile", chances), nrow(chances)) - lowest, 0)
  body <- (1 - commonest) * sizes[1, ]
  shares <- body / (body + commonest * colMeans(sizes[-1, , drop = FALSE]))
  if (!any(shares > 0, na.rm = TRUE)) {
    return(NULL)
  }
  recipe <- claims$recipes[[min(which.max(shares), length(claims$recipes))]]
  finding <- "The smaller claims lie in the body of the law, which the fit does not describe."
  if (any(shares > most_undescribed, na.rm = TRUE)) {
    warn_classed("body", c(finding, scope_lines(recipe)))
  }
  finding
}
