# What the benchmark scripts share. They run from the top of the repository, on the
# installed package.

library(maxspectrum)
options(width = 110)

cores <- 2

processor <- function() {
  if (!file.exists("/proc/cpuinfo")) {
    return(Sys.info()[["machine"]])
  }
  sub(".*: ", "", grep("^model name", readLines("/proc/cpuinfo"), value = TRUE)[1])
}

# Prints a table and keeps it for the vignettes, under a line that says how it was made.
store <- function(table, name, method, timed = FALSE) {
  script <- sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  origin <- paste0(
    method, " Made by `Rscript ", script, "` with R ", getRversion(),
    if (timed) paste0(" on ", parallel::detectCores(), " cores (", processor(), ")"), "."
  )
  cat("\n", paste(strwrap(origin), collapse = "\n"), "\n\n", sep = "")
  print(table, digits = 3, row.names = FALSE)
  fractional <- vapply(table, function(x) is.double(x) && any(x != round(x), na.rm = TRUE), NA)
  table[fractional] <- lapply(table[fractional], signif, 4)
  file <- file(file.path("inst", "results", paste0(name, ".csv")), "w")
  on.exit(close(file))
  writeLines(paste("#", origin), file)
  write.csv(table, file, row.names = FALSE)
}

# A row for each row of `grid`, with what `measure(row)` gives. Row i has the seed `seed + i`.
over_grid <- function(grid, seed, measure) {
  rows <- parallel::mclapply(seq_len(nrow(grid)), mc.cores = cores, function(i) {
    options(maxspectrum.threads = 1)
    set.seed(seed + i)
    data.frame(as.list(grid[i, , drop = FALSE]), measure(grid[i, , drop = FALSE]))
  })
  stopifnot(vapply(rows, is.data.frame, NA))
  do.call(rbind, rows)
}

crossing <- function(...) rev(expand.grid(rev(list(...)), stringsAsFactors = FALSE))

quietly <- function(code) suppressWarnings(code, classes = "maxspectrum_warning")

covers <- function(limits, truth) limits[[1]] <= truth && truth <= limits[[2]]

width_over <- function(limits, truth) (limits[[2]] - limits[[1]]) / truth

rms <- function(x) sqrt(mean(x^2))

# Median seconds of each function. They take turns, so that noise hits them alike.
race <- function(..., rounds = 11) {
  runners <- list(...)
  times <- replicate(rounds, vapply(runners, function(run) {
    start <- bench::hires_time()
    run()
    as.numeric(bench::hires_time() - start)
  }, 0))
  stats::setNames(apply(matrix(times, length(runners)), 1, stats::median), names(runners))
}

# Megabytes by which `code` raises the resident memory of this process at its peak. Linux only.
peak_megabytes <- function(code) {
  read <- function(field) {
    as.numeric(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE))) / 1024
  }
  gc()
  cat("5", file = "/proc/self/clear_refs")
  before <- read("^VmRSS")
  force(code)
  read("^VmHWM") - before
}

has_reference_data <- Sys.getenv("MAXSPECTRUM_REFERENCE_DATA") != ""

reference_column <- function(file, column) {
  read.csv(file.path(Sys.getenv("MAXSPECTRUM_REFERENCE_DATA"), paste0(file, ".csv")))[[column]]
}

geometric_mean <- function(x) exp(mean(log(x)))
