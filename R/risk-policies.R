# The limits of policies: a book that every law shares, or one for each row of a regression.

check_policy_limits <- function(limits, unit) {
  what <- "positive numbers, with Inf for no limit"
  limits <- check_numbers(limits, "policy_limits", what, function(x) x > 0, unit)
  if (length(limits) == 0) stop_input("{.arg policy_limits} is empty. Use Inf for no limit.")
  limits
}

names_groups <- function(limits, distribution) {
  labels <- distribution$labels
  length(labels) > 1 && length(limits) == length(labels) && setequal(names(limits), labels)
}

# Whether the `limits` are one for each row or group, and not a book for every one.
check_by_row <- function(by_row, limits, distribution, newdata) {
  if (!is.null(by_row)) check_flag(by_row, "by_row")
  if (isTRUE(by_row) && !has_rows(distribution)) {
    stop_input("{.arg by_row} is for a result of {.fn tail_regression}.")
  }
  if (length(limits) <= 1 || !has_rows(distribution)) {
    return(names_groups(limits, distribution))
  }
  rows <- length(distribution)
  matches <- length(limits) %in% c(rows, distribution$data_rows$count)
  if (isTRUE(by_row) && !matches) {
    stop_input(
      "{.arg policy_limits} must have one limit for each of the {rows} rows, not {length(limits)}."
    )
  }
  by_row %||% (matches && (!is.null(distribution$data_rows) || is_column_of(newdata, limits)))
}

# As many limits as new rows are their own only if they are a column of `newdata`.
is_column_of <- function(newdata, limits) {
  if (is.null(newdata)) {
    stop_input(c(
      "{.arg policy_limits} has as many limits as the distribution has rows.",
      i = "For a limit for each row, use {.code by_row = TRUE}. For a book, {.code by_row = FALSE}."
    ))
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

# A column of the data is taken in the rows that `subset` and `na.rm` left.
limits_of_rows <- function(limits, distribution) {
  fitted <- distribution$data_rows
  if (length(limits) %in% fitted$count) limits <- limits[fitted$numbers]
  if (names_groups(limits, distribution)) limits <- limits[distribution$labels]
  check_policy_limits(limits, distribution$unit)
}

# The different `limits`, from the least up, and the `shares` of the policies that have them.
policy_book <- function(limits, unit) {
  book <- rle(sort(check_policy_limits(limits, unit)))
  list(limits = book$values, shares = book$lengths / length(limits))
}

# The terms of the layers for the core, when each row's own limit cuts them short.
own_policies <- function(layers, limits, distribution) {
  limits <- limits_of_rows(limits, distribution)
  widths <- pmax(pmin(outer(-layers$attachment, limits, "+"), layers$limit), 0)
  list(spans = widths, limits = Inf, shares = 1)
}

# A book is priced for every row, in at most this many pieces.
most_book_pieces <- 5e7

# The same, when every law has a book of policies with these limits.
shared_policies <- function(layers, limits, distribution) {
  book <- policy_book(limits, distribution$unit)
  below <- function(x) findInterval(x, book$limits)
  pieces <- sum(below(layers$attachment + layers$limit) - below(layers$attachment))
  rows <- length(distribution)
  if (has_rows(distribution) && rows > 1 && as.double(rows) * pieces > most_book_pieces) {
    stop_input(c(
      "{.arg policy_limits} is too large a book to price for each of {format_count(rows)} rows.",
      i = "Round the limits, as with {.code signif(limits, 2)}, or ask about fewer rows.",
      i = "For a limit for each row, give as many as there are rows, with {.code by_row = TRUE}."
    ))
  }
  book
}
