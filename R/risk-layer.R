#' @rdname tail_quantile
#' @export
tail_layer <- function(fit, attachment, limit = Inf, level = 0.95, ..., per = c("value", "year"),
                       per_year = NULL, policy_limits = Inf, type = c("asymptotic", "block"),
                       block_length = NULL, newdata = NULL, by_row = NULL, contrast = NULL,
                       draws = FALSE, exposure = NULL, deductible = NULL, reinstatements = NULL,
                       reinstatement_premium = NULL, dispersion = NULL) {
  options <- risk_options(level, contrast, draws, ...)
  treaty <- Filter(Negate(is.null), list(
    deductible = deductible, reinstatements = reinstatements,
    reinstatement_premium = reinstatement_premium, dispersion = dispersion
  ))
  yearly <- c("per_year"[!is.null(per_year)], "exposure"[!is.null(exposure)], names(treaty))
  is_yearly <- check_per(if (!missing(per)) per, yearly) == "year"
  is_unlimited <- is.atomic(limit) && Inf %in% unclass(limit)
  needs <- c("means"[is_unlimited], "years"[is_yearly && is.null(per_year)])
  distribution <- as_distribution(fit, newdata, type, block_length, needs)
  layers <- check_layers(attachment, limit, distribution$is_positive, distribution$unit)
  check_stop_loss(distribution, c(names(treaty), "policy_limits"[!missing(policy_limits)]))
  priced <- NULL
  if (length(treaty) > 0) {
    priced <- with_aggregate_terms(layers, treaty, distribution$unit)
    priced$premiums <- check_premiums(reinstatement_premium %||% 0, priced)
    layers <- priced[intersect(treaty_columns, c(names(layers), names(treaty)))]
    distribution <- with_counts(distribution, per_year, exposure, dispersion)
    distribution$notes <- c(distribution$notes, price_notes(priced, distribution))
  } else if (is_yearly) {
    distribution <- with_rates(distribution, per_year, exposure = exposure)
  }
  if (check_by_row(by_row, policy_limits, distribution, newdata)) {
    terms <- own_policies(layers, policy_limits, distribution)
    distribution$notes <- c("Each row has its own policy limit.", distribution$notes)
  } else {
    terms <- shared_policies(layers, policy_limits, distribution)
  }
  if (has_aggregate_terms(priced) || any(priced$premiums > 0)) terms$layers <- priced
  kind <- if (is_yearly) "yearly_layer" else if (is_total(distribution)) "total_layer" else "layer"
  risk_table(distribution, layers, options, kind, terms)
}

# `yearly` names the arguments that were given, and that only a year's cost can have.
check_per <- function(per, yearly) {
  usual <- if (length(yearly) > 0) "year" else "value"
  per <- check_choice(per %||% usual, c("value", "year"), "per")
  if (per == "value" && length(yearly) > 0) {
    stop_input("{.arg {yearly[1]}} needs {.code per = \"year\"}.")
  }
  per
}

check_stop_loss <- function(distribution, given) {
  if (is_total(distribution) && length(given) > 0) {
    stop_input(c(
      "{.arg {given[1]}} is about each claim, but {.arg fit} is a year's total.",
      i = "Give such terms to {.fn tail_total}, or price a layer of the claims' own fit."
    ))
  }
}

price_notes <- function(layers, claims) {
  warn_of_clusters(claims)
  c(describe_counts(claims, FALSE), if (any(layers$premiums > 0)) {
    sprintf(
      "This is the first premium. Reinstatements cost %s of it, in proportion to their amount.",
      toString(paste0(format_value(100 * layers$premiums), "%"))
    )
  })
}
