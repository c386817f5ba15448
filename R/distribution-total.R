# The distribution of a year's total. Beside its own recipes it has:
#
# claims  The distribution of one claim, with its rates.
# terms   The `layers` and the `part`; the `books` of policy limits, which are one for all or one
#         for each law of the claims; whether it `is_predictive`; and the `seed` of a simulation.
#
# A recipe has the numbers of its `members` among the claims' laws. Its record has one value a year.

# A total is of at most so many groups or rows, or so many if it is simulated.
most_members <- c(computed = 1000, simulated = 200)
# The least chance that is known closely.
rarest_chances <- c(computed = 1e-9, simulated = 1e-4)

is_predictive <- function(laws) isTRUE(.subset2(laws, "terms")$is_predictive)

total_method <- function(terms) if (is.null(terms$seed)) "computed" else "simulated"

# `members` has those of each total, which is held within the `range`.
new_total <- function(claims, members, terms, range, notes) {
  seeds <- rep_len(recipe_numbers(claims, "seed"), law_count(claims))
  is_present <- seq_along(seeds) %in% present_laws(claims) & !is.na(law_rates(claims))
  yearly <- list(rate = 1, error = 0)
  record <- list(rate = 1, yearly = yearly, is_of_maxima = TRUE)
  recipes <- lapply(members, function(own) {
    if (all(is_present[own])) {
      list(
        kind = "total", members = own, seed = seeds[own[1]], commonest = 1, n = 1, range = range,
        record = record
      )
    }
  })
  by_law <- if (all(lengths(members) == 1)) c("keys", "labels", "errors", "is_of_columns")
  kept <- intersect(c(by_law, "flags", "tail", "unit", "type", "source"), names(unclass(claims)))
  new_distribution(c(
    unclass(claims)[kept],
    list(recipes = recipes, claims = unclass(claims), terms = terms, notes = notes)
  ))
}

predictive_total <- function(total) {
  total$terms$is_predictive <- TRUE
  total
}

# What an axis calls the values of any laws.
law_label <- function(laws) {
  laws <- unclass(laws)
  if (!is_total(laws)) {
    return(value_label(laws))
  }
  paste0(
    "A year's ", laws$terms$part, " total",
    if (!is.null(laws$claims[["response"]])) paste(" of", value_label(laws$claims)),
    if (is_predictive(laws)) ", predictive"
  )
}
