# Writes every statement of some fits in the dialects of engines that cannot be run here, and has
# sqlglot parse them. SQLite gives the answers that lead from one statement to the next. Run by
# `make test-engines`; the statements are left in out/dialects.

library(maxspectrum)
options(maxspectrum.fetch = c(0, 0))

set.seed(1)
claims <- data.frame(
  loss = runif(3000)^-0.5, days = sample(30:60, 3000, TRUE), line = c("fire", "Fire", "motor"),
  lowest = c(0, 0.01)
)
connection <- DBI::dbConnect(RSQLite::SQLite(), ":memory:")
DBI::dbWriteTable(connection, "claims", claims, field.types = c(line = "TEXT COLLATE NOCASE"))

calls <- alist(
  fit_tail(loss ~ line, data, tail = "both", subset = line == "fire" | days %in% 30:40),
  fit_tail(
    pmin(loss / days, 1) ~ I(days %% 2 == 0), data,
    weights = sqrt(days), censored = loss / days >= 1, observed_above = lowest, counts = 2
  )
)

# dbplyr leaves BigQuery to bigrquery, which writes these functions as the standard does.
dialects <- list(
  tsql = dbplyr::simulate_mssql(), snowflake = dbplyr::simulate_snowflake(),
  oracle = dbplyr::simulate_oracle(), bigquery = dbplyr::simulate_dbi("BigQueryConnection"),
  mysql = dbplyr::simulate_mysql()
)

# The package with `name` replaced, for the length of `code`.
with_function <- function(name, replacement, code) {
  before <- get(name, asNamespace("maxspectrum"))
  utils::assignInNamespace(name, replacement(before), "maxspectrum")
  on.exit(utils::assignInNamespace(name, before, "maxspectrum"))
  code
}

statements_for <- function(call, dialect) {
  answers <- list()
  record <- function(ask) {
    function(query) {
      answer <- ask(query)
      if (!grepl("TYPEOF", dbplyr::sql_render(query))) answers <<- c(answers, list(answer))
      answer
    }
  }
  with_function("ask_database", record, eval(call, list(data = dplyr::tbl(connection, "claims"))))
  statements <- character()
  replay <- function(ask) {
    function(query) {
      statements <<- c(statements, gsub("\n", " ", dbplyr::sql_render(query)))
      answers[[length(statements)]]
    }
  }
  table <- dbplyr::tbl_lazy(claims, dialect, name = "claims")
  with_function("ask_database", replay, eval(call, list(data = table)))
  statements
}

dir.create("out/dialects", FALSE, TRUE)
for (name in names(dialects)) {
  statements <- suppressWarnings(unlist(lapply(calls, statements_for, dialects[[name]])))
  # An older dbplyr's stand-ins all quote with backticks, where real connections have their own way.
  if (name %in% c("tsql", "snowflake", "oracle")) statements <- chartr("`", "\"", statements)
  if (name == "bigquery") statements <- chartr("\"", "`", statements)
  writeLines(statements, file.path("out/dialects", paste0(name, ".sql")))
}
files <- Sys.glob("out/dialects/*.sql")
quit(status = system2(commandArgs(TRUE)[1], c("tools/dev/dialects.py", files)))
