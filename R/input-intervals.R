# Inputs that say more than their values: survival objects, histograms, and tables of bins.

# The columns that `x` itself holds.
value_columns <- function(x, arg) {
  if (!missing(x) && is.object(x)) {
    if (inherits(x, "Surv")) {
      return(survival_columns(x))
    }
    if (inherits(x, "histogram")) {
      return(bin_columns(utils::head(x$breaks, -1), x$breaks[-1], x$counts))
    }
    if (inherits(x, "grouped.data")) {
      return(grouped_columns(x, arg))
    }
    ends <- bin_labels(x)
    if (!is.null(ends)) {
      if (any(x != round(x))) refuse_shares()
      return(bin_columns(as.double(ends$lower), as.double(ends$upper), x))
    }
  }
  list(x = as_values(x, arg, integers = TRUE))
}

# A bin that is open above is censored at its lower end.
bin_columns <- function(lower, upper, counts) {
  lower <- as.double(lower)
  is_open <- upper %in% Inf
  bins <- list(x = ifelse(is_open, lower, as.double(upper)), lower_ends = lower)
  refuse_rows(lower >= upper, "x", "have bins that end above their start", upper)
  c(bins, list(counts = as.double(counts)), if (any(is_open)) list(censored = is_open))
}

# actuar keeps the exact ends of the bins in the object's environment, and only labels in its rows.
grouped_columns <- function(x, arg) {
  columns <- unclass(x)[-1]
  ends <- get0("cj", environment(x) %||% emptyenv(), inherits = FALSE)
  if (length(columns) != 1) {
    stop_input(c(
      "{.arg {arg}} is {.cls grouped.data} with {length(columns)} columns of counts, and not one.",
      i = "For the first, use {.code {arg}[, c(1, 2)]}."
    ))
  }
  counts <- as_values(columns[[1]], arg)
  if (length(ends) != length(counts) + 1) {
    stop_input(c(
      "{.arg {arg}} is {.cls grouped.data} whose rows do not match the ends of its bins.",
      i = "Make it again with {.fn actuar::grouped.data}, with a count of 0 for an empty bin."
    ))
  }
  if (any(counts != round(counts), na.rm = TRUE)) refuse_shares()
  bin_columns(utils::head(ends, -1), ends[-1], counts)
}

refuse_shares <- function() {
  stop_input(c(
    "The bins have shares or weights, so it is not known how many values they hold.",
    i = "Give their counts: with {.var n} values in all, {.code counts = round(n * shares)}.",
    i = "For a table, leave out {.fn prop.table}."
  ))
}

# cut() keeps three digits in its labels. That matters only in a large sample.
label_rows <- 1e4

# What the class of `x` says about how its rows were written down, or NULL.
recording_of <- function(x) {
  if (inherits(x, "Surv")) {
    return("survival")
  }
  ends <- abs(as.double(unlist(bin_labels(x))))
  ends <- ends[is.finite(ends)]
  has_digits <- function(digits) abs(signif(ends, digits) - ends) <= 1e-9 * ends
  is_exact <- has_digits(2) | ends < 1000 & ends == round(ends)
  if (!all(is_exact) && all(has_digits(3)) && sum(x) > label_rows) "labels"
}

survival_columns <- function(x) {
  type <- attr(x, "type")
  column <- function(i) as.double(unclass(x)[, i])
  status <- column(ncol(x))
  known <- function(values) replace(values, is.na(status), NA)
  switch(type,
    right = list(x = known(column(1)), censored = status == 0),
    counting = list(
      x = replace(known(column(2)), is.na(column(1)), NA),
      censored = status == 0, observed_above = column(1)
    ),
    left = list(x = known(column(1)), lower_ends = ifelse(status == 0, -Inf, column(1))),
    interval = list(
      x = ifelse(status == 3, column(2), column(1)), censored = status == 0,
      lower_ends = ifelse(status == 2, -Inf, column(1))
    ),
    stop_input(c(
      paste(
        "{.arg x} is a {.cls Surv} object of the type",
        "{.val {type}}, which has several kinds of event."
      ),
      i = "Make one whose status is 0 or 1."
    ))
  )
}
