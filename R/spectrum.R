#' The max-spectrum of a sample
#'
#' Cuts a sample of `N` values into blocks of `2^j`, and computes the mean of the `log2` block
#' maxima, for each *scale* `j` from 1 to `floor(log2(N))`. For a [power
#' tail][maxspectrum-glossary], this *max-spectrum* approaches a straight line in `j` with the slope
#' `H = 1 / alpha`.
#'
#' [fit_tail()] computes the spectrum itself. Call `maxspectrum()` to inspect it, or to summarise
#' data that arrive in parts; see [update.maxspectrum()]. It makes one pass over the values, and
#' does not copy them.
#'
#' @section Two kinds of spectrum:
#' `blocks = "disjoint"` is the paper's spectrum. It uses `floor(N / 2^j)` blocks of consecutive
#' values, so it depends on their order. A scale is undefined (`NA`) if any of its blocks has no
#' positive value.
#'
#' `blocks = "all"` is the *order-free spectrum*, the average over all permutations of the values,
#' so it also suits sorted files and ranked tables. It is not in the paper, and is the random block
#' maxima statistic of Wager (2014). A scale is undefined if more than one block in `1e8` has no
#' positive value. If such blocks are rarer, their maximum is taken to be the smallest positive
#' value.
#'
#' Data that are [censored, truncated, weighted or binned][maxspectrum-data] always get
#' `blocks = "all"`. Their spectrum is that of the estimated underlying distribution.
#'
#' @section Large samples:
#' An order-free spectrum holds a summary of the data, the *tally*, of at most 2 MB. For up to
#' 65,536 values the tally is exact. In a larger sample it keeps the largest values exactly, and
#' groups the others into narrow bins. That can start at about 10,000 distinct values if each row
#' has its own weight or truncation point, and it starts at 12,000 distinct intervals.
#'
#' The grouping moves the adaptive estimate by less than 0.01 standard errors, or by a few
#' hundredths if the data have a long tail on each side of a positive centre. With millions of
#' values, a probability in the body of the distribution can move by a few tenths of a standard
#' error, and its interval allows for that.
#'
#' @param x A numeric vector. Integer, `ts`, `zoo` and one-column input also work, as does any
#'   numeric class that `as.numeric()` converts. A \pkg{lubridate} period is converted to seconds.
#'   The unit of a \pkg{units} vector is kept, and values and thresholds that are given later are
#'   converted to it. A formula such as `loss ~ 1`, a `Surv` object and a histogram work too. For
#'   the methods, `x` is a spectrum.
#' @param blocks `"disjoint"` for the paper's spectrum, or `"all"` for the order-free one.
#' @param tail Which tail to study: `"right"` uses `x`, `"left"` uses `-x` and `"both"` uses
#'   `abs(x)`.
#' @param na.rm Whether to drop `NA` and `NaN`. The result reports how many.
#' @param data The data frame or database table in which a formula is evaluated.
#' @inheritParams maxspectrum-data
#' @param object A spectrum.
#' @param row.names,optional,... Unused.
#' @return A `maxspectrum`. `as.data.frame()` and `tidy()` give a row for each scale, with the
#'   columns `scale`, `block_size`, `n_blocks` (the number of disjoint blocks) and `mean_log2_max`.
#'   `summary()` adds `slope`, the rise from the scale below. `glance()` describes the sample in one
#'   row.
#' @references Equation for \eqn{Y_j} in section 2.1 of the paper; see [maxspectrum-package].
#'
#'   Wager, S. (2014). Subsampling extremes: from block maxima to smooth tail estimation. *Journal
#'   of Multivariate Analysis* 130. \doi{10.1016/j.jmva.2014.06.010}.
#' @seealso [fit_tail()], [maxspectrum-plots], [maxspectrum-conditions]
#' @export
#' @examples
#' spectrum <- maxspectrum(danish_fire$loss)
#' spectrum
#' plot(spectrum)
#'
#' maxspectrum(sort(danish_fire$loss), blocks = "all")
maxspectrum <- function(x, blocks = c("disjoint", "all"), tail = c("right", "left", "both"),
                        na.rm = FALSE, ..., data = NULL, subset = NULL, counts = NULL,
                        weights = NULL, censored = NULL, observed_above = NULL,
                        observed_below = NULL, trim = 0) {
  check_dots(unevaluated(...))
  options <- spectrum_options(
    list(blocks = if (!missing(blocks)) blocks, tail = tail, na.rm = na.rm)
  )
  input <- read_input(x, data, capture_description(environment()))
  if (!is.null(input$spectrum) || length(input$keys) > 0) {
    stop_input(c(
      if (is.null(input$n_columns)) {
        "{.arg x} must be values, or a formula without groups."
      } else {
        "{.arg x} must have one column, not {input$n_columns} columns."
      },
      i = "{.fn fit_tail} takes spectra, groups and several columns."
    ))
  }
  spectrum <- read_source(input, reconcile(options, input$rules))$spectrum
  # A limit for all the rows holds for those that update() adds too.
  limits <- (input$constants %||% input$rows)[limit_arguments]
  if (length(input$rows$x) != 1 && any(lengths(limits) == 1)) {
    spectrum$limits <- limits[lengths(limits) == 1]
  }
  warn_flags(order_flag(spectrum), list(
    name = input$name, is_formula = input$is_formula, spectrum = spectrum
  ))
  spectrum
}

#' @rdname maxspectrum
#' @export
as.data.frame.maxspectrum <- function(x, row.names = NULL, optional = FALSE, ...) {
  check_spectrum(x, "x")
  scale <- seq_along(x$mean_log2_max)
  list2DF(list(
    scale = scale, block_size = 2^scale, n_blocks = floor(x$n / 2^scale),
    mean_log2_max = x$mean_log2_max
  ))
}

#' @rdname maxspectrum
#' @export
summary.maxspectrum <- function(object, ...) {
  table <- as.data.frame(object)
  table$slope <- diff(c(NA, table$mean_log2_max))
  table
}

#' @rdname maxspectrum
#' @export
nobs.maxspectrum <- function(object, ...) object$n

#' @rdname maxspectrum
#' @export
tidy.maxspectrum <- function(x, ...) as.data.frame(x)

#' @rdname maxspectrum
#' @export
glance.maxspectrum <- function(x, ...) {
  list2DF(list(
    blocks = x$blocks, tail = x$tail, n_scales = length(x$mean_log2_max),
    nobs = x$n, n_dropped = x$n_dropped
  ))
}

#' @export
print.maxspectrum <- function(x, digits = 4, ...) {
  table <- as.data.frame(x)
  say("Max-spectrum of ", describe_sample(x), ", ", describe_blocks(x$blocks))
  say_description(x)
  if (nrow(table) == 0) {
    say("No scales yet: the first needs 2 values.")
    return(invisible(x))
  }
  table[c("block_size", "n_blocks")] <- lapply(table[c("block_size", "n_blocks")], format_count)
  names(table) <- c("Scale", "Block size", "Blocks", "Mean log2 maximum")
  print(table, digits = digits, row.names = FALSE)
  if (anyNA(x$mean_log2_max)) {
    say(
      "NA marks a scale with a block maximum of zero or less",
      if (!is.null(x$described)) ", or whose maxima were mostly not observed", "."
    )
  }
  say("The slope at large scales estimates H; see fit_tail().")
  say_convention()
  say_flags(order_flag(x))
  invisible(x)
}
