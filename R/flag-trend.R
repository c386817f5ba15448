# The way out of a trend: the user's own call, as a regression on time.

# What tail_regression() takes as fit_tail() does.
regression_arguments <- c(
  "subset", "weights", "censored", "observed_above", "tail", "na.rm", "years", "bounds", "record",
  "events", "exposure", "cluster"
)

trend_advice <- function(about) {
  call <- trend_call(about)
  c(
    x = "The figures are for the record as a whole, and may be far from today's.",
    i = if (is.null(call)) {
      "Make the time, as a date or a year, a term of `tail_regression()`. Or fit the last years."
    } else {
      sprintf("To allow for it, use `%s`, and give the time as `newdata`.", deparse1(call))
    },
    i = if (is_listed(about[["record"]]) && is.null(about$record[["exposure"]])) {
      "If the book or the network has grown, give its size as `exposure`."
    }
  )
}

# NULL if the call is not known, or has no such form. `about` has the `call` of a fit by a formula.
# If the times were `converted` from text, it says whether as.Date() would do that.
trend_call <- function(about) {
  given <- given_arguments(about)
  refused <- intersect(c("counts", "observed_below", "trim", "lower_ends"), about$spectrum$inputs)
  if (any(is.null(given), isFALSE(about$converted), !is.null(about$n_columns), nzchar(refused))) {
    return(NULL)
  }
  term <- if (isTRUE(about$converted)) call("as.Date", given$time) else given$time
  model <- (if (rlang::is_call(given$x, "~")) formula_on_time else values_on_time)(given, term)
  if (!is.null(model)) {
    as.call(c(quote(tail_regression), model, given[names(given) %in% regression_arguments]))
  }
}

# The arguments of the user's call by name, unless they are data and not code.
given_arguments <- function(about) {
  call <- about[["call"]]
  if (is.null(call) && rlang::is_call(typed_call(), "fit_tail")) {
    call <- match.call(get("fit_tail", topenv()), typed_call())
  }
  if (!is.null(call) && all(vapply(as.list(call)[-1], is_typed, NA))) as.list(call)
}

# `term` is the time as a covariate. A regression has one record, whose length cannot differ between
# groups.
formula_on_time <- function(given, term) {
  groups <- variables_of(stats::terms(eval(call("~", given$x[[3]])), allowDotAsName = TRUE))
  has_form <- !is.null(term) &&
    !any(c("$", "[[", ".") %in% all.names(call("c", term, given$x[[3]]))) &&
    (is.null(given$years) || length(groups) == 0)
  if (has_form) {
    if (rlang::is_call(term, c("+", "-", "*", "/", "^"))) term <- call("I", term)
    groups <- Filter(function(group) !identical(group, given$time), groups)
    terms <- c(term, lapply(groups, function(group) call("factor", group)))
    c(call("~", given$x[[2]], joined_by("+", terms)), given$data, given["time"])
  }
}

values_on_time <- function(given, term) {
  if (is.name(given$x) && is.name(term)) {
    return(c(call("~", given$x, term), given["time"]))
  }
  values <- if (is.null(term)) call("as.numeric", given$x) else given$x
  times <- term %||% call("c", call("time", given$x))
  list(quote(value ~ time), call("data.frame", value = values, time = times), time = quote(time))
}
