# Methods that scale paths and tail paths share. Taking columns from a path drops
# its attributes, and then it prints as the plain data frame that it is.

#' @export
print.scale_path <- function(x, digits = 3, ...) {
  permuted <- isTRUE(attr(x, "n_perm") > 0)
  columns <- c(
    "j1", "H", "alpha", "alpha_lower", "alpha_upper",
    if (permuted) c("alpha_perm_lower", "alpha_perm_upper"),
    if (any(x$n_undefined > 0)) "n_undefined"
  )
  print_path(x, "Estimates by lowest scale", columns, digits, ...)
  if (permuted) say_permutation_caveat()
  invisible(x)
}

#' @export
print.tail_path <- function(x, digits = 3, ...) {
  print_path(x, paste(estimator_title(x), "estimates"), names(x), digits, ...)
}

print_path <- function(x, title, columns, digits, ...) {
  sample <- attr(x, "sample")
  if (is.null(sample)) {
    print(plain_table(x), digits = digits, ...)
    return(invisible(x))
  }
  say(title, " for ", describe_sample(sample), ", with ", format_level(attr(x, "level")), " limits")
  say_description(sample)
  shown <- if (nrow(x) > 60) 10 else nrow(x)
  hidden <- setdiff(names(x), columns)
  table <- utils::head(plain_table(x), shown)[intersect(columns, names(x))]
  print(table, digits = digits, row.names = FALSE)
  if (shown < nrow(x)) say("... and ", format_count(nrow(x) - shown), " more rows.")
  if (length(hidden) > 0) say("Other columns: ", toString(hidden), ".")
  say_convention()
  say_flags(attr(x, "flags"))
  invisible(x)
}

#' @export
tidy.scale_path <- function(x, ...) {
  table <- plain_table(x)
  alpha <- c(estimate = "alpha", conf.low = "alpha_lower", conf.high = "alpha_upper")
  if (all(alpha %in% names(table))) table[names(alpha)] <- table[alpha]
  table
}

#' @export
tidy.tail_path <- tidy.scale_path

#' @export
glance.scale_path <- function(x, ...) {
  sample <- attr(x, "sample")
  list2DF(c(
    attributes(x)[intersect(c("estimator", "level", "n_perm"), names(attributes(x)))],
    list(tail = sample$tail, nobs = sample$n, n_dropped = sample$n_dropped)[!is.null(sample)]
  ))
}

#' @export
glance.tail_path <- glance.scale_path
