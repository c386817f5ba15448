# Runs the tests on the installed package, those that CRAN skips included, in TESTTHAT_CPUS
# processes or two. A warning is a failure. tests/testthat.R sources this under `make test`.
#
# The arguments name the files to run, in order, as "fit" names test-fit.R. Without any, all run.
# A file that is named after "--if-time" starts only in the first `patience` seconds.

patience <- 20
# These take minutes. They start first in a full run, so that the processes end together. After
# "--if-time" they run as on CRAN, with SQLite alone.
slowest <- c("tables", "summary-database")

folder <- normalizePath(Find(dir.exists, c("tests/testthat", "testthat")))
topics <- commandArgs(TRUE)
if (length(topics) == 0) {
  topics <- sub("^test-(.*)[.][Rr]$", "\\1", list.files(folder, "^test.*[.][Rr]$"))
  topics <- topics[order(match(topics, slowest))]
}
deadlines <- ifelse(cumsum(topics == "--if-time") > 0, as.numeric(Sys.time()) + patience, Inf)
deadlines <- stats::setNames(deadlines, topics)[topics != "--if-time"]
topics <- names(deadlines)
brief <- intersect(slowest, topics[is.finite(deadlines)])

# Takes each file that no other process has taken, and leaves its outcome in `records`.
work <- function(folder, deadlines, brief, records) {
  for (topic in names(deadlines)) {
    record <- file.path(records, topic)
    if (as.numeric(Sys.time()) > deadlines[[topic]] || !dir.create(record, FALSE)) next
    Sys.setenv(NOT_CRAN = tolower(!topic %in% brief))
    # No file's random numbers may depend on which files ran before it.
    set.seed(1)
    reporter <- testthat::SummaryReporter$new(
      show_praise = FALSE, max_reports = Inf, file = file.path(record, "report")
    )
    time <- system.time(results <- as.data.frame(testthat::test_dir(
      folder, paste0("^\\Q", topic, "\\E$"), reporter,
      perl = TRUE, package = "maxspectrum", load_package = "installed", stop_on_failure = FALSE
    )))
    failed <- results$failed > 0 | results$error | results$warning > 0
    skipped <- results$skipped & !failed
    counts <- c(passed = sum(!failed & !skipped), failed = sum(failed), skipped = sum(skipped))
    saveRDS(counts, file.path(record, "counts"))
    cat(sprintf(
      "%-28s %5.1f s  %s\n", topic, time[["elapsed"]],
      toString(paste(counts, names(counts))[counts > 0])
    ))
  }
}

records <- tempfile("records")
dir.create(records)
count <- min(as.integer(Sys.getenv("TESTTHAT_CPUS", "2")), length(topics))
# Each process has a temporary folder of its own, as a MariaDB server that starts deletes the
# temporary tables of others. PostgreSQL's user could not enter one inside that of R CMD check.
scratch <- tempfile(rep("maxspectrum", count), "/tmp")
workers <- lapply(scratch, function(own) {
  dir.create(own)
  Sys.chmod(own, "1777", use_umask = FALSE)
  callr::r_bg(
    work, list(folder, deadlines, brief, records),
    stdout = "|", stderr = "2>&1", supervise = TRUE,
    env = c(callr::rcmd_safe_env(), TMPDIR = own)
  )
})
while (length(running <- Filter(function(x) x$is_incomplete_output(), workers)) > 0) {
  callr::poll(running, 1000)
  for (worker in running) writeLines(worker$read_output_lines())
}

faults <- as.character(unlist(lapply(workers, function(worker) {
  worker$wait()
  tryCatch(worker$get_result(), error = conditionMessage)
})))
# R CMD check also overlooks the folders of R sessions that were stopped.
litter <- list.files(scratch, all.files = TRUE, no.. = TRUE)
litter <- grep("^Rtmp.{6}$", litter, value = TRUE, invert = TRUE)
if (length(litter) > 0) faults <- c(faults, paste("Left in TMPDIR:", toString(litter)))
unlink(scratch, recursive = TRUE)

totals <- c(passed = 0, failed = 0, skipped = 0)
late <- is.finite(deadlines) & !dir.exists(file.path(records, topics))
for (topic in topics[!late]) {
  record <- file.path(records, topic)
  if (!file.exists(file.path(record, "counts"))) {
    faults <- c(faults, paste0("test-", topic, ".R did not finish."))
    next
  }
  counts <- readRDS(file.path(record, "counts"))
  totals <- totals + counts
  if (counts[["failed"]] > 0) writeLines(c("", readLines(file.path(record, "report"))))
}
if (any(late)) writeLines(strwrap(paste("Left to `make test`:", toString(topics[late]))))
writeLines(c(faults, paste("R tests:", toString(paste(totals, names(totals))))))
quit(status = totals[["failed"]] > 0 || length(faults) > 0)
