# How the main results move when a prior setting is halved or doubled.

source("bench/common.R")
source("bench/laws.R")

defaults <- maxspectrum:::rs_prior()

# A spectrum may carry settings of its own, for this study alone.
fit_with <- function(spectrum, prior) {
  spectrum$prior <- prior
  quietly(fit_tail(spectrum, "adaptive"))
}

spectra <- function(sample, count) {
  replicate(count, maxspectrum(sample(2000), "all"), simplify = FALSE)
}
set.seed(24000)
heavy <- lapply(benchmark_laws, function(law) spectra(law$sample, 100))
tested <- lapply(list(null = benchmark_laws$burr_half$sample, light = rlnorm), spectra, 400)
danish <- maxspectrum(danish_fire$loss, "all")

measure <- function(prior) {
  by_law <- mapply(heavy, benchmark_laws, FUN = function(spectra, law) {
    truth <- law$exceeded(1 / 4000)
    runs <- vapply(spectra, FUN.VALUE = numeric(4), function(spectrum) {
      fit <- fit_with(spectrum, prior)
      figure <- quietly(tail_quantile(fit, 1 / 4000))
      c(
        fit$H / law$H - 1, covers(confint(fit, "H"), law$H), log(figure$estimate / truth),
        covers(figure[3:4], truth)
      )
    })
    c(rms(runs[1, ]), mean(runs[2, ]), rms(runs[3, ]), mean(runs[4, ]))
  })
  rejected <- lapply(tested, function(spectra) {
    mean(vapply(spectra, function(one) fit_with(one, prior)$evidence$p_value <= 0.05, NA))
  })
  fit <- fit_with(danish, prior)
  c(list(
    index_error = geometric_mean(by_law[1, ]), index_coverage = mean(by_law[2, ]),
    quantile_error = geometric_mean(by_law[3, ]), quantile_coverage = mean(by_law[4, ])
  ), rejected, danish_alpha = 1 / fit$H, danish_level = return_level(fit, 200, 197)$estimate)
}

main <- c(
  "smooth_odds", "shift_chance", "hidden_chance", "light_odds",
  "decay_odds", "knee_odds", "decay_size", "decay_rate", "strong_knee",
  "smoothness", "follow_odds", "top_size", "xi_lean", "xi_spread"
)
grid <- rbind(list(setting = "none", factor = 1), crossing(setting = main, factor = c(0.5, 2)))
rows <- over_grid(grid, 0, function(row) {
  measure(lapply(defaults[names(defaults) == row$setting], `*`, row$factor))
})
store(rows, "prior", "The same samples of 2,000 in each row: 100 of each law, and 400 for a test.")
