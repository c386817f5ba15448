# The print-outs and tables of a backtest.

#' @rdname tail_backtest
#' @export
tidy.tail_backtest <- function(x, ...) check_backtest(x)$table

#' @rdname tail_backtest
#' @param row.names,optional Unused.
#' @export
as.data.frame.tail_backtest <- function(x, row.names = NULL, optional = FALSE, ...) tidy(x)

check_backtest <- function(x) check_result(x, "tail_backtest", "x", "tail_backtest")

#' @export
print.tail_backtest <- function(x, ...) {
  table <- tidy(x)
  say("Backtest on ", describe_sample(x$sample))
  say(describe_parts(x))
  for (exceedance in unique(table$exceedance)) {
    rows <- table[table$exceedance == exceedance, ]
    writeLines("")
    say("The ", quantile_name(exceedance), ":")
    print_columns(c(loss_columns(rows), ratio_columns(rows)))
    say_shortage(rows[1, ], "parts", "a larger `exceedance`", "a smaller `size`")
  }
  writeLines("")
  say_key(x$level)
  for (name in names(x$failures)) {
    say(
      name, " failed on ", table$failed[match(name, table$method)], " of ", length(x$sizes),
      " parts, where the empirical quantile took its place. The first cause: ", x$failures[[name]]
    )
  }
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
  print_columns(c(
    list(
      method = table$method, tested = format_count(table$n),
      breaches = format_count(table$breaches), expected = sprintf("%.1f", table$expected)
    ),
    lapply(p_values, function(p) replace(vapply(p, format_p_values, ""), is.na(p), ""))
  ))
  say(
    "The last columns are p-values. Independence and conditional coverage are Christoffersen's ",
    "tests.", if (!is.null(p_values$shortfall)) " That of the shortfall is McNeil and Frey's."
  )
  writeLines("")
  is_alone <- nrow(table) == 1
  if (!is_alone) say("On the ", format_count(x$n_compared), " values that all methods forecast:")
  print_columns(c(loss_columns(table)[if (is_alone) 1:2 else 1:4], ratio_columns(table)))
  weakest <- table[which.min(table$effective_breaches), ]
  say_shortage(weakest, "stretches", "forecasts for a larger `exceedance`", "a longer series")
  writeLines("")
  say_key(x$level)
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
  differences <- sprintf("%+.3f (%.3f)", rows$difference, rows$difference_error)
  list(
    method = rows$method, loss = sprintf("%.3f", rows$loss),
    `difference (se)` = replace(differences, 1, ""), verdict = rows$verdict
  )
}

ratio_columns <- function(rows) {
  list(
    `ratio (se)` = sprintf("%.2f (%.2f)", rows$ratio, rows$ratio_error),
    breaches = rows$breach_verdict
  )
}

print_columns <- function(columns) print(as_table(columns), row.names = FALSE)

say_key <- function(level) {
  say(
    "A lower loss is better. The ratio is of breaches to those expected. Verdicts hold together ",
    "at the ", format_level(level), " level."
  )
}

say_shortage <- function(row, groups, for_breaches, for_groups) {
  lack <- function(count, noun, least, advice) {
    say(
      "Too few to tell: the data are worth about ", format_count(count), " independent ", noun,
      ", and a comparison needs ", least, ". Try ", advice, "."
    )
  }
  if (!has_groups(row)) {
    lack(row$effective_groups, groups, least_groups, for_groups)
  } else if (!has_breaches(row)) {
    lack(row$effective_breaches, "breaches", least_breaches, for_breaches)
  }
}
