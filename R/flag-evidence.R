# What the evidence of an adaptive fit says of a power tail against lighter ones.

# The level of tail_test() at which the adaptive fit warns.
light_level <- 0.05
# With a smaller slope, a power cannot be told from an exponential.
least_heavy_slope <- 0.1

tail_kinds <- c(
  power = "a power law", lognormal = "a lognormal", weibull = "a Weibull",
  cut_off = "a cut-off or an upper end"
)

# The core gives no smaller p-value.
least_p_value <- 0.01

tail_verdict <- function(fit) {
  if (fit$evidence$p_value <= light_level) {
    "lighter"
  } else if (fit$evidence$log_factor <= -log(10) && fit$H >= least_heavy_slope) {
    "power"
  } else {
    "undecided"
  }
}

best_light_tail <- function(evidence) tail_kinds[[1 + which.max(evidence$probabilities[-1])]]

format_p <- function(p) {
  if (p <= least_p_value) "p <= 0.01" else if (p > 0.99) "p > 0.99" else sprintf("p = %.2g", p)
}
