# Random laws, recorded in random ways, each asked for a random figure whose truth is known.

source("bench/common.R")
source("tests/testthat/helper-random-cases.R")
source("tests/testthat/helper-random-regressions.R")

count <- 20000
largest <- 1e6
# Apart from the seeds that the tests use.
seeds <- 200000 + seq_len(count)

cases <- do.call(rbind, parallel::mclapply(seeds, mc.cores = cores, function(seed) {
  options(maxspectrum.threads = 1)
  run_case(seed, largest)
}))
print(cases[cases$outcome %in% case_faults, ], row.names = FALSE)

ways <- c("rounding", interval_ways, "low", "regression", "pooled", "dated", names(way_chances))
chosen <- c(list(all = TRUE), lapply(stats::setNames(nm = ways), grepl, cases$about))
rows <- lapply(chosen, function(rows) {
  outcome <- cases$outcome[rows]
  data.frame(
    cases = length(outcome), refused = sum(outcome == "refused"),
    coverage = mean(outcome[outcome != "refused"] == "covered"), warned = sum(outcome == "warned"),
    far_outside = sum(outcome == "far outside"),
    other_faults = sum(outcome %in% setdiff(case_faults, "far outside"))
  )
})
store(
  cbind(way = names(rows), do.call(rbind, rows)), "random-cases",
  "Samples of up to a million values."
)
