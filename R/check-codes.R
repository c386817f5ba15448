# Values that look like codes for a missing value. An input is checked once, as a whole: a code
# belongs to a file, and among many groups some would end on 99 by chance.

# The `values` of the codes in a spectrum and their `counts`, or NULL. Disjoint blocks keep only
# their largest values, so there the `rows` are glanced at, and tallied if that gives a reason.
spectrum_codes <- function(spectrum, rows = NULL) {
  if (is.null(spectrum$tally) && !is.null(rows)) {
    largest <- spectrum$largest * if (spectrum$tail == "left") -1 else 1
    return(row_codes(rows, spectrum$tail, ends = largest))
  }
  if (!is.null(spectrum$tally) || !is.null(spectrum$runners_up)) from_core(rs_codes(spectrum))
}

row_codes <- function(rows, tail, ends = value_range(rows$x)) {
  if (from_core(rs_may_hold_codes(rows$x, ends))) {
    options <- list(blocks = "all", tail = if (tail == "both") tail else "right", na.rm = TRUE)
    with_brief_errors(spectrum_codes(read_rows(rows, options)$spectrum), function(cause) NULL)
  }
}

value_range <- function(x) c(min(x, Inf, na.rm = TRUE), max(x, -Inf, na.rm = TRUE))

# The codes that a fit has neither trimmed nor flagged as outliers.
unflagged_codes <- function(codes, fit) {
  values <- orient(codes$values, fit$spectrum$tail)
  is_trimmed <- isTRUE(fit$used$n_trimmed > 0) & rows_from_top(codes, fit) <= fit$used$n_trimmed
  is_new <- !values %in% fit$outliers$values & !(seq_along(values) %in% which(is_trimmed))
  if (any(is_new)) lapply(codes, `[`, is_new)
}

# For each code, the number of exact values that are at least as far out in the tail.
rows_from_top <- function(codes, fit) {
  events <- fit$spectrum$tally$events
  rows <- events$rows %||% rep(1, length(events$value))
  vapply(orient(codes$values, fit$spectrum$tail), function(x) sum(rows[events$value >= x]), 0)
}

code_flag <- function(codes) {
  if (is.null(codes)) {
    return(NULL)
  }
  rows <- paste(format_count(codes$counts), ifelse(codes$counts == 1, "row", "rows"))
  c(code = sprintf(
    "%s %s for a missing value, and %s fitted as data.",
    list_some(sprintf("%s (%s)", format_code(codes$values), rows), sep = ", "),
    if (length(rows) == 1) "looks like a code" else "look like codes",
    if (length(rows) == 1) "was" else "were"
  ))
}

format_code <- function(x) ifelse(x %% 1 == 0 & abs(x) < 1e15, sprintf("%.0f", x), format_value(x))

# A fit with the flag for any codes. Tied codes at the top are no cap.
with_codes <- function(fit, codes) {
  if (!is.null(codes)) codes <- unflagged_codes(codes, fit)
  if (is.null(codes)) {
    return(fit)
  }
  is_top <- fit$spectrum$largest %in% orient(codes$values, fit$spectrum$tail)
  fit$flags <- c(code_flag(codes), fit$flags[!(is_top & names(fit$flags) == "ties")])
  fit$codes <- codes
  fit
}

# How to fit without the `codes`. `about` is as for way_out().
code_advice <- function(codes, about) {
  call <- if (is.null(about$spectrum$recording) && is.null(about$spectrum$unit)) user_call()
  if (isTRUE(about$is_spectrum)) {
    test <- code_test("x", codes, about, "!=", " & ")
    return(sprintf("If so, compute the spectrum again from the values with `%s`.", test))
  }
  mended <- if (is.null(call)) {
    NULL
  } else if (isTRUE(about$is_formula)) {
    call_with_subset(call, code_test(about$name, codes, about, "!=", " & "), about)
  } else {
    call_with_missing(call, function(name) code_test(name, codes, about, "==", " | "))
  }
  if (is.null(mended)) {
    return("If so, make those values NA, and use `na.rm = TRUE`.")
  }
  sprintf("If so, leave them out with `%s`.", deparse1(mended))
}

# Code that compares the values with each of the codes.
code_test <- function(name, codes, about, operator, joiner) {
  values <- str2lang(name)
  if (identical(about$spectrum$tail, "both")) values <- call("abs", values)
  is_operation <- is.call(values) && !grepl("^[[:alpha:].$[(]", deparse(values[[1]])[1])
  values <- deparse1(if (is_operation) call("(", values) else values, backtick = TRUE)
  paste(values, operator, vapply(codes, equal_number, ""), collapse = joiner)
}

# The call that the user made, with its arguments named, if it is short enough to be shown.
user_call <- function() {
  frame <- entry_frame()
  number <- Position(function(other) identical(other, frame), sys.frames())
  call <- sys.call(number)
  is_named <- rlang::is_call(call, getNamespaceExports(topenv()), ns = c("", "maxspectrum"))
  is_typed <- function(part) is.language(part) || length(part) <= 1
  if (is_named && !"..." %in% all.names(call) && all(vapply(as.list(call), is_typed, NA))) {
    list(call = call, fun = sys.function(number))
  }
}

call_with_subset <- function(user, test, about) {
  call <- user$call
  if (!is.null(call$subset) || !"subset" %in% names(formals(user$fun))) {
    return(NULL)
  }
  if (isTRUE(about$spectrum$na.rm)) test <- sprintf("is.na(%s) | %s", about$name, test)
  call$subset <- str2lang(test)
  call
}

# The values are named twice in it, so they must be a variable or a column, and no computation.
call_with_missing <- function(user, test) {
  call <- user$call
  names <- rlang::names2(call)
  place <- c(which(names == "x"), which(names == "")[2])[1]
  values <- call[[place]]
  if (!is.name(values) && !rlang::is_call(values, c("$", "[[", "["))) {
    return(NULL)
  }
  call[[place]] <- call("replace", values, str2lang(test(deparse1(values, backtick = TRUE))), NA)
  call$na.rm <- TRUE
  call
}
