#' The joint tail of several variables
#'
#' Estimates how likely the columns of a table are to be extreme together: rain and sea level,
#' say, or the losses on several shares. There is no threshold and no copula to choose. The method
#' is this package's own and is not in the paper. `vignette("joint")` is a worked example,
#' `vignette("model")` states the method, and [maxspectrum-accuracy] how it was tested.
#'
#' Each column has an [adaptive fit][fit_tail] of its own, called its *margin*. Where enough rows
#' are extreme together, their ranks give the answer. Further out it depends on whether the
#' dependence *lasts*, so that the very largest values still come together, or *fades*. The fit
#' weighs both, so doubt about which it is widens the limits. See [tail_dependence()].
#'
#' @section Questions that it answers:
#' * `tail_probability(joint, c(wave = 9, surge = 0.7))` is the chance that all the named columns
#'   pass their values in one row. With `when = "any"` it is the chance that at least one does.
#'   For several points, give a data frame or a list. Values without names are taken in the order
#'   of the columns. One column alone gives its margin's answer.
#' * [return_period()] gives the mean time between such events, in years.
#' * `tail_distribution(joint, given = c(wave = 9))` is the law of each other column in the rows
#'   in which that one passes its value. Its [tail_quantile()] is the conditional value at risk,
#'   and its `tail_shortfall()` at `exceedance = 1` is the mean, or marginal expected shortfall.
#' * [simulate()][joint_tail-methods] gives new rows, and [plot()][maxspectrum-plots] draws curves
#'   of equal probability or period.
#' * Any other risk function, such as `tail_quantile(joint, 0.01)`, answers for each column alone.
#'
#' A chance falls as a value rises. The chance that all the columns pass their values is never more
#' than that of one or two of them, and the chance that any does is never less. The order of the
#' columns and their units do not matter, though moving a column's zero may change its margin a
#' little. As everywhere in the package, a left tail is that of `-x`: a fall below -0.03 is asked
#' for as 0.03, and a flow below 20 as -20.
#'
#' @section Missing values and ties:
#' A margin uses all the values of its column. The dependence between some columns comes from the
#' rows in which all of those are known, and needs 30 such rows. That is right if values are missing
#' whatever their size, but not if a gauge fails in the worst storms. Tied values, such as the zeros
#' of dry days, stay tied.
#'
#' @section Series and storms:
#' Without `time` the rows are taken to be independent, with a warning if they plainly are not. A
#' `ts`, `zoo` or `xts` series brings its own times. If the large values of a dated column come
#' together, as floods that last for days do, the limits allow for that and a return period counts
#' each storm once. A probability is still that of one row.
#'
#' Columns are extreme together only if they are so in the same row. If one lags behind another,
#' first shift it, or replace it by its maximum over the days around each row.
#'
#' @section Limits of the method:
#' The dependence is taken to be the same throughout the record: there are no covariates, weights or
#' censoring. Beyond the data, three or more columns are joined through what is known of each pair.
#' If many are in truth independent, the estimate for all of them can be far too high, though its
#' limits hold.
#' A rare shock that hits both columns can be missed if it struck under about ten times, and the
#' chance and its limits are then too low. `plot(joint, "check")` shows the top rows beside the fit.
#' A column has no tail at its other end, so its mean given that another is extreme is too high if
#' it is then driven there, as a hedge is. That gets a warning where the data show it.
#' An event that cannot happen, although each column can pass its value alone, still gets a small
#' chance. Events that are far rarer than any that was seen rest on the model alone, and get a
#' warning.
#'
#' Two small contradictions are possible. If columns move almost as one, the chance of any of them
#' may rise with a value by a fraction of a percent. And if values are missing, a question about
#' four columns uses fewer rows than one about three of them, so its chance may be the larger.
#'
#' @param x A data frame, a matrix or a series with 2 to 50 columns of numbers, and a row for each
#'   occasion on which they were measured.
#' @param tail Which side of each column is extreme: `"right"`, `"left"`, or `"both"` for `abs(x)`.
#'   Give one for all the columns, one for each, or some by name, as in `c(flow = "left")`.
#' @param time When each row happened; see [maxspectrum-time]. It may be a column of `x`, which is
#'   then not one of the variables.
#' @param years,record As for [fit_tail()]: the length of the record, and how to read its times.
#' @param events `"peak"` to count a storm once, or `"each"` to count every row. By default a storm
#'   counts once if storms are found.
#' @param bounds The least and the most that a value can physically be, as for [fit_tail()]: two
#'   numbers for all the columns, or a list of such pairs that is named by column.
#' @param ... Must be empty.
#' @return A `joint_tail`; see [joint_tail-methods]. Its `margins` are the fits of the columns, by
#'   name.
#' @export
#' @examples
#' losses <- -100 * diff(log(EuStockMarkets))
#' joint <- suppressWarnings(joint_tail(losses))
#' joint
#' tail_probability(joint, c(DAX = 4, FTSE = 3))
#' return_period(joint, list(DAX = 3:5, FTSE = 3:5), when = "any")
#'
#' crash <- tail_distribution(joint, given = c(DAX = 4))
#' tail_quantile(crash["FTSE"], 0.05)
joint_tail <- function(x, tail = "right", ..., time = NULL, years = NULL, record = NULL,
                       events = NULL, bounds = NULL) {
  check_dots(unevaluated(...))
  input <- joint_input(x, rlang::enquo(time))
  labels <- names(input$columns)
  tails <- lapply(for_columns(tail, labels, "tail", "right"), check_tail)
  bounds <- for_columns(if (is.list(bounds)) bounds else list(bounds), labels, "bounds", NULL)
  if (!is.null(events)) check_choice(events, c("peak", "each"), "events")
  shared <- list(time = input$time, years = years, record = record, events = events)
  margins <- fit_margins(input$columns, tails, bounds, Filter(Negate(is.null), shared))
  values <- Map(as_values, input$columns, labels, integers = TRUE)
  table <- joint_table(values, tails, input, margins)
  found <- from_core(rs_joint_summary(table))
  check_pair_rows(found$rows, labels)
  table[c("draws", "storm_size")] <- found[c("draws", "storm_size")]
  flags <- joint_flags(margins, !is.null(table$storms))
  warn_joint_flags(flags, is.null(margins[[1]]$record))
  new_result(class = "joint_tail", list(
    margins = margins, table = table, order = found$order + 1L, n = length(table$cells[[1]]),
    n_pairs = found$rows, flags = flags, values = values
  ))
}

# The columns' flags are said together afterwards, and any other warning is said once.
fit_margins <- function(columns, tails, bounds, shared) {
  flag_classes <- c(names(flag_kinds), unlist(lapply(flag_kinds, `[[`, "class")))
  said <- character()
  once <- function(warning) {
    is_flag <- inherits(warning, paste0("maxspectrum_warning_", flag_classes))
    if (is_flag || conditionMessage(warning) %in% said) invokeRestart("muffleWarning")
    said <<- c(said, conditionMessage(warning))
  }
  fit <- function(x, tail, bounds, name) {
    naming_values(name, rlang::inject(
      fit_tail(x, "adaptive", tail = tail, na.rm = TRUE, bounds = bounds, !!!shared)
    ))
  }
  withCallingHandlers(Map(fit, columns, tails, bounds, names(columns)), maxspectrum_warning = once)
}

warn_joint_flags <- function(flags, is_undated) {
  for (kind in names(flags)) {
    advice <- if (kind != "dependence") {
      "Fit such a column alone, with `fit_tail()`, to see what was found and what to do."
    } else if (is_undated) {
      "If the rows are a series, give `time`. Otherwise the limits are too narrow."
    }
    warn_classed(flag_kinds[[kind]]$class %||% kind, c(flags[[kind]], i = advice))
  }
}

joint_table <- function(values, tails, input, margins) {
  table <- list(cells = from_core(rs_joint_cells(values, tails, thread_count())))
  if (is.null(margins[[1]]$record)) {
    return(table)
  }
  times <- if (!is.null(input$time)) hush_warnings(as_times(input$time, "time"))
  at <- in_years(without_doubt(all_times(times %||% series_times(input$columns[[1]]))))
  # A row without a time has no values either.
  rows <- order(at, na.last = NA)
  list(
    cells = lapply(table$cells, `[`, rows), is_in_order = TRUE,
    storms = joint_storms(margins, at[rows])
  )
}

# A storm is as long as the clusters of any one column are.
joint_storms <- function(margins, times) {
  gaps <- lapply(margins, function(fit) {
    is_asked <- identical(fit$record[["events"]], "peak")
    peaks <- if (is.finite(fit$record$rate)) found_peaks(fit, is_asked)
    if (!is.null(peaks)) {
      in_a_year <- times_in_a_year(fit, 1)
      c(peaks$years + 0.5 / in_a_year, peaks$years * in_a_year, peaks$are_events)
    }
  })
  gaps <- do.call(rbind, gaps)
  if (!is.null(gaps)) {
    longest <- apply(gaps, 2, max)
    list(times = times, gap = longest[[1]], gap_rows = longest[[2]], are_events = longest[[3]] > 0)
  }
}

least_joint_rows <- 30

check_pair_rows <- function(counts, labels) {
  if (min(counts) < least_joint_rows) {
    pair <- unlist(lapply(column_pairs(labels), function(own) as.character(own[which.min(counts)])))
    stop_input(c(
      "A joint fit needs {least_joint_rows} rows in which both of two columns are known.",
      x = "{.field {pair}} have {min(counts)}.",
      i = if (length(labels) > 2) "Leave one of them out."
    ))
  }
}
