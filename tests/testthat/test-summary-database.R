for (package in c("DBI", "dbplyr", "dplyr", "RSQLite")) skip_if_not_installed(package)
# dbplyr remarks on the age of RPostgreSQL's interface.
withr::local_options(rlib_warning_verbosity = "quiet")

engines <- local_engines(environment())
# Every table here is summarised by its database, however small.
withr::local_options(maxspectrum.fetch = c(0, 0))

claims <- withr::with_seed(1, data.frame(
  line = sample(c("fire", "motor", NA), 6000, TRUE), loss = round(1000 * rt(6000, 2)),
  weight = sample(0:3, 6000, TRUE) / 4, times = sample(3L, 6000, TRUE), open = runif(6000) < 0.1
))
claims$floor <- ifelse(claims$loss > 500 & claims$times == 1, 500, -1e9)

for (engine in names(engines)) {
  connection <- engines[[engine]]()
  upload <- function(data) upload_table(connection, data)
  table <- upload(claims)

  test_that(paste("a small table gives the fit of its rows:", engine), {
    tables <- DBI::dbListTables(connection)
    for (tail in c("right", "left", "both")) {
      expect_as_collected(table, fit_tail(loss ~ line, data, tail = tail))
    }
    fit <- quietly(fit_tail(loss / 2 ~ 1, table, subset = line == "fire"))
    fire <- claims$loss[claims$line %in% "fire"]
    expect_lt(distance(fit, quietly(fit_tail(fire / 2, "adaptive"))), 0.01)
    expect_match(printed(fit), "only it can take a database table")
    expect_identical(DBI::dbListTables(connection), tables)
  })

  test_that(paste("descriptions are computed in the database:", engine), {
    expect_as_collected(table, fit_tail(
      loss ~ line, data,
      weights = weight, counts = times, censored = open, observed_above = floor, trim = 2
    ))
    expect_as_collected(table, fit_tail(loss ~ 1, data, observed_below = max(claims$loss)))
    expect_input_error(fit_tail(loss ~ 1, table, weights = loss), "`weights` must be finite")
    expect_input_error(fit_tail(loss ~ 1, table, observed_above = 0), "must lie below")
    expect_input_error(fit_tail(loss ~ 1, table, method = "gls"), "database")
  })

  test_that(paste("a large table keeps its small risk sets:", engine), {
    skip_on_cran()
    set.seed(12)
    rows <- data.frame(entry = pareto(1e5, 1), part = 1:2)
    rows$x <- rows$entry * pareto(1e5)
    figures <- lapply(list(rows, upload(rows)), function(data) {
      tail_probability(fit_tail(x ~ part, data, observed_above = entry), 3)
    })
    expect_holds(figures[[2]], 1 / 9)
    expect_equal(figures[[2]]$estimate, figures[[1]]$estimate, tolerance = 0.003)
  })

  test_that(paste("a large table is summarised, whatever its law:", engine), {
    skip_on_cran()
    set.seed(2)
    x <- frechet(1e5)
    large <- data.frame(plain = x, shifted = x + 1e7, counted = as.integer(x), signed = rt(1e5, 3))
    table <- upload(large)
    for (name in names(large)) {
      fit <- quietly(fit_tail(stats::reformulate("1", name), table))
      expect_lt(distance(fit, quietly(fit_tail(large[[name]], "adaptive"))), 0.01)
      expect_lt(length(fit$spectrum$tally$events$value), 30000)
    }
    capped <- quietly(fit_tail(pmin(plain, 50) ~ 1, table, censored = plain >= 50))
    expect_lt(distance(capped, quietly(fit_tail(pmin(x, 50), censored = x >= 50))), 0.01)
  })

  test_that(paste("NULLs, decimals and awkward names work:", engine), {
    names <- DBI::dbQuoteIdentifier(connection, c('my "claims"; --', "select", "a b"))
    DBI::dbExecute(connection, sprintf(
      "CREATE TABLE %s (%s DECIMAL(12, 2), %s TEXT)", names[1], names[2], names[3]
    ))
    rows <- toString(sprintf("(%s, 'it''s')", c("NULL", "NULL", sprintf("%.2f", loss))))
    DBI::dbExecute(connection, paste("INSERT INTO", names[1], "VALUES", rows))
    table <- without_remarks(dplyr::tbl(connection, dbplyr::sql(paste("SELECT * FROM", names[1]))))
    expect_input_error(fit_tail(select ~ 1, table), "2 missing values")
    fits <- fit_tail(select ~ `a b`, table, na.rm = TRUE)
    expect_lt(distance(fits$fits[["it's"]], fit_tail(round(loss, 2), "adaptive")), 0.01)
    expect_equal(fits$fits[[1]]$n_dropped, 2)
    expect_input_error(fit_tail(`a b` ~ 1, table), "text")
    expect_input_error(fit_tail(select ~ 1, table, subset = which(select < 0)), "too few")
  })

  test_that(paste("a dropped connection is a classed error:", engine), {
    if (engine == "PostgreSQL") {
      own <- DBI::dbGetQuery(connection, "SELECT pg_backend_pid()")[[1]]
      other <- engines[[engine]]()
      DBI::dbGetQuery(other, sprintf("SELECT pg_terminate_backend(%d, 5000)", own))
      DBI::dbDisconnect(other)
      capture.output(type = "message", suppressWarnings(
        expect_input_error(fit_tail(loss ~ 1, table), "did not answer")
      ))
    }
    DBI::dbDisconnect(connection)
    expect_input_error(fit_tail(loss ~ 1, table), "did not answer")
  })
}
