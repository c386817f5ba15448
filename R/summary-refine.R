# A database's cells that the core finds too full are fetched again in finer buckets.

refinement <- 32

# `tables` has the cells of the values and of each limit that differs between rows.
refine_tables <- function(input, tables) {
  repeat {
    full <- Filter(any, too_full(input, tables))
    if (length(full) == 0) {
      return(tables)
    }
    tables[names(full)] <- Map(refine_cells, list(input), tables[names(full)], full, names(full))
  }
}

# For each table, which of its cells are.
too_full <- function(input, tables) {
  groups <- cell_groups(tables, input)
  found <- lapply(groups$parts, function(part) {
    rough <- list(tally = tally_of_cells(part, input$constants))
    lapply(part, function(cells) {
      full <- is.finite(cells$low) & cells$kind < 2
      full[full] <- from_core(rs_crowded(cells[full, ], rough))
      full & is.finite(cells$density) & !(count_once(cells) & cells$records <= 3)
    })
  })
  Map(names(tables), groups$number, f = function(column, number) {
    unsplit(lapply(found, `[[`, column), number)
  })
}

# One query splits the coarsest of the full cells. The cells of a bucket are split in all groups.
refine_cells <- function(input, cells, full, column) {
  density <- min(cells$density[full])
  full <- full & cells$density == density
  buckets <- unique(cells$bucket[full])
  again <- cells$density == density & cells$bucket %in% buckets
  # Some engines round the last digit of a literal.
  range <- range(cells$low[again], cells$high[again])
  range <- range + c(-1e-14, 1e-14) * abs(range)
  # The range spares most rows the logarithm.
  in_range <- sql_op("&", sql_op(">=", quote(v), range[1]), sql_op("<=", quote(v), range[2]))
  where <- sql_op("&", in_range, sql_in(bucket_sql(density), buckets))
  finer <- fetch_cells(input, column, finer_density(density, cells[full, ]), where)
  check_unchanged(cells[again, ], finer, c("records", "mass", "moment"))
  rbind(cells[!again, names(finer)], finer)
}

# The next density that would split the widest of these cells. Past the precision of a
# logarithm, each value is its own bucket.
finer_density <- function(density, cells) {
  span <- max((cells$high - cells$low) / pmin(abs(cells$low), abs(cells$high)))
  density <- density * refinement * refinement^max(0, floor(-log(span * density, refinement)))
  if (density * max(1, abs(log(abs(cells$high)))) > 2^46) Inf else density
}
