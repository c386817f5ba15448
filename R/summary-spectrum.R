#' The max-spectrum of a sample
#'
#' At each scale `j` from 1 to `floor(log2(N))`, the mean `log2` maximum of blocks
#' of `2^j` values. For a power tail it grows with slope `H = 1 / alpha`.
#'
#' `blocks = "disjoint"` is the paper's spectrum. It cuts the values, in the order
#' given, into `floor(N / 2^j)` blocks, in one pass and without copying them. A
#' scale with a block maximum of zero or less is undefined (`NA`). The result can
#' be extended and pooled: see [update.maxspectrum()].
#'
#' `blocks = "all"` is an addition to the paper. It averages exactly over every
#' order of the values, so it suits sorted files and ranked tables, and it costs a
#' sort. A scale is undefined if more than one block in `1e8` has no positive
#' value; rarer such blocks count as the smallest positive value.
#'
#' @param x A numeric vector. Integer, `integer64`, `ts`, `zoo`, labelled and
#'   one-column input also work. For the methods, a spectrum.
#' @param blocks `"disjoint"` or `"all"`; see Details.
#' @param tail `"right"` for `x`, `"left"` for `-x` or `"both"` for `abs(x)`.
#' @param na.rm Whether to drop `NA` and `NaN`. The result reports how many.
#' @param object A spectrum.
#' @param row.names,optional,... Unused.
#' @return A `maxspectrum`, which keeps no data. `as.data.frame()` and `tidy()` give
#'   its `scale`, `block_size`, `n_blocks` (the number of disjoint blocks) and
#'   `mean_log2_max`. `summary()` adds `slope`, the rise from the scale below.
#'   `glance()` describes the sample in one row.
#' @references Equation for \eqn{Y_j} in section 2.1 of the paper; see
#'   [maxspectrum-package].
#' @seealso [fit_tail()], [maxspectrum-plots], [maxspectrum-conditions]
#' @export
#' @examples
#' spectrum <- maxspectrum(danish_fire$loss)
#' spectrum
#' plot(spectrum)
#'
#' maxspectrum(sort(danish_fire$loss), blocks = "all")
maxspectrum <- function(x, blocks = c("disjoint", "all"), tail = c("right", "left", "both"),
                        na.rm = FALSE) {
  options <- spectrum_options(list(blocks = blocks, tail = tail, na.rm = na.rm))
  spectrum <- read_spectrum(as_values(x), options)$spectrum
  warn_flags(order_flag(spectrum))
  spectrum
}

# The checked arguments of maxspectrum(), from a list that holds some of them.
spectrum_options <- function(given, blocks = "disjoint") {
  options <- list(blocks = blocks, tail = "right", na.rm = FALSE)
  options[names(given)] <- check_dots(given, names(options))
  list(
    blocks = check_choice(options$blocks, c("disjoint", "all"), "blocks"),
    tail = check_tail(options$tail),
    na.rm = check_flag(options$na.rm, "na.rm")
  )
}

# The spectrum of the values `x`, following those in `before` if that is given,
# and the values that went into it.
read_spectrum <- function(x, options, before = NULL) {
  scan <- function(values) {
    if (options$blocks == "all") {
      rs_order_free(values, options$tail)
    } else {
      rs_append(before, values, options$tail, thread_count())
    }
  }
  values <- x
  fields <- scan(values)
  if (identical(fields, "not_finite")) {
    values <- finite_values(x, options$na.rm)
    fields <- scan(values)
  }
  fields <- c(from_core(fields), options)
  fields$n_dropped <- (before$n_dropped %||% 0) + (length(x) - length(values))
  if (options$blocks == "disjoint") {
    last <- before$last %||% numeric()
    evidence <- from_core(rs_order_evidence(values, options$tail, last))
    fields$order <- add_order_evidence(before$order %||% no_order_evidence, evidence)
    fields$last <- if (length(values) > 0) values[length(values)] else last
  }
  list(spectrum = new_result(fields, "maxspectrum"), values = values)
}

# The lowest scale from which all are defined; one past the top if none is.
lowest_defined <- function(means) max(0L, which(is.na(means))) + 1L

# The covariance between scales, for Frechet data with H = 1.
spectrum_covariance <- function(n, blocks) {
  entries <- from_core(rs_covariance(n, blocks))
  matrix(entries, sqrt(length(entries)))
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
  if (nrow(table) == 0) {
    say("No scales yet: the first needs 2 values.")
    return(invisible(x))
  }
  table[c("block_size", "n_blocks")] <- lapply(table[c("block_size", "n_blocks")], format_count)
  print(table, digits = digits, row.names = FALSE)
  if (anyNA(table$mean_log2_max)) {
    say("NA marks a scale with a block maximum of zero or less.")
  }
  say("The slope at large scales estimates H; see fit_tail().")
  say_convention()
  say_flags(order_flag(x))
  invisible(x)
}
