# The print-outs and tables of a backtest.

#' @rdname tail_backtest
#' @export
tidy.tail_backtest <- function(x, ...) check_result(x, "tail_backtest", "x", "tail_backtest")$table

#' @rdname tail_backtest
#' @param row.names,optional Unused.
#' @export
as.data.frame.tail_backtest <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

#' @export
print.tail_backtest <- function(x, ...) {
  table <- tidy(x)
  say("Backtest on ", describe_sample(x$sample))
  say(describe_parts(x))
  for (exceedance in unique(table$exceedance)) {
    rows <- table[table$exceedance == exceedance, ]
    writeLines("")
    say("The ", quantile_name(exceedance), ":")
    print_scores(rows)
    say_shortage(rows, "parts", "a larger `exceedance`", "a smaller `size`")
  }
  writeLines("")
  say_key(x$level)
  say_small_parts(table, stats::median(x$sizes))
  for (name in names(x$failures)) {
    say(
      name, " failed on ", table$failed[match(name, table$method)], " of ", length(x$sizes),
      " parts, where the empirical quantile took its place. The first cause: ", x$failures[[name]]
    )
  }
  say_flags(x[["flags"]])
  invisible(x)
}

#' @export
print.tail_backtest_forecasts <- function(x, ...) {
  table <- tidy(x)
  say("Backtest of forecasts of the ", quantile_name(table$exceedance[1]))
  say(describe_sample(x$sample))
  writeLines("")
  p_values <- table[c("p_rate", "p_clustering", "p_coverage", "p_shortfall")]
  names(p_values) <- c("Kupiec", "independence", "coverage", "shortfall")
  if (all(is.na(table$excess_ratio))) p_values$shortfall <- NULL
  if (all(is.na(table$in_a_row))) p_values[c("independence", "coverage")] <- NULL
  counts <- list(
    method = table$method, tested = format_count(table$n),
    breaches = format_count(table$breaches), expected = sprintf("%.1f", table$expected)
  )
  shown <- lapply(p_values, function(p) replace(vapply(p, format_p_values, ""), is.na(p), ""))
  print(as_table(c(counts, shown)), row.names = FALSE)
  say(
    "The last ", if (length(p_values) == 1) "column is a p-value." else "columns are p-values.",
    if (!is.null(p_values$coverage)) {
      " Independence and conditional coverage are Christoffersen's tests."
    },
    if (!is.null(p_values$shortfall)) " That of the shortfall is McNeil and Frey's."
  )
  say_shared_times(table)
  say_ties(x$series)
  writeLines("")
  if (nrow(table) > 1) {
    say("On the ", format_count(x$n_compared), " values that all methods forecast:")
  }
  print_scores(table)
  say_shortage(table, "stretches", "forecasts for a larger `exceedance`", "a longer series")
  writeLines("")
  say_key(x$level)
  if (any(table$p_rate <= 1 - x$level & !table$breach_verdict %in% c("too many", "too few"))) {
    say(
      "A verdict on the breaches needs more than Kupiec's test, which does not allow for ties, ",
      "for breaches that come together, or for the number of methods."
    )
  }
  say_flags(x[["flags"]])
  invisible(x)
}

quantile_name <- function(exceedance) {
  paste("1 in", format_amount(signif(1 / exceedance, 4)), "value")
}

describe_parts <- function(backtest) {
  paste0(
    "Each method is fitted to ", format_count(length(backtest$sizes)),
    if (backtest$is_ordered) " consecutive" else " random", " parts of about ",
    format_count(stats::median(backtest$sizes)), " values",
    if (!is.null(backtest$n_clusters)) {
      paste0(", which keep the ", format_count(backtest$n_clusters), " clusters whole")
    },
    ", and tested on the ", if (backtest$is_ordered) "later values." else "other values."
  )
}

loss_columns <- function(rows) {
  differences <- sprintf(
    "%+.3f (%.3f, %.3f)", rows$difference, rows$difference_lower, rows$difference_upper
  )
  c(list(loss = sprintf("%.3f", rows$loss)), if (nrow(rows) > 1) {
    list(`difference (limits)` = replace(differences, 1, ""), verdict = rows$verdict)
  })
}

ratio_columns <- function(rows) {
  shown <- lapply(rows[c("ratio", "ratio_lower", "ratio_upper")], function(ratio) {
    sprintf(ifelse(is.na(ratio) | ratio < 9.995, "%.2f", "%.1f"), ratio)
  })
  list(`ratio (limits)` = do.call(sprintf, c("%s (%s, %s)", shown)), breaches = rows$breach_verdict)
}

# One table, or two if that would be too wide.
print_scores <- function(rows) {
  lines <- function(...) {
    columns <- c(list(method = rows$method), ...)
    cells <- Map(c, names(columns), columns)
    do.call(paste, unname(lapply(cells, format, justify = "right")))
  }
  whole <- lines(loss_columns(rows), ratio_columns(rows))
  is_wide <- nchar(whole[1], "width") > getOption("width")
  writeLines(if (is_wide) c(lines(loss_columns(rows)), lines(ratio_columns(rows))) else whole)
}

say_key <- function(level) {
  say(
    "A lower loss is better. The ratio is of breaches to those expected. The ", format_level(level),
    " limits are for one row at a time. The verdicts hold together at that level, and so may be ",
    "more cautious."
  )
}

# With no more values than this beyond a quantile in each part, its errors alone add breaches.
few_part_breaches <- 10

say_small_parts <- function(table, size) {
  if (any(table$breach_verdict == "too many" & size * table$exceedance <= few_part_breaches)) {
    say(
      "With parts this small, \"too many\" is usual even for a good method: a low estimate gains ",
      "more breaches than an equally high one loses. Rank the methods by their loss."
    )
  }
}

say_shared_times <- function(tests) {
  if (anyNA(tests$in_a_row)) {
    say(
      "Some rows share a time and so have no order, which the tests of independence and ",
      "conditional coverage need. Kupiec's test takes such rows to be independent."
    )
  }
}

# `series` is as breach_series() gives it.
say_ties <- function(series) {
  ties <- vapply(series$limits, function(limit) sum(series$losses == limit, na.rm = TRUE), 0)
  if (any(ties > 0)) {
    counts <- paste0(format_count(ties), if (length(ties) > 1) paste(" for", names(ties)))
    say(
      "Values that tie with their forecast (", toString(counts[ties > 0]), ") are not breaches. ",
      "With ties even the true quantile has fewer breaches than expected, so the tests of their ",
      "number may reject it."
    )
  }
}

# Why some of the `rows` have no verdict, if too little evidence is the cause.
say_shortage <- function(rows, groups, for_breaches, for_groups) {
  if (!"cannot tell" %in% c(rows$verdict, rows$breach_verdict)) {
    return(invisible())
  }
  row <- rows[order(rows$effective_breaches)[1], ]
  is_short <- !has_groups(rows) | !has_breaches(rows)
  whose <- if (!all(is_short)) paste0("for ", toString(rows$method[is_short]), ", ")
  lack <- function(count, noun, least, advice) {
    words <- if ("too many" %in% rows$breach_verdict) {
      c("An excess of breaches can be plain, but ", "any other verdict")
    } else {
      c("Too few to tell: ", "a verdict")
    }
    say(
      words[1], whose, "the data are worth about ", format_count(count), " independent ", noun,
      ", and ", words[2], " needs ", least, ". Try ", advice, "."
    )
  }
  if (!has_groups(row)) {
    lack(row$effective_groups, groups, least_groups, for_groups)
  } else if (!has_breaches(row)) {
    lack(row$effective_breaches, "breaches", least_breaches, for_breaches)
  }
}
