# Pieces of messages and print-outs.

describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    if (is.character(x)) encodeString(x, quote = "\"") else format(x)
  } else if (is.vector(x)) {
    paste0(if (is.list(x)) "a list" else paste("a", mode(x), "vector"), " of length ", length(x))
  } else {
    paste0("an object of class <", class(x)[1], ">")
  }
}

format_count <- function(n) gsub("(?<=\\d)(?=(\\d{3})+$)", ",", sprintf("%.0f", n), perl = TRUE)

format_value <- function(x) sprintf("%.7g", x)

format_amount <- function(x) trimws(formatC(x, digits = 7, format = "fg", big.mark = ","))

# As short as it can be, and yet such that `x >= ` it holds.
exact_number <- function(x) {
  texts <- sprintf(c("%.15g", "%.16g", "%.17g"), x)
  texts[as.double(texts) <= x & as.double(texts) >= x - abs(x) * 1e-15][1]
}

# As short as it can be, and yet equal to `x`.
equal_number <- function(x, format = "%.*g", digits = 15:17) {
  texts <- sprintf(format, digits, x)
  texts[c(which(as.double(texts) == x), length(texts))[1]]
}

list_some <- function(labels, most = 5, sep = "; ") {
  shown <- paste(labels[seq_len(min(most, length(labels)))], collapse = sep)
  if (length(labels) > most) paste(shown, "and", length(labels) - most, "more") else shown
}

# How many of the `labels` have a finding, and which. `words` are the noun and that finding.
count_some <- function(labels, has, words) {
  sprintf("%d of %d %s: %s.", length(labels[has]), length(labels), words, list_some(labels[has]))
}

# tolower() follows the locale, and in Turkish "I" does not become "i".
lower_case <- function(x) chartr(paste(LETTERS, collapse = ""), paste(letters, collapse = ""), x)

format_number <- function(x, digits = 3) {
  trimws(sub("[.,]$", "", formatC(x, digits = digits, format = "g", flag = "#")))
}

format_level <- function(level) paste0(format(100 * level), "%")

say <- function(..., exdent = 0) {
  writeLines(strwrap(paste0(...), width = getOption("width"), exdent = exdent))
}

say_convention <- function() {
  say(
    "P(X > x) ~ (sigma / x)^alpha. H = 1 / alpha is the extreme value index ",
    "(xi or gamma elsewhere); a density's exponent is alpha + 1."
  )
}

# A table between blank lines. Each row gets its own format, as sigma may be of any size.
print_rows <- function(rows, digits) {
  # A row gets more digits if its numbers would otherwise all look the same.
  show <- function(row) {
    width <- diff(range(row[is.finite(row)], row[1]))
    needed <- if (isTRUE(width > 0 && width < Inf)) ceiling(log10(abs(row[1]) / width)) + 1
    format(row, digits = min(max(digits, needed), 15))
  }
  shown <- array(t(apply(rows, 1, show)), dim(rows), dimnames(rows))
  writeLines("")
  print(shown, quote = FALSE, right = TRUE)
  writeLines("")
}

describe_sample <- function(sample) {
  paste0(
    format_count(sample$n), if (sample$n == 1) " value" else " values",
    if (sample$n_dropped > 0) paste0(" (", format_count(sample$n_dropped), " missing dropped)"),
    ", ",
    switch(sample$tail, right = "right tail", left = "left tail (-x)", both = "both tails (|x|)")
  )
}

describe_blocks <- function(blocks) {
  switch(blocks, disjoint = "disjoint blocks", all = "all blocks (order-free)")
}

# What was said about the data, in a sentence or two, or nothing.
say_description <- function(spectrum, n_trimmed = NULL) {
  facts <- spectrum$described
  some <- function(count, words) if (isTRUE(count > 0)) paste(format_count(count), words)
  limit <- function(count, value, side) {
    if (is.null(value)) {
      return(some(count, paste("observed only", side, "a limit")))
    }
    paste("none observable", if (side == "above") "at or below" else "above", format_value(value))
  }
  trim <- n_trimmed %||% spectrum$trim
  parts <- c(
    some(facts$n_censored, "censored"),
    if (!is.null(spectrum$trim)) {
      if (is.numeric(trim)) paste(format_count(trim), "trimmed") else "outliers to be trimmed"
    },
    if (!is.null(facts$n_effective)) {
      paste(
        format_count(spectrum$n), "weighted, worth", format_count(facts$n_effective), "unweighted"
      )
    },
    describe_clusters(spectrum[["clusters"]]), describe_intervals(spectrum),
    limit(facts$n_entered, facts$floor, "above"), limit(facts$n_limited, facts$ceiling, "below")
  )
  if (length(parts) > 0) say("Rows: ", paste(parts, collapse = "; "), exdent = 2)
}

describe_clusters <- function(clusters) {
  if (!is.null(clusters)) {
    factors <- unique(sprintf("%.1f", range(clusters$inflation)))
    paste(
      "in", format_count(clusters$count), "clusters, which multiply the variances by",
      paste(factors, collapse = " to ")
    )
  }
}

# A lone interval that is open below, under bins alone, is the first of those bins.
describe_intervals <- function(spectrum) {
  facts <- spectrum$described
  if (!isTRUE(facts$n_bins > 0)) {
    return(NULL)
  }
  is_part <- isTRUE(facts$n_binned + facts$n_censored < spectrum$n)
  bounds <- open_intervals(spectrum)
  n_open <- length(bounds$value)
  if (!is_part && n_open <= 1) {
    return(paste("in", format_count(facts$n_bins), "bins"))
  }
  n_below <- sum(bounds$rows)
  bound <- if (n_open == 1) format_value(bounds$value) else "a bound"
  n_closed <- facts$n_bins - n_open
  closed <- paste(format_count(n_closed), if (n_closed == 1) "interval" else "intervals")
  c(
    if (n_open > 0) paste(format_count(n_below), "known only to lie at or below", bound),
    if (n_closed > 0) paste(format_count(facts$n_binned - n_below), "in", closed)
  )
}

# The upper ends of the intervals that are open below, and their `rows`.
open_intervals <- function(spectrum) {
  intervals <- spectrum$tally$intervals
  is_open <- intervals$lower == -Inf
  rows <- rep_len(intervals$rows %||% 1, length(is_open))
  list(value = intervals$value[is_open], rows = rows[is_open])
}
