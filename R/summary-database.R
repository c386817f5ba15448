# The tally of a large table, from the cells that its database counts.

# The `keys` of the groups, and for each its `parts` of the tables of cells. `number` has the group
# of every cell.
cell_groups <- function(tables, input) {
  owner <- factor(rep(names(tables), vapply(tables, nrow, 0L)), names(tables))
  groups <- list(number = rep(1L, length(owner)), labels = "1")
  if (length(input$keys) > 0) {
    keys <- do.call(rbind, unname(lapply(tables, `[`, sprintf("key_%d", seq_along(input$keys)))))
    groups <- find_groups(Map(input$keys, keys, f = function(term, values) term$finish(values)))
  }
  number <- split(group_factor(groups), owner)
  parts <- stats::setNames(.mapply(list, Map(split, tables, number), NULL), groups$labels)
  list(keys = groups$keys, parts = parts, number = number)
}

spectrum_of_cells <- function(tables, constants, options) {
  cells <- tables$x
  is_missing <- is.na(cells$low)
  refuse_not_finite(
    sum(cells$records[is.infinite(cells$low)]), sum(cells$records[is_missing]), options$na.rm
  )
  fields <- from_core(rs_pool_tallies(list(list(tally = tally_of_cells(tables, constants)))))
  new_spectrum(fields, options, sum(cells$n[is_missing], na.rm = TRUE))
}

tally_of_cells <- function(tables, constants) {
  tables <- lapply(tables, function(cells) cells[is.finite(cells$low) & cells$kind < 2, ])
  cells <- tables$x
  unit <- 2^floor(log2(max(cells$mass / cells$n, 2^-1000)))
  for (name in names(Filter(is.finite, constants))) {
    all <- as.list(colSums(cells[c("records", "n", "mass", "squares", "moment")]))
    tables[[name]] <- list2DF(c(all, low = constants[[name]], high = constants[[name]]))
  }
  lists <- list(
    events = cells[cells$kind == 0, ], censored = cells[cells$kind == 1, ],
    entries = tables$observed_above, ceilings = tables$observed_below
  )
  c(lapply(Filter(length, lists), cell_atoms, unit), unit = unit)
}

# Where rows count once, the ends of a cell are rows of their own, so a cell of three is exact.
count_once <- function(cells) {
  cells$n == cells$records & cells$mass == cells$n & cells$squares == cells$n
}

cell_atoms <- function(cells, unit) {
  ends <- cells$low < cells$high & count_once(cells)
  inner <- function(sums, both = 2) sums - ifelse(ends, both, 0)
  mean <- inner(cells$moment, cells$low + cells$high) / inner(cells$mass)
  with_ends <- function(sums) c(inner(sums), rep(1, 2 * sum(ends)))
  atoms <- list(
    value = c(pmin(pmax(mean, cells$low), cells$high), cells$low[ends], cells$high[ends]) + 0,
    rows = with_ends(cells$n), mass = with_ends(cells$mass) / unit,
    squares = with_ends(cells$squares) / unit / unit,
    joined = c(cells$low < cells$high & inner(cells$n) > 1, logical(2 * sum(ends)))
  )
  lapply(atoms, `[`, atoms$rows > 0)
}
