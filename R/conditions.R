#' Errors and warnings
#'
#' Every condition has a class that [tryCatch()] and [suppressWarnings()] can
#' select. All errors are also `maxspectrum_error`, and all warnings
#' `maxspectrum_warning`.
#'
#' @section Errors:
#' * `maxspectrum_error_input`: the data or an argument cannot be used.
#' * `maxspectrum_error_fit`: the input is valid but gives no result, as when no
#'   scale is usable, the slope is not positive or memory runs out.
#'
#' @section Row order, `maxspectrum_warning_order`:
#' Maxima of disjoint blocks assume that the rows are in random order. Sorted,
#' the Danish losses give alpha = 7.06 in place of 1.66. Use `blocks = "all"` or
#' `method = "adaptive"`, which ignore order. If the order is time, take the
#' interval from `confint(fit, type = "block")`.
#'
#' The check is this package's own and uses ranks only. At scales 1 to 6 it
#' compares the block maxima with their exact mean and variance over all
#' permutations, and it compares the numbers of rises and falls between
#' neighbours. It warns beyond 4 standard deviations, unless a few blocks
#' account for the gap. More than 16,384 values are judged on 256 evenly spaced
#' runs of 64. A stream adds up the evidence from within its chunks, so it does
#' not see differences between them.
#'
#' @section Light tails, `maxspectrum_warning_curvature`:
#' The spectrum of a light tail keeps flattening, and its slope estimates
#' nothing. The check, this package's own, compares the slope from a third of
#' the way up the scales with that from half way. It warns if the slope falls by
#' more than two standard errors and by more than 40% of its fall for
#' exponential data. A power tail that sets in late, such as Student's t with 4
#' degrees of freedom, can look the same. The check is weaker in small
#' samples and on disjoint blocks; `vignette("adaptive")` has its rates.
#'
#' @section Ties, `maxspectrum_warning_ties`:
#' Three or more values equal the largest, as when losses are capped at a policy
#' limit. That flattens the top of the spectrum and makes alpha too large. Use
#' uncapped values, or a `j2` whose blocks seldom reach the cap.
#'
#' @section Other warnings:
#' * `maxspectrum_warning_body`: a risk figure was asked for where the fitted
#'   tail does not describe the data.
#' * `maxspectrum_warning_infinite`: the shortfall is infinite, as alpha is at
#'   most 1.
#' * `maxspectrum_warning_undefined`: some resamples gave no estimate.
#' * `maxspectrum_warning_groups`: some groups could not be fitted.
#'
#' @name maxspectrum-conditions
#' @examples
#' tryCatch(fit_tail(sort(danish_fire$loss)), maxspectrum_warning_order = conditionMessage)
NULL

# Messages are cli templates, filled in from the caller's frame.
stop_classed <- function(kind, message, envir, ...) {
  brief <- findRestart("maxspectrum_brief_error")
  if (!is.null(brief)) {
    invokeRestart(brief, plain_message(message[[1]], envir))
  }
  cli::cli_abort(
    message, ...,
    class = c(paste0("maxspectrum_error_", kind), "maxspectrum_error"),
    call = entry_frame(), .envir = envir
  )
}

stop_input <- function(message, ..., envir = parent.frame()) {
  stop_classed("input", message, envir, ...)
}

stop_fit <- function(message, ..., envir = parent.frame()) {
  stop_classed("fit", message, envir, ...)
}

# Runs `code`, but on an error of this package returns `instead(first line)`. That
# spares the backtrace, which would dominate a loop with thousands of failures.
with_brief_errors <- function(code, instead) withRestarts(code, maxspectrum_brief_error = instead)

# Fills in a template without cli's styling, which takes milliseconds.
plain_message <- function(template, envir) {
  template <- gsub("\\{\\.\\w+ ((?:[^{}]|\\{[^{}]*\\})*)\\}", "`\\1`", template, perl = TRUE)
  as.character(cli::pluralize(template, .envir = envir))
}

as_template <- function(text) gsub("([{}])", "\\1\\1", as.character(text))

# `lines` are plain text, and their names are bullets. People fit in loops and suppress the
# warnings, so nothing here goes through cli's formatting, which would cost many fits.
warn_classed <- function(kinds, lines) {
  lines <- c(lines, i = "See `help(\"maxspectrum-conditions\")`.")
  warning(structure(
    list(message = paste(c(lines[1], paste(names(lines), lines)[-1]), collapse = "\n"), call = NULL),
    class = c(paste0("maxspectrum_warning_", kinds), "maxspectrum_warning", "warning", "condition")
  ))
}

# The frame of the function that the user called, which an error should name.
entry_frame <- function() {
  parents <- sys.parents()
  entry <- frame <- sys.nframe()
  while (frame > 0) {
    if (identical(environment(sys.function(frame)), topenv())) entry <- frame
    frame <- if (parents[frame] < frame) parents[frame] else 0
  }
  sys.frame(entry)
}
