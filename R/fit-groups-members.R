# The members of fits by group, as a user takes them: `fits` is a list, however it is kept.

# The lists that have been built, so that a loop over `x$fits[[i]]` builds one once. Each is a weak
# reference from a store's `handle`: it goes when the store does, and is never saved with it.
built_lists <- new.env()

listed_fits <- function(x, member) {
  is_stored <- inherits(member, "fit_columns")
  store <- if (is_stored) member else attr(member, "shared")
  if (is.null(store)) {
    return(member)
  }
  known <- Filter(function(entry) !is.null(rlang::wref_key(entry)), built_lists$entries)
  entry <- Find(function(entry) rlang::is_reference(rlang::wref_key(entry), store$handle), known)
  if (is.null(entry)) {
    fits <- if (is_stored) map_fits(x, identity) else with_usual_spectrum(member, store$spectrum)
    entry <- rlang::new_weakref(store$handle, fits)
    built_lists$entries <- c(known, list(entry))
  }
  rlang::wref_value(entry)
}

#' @export
`$.tail_fit_groups` <- function(x, name) listed_fits(x, .subset2(x, name, exact = FALSE))

#' @export
`[[.tail_fit_groups` <- function(x, i, ...) {
  if (length(i) > 1) x[[i[[1]], ...]][[i[-1], ...]] else listed_fits(x, NextMethod())
}

#' @export
`[.tail_fit_groups` <- function(x, ...) {
  members <- NextMethod()
  members[] <- lapply(members, listed_fits, x = x)
  members
}

#' @export
with.tail_fit_groups <- function(data, expr, ...) {
  eval(substitute(expr), data[seq_along(data)], parent.frame())
}
