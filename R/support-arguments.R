# Checks of every argument but the data. Each returns the value to use.

is_number <- function(x) is.numeric(x) && is.null(unit_of(x)) && length(x) == 1 && !is.na(x)

is_positive <- function(x) is.finite(x) & x > 0

check_choice <- function(x, choices, arg) {
  if (identical(x, choices)) {
    return(choices[1])
  }
  if (!rlang::is_string(x, choices)) {
    choices <- cli::cli_vec(choices, list("vec-sep2" = " or ", "vec-last" = " or "))
    stop_input("{.arg {arg}} must be {.val {choices}}, not {describe(x)}.")
  }
  unname(x)
}

check_tail <- function(tail) check_choice(tail, c("right", "left", "both"), "tail")

check_flag <- function(x, arg) {
  if (!rlang::is_bool(x)) refuse_value(x, arg, "be TRUE or FALSE")
  isTRUE(x)
}

check_whole <- function(x, arg, min, max = 2^53, or = NULL) {
  if (!is_number(x) || x != round(x) || x < min || x > max) {
    stop_input(paste(
      "{.arg {arg}} must be a whole number",
      if (max < 2^53) "from {min} to {format_count(max)}," else "of at least {min},",
      if (!is.null(or)) "or {or},", "not {describe(x)}."
    ))
  }
  as.double(x)
}

check_fraction <- function(x, arg) {
  if (!is_number(x) || x <= 0 || x >= 1) refuse_value(x, arg, "be a number between 0 and 1")
  as.double(x)
}

# A vector of numbers that all pass `valid`; `what` describes such numbers.
check_numbers <- function(x, arg, what, valid, unit = "1") {
  if (missing(x)) {
    stop_input("{.arg {arg}} is missing; it must hold {what}.")
  }
  x <- in_unit(x, unit, arg)
  if (!is.numeric(x)) refuse_value(x, arg, paste("hold", as_template(what)))
  x <- as.double(if (is.object(x)) class_values(x, arg) else x)
  bad <- which(is.na(x) | !valid(x))
  if (length(bad) > 0) {
    stop_input("{.arg {arg}} must hold {what}, but element {bad[1]} is {x[bad[1]]}.")
  }
  x
}

# The parts of a request, at one length.
recycled <- function(request) {
  sizes <- lengths(request)
  if (length(unique(sizes[sizes != 1])) > 1) {
    stop_input("{.arg {names(request)[sizes != 1]}} must be equally long, or one a single number.")
  }
  lapply(request, rep_len, if (min(sizes) == 0) 0 else max(sizes))
}

for_groups <- function(values, names, groups, arg) {
  if (length(groups) > 0 && !is.null(names) && (length(values) > 1 || names %in% groups)) {
    lacking <- setdiff(groups, names)
    if (length(lacking) > 0 || anyDuplicated(names)) {
      stop_input(c(
        "{.arg {arg}} has names, so it must name each group once.",
        x = if (length(lacking) > 0) "It lacks {list_some(lacking)}.",
        i = "The groups are {.code names(fit$fits)}. Without names, values are taken in that order."
      ))
    }
    return(values[match(groups, names)])
  }
  if (!length(values) %in% c(1, max(1, length(groups)))) {
    stop_input("{.arg {arg}} must be one number, or one for each group.")
  }
  values
}

check_parm <- function(parm, names) {
  if (missing(parm)) {
    return(names)
  }
  if (is.numeric(parm) && (all(parm %in% seq_along(names)) || all(-parm %in% seq_along(names)))) {
    parm <- names[parm]
  }
  if (!is.character(parm) || length(parm) == 0 || !all(parm %in% names)) {
    stop_input("{.arg parm} must name or number some of {.val {names}}, not {describe(parm)}.")
  }
  parm
}

# A misspelt argument would otherwise vanish into the dots.
check_dots <- function(dots, allowed = character()) {
  if (length(dots) == 0) {
    return(dots)
  }
  given <- rlang::names2(dots)
  unknown <- given[!given %in% allowed | duplicated(given)]
  if (length(unknown) > 0) {
    unknown[unknown == ""] <- "(unnamed)"
    stop_input(c(
      "Unexpected argument{?s} {.arg {unknown}}.",
      i = if (length(allowed) > 0) "Further arguments here are {.arg {allowed}}, by name."
    ))
  }
  dots
}

# An unknown argument may name a column, and evaluating it would hide its own name.
unevaluated <- function(...) if (...length() > 0) as.list(substitute(list(...)))[-1]

# The values of the dots, once their names have passed.
allowed_dots <- function(.allowed, ...) {
  check_dots(unevaluated(...), .allowed)
  list(...)
}

# Those of `dots` that are meant for `method`. Tools such as modelsummary pass tidy() arguments
# that only other classes use.
dots_for <- function(dots, method) dots[rlang::names2(dots) %in% names(formals(method))]
