#' Errors and warnings
#'
#' This page says what each error and warning means, and what to do about it. Every condition has
#' a class that [tryCatch()] and [suppressWarnings()] can select. All errors also have the class
#' `maxspectrum_error`, and all warnings `maxspectrum_warning`.
#'
#' A fit keeps its warnings, and repeats them in its print-out, its plots and its risk figures. No
#' check ever drops a value. [maxspectrum-accuracy] says where to find the rates of false alarms,
#' and the [glossary][maxspectrum-glossary] defines the terms.
#'
#' @section Errors:
#' * `maxspectrum_error_input` means that the data or an argument cannot be used.
#' * `maxspectrum_error_fit` means that the input is valid but gives no result, as when no scale
#'   is usable, the slope is not positive or memory runs out.
#'
#' @section Outliers, `maxspectrum_warning_outliers`:
#' The largest values lie too far above the rest to come from the same tail, or the largest equals
#' the sum of the others. Fill values, codes such as 9999 and rows of totals are the usual causes.
#' If the values are real but their size is in doubt, use `trim`. If they are not data at all,
#' remove them, because trimmed rows still count as large values.
#'
#' The check compares each gap between the logs of the largest values with the gaps below it,
#' after Bhattacharya, Kallitsis and Stoev (2019). A gap must also be unlikely for a tail with
#' alpha = 1. So a single value is flagged only if it is about 300 times the next, unless its
#' digits are all nines. With disjoint blocks, only the 49 largest values are checked.
#'
#' @section Codes for a missing value, `maxspectrum_warning_code`:
#' A value such as 99, 999.9 or -999 looks like a code for missing data. The warning names it, and
#' shows your call with those rows left out.
#'
#' The candidates, with either sign, are numbers whose digits are all nines; the survey codes 98,
#' 997, 777 and 888; the ends of integer types, such as -32768; and fill values such as 1e30. A
#' candidate is reported in three cases:
#' * It lies at either end of the data, beyond a gap that has a probability of under 5%, given the
#'   spacing of the next values. The gap need only be wider than that spacing if the code has
#'   three digits or more, or if it is repeated and the other values have no ties.
#' * It is the only negative value. In this case repeated values of -1, -7, -8 and -9 are
#'   candidates too.
#' * It lies within the range of the data, its digits are all nines, and it occurs in at least six
#'   rows and four times as often as any value near it.
#'
#' The response is checked first, then the variables of a ratio such as `loss / exposure`, and
#' then the numeric covariates of a regression. Only the first variable with a code is reported. A
#' code that is also an outlier gets the warning of outliers instead.
#'
#' Fits by group, rolling fits and the paper's method may miss a rare code within the range of the
#' data. For speed, they first look only at the two ends and at about a thousand values, of all
#' the groups or windows together.
#'
#' @section Caps, `maxspectrum_warning_cap`:
#' Three or more values equal the largest, as when losses stop at a policy limit. That makes alpha
#' too large. Mark those rows with `censored`. The condition also has the class
#' `maxspectrum_warning_ties`. A cap below the largest value cannot be told from a popular round
#' number, so it gets no warning.
#'
#' @section Row order, `maxspectrum_warning_order`:
#' The paper's method takes the maxima of blocks of consecutive rows, and so assumes that the rows
#' are in random order. When sorted, the Danish losses give alpha = 7.06 in place of 1.66. Use
#' `method = "adaptive"` or `blocks = "all"`, which ignore order. If the rows are in time order,
#' take the interval from `confint(fit, type = "block")`.
#'
#' The check is this package's own and uses only ranks. At scales 1 to 6 it compares the block
#' maxima with their exact mean and variance over all permutations. It also compares the numbers
#' of rises and falls between consecutive values. It warns of a departure of more than 4 standard
#' deviations, unless a few blocks account for it. A sample of over 16,384 values is checked on
#' 256 evenly spaced runs of 64. A stream combines the evidence from within each chunk, so it
#' cannot see differences between chunks.
#'
#' The last rows of a sample are left over when it is cut into long blocks. If using their largest
#' value would change `H` by a quarter and by 1.5 standard errors, the warning has the further
#' class `maxspectrum_warning_leftover`.
#'
#' @section Dependence, `maxspectrum_warning_dependence`:
#' Large values lie close together in the data more often than they would by chance. The adaptive
#' estimate does not depend on their order, but its intervals assume independence and are then too
#' short. Give `cluster` to the fit, or `type = "block"` to the risk function.
#'
#' The check is made for adaptive and classical fits of 100 values or more, on the largest tenth of
#' the values. It warns if they fall within 4 rows of each other at least 1.5 times as often as by
#' chance, or within 16 rows at least 1.2 times as often. The excess must also be five standard
#' errors. For data of both signs, such as returns, the absolute values are checked too. Sorted rows
#' do not get this warning, nor do separate samples that were put end to end.
#'
#' @section Light tails, `maxspectrum_warning_curvature`:
#' The tail looks lighter than a power law, so alpha describes the range of the data but should
#' not be used to extrapolate. The adaptive fit warns if [tail_test()] rejects at 5%, or if alpha
#' is above 10. Its print-out then leads with the [shape][tail_shape]. Its risk figures allow for
#' a light tail, so they remain valid and do not repeat the warning.
#'
#' The paper's fit also warns if alpha is above 10. In addition, it compares the slope of the
#' upper two thirds of the scales with that of the upper half. It warns if the slope falls by more
#' than two standard errors, and by at least 40% of what it would for exponential data.
#'
#' @section What the data cannot say:
#' * `maxspectrum_warning_gap`: over some range of values no row could have been observed, as when
#'   claims capped at 5 are combined with claims reported only above 10. The fit fills the gap
#'   with the hazard rate just above it, and gives that a standard error of 50%. The warning is
#'   also given if over 12,000 rows are left-truncated, and nearly all are known only to lie below
#'   bounds of their own, so that almost none is [at risk][maxspectrum-glossary].
#' * `maxspectrum_warning_ceiling`: over nine tenths of the distribution may lie above
#'   `observed_below`. The data then set no lower limit to alpha.
#' * `maxspectrum_warning_censoring`: some rows are censored at a value that uncensored rows
#'   equal. They count as larger, as in a `Surv` object. If they may in fact equal that value, the
#'   probability of exceeding it is too high by more than a standard error.
#' * `maxspectrum_warning_labels`: the ends of the bins were read from labels that [cut()] may
#'   have rounded, which can matter with over 10,000 values.
#' * `maxspectrum_warning_threshold`: a probability or a layer reaches below `observed_above`. Or
#'   the `threshold` of a classical fit lies well below the data, or seems to have the wrong sign.
#' * `maxspectrum_warning_bound`: some rows are known only to lie below a bound, and a figure lies
#'   below the lowest such bound. If that bound is positive, the fit assumes that they lie above
#'   zero.
#' * `maxspectrum_warning_limits`: new rows were added, without truncation points of their own, to
#'   a pooled spectrum whose parts have different ones. See [update.maxspectrum()].
#'
#' @section Warnings about risk figures:
#' * `maxspectrum_warning_body`: the paper's fit and a regression describe only the upper part of
#'   a distribution, and the request is about the lower part. Or a return period is asked for a
#'   value that most storms exceed, so that they cannot be told apart.
#' * `maxspectrum_warning_extrapolation`: a figure is at least a hundred times rarer than anything
#'   in the data, or a covariate lies outside its observed range by a quarter of that range.
#' * `maxspectrum_warning_infinite`: a mean is infinite, because alpha is at most 1.
#' * `maxspectrum_warning_side`: an `exceedance` such as 0.995 refers to the opposite end from the
#'   fitted tail, and 0.005 was probably meant. Or a question to a [joint fit][joint_tail] depends
#'   on the opposite end of a column. Or a value at risk in [tail_backtest()] seems to have the
#'   wrong sign.
#' * `maxspectrum_warning_bounds`: all the data have one sign, but a figure or one of its limits
#'   has the other; give `bounds` if that is impossible. Or the fitted distribution would go past
#'   one of the `bounds`, and a figure has been held at it.
#' * `maxspectrum_warning_numerical`: a figure of a [total][tail_total] is computed less precisely
#'   than usual.
#' * `maxspectrum_warning_independent`: the columns of a matrix are simulated independently, or a
#'   total treats claims as independent although the fit found that they are not.
#' * `maxspectrum_warning_book`: it is unclear whether `policy_limits` has one limit for each row.
#'   Give `by_row`.
#' * `maxspectrum_warning_missing`: a row of `newdata` lacks a covariate, and gets `NA`; or a
#'   quantile function was given a number that is not a probability, and gives `NaN`.
#'
#' @section Warnings about groups and regressions:
#' * `maxspectrum_warning_groups`: some groups or windows could not be fitted, or rows were joined
#'   to a rolling fit without the data behind them.
#' * `maxspectrum_warning_apart`: the shape of a pooled group clearly differs from the others'.
#' * `maxspectrum_warning_uneven`: a group's spread, or its share of zeros, is too unlike the
#'   others' for pooling, so it is fitted alone.
#' * `maxspectrum_warning_collinear`: some terms of a regression are collinear.
#' * `maxspectrum_warning_misfit`: a regression fits some rows badly. The rows are split into five
#'   bands by their fitted size, and in one of those, large residuals are over twice or under a
#'   quarter as common as they should be. The check is not made if rows are left-truncated or are
#'   censored at low values.
#' * `maxspectrum_warning_unsettled`: the iterations of a regression did not converge.
#' * `maxspectrum_warning_terms`: a term of a regression lost its contrasts, depends on the other
#'   rows of `newdata`, or is a `t2()` that version 0.3.0 fitted and that needs fitting again.
#'
#' @section Warnings about times:
#' [maxspectrum-time] explains these.
#' * `maxspectrum_warning_times`: numbers that are read as years may be days or codes; a date is
#'   impossible, before the year 100, or far from the rest; or it is unclear which time was under
#'   observation, for the whole record or for a group.
#' * `maxspectrum_warning_trend`: large values, or events, have become more or less common.
#' * `maxspectrum_warning_events`: it is unclear what one event is; `events = "sum"` found no rows
#'   that share a time; many short gaps may make storms seem more frequent; or a total adds up the
#'   values of a regular series.
#' * `maxspectrum_warning_rate`: a group or a row has no yearly rate, or has less than one event
#'   in the `period`.
#'
#' @section Other warnings:
#' * `maxspectrum_warning_irregular`: a [classical fit][maxspectrum-classical] has a shape under
#'   -0.5, where the usual theory of its intervals fails.
#' * `maxspectrum_warning_coarse`: the values of a classical fit are too heavily tied for it.
#' * `maxspectrum_warning_prior`: a [tail_prior()] is far from what the data say.
#' * `maxspectrum_warning_clusters`: there are too few clusters to estimate the dependence within
#'   them.
#' * `maxspectrum_warning_undefined`: some resamples gave no estimate, or a method in
#'   [tail_backtest()] failed on over a quarter of the parts.
#' * `maxspectrum_warning_subset`: `subset` is `NA` in some rows, which are left out.
#' * `maxspectrum_warning_units`: an argument has a unit, and the data have none.
#' * `maxspectrum_warning_table`: a database computed part of the call by its own rules, which may
#'   differ from R's.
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

# Runs `code`, and makes any error in it the cause of an error of input with this `message`.
with_cause <- function(code, message) {
  envir <- parent.frame()
  tryCatch(code, error = function(error) stop_classed("input", message, envir, parent = error))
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

# The `rule` that `x` breaks, and any `hint`, are templates that may name `arg`.
refuse_value <- function(x, arg, rule, hint = NULL) {
  stop_input(c(paste0("{.arg {arg}} must ", rule, ", not {describe(x)}."), i = hint))
}

# Any `numbers` are those of the rows in the user's data, or NA in a database.
refuse_rows <- function(bad, arg, rule, values, numbers = NULL, hint = NULL) {
  bad <- which(bad)
  if (length(bad) > 0) {
    number <- numbers[bad[1]] %||% bad[1]
    row <- if (is.na(number)) "one row" else paste("row", format_count(number))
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
