# The model frame of rows that were not fitted.

# The model `frame` of the rows that are asked about, and the `keys` that name them.
asked_rows <- function(fit, newdata) {
  warn_outdated_smooths(fit)
  if (is.null(newdata)) {
    return(list(frame = fit$frame, keys = fit$covariates))
  }
  newdata <- check_newdata(fit, newdata)
  sources <- variable_sources(fit)
  refuse_outside_variables(names(which(sources == "outside")))
  frame <- new_frame(fit, newdata)
  warn_shifting_variables(fit, frame, names(which(sources == "sample")))
  warn_far_rows(fit, frame)
  unknown <- setdiff(seq_len(nrow(frame)), known_rows(frame, nrow(frame)))
  if (length(unknown) > 0) {
    warn_classed("missing", sprintf(
      "A covariate is missing or infinite in row %s of `newdata`, so its figures are NA.",
      list_some(unknown, sep = ", ")
    ))
  }
  list(frame = frame, keys = newdata)
}

known_rows <- function(frame, n) {
  is_known <- function(x) if (is.numeric(x)) is.finite(rowSums(cbind(x))) else !is.na(x)
  which(Reduce(`&`, lapply(frame, is_known), rep(TRUE, n)))
}

# The covariates in `newdata`, as a data frame.
check_newdata <- function(fit, newdata) {
  if (!is.list(newdata) || is.object(newdata) && !is.data.frame(newdata)) {
    stop_input("{.arg newdata} must be a data frame, not {describe(newdata)}.")
  }
  lacking <- setdiff(names(fit$covariates), names(newdata))
  if (length(lacking) > 0) stop_input("{.arg newdata} lacks the column{?s} {.field {lacking}}.")
  if (!is.data.frame(newdata)) {
    newdata <- lapply(newdata, function(column) if (is.matrix(column)) I(column) else column)
  }
  in_newdata(as.data.frame(newdata, optional = TRUE))[names(fit$covariates)]
}

in_newdata <- function(code) {
  withCallingHandlers(code, error = function(error) {
    stop_input("The terms cannot be evaluated in {.arg newdata}.", parent = error)
  })
}

# The model frame of some rows of covariates, with the levels and the units of the fit.
new_frame <- function(fit, rows) {
  values <- Map(like_covariate, rows, fit$covariates[names(rows)], names(rows))
  frame <- in_newdata(raw_frame(fit$model$frame_terms, rows, values, nrow(rows)))
  for (name in names(frame)) frame[[name]] <- as_fitted(frame[[name]], fit, name)
  `attr<-`(frame, "terms", NULL)
}

# A term such as `as.numeric(wait)` or `C(g, sum)` must see the units and the levels that it saw in
# the fit.
like_covariate <- function(column, fitted, name) {
  both_are <- function(class) inherits(column, class) && inherits(fitted, class)
  is_text <- is.factor(column) || is.character(column)
  if (both_are("difftime") && units(column) != units(fitted)) {
    as.difftime(as.double(column, units = units(fitted)), units = units(fitted))
  } else if (both_are("units")) {
    unit <- unit_of(fitted)
    units::set_units(in_unit(column, unit, name), unit, mode = "standard")
  } else if (is_text && is.factor(fitted)) {
    with_levels(column, fitted, further = setdiff(as.character(column), NA))
  } else if (is_text && is.character(fitted)) {
    as.character(column)
  } else {
    column
  }
}

# A column as a factor like the `fitted` one. A level may be NA, as after addNA().
with_levels <- function(column, fitted, further = NULL) {
  levels <- union(levels(fitted), further)
  factor(as.character(column), levels, exclude = NULL, ordered = is.ordered(fitted))
}

# A column of a new model frame, made plain as the one called `name` was in the fit.
as_fitted <- function(column, fit, name) {
  fitted <- fit$frame[[name]]
  kind <- fit$model$kinds[[name]]
  if (is.logical(column) && all(is.na(column)) && !is.factor(fitted)) {
    return(as.double(column))
  }
  if (NCOL(column) != NCOL(fitted)) {
    stop_input(
      "{.field {name}} in {.arg newdata} must have {NCOL(fitted)} column{?s}, as in the fit."
    )
  }
  if (is.factor(fitted)) {
    return(with_fitted_levels(as.character(column), fitted, name))
  }
  check_kind(column, kind, name)
  plain_column(column, kind, name)
}

with_fitted_levels <- function(labels, fitted, name) {
  unseen <- setdiff(labels[!is.na(labels)], levels(fitted))
  if (length(unseen) > 0) {
    stop_input(c(
      "{.field {name}} in {.arg newdata} has levels that were not seen: {list_some(unseen)}.",
      i = "Its levels are {list_some(levels(fitted), 10)}."
    ))
  }
  with_levels(labels, fitted)
}

check_kind <- function(column, kind, name) {
  # A fit saved by version 0.3.0 names the first class of a date, whichever that was.
  wanted <- sub("IDate", "Date", kind$kind)
  if (covariate_kind(column)$kind != wanted && !inherits(column, wanted)) {
    stop_input(
      "{.field {name}} in {.arg newdata} must hold {wanted}, as in the fit, not {describe(column)}."
    )
  }
  if (isTRUE(kind$steps != 1) && is.null(unit_of(column))) {
    stop_input(c(
      "{.field {name}} in {.arg newdata} must be a length of time, as in the fit.",
      i = "Give its unit, as in {.code as.difftime(2, units = \"{units(kind$empty)}\")}."
    ))
  }
}

# The frame's column `name` as it comes out for some rows of covariates.
variable_at <- function(fit, name, rows) {
  call <- attr(fit$model$frame_terms, "predvars")[[1 + match(name, names(fit$frame))]]
  eval(call, with_compact_times(rows), fit$model$env)
}

# What each computed column of the frame depends on: its own "row", as log(x) and poly(x, 2) do; the
# whole "sample", as `x - mean(x)` does; or something "outside" the covariates, as `d$x` does.
variable_sources <- function(fit) {
  is_computed <- vapply(variables_of(fit$model$frame_terms), is.call, NA)
  vapply(names(fit$frame)[is_computed], variable_source, "", fit)
}

# The rows where the column is least and greatest are computed again, each on its own.
variable_source <- function(name, fit) {
  fitted <- fit$frame[[name]]
  first_column <- as.double(fitted)[seq_len(NROW(fitted))]
  ends <- c(which.min(first_column), which.max(first_column))
  for (row in ends) {
    # The row is given twice, as poly() takes a second variable of length 1 for its degree.
    twice <- c(row, row)
    again <- tryCatch(
      suppressWarnings(variable_at(fit, name, fit$covariates[twice, , drop = FALSE])),
      # A term such as relevel() needs levels that one row lacks.
      error = function(error) NULL
    )
    if (is.null(again)) next
    if (NROW(again) != 2) {
      return("outside")
    }
    again <- plain_column(again, fit$model$kinds[[name]], name)
    if (!is_same_column(again, fit$frame[twice, name], max(abs(first_column[ends])))) {
      return("sample")
    }
  }
  "row"
}

# Whether two plain columns are equal, but for the rounding of numbers of this `size`.
is_same_column <- function(column, fitted, size = max(abs(fitted))) {
  if (is.factor(fitted)) {
    return(identical(as.character(column), as.character(fitted)))
  }
  length(column) == length(fitted) &&
    isTRUE(all(abs(as.double(column) - as.double(fitted)) <= 1e-8 * size))
}

refuse_outside_variables <- function(names) {
  if (length(names) > 0) {
    stop_input(c(
      "{.code {names}} {?takes its/take their} rows from outside {.arg newdata}.",
      i = "Name the columns alone and fit again, as in {.code tail_regression(y ~ x, d)}.",
      i = "For the rows that were fitted, leave out {.arg newdata}."
    ))
  }
}

warn_shifting_variables <- function(fit, frame, names) {
  for (name in names) {
    if (is_same_column(frame[[name]], fit$frame[[name]])) next
    warn_classed("terms", c(
      sprintf("`%s` depends on other rows, or on a variable that has changed since the fit.", name),
      x = "As in `lm()`, it is computed afresh from `newdata`, and may not mean what it did.",
      i = "Make it a column of the data and of `newdata`, and fit again."
    ))
  }
}

# A covariate this share of its range beyond the data gets a warning.
far_outside_share <- 0.25

warn_far_rows <- function(fit, frame) {
  used <- numeric_covariates(fit$model, frame)
  cycles <- Filter(
    function(smooth) inherits(smooth, c("cyclic.smooth", "cpspline.smooth")), fit$model$smooths
  )
  for (name in setdiff(used, unlist(lapply(cycles, function(cycle) smooth_columns(cycle)[1])))) {
    ends <- range(fit$frame[[name]])
    reach <- (0.5 + far_outside_share) * diff(ends) + 1e-9 * abs(ends[1])
    is_far <- abs(frame[[name]] - mean(ends)) > reach
    rows <- unique((which(is_far) - 1) %% nrow(frame) + 1)
    if (length(rows) > 0) {
      warn_classed("extrapolation", c(
        sprintf(
          "`%s` lies far outside the data in row %s of `newdata`.", name,
          list_some(rows, sep = ", ")
        ),
        x = "There the form of the terms decides, and the limits do not allow for another."
      ))
    }
  }
}
