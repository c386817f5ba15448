# The classical fits on their own laws, and the adaptive fit under a stated prior.

source("bench/common.R")
source("bench/populations.R")

grown <- function(shape, level) if (shape == 0) level else expm1(shape * level) / shape

# `figure(x)` gives a table for a sample, or fails. A value's miss is on the scale of the logs.
scored <- function(draw, figure, truth) {
  misses <- replicate(400, {
    found <- tryCatch(quietly(figure(draw())), maxspectrum_error_fit = function(error) NULL)
    limits <- if (is.null(found)) rep(NA, 3) else unlist(found[c("estimate", "lower", "upper")])
    log(pmin(pmax(limits / truth, 0.01), 100))
  })
  is_fitted <- !is.na(misses[1, ])
  c(refused = mean(!is_fitted), score_misses(misses[, is_fitted])[c("error", "coverage", "width")])
}

grid <- crossing(method = c("gpd", "gev"), shape = c(-0.3, 0, 0.4), n = c(30, 300))
cells <- over_grid(grid, 1, function(cell) {
  level <- if (cell$method == "gpd") function(p) -log(p) else function(p) -log(-log1p(-p))
  value <- function(p) 3 + grown(cell$shape, level(p))
  threshold <- if (cell$method == "gpd") 3
  scored(
    function() value(runif(cell$n)),
    function(x) tail_quantile(fit_tail(x, cell$method, threshold = threshold), 0.3 / cell$n),
    value(0.3 / cell$n)
  )
})
store(cells, "classical", paste(
  "The value that is exceeded with the chance 0.3 / n, from n values of the method's own law, with",
  "400 samples a cell. `refused` is the share whose likelihood has no maximum."
))

# The shape of each sample is drawn from the regional law, which a prior may state or miss.
priors <- list(none = NULL, right = tail_prior(0.12, 0.06), too_light = tail_prior(0, 0.06))
cells <- over_grid(crossing(prior = names(priors), n = c(30, 100, 1000)), 1, function(cell) {
  draw <- function() {
    shape <- rnorm(1, 0.12, 0.06)
    value <- function(p) 3 + grown(shape, -log(-log1p(-p)))
    value(runif(cell$n)) / value(0.005)
  }
  prior <- priors[[cell$prior]]
  scored(draw, function(x) tail_quantile(fit_tail(x, "adaptive", prior = prior), 0.005), 1)[-1]
})
store(cells, "stated-prior", paste(
  "The 200-year level from n annual maxima whose shape is normal, with the mean 0.12 and the",
  "standard deviation 0.06. The prior is that law, or one with the mean 0. There are 400 samples",
  "a cell."
))
