# The checks behind the warnings about order, ties and curvature. A flag is a
# sentence that says what was found, named by the kind of warning.

# With seven two-sided statistics, this keeps false alarms well under 1%.
order_z_limit <- 4
# Among heavy ties, a chance meeting of a few large values gives a huge z. A gap
# therefore counts only if it takes more than this many blocks to make.
order_least_blocks <- 3
least_ties <- 3

no_order_evidence <- list(gap = 0, gap_variance = 0, range = 0, trend = 0, trend_variance = 0)

add_order_evidence <- function(a, b) {
  list(
    gap = a$gap + b$gap, gap_variance = a$gap_variance + b$gap_variance,
    range = max(a$range, b$range),
    trend = a$trend + b$trend, trend_variance = a$trend_variance + b$trend_variance
  )
}

# The z furthest from 0 among the statistics that count.
order_z <- function(evidence) {
  counts <- c(abs(evidence$gap) > order_least_blocks * evidence$range, TRUE)
  variance <- c(evidence$gap_variance, evidence$trend_variance)
  z <- c(0, (c(evidence$gap, evidence$trend) / sqrt(variance))[counts & variance > 0])
  z[which.max(abs(z))]
}

order_flag <- function(spectrum) {
  z <- if (spectrum$blocks == "disjoint") order_z(spectrum$order) else 0
  if (abs(z) > order_z_limit) {
    c(order = sprintf(
      "The values are not in random order (z = %.1f): they look sorted, grouped or dependent.", z
    ))
  }
}

ties_flag <- function(sample) {
  if (sample$n_largest >= least_ties) {
    c(ties = sprintf(
      "The %s largest values are tied at %s, as if capped.",
      format_count(sample$n_largest), format(sample$largest)
    ))
  }
}

curvature_flag <- function(curvature) {
  if (isTRUE(curvature$flagged)) {
    c(curvature = sprintf(
      "No power-law range was found: the spectrum keeps flattening (z = %.1f).", curvature$z
    ))
  }
}

spectrum_flags <- function(spectrum, curvature) {
  order <- order_flag(spectrum)
  # Order bends a spectrum too, and then its curvature says nothing about the tail.
  c(character(), order, ties_flag(spectrum), if (is.null(order)) curvature_flag(curvature))
}

flag_advice <- list(
  order = c(
    x = "Block maxima depend on row order, so the estimate may be far off.",
    i = "Use {.code blocks = \"all\"} or {.code method = \"adaptive\"}, which ignore order.",
    i = "For a time series, take the interval from {.code confint(fit, type = \"block\")}."
  ),
  ties = c(
    x = "Ties at the top make the tail look lighter than it is.",
    i = "Use uncapped values, or keep to scales ({.arg j2}) or a {.arg k} that the cap spares."
  ),
  curvature = c(
    x = "The tail may be light, and then alpha and its interval mean nothing.",
    i = "Look at {.code plot(fit)}. Only more data can show a power tail that sets in later."
  )
)

warn_flags <- function(flags) {
  for (kind in names(flags)) {
    warn_classed(kind, c("{flags[[kind]]}", flag_advice[[kind]]))
  }
}

say_flags <- function(flags) {
  for (flag in flags) say("Caution: ", flag, exdent = 2)
}

say_checks <- function(fit) {
  spectrum <- fit$spectrum
  verdict <- function(kind) if (kind %in% names(fit$flags)) "FAILED" else "passed"
  curvature <- fit$curvature
  writeLines("Checks:")
  say("Order: ", exdent = 2, if (spectrum$blocks == "all") {
    "not needed, as this spectrum ignores order."
  } else {
    sprintf("%s (z = %.1f).", verdict("order"), order_z(spectrum$order))
  })
  say("Ties: ", verdict("ties"), " (", format_count(spectrum$n_largest), " at the largest value).")
  say("Curvature: ", exdent = 2, if (is.null(curvature)) {
    "not checked, as there are too few scales."
  } else if ("order" %in% names(fit$flags)) {
    "not checked, as the order of the values distorts the spectrum."
  } else {
    sprintf(
      "%s (z = %.1f); slope %s from scale %d and %s from scale %d.",
      verdict("curvature"), curvature$z,
      format_number(curvature$slopes[1]), curvature$scales[1],
      format_number(curvature$slopes[2]), curvature$scales[2]
    )
  })
}
