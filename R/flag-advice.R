# Ways out of what a flag has found. The tests run every call that these show.

# A call in backticks that adds `arguments` to the user's. Where that call is not known in full,
# the arguments alone. `about` may have the `name` of the values and their `spectrum`.
way_out <- function(about, arguments, values = "x") {
  if (!shows_call(about)) {
    return(paste0("`", arguments, "`"))
  }
  # A spectrum holds its own options.
  if (isTRUE(about$is_spectrum)) about$spectrum <- NULL
  tail <- about$spectrum$tail %||% "right"
  sprintf("`fit_tail(%s)`", toString(c(
    values, arguments,
    if (startsWith(values, "x") && tail != "right") sprintf("tail = \"%s\"", tail),
    if (isTRUE(about$spectrum$na.rm)) "na.rm = TRUE"
  )))
}

shows_call <- function(about) {
  identical(about$name, "x") && !isTRUE(about$is_formula) &&
    length(setdiff(about$spectrum$inputs, "trim")) == 0
}

use_adaptive <- function(about, why) {
  # A spectrum on disjoint blocks cannot be made to forget its order.
  if (isTRUE(about$is_spectrum) && about$spectrum$blocks == "disjoint") {
    return(paste0(
      "Compute the spectrum with `blocks = \"all\"`, and fit it with `method = \"adaptive\"`, ", why
    ))
  }
  paste0("Use ", way_out(about, "method = \"adaptive\""), ", ", why)
}

# The values with the tail on the right, as code.
oriented_name <- function(about) {
  tail <- about$spectrum$tail %||% "right"
  sprintf(switch(tail, right = "%s", left = "-%s", both = "abs(%s)"), about$name %||% "x")
}

are_outliers_codes <- function(about) {
  !is.null(about$codes) && !is.null(about$outliers) && !isTRUE(about$is_spectrum) &&
    sum(is_outlying_code(about$codes, about)) == length(about$outliers$values)
}

outlier_advice <- function(about) {
  removal <- if (are_outliers_codes(about)) {
    paste("If they are codes for a missing value,", code_advice(about))
  }
  if (isTRUE(about$outliers$are_extra)) {
    # In a dated record they must become gaps, which only the mended call makes of them.
    if (is.null(removal) || is.null(about[["record"]])) removal <- removal_advice(about)
    return(c(i = removal, i = "Nothing was dropped, and `trim` would not be enough."))
  }
  c(i = trim_advice(about), i = paste(
    removal %||% "If they are codes for a missing value, or totals, remove them.",
    "Nothing was dropped."
  ))
}

removal_advice <- function(about) {
  keep <- paste(oriented_name(about), "<", exact_number(min(about$outliers$values)))
  if (isTRUE(about$is_spectrum)) {
    return(sprintf("Compute the spectrum again from the values with `%s`.", keep))
  }
  if (!shows_call(about) && !isTRUE(about$is_formula) || !is.null(about$spectrum$recording)) {
    return("If they are codes for a missing value, leave those rows out.")
  }
  call <- if (shows_call(about)) {
    way_out(about, "method = \"adaptive\"", sprintf("x[%s]", keep))
  } else {
    way_out(about, paste("subset =", keep))
  }
  paste0("If they are codes for a missing value, leave them out with ", call, ".")
}

censor_advice <- function(about) {
  name <- about$name %||% "x"
  values <- oriented_name(about)
  caps <- about$caps %||% fitted_top(about)$largest
  if (!length(caps) %in% 1:6 || any(c("censored", "lower_ends") %in% about$spectrum$inputs)) {
    return("If that is a cap, mark those rows as censored.")
  }
  # Groups without a cap may have larger values.
  condition <- if (is.null(about$caps)) {
    sprintf("censored = %s >= %s", values, exact_number(caps))
  } else {
    sprintf("censored = %s", paste(values, "==", vapply(caps, equal_number, ""), collapse = " | "))
  }
  if (isTRUE(about$is_spectrum)) {
    return(sprintf("If that is a cap, compute the spectrum with `%s`.", condition))
  }
  paste0(
    "If that is a cap, use ", way_out(about, condition, values), ".",
    if (!shows_call(about) && values != name) paste0(" Fit `", values, "` in place of `tail`.")
  )
}

trim_advice <- function(about) {
  count <- if (is.null(about$outliers)) "\"auto\"" else sprintf("%.0f", sum(about$outliers$counts))
  if (isTRUE(about$is_spectrum) && is.null(about$spectrum$tally)) {
    return(sprintf("To count them by rank only, compute the spectrum with `trim = %s`.", count))
  }
  paste0("To count them by rank only, use ", way_out(about, paste("trim =", count)), ".")
}

# What stands behind a spectrum that cannot be fitted, as bullets for the error.
failure_hints <- function(about) {
  spectrum <- about$spectrum
  about$codes <- if (!is.null(about$name)) spectrum_codes(spectrum, about$rows)
  is_plain <- is.null(spectrum$described) && !has_code_at_top(about$codes, spectrum)
  ties <- if (is_plain) ties_flag(spectrum)
  hints <- c(
    if (!is.null(about$codes)) paste(code_flag(about$codes), "If so,", code_advice(about)),
    order_flag(spectrum), ties, if (!is.null(ties)) censor_advice(about),
    if (anyNA(spectrum$mean_log2_max) && is.null(spectrum$described)) {
      paste(
        "A block maximum of zero or less leaves its scale undefined. Check `tail`.",
        if (is.null(spectrum$tally)) "The adaptive fit can take values that are all negative."
      )
    }
  )
  stats::setNames(as_template(hints), rep("i", length(hints)))
}
