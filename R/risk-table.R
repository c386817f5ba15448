# Tables of risk figures, and what must be said with them.

# A request this many times rarer than anything seen gets a warning.
far_beyond <- 100

# `at` is a vector, or a list with a vector for each fit.
risk_table <- function(fit, request, options, figure, at, limit = NULL) {
  fits <- fit_list(fit)
  fitted <- !vapply(fits, is.null, NA)
  at <- rep_len(if (is.list(at)) at else list(at), length(fits))
  parts <- Map(fits[fitted], at[fitted], f = function(fit, at) {
    figures <- do.call(risk_figures, c(list(fit, figure, at, limit = limit), options))
    figures$exceedance <- switch(figure,
      probability = figures$estimate,
      layer = risk_figures(fit, "probability", at + .Machine$double.xmin)$estimate,
      at
    )
    figures
  })
  rows <- rep(fitted, each = length(request[[1]]))
  stack <- function(name) {
    replace(rep(NA_real_, length(rows)), rows, unlist(lapply(parts, `[[`, name)))
  }
  columns <- c(
    lapply(request, rep, length(fits)),
    lapply(c(estimate = "estimate", lower = "lower", upper = "upper"), stack)
  )

  flags <- if (is_grouped(fit)) group_flags(fit) else fit$flags
  if (is_grouped(fit)) warn_failed_groups(fit, c(i = "Their figures are NA."))
  warn_flags(flags, advise = FALSE)
  warn_if_body(parts, names(request)[1])
  notes <- c(
    sign_note(fits[fitted][[1]]$spectrum$tail), note_infinite(parts, fits[fitted], figure),
    note_unseen(fits[fitted], figure, at[fitted]), note_reach(parts)
  )
  new_table(
    if (is_grouped(fit)) as.list(with_keys(fit, columns)) else columns, "tail_risk",
    about = list(
      title = risk_titles[[if (names(request)[1] == "period") "period" else figure]],
      level = options$level, type = options$type, notes = notes, flags = flags
    )
  )
}

risk_titles <- c(
  quantile = "Values exceeded with a given probability", probability = "Probabilities of exceeding",
  shortfall = "Means beyond a quantile", period = "Return levels, by period in years",
  layer = "Mean cost of a layer, for each value"
)

sign_note <- function(tail) {
  switch(tail,
    left = "Left tail: values are of -x, so a loss is positive, and v stands for x = -v.",
    both = "Both tails: values are of |x|, whatever the sign."
  )
}

warn_if_body <- function(parts, arg) {
  in_body <- lapply(parts, function(part) part$exceedance[part$exceedance > part$start])
  count <- max(lengths(in_body))
  if (count > 0) {
    start <- parts[[which.max(lengths(in_body))]]$start
    warn_classed("body", c(
      sprintf(
        "%d %s of `%s` %s in the body of the distribution.",
        count, ngettext(count, "value", "values"), arg, ngettext(count, "lies", "lie")
      ),
      i = "An adaptive fit of the values describes the body too: use `method = \"adaptive\"`.",
      x = paste0(
        "This line describes exceedance probabilities up to ", format_number(start, 2), "."
      ),
      i = if (arg == "exceedance" && any(unlist(in_body) >= 0.5)) {
        "The 99% quantile has an exceedance of 0.01."
      }
    ))
  }
}

note_infinite <- function(parts, fits, figure) {
  has <- function(name) vapply(parts, function(part) any(is.infinite(part[[name]])), NA)
  if (!figure %in% c("shortfall", "layer") || !any(has("upper"))) {
    return(NULL)
  }
  if (!any(has("estimate"))) {
    return("An upper limit is Inf because alpha may be 1 or less, and then the tail has no mean.")
  }
  alphas <- format_number(vapply(fits[has("estimate")], function(fit) 1 / fit$H, 0))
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
    "The furthest request is %s times rarer than the data reach, which is about 1 in %s.",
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
