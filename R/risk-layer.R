#' @rdname tail_quantile
#' @export
tail_layer <- function(fit, attachment, limit = Inf, level = 0.95, ..., per = c("value", "year"),
                       per_year = NULL, policy_limits = Inf, type = c("asymptotic", "block"),
                       block_length = NULL, newdata = NULL, by_row = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  unit <- fit_unit(fit)
  layers <- recycled(list(
    attachment = check_numbers(
      attachment, "attachment", "finite numbers of zero or more",
      function(x) is.finite(x) & (x >= 0 | has_origin(fit)), unit
    ),
    limit = check_numbers(limit, "limit", "positive numbers", function(x) x > 0, unit)
  ))
  by_row <- check_by_row(by_row, policy_limits, fit, newdata, nrow(options$asked$keys))
  if (by_row && is.null(newdata)) policy_limits <- of_fitted_rows(policy_limits, fit)
  book <- check_policy_limits(policy_limits, unit)
  if (missing(per) && !is.null(per_year)) per <- "year"
  is_yearly <- check_choice(per, c("value", "year"), "per") == "year"
  if (!is_yearly && !is.null(per_year)) stop_input("{.arg per_year} needs {.code per = \"year\"}.")
  events_of <- if (is_yearly) yearly_events(fit, per_year, NULL, options, by_cluster = FALSE)
  price <- if (by_row) row_layers else book_layers
  risk_table(fit, layers, options, if (is_yearly) "yearly_layer" else "layer", function(unit, i) {
    figures <- price(unit, options, layers, book)
    if (!is_yearly) {
      return(figures)
    }
    events <- events_of(unit, i)
    figures$note <- c(figures$note, events$note)
    scale_figures(figures, events$rate, events$margin)
  })
}

check_policy_limits <- function(limits, unit) {
  what <- "positive numbers, with Inf for no limit"
  limits <- check_numbers(limits, "policy_limits", what, function(x) x > 0, unit)
  if (length(limits) == 0) stop_input("{.arg policy_limits} is empty. Use Inf for no limit.")
  limits
}

# Whether the `limits` are one for each of a regression's `rows`, and not a book for every row.
check_by_row <- function(by_row, limits, fit, newdata, rows) {
  if (!is.null(by_row)) check_flag(by_row, "by_row")
  if (isTRUE(by_row) && !is_regression(fit)) {
    stop_input("{.arg by_row} is for a result of {.fn tail_regression}.")
  }
  if (length(limits) <= 1) {
    return(FALSE)
  }
  matches <- length(limits) %in% c(rows, if (is.null(newdata)) fit[["n_data_rows"]])
  if (isTRUE(by_row) && !matches) {
    stop_input(
      "{.arg policy_limits} must have one limit for each of the {rows} rows, not {length(limits)}."
    )
  }
  by_row %||% (matches && are_own_limits(limits, newdata))
}

# As many limits as rows are the fitted rows' own, or those of `newdata` if they are a column of it.
are_own_limits <- function(limits, newdata) {
  if (is.null(newdata)) {
    return(TRUE)
  }
  is_column <- any(vapply(newdata, identical, NA, limits))
  if (!is_column && length(unique(limits)) > 1) {
    warn_classed("book", c(
      "`policy_limits` is as long as `newdata`, but is read as a book that every row shares.",
      i = "For a limit for each row, use `by_row = TRUE`. For a book, use `by_row = FALSE`."
    ))
  }
  is_column
}

# A column of the data, in the rows that `subset` and `na.rm` left.
of_fitted_rows <- function(column, fit) {
  if (length(column) %in% fit[["n_data_rows"]]) column[fit$row_numbers] else column
}

# The cost of each layer to each row of a regression, whose own limit cuts it short.
row_layers <- function(fit, options, layers, limits) {
  widths <- pmin(outer(-layers$attachment, limits, "+"), layers$limit)
  is_reached <- as.vector(widths > 0)
  figures <- ask_figure(fit, options, "layer", layers$attachment, replace(widths, !is_reached, 1))
  figures[figure_columns] <- lapply(figures[figure_columns], `*`, is_reached)
  c(figures, note = "Each row has its own policy limit.")
}

# A book is priced for every row, in at most this many figures.
most_book_figures <- 5e7

# The mean cost over policies with these limits, each of which cuts the layer short. The errors of
# the pieces go together, so their limits add.
book_layers <- function(fit, options, layers, book) {
  pieces <- Map(layers$attachment, layers$limit, f = function(attachment, limit) {
    widths <- rle(sort(pmin(book - attachment, limit)[book > attachment]))
    list(width = widths$values, share = widths$lengths / length(book))
  })
  owner <- rep(seq_along(pieces), vapply(pieces, function(piece) length(piece$width), 0L))
  joined <- function(name) as.double(unlist(lapply(pieces, `[[`, name)))
  rows <- if (is_regression(fit)) nrow(options$asked$keys) else 1
  if (rows > 1 && as.double(rows) * length(owner) > most_book_figures) {
    stop_input(c(
      "{.arg policy_limits} is too large a book to price for each of {format_count(rows)} rows.",
      i = "Round the limits, as with {.code signif(limits, 2)}, or ask about fewer rows.",
      i = "For a limit for each row, give as many as there are rows, with {.code by_row = TRUE}."
    ))
  }
  figures <- ask_figure(fit, options, "layer", layers$attachment[owner], joined("width"))
  figures[figure_columns] <- lapply(figures[figure_columns], function(costs) {
    sums <- matrix(0, length(pieces), rows)
    sums[unique(owner), ] <- rowsum(joined("share") * matrix(costs, length(owner), rows), owner)
    as.vector(sums)
  })
  figures
}
