# Rows in groups, in runs, or thinned to a few.

# The combinations that occur, in sorted order, and the `number` of each row's.
# A missing key is a group too.
find_groups <- function(columns) {
  number <- group_numbers(columns)
  example <- examples_of(number)
  keys <- list2DF(lapply(columns, function(column) unname(column[example])))
  labels <- make.unique(do.call(paste, c(unname(lapply(keys, as.character)), sep = ", ")))
  list(keys = keys, labels = labels, number = number)
}

group_factor <- function(groups) structure(groups$number, levels = groups$labels, class = "factor")

# As split(), for groups that are numbered from 1 to `count`.
split_by <- function(x, number, count) {
  if (is.null(attributes(x)) && (is.numeric(x) || is.logical(x))) {
    return(from_core(rs_split(x, number, count)))
  }
  unname(split(x, group_factor(list(number = number, labels = as.character(seq_len(count))))))
}

in_runs <- function(x, size) {
  before <- (seq_len(ceiling(length(x) / size)) - 1) * size
  lapply(before, function(start) x[seq.int(start + 1, min(start + size, length(x)))])
}

# At most `most` of the positions 1 to n, evenly spread.
spread_over <- function(n, most) unique(round(seq(1, n, length.out = min(n, most))))

# At most `most` of the positions 1 to n, dense at the start, so that a plot of
# millions of values stays quick and keeps its tail.
thin <- function(n, most = 4000) {
  if (n <= most) {
    return(seq_len(n))
  }
  sort(unique(round(c(n^seq(0, 1, length.out = most / 2), seq(1, n, length.out = most / 2)))))
}

group_numbers <- function(columns) {
  Reduce(
    function(outer, inner) dense_ranks((outer - 1) * max(inner) + inner),
    lapply(columns, group_codes)
  )
}

# A row of each group.
examples_of <- function(number) replace(integer(max(number)), number, seq_along(number))

dense_ranks <- function(x) {
  # Counting is much faster than hashing, for the codes that most keys are.
  if (is.integer(x) && !anyNA(x) && min(x) >= 1 && max(x) <= length(x) + 1e4) {
    return(cumsum(tabulate(x) > 0)[x])
  }
  match(x, sort(unique(x), na.last = TRUE, method = "radix"))
}

# Integers that sort as the column does, with missing values last.
group_codes <- function(column) {
  if (inherits(column, "integer64")) {
    check_installed("bit64", "to read integer64 groups")
    return(match(as.character(column), as.character(sort(unique(column), na.last = TRUE))))
  }
  column <- as.vector(unclass(column))
  if (!is.character(column)) {
    return(dense_ranks(column))
  }
  # Text is compared as the bytes of its UTF-8 form, whatever its encoding and the locale.
  distinct <- unique(column)
  is_utf8 <- Encoding(distinct) == "unknown" & validUTF8(distinct)
  bytes <- ifelse(is_utf8, distinct, enc2utf8(distinct))
  Encoding(bytes) <- "bytes"
  dense_ranks(bytes)[match(column, distinct)]
}
