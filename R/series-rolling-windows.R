# Which windows of its series the rows of a rolling fit are, after they have been cut or joined.

# The `series` behind a rolling fit, with the `first` and `last` rows of its remaining windows.
rolling_series <- function(rolling) {
  series <- attr(rolling, "series")
  if (is.null(series)) {
    stop_input(c(
      paste(
        "This rolling fit holds no values: it joins different fits, has lost columns, or is from",
        "an earlier version."
      ),
      i = "Ask each whole result of {.fn rolling_tail}, and then join or cut the answers."
    ))
  }
  windows <- match_windows(rolling, series)
  if (!has_own_rows(rolling)) {
    warn_classed("groups", c(
      "Rows were added to this rolling fit, but it holds only the values of its first part.",
      x = "The figures are wrong for any row that came from another fit.",
      i = "Join rows of one fit with `rbind()`. Ask different fits apart, and join the answers."
    ))
  }
  series[c("first", "last")] <- list(series$first[windows], series$last[windows])
  series
}

# Which window of the series each row is. Where times repeat, only their estimates tell windows
# apart. A row whose estimates are no window's, even when rounded, came from another fit.
match_windows <- function(rolling, series) {
  check_columns(rolling, c("start", "end", "H"))
  own <- paste(key_text(rolling$start), key_text(rolling$end))
  held <- paste(key_text(series$start), key_text(series$end))
  windows <- rep(NA_integer_, nrow(rolling))
  for (pair in estimate_pairs(rolling, series[["H"]])) {
    if (!anyNA(windows)) break
    found <- match_in_turn(paste(own, key_text(pair[[1]])), paste(held, key_text(pair[[2]])))
    windows[is.na(windows)] <- found[is.na(windows)]
  }
  if (anyNA(windows)) {
    stop_input(c(
      "The windows of this rolling fit have been changed, or joined with another fit's.",
      i = "Ask each whole result of {.fn rolling_tail}, and then join or cut the answers."
    ))
  }
  windows
}

key_text <- function(x) {
  plain <- if (is.factor(x)) as.character(x) else as.vector(unclass(x))
  if (is.numeric(plain)) sprintf("%.17g", as.double(plain)) else plain
}

# Pairs of a column and what it would hold for each window, if the windows' estimates are known.
estimate_pairs <- function(rolling, estimates) {
  if (is.null(estimates)) {
    return(list(list("", "")))
  }
  rounded <- c(lapply(8:0, round, x = estimates), lapply(8:1, signif, x = estimates))
  c(
    list(list(rolling$H, estimates), list(rolling[["alpha"]], 1 / estimates)),
    lapply(rounded, function(values) list(rolling$H, values))
  )
}

# As match(), but equal keys take their equals in order for as long as those last.
match_in_turn <- function(keys, table) {
  found <- match(make.unique(keys, "#"), make.unique(table, "#"))
  ifelse(is.na(found), match(keys, table), found)
}

# Fits of the same values in other units have the same table, and some ways to join tables call no
# method. So the methods count the rows, and any row beyond that count came by such a way.
has_own_rows <- function(rolling) {
  nrow(rolling) <= (attr(rolling, "n_own") %||% length(attr(rolling, "series")$first))
}
