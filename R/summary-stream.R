#' Extend or pool spectra
#'
#' `update()` appends values to a spectrum, so that data of any length can be read
#' in chunks; start from `maxspectrum(numeric())`. `c()` pools the spectra of
#' separate parts. Both need `blocks = "disjoint"`, and both leave their arguments
#' as they were. They are this package's additions to the paper.
#'
#' `update()` gives the spectrum of the whole series, to rounding, whatever the
#' sizes of the chunks. The state is a few numbers for each scale, and counts are
#' exact up to `2^53`. Evidence about row order is gathered quietly, and
#' [fit_tail()] warns of it.
#'
#' `c()` gives the exact spectrum of a rearrangement of all the values, with
#' `floor(N / 2^j)` blocks at scale `j`. Each part is cut, from its start, into
#' runs whose lengths are the powers of two in its count, longest first: 13 values
#' make runs of 8, 4 and 1. The runs of each later part are added one by one, and
#' whenever two runs have the same length they are joined, like a carry in binary
#' addition. The runs that remain are laid end to end, longest first.
#'
#' @param object A spectrum.
#' @param x More values, as for [maxspectrum()].
#' @param na.rm Whether to drop `NA` and `NaN` from `x`. By default, as `object` did.
#' @param ... For `c()`, spectra of the same tail. Otherwise empty.
#' @return A `maxspectrum`.
#' @seealso [maxspectrum_partitions()], `vignette("large-data")`
#' @export
#' @examples
#' loss <- danish_fire$loss
#' spectrum <- maxspectrum(numeric())
#' for (chunk in split(loss, format(danish_fire$date, "%Y"))) {
#'   spectrum <- update(spectrum, chunk)
#' }
#' coef(fit_tail(spectrum))
#'
#' c(maxspectrum(loss[1:1000]), maxspectrum(loss[-(1:1000)]))
update.maxspectrum <- function(object, x, na.rm = object$na.rm, ...) {
  check_dots(list(...))
  check_streamable(object, "object")
  options <- spectrum_options(list(tail = object$tail, na.rm = na.rm))
  spectrum <- read_spectrum(as_values(x), options, before = object)$spectrum
  spectrum$na.rm <- object$na.rm
  spectrum
}

#' @rdname update.maxspectrum
#' @export
c.maxspectrum <- function(...) {
  spectra <- list(...)
  for (i in seq_along(spectra)) {
    check_streamable(spectra[[i]], paste0("..", i))
  }
  tails <- unique(vapply(spectra, function(spectrum) spectrum$tail, ""))
  if (length(tails) > 1) {
    stop_input(c(
      "Spectra of different tails cannot be pooled: these are {.val {tails}}.",
      i = "Compute them all with the same {.arg tail}."
    ))
  }
  Reduce(pool_two, spectra)
}

pool_two <- function(first, second) {
  fields <- from_core(rs_pool(first, second))
  first[names(fields)] <- fields
  first$n_dropped <- first$n_dropped + second$n_dropped
  first$order <- add_order_evidence(first$order, second$order)
  if (second$n > 0) first$last <- second$last
  first
}

check_streamable <- function(spectrum, arg) {
  check_spectrum(spectrum, arg)
  if (spectrum$blocks != "disjoint") {
    stop_input(c(
      "{.arg {arg}} has {.code blocks = \"all\"}, so it cannot be extended or pooled.",
      i = "That spectrum needs every value at once. Use {.code blocks = \"disjoint\"}."
    ))
  }
}
