# The model frame of a regression, and the covariates from which it is computed.

# The model `frame` of `n` rows, its `terms`, the `kinds` of its columns, and the `covariates`.
covariate_frame <- function(model, data, n) {
  values <- lapply(stats::setNames(nm = model$names), function(name) {
    if (name %in% names(data)) data[[name]] else get0(
      name, if (is.environment(data)) data else model$env
    )
  })
  has_rows <- function(value) !is.data.frame(value) && !is.function(value) && NROW(value) == n
  covariates <- structure(Filter(has_rows, values), row.names = c(NA, -n), class = "data.frame")
  frame <- in_formula(
    raw_frame(model$formula, covariates, Filter(Negate(is.null), values), n),
    if (is.list(data)) names(data)
  )
  terms <- attr(frame, "terms")
  kinds <- lapply(frame, covariate_kind)
  attr(frame, "terms") <- NULL
  for (name in names(frame)) frame[[name]] <- plain_column(frame[[name]], kinds[[name]], name)
  check_offsets(frame[attr(terms, "offset")])
  list(frame = frame, terms = terms, kinds = kinds, covariates = covariates)
}

raw_frame <- function(terms, covariates, values, n) {
  frame <- stats::model.frame(
    terms, if (length(values) > 0) with_compact_times(values) else covariates,
    na.action = stats::na.pass
  )
  if (length(frame) > 0 && nrow(frame) != n) {
    stop("The covariates have ", nrow(frame), " rows, where ", n, " are needed.", call. = FALSE)
  }
  frame
}

with_compact_times <- function(values) {
  lapply(values, function(value) if (inherits(value, "POSIXlt")) as.POSIXct(value) else value)
}

# As in lm(), these count as the numbers that they hold: days, seconds or years.
calendar_classes <- c("Date", "POSIXct", "yearmon", "yearqtr", "ITime", "times")

is_labels <- function(column) is.factor(column) || is.character(column) || is.logical(column)

# The `kind` of a column and its `unit`. A difftime is counted in `steps` of so many seconds. An
# `empty` column of the same class lets model.frame() restore it.
covariate_kind <- function(column) {
  calendar <- intersect(calendar_classes, class(column))
  is_restorable <- !is.factor(column) && is.null(dim(column)) &&
    (is_labels(column) || has_plain_numbers(column) || length(calendar) > 0)
  is_span <- inherits(column, "difftime")
  list(
    kind = if (is_labels(column)) "labels" else c(calendar, "numbers")[1], unit = unit_of(column),
    steps = if (is_span) time_unit(column),
    empty = if (is_restorable || is_span) unname(column[0])
  )
}

# A column as a factor or as bare numbers.
plain_column <- function(column, kind, name) {
  if (length(dim(column)) > 2 || NCOL(column) > 1 && kind$kind != "numbers") {
    stop_input(c(
      "{.field {name}} has several columns, so it must be a matrix of numbers.",
      i = "Give each column as a term of its own."
    ))
  }
  if (kind$kind == "labels") {
    as_labels(column)
  } else if (kind$kind != "numbers") {
    as.double(unclass(column))
  } else if (is.matrix(column)) {
    column
  } else {
    values <- as_values(in_unit(column, kind$unit, name), name)
    if (is.null(kind$steps)) values else values / kind$steps
  }
}

# The order of the levels does not depend on the locale.
as_labels <- function(column) {
  if (is.factor(column)) {
    return(column)
  }
  column <- as.vector(unclass(column))
  distinct <- unique(column[!is.na(column)])
  factor(column, if (length(distinct) > 0) distinct[order(group_codes(distinct))] else character())
}

# A plain column in the class that it came in.
restored_column <- function(column, kind) {
  if (is.null(kind$empty)) {
    return(column)
  }
  `attributes<-`(as.vector(as.vector(column), typeof(kind$empty)), attributes(kind$empty))
}

check_offsets <- function(offsets) {
  for (name in names(Filter(function(offset) is.factor(offset) || NCOL(offset) > 1, offsets))) {
    stop_input(c(
      "{.code {name}} must be one column of numbers.",
      i = "For an effect of each level or column, leave out {.fn offset}."
    ))
  }
}

frame_offset <- function(model, frame) {
  Reduce(`+`, lapply(frame[attr(model$frame_terms, "offset")], as.vector))
}

numeric_covariates <- function(model, frame) {
  setdiff(names(Filter(is.numeric, frame)), names(frame)[attr(model$frame_terms, "offset")])
}

# As in lm(), a factor keeps its contrasts only if it keeps all its levels.
without_unused_levels <- function(frame) {
  for (name in names(Filter(is.factor, frame))) {
    column <- frame[[name]]
    if (all(tabulate(column, nlevels(column)) > 0)) next
    frame[[name]] <- column[, drop = TRUE]
    if (!is.null(attr(column, "contrasts"))) {
      warn_classed("terms", c(
        sprintf("The contrasts of `%s` are dropped, as some of its levels have no rows.", name),
        i = "Use `droplevels()` on the rows that are fitted, and set the contrasts after that."
      ))
    }
  }
  frame
}
