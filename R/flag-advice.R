# The warnings that flags become, each with a way out. The tests run every call that these show.

# Each kind of flag: its words for many fits at once, and its condition's classes if not its name.
flag_kinds <- list(
  order = list(finding = "The values are not in random order"),
  leftover = list(
    finding = "The last rows matter but are left out", class = c("leftover", "order")
  ),
  code = list(finding = "Some values look like codes for a missing value"),
  outliers = list(finding = "The largest values do not belong with the rest"),
  ties = list(finding = "The largest values are tied", class = c("ties", "cap")),
  gap = list(finding = "Some values lie beyond a gap with no row at risk"),
  ceiling = list(finding = "Nearly all of the law may lie above the ceiling"),
  censoring = list(finding = "Censored rows that tie with others are taken to be larger"),
  labels = list(finding = "The ends of the bins may have been rounded"),
  curvature = list(finding = "The tail looks lighter than a power law"),
  dependence = list(finding = "The values are dependent"),
  collinear = list(finding = "Some terms repeat others"),
  unsettled = list(finding = "The estimates had not settled")
)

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

flag_advice <- function(kind, about) {
  about[["advice"]][[kind]] %||% switch(kind,
    order = c(
      i = use_adaptive(about, paste0(
        "which ignores order.", if (!isTRUE(about$is_spectrum)) " So does `blocks = \"all\"`."
      )),
      x = "Block maxima depend on row order, so this estimate may be far off.",
      i = if (!isTRUE(about$is_spectrum)) {
        "For a time series, take the interval from `confint(fit, type = \"block\")`."
      }
    ),
    dependence = c(
      i = if (length(about$spectrum$inputs) == 0 && is.null(about$pooled)) {
        "For a time series, use `confint(fit, type = \"block\")`. Risk functions take that too."
      },
      i = "With dates, return levels and periods allow for it.",
      i = "If the order of the rows means nothing, there is nothing to do."
    ),
    leftover = c(i = use_adaptive(about, "which gives every row the same part.")),
    code = c(
      i = paste("If so,", code_advice(about)),
      i = "If they are real values, there is nothing to do."
    ),
    outliers = outlier_advice(about),
    ties = c(i = censor_advice(about), x = "A cap makes the tail look lighter than it is."),
    curvature = method_of(about)$light_advice(about),
    recording_advice[[kind]]
  )
}

# `about` is a fit, or a list with as many of its parts as apply and any `advice` of its own.
warn_flags <- function(flags, about = list(name = "x"), advise = TRUE) {
  for (kind in names(flags)) {
    warn_classed(
      flag_kinds[[kind]]$class %||% kind, c(flags[[kind]], if (advise) flag_advice(kind, about))
    )
  }
}

# One flag for each kind, from the `kinds` of flag that each labelled fit has.
gather_flags <- function(kinds, labels, noun) {
  owner <- rep(seq_along(kinds), lengths(kinds))
  kinds <- unlist(kinds, use.names = FALSE)
  vapply(intersect(names(flag_kinds), kinds), FUN.VALUE = "", function(kind) {
    has <- owner[kinds == kind]
    sprintf(
      "%s in %d of %d %s: %s.",
      flag_kinds[[kind]]$finding, length(has), length(labels), noun, list_some(labels[has])
    )
  })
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
