# Samples from the laws of a distribution.

#' @rdname tail_distribution-methods
#' @export
simulate.tail_distribution <- function(object, nsim = 1, seed = NULL, ..., n = NULL,
                                       uncertainty = FALSE) {
  check_dots(unevaluated(...))
  uncertainty <- check_flag(uncertainty, "uncertainty")
  most <- (2^31 - 1) %/% if (has_rows(object)) max(length(object), 1) else 1
  nsim <- check_whole(nsim, "nsim", 1, most)
  size <- function(recipe) check_whole(n %||% recipe$n, "n", 1, most %/% nsim)
  warn_of_laws(object)
  if (isTRUE(object$is_of_columns) && length(object) > 1) {
    warn_classed("independent", c(
      "Each column is simulated on its own, so the samples do not rise and fall together.",
      x = "A sum of them, such as a portfolio's loss, will be far less extreme than it should.",
      i = if (is.null(object[["joint"]])) {
        "To keep their dependence, simulate a fit by `joint_tail()`."
      } else {
        "To keep their dependence, simulate the joint fit. Take the rows that meet the condition."
      }
    ))
  }
  with_simulation_seed(seed, {
    picks <- if (uncertainty) picked_draws(nsim)
    samples <- lapply(object$recipes, function(recipe) {
      laws <- replace(unclass(object), "recipes", list(list(recipe)))
      if (!is.null(recipe)) law_samples(laws, size(recipe), nsim, picks)
    })
    if (has_rows(object) || is.null(object$keys)) {
      do.call(rbind, samples)
    } else {
      stack_tables(samples, object$keys)
    }
  })
}

# Every draw serves once before any serves again.
picked_draws <- function(nsim) {
  as.vector(replicate(ceiling(nsim / draw_count), sample.int(draw_count)))[seq_len(nsim)]
}

# A column for each sample, with `n` values of one law after another.
law_samples <- function(laws, n, nsim, picks) {
  count <- law_count(laws)
  # The core takes one law after another, and within that one sample after another.
  by_law <- function(values, sizes) {
    if (count == 1) values else aperm(array(values, sizes), c(1, 3, 2))
  }
  chances <- matrix(by_law(stats::runif(n * count * nsim), c(n, count, nsim)), n * nsim)
  request <- list(figure = "sample", at = chances, picks = rep(picks, each = n))
  values <- by_law(law_figures(laws, request)$fitted, c(n, nsim, count))
  as.data.frame(matrix(values, ncol = nsim, dimnames = list(NULL, paste0("sim_", seq_len(nsim)))))
}
