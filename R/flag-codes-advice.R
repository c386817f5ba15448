# The user's own call, mended so that it leaves out the codes for a missing value. They become NA
# and keep their rows, so a dated record still knows which days it lacks.

# The end of a sentence. `about` is as for way_out(), and has the `codes`.
code_advice <- function(about) {
  values <- about$codes$variable %||%
    if (isTRUE(about$is_formula)) response_of(about$name) else quote(x)
  is_kept <- deparse1(code_test(values, about, "!=", "&"))
  if (isTRUE(about$is_spectrum)) {
    return(sprintf("compute the spectrum again from the values with `%s`.", is_kept))
  }
  if ("database" %in% about$spectrum$inputs) {
    return(sprintf("leave them out with `subset = %s`.", is_kept))
  }
  if (!is.null(about$spectrum$recording) || !is.null(about$spectrum$unit)) {
    return("make them NA in the data, and use `na.rm = TRUE`.")
  }
  mended <- without_codes(typed_call(), about)
  if (is.null(mended)) {
    return(sprintf(
      "use `%s` for %s, with `na.rm = TRUE`.", deparse1(codes_as_na(values, about)),
      if (isTRUE(about$is_formula)) "that variable" else "the values x"
    ))
  }
  sprintf("leave them out with `%s`.", deparse1(mended))
}

# A name that does not parse is that of a column, such as `peak flow`.
response_of <- function(name) tryCatch(str2lang(name), error = function(error) as.name(name))

# A call that compares the `values` with each of the codes.
code_test <- function(values, about, comparison, joiner) {
  is_unsigned <- identical(about$spectrum$tail, "both") && is.null(about$codes$variable)
  if (is_unsigned) values <- call("abs", values)
  exactly <- function(code) {
    text <- equal_number(code)
    # deparse() keeps 15 digits, so a code in single precision is spelt out.
    if (text == sprintf("%.15g", code)) code else call("as.numeric", text)
  }
  joined_by(joiner, lapply(about$codes$values, function(x) call(comparison, values, exactly(x))))
}

codes_as_na <- function(values, about) {
  call("replace", values, code_test(values, about, "==", "|"), NA)
}

is_typed <- function(part) is.language(part) || is.atomic(part) && length(part) <= 1

# The call that the user made, or NULL if it cannot be run again, as one from lapply() cannot.
typed_call <- function() {
  frame <- entry_frame()
  parts <- as.list(sys.call(Position(function(other) identical(other, frame), sys.frames())))
  call <- as.call(parts)
  is_ours <- rlang::is_call(call, getNamespaceExports(topenv()), ns = c("", "maxspectrum"))
  if (is_ours && !"..." %in% all.names(call) && all(vapply(parts, is_typed, NA))) call
}

without_codes <- function(call, about) {
  mend <- if (isTRUE(about$is_formula)) mend_formula else mend_values
  call <- if (!is.null(call)) mend(call, about)
  if (!is.null(call)) call$na.rm <- TRUE
  call
}

mend_formula <- function(call, about) {
  place <- Position(function(part) rlang::is_call(part, "~", 2), as.list(call))
  if (is.na(place)) {
    return(NULL)
  }
  variable <- about$codes$variable %||% call[[place]][[2]]
  mend <- function(part) {
    if (identical(part, variable)) {
      return(codes_as_na(variable, about))
    }
    if (is.call(part)) as.call(c(part[[1]], lapply(as.list(part)[-1], mend))) else part
  }
  # A variable that `.` stands for is not there to be mended.
  if (!"." %in% all.vars(call[[place]][[3]]) || is.null(about$codes$variable)) {
    call[[place]] <- mend(call[[place]])
    call
  }
}

# The values are named twice in the result, so they must be a variable or a column, and not a
# computation that may be slow or random.
mend_values <- function(call, about) {
  names <- rlang::names2(as.list(call))
  place <- c(which(names == "x"), which(names == "")[2])[1]
  values <- if (!is.na(place)) call[[place]]
  if (is.name(values) || rlang::is_call(values, c("$", "[[", "["))) {
    call[[place]] <- codes_as_na(values, about)
    call
  }
}
