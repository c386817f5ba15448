# The law of the usual row, which a regression and pooled groups both fit to their residuals.

common_result <- function(found) {
  if (identical(found, "too_few_scales")) {
    stop_fit(c(
      "Too few different values are known in full, above zero, to compare the rows' tails.",
      i = "Check {.arg tail}, and look for heavy ties or censoring.", i = scale_advice
    ))
  }
  from_core(found)
}

# The adaptive fit of the usual row. `common` is from the core, and `spectrum` is that of `rows`, or
# one with the same options.
usual_fit <- function(common, rows, spectrum) {
  moved <- c(
    list(x = common$values), rows[intersect(c("counts", "weights", "censored"), names(rows))],
    if (!is.null(common$entries)) list(observed_above = common$entries)
  )
  used <- which(moved$x > (moved$observed_above %||% -Inf))
  if (length(used) < length(moved$x)) moved <- take_rows(moved, used)
  options <- list(
    blocks = "all", tail = "right", na.rm = FALSE, inputs = if (length(moved) > 1) names(moved)[-1]
  )
  source <- read_rows(moved, options)["spectrum"]
  # Unless the effects add, only a left tail may be measured from below zero.
  if (spectrum$tail == "left" || common$origin != 0) source$spectrum$tail <- "left"
  fit <- adaptive_fit_of(source)
  if (is.null(fit) || fit_origin(fit) < 0 && source$spectrum$tail != "left") {
    common_result("too_few_scales")
  }
  fit
}

# What the core needs to draw that law, and to move it.
usual_law <- function(common, usual) {
  c(common[c("origin", "pivot")], list(
    form = common[["form"]], spectrum = usual$spectrum, seed = law_seed(usual)
  ))
}
