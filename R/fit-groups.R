# Fits by group. The core does them all in one call; only a failure is looked at singly.

fit_groups <- function(input, options, settings) {
  groups <- read_groups(input, options)
  sources <- groups$sources
  readable <- !vapply(sources, is.character, NA)
  fits <- stats::setNames(vector("list", length(sources)), names(sources))
  fits[readable] <- fit_sources(sources[readable], settings)
  failed <- vapply(fits, is.null, NA)
  causes <- vapply(sources[failed], failure_cause, "", settings)
  errors <- stats::setNames(rep(NA_character_, length(fits)), names(fits))
  errors[failed] <- gsub("`x`", paste0("`", input$name, "`"), causes, fixed = TRUE)
  result <- new_result(class = "tail_fit_groups", list(
    groups = groups$keys, fits = fits, errors = errors, n_rows = groups$n_rows,
    method = settings$method, chosen_for = settings$chosen_for, response = input$name,
    row_groups = groups$row_groups
  ))
  report_groups(result, list(name = input$name, is_formula = input$is_formula, spectrum = options))
  result
}

# On one line.
failure_cause <- function(source, settings) {
  if (is.character(source)) {
    return(source)
  }
  with_brief_errors(refuse_fit(source, settings), function(cause) {
    paste(c(cause, order_flag(source$spectrum)), collapse = " ")
  })
}

# One warning for each kind of trouble, however many groups have it.
report_groups <- function(result, about) {
  errors <- result$errors
  advice <- method_of(result)$fallback(about)
  if (!anyNA(errors)) {
    stop_fit(c("No group could be fitted.", i = advice, x = "{names(errors)[1]}: {errors[[1]]}"))
  }
  warn_failed_groups(result, c(
    i = advice, i = "Their estimates are NA, and `glance()` gives each cause."
  ))
  flags <- group_flags(result)
  if ("ties" %in% names(flags)) {
    capped <- Filter(function(fit) "ties" %in% names(fit$flags), result$fits)
    about$caps <- sort(unique(vapply(capped, function(fit) fitted_top(fit)$largest, 0)))
  }
  warn_flags(flags, c(about, method = result$method))
}

warn_failed_groups <- function(result, advice) {
  errors <- result$errors[!is.na(result$errors)]
  if (length(errors) > 0) {
    warn_classed("groups", c(
      sprintf(
        "%d of %d groups could not be fitted: %s.",
        length(errors), length(result$fits), list_some(names(errors))
      ),
      advice,
      x = paste0(names(errors)[1], ": ", errors[[1]])
    ))
  }
}

group_flags <- function(result) {
  kinds <- lapply(result$fits, function(fit) names(.subset2(fit, "flags")))
  gather_flags(kinds, names(result$fits), "groups")
}
