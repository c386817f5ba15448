# Values that look like codes for a missing value. An input is checked once, as a whole: a code
# belongs to a file, and among many groups some would end on 99 by chance.

# The `values` of the codes in a spectrum and their `counts`, or NULL. Disjoint blocks keep only
# their largest values, so there the `rows` are glanced at, and tallied if that gives a reason.
# `original` is as in describe_rows(), and spares a copy.
spectrum_codes <- function(spectrum, rows = NULL, original = NULL) {
  if (is.null(spectrum$tally) && !is.null(rows)) {
    largest <- spectrum$largest * if (spectrum$tail == "left") -1 else 1
    return(row_codes(rows, spectrum$tail, ends = largest, original))
  }
  if (!is.null(spectrum$tally) || !is.null(spectrum$runners_up)) from_core(rs_codes(spectrum))
}

row_codes <- function(rows, tail, ends = value_range(rows$x), original = NULL) {
  if (from_core(rs_may_hold_codes(original %||% rows$x, ends))) {
    options <- list(blocks = "all", tail = if (tail == "both") tail else "right", na.rm = TRUE)
    with_brief_errors(spectrum_codes(read_rows(rows, options)$spectrum), function(cause) NULL)
  }
}

# The codes in the first of some `columns` of a formula that has any, with that `variable`.
variable_codes <- function(columns, variables = lapply(names(columns), as.name)) {
  for (i in seq_along(columns)) {
    x <- columns[[i]]
    codes <- if (is.numeric(x) && is.null(attributes(x))) row_codes(list(x = x), "right")
    if (!is.null(codes)) {
      return(c(codes, list(variable = variables[[i]])))
    }
  }
}

# The codes in the tallies that a database gave for its groups.
pooled_codes <- function(sources) {
  spectra <- lapply(unname(Filter(is.list, sources)), `[[`, "spectrum")
  if (length(spectra) > 0) {
    spectrum_codes(c(from_core(rs_pool_tallies(spectra)), tail = spectra[[1]]$tail))
  }
}

value_range <- function(x) c(min(x, Inf, na.rm = TRUE), max(x, -Inf, na.rm = TRUE))

# Which of the `codes` a fit has trimmed, and so no longer takes at their size.
is_trimmed_code <- function(codes, fit) {
  events <- fit$spectrum$tally$events
  rows <- events$rows %||% rep(1, length(events$value))
  from_top <- function(value) sum(rows[events$value >= value])
  trimmed <- fit$used$n_trimmed %||% 0
  trimmed > 0 & vapply(orient(codes$values, fit$spectrum$tail), from_top, 0) <= trimmed
}

is_outlying_code <- function(codes, fit) {
  orient(codes$values, fit$spectrum$tail) %in% fit$outliers$values
}

has_code_at_top <- function(codes, spectrum) {
  !is.null(codes) && spectrum$largest %in% orient(codes$values, spectrum$tail)
}

code_flag <- function(codes) {
  if (is.null(codes)) {
    return(NULL)
  }
  rows <- paste(format_count(codes$counts), ifelse(codes$counts == 1, "row", "rows"))
  c(code = sprintf(
    "%s%s %s for a missing value, and %s taken as data.",
    if (is.null(codes$variable)) "" else sprintf("In `%s`, ", deparse1(codes$variable)),
    list_some(sprintf("%s (%s)", format_code(codes$values), rows), sep = ", "),
    if (length(rows) == 1) "looks like a code" else "look like codes",
    if (length(rows) == 1) "was" else "were"
  ))
}

format_code <- function(x) {
  ifelse(x == round(x) & abs(x) < 1e15, sprintf("%.0f", x), format_value(x))
}

# A fit with its `codes`, and a flag for those that the warning of outliers does not name. Tied
# codes at the top are no cap.
with_codes <- function(fit, codes) {
  if (is.null(codes)) {
    return(fit)
  }
  fit$codes <- codes
  is_new <- !is_trimmed_code(codes, fit) & !is_outlying_code(codes, fit)
  if (any(is_new)) {
    is_cap <- names(fit$flags) == "ties" & has_code_at_top(codes, fit$spectrum)
    codes[c("values", "counts")] <- list(codes$values[is_new], codes$counts[is_new])
    fit$flags <- c(code_flag(codes), fit$flags[!is_cap])
  }
  fit
}
