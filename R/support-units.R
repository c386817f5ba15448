# Classes whose numbers are not their values, and units of measurement.

# The numbers of these are their values, so they need not be copied.
plain_classes <- c(
  "ts", "zoo", "zooreg", "xts", "AsIs", "haven_labelled", "labelled", "units", "matrix", "array"
)

has_plain_numbers <- function(x) {
  class <- c(oldClass(x), attr(x, "oclass", exact = TRUE))
  if (inherits(x, "haven_labelled")) class <- setdiff(class, c("vctrs_vctr", "double", "integer"))
  !isS4(x) && all(class %in% plain_classes)
}

# The values of a numeric object, by its own account.
class_values <- function(x, arg) {
  if (inherits(x, "haven_labelled_spss")) {
    check_installed("haven", "to read the missing-value codes of SPSS data")
    return(haven::zap_missing(x))
  }
  if (inherits(x, "integer64")) check_installed("bit64", "to read integer64 values")
  # bit64 warns that digits past the 16th are lost, which no estimate feels.
  values <- tryCatch(suppressWarnings(as.double(x)), error = function(error) NULL)
  if (!is.double(values) || length(values) != length(x)) {
    stop_input(c(
      "{.arg {arg}} is {describe(x)}, which {.fn as.numeric} cannot turn into its values.",
      i = "Convert it with a function of its own package."
    ))
  }
  values
}

is_time_span <- function(x) inherits(x, c("Period", "Duration", "Interval", "difftime"))

# The unit in which as_values() gives `x`, or NULL.
unit_of <- function(x) {
  if (!is.object(x)) {
    attr(x, "maxspectrum_unit")
  } else if (is.data.frame(x) && length(x) == 1) {
    unit_of(x[[1]])
  } else if (inherits(x, "units")) {
    check_installed("units", "to read units")
    sub("^$", "1", units::deparse_unit(x))
  } else if (is_time_span(x)) {
    "s"
  }
}

seconds_in <- c(s = 1, year = 365.25 * 86400)

# `x` in `unit`, if it has a unit of its own. Bare numbers are taken to be in `unit` already.
in_unit <- function(x, unit, arg) {
  own <- unit_of(x)
  if (is.null(own)) {
    return(x)
  }
  values <- if (inherits(x, "difftime")) as.double(x, units = "secs") else as_values(x, arg)
  if (is.null(unit)) {
    warn_classed("units", c(
      sprintf("`%s` is in %s, but the data have no unit. That one is assumed.", arg, own),
      i = "Give both with units, or both as bare numbers."
    ))
  }
  if (identical(own, unit %||% own)) {
    return(values)
  }
  if (all(c(own, unit) %in% names(seconds_in))) {
    return(values * seconds_in[[own]] / seconds_in[[unit]])
  }
  measure <- function(x, unit) units::set_units(x, unit, mode = "standard")
  tryCatch(as.double(measure(measure(values, own), unit)), error = function(error) {
    wanted <- if (unit == "1") "a bare number" else unit
    stop_input("{.arg {arg}} is in {own}, which cannot be converted to {wanted}.")
  })
}

# The one unit of some spectra, or NULL.
shared_unit <- function(spectra) {
  units <- unique(unlist(lapply(spectra, `[[`, "unit")))
  if (length(units) > 1) {
    stop_input(c(
      "Spectra in different units cannot be pooled: these are in {units}.",
      i = "Convert the values to one unit first."
    ))
  }
  units
}

# The unit of the data behind a fit or fits by group.
fit_unit <- function(fit) fit_sample(fit)[["unit"]]
