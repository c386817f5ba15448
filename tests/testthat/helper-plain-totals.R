# Slow and obvious totals.

# The chances of the totals 0, 1, ..., `most`, by Panjer's recursion. `masses` are those of the
# claims 0, 1, ..., and the count has the variance `rate + variation * rate^2`.
plain_total <- function(masses, rate, most, variation = 0) {
  masses <- c(masses, numeric(most))
  a <- variation * rate / (1 + variation * rate)
  b <- rate / (1 + variation * rate) - a
  chances <- dnbinom(0, 1 / variation, mu = rate * (1 - masses[1]))
  for (total in seq_len(most)) {
    size <- seq_len(total)
    terms <- (a + b * size / total) * masses[size + 1] * chances[total - size + 1]
    chances[total + 1] <- sum(terms) / (1 - a * masses[1])
  }
  chances
}

# The quantile of a total whose `n` claims pass `x` with the chance `passes(x, n)`.
plain_total_quantile <- function(exceedance, passes, rate, variation = 0) {
  n <- seq_len(qnbinom(1e-14, 1 / variation, mu = rate, lower.tail = FALSE))
  weights <- dnbinom(n, 1 / variation, mu = rate)
  is_likely <- weights > 1e-18
  vapply(exceedance, function(p) {
    gap <- function(log) sum(weights[is_likely] * passes(exp(log), n[is_likely])) - p
    exp(uniroot(gap, c(-20, 60), tol = 1e-8)$root)
  }, 0)
}

exponentials_pass <- function(x, n) pgamma(x, n, lower.tail = FALSE)

# The ceded and the net total of each of the years that have these `counts` of the `claims`.
plain_treaty <- function(claims, counts, treaty) {
  by_year <- function(x) diff(c(0, cumsum(x))[1 + c(0, cumsum(counts))])
  paid <- .mapply(dots = treaty, MoreArgs = NULL, function(attachment, limit, deductible,
                                                           reinstatements) {
    losses <- by_year(pmin(pmax(claims - attachment, 0), limit))
    pmin(pmax(losses - deductible, 0), (reinstatements + 1) * limit)
  })
  list(ceded = Reduce(`+`, paid), net = by_year(claims) - Reduce(`+`, paid))
}

# Each element on its own, as a share.
expect_within <- function(actual, expected, share) {
  expect_lte(max(abs(actual / expected - 1)), share)
}
