# The paper's mixture, and the summaries of its Internet example, whose data cannot be shipped.

source("bench/common.R")
source("bench/laws.R")

mixture <- over_grid(crossing(part = 1:2), 11000, function(cell) {
  t(replicate(500, {
    spectrum <- quietly(maxspectrum(benchmark_laws$mixture$sample(2^17)))
    fit <- quietly(fit_tail(spectrum))
    c(j1 = fit$j1, H = fit$H, at = quietly(scale_path(spectrum))$H)
  }))
})
errors <- unname(vapply(mixture[startsWith(names(mixture), "at")] - 1, rms, 0))
store(
  data.frame(j1 = seq_along(errors), error = errors), "mixture-error",
  "1,000 samples of 2^17 values."
)
best <- which.min(errors)
draws <- data.frame(
  j1 = mixture$j1, alpha = 1 / mixture$H,
  best_j1 = best, alpha_at_best = 1 / mixture[[paste0("at", best)]]
)
invisible(capture.output(store(draws, "mixture", "1,000 samples of 2^17 values.")))
print(table(j1 = draws$j1))

if (has_reference_data) {
  degree <- reference_column("as_degree_2002", "degree")
  source <- paste(
    "Degrees of the 13,579 autonomous systems in the University of Michigan's graph of",
    "15 May 2002, in the order of their numbers (`peer.all.020515`, from the GitHub repository",
    "JonasWoh/SocialMediaSimulation)."
  )
  fit <- quietly(fit_tail(degree, j1 = 3))
  spectrum <- as.data.frame(fit$spectrum)[c("scale", "mean_log2_max")]
  spectrum$line <- ifelse(spectrum$scale >= fit$j1, fit$C + fit$H * spectrum$scale, NA)
  variances <- diag(maxspectrum:::spectrum_covariance(length(degree), "disjoint"))
  spectrum$margin <- qnorm(0.975) * fit$H * sqrt(variances)
  store(spectrum, "internet-spectrum", source)
  # As text, since a stored number keeps only four digits.
  fits <- do.call(rbind, lapply(c(0.1, 0.01), function(p) {
    fit <- quietly(fit_tail(degree, p = p))
    data.frame(p, j1 = fit$j1, j2 = fit$j2, alpha = sprintf("%.4f", 1 / fit$H))
  }))
  store(fits, "internet-fits", source)
  bins <- hist(log2(degree), seq(0, 12, 0.5), right = FALSE, plot = FALSE)
  store(data.frame(from = head(bins$breaks, -1), count = bins$counts), "internet-histogram", source)
  # One k for each different degree.
  k <- head(cumsum(rev(table(degree))), -1)
  hill <- quietly(tail_path(degree, k = k))[c("k", "alpha", "alpha_lower", "alpha_upper")]
  invisible(capture.output(store(as.data.frame(hill), "internet-hill", source)))
}
