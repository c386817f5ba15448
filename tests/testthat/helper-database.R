# A PostgreSQL server of the tests' own, on loopback, which stops when `envir` ends. Gives a
# function that connects to it, or NULL if PostgreSQL is not installed.
local_postgres <- function(envir = parent.frame()) {
  found <- c(Sys.glob("/usr/lib/postgresql/*/bin/initdb"), Sys.which("initdb"))
  if (!any(nzchar(found))) {
    return(NULL)
  }
  folder <- tempfile("postgres", dirname(tempdir()))
  # The server refuses to run as root.
  prefix <- if (Sys.info()[["effective_user"]] == "root") c("runuser", "-u", "postgres", "--")
  run <- function(program, ...) {
    command <- c(prefix, file.path(dirname(found[1]), program), "-D", folder, ...)
    withr::with_dir(
      dirname(folder), system2(command[1], command[-1], stdout = FALSE, stderr = FALSE)
    )
  }
  stopifnot(run("initdb", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-sync") == 0)
  withr::defer(unlink(folder, recursive = TRUE), envir)
  port <- Find(x = 54000 + Sys.getpid() %% 1000 + 0:9, function(port) {
    options <- sprintf("-p %d -c listen_addresses=127.0.0.1 -k %s -c fsync=off", port, folder)
    run("pg_ctl", "-o", shQuote(options), "-l", file.path(folder, "log"), "-w", "start") == 0
  })
  withr::defer(run("pg_ctl", "-m", "immediate", "stop"), envir)
  function() {
    DBI::dbConnect(
      RPostgreSQL::PostgreSQL(),
      host = "127.0.0.1", port = port, user = "tester", dbname = "postgres"
    )
  }
}

# The same for MariaDB, with its usual case-blind collation.
local_mariadb <- function(envir = parent.frame()) {
  server <- c(Sys.glob("/usr/sbin/mariadbd"), Sys.which("mariadbd"))[1]
  if (!nzchar(server)) {
    return(NULL)
  }
  folder <- withr::local_tempdir(.local_envir = envir)
  options <- c(
    "--no-defaults", paste0("--datadir=", folder),
    paste0("--user=", Sys.info()[["effective_user"]]),
    "--innodb-log-file-size=8M", "--innodb-flush-log-at-trx-commit=0"
  )
  stopifnot(system2("mariadb-install-db", options, stdout = FALSE, stderr = FALSE) == 0)
  port <- 55100 + Sys.getpid() %% 1000
  process <- callr::process$new(server, c(
    options, "--bind-address=127.0.0.1", paste0("--port=", port), "--skip-grant-tables",
    paste0("--socket=", file.path(folder, "socket")), "--character-set-server=utf8mb4"
  ))
  withr::defer(process$kill(), envir)
  connect <- function() {
    DBI::dbConnect(RMySQL::MySQL(), "test", user = "tester", host = "127.0.0.1", port = port)
  }
  while (!file.exists(file.path(folder, "socket")) && process$is_alive()) Sys.sleep(0.1)
  connect
}

# A function that connects, for each engine that can run here.
local_engines <- function(envir = parent.frame()) {
  can_serve <- function(driver) {
    identical(Sys.getenv("NOT_CRAN"), "true") && requireNamespace(driver, quietly = TRUE)
  }
  Filter(length, list(
    SQLite = function() DBI::dbConnect(RSQLite::SQLite(), ":memory:"),
    PostgreSQL = if (can_serve("RPostgreSQL")) local_postgres(envir),
    MariaDB = if (can_serve("RMySQL") && can_serve("callr")) local_mariadb(envir)
  ))
}

# RMySQL remarks on every decimal column.
without_remarks <- function(code) {
  withCallingHandlers(code, warning = function(warning) {
    if (grepl("imported as numeric", conditionMessage(warning))) invokeRestart("muffleWarning")
  })
}

# `types` names the SQL type of any column. NaN and Inf reach PostgreSQL as such, and the other
# engines as what they can hold.
upload_table <- function(connection, data, types = character()) {
  name <- basename(tempfile("rows"))
  is_postgres <- inherits(connection, "PostgreSQLConnection")
  usual <- c(
    double = "DOUBLE PRECISION", integer = "INTEGER", character = "VARCHAR(20)", logical = "BOOLEAN"
  )
  declared <- stats::setNames(usual[vapply(data, typeof, "")], names(data))
  declared[names(types)] <- types
  columns <- paste(DBI::dbQuoteIdentifier(connection, names(data)), declared)
  DBI::dbExecute(connection, sprintf("CREATE TABLE %s (%s)", name, toString(columns)))
  texts <- lapply(data, function(x) {
    text <- sprintf(switch(typeof(x), double = "%.17g", character = "'%s'", "%s"), x)
    text[is.na(x)] <- "NULL"
    if (is.double(x)) {
      odd <- is.nan(x) | is.infinite(x)
      text[odd] <- if (is_postgres) sprintf("'%s'", sub("Inf", "Infinity", x[odd])) else "NULL"
    }
    text
  })
  rows <- paste0("(", do.call(paste, c(unname(texts), sep = ",")), ")")
  for (part in split(rows, seq_along(rows) %/% 20000)) {
    DBI::dbExecute(connection, paste("INSERT INTO", name, "VALUES", paste(part, collapse = ",")))
  }
  without_remarks(dplyr::tbl(connection, name))
}

# What a call on `data` comes to: the class of its error, or the facts of each of its fits.
table_outcome <- function(call, data, env) {
  fit <- tryCatch(
    suppressWarnings(eval(call, list(data = data), env)),
    maxspectrum_error = function(error) class(error)[1]
  )
  if (is.character(fit)) {
    return(list(facts = fit))
  }
  fits <- fit$fits %||% list(fit)
  each <- function(of) vapply(fits, function(fit) if (is.null(fit)) NA else of(fit) %||% 0, 0)
  list(
    facts = list(
      groups = lapply(fit$groups, function(key) if (is.factor(key)) droplevels(key) else key),
      n = nobs(fit), dropped = each(function(fit) fit$n_dropped),
      censored = each(function(fit) fit$spectrum$described$n_censored)
    ),
    H = each(function(fit) fit$H), error = each(function(fit) sqrt(vcov(fit)["H", "H"]))
  )
}

# `call` names the table `data`. Gives the outcome in memory.
expect_as_collected <- function(table, call, within = 0.03) {
  call <- rlang::enexpr(call)
  call$method <- "adaptive"
  found <- table_outcome(call, table, parent.frame())
  wanted <- table_outcome(call, without_remarks(dplyr::collect(table)), parent.frame())
  expect_equal(found$facts, wanted$facts, label = deparse1(call))
  if (length(found$H) == length(wanted$H)) {
    gap <- max(0, abs(found$H - wanted$H) / wanted$error, na.rm = TRUE)
    expect_lte(gap, within, label = deparse1(call))
  }
  invisible(wanted)
}
