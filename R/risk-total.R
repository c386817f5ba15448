#' A year's total loss, gross or under a treaty
#'
#' `tail_total()` gives the distribution of the sum of a year's claims. It is a
#' [distribution][tail_distribution] like any other, so [tail_quantile()] gives the 1-in-200 total,
#' [tail_shortfall()] the mean beyond it, and [tail_layer()] the price of a stop-loss cover or,
#' from 0, the mean. Contrasts, draws, `plot()` and `simulate()` work too. This is the package's own
#' addition to the paper.
#'
#' The claims of a year are taken to be independent of each other, and of their number. Their
#' law is that of the fit, so a fit of the claims above a threshold gives the total of those alone.
#'
#' @section Two answers:
#' By default each of the 601 draws of the claims' law, and of their rate, has a total of its own.
#' A figure is then the fitted total's, and its limits say how well the data fix it. That answers
#' the question: what is the 1-in-200 total, and how far could we be wrong?
#'
#' With `predictive = TRUE` the draws are mixed into one law, in which the doubt about the tail
#' is part of the risk. That answers the question: what total has a chance of 1 in 200 of being
#' passed next year, given all that is not known? It is usually the larger, and it has no limits.
#' Its mean is infinite if that of any draw is. `summary()` gives both answers side by side.
#'
#' @section Treaties:
#' A layer takes `min(max(claim - attachment, 0), limit)` of each claim. Of a year's sum of those it
#' pays what is left after the `deductible`, up to `reinstatements + 1` times its `limit`. The
#' *ceded* total is what all the layers pay, and the *net* is the gross less that. Premiums are not
#' counted; [tail_layer()] prices a layer whose reinstatements are paid for.
#'
#' @section Numerical error:
#' A total is computed by the fast Fourier transform, on a grid that is chosen for each question.
#' A quantile or a shortfall is then within 0.1% of the exact one, for any alpha, for 0.01 to
#' 100,000 claims a year, and for chances down to 1 in a billion. A chance is that of a total
#' within 0.1% of the one that is asked about. A request beyond that gets a warning, and so does
#' one for the chance of passing a total where the grid blurs a jump of the law.
#'
#' Where a deductible or reinstatements tie several sums together, the years are simulated. That is
#' so for the net, and for what several layers pay. The print-out says so, [set.seed()] before
#' `tail_total()` fixes the result, and a chance under 1 in 10,000 gets a warning.
#' `vignette("model")` has the method, and `vignette("claims")` an example and the measured errors.
#'
#' @param fit A result of [fit_tail()], with or without groups, of [tail_regression()], of
#'   [rolling_tail()] or of [tail_distribution()]; or a quantile function, such as [qlnorm()]. No
#'   claim may be negative. The paper's line describes only the largest claims, so it serves for a
#'   high layer and gets a warning otherwise.
#' @param ... For a quantile function, its parameters, by name. Otherwise empty.
#' @param per_year The mean number of claims in a year: one number, or one for each group or row.
#'   It is taken as known. A [dated fit][maxspectrum-time] needs none, and then the doubt about the
#'   rate is in the limits.
#' @param treaty A data frame with a row for each layer, and the columns `attachment`, `limit` and
#'   perhaps `deductible` (by default 0), `reinstatements` (by default `Inf`) and a `name`.
#'   Layers may not overlap.
#' @param part `"gross"`, `"ceded"` or `"net"`. By default it is the net if there is a treaty.
#' @param sum Whether to add up the groups, or the rows of `newdata`, as lines of business whose
#'   claims are independent; a warning says if their yearly counts are not. One treaty then covers
#'   them all together.
#' @param predictive Whether to give the predictive law; see "Two answers".
#' @inheritParams tail_quantile
#' @return A `tail_distribution`, with a law for each group, window or row, or one for their sum.
#'   It holds no figures: they are computed when they are asked for.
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
  if (has_rows(claims) && (is.null(claims$rates) || anyDuplicated(claims$rates[3, ]))) {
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
