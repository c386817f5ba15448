# Tables of risk figures, and what must be said with them.

# A request this many times rarer than anything seen gets a warning.
far_beyond <- 100

# `figures_of(fit, number)` gives those of one fit, window or regression, as ask_figure() does. It
# may add a `note`, and say that it `allows` for dependence. `kind` names a title.
risk_table <- function(fit, request, options, kind, figures_of) {
  units <- fit_units(fit, options)
  parts <- lapply(which(units$fitted), function(i) figures_of(units$get(i), i))
  if (length(parts) == 0) stop_fit("No window of {.arg fit} has a fit.")
  each <- length(request[[1]])
  count <- if (is.null(units$keys)) 1 else nrow(units$keys)
  rows <- rep(rep_len(units$fitted, count), each = each)
  stack <- function(name) {
    replace(rep(NA_real_, length(rows)), rows, unlist(lapply(parts, `[[`, name)))
  }
  columns <- c(lapply(request, rep, count), lapply(stats::setNames(nm = figure_columns), stack))

  flags <- if (is_grouped(fit)) group_flags(fit) else attr(fit, "flags") %||% fit[["flags"]]
  if (options$type == "block" || any(unlist(lapply(parts, `[[`, "allows")))) {
    flags <- flags[names(flags) != "dependence"]
  }
  if (is_grouped(fit)) warn_failed_groups(fit, c(i = "Their figures are NA."))
  warn_flags(flags, advise = FALSE)
  # The warning of the body has a hint of its own for a level.
  is_in_body <- warn_if_body(parts, names(request)[1], is_regression(fit))
  if (!is_in_body) warn_if_level(fit, request[["exceedance"]], kind)
  notes <- c(
    sign_note(fit_sample(fit)$tail), Find(length, lapply(parts, `[[`, "note")),
    note_infinite(parts, sub("yearly_", "", kind)), note_unseen(parts), note_unplaced(parts),
    note_reach(parts)
  )
  new_table(
    as.list(keyed_table(units$keys, columns, rep(seq_len(count), each = each))), "tail_risk",
    about = list(
      title = risk_titles[[kind]], level = options$level, type = options$type, notes = notes,
      flags = flags
    )
  )
}

# The `keys` of the rows of a table, which fits are `fitted`, and a function to `get` each.
fit_units <- function(fit, options) {
  if (is_rolling(fit)) {
    return(rolling_units(fit))
  }
  if (is_grouped(fit)) {
    return(list(keys = fit$groups, fitted = is.na(fit$errors), get = fit_reader(fit)))
  }
  list(keys = options$asked$keys, fitted = TRUE, get = function(i) fit)
}

risk_titles <- c(
  quantile = "Values exceeded with a given probability", probability = "Probabilities of exceeding",
  shortfall = "Means beyond a quantile", period = "Return levels, by period in years",
  layer = "Mean cost of a layer, for each value", yearly_layer = "Mean cost of a layer in a year",
  recurrence = "Return periods, in years", chance = "Chances of at least one such event"
)

sign_note <- function(tail) {
  switch(tail,
    left = "Left tail: the sign is reversed, so a figure of 2 means a value of -2.",
    both = "Both tails: values are of |x|, whatever the sign."
  )
}

warn_if_body <- function(parts, arg, is_regression) {
  in_body <- lapply(parts, function(part) part$exceedance[part$exceedance > part$start])
  count <- max(lengths(in_body))
  if (count > 0) {
    start <- parts[[which.max(lengths(in_body))]]$start
    warn_classed("body", c(
      sprintf(
        "%d %s of `%s` %s in the body of the distribution.",
        count, ngettext(count, "value", "values"), arg, ngettext(count, "lies", "lie")
      ),
      i = if (!is_regression) {
        "An adaptive fit of the values describes the body too: use `method = \"adaptive\"`."
      },
      x = paste0(
        "This ", if (is_regression) "regression" else "line",
        " describes exceedance probabilities up to ", format_number(start, 2), "."
      ),
      i = if (arg == "exceedance" && any(unlist(in_body) >= 0.5)) {
        "The 99% quantile has an exceedance of 0.01."
      }
    ))
  }
  count > 0
}

note_infinite <- function(parts, figure) {
  has <- function(name) vapply(parts, function(part) any(is.infinite(part[[name]])), NA)
  if (!figure %in% c("shortfall", "layer") || !any(has("upper"))) {
    return(NULL)
  }
  if (!any(has("estimate"))) {
    return("An upper limit is Inf because alpha may be 1 or less, and then the tail has no mean.")
  }
  H <- unlist(lapply(parts[has("estimate")], `[[`, "H"))
  alphas <- if (is.null(H)) "at most 1 in some rows" else format_number(1 / H)
  note <- c(
    sprintf("The %s is infinite: alpha is %s.", figure, list_some(alphas, sep = ", ")),
    i = "With alpha <= 1 the tail has no mean. Quantiles, and layers with a limit, stay finite."
  )
  warn_classed("infinite", note)
  paste(note, collapse = " ")
}

note_reach <- function(parts) {
  times <- vapply(parts, function(part) 1 / (min(1, part$exceedance) * part$reach), 0)
  if (max(times) < 2) {
    return(NULL)
  }
  note <- sprintf(
    "The rarest figure is %s times rarer than the largest value seen, which is about 1 in %s.",
    if (max(times) < 1e9) format_count(signif(max(times), 2)) else sprintf("%.1e", max(times)),
    format_count(signif(parts[[which.max(times)]]$reach, 2))
  )
  if (max(times) >= far_beyond) {
    warn_classed("extrapolation", c(note, x = "So far beyond the data, the model alone decides."))
  }
  note
}

#' @export
print.tail_risk <- function(x, digits = 4, ...) {
  about <- attr(x, "about")
  if (!is.null(about)) {
    say(
      about$title, ", with ", format_level(about$level), " limits",
      if (about$type == "block") " that allow for dependence"
    )
  }
  print(plain_table(x), digits = digits, ...)
  for (note in about$notes) say(note)
  say_flags(about$flags)
  invisible(x)
}

#' @export
tidy.tail_risk <- function(x, ...) {
  table <- plain_table(x)
  limits <- match(names(table), c("lower", "upper"))
  names(table)[!is.na(limits)] <- c("conf.low", "conf.high")[stats::na.omit(limits)]
  table
}
