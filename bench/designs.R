# Made-up tails that depend on four covariates, of which two have no effect.

smooths <- y ~ s(x1) + s(x2) + s(x3) + s(x4)
degrees <- function(d) 6 + 3 * tanh(-2 * d$x1)

# The value that is exceeded with the chance p. The first three are after Gnecco, Terefe and Engelke
# (2024).
designs <- list(
  step = function(d, p) ifelse(d$x1 > 0, 2, 1) * qt(p, 4, lower.tail = FALSE),
  tanh = function(d, p) (2 + tanh(2 * d$x1)) * (1 + d$x2 / 2) * -qt(p, degrees(d)),
  quadratic = function(d, p) (4 - d$x1^2 - 2 * d$x2^2) * qt(p, degrees(d), lower.tail = FALSE),
  claims = function(d, p) exp(0.6 * d$x1 + sinpi(d$x2) / 2) * expm1(-0.6 * log(p)),
  index = function(d, p) ((1 - p) / p)^exp(d$x1 / 2 - 0.9),
  nothing = function(d, p) 0 * d$x1 + qt(p, 3, lower.tail = FALSE)
)

# Effects of other forms than the model's own.
further <- list(
  additive = function(d, p) 3 * d$x1 + qt(p, 3, lower.tail = FALSE),
  lognormal = function(d, p) qlnorm(p, d$x1, exp(0.3 * d$x2), lower.tail = FALSE),
  shape = function(d, p) exp(0.4 * d$x2) * (p^-(0.3 + 0.2 * d$x1) - 1) / (0.3 + 0.2 * d$x1),
  faint = function(d, p) exp(0.1 * d$x1) * p^-(0.5 + 0.07 * d$x2)
)

draw_rows <- function(n, design) {
  d <- as.data.frame(replicate(4, runif(n, -1, 1), simplify = FALSE), col.names = paste0("x", 1:4))
  transform(d, y = design(d, runif(n)))
}
