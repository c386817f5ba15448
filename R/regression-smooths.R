# Smooth terms. mgcv builds their bases and penalties.

smooth_spec <- function(call, env) {
  check_installed("mgcv", "for smooth terms")
  call[[1]] <- getExportedValue("mgcv", rlang::call_name(call))
  spec <- in_formula(eval(call, env))
  check_smooth_spec(spec)
  # This basis costs far less than mgcv's usual one, and fits as well.
  if (inherits(spec, "tp.smooth.spec") && spec$dim == 1 && is.null(call$bs) && is.null(call$m)) {
    class(spec) <- "cr.smooth.spec"
  }
  spec
}

check_smooth_spec <- function(spec) {
  # A negative `sp` asks for an estimate.
  fixed <- c(if (!is.null(spec$sp) && !isTRUE(all(spec$sp < 0))) "sp", if (!is.null(spec$id)) "id")
  if (length(fixed) > 0) {
    stop_input(c(
      "{.code {spec$label}} has {.arg {fixed}}, but each smooth's smoothness comes from the data.",
      i = "Leave out {.arg {fixed}}. For a stiffer curve, give a small {.arg k}."
    ))
  }
  # mgcv would look for such a variable in the workspace.
  is_random <- vapply(spec$margin %||% list(spec), inherits, NA, "re.smooth.spec")
  random <- unlist(lapply((spec$margin %||% list(spec))[is_random], `[[`, "term"))
  for (term in setdiff(random, make.names(random))) {
    stop_input(c(
      "The random effect {.code {spec$label}} needs a plain name in place of {.code {term}}.",
      i = "Make that a column of {.arg data}."
    ))
  }
}

# The expression for each variable of a smooth, under mgcv's name for it. mgcv keeps only that name.
smooth_variables <- function(smooth) {
  lapply(stats::setNames(nm = setdiff(c(smooth$term, smooth$by), "NA")), function(name) {
    variable <- str2lang(name)
    while (rlang::is_call(variable, "(")) variable <- variable[[2]]
    is_arithmetic <- rlang::is_call(variable, c("+", "-", "*", "/", "^", ":", "%in%"))
    if (is_arithmetic) call("I", variable) else variable
  })
}

# The names of the frame's columns that a smooth uses.
smooth_columns <- function(smooth) variable_names(smooth_variables(smooth))

# Those columns, under mgcv's names and in the smooth's units.
smooth_data <- function(smooth, frame) {
  columns <- smooth_columns(smooth)
  data <- stats::setNames(frame[columns], names(columns))
  data[names(smooth$units)] <- Map(`/`, data[names(smooth$units)], smooth$units)
  data
}

# About how many columns mgcv will build for a specification.
smooth_width <- function(spec, frame) {
  data <- smooth_data(spec, frame)
  levels <- function(names) prod(pmax(vapply(data[names], nlevels, 0), 1))
  basis <- function(margin) {
    numbers <- sum(!vapply(data[margin$term], is.factor, NA))
    if (inherits(margin, "re.smooth.spec")) {
      levels(margin$term)
    } else if (margin$bs.dim > 0) {
      margin$bs.dim * if (numbers > 0) levels(margin$term) else 1
    } else {
      c(1, 10, 30, 100)[1 + min(numbers, 3)] * levels(margin$term)
    }
  }
  prod(vapply(spec$margin %||% list(spec), basis, 0)) * levels(setdiff(spec$by, "NA"))
}

# For each smooth that a specification makes: the `smooth`, its columns `X` in the distinct rows,
# and their `index`.
build_smooths <- function(spec, model, frame, knots) {
  if (measures_distance(spec)) {
    spec$units <- vapply(smooth_data(spec, frame)[spec$term], function(x) stats::sd(unclass(x)), 0)
    spec$xt <- spec$xt %||% list(max.knots = 500)
    spec$point.con <- in_smooth_units(spec$point.con, spec)
    knots <- in_smooth_units(knots, spec)
  }
  data <- smooth_data(spec, frame)
  rows <- smooth_rows(spec, data)
  distinct <- length(unique(rows$data[[1]]))
  if (inherits(spec, c("cr.smooth.spec", "cc.smooth.spec")) && spec$bs.dim < 0) {
    spec$bs.dim <- min(10, max(3, distinct))
  }
  check_cells(spec$label, nrow(rows$data), smooth_width(spec, frame))
  smooths <- withCallingHandlers(
    construct_smooths(spec, rows$data, knots, if (centre_matters(spec, model, data)) data),
    error = function(error) {
      stop_input(parent = error, c(
        "The smooth {.code {spec$label}} cannot be built.",
        i = if (distinct < 10) "Its variable has {distinct} value{?s}. Use a linear term.",
        i = if (anyNA(levels(data[[spec$by]]))) "Give the level NA of {.field {spec$by}} a name."
      ))
    }
  )
  lapply(smooths, function(smooth) {
    list(X = smooth$X, index = rows$index, smooth = `[[<-`(smooth, "X", NULL))
  })
}

# Such a basis must not depend on the units, unless the user has given a range in them.
measures_distance <- function(spec) {
  has_range <- inherits(spec, "gp.smooth.spec") && isTRUE(spec$p.order[2] > 0)
  spec$dim > 1 && inherits(spec, paste0(c("tp", "ts", "ds", "gp"), ".smooth.spec")) && !has_range
}

# Knots, or the point of a constraint.
in_smooth_units <- function(points, spec) {
  if (!is.null(points)) {
    given <- Filter(length, lapply(stats::setNames(nm = spec$term), mgcv::get.var, points))
    Map(`/`, given, spec$units[names(given)])
  }
}

# In more rows than this, a smooth's one variable is rounded to about a thousand values.
most_exact_rows <- 5000

# The `data` of the distinct rows, and the `index` of each row among them.
smooth_rows <- function(spec, data) {
  keys <- data
  is_one_column <- spec$dim == 1 && is.double(data[[1]]) && NCOL(data[[1]]) == 1
  if (is_one_column && nrow(data) > most_exact_rows) {
    rounded <- rounded_covariate(as.vector(data[[1]]))
    data[[1]] <- rounded$values[rounded$index]
    keys[[1]] <- rounded$index
  }
  rows <- distinct_rows(keys)
  list(data = data[rows$example, , drop = FALSE], index = rows$index)
}

# A smooth sums to zero over the rows. Over which is of no account where the intercept, or the main
# effect of its `by` factor, takes up the difference.
centre_matters <- function(spec, model, data) {
  by_term <- term_variables(model$linear)
  main_effects <- variable_names(unlist(by_term[lengths(by_term) == 1]))
  isTRUE(spec$inter) ||
    is.factor(data[[spec$by]]) && !smooth_columns(spec)[[spec$by]] %in% main_effects
}

# The smooths in the `distinct` rows, centred on `all_rows` if those are given.
construct_smooths <- function(spec, distinct, knots, all_rows) {
  smooths <- mgcv::smoothCon(
    spec, all_rows %||% distinct, knots = Filter(length, knots), absorb.cons = TRUE,
    n = nrow(distinct), dataX = if (!is.null(all_rows)) distinct,
    # Otherwise t2() predicts under another constraint than it is fitted with.
    modCon = 3
  )
  if (!all(vapply(smooths, function(smooth) is.finite(sum(smooth$X, unlist(smooth$S))), NA))) {
    stop("Its basis is not finite. Give its variables in other units.", call. = FALSE)
  }
  smooths
}

# Version 0.3.0 fitted t2() under one constraint and kept another, whose columns are `Xp`.
warn_outdated_smooths <- function(fit) {
  for (smooth in Filter(function(smooth) !is.null(smooth[["Xp"]]), fit$model$smooths)) {
    warn_classed("terms", c(
      sprintf("This fit was saved by version 0.3.0, whose figures for `%s` are off.", smooth$label),
      i = "Fit it again."
    ))
  }
}

# The nearest of some `values`, half of them even and half at quantiles.
rounded_covariate <- function(x) {
  shares <- seq(0, 1, length.out = 512)
  ends <- range(x)
  sorted <- sort(x, method = "radix")
  marks <- sorted[1 + round(shares * (length(x) - 1))]
  values <- sort(unique(c(marks, ends[1] + shares[2:511] * diff(ends))))
  list(values = values, index = findInterval(x, values[-1] - diff(values) / 2) + 1L)
}

# As linear_part(). The first set of columns is what the penalty leaves free, or else the two
# smoothest, as for a cycle. The second is the bends, in units that the penalty makes alike.
smooth_part <- function(built, columns) {
  x <- built$X
  weights <- tabulate(built$index) / length(built$index)
  x <- x - rep(drop(weights %*% x), each = nrow(x))
  penalty <- Reduce(`+`, lapply(built$smooth$S, function(S) S / norm(S)), 0 * diag(ncol(x)))
  parts <- eigen(penalty, TRUE)
  is_free <- parts$values <= 1e-11 * max(parts$values)
  plain <- parts$vectors[, is_free, drop = FALSE]
  plain <- plain %*% whitening(x %*% plain, weights)
  bends <- parts$vectors[, !is_free, drop = FALSE] / rep(
    sqrt(parts$values[!is_free]), each = ncol(x)
  )
  if (ncol(bends) > 0) {
    if (ncol(plain) > 0) bends <- bends - plain %*% projection(x %*% bends, x %*% plain, weights)
    spread <- eigen(crossprod(sqrt(weights) * x %*% bends), TRUE)
    bends <- bends %*% spread$vectors / sqrt(sum(spread$values))
  }
  is_random <- inherits(built$smooth, "random.effect")
  first <- if (is_random) ncol(x) else if (ncol(plain) > 0) ncol(plain) else min(2, ncol(bends))
  map <- cbind(plain, bends)
  list(
    values = built$X %*% map, index = built$index, map = map, columns = columns,
    count = c(first, ncol(map) - first), is_random = is_random
  )
}
