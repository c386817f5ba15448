# Risk figures of a regression, for each row of `newdata`.

# For the core: the `effects` of the rows that are `known` in full, and their `covariances`.
row_effects <- function(fit, frame, n) {
  known <- known_rows(frame, n)
  size <- seq_along(fit$model$owner)
  heaviness <- length(size) + size
  covariance <- fit$shrunk$covariance
  parts <- lapply(split(known, as.integer(seq_along(known) %/% 20000)), function(rows) {
    part <- frame[rows, , drop = FALSE]
    x <- if (length(frame) > 0) model_matrix(fit$model, part) else matrix(1, length(rows))
    effects <- x %*% matrix(fit$shrunk$mean, ncol = 2)
    form <- function(a, b) rowSums((x %*% covariance[a, b]) * x)
    list(
      effects = t(effects), offsets = frame_offset(fit$model, part) %||% numeric(length(rows)),
      covariances = rbind(form(size, size), form(size, heaviness), form(heaviness, heaviness))
    )
  })
  joined <- function(name) as.double(unlist(lapply(parts, `[[`, name), use.names = FALSE))
  c(
    lapply(stats::setNames(nm = c("effects", "offsets", "covariances")), joined),
    list(known = known)
  )
}

# The figures for each of the `asked` rows and, within it, for each element of `request$at`. That,
# and `request$limit`, may instead be a matrix with a column for each row.
regression_figures <- function(fit, asked, request) {
  n <- nrow(asked$keys)
  rows <- row_effects(fit, asked$frame, n)
  each <- NROW(request$at)
  for (name in c("at", if (!is.null(request$limit)) "limit")) {
    request[[name]] <- as.double(matrix(request[[name]], each, n)[, rows$known])
  }
  figures <- conditional_figures(fit$law, rows, request, rep(seq_along(rows$known), each = each))
  places <- rep(seq_len(n) %in% rows$known, each = each)
  for (name in c("estimate", "lower", "upper")) {
    figures[[name]] <- replace(rep(NA_real_, length(places)), places, figures[[name]])
  }
  figures
}

# The fit with the errors that dependence between its rows gives it.
with_dependence <- function(fit, block_length) {
  inflation <- regression_inflation(fit, block_length)
  fit$shrunk$covariance <- inflation * fit$shrunk$covariance
  # The estimate stays as it is.
  estimate <- seq_len(length(fit$law$table) / 7)
  wider <- from_core(rs_reference(fit$usual$spectrum, inflation))$table
  fit$law$table[-estimate] <- wider[-estimate]
  fit
}
