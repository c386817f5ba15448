# The flag for dependence between the values of a series.

is_dependent <- function(series, tail) from_core(rs_is_dependent(series, tail, thread_count()))

dependence_flag <- c(
  dependence = "Large values come together in the series, but the intervals assume independence."
)

# A fit that ignores order has no other check of it. Counts and bins are no series, and
# thresholds that differ would make neighbours alike. Clusters are allowed for already.
has_series <- function(fit) {
  fit <- unclass(fit)
  unordered <- c("counts", "lower_ends", "cluster", if (is.null(fit$record)) "database")
  length(fit$values) >= 100 && fit$method != "gls" &&
    !any(.subset2(fit$spectrum, "inputs") %in% unordered) &&
    length(fit$description$observed_above) <= 1
}

add_dependence_flag <- function(fit) {
  if (!"order" %in% names(fit$flags)) fit$flags <- c(fit$flags, dependence_flag)
  fit
}

# `original` is as in describe_rows().
flag_dependence <- function(fits, original = NULL) {
  tried <- which(vapply(fits, has_series, NA))
  if (length(tried) > 0) {
    series <- lapply(fits[tried], function(fit) {
      values <- original %||% .subset2(fit, "values")
      if (is.null(.subset2(fit, "record"))) values else in_time_order(values, fit$record)
    })
    dependent <- tried[is_dependent(series, fits[[tried[1]]]$spectrum$tail)]
    fits[dependent] <- lapply(fits[dependent], add_dependence_flag)
  }
  fits
}
