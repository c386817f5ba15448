# A billion values through update(), and one vector longer than 2^31 where memory allows.

source("bench/common.R")

set.seed(1)
spectrum <- maxspectrum(numeric(), blocks = "all")
spent <- 0
rows <- lapply(1:5, function(part) {
  peak <- peak_megabytes(for (i in 1:200) {
    chunk <- 1 / runif(1e6)
    spent <<- spent + race(function() spectrum <<- update(spectrum, chunk), rounds = 1)
  })
  data.frame(
    values = nobs(spectrum), seconds_in_update = spent, peak_rise_mb = peak,
    state_bytes = length(serialize(spectrum, NULL)),
    alpha = coef(fit_tail(spectrum, "adaptive"))[["alpha"]]
  )
})
store(do.call(rbind, rows), "stream", "Chunks of a million Pareto values, alpha = 1.", timed = TRUE)

if (Sys.getenv("MAXSPECTRUM_LONG_VECTOR") != "") {
  # 17 GB. Past the period of the chunk, every block has the same maximum.
  chunk <- 1 / runif(2^20)
  long <- maxspectrum(rep_len(chunk, 2^31 + 2^20))
  expected <- c(maxspectrum(chunk)$mean_log2_max, rep(log2(max(chunk)), 11))
  stopifnot(nobs(long) == 2^31 + 2^20, max(abs(long$mean_log2_max - expected)) < 1e-10)
  cat("A vector of", nobs(long), "values gives the right spectrum.\n")
}
