# A fit inside PostgreSQL, beside fetching the column.

source("bench/common.R")
source("tests/testthat/helper-database.R")

local({
  connection <- local_postgres(environment())()
  withr::defer(DBI::dbDisconnect(connection))
  DBI::dbExecute(connection, "SET SEED TO 0.5")
  DBI::dbExecute(connection, paste(
    "CREATE TABLE claims AS SELECT (1 - random()) ^ (-0.5::float8) AS loss",
    "FROM generate_series(1, 10000000)"
  ))
  DBI::dbExecute(connection, "VACUUM ANALYZE claims")
  claims <- suppressWarnings(dplyr::tbl(connection, "claims"))
  inside <- function() fit_tail(loss ~ 1, claims)
  fetch <- function() DBI::dbGetQuery(connection, "SELECT loss FROM claims")$loss
  seconds <- race(inside, fetch, rounds = 3)
  fetched <- fit_tail(fetch(), "adaptive")
  store(name = "database", timed = TRUE, data.frame(
    fit_seconds = seconds[[1]], fetch_seconds = seconds[[2]],
    distance = abs(inside()$H - fetched$H) / sqrt(vcov(fetched)["H", "H"])
  ), "Ten million rows in PostgreSQL on the same machine, with its default settings.")
})
