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
      "Make the time a term of `tail_regression()`, or fit the recent years alone."
    } else {
      sprintf("To allow for it, use `%s`, and give the time as `newdata`.", deparse1(call))
    },
    i = if (is_listed(about[["record"]]) && is.null(about$record[["exposure"]])) {
      "If the book or the network has grown, give its size as `exposure`."
    }
  )
}

# NULL if the call is not known, or has no such form. `about` has the `call` of a fit by a formula,
# and says whether the times were `converted` from text.
trend_call <- function(about) {
  call <- about[["call"]] %||% typed_call()
  has_form <- !is.null(call) && !isTRUE(about$converted) && is.null(about$n_columns) &&
    !any(c("counts", "observed_below", "trim", "lower_ends") %in% about$spectrum$inputs)
  if (!has_form || is.null(about[["call"]]) && !rlang::is_call(call, "fit_tail")) {
    return(NULL)
  }
  given <- as.list(
    if (is.null(about[["call"]])) match.call(get("fit_tail", topenv()), call) else call
  )
  model <- if (rlang::is_call(given$x, "~")) formula_on_time(given) else values_on_time(given)
  if (!is.null(model)) {
    as.call(c(quote(tail_regression), model, given[names(given) %in% regression_arguments]))
  }
}

formula_on_time <- function(given) {
  # A regression has one record, whose length cannot differ between groups.
  if (is.name(given$time) && (is.null(given$years) || identical(given$x[[3]], 1))) {
    groups <- setdiff(as.list(all.vars(given$x[[3]])), list(".", as.character(given$time)))
    terms <- c(given$time, lapply(groups, function(name) call("factor", as.name(name))))
    c(call("~", given$x[[2]], joined_by("+", terms)), given$data, given["time"])
  }
}

values_on_time <- function(given) {
  if (is.name(given$x) && is.name(given$time)) {
    return(c(call("~", given$x, given$time), given["time"]))
  }
  values <- if (is.null(given$time)) call("as.numeric", given$x) else given$x
  times <- given$time %||% call("c", call("time", given$x))
  list(quote(value ~ time), call("data.frame", value = values, time = times), time = quote(time))
}
