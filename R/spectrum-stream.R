#' Extend or pool spectra
#'
#' `update()` adds values to a [max-spectrum][maxspectrum], so that data of any length can be read
#' in chunks. Start from the empty spectrum `maxspectrum(numeric())`. `c()` combines the spectra of
#' separate parts of a sample. Both return a new spectrum, and do not change their arguments. They
#' are this package's additions to the paper, and the [glossary][maxspectrum-glossary] defines the
#' terms.
#'
#' @section Order-free spectra:
#' With `blocks = "all"`, the result is the spectrum of all the values together, whatever their
#' order and however they were divided. [maxspectrum()] states its accuracy.
#'
#' Each chunk can have its own [counts, weights, censoring and truncation][maxspectrum-data]. If
#' `object` was made with `trim`, or with one `observed_above` or `observed_below` for all its rows,
#' that also applies to the new values. `c()` keeps such a truncation point if all the parts have
#' the same one. If they differ, give it to each later `update()`. Otherwise the new rows are
#' treated as not truncated, with a warning.
#'
#' An order-free spectrum that was saved by version 0.1.0 can be fitted, but not extended.
#'
#' @section Disjoint blocks:
#' `update()` gives the spectrum of the whole series, up to rounding error, whatever the sizes of
#' the chunks. Only a few numbers are stored for each scale, and counts are exact up to `2^53`.
#' `update()` does not warn about the [order of the rows][maxspectrum-conditions], but it records
#' the evidence, and [fit_tail()] warns.
#'
#' `c()` cannot form the blocks that would straddle two parts. It gives the exact spectrum of a
#' rearrangement of all `N` values, with `floor(N / 2^j)` blocks at scale `j`. The rearrangement
#' follows binary addition:
#' 1. Each part is cut, from its start, into runs whose lengths are distinct powers of two, longest
#' first. So 13 values make runs of 8, 4 and 1.
#' 2. The runs of each later part are added one at a time. Whenever two runs have the same length,
#' they are joined.
#' 3. The remaining runs are put end to end, longest first.
#'
#' @param object A result of [maxspectrum()].
#' @param x More values, as for [maxspectrum()].
#' @param na.rm Whether to drop `NA` and `NaN` from `x`. By default, as for `object`.
#' @inheritParams maxspectrum-data
#' @param recursive,use.names Unused.
#' @param ... For `c()`, spectra with the same `tail` and `blocks`. Otherwise empty.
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
update.maxspectrum <- function(object, x, na.rm = object$na.rm, ..., counts = NULL, weights = NULL,
                               censored = NULL, observed_above = NULL, observed_below = NULL) {
  check_dots(unevaluated(...))
  check_streamable(object, "object")
  description <- evaluate_description(capture_description(environment(), row_arguments))
  unit <- object$unit %||% if (isTRUE(object$n == 0) && !missing(x)) unit_of(x)
  if (!missing(x)) x <- in_unit(x, unit, "x")
  input <- describe_rows(x, utils::modifyList(as.list(object$limits), description), unit = unit)
  options <- spectrum_options(list(tail = object$tail, na.rm = na.rm), object$blocks)
  if (object$blocks == "disjoint" && length(input$rules$inputs) > 0) {
    stop_input(c(
      "{.arg object} has disjoint blocks, so it cannot take {name_inputs(input$rules$inputs)}.",
      i = "Start the stream from {.code maxspectrum(numeric(), blocks = \"all\")}."
    ))
  }
  options <- reconcile(options, input$rules)
  if (object$blocks == "all") {
    warn_unclear_limits(setdiff(object$unclear_limits, names(description)))
    spectrum <- pool_tallies(list(object, read_source(input, options)$spectrum))
    spectrum[limit_fields] <- NULL
    for (field in limit_fields) spectrum[[field]] <- object[[field]]
  } else {
    spectrum <- read_rows(input$rows, options, before = object, original = input$original)$spectrum
  }
  spectrum$na.rm <- object$na.rm
  spectrum
}

#' @rdname update.maxspectrum
#' @export
c.maxspectrum <- function(..., recursive = FALSE, use.names = TRUE) {
  spectra <- Filter(Negate(is.null), unname(list(...)))
  for (i in seq_along(spectra)) {
    check_streamable(spectra[[i]], paste0("..", i))
  }
  for (option in c("tail", "blocks")) {
    kinds <- unique(vapply(spectra, function(spectrum) spectrum[[option]], ""))
    if (length(kinds) > 1) {
      stop_input(c(
        paste(
          "Spectra of different {sub('l$', 'ls', option)}",
          "cannot be pooled: these are {.val {kinds}}."
        ),
        i = "Compute them all with the same {.arg {option}}."
      ))
    }
  }
  if (spectra[[1]]$blocks == "all") pool_tallies(spectra) else Reduce(pool_two, spectra)
}

pool_two <- function(first, second) {
  fields <- from_core(rs_pool(first, second))
  fields$order <- add_order_evidence(first$order, second$order)
  options <- c(first[c("blocks", "tail", "na.rm")], unit = shared_unit(list(first, second)))
  new_spectrum(fields, options, first$n_dropped + second$n_dropped)
}

pool_tallies <- function(spectra) {
  each <- function(name) lapply(spectra, `[[`, name)
  weighted <- vapply(each("inputs"), function(inputs) "weights" %in% inputs, NA)
  if (length(unique(weighted[unlist(each("n")) > 0])) > 1) {
    stop_input(c(
      "Some parts have {.arg weights} and others do not, so their sizes cannot be compared.",
      i = "Give every part its weights, on one scale."
    ))
  }
  trims <- unique(Filter(length, each("trim")))
  if (length(trims) > 1) {
    stop_input("The parts have different values of {.arg trim}, which applies to all their rows.")
  }
  all_of <- function(name) unique(unlist(each(name)))
  options <- c(spectra[[1]][c("blocks", "tail")], Filter(length, c(
    list(
      na.rm = all(all_of("na.rm")), trim = unlist(trims), seeks_ceiling = all_of("seeks_ceiling"),
      inputs = all_of("inputs"), recording = all_of("recording"), unit = shared_unit(spectra)
    ),
    pooled_limits(spectra)
  )))
  new_spectrum(from_core(rs_pool_tallies(spectra)), options, sum(unlist(each("n_dropped"))))
}

limit_fields <- c("limits", "unclear_limits")

# The `limits` that hold for every part, and the names of those that do not.
pooled_limits <- function(spectra) {
  # A part this small cannot show whether its limit is for all rows.
  spectra <- Filter(function(part) part$n > 1 || !is.null(part$limits), spectra)
  kinds <- lapply(stats::setNames(nm = limit_arguments), function(name) {
    unique(lapply(spectra, function(part) part$limits[[name]]))
  })
  unclear <- lengths(kinds) > 1 | names(kinds) %in% unlist(lapply(spectra, `[[`, "unclear_limits"))
  list(limits = as.list(unlist(kinds[!unclear])), unclear_limits = names(kinds)[unclear])
}

warn_unclear_limits <- function(names) {
  for (name in names) {
    warn_classed("limits", c(
      sprintf("The parts of `object` differ in `%s`, so the new rows are given none.", name),
      i = sprintf(
        "State theirs, or say that they have none with `%s = %s`.",
        name, if (name == "observed_above") "-Inf" else "Inf"
      )
    ))
  }
}

check_streamable <- function(spectrum, arg) {
  check_spectrum(spectrum, arg)
  if (!is.null(spectrum[["clusters"]])) {
    stop_input(c(
      "{.arg {arg}} cannot be extended or pooled, as it does not hold the clusters of its rows.",
      i = "Fit all the rows together, with {.arg cluster}."
    ))
  }
  if (spectrum$blocks == "all" && is.null(spectrum$tally)) {
    stop_input(c(
      "{.arg {arg}} cannot be extended or pooled: version 0.1.0 saved it without a tally.",
      i = "Compute it again from the values, with {.code maxspectrum(x, blocks = \"all\")}."
    ))
  }
}
