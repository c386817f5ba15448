# The laws of a joint fit's columns, by themselves or given that one is extreme. A joint fit has:
#
# margins  The adaptive fit of each column, by name.
# table    What the core knows of the rows:
#   cells        For each column, a raw vector with the range of ranks that each row lies in.
#   draws        For each column, the joint draws in the order of how heavy its tail is in them.
#   is_in_order  Whether the rows are in time order.
#   storms       If large values come together: the rows' `times` in years, and the longest `gap`
#                within a storm, which is also given in `gap_rows`.
#   storm_size   The mean number of large values in a storm, in the column where that is greatest.
# order    The numbers of the columns in an order that follows their ranks, in which the core takes
#          them.
# values   The columns as they were given, for plots.
# n, n_pairs  The number of rows, and that in which both of each pair are known.

is_joint <- function(x) inherits(x, "joint_tail")

check_joint <- function(x, arg = "fit") check_result(x, "joint_tail", arg, "joint_tail")

# The fit of the columns with these `numbers` alone, in the core's order.
joint_part <- function(joint, numbers = seq_along(joint$margins)) {
  numbers <- intersect(joint$order, numbers)
  joint$seed <- joint_seed(joint)
  joint$margins <- joint$margins[numbers]
  joint$table[c("cells", "draws")] <- lapply(joint$table[c("cells", "draws")], `[`, numbers)
  joint[c("order", "n_pairs", "values")] <- list(seq_along(numbers), NULL, NULL)
  joint$flags <- joint_flags(joint$margins, has_storms(joint))
  joint
}

# Every figure of a fit, or of a part of it, has its draws in the order of this seed. It follows all
# the columns and their dependence, but not their order.
joint_seed <- function(joint) {
  pairings <- vapply(joint$table$draws, function(draws) sum(draws * seq_len(draw_count)), 0)
  joint[["seed"]] %||% sum(vapply(joint$margins, law_seed, 0), pairings)
}

# The numbers of the core's draws in that order.
joint_order <- function(joint) 1L + as.integer(from_core(rs_shuffled(joint_seed(joint))))

# The core's `draws` of joint figures in that order, with a row for each figure.
joint_draws <- function(joint, draws) {
  t(matrix(draws, draw_count)[joint_order(joint), , drop = FALSE])
}

# The recipes of the columns, whose draws are those of the joint fit.
margin_recipes <- function(joint, recipe_of) {
  seed <- joint_seed(joint)
  paired <- function(fit, draws) replace(recipe_of(fit), c("seed", "pairing"), list(seed, draws))
  Map(paired, joint$margins, joint$table$draws)
}

has_storms <- function(joint) !is.null(joint$table$storms)

# The figures allow for light tails, and for the storms that were found.
joint_flags <- function(margins, has_storms) {
  kinds <- lapply(margins, function(fit) names(fit$flags))
  flags <- without_curvature(gather_flags(kinds, names(margins), "columns"))
  if (has_storms) without_dependence(flags) else flags
}

# The limits of a joint fit allow for dependence if it has storms.
joint_type <- function(joint, type = character(), block_length = NULL, newdata = NULL) {
  own <- if (has_storms(joint)) "block" else "asymptotic"
  if (length(type) == 1 && !identical(type, own) || !is.null(block_length) || !is.null(newdata)) {
    stop_input(c(
      "A joint fit takes no {.arg type}, {.arg block_length} or {.arg newdata}.",
      i = "If its rows are a series, give {.arg time} to {.fn joint_tail}."
    ))
  }
  own
}

margin_facts <- function(margins, name) {
  lapply(margins, function(fit) fit$spectrum[[name]])
}

# What a distribution says of these `margins` of a `joint` fit, whose sides and units may differ.
about_margins <- function(joint, margins = joint$margins) {
  tails <- unlist(margin_facts(margins, "tail"))
  units <- unique(margin_facts(margins, "unit"))
  list(
    keys = list2DF(list(column = factor(names(margins), names(margins)))), labels = names(margins),
    tail = if (all(tails == tails[1])) tails[[1]] else "right",
    unit = if (length(units) == 1) units[[1]], is_of_columns = TRUE,
    notes = if (any(tails != tails[1])) turned_notes(tails), source = "a joint fit",
    flags = joint$flags
  )
}

turned_notes <- function(tails) {
  of <- function(tail, words) {
    if (tail %in% tails) sprintf(words, list_some(names(tails)[tails == tail]))
  }
  c(
    of("left", "For %s the sign is reversed, so a figure of 2 means a value of -2."),
    of("both", "For %s values are of |x|, whatever the sign.")
  )
}

# The fields of the distribution of the columns by themselves, or of the others if one passes a
# `given` value. `recipe_of` makes a column's recipe.
joint_laws <- function(joint, given, recipe_of) {
  if (is.null(given)) {
    return(c(about_margins(joint), list(recipes = unname(margin_recipes(joint, recipe_of)))))
  }
  given <- joint_points(given, joint$margins, "given")
  if (length(given) != 1 || length(given[[1]]) != 1) {
    stop_input("{.arg given} must be one value of one column. Ask about others in turn.")
  }
  others <- joint$margins[names(joint$margins) != names(given)]
  joint <- joint_part(joint)
  margins <- margin_recipes(joint, recipe_of)
  condition <- given_note(given, margins[[names(given)]], joint$margins[[names(given)]])
  recipes <- lapply(names(others), function(name) {
    own <- margins[[name]][intersect(c("H", "range", "crosses"), names(margins[[name]]))]
    c(own, list(
      kind = "given", column = match(name, names(margins)) - 1, seed = joint_seed(joint),
      commonest = 1, n = 1
    ))
  })
  about <- about_margins(joint, others)
  about$notes <- c(about$notes, condition, note_opposed(joint, names(given)))
  c(about, list(recipes = recipes, joint = list(
    margins = list(recipes = unname(margins)), table = joint$table[names(joint$table) != "storms"],
    column = match(names(given), names(margins)) - 1, value = given[[1]]
  )))
}

# A margin has no tail at its other end. That matters if the `given` column drives it there.
note_opposed <- function(joint, given) {
  cells <- stats::setNames(joint$table$cells, names(joint$margins))
  is_opposed <- function(name) {
    from_core(rs_joint_opposed(replace(joint$table, "cells", list(cells[c(given, name)]))))
  }
  opposed <- Filter(is_opposed, setdiff(names(cells), given))
  if (length(opposed) == 0) {
    return(NULL)
  }
  note <- sprintf(
    "When %s is extreme, %s may be extreme at the other end, where the fit stops at the data.",
    given, list_some(opposed)
  )
  warn_classed("side", c(
    note,
    x = "Its mean, its median and its low quantiles are then too high, and so are their limits.",
    i = "For those, fit the other `tail` of that column."
  ))
  paste(note, "Trust only its upper quantiles.")
}

least_given_chance <- 1e-30

given_note <- function(given, recipe, margin) {
  chance <- recipe_figures(recipe, "probability", given[[1]])$fitted
  if (chance < least_given_chance) {
    stop_input(c(
      "{.field {names(given)}} all but never passes {given[[1]]}, so nothing follows from it.",
      i = "Check its unit and its sign, or give a lower value."
    ))
  }
  sprintf(
    "This is given that %s passes %s in the same row, which has a chance of %s.",
    turned_name(names(given), margin), format_value(given[[1]]), format_number(chance, 2)
  )
}

turned_name <- function(name, margin) {
  sprintf(switch(margin$spectrum$tail, right = "%s", left = "-%s", both = "|%s|"), name)
}

# A list of equally long values, named by column: from a vector, a list or a table. `margins` are
# the fits of the columns.
joint_points <- function(q, margins, arg) {
  if (missing(q) || !is.numeric(q) && !is.list(q)) {
    example <- paste0("c(", toString(paste(utils::head(names(margins), 2), "= 10")), ")")
    stop_input("{.arg {arg}} must have a value for some columns, as in {.code {example}}.")
  }
  if (is.matrix(q)) q <- stats::setNames(asplit(unname(q), 2), colnames(q))
  q <- stats::setNames(lapply(seq_along(q), function(j) unname(q[[j]])), names(q))
  if (is.null(names(q)) && length(q) != length(margins)) {
    stop_input(c(
      "{.arg {arg}} has {length(q)} value{?s} without names, for {length(margins)} columns.",
      i = "Name them by column. The columns are {list_some(names(margins))}."
    ))
  }
  names(q) <- names(q) %||% names(margins)
  margins <- margins[named_columns(names(q), names(margins), arg)]
  recycled(Map(point_values, q, margins, names(q)))
}

point_values <- function(values, margin, name) {
  values <- check_numbers(values, name, "finite numbers", is.finite, margin$spectrum[["unit"]])
  is_left <- margin$spectrum$tail == "left"
  if (is_left && fit_origin(margin) >= 0 && any(values < 0)) {
    warn_classed("side", c(
      sprintf(
        "The left tail of `%s` is that of `-x`, so %s asks for a value below %s.",
        name, format_value(min(values)), format_value(-min(values))
      ),
      i = sprintf("For a value below %s, leave out the minus sign.", format_value(min(values)))
    ))
  }
  if (margin$spectrum$tail == "both" && any(values < 0)) {
    stop_input("The value of {.field {name}} must not be negative: its tail is that of `abs(x)`.")
  }
  values
}
