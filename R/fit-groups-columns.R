# Fits of many groups, kept in columns. R takes longer to build a group's lists than the core takes
# to fit it, so a fit is built only when it is asked for. The `fits` of the result are then a
# `fit_columns`, which `$` and `[[` turn into the usual list. It has:
#
# parts, options, settings  The rows of each group, from which its spectrum is scanned again.
# batches    The core's columns for runs of groups, which end at `ends`.
# is_stored, built  By group: whether its fit is there, or else the fit itself. A group with
#            missing values takes the usual way.
# kinds      By group, the kinds of its flags.

most_listed_groups <- 1000

# As fit_labelled(), which `fit_singly(index)` calls for the groups that the core could not fit.
fit_in_columns <- function(groups, options, settings, fit_singly) {
  method <- method_of(settings)
  count <- length(groups$labels)
  # The core's copy of the columns is held until its call ends, so no call has all the groups.
  batches <- unlist(recursive = FALSE, lapply(in_runs(seq_len(count), 2000L), function(run) {
    parts <- lapply(groups$parts, `[`, run)
    from_core(rs_fit_groups(parts, options, method$request(settings), thread_count()))
  }))
  sizes <- vapply(batches, function(batch) length(batch$sizes), 0L)
  store <- structure(class = "fit_columns", list(
    parts = groups$parts, options = options, settings = settings, batches = batches,
    ends = cumsum(sizes), built = vector("list", count), kinds = vector("list", count),
    handle = new_handle()
  ))
  errors <- stats::setNames(rep(NA_character_, count), groups$labels)
  is_fitted <- (stored_figure(store, "fit", "H") >= least_slope) %in% TRUE
  if (!all(is_fitted)) {
    singly <- fit_singly(which(!is_fitted))
    errors[!is_fitted] <- singly$errors
    store$built[!is_fitted] <- singly$fits
  }
  store$is_stored <- is_fitted
  may_flag <- function(batch, before) before + may_be_flagged(batch, method)
  doubtful <- union(
    unlist(Map(may_flag, batches, store$ends - sizes)),
    which(!is_fitted | stored_figure(store, "is_dependent") | "labels" %in% options$recording)
  )
  found <- list(fits = store, errors = errors)
  found$fits$kinds[doubtful] <- map_fits(found, flag_names, doubtful)
  found
}

# Unlike an environment, a null pointer leaves equal results identical(). new() alone would give the
# same one each time.
new_handle <- function() unserialize(serialize(methods::new("externalptr"), NULL))

# The first value at a path of the core's columns, for each group.
stored_figure <- function(store, ...) unlist(lapply(store$batches, column_firsts, ...))

# What the core gave for the groups `index`, from the column that `part` takes of a batch.
stored_items <- function(store, index, part = identity) {
  batch <- findInterval(index - 1, store$ends) + 1L
  within <- split(index - c(0L, store$ends)[batch], batch)
  items <- Map(column_items, lapply(store$batches[as.integer(names(within))], part), within)
  unlist(items, recursive = FALSE, use.names = FALSE)[order(order(batch))]
}

# All that a fit's estimates and their limits need, beside its method.
estimate_fields <- c("H", "C", "covariance", "posterior")

# A row for each group of the numbers `describe(fit)`, or of NA. `describe` may read only those
# fields, and so no whole fit is built.
estimate_rows <- function(x, describe) {
  check_result(x, "tail_fit_groups", "x", "fit_tail")
  store <- .subset2(x, "fits")
  rows <- of_results(if (is_in_columns(x)) store$built else store, describe)
  if (is_in_columns(x)) {
    estimates <- function(batch) {
      column <- column_at(batch, "fit")
      column$values <- column$values[intersect(estimate_fields, names(column$values))]
      column
    }
    for (run in in_runs(which(store$is_stored), fits_at_once)) {
      rows[run] <- lapply(stored_items(store, run, estimates), function(fit) {
        attributes(fit$covariance) <- covariance_shape
        describe(c(fit, method = x$method))
      })
    }
  }
  is_fitted <- lengths(rows) > 0
  do.call(rbind, unname(rows))[replace(cumsum(is_fitted), !is_fitted, NA), , drop = FALSE]
}

# The fits of the groups `index`, with NULL for a failure.
build_fits <- function(store, index) {
  fits <- store$built[index]
  wanted <- which(store$is_stored[index])
  if (length(wanted) == 0) {
    return(fits)
  }
  index <- index[wanted]
  items <- stored_items(store, index)
  settings <- store$settings
  fits[wanted] <- finish_fits(
    method_of(settings)$finish(lapply(items, .subset2, "fit"), settings),
    scan_sources(lapply(store$parts, `[`, index), store$options), settings
  )
  dependent <- wanted[vapply(items, .subset2, NA, "is_dependent")]
  dependent <- dependent[vapply(fits[dependent], has_series, NA)]
  fits[dependent] <- lapply(fits[dependent], add_dependence_flag)
  fits
}

fits_at_once <- 1000L

is_in_columns <- function(x) inherits(.subset2(x, "fits"), "fit_columns")

fits_at <- function(x, index) {
  if (!is_in_columns(x)) {
    return(x$fits[index])
  }
  stats::setNames(build_fits(.subset2(x, "fits"), index), names(x$errors)[index])
}

first_fit <- function(x) fits_at(x, match(NA, x$errors))[[1]]

# As of_results(), for the groups `index` of fits by group, with few of them in memory at once.
map_fits <- function(x, describe, index = seq_along(x$errors)) {
  runs <- lapply(in_runs(index, fits_at_once), function(run) of_results(fits_at(x, run), describe))
  c(list(), unlist(runs, recursive = FALSE))
}

stored_paths <- list(
  n = "n", n_censored = "n_censored", n_trimmed = c("fit", "used", "n_trimmed"),
  origin = c("fit", "used", "origin")
)

# A number for each group, or NA. It is `of_fit(fit)`, and is in the columns under `name`, if any.
group_figure <- function(x, of_fit, name = NULL) {
  fits <- .subset2(x, "fits")
  figures <- rep(NA_real_, length(x$errors))
  if (is_in_columns(x)) {
    if (!is.null(name)) figures <- as.double(stored_figure(fits, stored_paths[[name]]))
    figures[!fits$is_stored] <- NA
    fits <- fits$built
  }
  built <- which(lengths(fits) > 0)
  replace(figures, built, vapply(fits[built], function(fit) as.double(of_fit(fit) %||% NA), 0))
}

flag_names <- function(fit) names(.subset2(fit, "flags"))

flag_kinds_of <- function(x) {
  if (is_in_columns(x)) .subset2(x, "fits")$kinds else lapply(x$fits, flag_names)
}
