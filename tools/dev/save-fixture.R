# Saves a result of every class as the fixture of the current format, from the installed package.

library(maxspectrum)
source("tests/testthat/helper-expectations.R")
source("tests/testthat/helper-samples.R")

results <- every_result()
file <- sprintf("tests/testthat/fixtures/format-%d.rds", results$gls$format_version)
if (file.exists(file)) stop(file, " exists, and later versions must go on opening it.")
saveRDS(compress = "xz", file = file, list(
  results = results, tables = lapply(results, tidy),
  summary = summary(results$gls), interval = confint(results$bootstrap)
))
