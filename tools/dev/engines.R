# Fits tables in DuckDB and Spark, and compares with the fits of the same rows in memory. Debian
# has neither R driver, so a small one talks to their Python packages. Run by `make test-engines`.

library(DBI)
library(maxspectrum)
library(methods)

# The engines must do all the work.
options(maxspectrum.fetch = c(0, 0))
set.seed(1)
n <- 2e5
x <- runif(n)^-0.5
claims <- data.frame(
  line = sample(c("fire", "Fire", "motor"), n, TRUE), loss = replace(x, 1:9, NA), shifted = x + 1e7,
  whole = as.integer(x), signed = rt(n, 3), weight = runif(n),
  days = sample(30:60, n, TRUE), lowest = ifelse(x > 2 & 1:n %% 2, 2, 0)
)
files <- c(table = tempfile(fileext = ".csv"), answer = tempfile())
write.csv(claims, files[["table"]], row.names = FALSE, na = "")
claims <- read.csv(files[["table"]])

fits <- alist(
  fit_tail(loss ~ line, data, na.rm = TRUE), fit_tail(shifted ~ 1, data), fit_tail(whole ~ 1, data),
  fit_tail(signed ~ 1, data, tail = "left"), fit_tail(signed ~ 1, data, subset = weight < 0.01),
  fit_tail(whole / days ~ 1, data, subset = line == "fire"),
  fit_tail(pmin(loss, 50) ~ I(days > 45), data, censored = loss >= 50, na.rm = TRUE),
  fit_tail(
    loss ~ 1, data,
    weights = weight, censored = weight < 0.1, observed_above = lowest, na.rm = TRUE
  )
)

connect <- function(engine, quote) {
  arguments <- c("tools/dev/engines.py", engine, files)
  python <- processx::process$new(
    commandArgs(TRUE)[1], arguments,
    stdin = "|", stdout = "|", env = c("current", SPARK_LOCAL_IP = "127.0.0.1")
  )
  class <- paste0(engine, "_connection")
  setClass(class, contains = "DBIConnection", slots = c(engine = "character"), where = globalenv())
  method <- function(name, second, body) {
    setMethod(name, c(class, second), body, where = globalenv())
  }
  method("dbQuoteIdentifier", "character", function(conn, x, ...) DBI::SQL(paste0(quote, x, quote)))
  method("dbGetQuery", "character", function(conn, statement, ...) {
    statement <- paste0(gsub("\n", " ", statement), "\n")
    while (length(statement) > 0) statement <- python$write_input(statement)
    while (length(
      reply <- python$read_output_lines(1)
    ) == 0 && python$is_alive()) python$poll_io(500)
    if (!identical(reply, "ok")) stop(engine, ": ", reply)
    read.csv(files[["answer"]])
  })
  registerS3method("dbplyr_edition", class, function(con) 2L, asNamespace("dbplyr"))
  collect <- function(con, sql, ...) dbGetQuery(con, as.character(sql))
  registerS3method("db_collect", class, collect, asNamespace("dbplyr"))
  new(class, engine = engine)
}

quotes <- c(duckdb = "\"", spark = "`")
gaps <- list()
for (engine in names(quotes)) {
  table <- dplyr::tbl(connect(engine, quotes[[engine]]), dbplyr::sql("SELECT * FROM claims"))
  gaps[[engine]] <- vapply(fits, FUN.VALUE = 0, function(call) {
    call$method <- "adaptive"
    both <- lapply(list(table, claims), function(data) tidy(suppressWarnings(eval(call))))
    max((abs(both[[1]]$estimate - both[[2]]$estimate) / both[[2]]$std.error)[both[[2]]$term == "H"])
  })
}
cat("Gaps to the fits in memory, in standard errors:\n")
print(do.call(rbind, gaps), digits = 2)
quit(status = max(unlist(gaps)) >= 0.01)
