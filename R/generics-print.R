# Print-outs of a fit, and of the record in time that a fit or a regression has.

#' @export
print.tail_fit <- function(x, digits = 3, ...) {
  shapes <- shape_table(check_fit(x, "x"))
  leads_with_shape <- !is.null(shapes) && is_light(x, shapes[1, 1])
  if (leads_with_shape) say_light_lead(x, shapes, digits)
  say("Tail fit by ", method_of(x)$title)
  say(describe_sample(x$spectrum), ", ", describe_blocks(x$spectrum$blocks))
  say_description(x$spectrum, x$used$n_trimmed)
  say_bounds(x[["bounds"]])
  say_prior(x[["prior"]])
  say_record(x)
  say_choice(x)
  if (leads_with_shape) say_index_if_power(x, digits) else say_index(x, shapes, digits)
  for (note in method_of(x)$notes(x)) say(note)
  if (!leads_with_shape) say_convention()
  say(assumption_of(x, x$spectrum))
  say_flags(if (leads_with_shape) figure_flags(x) else x$flags)
  invisible(x)
}

assumption_of <- function(fit, spectrum) {
  assumption <- method_of(fit)$assumption
  if ("cluster" %in% spectrum$inputs) {
    sub("independent values[^;.]*", "independent clusters", assumption)
  } else {
    assumption
  }
}

say_index <- function(fit, shapes, digits) {
  say(describe_scales(fit))
  print_rows(coefficient_table(fit), digits)
  say_doubtful_shape(shapes[1, ], digits)
}

#' @export
print.summary.tail_fit <- function(x, digits = 4, ...) {
  print(x$fit, digits = digits)
  writeLines("")
  method_of(x$fit)$explain(x$fit, digits)
  writeLines("")
  say_checks(x$fit)
  invisible(x)
}

coefficient_table <- function(fit) {
  cbind(estimate = coef(fit), std.error = std_errors(fit), confint(fit))
}

describe_scales <- function(fit) {
  lowest <- lowest_defined(fitted_spectrum(fit)$mean_log2_max)
  paste0(
    method_of(fit)$describe(fit),
    if (lowest > 1 && is.null(fit$used)) paste0(" (undefined below ", lowest, ")")
  )
}

say_choice <- function(x) {
  if (length(x$chosen_for) > 0) {
    inputs <- x$chosen_for
    is_own <- inputs %in% c("censored", "lower_ends") & identical(x$spectrum$recording, "survival")
    named <- c(if (any(is_own)) "a `Surv` object", if (!all(is_own)) name_inputs(inputs[!is_own]))
    say("This method was chosen because only it can take ", toString(named), ".")
  }
}

say_checks <- function(fit) {
  spectrum <- fit$spectrum
  verdict <- function(kind) if (kind %in% names(fit$flags)) "FAILED" else "passed"
  writeLines("Checks:")
  say("Order: ", exdent = 2, if (spectrum$blocks == "all") {
    "not needed, as this spectrum ignores order."
  } else {
    sprintf("%s (z = %.1f).", verdict("order"), order_z(spectrum$order))
  })
  say(
    "Ties: ", verdict("ties"), " (", format_count(fitted_top(fit)$n_largest),
    " at the largest value)."
  )
  if ("outliers" %in% names(fit)) say("Outliers: ", verdict("outliers"), ".")
  say("Curvature: ", method_of(fit)$curvature(fit, verdict("curvature")), exdent = 2)
}

say_record <- function(fit) {
  record <- fit[["record"]]
  if (is.null(record)) {
    return()
  }
  if (isTRUE(record$doubt$refuses)) {
    return(say("Time: not read. ", record$doubt$lines[[1]], exdent = 2))
  }
  ends <- format(if (is.object(record$ends)) record$ends else signif(record$ends, 6), trim = TRUE)
  say(
    "Time: ", ends[1], " to ", ends[2], if (!is.object(record$ends)) " in years", ", read as ",
    record_reading(fit), exdent = 2
  )
}

record_columns <- function(fit) {
  data.frame(
    record = fit$record$kind %||% NA, years = fit$record$years %||% NA,
    per_year = if (is.null(fit)) NA else yearly_rate(fit)$rate
  )
}
