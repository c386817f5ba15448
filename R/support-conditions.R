#' Errors and warnings
#'
#' Every condition has a class that [tryCatch()] and [suppressWarnings()] can
#' select. All errors are also `maxspectrum_error`, and all warnings are also
#' `maxspectrum_warning`. A fit keeps its warnings, and repeats them in its
#' print-out, its plots and its risk figures. No check ever drops a value.
#' `vignette("adaptive")` gives the rates of false alarms.
#'
#' @section Errors:
#' * `maxspectrum_error_input` means that the data or an argument cannot be used.
#' * `maxspectrum_error_fit` means that the input is valid but gives no result, as
#'   when no scale is usable, the slope is not positive or memory runs out.
#'
#' @section Outliers, `maxspectrum_warning_outliers`:
#' The largest values lie too far above the rest to come from the same tail, or the
#' largest equals the sum of the others. Fill values, codes such as 9999 and rows of
#' totals are the usual causes. If the values are real but their size is in doubt,
#' use `trim`. If they are not data at all, remove them: many extra rows mislead
#' even by their ranks.
#'
#' The check compares each gap between the logs of the largest values with the gaps
#' below it, after Bhattacharya, Kallitsis and Stoev (2019). A gap must also be
#' unlikely for a tail with alpha = 1, so a single value is flagged only if it is
#' about 300 times the next, unless it is made of nines. On disjoint blocks the
#' check sees the 49 largest values.
#'
#' @section Codes for a missing value, `maxspectrum_warning_code`:
#' A value such as 99, 999.9 or -999 stands apart from the rest. The warning names it, and
#' gives your call with those rows left out. A code is made of nines, or is a survey's 98, 997,
#' 777 or 888, the end of an integer type such as -32768, or a fill value such as 1e30, with
#' either sign.
#' It stands apart in one of three ways:
#' * It lies at either end of the data, beyond a gap that the spacing of the next values would
#'   give under 5% of the time. For a code of three digits or more, or a repeated one among
#'   values that do not tie, the gap need only be wider than theirs.
#' * It is the only negative value. Repeats of -1, -7, -8 and -9 then count too.
#' * It is made of nines and lies within the data, in at least six rows and in four times as many
#'   as any value near it.
#'
#' The values are checked first, then the variables of a ratio such as `loss / exposure`, and then a
#' regression's numeric covariates. The warning is of the first that has a code.
#' All groups, or all windows, are checked together. For speed, they and the paper's method look
#' at the ends and at about a thousand values first, and so may miss a rare code within the
#' data. A code that is also an outlier gets that warning instead.
#'
#' @section Caps, `maxspectrum_warning_cap`:
#' Three or more values equal the largest, as when losses stop at a policy limit.
#' That makes alpha too large. Mark those rows with `censored`. The condition also
#' has the class `maxspectrum_warning_ties`. Limits below the largest value cannot be
#' told from round numbers, so they get no warning.
#'
#' @section Row order, `maxspectrum_warning_order`:
#' Maxima of disjoint blocks assume that the rows are in random order. Sorted,
#' the Danish losses give alpha = 7.06 in place of 1.66. Use `method = "adaptive"`
#' or `blocks = "all"`, which ignore order. If the order is time, take the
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
#' The last rows of a sample fill no long block. If using their largest value would
#' move `H` by a quarter and by 1.5 standard errors, the warning has the further
#' class `maxspectrum_warning_leftover`.
#'
#' @section Dependence, `maxspectrum_warning_dependence`:
#' In an adaptive fit of 100 values or more, those in the top tenth lie within four rows of
#' each other at least 1.5 times as often as by chance, or within 16 rows 1.2 times as often, and
#' five standard errors more often. For values of both signs, such as returns, their sizes are
#' checked too. The estimate ignores order, but its intervals are then too short: use `cluster`,
#' or `type = "block"`.
#' Sorted rows get no such warning, nor do samples that were put end to end.
#'
#' @section Light tails, `maxspectrum_warning_curvature`:
#' The tail looks lighter than a power law, so alpha describes the range of the
#' data but should not be carried beyond it. The adaptive fit warns when
#' [tail_test()] rejects at 5%, or if alpha is above 10. Its risk figures still hold, and do
#' not repeat the warning. Its print-out then leads with the [shape][tail_shape].
#'
#' The paper's fit warns if alpha is above 10. It also compares the slope from a
#' third of the way up the scales with that from half way, and warns if that falls
#' by more than two standard errors and by 40% of its fall for exponential data.
#'
#' @section What the data cannot say:
#' * `maxspectrum_warning_gap`: no row was at risk over a stretch of values, as when
#'   claims capped at 5 are pooled with claims seen only above 10. The rate just above
#'   is put across the gap, with an error of half of it. It is also given where over 12,000
#'   rows enter late, nearly all to lie below bounds of their own, so that next to none is at risk.
#' * `maxspectrum_warning_ceiling`: over nine tenths of the law may lie above
#'   `observed_below`. The data then set no lower limit to alpha.
#' * `maxspectrum_warning_censoring`: rows are censored at a value that others equal.
#'   They count as larger, as in a `Surv` object. If they may equal it, the chance of
#'   exceeding is too high by more than a standard error.
#' * `maxspectrum_warning_labels`: the bins of over 10,000 values were read from labels
#'   that [cut()] may have rounded.
#' * `maxspectrum_warning_threshold`: a probability or a layer reaches below
#'   `observed_above`.
#' * `maxspectrum_warning_bound`: a figure lies below the lowest bound of rows that have no lower
#'   end. If that bound is positive, they are taken to lie above zero.
#' * `maxspectrum_warning_limits`: new rows join parts whose limits differ.
#'
#' @section Other warnings:
#' * `maxspectrum_warning_body`: a risk figure or a function was asked of a straight line,
#'   or of a regression, where it does not describe the data. Or a period is of a value that most
#'   storms pass.
#' * `maxspectrum_warning_extrapolation`: a risk figure is at least a hundred times
#'   rarer than anything in the data, or a covariate lies beyond them by a quarter of
#'   their range.
#' * `maxspectrum_warning_infinite`: a mean is infinite, as alpha is at most 1.
#' * `maxspectrum_warning_undefined`: some resamples gave no estimate.
#' * `maxspectrum_warning_groups`: some groups or windows could not be fitted, or rows were joined
#'   to a rolling fit without their values.
#' * `maxspectrum_warning_apart`: the shape of a pooled group stands apart from the others'.
#' * `maxspectrum_warning_uneven`: a group's spread, or its share of zeros, is too unlike the
#'   others' for pooling.
#' * `maxspectrum_warning_bounds`: a figure or its limit crosses zero, no value of the data does,
#'   and the fit has no `bounds`. Or the fitted law passes a bound that the data do not reach, and
#'   a figure is held there.
#' * `maxspectrum_warning_collinear`: terms of a regression repeat each other.
#' * `maxspectrum_warning_misfit`: in a regression, large residuals are plainly over twice as common
#'   as they should be, or under a quarter as common, in one of five bands of the rows' fitted size.
#'   The check is not made if rows enter late or are censored low.
#' * `maxspectrum_warning_unsettled`: its estimates were still moving when fitting stopped.
#' * `maxspectrum_warning_missing`: a row of `newdata` lacks a covariate, and gets `NA`; or
#'   a quantile function was given what is no probability, and gives `NaN`.
#' * `maxspectrum_warning_side`: an `exceedance` such as 0.995 is about the far end from the tail,
#'   and 0.005 was probably meant. Or a question to a joint fit is about a column's other end.
#' * `maxspectrum_warning_times`: numbers that are read as years may be days or codes, or a date is
#'   impossible, before the year 100, or far from the rest; or the kind of a record, or a group's
#'   share in it, is in doubt. See [maxspectrum-time].
#' * `maxspectrum_warning_trend`: large values, or events, have become more or less common.
#' * `maxspectrum_warning_events`: it is in doubt what one event is, `"sum"` found nothing to
#'   add, storms are counted among many brief gaps, or a total is of the values of a series.
#' * `maxspectrum_warning_rate`: a group or a row has no rate, or events rarer than the `period`.
#' * `maxspectrum_warning_clusters`: the clusters are too few to show how far rows are dependent.
#' * `maxspectrum_warning_independent`: the columns of a matrix are simulated each on its own, or a
#'   total takes claims to be independent that the fit says are not.
#' * `maxspectrum_warning_numerical`: a figure of a [total][tail_total] is less exact than others.
#' * `maxspectrum_warning_terms`: a term of a regression lost its contrasts, depends on the other
#'   rows of `newdata`, or is a `t2()` that version 0.3.0 fitted and that needs fitting again.
#' * `maxspectrum_warning_book`: `policy_limits` may be one for each row or a book for every row.
#' * `maxspectrum_warning_subset`: `subset` is `NA` in some rows, which are left out.
#' * `maxspectrum_warning_units`: an argument has a unit, and the data have none.
#' * `maxspectrum_warning_table`: a database computed part of the call by its own rules.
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

stop_input <- function(message, ...) stop_classed("input", message, parent.frame(), ...)

stop_fit <- function(message, ...) stop_classed("fit", message, parent.frame(), ...)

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
    list(
      message = paste(c(lines[1], paste(names(lines), lines)[-1]), collapse = "\n"), call = NULL
    ),
    class = c(paste0("maxspectrum_warning_", kinds), "maxspectrum_warning", "warning", "condition")
  ))
}

hush_warnings <- function(code) suppressWarnings(code, classes = "maxspectrum_warning")

# A handler that silences another package's warnings, which have no class, by their text.
hush_matching <- function(pattern) {
  function(warning) if (grepl(pattern, conditionMessage(warning))) invokeRestart("muffleWarning")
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

# `numbers` are those of the rows in the user's data, or NA in a database.
refuse_rows <- function(bad, arg, rule, values, numbers = seq_along(bad), hint = NULL) {
  force(numbers)
  bad <- which(bad)
  if (length(bad) > 0) {
    row <- if (is.na(numbers[bad[1]])) "one row" else paste("row", format_count(numbers[bad[1]]))
    stop_input(c(
      "{.arg {arg}} must {rule}, but in {row} it is {values[bad[1]]}.",
      x = if (length(bad) > 1) "{format_count(length(bad))} rows are like that.",
      i = hint
    ))
  }
}

check_installed <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    stop_input(c(
      "The package {.pkg {package}} is needed {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    ))
  }
}
