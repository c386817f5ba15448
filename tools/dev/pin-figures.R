# Saves a fit of every kind with its risk figures and its distribution, from the installed
# package. The argument names the file in tests/testthat/saved.

library(maxspectrum)
source("tests/testthat/helper-pinned.R")

file <- file.path("tests/testthat/saved", commandArgs(TRUE))
if (file.exists(file)) stop(file, " exists, and later versions must go on opening it.")
fits <- suppressWarnings(pinned_fits())
saveRDS(compress = "xz", file = file, list(
  fits = fits, figures = lapply(fits, pinned_figures),
  distributions = lapply(fits, tail_distribution)
))
