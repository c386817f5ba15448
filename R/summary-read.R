# Rows into spectra. A `source` is a list of a `spectrum` and of the `rows` that went into it.

spectrum_option_names <- c("blocks", "tail", "na.rm")

# The checked `blocks`, `tail` and `na.rm`, from a list that holds some of them.
spectrum_options <- function(given, blocks = NULL) {
  options <- list(blocks = blocks, tail = "right", na.rm = FALSE)
  if (length(given) == 0) {
    return(options)
  }
  options[names(given)] <- check_dots(given, names(options))
  list(
    blocks = if (!is.null(options$blocks)) {
      check_choice(options$blocks, c("disjoint", "all"), "blocks")
    },
    tail = check_tail(options$tail),
    na.rm = check_flag(options$na.rm, "na.rm")
  )
}

check_no_options <- function(dots) {
  refuse_late(names(check_dots(dots, spectrum_option_names)), "Pass that to {.fn maxspectrum}.")
}

# `columns` holds, for each column, a list with a vector for each part. Gives for each part the
# fields of its spectrum, or the name of a failure.
scan_parts <- function(columns, options, before = NULL) {
  from_core(if (options$blocks == "all") {
    rs_tally(columns, options$tail, thread_count())
  } else {
    rs_append(before, columns$x, options$tail, thread_count())
  })
}

# The rows in the types that the core reads. Only the tally takes integers as they are.
scannable <- function(rows, options) {
  if (options$blocks == "disjoint") rows$x <- as.double(rows$x)
  if (is.double(rows$censored)) rows$censored <- c(FALSE, TRUE)[match(rows$censored, 0:1)]
  rows
}

new_spectrum <- function(fields, options, n_dropped) {
  new_result(c(fields, options, n_dropped = n_dropped), "maxspectrum")
}

# The source for some rows. Disjoint blocks follow those of `before`, if that is given.
# `numbers` are those of the rows in the user's data, and `original` is as in describe_rows().
read_rows <- function(rows, options, before = NULL, numbers = NULL, original = NULL) {
  given <- rows
  rows <- scannable(rows, options)
  scan <- function(x = rows$x) {
    scan_parts(lapply(c(list(x = x), rows[-1]), list), options, before)[[1]]
  }
  fields <- scan(original %||% rows$x)
  n_dropped <- 0
  if (is.character(fields)) {
    missing <- check_finite(rows$x, options$na.rm, numbers)
    check_rows(given, numbers)
    if (length(missing) > 0) {
      n_dropped <- sum(rows$counts[missing] %||% length(missing), na.rm = TRUE)
      rows <- take_rows(rows, -missing)
      fields <- scan()
    }
  }
  spectrum <- new_spectrum(from_core(fields), options, as.double(n_dropped))
  if (!is.null(before)) {
    spectrum$n_dropped <- before$n_dropped + n_dropped
    spectrum$order <- add_order_evidence(before$order, spectrum$order)
  }
  list(spectrum = spectrum, rows = rows)
}

order_free_spectrum <- function(values, tail = "right") {
  read_rows(list(x = values), list(blocks = "all", tail = tail, na.rm = FALSE))$spectrum
}

add_order_evidence <- function(a, b) {
  list(
    gap = a$gap + b$gap, gap_variance = a$gap_variance + b$gap_variance,
    range = max(a$range, b$range),
    trend = a$trend + b$trend, trend_variance = a$trend_variance + b$trend_variance
  )
}

# The `keys` of an input's groups, their `labels` and `n_rows`, and the `number` of each row's.
# `row_groups` is the same for the rows that are kept. `parts` has each column, split by group.
split_groups <- function(input, options) {
  rows <- scannable(input$rows, options)
  n <- length(rows$x)
  check_enough(n, 1, "a fit by group")
  groups <- find_groups(input$keys)
  count <- length(groups$labels)
  parts <- lapply(rows, function(column) {
    if (length(column) == n) split_by(column, groups$number, count) else rep(list(column), count)
  })
  has_dropped <- options$na.rm && anyNA(rows$x)
  c(groups, list(
    parts = parts, n_rows = lengths(parts$x),
    row_groups = if (has_dropped) groups$number[!is.na(rows$x)] else groups$number
  ))
}

# For each part a source, or the name of a failure.
scan_sources <- function(parts, options) {
  shared <- c(options, n_dropped = 0, format_version = format_version)
  source <- function(fields, rows) {
    if (is.character(fields)) {
      return(fields)
    }
    list(spectrum = `class<-`(c(fields, shared), "maxspectrum"), rows = rows)
  }
  .mapply(source, list(scan_parts(parts, options), .mapply(list, parts, NULL)), NULL)
}

# For each of the groups `index` a source, or the cause of its failure.
group_sources <- function(input, groups, options, index = seq_along(groups$labels)) {
  parts <- lapply(groups$parts, `[`, index)
  sources <- scan_sources(parts, options)
  failed <- which(vapply(sources, is.character, NA))
  if (length(failed) > 0) {
    numbers <- input$numbers %||% seq_along(groups$number)
    # An impossible description is a fault of the data, and not of one group.
    check_rows(input$rows, numbers)
    numbers <- split_by(numbers, groups$number, length(groups$labels))[index]
    sources[failed] <- lapply(failed, function(i) {
      rows <- lapply(parts, `[[`, i)
      with_brief_errors(read_rows(rows, options, numbers = numbers[[i]]), identity)
    })
  }
  stats::setNames(sources, groups$labels[index])
}
