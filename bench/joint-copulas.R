# Copulas whose joint tails are known. Each can `draw` n rows of chances of exceeding, and gives the
# chance that `both` columns fall under a and b. It `lasts` if its largest values come together.

elliptical_chances <- function(n, width, rho, df) {
  scores <- matrix(rnorm(n * width), n) %*% chol(rho + diag(1 - rho, width))
  pt(scores / if (is.finite(df)) sqrt(rchisq(n, df) / df) else 1, df)
}

elliptical <- function(rho, df = Inf) {
  second_given <- function(u, b) {
    first <- qt(u, df)
    variance <- (1 - rho^2) * if (is.finite(df)) (df + first^2) / (df + 1) else 1
    pt((qt(b, df) - rho * first) / sqrt(variance), df + 1)
  }
  list(
    draw = function(n) elliptical_chances(n, 2, rho, df), lasts = is.finite(df),
    both = function(a, b) integrate(second_given, 0, a, b, rel.tol = 1e-8, abs.tol = 0)$value
  )
}

# From a copula's distribution function `below` and its sampler: its lower corner, or its upper one.
lower_corner <- function(below, draw, lasts) list(draw = draw, both = below, lasts = lasts)

upper_corner <- function(below, draw, lasts) {
  list(
    draw = function(n) 1 - draw(n), lasts = lasts,
    both = function(a, b) a + b - 1 + below(1 - a, 1 - b)
  )
}

extreme_value <- function(..., inverted = FALSE) {
  below <- function(u, v) evd::pbvevd(-1 / log(c(u, v)), ..., mar1 = c(1, 1, 1))
  draw <- function(n) exp(-1 / evd::rbvevd(n, ..., mar1 = c(1, 1, 1)))
  if (inverted) lower_corner(below, draw, FALSE) else upper_corner(below, draw, TRUE)
}

clayton <- function(theta, inverted) {
  below <- function(u, v) (u^-theta + v^-theta - 1)^(-1 / theta)
  draw <- function(n) (1 + matrix(rexp(2 * n), n) / rgamma(n, 1 / theta))^(-1 / theta)
  if (inverted) lower_corner(below, draw, TRUE) else upper_corner(below, draw, FALSE)
}

frank <- function(theta) {
  below <- function(u, v) -log1p(expm1(-theta * u) * expm1(-theta * v) / expm1(-theta)) / theta
  draw <- function(n) {
    u <- runif(n)
    w <- runif(n)
    cbind(u, -log1p(w * expm1(-theta) / (w + (1 - w) * exp(-theta * u))) / theta)
  }
  lower_corner(below, draw, FALSE)
}

mixed <- function(first, second, share) {
  list(
    draw = function(n) {
      count <- rbinom(1, n - 2, share) + 1
      rbind(first$draw(count), second$draw(n - count))[sample.int(n), ]
    },
    both = function(a, b) share * first$both(a, b) + (1 - share) * second$both(a, b),
    lasts = first$lasts || second$lasts
  )
}

# A copula whose normal scores are moved and stretched by the season, in both columns alike.
seasonal <- function(copula, shifts, spreads) {
  chance_of <- function(scores) colMeans(pnorm(outer(-shifts, scores, "+") / spreads))
  within <- function(p) {
    score <- uniroot(function(x) chance_of(x) / p - 1, c(-40, 10), tol = 1e-10)$root
    pmin(pmax(pnorm((score - shifts) / spreads), 1e-14), 1 - 1e-9)
  }
  list(
    draw = function(n) {
      season <- sample.int(length(shifts), n, TRUE)
      matrix(chance_of(c(shifts[season] + spreads[season] * qnorm(copula$draw(n)))), n)
    },
    both = function(a, b) mean(mapply(copula$both, within(a), within(b))), lasts = copula$lasts
  )
}

# No setting was chosen by these, though their results were seen while the model was made.
fixed_copulas <- list(
  independent = elliptical(0), normal_0.5 = elliptical(0.5), normal_0.8 = elliptical(0.8),
  inverted_logistic = extreme_value(dep = 0.5, model = "log", inverted = TRUE),
  t4_0.5 = elliptical(0.5, 4), logistic_0.5 = extreme_value(dep = 0.5, model = "log"),
  logistic_0.85 = extreme_value(dep = 0.85, model = "log"),
  asymmetric = extreme_value(dep = 0.4, asy = c(0.3, 0.9), model = "alog")
)

random_extreme_value <- function(inverted) {
  dep <- runif(1, 0.25, 0.92)
  terms <- switch(sample.int(4, 1),
    list(model = "log", dep = dep), list(model = "hr", dep = 0.8 / dep - 0.2),
    list(model = "alog", dep = 0.8 * dep, asy = runif(2, 0.2, 1)),
    list(model = "bilog", alpha = dep, beta = runif(1, 0.2, 0.9))
  )
  do.call(extreme_value, c(terms, inverted = inverted))
}

# Each makes a copula with random parameters.
copula_families <- list(
  normal = function() elliptical(runif(1, 0, 0.92)),
  weak = function() elliptical(runif(1, -0.4, 0.15)),
  opposed = function() {
    if (runif(1) < 0.7) elliptical(runif(1, -0.85, -0.4)) else frank(runif(1, -10, -2))
  },
  t = function() elliptical(runif(1, -0.1, 0.85), runif(1, 2, 8)),
  extreme_value = function() random_extreme_value(FALSE),
  inverted = function() random_extreme_value(TRUE),
  clayton = function() clayton(runif(1, 0.3, 3), TRUE),
  light_corner = function() {
    if (runif(1) < 0.5) frank(runif(1, -2, 8)) else clayton(runif(1, 0.3, 3), FALSE)
  },
  mixture = function() {
    strong <- if (runif(1) < 0.5) elliptical(runif(1, 0.7, 0.95)) else random_extreme_value(FALSE)
    mixed(strong, elliptical(runif(1, -0.2, 0.4)), runif(1, 0.1, 0.7))
  },
  seasons = function() {
    seasonal(frank(runif(1, 0.1, 5)), runif(1, 0.5, 2) * -1:1, exp(rnorm(3, 0, 0.25)))
  },
  stormy_seasons = function() {
    seasonal(random_extreme_value(runif(1) < 0.7), rnorm(3), exp(rnorm(3, 0, 0.25)))
  }
)

# A margin is the value that is exceeded with each chance.
fixed_margins <- list(function(p) p^-0.4 - 1, function(p) qgamma(p, 3, lower.tail = FALSE))

random_margin <- function() {
  shape <- runif(1, 0.1, 0.7)
  switch(sample.int(4, 1),
    function(p) p^-shape - 1, function(p) qlnorm(p, 0, 2 * shape, lower.tail = FALSE),
    function(p) qweibull(p, 3 * shape + 0.4, lower.tail = FALSE),
    function(p) qt(p, 2 / shape, lower.tail = FALSE)
  )
}

in_units <- function(chances, margins) {
  values <- lapply(seq_len(ncol(chances)), function(j) margins[[j]](chances[, j]))
  matrix(unlist(values), nrow(chances), dimnames = list(NULL, letters[seq_along(values)]))
}

# The chances `a` and `a^slant` under which both columns fall with the chance `p`.
corner_at <- function(both, p, slant) {
  surplus <- function(log_a) log(max(both(exp(log_a), exp(slant * log_a)), 1e-300) / p)
  exp(uniroot(surplus, log(c(p, 0.4)), extendInt = "upX")$root)^c(1, slant)
}

# A random copula with random margins, `n` rows of it, and a point whose chance is the `truth`.
random_case <- function(family, n, truth) {
  copula <- copula_families[[family]]()
  margins <- list(random_margin(), random_margin())
  chances <- sample(corner_at(copula$both, truth, min(1, runif(1, 0.3, 1.3))))
  # Some copulas are not symmetric.
  list(
    rows = in_units(copula$draw(n), margins), point = in_units(rbind(chances), margins),
    truth = copula$both(chances[1], chances[2]), lasts = copula$lasts
  )
}
