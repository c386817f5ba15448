#' The max-spectrum of a sample
#'
#' The max-spectrum is the mean `log2` maximum of blocks of `2^j` values, at each
#' scale `j` from 1 to `floor(log2(N))`. For a power tail it grows with slope
#' `H = 1 / alpha`. Either kind takes one pass over the values, without copying
#' them, and can be extended and pooled: see [update.maxspectrum()].
#'
#' `blocks = "disjoint"` is the paper's spectrum. It cuts the values, in the order
#' given, into `floor(N / 2^j)` blocks. A scale with a block maximum of zero or less
#' is undefined (`NA`).
#'
#' `blocks = "all"` averages over every order of the values, so it suits sorted
#' files and ranked tables. It is not in the paper: it is the statistic of Wager's
#' random block maxima (2014). A scale is undefined if more than one block in `1e8`
#' has no positive value; rarer such blocks count as the smallest positive value.
#'
#' An order-free spectrum keeps a *tally* of at most 2 MB. The tally holds every
#' value of a sample of up to 65,536. In a larger sample it keeps the largest values
#' and joins close neighbours among the rest, which moves the adaptive estimate by
#' less than a hundredth of its standard error, or a few hundredths for a law with two
#' long tails about a positive centre. A probability in the body can move by a few tenths
#' of one at millions of values, and its interval allows for that. Weights or limits for
#' each row take room, so with them the joining can start at about 10,000 different
#' values. It starts at 12,000 different intervals.
#'
#' Data that are [described][maxspectrum-data] as censored, weighted or the like
#' always get `blocks = "all"`, and their spectrum is that of the estimated law.
#'
#' @param x A numeric vector. Integer, `ts`, `zoo` and one-column input also work, and
#'   any numeric class that `as.numeric()` converts. A \pkg{lubridate} period counts in
#'   seconds. The unit of a \pkg{units} vector is kept, and later values and limits
#'   are converted to it. A formula such as `loss ~ 1`, a `Surv` object and a
#'   histogram work too. For the methods, `x` is a spectrum.
#' @param blocks `"disjoint"` or `"all"`; see Details.
#' @param tail `"right"` for `x`, `"left"` for `-x` or `"both"` for `abs(x)`.
#' @param na.rm Whether to drop `NA` and `NaN`. The result reports how many.
#' @param data The data frame or database table in which a formula is evaluated.
#' @inheritParams maxspectrum-data
#' @param object A spectrum.
#' @param row.names,optional,... Unused.
#' @return A `maxspectrum`. `as.data.frame()` and `tidy()` give
#'   its `scale`, `block_size`, `n_blocks` (the number of disjoint blocks) and
#'   `mean_log2_max`. `summary()` adds `slope`, the rise from the scale below.
#'   `glance()` describes the sample in one row.
#' @references Equation for \eqn{Y_j} in section 2.1 of the paper; see
#'   [maxspectrum-package].
#'
#'   Wager, S. (2014). Subsampling extremes: from block maxima to smooth tail
#'   estimation. *Journal of Multivariate Analysis* 130.
#'   \doi{10.1016/j.jmva.2014.06.010}.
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
  limits <- (input$constants %||% input$rows)[c("observed_above", "observed_below")]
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
