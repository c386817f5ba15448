# The columns that the core fits. Each term becomes a `block` of its distinct rows, in columns that
# are centred and free of units. `map` takes their coefficients to those of the model matrix.

regression_design <- function(model, frame, knots) {
  for (name in names(Filter(function(column) identical(nlevels(column), 1L), frame))) {
    stop_input(
      c("{.field {name}} has one level only in these rows.", i = "Leave it out of {.arg formula}.")
    )
  }
  for (name in numeric_covariates(model, frame)) check_magnitude(frame[[name]], name)
  first <- in_formula(linear_matrix(model, frame[1, , drop = FALSE]))
  model$contrasts <- attr(first, "contrasts")
  owner <- attr(first, "assign")
  parts <- lapply(linear_terms(model), linear_part, model, frame, owner)
  names <- colnames(first)
  model$labels <- attr(model$linear, "term.labels")
  specs <- model$smooths
  model$smooths <- list()
  for (built in unlist(lapply(specs, build_smooths, model, frame, knots), FALSE)) {
    columns <- length(names) + seq_len(ncol(built$X))
    parts <- c(parts, list(smooth_part(built, columns)))
    names <- c(names, paste0(built$smooth$label, ".", seq_along(columns)))
    model$labels <- c(model$labels, built$smooth$label)
    owner <- c(owner, rep(length(parts), length(columns)))
    model$smooths <- c(model$smooths, list(built$smooth))
  }
  model$owner <- owner
  model$deficient <- which(vapply(parts, function(part) isTRUE(part$is_deficient), NA))
  c(model, joined_parts(parts, names, nrow(frame)))
}

# A part has the `values` of its distinct rows, their `index`, the `map` to its `columns` of the
# model matrix, and the `count` of its columns in each set.
joined_parts <- function(parts, names, n) {
  terms <- which(vapply(parts, function(part) sum(part$count) > 0, NA))
  # The core needs a column, if only one of zeros.
  nothing <- list(values = matrix(0), index = rep(1L, n), map = matrix(0), columns = 1, count = 1L)
  if (length(terms) == 0) terms <- length(parts <- c(parts, list(nothing)))
  parts <- lapply(parts[terms], function(part) {
    centre <- drop(tabulate(part$index, nrow(part$values)) %*% part$values) / n
    map <- matrix(0, length(names), length(centre))
    map[part$columns, ] <- part$map
    map[1, ] <- map[1, ] - centre
    part[c("values", "map", "width")] <- list(
      part$values - rep(centre, each = nrow(part$values)), map, length(centre)
    )
    part
  })
  each <- function(name) lapply(parts, `[[`, name)
  sizes <- lengths(each("count"))
  sets <- list(
    count = as.integer(unlist(each("count"))), term = rep(terms, sizes),
    is_curve = sequence(sizes) == 2,
    is_random = rep(vapply(each("is_random"), isTRUE, NA), sizes)
  )
  list(
    blocks = lapply(parts, `[`, c("values", "width", "index")),
    sets = lapply(sets, `[`, sets$count > 0),
    map = `rownames<-`(do.call(cbind, each("map")), names)
  )
}

linear_matrix <- function(model, frame) {
  attr(frame, "terms") <- model$linear
  stats::model.matrix(model$linear, frame, contrasts.arg = model$contrasts)
}

# Some `columns` of the linear terms, of `width` in all, in some `rows`. The other columns are held
# for only a run of rows at a time.
linear_columns <- function(model, frame, rows, columns, width) {
  do.call(rbind, lapply(in_runs(rows, as.integer(ceiling(2e7 / width))), function(run) {
    unname(linear_matrix(model, frame[run, , drop = FALSE]))[, columns, drop = FALSE]
  }))
}

# The terms whose variables are among this one's are taken out of it, so that neither an origin nor
# the choice of contrasts matters. The levels of a factor are treated alike, however rare.
# `owner` has the term of each column.
linear_part <- function(term, model, frame, owner) {
  label <- attr(model$linear, "term.labels")[term]
  variables <- frame[names(term_codes(model, term))]
  rows <- distinct_rows(variables)
  before <- which(owner %in% c(0, parent_terms(model, term)))
  columns <- c(before, which(owner == term))
  check_cells(label, length(rows$example), length(columns))
  x <- linear_columns(model, frame, rows$example, columns, length(owner))
  own <- x[, -seq_along(before), drop = FALSE]
  parents <- x[, seq_along(before), drop = FALSE]
  check_magnitude(own, label)
  weights <- if (all(vapply(variables, is.factor, NA))) rep(1, nrow(x)) else tabulate(rows$index)
  weights <- weights / sum(weights)
  taken <- projection(own, parents, weights)
  rest <- own - parents %*% taken
  map <- whitening(rest, weights, sqrt(drop(weights %*% own^2)))
  list(
    values = rest %*% map, index = rows$index, map = rbind(-taken %*% map, map),
    columns = columns, count = ncol(map), is_deficient = ncol(map) < ncol(own)
  )
}

# The model matrix of some rows.
model_matrix <- function(model, frame) {
  smooth_matrix <- function(smooth) mgcv::PredictMat(smooth, smooth_data(smooth, frame))
  do.call(cbind, c(list(linear_matrix(model, frame)), lapply(model$smooths, smooth_matrix)))
}
