# The terms of excess-of-loss layers.

treaty_columns <- c("attachment", "limit", "deductible", "reinstatements")

most_layers <- 100

# The `layers` with the yearly terms that were `given`, or with none.
with_aggregate_terms <- function(layers, given, unit) {
  recycled(c(layers, list(
    deductible = check_numbers(
      given[["deductible"]] %||% 0, "deductible", "finite numbers of zero or more", is_amount, unit
    ),
    reinstatements = check_numbers(
      given[["reinstatements"]] %||% Inf, "reinstatements",
      "whole numbers of zero or more, with Inf for no end", function(x) x >= 0 & x == round(x)
    )
  )))
}

is_amount <- function(x) is.finite(x) & x >= 0

# The most that each layer pays in a year.
yearly_limits <- function(layers) layers$limit * (layers$reinstatements + 1)

has_aggregate_terms <- function(layers) {
  any(layers$deductible > 0 | is.finite(yearly_limits(layers)))
}

check_premiums <- function(premiums, layers) {
  premiums <- check_numbers(
    premiums, "reinstatement_premium", "shares of the premium, such as 1 for 100%",
    function(x) x >= 0 & x <= 10
  )
  if (length(premiums) == 0 || length(premiums) > max(layers$reinstatements, 1)) {
    stop_input(c(
      "{.arg reinstatement_premium} must be one share, or one for each reinstatement in turn.",
      i = "All the layers of one call have the same shares."
    ))
  }
  if (any(premiums > 0) && any(layers$limit == Inf)) {
    stop_input("{.arg reinstatement_premium} needs a finite {.arg limit}, which it restores.")
  }
  premiums
}

# A list of the four columns, from the lowest layer up.
check_treaty <- function(treaty, unit) {
  given <- treaty_terms(treaty)
  layers <- check_layers(given$attachment, given$limit, TRUE, unit)
  layers <- with_aggregate_terms(layers, given, unit)
  if (length(layers$limit) == 0) stop_input("{.arg treaty} has no layers.")
  if (length(layers$limit) > most_layers) stop_input("{.arg treaty} has over {most_layers} layers.")
  layers <- lapply(layers, `[`, order(layers$attachment))
  tops <- utils::head(layers$attachment + layers$limit, -1)
  overlap <- match(TRUE, tops > layers$attachment[-1] * (1 + 1e-12))
  if (!is.na(overlap)) {
    stop_input(c(
      "The layers of {.arg treaty} overlap, so they would pay for the same loss twice.",
      x = "One ends at {tops[overlap]}, and the next attaches at {layers$attachment[overlap + 1]}.",
      i = "A {.field limit} is the width of a layer, and not its top."
    ))
  }
  layers
}

# The layers may have a name. Any other column would be a term that is not honoured.
treaty_terms <- function(treaty) {
  if (is.numeric(treaty) && !is.matrix(treaty)) treaty <- as.list(treaty)
  if (!is.list(treaty) || !all(treaty_columns[1:2] %in% names(treaty))) {
    stop_input(c(
      "{.arg treaty} must be a table with the columns {.field attachment} and {.field limit}.",
      i = "Use {.code data.frame(attachment = 10, limit = 40, reinstatements = 1)}."
    ))
  }
  is_known <- names(treaty) %in% c(treaty_columns, "name") & !duplicated(names(treaty))
  unknown <- names(treaty)[!is_known]
  if (length(unknown) > 0) {
    stop_input(c(
      "{.arg treaty} has the column{?s} {.field {unknown}}, which a total cannot allow for.",
      i = "Its terms are {.field {treaty_columns}}, once each, and perhaps a {.field name}.",
      i = "Premiums for reinstatements are no loss: {.fn tail_layer} prices a layer that has them."
    ))
  }
  as.list(treaty)[intersect(names(treaty), treaty_columns)]
}

describe_layers <- function(layers) {
  times <- layers$reinstatements
  deductibles <- paste(", after a deductible of", format_amount(layers$deductible))
  paste0(
    ifelse(is.finite(layers$limit), format_amount(layers$limit), "unlimited"), " xs ",
    format_amount(layers$attachment),
    ifelse(layers$deductible > 0, deductibles, ""),
    ifelse(
      is.finite(yearly_limits(layers)),
      paste0(", with ", times, " reinstatement", ifelse(times == 1, "", "s")), ""
    )
  )
}
