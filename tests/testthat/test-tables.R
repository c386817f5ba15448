for (package in c("DBI", "dbplyr", "dplyr", "RSQLite", "survival")) skip_if_not_installed(package)
withr::local_options(rlib_warning_verbosity = "quiet")

engines <- local_engines(environment())
policies <- withr::with_seed(1, data.frame(
  loss = pareto(1500), exposure = sample(50:150, 1500, TRUE), lim = 0.5, open = c("Y", "N", "N"),
  line = c("fire", "Fire", "fire", "motor", "Fire")
))
policies$cents <- as.integer(100 * policies$loss)

for (engine in names(engines)) {
  connection <- engines[[engine]]()
  table <- upload_table(connection, policies)

  test_that(paste("random calls on random tables are as in memory:", engine), {
    skip_on_cran()
    seeds <- eval(str2lang(Sys.getenv("MAXSPECTRUM_TABLE_SEEDS", "1:2")))
    fitted <- unlist(lapply(seeds, function(seed) {
      set.seed(seed + 1000 * match(engine, names(engines)))
      table <- random_table(connection, 1200)
      replicate(8, {
        # Most calls are left to SQL alone.
        withr::local_options(maxspectrum.fetch = if (runif(1) < 0.15) c(1e4, 1e4) else c(0, 1e4))
        !is.null(expect_as_collected(table, !!random_table_call())$H)
      })
    }))
    expect_gt(mean(fitted), 0.3)
  })

  for (most in c(0, 1e4)) test_that(paste("SQL's ways are not R's:", engine, "fetching", most), {
    withr::local_options(maxspectrum.fetch = c(most, most))
    expect_as_collected(table, fit_tail(cents / exposure ~ 1, data))
    expect_named(quietly(fit_tail(loss ~ line, table))$fits, c("Fire", "fire", "motor"))
    expect_equal(nobs(fit_tail(loss ~ 1, table, subset = line == "fire")), 600)
    expect_input_error(fit_tail(loss ~ 1, table, censored = open), "TRUE or FALSE, not text")
    expect_input_error(fit_tail(loss ~ 1, table, censored = lim), "or 1 or 0, but .* it is 0.5")
    settings <- list(lim = 3)
    expect_equal(glance(fit_tail(loss ~ 1, table, trim = settings$lim))$n_trimmed, 3)
    expect_equal(nobs(fit_tail(loss ~ 1, table, subset = NULL, observed_below = Inf)), 1500)
    expect_input_error(fit_tail(loss / (exposure - 50L) ~ 1, table), "infinite")

    holed <- transform(policies, loss = replace(loss, 1:200, c(NA, NaN)), times = 2)
    holed$times[1] <- NA
    holed <- upload_table(connection, holed)
    expect_equal(fit_tail(pmin(loss, 1e4) ~ 1, holed, na.rm = TRUE)$n_dropped, 200)
    expect_as_collected(holed, fit_tail(
      loss ~ 1, data, observed_above = lim * exposure / 100, counts = times, na.rm = TRUE
    ))
    expect_input_error(fit_tail(cents ~ 1, holed, counts = loss), "`counts` must be whole")
    expect_identical(warnings_of(fit_tail(cents ~ 1, holed, subset = loss > 1)), "subset")
  })

  test_that(paste("what SQL cannot say is left to R, or to the database aloud:", engine), {
    withr::local_options(maxspectrum.fetch = c(0, 1e4))
    expect_equal(nobs(fit_tail(loss ~ 1, table, subset = -1)), 1499)
    expect_as_collected(table, fit_tail(round(loss / mean(loss), 1) ~ substr(line, 1, 1), data), 0)
    expect_as_collected(table, fit_tail(loss * 1e200 ~ 1, data), 0)
    expect_as_collected(table, fit_tail(1 / (1 / (exposure - 50) + 1 / loss) ~ 1, data), 0)
    withr::local_options(maxspectrum.fetch = c(0, 0))
    expect_input_error(fit_tail(loss ~ 1, table, subset = -1), "too large to fetch")
    expect_warning(
      fits <- fit_tail(loss ~ substr(line, 1, 1), table), class = "maxspectrum_warning_table"
    )
    expect_named(fits$fits, c("F", "f", "m"))
    expect_named(fit_tail(loss ~ UPPER(line), table)$fits, c("FIRE", "MOTOR"))
    expect_input_error(fit_tail(NO_SUCH(loss) ~ 1, table), "(?i)did not answer.*no_such")
    amount <- policies$loss
    expect_input_error(fit_tail(amount ~ 1, table), "no column of the table")
  })

  test_that(paste("a table that changes between queries is an error:", engine), {
    withr::local_options(maxspectrum.fetch = c(0, 0))
    changes <- c("INSERT INTO %1$s SELECT * FROM %1$s", "UPDATE %s SET lim = lim / 2")
    for (change in changes) {
      moving <- upload_table(connection, policies)
      change <- sprintf(change, as.character(dbplyr::remote_name(moving)))
      suppressMessages(trace(
        "fetch_cells", exit = bquote(DBI::dbExecute(.(connection), .(change))), print = FALSE,
        where = asNamespace("maxspectrum")
      ))
      expect_fit_error(fit_tail(loss ~ 1, moving, observed_above = lim), "table changed")
      suppressMessages(untrace("fetch_cells", where = asNamespace("maxspectrum")))
    }
  })

  test_that(paste("a query that fails names the user's call:", engine), {
    lost <- upload_table(connection, policies)
    DBI::dbExecute(connection, paste("DROP TABLE", as.character(dbplyr::remote_name(lost))))
    for (call in expression(fit_tail(loss ~ 1, lost), tail_regression(loss ~ 1, lost))) {
      expect_identical(rlang::catch_cnd(eval(call), "maxspectrum_error_input")$call, call)
    }
  })

  if (engine == "SQLite") test_that("text among SQLite's numbers is an error", {
    mixed <- upload_table(connection, policies)
    name <- as.character(dbplyr::remote_name(mixed))
    DBI::dbExecute(connection, paste("UPDATE", name, "SET lim = 'n/a' WHERE rowid = 1400"))
    for (most in c(0, 1e4)) withr::with_options(list(maxspectrum.fetch = c(most, most)), {
      expect_input_error(fit_tail(loss ~ 1, mixed, weights = lim), "\"n/a\" is not a number")
    })
  })

  DBI::dbDisconnect(connection)
}

test_that("another source is read, or refused by name", {
  loss <- frechet(100)
  wanted <- coef(fit_tail(loss ~ line, policies, "adaptive"))
  remote <- structure(list(rows = policies), class = "remote_rows")
  expect_input_error(fit_tail(loss ~ 1, remote), "<remote_rows>")
  expect_input_error(fit_tail(loss ~ 1, structure(new.env(), class = "Query")), "<Query>")
  bag <- structure(as.list(policies), class = "bag")
  expect_identical(coef(fit_tail(loss ~ line, bag, "adaptive")), wanted)
  expect_equal(nobs(fit_tail(DAX ~ 1, EuStockMarkets, "adaptive") |> quietly()), 1860)
  skip_if_not_installed("dtplyr")
  # data.table serves only code that is run from outside a package.
  lazy <- eval(quote(dtplyr::lazy_dt(rows)), list(rows = policies), globalenv())
  expect_identical(coef(fit_tail(loss ~ line, lazy, "adaptive")), wanted)
})
