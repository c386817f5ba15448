# Runs resampling in the core, in batches short enough for a progress bar. Results
# depend on neither the batches nor the threads.

most_replicates <- 1e6
# Values touched in a batch: a few tenths of a second at most.
batch_cost <- 2^26

# `draw(batch)` gives the spectra of a batch, each at the cost of `cost` values,
# and makes `together` of them at a time.
# The result has a column for each row of `weights`, which it applies to every
# replicate; an undefined scale with weight gives NA.
weigh_replicates <- function(draw, n, cost, weights, label, together = 1) {
  batch <- list(
    seed = sum(sample.int(2^26, 2, replace = TRUE) * c(2^26, 1)),
    threads = as.double(thread_count())
  )
  unit <- together * batch$threads
  size <- unit * ceiling(min(2^15, batch_cost / cost) / unit)
  estimates <- matrix(NA_real_, n, nrow(weights), dimnames = list(NULL, rownames(weights)))
  # A bar costs a millisecond, and could show nothing for a single batch.
  if (n > size) cli::cli_progress_bar(label, total = n)
  for (from in seq(0, n - 1, by = size)) {
    to <- min(n, from + size)
    spectra <- from_core(draw(c(batch, from = from, to = to)))
    dim(spectra) <- c(length(spectra) / (to - from), to - from)
    for (row in seq_len(nrow(weights))) {
      estimates[(from + 1):to, row] <- weigh_spectra(spectra, weights[row, ])
    }
    if (n > size) cli::cli_progress_update(set = to)
  }
  estimates
}

# Applies weights to each column of `spectra`, reading only scales that have any.
weigh_spectra <- function(spectra, weights) {
  used <- which(weights != 0)
  if (length(used) < nrow(spectra)) spectra <- spectra[used, , drop = FALSE]
  colSums(spectra * weights[used])
}

# Counts the replicates that gave no estimate, and says so.
count_undefined <- function(estimates, noun) {
  undefined <- sum(is.na(estimates))
  total <- length(estimates)
  cause <- "have an undefined scale: a block maximum of zero or less."
  advice <- c(i = "A larger `j1` avoids such blocks.")
  if (undefined == total) {
    stop_fit(c("All {format_count(total)} {noun} {cause}", advice))
  }
  if (undefined > 0) {
    warn_classed("undefined", c(
      paste(format_count(undefined), "of", format_count(total), noun, cause),
      i = "They are left out of the interval.", advice
    ))
  }
  undefined
}
