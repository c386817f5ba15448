# The terms of a regression, and the covariates that they use.

smooth_makers <- c("s", "te", "ti", "t2")

# The `linear` terms, the specification of each smooth, and the `formula` of all their variables.
parse_terms <- function(formula, data) {
  env <- environment(formula) %||% globalenv()
  terms <- in_formula(stats::terms(formula, data = if ("." %in% all.vars(formula)) data))
  labels <- attr(terms, "term.labels")
  calls <- lapply(labels, str2lang)
  is_smooth <- vapply(calls, rlang::is_call, NA, smooth_makers)
  variables <- as.list(attr(terms, "variables"))[-1]
  in_smooth <- vapply(variables, rlang::is_call, NA, smooth_makers)
  if (any(
    attr(terms, "factors")[rep(in_smooth, length(labels)) & rep(
      !is_smooth, each = length(variables)
    )] > 0
  )) {
    stop_input(c(
      "{.arg formula} has a smooth within an interaction.",
      i = "Use {.code s(x, by = group)} for a smooth in each group, or {.code te(x, z)}."
    ))
  }
  if (any(is_smooth)) check_installed("mgcv", "for smooth terms")
  smooths <- lapply(calls[is_smooth], smooth_spec, env)
  used <- setdiff(unlist(lapply(smooths, function(spec) c(spec$term, spec$by))), "NA")
  offsets <- vapply(variables[attr(terms, "offset")], deparse1, "", backtick = TRUE)
  right_side <- function(labels) stats::reformulate(c("1", labels), env = env)
  list(
    linear = stats::terms(right_side(labels[!is_smooth])), smooths = smooths, env = env,
    formula = right_side(c(labels[!is_smooth], used, offsets)), whole = stats::formula(terms)
  )
}

smooth_spec <- function(call, env) {
  call[[1]] <- getExportedValue("mgcv", rlang::call_name(call))
  spec <- in_formula(eval(call, env))
  # This basis costs far less than mgcv's usual one, and fits as well.
  if (inherits(spec, "tp.smooth.spec") && spec$dim == 1 && is.null(call$bs) && is.null(call$m)) {
    class(spec) <- "cr.smooth.spec"
  }
  spec
}

# The model `frame` of `n` rows, its `terms`, the `kinds` of its columns, and the `covariates`.
covariate_frame <- function(model, data, n) {
  names <- all.vars(model$formula)
  values <- lapply(stats::setNames(nm = names), function(name) {
    if (name %in% names(data)) data[[name]] else get0(
      name, if (is.environment(data)) data else model$env
    )
  })
  has_rows <- function(value) !is.data.frame(value) && !is.function(value) && NROW(value) == n
  covariates <- structure(Filter(has_rows, values), row.names = c(NA, -n), class = "data.frame")
  frame <- raw_frame(model$formula, covariates, c(Filter(Negate(is.null), values)), n)
  kinds <- lapply(frame, covariate_kind)
  list(
    frame = plain_covariates(frame, kinds), terms = attr(frame, "terms"), kinds = kinds,
    covariates = covariates
  )
}

raw_frame <- function(formula, covariates, values, n) {
  values <- lapply(
    values, function(value) if (inherits(value, "POSIXlt")) as.POSIXct(value) else value
  )
  frame <- stats::model.frame(
    formula, if (length(values) > 0) values else covariates, na.action = stats::na.pass
  )
  if (length(frame) > 0 && nrow(frame) != n) {
    stop("The covariates have ", nrow(frame), " rows, where ", n, " are needed.", call. = FALSE)
  }
  frame
}

covariate_kind <- function(column) {
  kind <- if (is.factor(column) || is.character(column) || is.logical(column)) {
    "labels"
  } else if (inherits(column, c("Date", "POSIXct"))) {
    class(column)[1]
  } else {
    "numbers"
  }
  list(kind = kind, unit = unit_of(column))
}

# Each column as a factor or as bare numbers.
plain_covariates <- function(frame, kinds) {
  for (name in names(frame)) {
    column <- frame[[name]]
    frame[[name]] <- switch(kinds[[name]]$kind,
      labels = if (is.factor(column)) {
        column
      } else {
        factor(column, sort(unique(column), method = "radix"))
      },
      numbers = if (is.matrix(column)) {
        column
      } else {
        as_values(in_unit(column, kinds[[name]]$unit, name), name)
      },
      as.double(column)
    )
  }
  `attr<-`(frame, "terms", NULL)
}

# The model frame of `newdata`, with the levels of the fit.
new_frame <- function(fit, newdata) {
  if (!is.list(newdata) || is.object(newdata) && !is.data.frame(newdata)) {
    stop_input("{.arg newdata} must be a data frame, not {describe(newdata)}.")
  }
  lacking <- setdiff(names(fit$covariates), names(newdata))
  if (length(lacking) > 0) stop_input("{.arg newdata} lacks the column{?s} {.field {lacking}}.")
  model <- fit$model
  frame <- withCallingHandlers(
    {
      newdata <- as.data.frame(newdata, optional = TRUE)
      raw_frame(model$frame_terms, newdata, as.list(newdata)[names(fit$covariates)], nrow(newdata))
    },
    error = function(error) {
      stop_input("The terms cannot be evaluated in {.arg newdata}.", parent = error)
    }
  )
  for (name in names(frame)) {
    frame[[name]] <- as_fitted(frame[[name]], fit$frame[[name]], model$kinds[[name]]$kind, name)
  }
  plain_covariates(frame, model$kinds)
}

as_fitted <- function(column, fitted, kind, name) {
  if (kind == "labels") {
    unseen <- setdiff(as.character(column[!is.na(column)]), levels(fitted))
    if (length(unseen) > 0) {
      stop_input(c(
        "{.field {name}} in {.arg newdata} has levels that were not seen: {list_some(unseen)}.",
        i = "Its levels are {list_some(levels(fitted), 10)}."
      ))
    }
    return(factor(as.character(column), levels(fitted), ordered = is.ordered(fitted)))
  }
  if (all(is.na(column)) && is.logical(column)) {
    return(as.double(column))
  }
  if (covariate_kind(column)$kind != kind) {
    stop_input(
      "{.field {name}} in {.arg newdata} must hold {kind}, as in the fit, not {describe(column)}."
    )
  }
  column
}

# A covariate this share of its range beyond the data gets a warning.
far_outside_share <- 0.25

warn_far_rows <- function(fit, frame) {
  used <- setdiff(
    names(Filter(is.numeric, frame)), names(frame)[attr(fit$model$frame_terms, "offset")]
  )
  cycles <- Filter(
    function(smooth) inherits(smooth, c("cyclic.smooth", "cpspline.smooth")), fit$model$smooths
  )
  for (name in setdiff(used, unlist(lapply(cycles, `[[`, "term")))) {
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
