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

# The `rows` with their effects taken out, and a `record` of their times. `common` is from the core.
moved_rows <- function(common, rows, record = NULL) {
  kept <- intersect(c("counts", "weights", "censored", cluster_columns), names(rows))
  moved <- c(
    list(x = common$values), rows[kept],
    if (!is.null(common$entries)) list(observed_above = common$entries)
  )
  used <- which(moved$x > (moved$observed_above %||% -Inf))
  if (length(used) < length(moved$x)) moved <- take_rows(moved, used)
  list(rows = moved, record = list(times = all_times(record$times)[used]))
}

# The adaptive fit of the usual row. `spectrum` is that of `rows`, or one with the same options.
usual_fit <- function(common, rows, spectrum) {
  moved <- moved_rows(common, rows)$rows
  inputs <- setdiff(names(moved), c("x", "stratum", "drawn"))
  options <- list(
    blocks = "all", tail = "right", na.rm = FALSE, inputs = if (length(inputs) > 0) inputs
  )
  source <- with_design_effects(list(read_rows(moved, options)))[[1]]["spectrum"]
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
