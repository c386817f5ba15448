# The rate of events for each row of a regression, by its place and its time.

# A covariate of time is cut into so many bins, and may bend the log of the rate at these shares of
# its range.
rate_bins <- 24
rate_knots <- c(0.15, 0.38, 0.62, 0.85)

# It has the `keys` of the places, the `basis` of the covariates of time, and for each place the
# core's `fits` or NULL. If the places are `sparse`, there is one fit of them all. `amounts` is from
# event_amounts(), or for a series the share of the rows that are events.
rate_model <- function(fit, amounts) {
  record <- fit$record
  names <- record[["places"]]$names
  frame <- fit$frame[c(names, record[["follows"]])]
  if (is_listed(record) && length(frame) > 0) frame <- rbind(frame, record[["lost"]]$frame)
  all <- if (is_listed(record)) all_events(amounts, record)
  number <- if (is.null(names)) rep(1L, length(all$at)) else group_numbers(frame[names])
  model <- list(keys = frame[examples_of(number), names, drop = FALSE])
  if (!is_listed(record)) {
    exact <- function(rate) list(coefficients = log(rate * amounts), root = 0, variation = 0)
    return(c(model, list(fits = lapply(record$places$rates, exact))))
  }
  model$basis <- lapply(frame[record[["follows"]]], basis_of)
  cells <- if (length(model$basis) > 0) time_cells(frame, model$basis, all$at, record$years)
  all$cell <- cells$number
  model$sparse <- if (is.null(all$exposure)) sparse_places(frame[names], number, all)
  parts <- if (is.null(model$sparse)) number else rep(1L, length(number))
  model$fits <- lapply(split_by(seq_along(parts), parts, max(parts)), function(rows) {
    events <- some_events(all, rows)
    if (length(events$at) > 0) {
      if (is.null(cells)) steady_rate(events, record$years) else changing_rate(events, cells)
    }
  })
  model
}

# How a column of the frame enters the log of the rate.
basis_of <- function(column) {
  if (is.factor(column)) {
    return(list(levels = nlevels(column)))
  }
  ends <- apply(cbind(column), 2, range)
  has_bends <- NCOL(column) == 1 && length(unique(column)) > length(rate_knots) + 2
  list(
    centre = colMeans(ends), unit = pmax(ends[2, ] - ends[1, ], 1e-300),
    knots = if (has_bends) rate_knots - 0.5
  )
}

# The columns for the rows of a `frame`. Each has the standard deviation 1 if it is spread evenly.
# They say which of them are the `bends` of which covariate.
rate_columns <- function(frame, basis) {
  parts <- Map(frame[names(basis)], basis, seq_along(basis), f = function(column, own, number) {
    straight <- if (is.null(own$levels)) {
      t((t(column) - own$centre) / own$unit)
    } else {
      (outer(as.integer(column), seq_len(own$levels), "==") - 1 / own$levels) / sqrt(12)
    }
    bends <- if (!is.null(own$knots)) abs(outer(drop(straight), own$knots, "-")) / 2
    list(
      columns = sqrt(12) * cbind(straight, bends),
      bends = rep(c(0L, number), c(ncol(straight), length(own$knots)))
    )
  })
  columns <- do.call(cbind, c(list(matrix(0, nrow(frame), 0)), lapply(parts, `[[`, "columns")))
  structure(columns, bends = unlist(lapply(parts, `[[`, "bends"), use.names = FALSE))
}

# The watched time in cells, each of one year and of nearly equal covariates. The covariates are
# known only at the events, so each event stands for the time that is nearest to it.
time_cells <- function(frame, basis, at, years) {
  columns <- rate_columns(frame, basis)
  year <- watched_periods(at, years)$period
  straight <- which(attr(columns, "bends") == 0)
  bins <- lapply(straight, function(j) as.integer(round(columns[, j] * rate_bins / sqrt(12))))
  number <- group_numbers(c(list(year), bins))
  widths <- event_widths(at, years)
  exposures <- sums_by(widths, number, max(number))
  means <- rowsum(cbind(at, columns) * widths, number) / exposures
  list(
    number = number, at = means[, 1], exposures = exposures, columns = means[, -1],
    years = dense_ranks(year[examples_of(number)]), bends = attr(columns, "bends")
  )
}

changing_rate <- function(events, cells) {
  if (!is.null(events$exposure)) {
    cells$exposures <- cells$exposures * events$exposure[nearest_rows(cells$at, events$at)]
  }
  cells$counts <- sums_by(events$total, events$cell, length(cells$at))
  cell_rate(cells, events)
}

# The core takes the rates of rows as a matrix, with a column for each and these rows. Rates of one
# `source` share their errors, whose loadings start at `error`.
rate_parts <- list(per_year = 1, variation = 2, source = 3, scatter = 4:6, error = 7)

# For the rows of a `frame`: their `rates`, and their places' latest `exposure`. A place that had no
# event has NA.
row_rates <- function(model, frame) {
  keys <- Map(c, lapply(model$keys, unclass), lapply(frame[names(model$keys)], unclass))
  known <- seq_len(nrow(model$keys))
  codes <- if (length(keys) > 0) group_numbers(keys) else rep(1L, 1 + nrow(frame))
  place <- match(codes[-known], codes[known])
  shares <- if (!is.null(model$sparse)) sparse_shares(model$sparse, frame, place)
  source <- if (is.null(shares)) place else rep(1L, nrow(frame))
  columns <- cbind(rep(1, nrow(frame)), rate_columns(frame, model[["basis"]]))
  rates <- matrix(NA_real_, max(rate_parts$scatter) + ncol(columns) + !is.null(shares), nrow(frame))
  exposure <- rep(NA_real_, nrow(frame))
  for (rows in split(seq_along(source), source)) {
    found <- model$fits[[source[rows[1]]]]
    if (is.null(found)) next
    own <- columns[rows, , drop = FALSE]
    rates[, rows] <- t(cbind(
      per_year = exp(own %*% found$coefficients) * (shares$share[rows] %||% 1),
      variation = found$variation, source = (if (is.null(shares)) place else codes[-known])[rows],
      scatter = matrix(found$scatter %||% 0, length(rows), 3, byrow = TRUE),
      loadings = cbind(own %*% matrix(found$root, ncol(own)), shares$error[rows])
    ))
    exposure[rows] <- found$exposure %||% NA
  }
  list(rates = rates, exposure = exposure)
}

describe_rate_model <- function(fit) {
  record <- fit$record
  if (length(fit$frame) == 0) {
    return(NULL)
  }
  if (!is_listed(record)) {
    return(if (record$kind == "series") "A figure in years is for a whole year like its row.")
  }
  paste(collapse = " ", c(
    if (!is.null(record[["places"]])) {
      sprintf("Each %s has its own share of those.", paste(record$places$names, collapse = " and "))
    },
    if (!is.null(record[["follows"]])) sprintf("The rate follows %s.", toString(record$follows)),
    if (length(fit$frame) > length(c(record[["places"]]$names, record[["follows"]]))) {
      "It follows no other term, so a figure in years is for events that are all like its row."
    }
  ))
}
