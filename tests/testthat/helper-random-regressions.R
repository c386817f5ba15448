# Random cases in which the law differs between rows, by covariates or by group.

# The law of rows whose logs are moved by `size`, and stretched round the median by
# `exp(heaviness)`.
moved_law <- function(law, size, heaviness) {
  middle <- law$value(0.5)
  list(
    name = law$name, H = law$H * exp(heaviness),
    value = function(p) middle * exp(size) * (law$value(p) / middle)^exp(heaviness),
    chance = function(x) law$chance(middle * (pmax(x, 0) / middle / exp(size))^exp(-heaviness))
  )
}

# The columns `y`, `open`, `above` and `weight` for rows that follow a moved law.
record_rows <- function(law, rows, n) {
  ways <- c("entry", "censoring", "weights")[runif(3) < 0.25]
  above <- if ("entry" %in% ways) law$value(random_limits(n, 0.1, 1)) else -Inf
  y <- rows$value(runif(n) * rows$chance(above))
  is_open <- "censoring" %in% ways
  limit <- if (is_open) law$value(law$chance(max(above)) * random_limits(n, 0.002, 0.1)) else Inf
  weight <- if ("weights" %in% ways) exp(runif(1, 0.2, 1) * rnorm(n)) else 1
  structure(data.frame(y = pmin(y, limit), open = y > limit, above, weight), ways = ways)
}

# As random_case() gives them. `fit` makes the fit that is asked.
varying_case <- function(law, rows, name, n, own, floor, fit) {
  figure <- random_figure(own, n, floor, NULL, commonest = 0.3)
  list(
    about = paste(c(law$name, signif(law$H, 2), name, attr(rows, "ways")), collapse = " "),
    n = nrow(rows), fit = fit, figure = figure
  )
}

regression_case <- function(law, n) {
  n <- max(n, 100)
  covariates <- function(n) {
    data.frame(x = runif(n, -1, 1), z = rnorm(n), g = sample(c("a", "b"), n, TRUE))
  }
  slopes <- rnorm(4, 0, c(law$H * c(1, 0.5, 0.5), 0.15)) * (runif(4) < 0.6)
  law_of <- function(d) {
    size <- slopes[1] * d$x + slopes[2] * (d$g == "b") + slopes[3] * cos(2 * d$x)
    moved_law(law, size, slopes[4] * d$x)
  }
  d <- covariates(n)
  rows <- record_rows(law, law_of(d), n)
  asked <- transform(covariates(1), z = z / 2)
  has_mgcv <- requireNamespace("mgcv", quietly = TRUE)
  formula <- if (has_mgcv) y ~ s(x) + z + g else y ~ poly(x, 4) + z + g
  fit <- function() {
    fit <- tail_regression(
      formula, cbind(d, rows), weights = weight, censored = open, observed_above = above
    )
    structure(fit, asked = asked)
  }
  varying_case(law, rows, "regression", n, law_of(asked), min(rows$above), fit)
}

pooled_case <- function(law, n) {
  each <- round(log_uniform(5, 300))
  count <- min(max(n %/% each, 12), 200)
  sizes <- rnorm(count, 0, law$H / 2)
  heaviness <- rnorm(count, 0, one_of(c(0, 0.1, 0.2)))
  site <- rep(seq_len(count), each = each)
  rows <- record_rows(law, moved_law(law, sizes[site], heaviness[site]), length(site))
  fit <- function() {
    fits <- fit_tail(
      y ~ site, cbind(site, rows), weights = weight, censored = open, observed_above = above,
      pool = TRUE
    )
    # A group that is refused alone says why.
    if (!is.na(fits$errors[1])) fit_tail(y ~ 1, rows[site == 1, ], censored = open)
    fits$fits[[1]]
  }
  own <- moved_law(law, sizes[1], heaviness[1])
  varying_case(law, rows, "pooled", length(site), own, min(rows$above[site == 1]), fit)
}
