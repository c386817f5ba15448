# What must be said of a year's total.

# `count` is that of the groups or rows in a sum.
describe_total <- function(terms, count) {
  whose <- if (isTRUE(count > 1)) paste(" of", count, "independent groups or rows")
  layers <- paste(describe_layers(terms$layers), collapse = "; ")
  c(
    paste0("This is a year's total", whose, switch(terms$part,
      gross = ", gross.", ceded = paste0(", ceded to ", layers, "."),
      net = paste0(", net of ", layers, ".")
    )),
    if (total_method(terms) == "simulated") {
      "It is simulated: a chance may be off by about 2% of itself, and other figures follow that."
    }
  )
}

answer_notes <- c(
  predictive = "It is the predictive law: the doubt about the tail is part of the risk.",
  limits = "The limits hold the doubt about the tail; `predictive = TRUE` adds it to the risk."
)

# Which of the two answers a table gives.
note_answer <- function(distribution, found) {
  if (is_predictive(distribution)) {
    paste(answer_notes[["predictive"]], "So its limits are the estimate.")
  } else if (is_total(distribution) && any(found$lower < found$upper, na.rm = TRUE)) {
    answer_notes[["limits"]]
  }
}

# The figures of a total that are not as exact as the others.
note_inexact <- function(distribution, question, found) {
  if (!is_total(distribution)) {
    return(NULL)
  }
  rarest <- rarest_chances[[total_method(distribution$terms)]]
  is_of_value <- question$figure %in% c("probability", "period", "chance")
  is_simulated <- total_method(distribution$terms) == "simulated"
  # A simulation may have seen nothing of a total that can happen.
  can_happen <- found$exceedance > 0 |
    is_simulated & question$at < min(Find(length, distribution$recipes)$range[2], Inf)
  note <- c(
    if (any(can_happen & found$exceedance < rarest * (1 - 1e-9), na.rm = TRUE)) {
      sprintf("A total that is rarer than 1 in %s is only approximate.", format_count(1 / rarest))
    },
    if (is_of_value && !is_simulated && lies_at_jump(distribution, question$at[question$at > 0])) {
      paste(
        "A total of just this size has a chance of its own, and the figure counts a part of that.",
        "Ask about a total 0.2% above or below it."
      )
    }
  )
  if (length(note) > 0) warn_classed("numerical", paste(note, collapse = " "))
  note
}

# The grid spreads a jump over less than this share of the value on either side.
jump_width <- 1e-3

lies_at_jump <- function(total, values) {
  total$terms$is_predictive <- FALSE
  near <- outer(1 + jump_width * c(-2, -1, 0, 1, 2), values)
  chances <- matrix(law_figures(total, list(figure = "probability", at = c(near)))$fitted, 5)
  fall <- function(from, to) chances[from, ] - chances[to, ]
  is_steep <- fall(2, 4) > 0.9 * fall(1, 5) & fall(2, 4) > 0.01 * chances[3, ]
  any(is_steep & chances[3, ] > 0 & pmin(fall(2, 3), fall(3, 4)) > 0.01 * fall(2, 4), na.rm = TRUE)
}
