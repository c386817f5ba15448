# Units of measurement.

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
