# What may be wrong with a fit. A flag is a sentence that says what was found, named by its kind.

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
  apart = list(finding = "The shape stands apart from that of the other groups"),
  uneven = list(finding = "The spread or the share of zeros is too unlike the others' for pooling"),
  dependence = list(finding = "The values are dependent"),
  clusters = list(finding = "There are too few clusters"),
  trend = list(finding = "Events or large values have become more or less common"),
  irregular = list(finding = "The shape is under -0.5, where a likelihood's limits fail"),
  coarse = list(finding = "The values are too tied for a likelihood of continuous ones"),
  low_threshold = list(finding = "The threshold seems too low", class = "threshold"),
  prior = list(finding = "The prior is far from what the data say"),
  collinear = list(finding = "Some terms repeat others"),
  misfit = list(finding = "Some rows are fitted badly"),
  unsettled = list(finding = "The estimates had not settled")
)

# With seven two-sided statistics, this keeps false alarms well under 1%.
order_z_limit <- 4
# Among heavy ties, a chance meeting of a few large values gives a huge z. A gap
# therefore counts only if it takes more than this many blocks to make.
order_least_blocks <- 3
least_ties <- 3

# The z furthest from 0 among the statistics that count.
order_z <- function(evidence) {
  counts <- c(abs(evidence$gap) > order_least_blocks * evidence$range, TRUE)
  variance <- c(evidence$gap_variance, evidence$trend_variance)
  z <- c(0, (c(evidence$gap, evidence$trend) / sqrt(variance))[counts & variance > 0])
  z[which.max(abs(z))]
}

is_far <- function(statistic, variance) statistic^2 > order_z_limit^2 * variance

order_flag <- function(spectrum) {
  evidence <- spectrum$order
  # Most samples pass this quick look, and fits by group have thousands.
  variances <- c(evidence$gap_variance, evidence$trend_variance)
  if (is.null(evidence) || !any(is_far(c(evidence$gap, evidence$trend), variances))) {
    return(NULL)
  }
  z <- order_z(evidence)
  if (abs(z) > order_z_limit) {
    c(order = sprintf(
      "The values are not in random order (z = %.1f): they look sorted, grouped or dependent.", z
    ))
  }
}

# The rows of one cluster of the `spectrum` may well share a value.
ties_flag <- function(sample, spectrum = sample) {
  if (min(sample$n_largest, spectrum[["clusters"]]$n_largest) >= least_ties) {
    c(ties = sprintf(
      "The %s largest values are tied at %s, as if capped.",
      format_count(sample$n_largest), format_value(sample$largest)
    ))
  }
}

least_cluster_freedom <- 8
least_cluster_worth <- 12

clusters_flag <- function(spectrum) {
  clusters <- spectrum[["clusters"]]
  count <- clusters$count
  if (is.null(count)) {
    return(NULL)
  }
  worth <- spectrum$n / top_inflation(spectrum)
  if (!isTRUE(clusters$freedom >= least_cluster_freedom && worth >= least_cluster_worth)) {
    c(clusters = sprintf(
      "The %s too few, or too uneven, to show how far the rows depend on each other.",
      if (count == 1) "one cluster is" else paste(format_count(count), "clusters are")
    ))
  }
}

outliers_flag <- function(found) {
  if (is.null(found)) {
    return(NULL)
  }
  count <- sum(found$counts)
  shown <- paste0(
    format_value(found$values), ifelse(found$counts > 1, sprintf(" (%.0f times)", found$counts), "")
  )
  c(outliers = paste0(
    "The ",
    if (count == 1) "largest value does" else paste(format_count(count), "largest values do"),
    " not belong with the rest: ", list_some(shown, sep = ", "),
    ", where the next is ", format_value(found$next_value), ".",
    if (found$is_total) " The largest equals the sum of the rest, as a row of totals would.",
    if (found$are_extra) " They seem to be extra rows, so even their ranks mislead."
  ))
}

# The top of the values that a fit used.
fitted_top <- function(fit) fit$used %||% fit$spectrum

fit_flags <- function(fit, spectrum, method) {
  order <- order_flag(spectrum)
  top <- outliers_flag(fit$outliers) %||% ties_flag(fit$used %||% spectrum, spectrum)
  c(
    character(), order, top, clusters_flag(spectrum), recording_flags(fit, spectrum),
    method$flags(fit, !is.null(order))
  )
}

# Which fits of a batch of columns may get a flag from fit_flags(). It may say so of too many.
may_be_flagged <- function(batch, method) {
  of <- function(...) column_firsts(batch, "fit", ...)
  is_ordered <- function(name) {
    own <- column_at(batch, "order", name)
    variances <- column_at(batch, "order", paste0(name, "_variance"))$values
    seq_along(batch$sizes) %in% column_owners(own)[is_far(own$values, variances)]
  }
  n_largest <- of("used", "n_largest")
  which(
    is_ordered("gap") | is_ordered("trend") | !is.na(of("outliers", "is_total")) |
      ifelse(is.na(n_largest), column_firsts(batch, "n_largest"), n_largest) >= least_ties |
      !is.na(of("used", "gap")) | !is.na(of("used", "censored_tie")) |
      of("mostly_cut") > least_mostly_cut | of("H") < least_heavy_slope | method$may_flag(of)
  )
}

# One flag for each kind, from the `kinds` of flag that each labelled fit has.
gather_flags <- function(kinds, labels, noun) {
  owner <- rep(seq_along(kinds), lengths(kinds))
  kinds <- unlist(kinds, use.names = FALSE)
  vapply(intersect(names(flag_kinds), kinds), FUN.VALUE = "", function(kind) {
    paste(flag_kinds[[kind]]$finding, "in", count_some(labels, owner[kinds == kind], noun))
  })
}

say_flags <- function(flags) {
  for (flag in flags) say("Caution: ", flag, exdent = 2)
}
