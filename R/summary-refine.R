# A database's cells that turn out too full are fetched again in finer buckets.

refinement <- 32
# As in the core: tables up to this size are exact.
exact_rows <- 65536

# `tables` has the cells of `x`, and of each limit that differs between rows.
refine_tables <- function(database, tables, tail) {
  at_risk <- function(cells) {
    pmin(
      least_at_risk(cells, tables$observed_above, tables$x, database$keys),
      least_at_risk(cells, tables$x, tables$observed_below, database$keys)
    )
  }
  refined <- tables
  for (column in setdiff(names(tables), "x")) {
    refined[[column]] <- refine_cells(database, tables[[column]], column, "right", at_risk)
  }
  refined$x <- refine_cells(database, tables$x, "x", tail, at_risk, refined$observed_above)
  refined
}

# The fewest rows of its group that can be at risk within each cell, if a row is at risk from its
# cell in `opening` to its cell in `closing`.
least_at_risk <- function(cells, opening, closing, keys) {
  if (length(opening) == 0 || length(closing) == 0) {
    return(Inf)
  }
  tables <- lapply(list(cells, opening, closing), `[`, c(keys, "n", "low", "high"))
  group <- cell_groups(do.call(rbind, tables), stats::setNames(nm = keys))$number
  groups <- split(group, rep(1:3, vapply(tables, nrow, 0L)))
  rows_below <- function(table, end, values) {
    table <- table[order(table[[end]], na.last = NA), ]
    c(0, cumsum(table$n))[1 + findInterval(values, table[[end]], left.open = TRUE)]
  }
  of_group <- function(cells, opening, closing) {
    rows_below(opening, "high", cells$low) - rows_below(closing, "low", cells$high)
  }
  unsplit(.mapply(of_group, Map(split, tables, groups), NULL), groups[[1]])
}

# `at_risk` gives that number for cells. `entries` are the cells of `observed_above`.
refine_cells <- function(database, cells, column, tail, at_risk, entries = NULL) {
  density <- buckets_per_log
  if (nrow(cells) == 0) {
    return(cells)
  }
  is_small <- sum(cells$records) <= exact_rows
  cells$open <- TRUE
  # Where many rows enter or are censored the number at risk jumps, so a cell there must be narrow.
  jumps <- rbind(cells[cells$kind == 1, c("n", "low", "high")], entries[c("n", "low", "high")])
  jumps <- jumps[which(jumps$n > sum(cells$n) / 512), ]
  jumps <- sort(c(jumps$low, jumps$high))
  full <- too_full(cells, database$keys, is_small, at_risk) | cells$kind == 0 &
    findInterval(cells$low, jumps, left.open = TRUE) < findInterval(
      cells$high, jumps, left.open = TRUE
    )
  while (any(full <- full %in% TRUE)) {
    buckets <- unique(cells$bucket[full])
    again <- cells$open & cells$bucket %in% buckets
    where <- c(
      # The range spares most rows the logarithm.
      sprintf("v BETWEEN %s AND %s", sql_number(widen(cells$low[again], min, -1)),
        sql_number(widen(cells$high[again], max, 1))
      ),
      sprintf("%s IN (%s)", bucket_sql(database, density), toString(sprintf("%.0f", buckets)))
    )
    density <- if (is_small) Inf else finer_density(density, cells[full, ])
    finer <- fetch_cells(database, column, tail, density, where)
    if (sum(finer$records) != sum(cells$records[again])) {
      stop_fit(c(
        "The table changed while it was being read.",
        i = "Fit again within a transaction, or on rows that do not change."
      ))
    }
    finer$open <- TRUE
    cells$open <- FALSE
    cells <- rbind(cells[!again, ], finer)
    full <- too_full(cells, database$keys, is_small, at_risk)
  }
  cells
}

# Some engines round the last digit of a literal.
widen <- function(values, end, direction) end(values) + direction * 1e-14 * abs(end(values))

# The cells of unequal values that hold too large a share of the rows above them or at risk.
too_full <- function(cells, keys, is_small, at_risk) {
  mixed <- cells$open & is.finite(cells$high - cells$low) & cells$low < cells$high
  if (is_small) {
    return(mixed)
  }
  group <- cell_groups(cells, stats::setNames(nm = keys))$number
  downwards <- order(-cells$high)
  above <- numeric(nrow(cells))
  above[downwards] <- stats::ave(cells$n[downwards], group[downwards], FUN = cumsum)
  exact <- ifelse(cells$mass == cells$records, 3, 1)
  room <- pmin((above - cells$n) / 64, pmax(at_risk(cells) / 32, above / exact_rows))
  mixed & cells$records > exact & cells$n > exact + room
}

# The next density that would split the widest of these cells. Past the precision of a
# logarithm, each value is its own bucket.
finer_density <- function(density, cells) {
  span <- max((cells$high - cells$low) / pmin(abs(cells$low), abs(cells$high)))
  density <- density * refinement * refinement^max(0, floor(-log(span * density, refinement)))
  if (density * max(1, abs(log(abs(cells$high)))) > 2^46) Inf else density
}
