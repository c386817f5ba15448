#' Methods for a joint fit
#'
#' Summaries of a result of [joint_tail()], and simulation of new rows that keep the dependence
#' between its columns. [tail_dependence()] defines the coefficients `chi` and `eta`.
#'
#' @section Simulation:
#' Rows in which no column is extreme are resampled from the ranks of the data. In the other rows,
#' one column is drawn from its fitted tail and the rest are drawn conditionally on it, so simulated
#' rows can be more extreme than any in the data. Each column has exactly its fitted marginal
#' distribution.
#'
#' For the probability of a rare joint event, use [tail_probability()] and do not count simulated
#' rows. The two are close but not equal: `tail_probability()` averages over the uncertainty of the
#' dependence, whereas the simulation uses one central estimate of it.
#'
#' Simulated rows are independent of each other, even if the data are serially dependent. Simulation
#' needs at least 30 rows of data with no missing value. A column whose left tail was fitted is
#' simulated as `-x`.
#'
#' @param x,object A result of [joint_tail()].
#' @param nsim,seed The number of samples, and a seed as for [stats::simulate()].
#' @param n The number of rows in a sample. By default it is that of the data.
#' @param uncertainty If `FALSE`, every sample comes from the fitted distribution. If `TRUE`, each
#'   comes from a different [draw][maxspectrum-glossary] of the margins and of the dependence.
#' @param level,conf.level The confidence level.
#' @param parm The names or numbers of coefficients; all by default.
#' @param row.names,optional Unused.
#' @param digits The number of significant digits.
#' @param ... Must be empty for `summary()`, `confint()` and `simulate()`.
#' @return
#' * `summary()` gives a list. Its `margins` has each column's [shape][tail_shape] and 99.9%
#'   quantile, and its `dependence` is the table of [tail_dependence()].
#' * `tidy()` and `as.data.frame()` give two rows for each pair of columns, one for `chi` and one
#'   for `eta`. `coef()` and `confint()` give their estimates and intervals.
#' * `glance()` gives one row, with the number of pairs that have each verdict of
#'   [tail_dependence()].
#' * `simulate()` gives a data frame with the columns of the data. If there are several samples, a
#'   first column `sim` numbers them.
#' @name joint_tail-methods
#' @seealso [maxspectrum-plots]
#' @examples
#' joint <- suppressWarnings(joint_tail(-100 * diff(log(EuStockMarkets))))
#' summary(joint)
#'
#' # The loss of an even portfolio that is passed on 1 day in 1,000.
#' days <- suppressWarnings(simulate(joint, n = 1e5, seed = 1))
#' quantile(rowMeans(days), 0.999)
NULL

most_printed_pairs <- 10

say_joint_heading <- function(joint) {
  counts <- vapply(joint$margins, nobs, 0)
  columns <- list_some(names(counts), sep = ", ")
  say("Joint tail of ", columns, ", from ", format_count(joint$n), " rows")
  if (any(counts < joint$n)) {
    known <- paste(unique(format_count(range(joint$n_pairs))), collapse = " to ")
    say("Some values are missing. Both of a pair are known in ", known, " rows.")
  }
  record <- joint$margins[[1]]$record
  if (!is.null(record)) say("The record is read as ", record_reading(joint$margins[[1]]))
  if (has_storms(joint)) {
    say(
      "Large values come in storms of about ", format_number(joint$table$storm_size, 2),
      " rows, and the limits allow for that."
    )
  }
  for (note in turned_notes(unlist(margin_facts(joint$margins, "tail")))) say(note)
}

#' @rdname joint_tail-methods
#' @export
print.joint_tail <- function(x, digits = 2, ...) {
  say_joint_heading(check_joint(x, "x"))
  pairs <- dependence_table(x)
  if (nrow(pairs) > most_printed_pairs) {
    count <- format_count(nrow(pairs))
    say("These are the ", most_printed_pairs, " closest of its ", count, " pairs.")
    pairs <- pairs[order(-pairs$chi, -pairs$eta)[seq_len(most_printed_pairs)], ]
  }
  cat("\n")
  print(pairs, digits = digits)
  invisible(x)
}

#' @rdname joint_tail-methods
#' @export
summary.joint_tail <- function(object, level = 0.95, ...) {
  options <- risk_options(level, NULL, FALSE, ...)
  laws <- as_distribution(check_joint(object, "object"))
  figures <- function(name, figure, at) {
    found <- law_figures(laws, list(figure = figure, at = at, level = options$level))
    stats::setNames(found[figure_columns], paste0(name, c("", "_lower", "_upper")))
  }
  margins <- as_table(c(
    laws$keys, list(n = unname(vapply(object$margins, nobs, 0))), figures("shape", "shape", 0),
    figures("value", "quantile", 0.001)
  ))
  new_result(class = "summary.joint_tail", list(
    fit = object, margins = margins, dependence = dependence_table(object, options$level)
  ))
}

#' @export
print.summary.joint_tail <- function(x, digits = 3, ...) {
  say_joint_heading(x$fit)
  cat("\n")
  say("Each column's shape xi, and the value that it passes 1 time in 1,000, with their limits")
  print(x$margins, digits = digits, row.names = FALSE)
  cat("\n")
  print(x$dependence)
  invisible(x)
}

#' @rdname joint_tail-methods
#' @export
tidy.joint_tail <- function(x, conf.level = 0.95, ...) {
  tidy(dependence_table(check_joint(x, "x"), check_fraction(conf.level, "conf.level")))
}

#' @rdname joint_tail-methods
#' @export
as.data.frame.joint_tail <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

coefficient_names <- function(table) paste0(table$term, "(", table$first, ", ", table$second, ")")

#' @rdname joint_tail-methods
#' @export
coef.joint_tail <- function(object, ...) {
  table <- tidy(object)
  stats::setNames(table$estimate, coefficient_names(table))
}

#' @rdname joint_tail-methods
#' @export
confint.joint_tail <- function(object, parm, level = 0.95, ...) {
  check_dots(unevaluated(...))
  table <- tidy(object, conf.level = check_fraction(level, "level"))
  limits <- cbind(table$conf.low, table$conf.high)
  dimnames(limits) <- list(coefficient_names(table), limit_names(level))
  limits[check_parm(parm, rownames(limits)), , drop = FALSE]
}

#' @rdname joint_tail-methods
#' @export
glance.joint_tail <- function(x, ...) {
  verdicts <- dependence_table(check_joint(x, "x"))$verdict
  as_table(list(
    nobs = x$n, n_columns = length(x$margins), storm_size = x$table$storm_size,
    n_lasts = sum(verdicts == "lasts"), n_fades = sum(verdicts == "fades"),
    n_cannot_tell = sum(verdicts == "cannot tell")
  ))
}

#' @rdname joint_tail-methods
#' @export
nobs.joint_tail <- function(object, ...) object$n

# Whoever asks for more values than this, and gives no `n`, may take `nsim` for the number of rows.
most_unasked_values <- 5e7

#' @rdname joint_tail-methods
#' @export
simulate.joint_tail <- function(object, nsim = 1, seed = NULL, ..., n = NULL, uncertainty = FALSE) {
  check_dots(unevaluated(...))
  joint <- joint_part(check_joint(object, "object"))
  uncertainty <- check_flag(uncertainty, "uncertainty")
  nsim <- check_whole(nsim, "nsim", 1, 2^31 - 1)
  if (is.null(n) && nsim > 1 && nsim * joint$n * length(joint$margins) > most_unasked_values) {
    stop_input(c(
      "That would be {format_count(nsim)} samples of {format_count(joint$n)} rows each.",
      i = "For so many rows, use {.code n = {nsim}}. If you do mean samples, give {.arg n} too."
    ))
  }
  n <- check_whole(n %||% joint$n, "n", 1, (2^31 - 1) %/% nsim)
  warn_flags(joint$flags, advise = FALSE)
  with_simulation_seed(seed, {
    columns <- joint_samples(joint, n, nsim, if (uncertainty) picked_draws(nsim))
    keys <- if (nsim > 1) list(sim = seq_len(nsim))
    names(keys) <- if (nsim > 1) rev(make.unique(c(names(columns), "sim")))[1]
    keyed_table(keys, columns[names(object$margins)], rep(seq_len(nsim), each = n))
  })
}

# Each column's values, in one sample after another. Without `picks` they are of the fitted law.
joint_samples <- function(joint, n, nsim, picks) {
  request <- list(
    rows = if (is.null(picks)) n * nsim else n,
    picks = if (is.null(picks)) 0L else joint_order(joint)[picks], seed = sample.int(2^31 - 1, 1)
  )
  margins <- list(recipes = as_distribution(joint)$recipes)
  found <- rs_joint_sample(joint$table, margins, request, thread_count())
  stats::setNames(from_joint_core(found, joint), names(joint$margins))
}
