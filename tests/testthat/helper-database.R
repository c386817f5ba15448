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
