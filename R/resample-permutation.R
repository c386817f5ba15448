#' The permutation bootstrap
#'
#' This is the paper's bootstrap. It shuffles the values at random, which changes the blocks and so
#' the [max-spectrum][maxspectrum-glossary], and fits each permutation over the same scales as
#' `fit`. The interval is given by the percentiles of those estimates.
#'
#' **The coverage of this interval is below its nominal level.** Every permutation has the same
#' values, so the interval reflects only their order, and not the variation from one sample to
#' another. `vignette("paper")` measures the coverage.
#'
#' A permutation gives `NA` if, at one of the fitted scales, some block has no positive value. Such
#' permutations are left out of the intervals, and a warning says how many there were. A run of more
#' than two seconds shows a progress bar, and Ctrl-C stops it.
#'
#' @param fit A fit by the paper's method with disjoint blocks, made from values and not from a
#'   spectrum. Other fits do not depend on the order of the values, so permuting would not change
#'   them.
#' @param n_perm The number of permutations, at most one million.
#' @param object,x A result of `permutation_bootstrap()`.
#' @inheritParams confint.tail_fit
#' @inheritParams tail_fit-methods
#' @return A `tail_bootstrap`. `$H` and `$sigma` hold the estimates from each permutation, and
#'   `$n_undefined` is the number that are `NA`. `coef()` gives the estimates of `fit`. The
#'   `std.error` of `tidy()` and `summary()` is the standard deviation over the permutations.
#' @references Section 5.3 of the paper; see [maxspectrum-package].
#' @seealso [scale_path()], [maxspectrum-plots]
#' @export
#' @examples
#' set.seed(1)
#' bootstrap <- permutation_bootstrap(fit_tail(danish_fire$loss))
#' bootstrap
#' plot(bootstrap)
permutation_bootstrap <- function(fit, n_perm = 10000) {
  if (!missing(fit) && is_grouped(fit)) {
    return(each_fit(fit, function(fit) permutation_bootstrap(fit, n_perm)))
  }
  check_spectral_fit(fit)
  n_perm <- check_whole(n_perm, "n_perm", 1, most_replicates)
  if (!method_of(fit)$permutable || fit$spectrum$blocks != "disjoint") {
    stop_input(c(
      "The permutation bootstrap needs a {.arg fit} by the paper's method on disjoint blocks.",
      i = "It measures the effect of row order, which an order-free fit does not feel.",
      i = "Use {.code confint(fit)}."
    ))
  }
  values <- fit_values(fit, "to permute")
  lines <- permute(values, fit$spectrum$tail, fit$j1, fit$weights, n_perm)
  H <- unname(lines[, "H"])
  new_result(class = "tail_bootstrap", list(
    H = H, sigma = 2^log2_sigma(H, unname(lines[, "C"])), n_perm = n_perm,
    n_undefined = count_undefined(H, "permutations"),
    estimate = coef(fit), j1 = fit$j1, j2 = fit$j2,
    sample = sample_facts(fit$spectrum), response = fit[["response"]]
  ))
}

# Applies each row of `weights` to the spectra, from scale `lowest` up, of random permutations.
permute <- function(values, tail, lowest, weights, n_perm) {
  logs <- from_core(rs_descending(values, tail))
  logs[logs <= 0] <- NA
  logs <- log2(logs)
  lowest <- as.double(lowest)
  work <- from_core(rs_permutation_work(logs, lowest))
  draw <- function(batch) rs_permutations(logs, lowest, batch)
  weigh_replicates(draw, n_perm, work$cost, weights, "Permuting", work$together)
}

percentile_limits <- function(replicates, level) {
  stats::quantile(replicates, limit_probabilities(level), na.rm = TRUE, names = FALSE)
}

say_permutation_caveat <- function() {
  say("Permutation intervals reflect order alone and cover less than their nominal level.")
}

#' @rdname permutation_bootstrap
#' @export
coef.tail_bootstrap <- function(object, ...) {
  check_result(object, "tail_bootstrap", "object", "permutation_bootstrap")$estimate
}

#' @rdname permutation_bootstrap
#' @export
confint.tail_bootstrap <- function(object, parm, level = 0.95, ...) {
  check_dots(unevaluated(...))
  names <- names(coef(object))
  parm <- check_parm(parm, names)
  level <- check_fraction(level, "level")
  limits <- parameter_limits(
    percentile_limits(object$H, level), percentile_limits(object$sigma, level)
  )
  colnames(limits) <- limit_names(level)
  structure(limits[parm, , drop = FALSE], class = c("permutation_interval", "matrix", "array"))
}

#' @export
print.permutation_interval <- function(x, ...) {
  print(unclass(x), ...)
  say_permutation_caveat()
  invisible(x)
}

#' @rdname permutation_bootstrap
#' @export
tidy.tail_bootstrap <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  spread <- vapply(list(invert_estimate(x$H), x$H, x$sigma), stats::sd, 0, na.rm = TRUE)
  tidy_terms(x, spread, conf.int, conf.level)
}

#' @rdname permutation_bootstrap
#' @export
summary.tail_bootstrap <- function(object, ...) tidy(object)

#' @rdname permutation_bootstrap
#' @export
glance.tail_bootstrap <- function(x, ...) {
  list2DF(list(
    n_perm = x$n_perm, n_undefined = x$n_undefined, mean_H = mean(x$H, na.rm = TRUE),
    j1 = x$j1, j2 = x$j2, nobs = x$sample$n
  ))
}

#' @export
print.tail_bootstrap <- function(x, digits = 3, ...) {
  table <- cbind(estimate = coef(x), confint(x))
  say("Permutation bootstrap of ", describe_sample(x$sample), ", scales ", x$j1, " to ", x$j2)
  say(
    format_count(x$n_perm), " permutations",
    if (x$n_undefined > 0) paste0(" (", format_count(x$n_undefined), " undefined and left out)"),
    "; their mean H is ", format_number(mean(x$H, na.rm = TRUE), digits)
  )
  print_rows(table, digits)
  say_convention()
  say_permutation_caveat()
  invisible(x)
}
