# Doubts about times, and how the times carry them to where they are raised.

# A doubt has the `lines` of its message. One that `refuses` is an error, and any other a warning.
# One that `waits` is raised only when a figure in years is asked for.
new_doubt <- function(finding, advice, refuses = FALSE, waits = FALSE) {
  lines <- c(finding, stats::setNames(advice, rep("i", length(advice))))
  list(lines = lines, refuses = refuses, waits = waits)
}

# The calls in the `advice` are written for numbers named `time`.
numbers_doubt <- function(at, arg, source, finding, advice, refuses = FALSE) {
  subject <- if (arg == "time") "The numbers in `time`" else "The numbers that index the series"
  advice <- c(advice, "If they are years, give `time = I(time)`, or give `years`.")
  new_doubt(
    sprintf("%s, %s, %s.", subject, show_range(at), finding),
    gsub("(?<!`)\\btime\\b", source, advice, perl = TRUE), refuses
  )
}

raise_doubt <- function(doubt) {
  if (isTRUE(doubt$refuses)) {
    stop_input(stats::setNames(as_template(doubt$lines), names(doubt$lines)))
  }
  if (!is.null(doubt)) warn_classed("times", doubt$lines)
}

# Numbers are judged as a whole column, and carry their doubt through subsets and groups to where
# `years` is known.
doubted <- function(numbers, doubt) {
  if (is.null(doubt)) numbers else structure(numbers, doubt = doubt, class = "doubted_years")
}

without_doubt <- function(times) {
  if (inherits(times, "ts_times")) attr(times, "doubt") <- NULL
  if (inherits(times, "doubted_years")) as.double(times) else times
}

all_times <- function(times) {
  if (!inherits(times, "ts_times")) {
    return(times)
  }
  doubted(seq(times[[1]], times[[2]], by = 1 / times[[3]]), attr(times, "doubt"))
}

#' @export
`[.doubted_years` <- function(x, ...) doubted(as.double(x)[...], attr(x, "doubt"))

#' @export
rep.doubted_years <- function(x, ...) doubted(rep(as.double(x), ...), attr(x, "doubt"))

# `years` settles that numbers are years, unless they span far more than that.
years_doubt <- function(times, years = NULL) {
  doubt <- attr(times, "doubt")
  if (is.null(doubt) || is.null(years)) {
    return(doubt)
  }
  ends <- if (inherits(times, "ts_times")) times[1:2] else range(as.double(times), finite = TRUE)
  if (diff(ends) > 20 * max(years, 0)) doubt
}
