# The query that counts a table's rows into cells. A cell is the rows of one group and kind whose
# values share a logarithmic bucket.

buckets_per_log <- 512

# Positive and negative buckets interleave; zero and what is not finite have their own.
bucket_sql <- function(density) {
  v <- quote(v)
  if (is.infinite(density)) {
    return(v)
  }
  bucket <- function(v) sql_op("*", sql_op("floor", sql_op("*", sql_log(v), density)), 2L)
  sql_case(
    sql_op(">=", sql_op("abs", v), sql_infinity), 0.25, sql_op(">", v, 0L), bucket(v),
    sql_op("<", v, 0L), sql_op("+", bucket(sql_op("-", v)), 1L), sql_op("==", v, 0L), 0.5
  )
}

# Whether a row breaks one of row_rules.
faulty_sql <- function(input) {
  columns <- lapply(rlang::syms(stats::setNames(nm = c("x", input$given))), number_term)
  scope <- new_scope(input$table, c(columns, list(lowest = columns$x)))
  tests <- lapply(row_rules[input$given], function(rule) {
    translate(rule$test, list2env(list(counts = 1), parent = baseenv()), scope)$test
  })
  is_sound <- sql_join("&", tests) %||% sql_op("==", 1L, 1L)
  sql_case(sql_op("|", quote(is.na(x)), is_sound), 0L, 1L)
}

# The cells of `column`, among the rows for which `where` holds. Their `kind` is 0 for events, 1 for
# censored rows and 2 for rows that do not count. The values have the input's `tail` on the right.
cells_query <- function(input, column, density, where) {
  has <- function(names) lapply(intersect(names, input$given), as.name)
  factors <- has(c("counts", "weights"))
  total <- function(parts) if (length(parts) == 0) quote(n()) else sql_sum(sql_join("*", parts))
  v <- as.name(column)
  tail <- if (column == "x") input$tail else "right"
  v <- switch(tail, right = v, left = sql_op("-", v), both = sql_op("abs", v))
  kinds <- c(
    # A limit counts only with its value.
    if (column != "x") list(quote(is.na(x)), 2L),
    unlist(lapply(factors, function(factor) list(sql_op("==", factor, 0L), 2L))),
    if (column == "x" && "censored" %in% input$given) list(quote(censored == 1L), 1L)
  )
  is_first <- column == "x" && is.null(where)
  rows <- dplyr::mutate(input$table, v = !!v)
  if (!is.null(where)) rows <- dplyr::filter(rows, !!where)
  by <- c(list(bucket = bucket_sql(density)), kind = if (length(kinds) > 0) {
    do.call(sql_case, c(kinds, 0L), quote = TRUE)
  })
  rows <- dplyr::group_by(dplyr::mutate(rows, !!!by), !!!rlang::syms(c(input$by, names(by))))
  # These sums are the same in every query, unless the table has changed.
  checks <- lapply(rlang::syms(varying_columns(input)), function(x) {
    sql_op("coalesce", sql_op("/", x, sql_op("+", sql_op("abs", x), 1)), 0)
  })
  sql_summary(rows, Filter(length, list(
    records = quote(n()), counted = total(has("counts")), mass = total(factors),
    squares = total(c(factors, has("weights"))), moment = total(c(factors, quote(v))),
    low = quote(min(v, na.rm = TRUE)), high = quote(max(v, na.rm = TRUE)),
    check = if (length(checks) > 1 && is.null(where)) sql_sum(sql_join("+", checks)),
    n_doubted = if (is_first) sql_sum(quote(doubted)),
    n_faulty = if (is_first) sql_sum(faulty_sql(input))
  )))
}

# The values, and each limit that differs between rows.
varying_columns <- function(input) {
  c("x", setdiff(intersect(input$given, limit_arguments), names(input$constants)))
}

fetch_cells <- function(input, column, density = buckets_per_log, where = NULL) {
  cells <- ask_database(cells_query(input, column, density, where))
  # In a query, a column of that name would hide the function n().
  names(cells)[names(cells) == "counted"] <- "n"
  numbers <- setdiff(names(cells), input$by)
  cells[numbers] <- lapply(cells[numbers], as.double)
  cells[c("low", "high")] <- lapply(cells[c("low", "high")], from_sql_number)
  cells$kind <- cells$kind %||% numeric(nrow(cells))
  cells$density <- rep(density, nrow(cells))
  cells
}

refuse_change <- function() {
  stop_fit(c(
    "The table changed while it was being read.",
    i = "Fit again within a transaction, or on rows that do not change."
  ))
}

# Two readings of the same rows must agree in these sums.
check_unchanged <- function(before, after, sums) {
  for (name in intersect(sums, names(before))) {
    totals <- c(sum(before[[name]], na.rm = TRUE), sum(after[[name]], na.rm = TRUE))
    slack <- if (name == "records") 0 else 1e-9 * sum(abs(before[[name]]), na.rm = TRUE)
    if (abs(diff(totals)) > slack) refuse_change()
  }
}
