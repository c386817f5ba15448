library(testthat)
library(maxspectrum)

# `make test` names a script that also runs the tests that CRAN skips, in several processes.
runner <- Sys.getenv("MAXSPECTRUM_TEST_RUNNER")
if (nzchar(runner)) source(runner) else test_check("maxspectrum")
