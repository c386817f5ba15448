# The queries behind a database's tally. A cell is the rows of one group and kind whose values
# share a logarithmic bucket.

buckets_per_log <- 512

open_database <- function(input) {
  connection <- dbplyr::remote_con(input$table)
  first <- ask_database(dplyr::collect(utils::head(input$table, 1)))
  for (name in c("x", setdiff(input$given, "censored"))) {
    check_type(first[[paste0("tail_", name)]], if (name == "x") input$name else name)
  }
  is_sqlite <- inherits(connection, "SQLiteConnection")
  log <- "LN"
  if (is_sqlite && inherits(try(DBI::dbGetQuery(connection, "SELECT LN(2)"), TRUE), "try-error")) {
    ask_database(RSQLite::initExtension(connection))
    log <- "LOG"
  }
  short_name <- any(grepl("spark|hive|databricks|mysql|maria", class(connection), TRUE))
  list(
    connection = connection, from = dbplyr::sql_render(input$table, subquery = TRUE),
    keys = unname(input$keys), given = input$given, log = log, is_sqlite = is_sqlite,
    double = if (short_name) "DOUBLE" else "DOUBLE PRECISION"
  )
}

ask_database <- function(code) {
  # Some drivers report a failed query by a warning and NULL.
  result <- tryCatch(code, error = identity)
  if (is.null(result) || inherits(result, "error")) {
    stop_input(parent = result, c(
      "The database did not answer the query for {.arg data}.",
      i = "Check that the connection is open, and that the formula names columns of the table."
    ))
  }
  result
}

sql_number <- function(x) sprintf("%.17e", x)

# The rows as doubles with plain names. `v` is the column to tally.
rows_sql <- function(database, column, tail) {
  cast <- function(name) sprintf("CAST(tail_%s AS %s)", name, database$double)
  numbers <- c("x", setdiff(database$given, "censored"))
  oriented <- sprintf(switch(tail, right = "%s", left = "-%s", both = "ABS(%s)"), cast(column))
  columns <- c(
    sprintf("tail_%s AS %s", database$keys, database$keys),
    paste(oriented, "AS v"), paste(cast(numbers), "AS", numbers),
    if ("censored" %in% database$given) "CAST(tail_censored AS INTEGER) AS censored",
    # SQLite lets a numeric column hold text, which it would read as zero.
    if (database$is_sqlite) "TYPEOF(tail_x) IN ('text', 'blob') AS is_text"
  )
  sprintf("SELECT %s FROM (%s) AS source", toString(columns), database$from)
}

# Positive and negative buckets interleave; zero and what is not finite have their own.
bucket_sql <- function(database, density) {
  if (is.infinite(density)) {
    return("v")
  }
  bucket <- function(v) sprintf("2 * FLOOR(%s(%s) * %s)", database$log, v, sql_number(density))
  sprintf(
    paste(
      "CASE WHEN ABS(v) > %s THEN 0.25 WHEN v > 0 THEN",
      "%s WHEN v < 0 THEN %s + 1 WHEN v = 0 THEN 0.5 END"
    ),
    "1.797693134862315e308", bucket("v"), bucket("-v")
  )
}

sql_rules <- c(
  counts = "counts >= 0 AND counts = FLOOR(counts)", weights = "weights >= 0 AND weights < 1e150",
  censored = "censored IN (0, 1)", observed_above = "x > observed_above",
  observed_below = "x <= observed_below"
)

cells_sql <- function(database, column, tail, density, where = NULL) {
  given <- database$given
  factors <- intersect(c("counts", "weights"), given)
  sum_of <- function(...) {
    if (length(c(...)) == 0) "COUNT(*)" else sprintf("SUM(%s)", paste(c(...), collapse = " * "))
  }
  rules <- c(sql_rules[given], x = if (database$is_sqlite) "NOT is_text")
  sums <- c(
    records = "COUNT(*)", n = sum_of(setdiff(factors, "weights")), mass = sum_of(factors),
    squares = sum_of(factors, setdiff(factors, "counts")), moment = sum_of(factors, "v"),
    low = "MIN(v)", high = "MAX(v)",
    stats::setNames(
      sprintf("SUM(CASE WHEN x IS NULL OR (%s) THEN 0 ELSE 1 END)", rules),
      sprintf("bad_%s", names(rules))
    )
  )
  where <- c(
    where, sprintf("(%s <> 0 OR %s IS NULL)", factors, factors), if (column != "x") "x IS NOT NULL"
  )
  kind <- if (column == "x" && "censored" %in% given) "censored"
  by <- c(database$keys, kind, "bucket")
  sprintf(
    paste(
      "SELECT %s FROM (SELECT numbers.*, CAST(%s AS %s) AS",
      "bucket FROM (%s) AS numbers%s) AS cells GROUP BY %s"
    ),
    toString(c(by, sprintf("CAST(%s AS %s) AS %s", sums, database$double, names(sums)))),
    bucket_sql(database, density), database$double, rows_sql(database, column, tail),
    if (length(where) > 0) paste(" WHERE", paste(where, collapse = " AND ")) else "", toString(by)
  )
}

fetch_cells <- function(database, ...) {
  cells <- ask_database(DBI::dbGetQuery(database$connection, cells_sql(database, ...)))
  if (nrow(cells) == 0) {
    return(data.frame())
  }
  numbers <- setdiff(names(cells), database$keys)
  cells[numbers] <- lapply(cells[numbers], as.double)
  cells$kind <- cells$censored %||% 0
  cells
}
