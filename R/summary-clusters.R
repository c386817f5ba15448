# What clusters of rows add to the variances of a spectrum. The spectrum's `clusters` have their
# `count`, the `freedom` that they are worth, and the `inflation` at each halving of the chance of
# exceeding. Every fit of that spectrum allows for it.

# For each of a list of rows. With `is_serial`, their clusters are the blocks of a series.
design_effects <- function(parts, tail, is_serial = FALSE) {
  names <- stats::setNames(nm = names(parts[[1]]))
  columns <- lapply(names, function(name) lapply(parts, .subset2, name))
  found <- from_core(rs_design_effects(columns, tail, is_serial, thread_count()))
  lapply(found, function(own) if (!identical(own, "too_few_scales")) from_core(own))
}

# Sources that failed, or that have no clusters, stay as they are.
with_design_effects <- function(sources) {
  is_due <- function(source) {
    is.list(source) && !is.null(source$rows$cluster) && is.null(source$spectrum$clusters) &&
      source$spectrum$n > 1
  }
  due <- which(vapply(sources, is_due, NA))
  if (length(due) > 0) {
    found <- design_effects(lapply(sources[due], `[[`, "rows"), sources[[due[1]]]$spectrum$tail)
    sources[due] <- Map(with_design_effect, sources[due], found)
  }
  sources
}

with_design_effect <- function(source, clusters) {
  spectrum <- source$spectrum
  if (spectrum$n_largest > 1 && !is.null(clusters)) {
    is_top <- orient(source$rows$x, spectrum$tail) == spectrum$largest
    clusters$n_largest <- length(unique(source$rows$cluster[is_top]))
  }
  source$spectrum$clusters <- clusters
  source
}

# The factor by which clusters add to the variance of the top of a spectrum.
top_inflation <- function(spectrum) utils::tail(spectrum[["clusters"]]$inflation %||% 1, 1)

check_clusters <- function(source) {
  if (isTRUE(source$spectrum$clusters$count < 2)) {
    stop_input(c(
      "{.arg cluster} puts all the rows in one cluster, so nothing shows how clusters vary.",
      i = "Give a value that differs between the rows that are independent."
    ))
  }
  source
}
