# What must be said with a table of risk figures.

# A request this many times rarer than anything seen gets a warning.
far_beyond <- 100

# Raises the warnings, and gives the notes for the print-out. `arg` names what was asked about.
risk_notes <- function(distribution, question, found, arg) {
  warn_of_laws(distribution)
  # A number from the recipe, for each of the figures or for all alike.
  of_laws <- function(name) {
    numbers <- recipe_numbers(distribution, name)
    if (length(numbers) == 1) numbers else rep(numbers, each = length(question$at))
  }
  is_in_body <- warn_if_body(distribution, found$exceedance > of_laws("commonest"), question, arg)
  if (identical(arg, "exceedance")) warn_if_level(distribution, question, is_in_body)
  c(
    note_contrast(distribution, question, found),
    if (question$figure != "shape") sign_note(distribution$tail), distribution$notes,
    note_answer(distribution, found), note_inexact(distribution, question, found),
    note_infinite(question, found, of_laws, is_predictive(distribution)),
    note_low_values(question, found, of_laws),
    note_power(question, of_laws), note_crossing(distribution$tail, question, found, of_laws),
    note_held(question, found, of_laws),
    if (question$figure %in% c("period", "chance")) {
      note_common(found$exceedance * of_laws("counts_storms"))
    },
    note_extrapolation(
      found$exceedance, rep(found$data_end, each = length(question$at)), seen_kind(distribution)
    )
  )
}

warn_of_laws <- function(distribution) {
  warn_failed_groups(distribution, c(i = "Their figures are NA."))
  warn_flags(distribution$flags, advise = FALSE)
}

# A note that is a warning too, and there has further `advice`.
warned_note <- function(kind, lines, advice = NULL) {
  warn_classed(kind, c(lines, i = advice))
  paste(lines, collapse = " ")
}

sign_note <- function(tail) {
  switch(tail,
    left = "Left tail: the sign is reversed, so a figure of 2 means a value of -2.",
    both = "Both tails: values are of |x|, whatever the sign."
  )
}

warn_if_body <- function(distribution, is_in_body, question, arg) {
  if (!any(is_in_body, na.rm = TRUE)) {
    return(FALSE)
  }
  counts <- colSums(matrix(is_in_body, length(question$at)), na.rm = TRUE)
  count <- max(counts)
  recipe <- distribution$recipes[[min(which.max(counts), length(distribution$recipes))]]
  warn_classed("body", c(
    sprintf(
      "%d %s of `%s` %s in the body of the distribution.",
      count, ngettext(count, "value", "values"), arg, ngettext(count, "lies", "lie")
    ),
    scope_lines(recipe),
    i = if (arg == "exceedance" && any(question$at >= 0.5)) {
      "The 99% quantile has an exceedance of 0.01."
    }
  ))
  TRUE
}

scope_lines <- function(recipe) {
  replace(recipe$scope, "x", sprintf(recipe$scope[["x"]], format_number(recipe$commonest, 2)))
}

# Finance writes the 1% quantile of returns, and their 97.5% shortfall, for the lowest ones. `meant`
# is the call for those, with a place for the complement of what was `given`.
warn_wrong_side <- function(distribution, exceedance, meant, given = exceedance) {
  is_level <- looks_like_level(exceedance) || any(exceedance < 1) && all(exceedance >= 0.8)
  if (is_level && distribution$tail == "left") {
    warn_side(
      "This fit is of the left tail, as -x, so the request is about the highest values of x.",
      paste0("For the lowest, use `", meant, "`."), given
    )
  }
}

# People write 99.5% for the value that is exceeded with a chance of 0.5%. The warning of the body
# has a hint of its own for that. In a left tail, such a request is about the wrong side.
warn_if_level <- function(distribution, question, is_in_body) {
  meant <- paste0("tail_", question$figure, "(fit, %s)")
  if (distribution$tail == "left") {
    warn_wrong_side(distribution, question$at, meant)
  } else if (!is_in_body && looks_like_level(question$at)) {
    warn_side(
      "`exceedance` is the chance of a larger value, so the request is about the lowest values.",
      paste0("For the highest, use `", meant, "`."), question$at
    )
  }
}

looks_like_level <- function(exceedance) {
  any(exceedance >= 0.9 & exceedance < 1) && all(exceedance >= 0.5)
}

warn_side <- function(finding, advice, given) {
  warn_classed("side", c(finding, i = sprintf(advice, deparse1(signif(1 - given, 10)))))
}

note_contrast <- function(distribution, question, found) {
  if (is.null(question$contrast)) {
    return(NULL)
  }
  first <- vapply(distribution$keys, function(key) toString(format(utils::head(key, 1))), "")
  c(
    sprintf(
      "These are %s the first%s.",
      if (question$contrast == "ratio") "ratios to" else "differences from",
      if (length(first) > 0) paste0(", where ", toString(paste(names(first), "=", first))) else ""
    ),
    if (question$figure == "shape" && question$contrast == "ratio") {
      "A ratio of shapes has a meaning only if all are clearly positive. A difference always has."
    },
    if (found$has_undefined_draws) {
      paste(
        "In some draws the contrast has no meaning, as when both figures are 0 or Inf. Those count",
        "against both limits."
      )
    }
  )
}

note_infinite <- function(question, found, of_laws, is_mixture) {
  if (!question$figure %in% c("shortfall", "layer")) {
    return(NULL)
  }
  is_infinite <- is.infinite(found$fitted)
  if (!any(is_infinite)) {
    return(if (any(is.infinite(found$upper)) && is.null(question$contrast)) {
      "An upper limit is Inf because alpha may be 1 or less, and then the tail has no mean."
    })
  }
  H <- unique(rep_len(of_laws("H"), length(is_infinite))[is_infinite])
  alphas <- if (anyNA(H)) "at most 1" else format_number(1 / H)
  if (is_mixture) alphas <- "at most 1 in one or more of the draws, which this law mixes"
  warned_note("infinite", c(
    sprintf("The %s is infinite: alpha is %s.", question$figure, list_some(alphas, sep = ", ")),
    i = "With alpha <= 1 the tail has no mean. Quantiles, and layers with a limit, stay finite."
  ))
}

# A figure may reach down to where no value could be seen, or to where none is known.
note_low_values <- function(question, found, of_laws) {
  is_of_value <- question$figure %in% c("probability", "layer", "period", "chance")
  is_value <- question$figure %in% c("quantile", "level")
  values <- if (is_of_value) question$at else if (is_value) found$fitted else Inf
  note_below <- function(kind, limits, where, consequence, advice = NULL) {
    is_below <- if (!all(is.na(limits))) values < limits & !is.na(found$exceedance)
    if (any(is_below, na.rm = TRUE)) {
      highest <- format_value(max(rep_len(limits, length(is_below))[which(is_below)]))
      finding <- sprintf("The request reaches below %s, where %s.", highest, where)
      warned_note(kind, c(finding, x = consequence), advice)
    }
  }
  c(
    note_below(
      "threshold", if (is_of_value) of_laws("floor"),
      "`observed_above` says that no value could be seen",
      "The figure is for values above that threshold, and says nothing of smaller ones."
    ),
    note_below(
      "bound", of_laws("bound"), "rows have no lower end and no value is known",
      "The figure rests on a guess of where they lie, which is above zero if their bound is.",
      "If the values cannot be negative, give 0 as the lower end."
    )
  )
}

note_power <- function(question, of_laws) {
  is_of_end <- question$figure == "shape" || question$figure == "quantile" && any(question$at == 0)
  if (is_of_end && any(of_laws("assumes_power") == 1, na.rm = TRUE)) {
    "A straight line assumes a power tail. An adaptive fit of the values also allows for others."
  }
}

note_crossing <- function(tail, question, found, of_laws) {
  is_value <- question$figure %in% c("quantile", "level", "shortfall") && is.null(question$contrast)
  if (!is_value || !any(of_laws("crosses") * (found$upper %||% found$fitted) > 0, na.rm = TRUE)) {
    return(NULL)
  }
  words <- if (tail == "left") c("negative", "c(0, Inf)") else c("positive", "c(-Inf, 0)")
  warned_note("bounds", advice = "If one can, say so with `bounds = c(-Inf, Inf)`.", c(
    sprintf("A figure or its limit crosses zero, although no value of the data is %s.", words[1]),
    i = sprintf("If none can be, fit with `bounds = %s`.", words[2])
  ))
}

note_held <- function(question, found, of_laws) {
  is_value <- question$figure %in% c("quantile", "level") && is.null(question$contrast)
  is_held <- found$fitted == of_laws("unreached") & found$exceedance > 1e-9
  note <- "The fitted law would pass `bounds`, so a figure is held there and may be too extreme."
  if (is_value && any(is_held, na.rm = TRUE)) warned_note("bounds", note)
}

# Above a value that more than this share of the storms pass, they run into each other.
most_storm_share <- 0.5

note_common <- function(shares) {
  note <- "An event is too common to count by storms, so it is more frequent than its figure says."
  if (any(shares > most_storm_share, na.rm = TRUE)) {
    warned_note("body", note, "`tail_probability()` gives its chance in one row.")
  }
}

seen_kind <- function(distribution) {
  if (is_total(distribution)) "claim" else if (is.null(distribution[["joint"]])) "value" else "row"
}

# The rarest thing of a `kind` that can have been seen among so many.
rarest_seen <- function(kind, count) {
  is_whole <- kind %in% c("value", "event")
  count <- if (is_whole) format_count(signif(round(count), 2)) else format_amount(signif(count, 2))
  switch(kind,
    value = paste("the largest value seen, which is about 1 in", count),
    claim = paste("the largest claim seen, whose return period in years is about", count),
    row = paste("the data can show: about", count, "of their rows should meet the condition"),
    event = paste("the data can show, which is about 1 in", count)
  )
}

note_extrapolation <- function(exceedance, data_end, kind) {
  # What a treaty cannot pay is no rarer than anything.
  if (kind == "claim") exceedance[exceedance == 0] <- NA
  seen <- values_seen(data_end)
  rarest <- which.min(exceedance * seen)
  times <- 1 / (exceedance[rarest] * seen[rarest])
  if (!isTRUE(times >= 2)) {
    return(NULL)
  }
  note <- sprintf(
    "The rarest figure is %s rarer than %s.",
    if (times < 1e9) paste(format_count(signif(times, 2)), "times") else "over a billion times",
    rarest_seen(kind, seen[rarest])
  )
  if (times >= far_beyond) {
    warn_classed("extrapolation", c(note, x = "So far beyond the data, the model alone decides."))
  }
  note
}
