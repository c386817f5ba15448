# What the rows of a backtest show.

# With less than this a verdict would be wrong too often; see bench/backtest.R.
least_breaches <- 10
least_groups <- 10

most_failed_share <- 0.25

# Sizes that differ by a row must not cost a group.
has_groups <- function(table) round(table$effective_groups) >= least_groups

has_breaches <- function(table) round(table$effective_breaches) >= least_breaches

# The table from the core, with its verdicts. `is_sound` marks the rows of methods that seldom fail,
# and a verdict on the breaches must also pass `p_rate`.
with_verdicts <- function(table, level, is_sound = rep(TRUE, nrow(table)), p_rate = 0) {
  is_reference <- table$method == table$method[1]
  is_telling <- has_groups(table) & is_sound
  is_ample <- is_telling & has_breaches(table)
  judge <- function(p_values, is_judged, is_high, words) {
    is_judged <- is_judged & !is.na(p_values)
    is_clear <- stats::p.adjust(replace(p_values, !is_judged, NA), "holm") <= 1 - level
    ifelse(is_judged, ifelse(is_clear, words[1 + is_high], "unclear"), "cannot tell")
  }
  table[is_reference, grep("difference", names(table))] <- NA_real_
  table$difference[is_reference] <- 0
  table$verdict <- judge(
    table$p_difference, is_ample & is_sound[1], table$difference > 0, c("better", "worse")
  )
  table$verdict[is_reference] <- "reference"
  breaches <- judge(
    pmax(table$p_ratio, p_rate), is_telling, table$ratio > 1, c("too few", "too many")
  )
  table$breach_verdict <- replace(breaches, !is_ample & breaches != "too many", "cannot tell")
  table
}
