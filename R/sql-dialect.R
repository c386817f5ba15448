# Pieces of SQL, as calls that dbplyr turns into each engine's dialect, and the asking itself.

# RSQLite warns of text among numbers, which check_sqlite_types() makes an error. RMySQL remarks
# on every decimal.
ask_database <- function(query) {
  hush <- hush_matching("mixed type|imported as numeric")
  with_cause(
    withCallingHandlers(as.data.frame(dplyr::collect(query)), warning = hush),
    "The database did not answer a query for {.arg data}."
  )
}

# The first element of `choices` whose name matches the class of the table's connection.
for_engine <- function(table, choices) {
  engine <- toString(class(dbplyr::remote_con(table)))
  choices[[Position(function(pattern) grepl(pattern, engine, TRUE), names(choices))]]
}

is_sqlite <- function(table) inherits(dbplyr::remote_con(table), "SQLiteConnection")

# Older builds of SQLite keep their mathematics in an extension.
load_mathematics <- function(table) {
  asks <- function() DBI::dbGetQuery(dbplyr::remote_con(table), "SELECT EXP(0)")
  if (is_sqlite(table) && inherits(try(asks(), TRUE), "try-error")) {
    RSQLite::initExtension(dbplyr::remote_con(table))
  }
}

# Text that differs whenever the bytes of `text` do, whatever its collation. dbplyr has no word
# for that.
sql_fingerprint <- function(table, text) {
  sql <- dbplyr::sql
  for_engine(table, list(
    "sqlite|mysql|maria" = call("HEX", text),
    redshift = call("MD5", text),
    "postgres|PqConn" = call("%COLLATE%", call("as.character", text), sql("\"C\"")),
    "sql server" = call(
      "CONVERT", sql("VARCHAR(MAX)"), call("CONVERT", sql("VARBINARY(MAX)"), text), 2L
    ),
    "oracle|OraConn" = call("RAWTOHEX", call("STANDARD_HASH", text)),
    bigquery = call("TO_HEX", call("MD5", text)),
    "." = call("MD5", text)
  ))
}

# dbplyr takes milliseconds for each call, so a piece that will be repeated is written once.
sql_written <- function(table, piece) {
  if (!is.call(piece)) {
    return(piece)
  }
  dbplyr::translate_sql(!!piece, con = dbplyr::remote_con(table), window = FALSE)
}

# The named `aggregates` for each group of a table, to be collected at once. dbplyr takes longer
# over each column of a summary than a database over a small table, so it is given all as one.
sql_summary <- function(table, aggregates) {
  connection <- dbplyr::remote_con(table)
  written <- dbplyr::translate_sql(!!!unname(aggregates), con = connection, window = FALSE)
  labels <- dbplyr::escape(dbplyr::ident(names(aggregates)), FALSE, NULL, connection)
  last <- length(aggregates)
  columns <- dbplyr::sql(toString(c(paste(written, "AS", labels)[-last], written[[last]])))
  columns <- stats::setNames(list(columns), names(aggregates)[last])
  dplyr::summarise(table, !!!columns, .groups = "drop")
}

# dbplyr cannot see the columns within written SQL, and might use them before they are named. A
# filter on a new column makes it name them first.
as_subquery <- function(table) {
  fenced <- dplyr::filter(dplyr::mutate(table, fence = 1L), !!quote(fence == 1L))
  dplyr::select(fenced, -"fence")
}

# PostgreSQL expects as many buckets as there are distinct values, and so sorts every row. A
# subquery with a limit hides that number, and is worked out once for each row. This limit, unlike
# an offset, leaves the scan parallel.
as_opaque <- function(table) {
  if (!for_engine(table, list(redshift = FALSE, "postgres|PqConn" = TRUE, "." = FALSE))) {
    return(table)
  }
  query <- dbplyr::sql(paste(dbplyr::sql_render(table), "LIMIT ALL"))
  dplyr::tbl(dbplyr::remote_src(table), query, vars = colnames(table))
}

# No literal for infinity is portable, so this size stands for it. Oracle's numbers end at 1e126.
sql_infinity <- 1e100

from_sql_number <- function(x) {
  x <- as.double(x)
  ifelse(abs(x) >= sql_infinity * (1 - 1e-9), x * Inf, x)
}

# dbplyr keeps 15 digits of a number. The exponent makes most engines read a double.
sql_number <- function(x) {
  if (is.na(x)) {
    return(dbplyr::sql("NULL"))
  }
  x <- max(-sql_infinity, min(x, sql_infinity))
  dbplyr::sql(sprintf(if (x < 0) "(%s)" else "%s", equal_number(x, "%.*e", 0:16)))
}

# Plain numbers become literals.
sql_operand <- function(x) if (is.double(x) && !is.object(x)) sql_number(x) else x

# dbplyr adds no brackets of its own.
sql_op <- function(name, ...) {
  operation <- as.call(c(as.name(name), lapply(list(...), sql_operand)))
  if (grepl("^[[:alpha:]]", name)) operation else call("(", operation)
}

# NULL if there are no `parts`.
sql_join <- function(name, parts) Reduce(function(left, right) sql_op(name, left, right), parts)

any_of <- function(conditions) sql_join("|", conditions) %||% sql_op("==", 0L, 1L)

# Conditions and values by turns. A last value without a condition is for all other rows.
sql_case <- function(...) {
  parts <- lapply(list(...), sql_operand)
  if (length(parts) %% 2 == 1) parts <- append(parts, TRUE, length(parts) - 1)
  pairs <- .mapply(call, list("~", parts[c(TRUE, FALSE)], parts[c(FALSE, TRUE)]), NULL)
  as.call(c(as.name("case_when"), pairs))
}

# Oracle takes 1,000 items in a list.
sql_in <- function(value, items) {
  any_of(lapply(split(items, seq_along(items) %/% 1000), function(items) {
    if (length(items) == 1) {
      return(sql_op("==", value, items))
    }
    if (!is.double(items) || is.object(items)) {
      return(sql_op("%in%", value, items))
    }
    # Versions of dbplyr bracket written SQL differently after %in%, and not at all after this.
    sql_op("%IN%", value, dbplyr::sql(sprintf("(%s)", toString(vapply(items, sql_number, "")))))
  }))
}

# EXP(0) is a double everywhere. The type of a cast has many names, and dbplyr's is often a decimal.
sql_double <- function(value) sql_op("*", value, quote(exp(0L)))

# LOG has the base 10 in some builds of SQLite.
sql_log <- function(value) sql_op("/", sql_op("log", value), quote(log(exp(1L))))

sql_sum <- function(value) call("sum", value, na.rm = TRUE)

# The number of rows for which a condition holds.
sql_count <- function(condition) sql_sum(sql_double(sql_case(condition, 1L, 0L)))
