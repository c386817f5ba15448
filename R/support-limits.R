# Estimates and their confidence limits, as every kind of result gives them.

# A smaller slope is rounding error over a flat spectrum.
least_slope <- 1e-10

limit_probabilities <- function(level) (1 + c(-1, 1) * level) / 2

critical_value <- function(level) stats::qnorm((1 + level) / 2)

limit_names <- function(level) {
  paste(format(100 * limit_probabilities(level), trim = TRUE, scientific = FALSE, digits = 4), "%")
}

# A limit of H as one of alpha.
invert_limit <- function(H) 1 / pmax(H, 0)

parameter_limits <- function(H, sigma) rbind(alpha = invert_limit(rev(H)), H = H, sigma = sigma)

# Limits for H and for alpha as columns of a table, with `kind` in their names.
limit_columns <- function(lower, upper, kind = "") {
  stats::setNames(
    list(lower, upper, invert_limit(upper), invert_limit(lower)),
    paste0(c("H", "H", "alpha", "alpha"), kind, c("_lower", "_upper"))
  )
}

# An estimate of H as one of alpha, which only a positive H has.
invert_estimate <- function(H) replace(1 / H, which(H < least_slope), NA)

# The tidy() table of anything that has confint(). Groups have an `estimate` of each of the `terms`.
tidy_terms <- function(x, std_errors, conf.int, conf.level, arguments = list(),
                       estimate = coef(x), terms = names(estimate)) {
  columns <- list(
    term = rep_len(terms, length(estimate)), estimate = estimate, std.error = std_errors
  )
  if (check_flag(conf.int, "conf.int")) {
    level <- check_fraction(conf.level, "conf.level")
    limits <- do.call(confint, c(list(x, terms, level), arguments))
    columns <- c(columns, list(conf.low = limits[, 1], conf.high = limits[, 2]))
  }
  list2DF(lapply(columns, unname))
}
