# The tally of a database table, computed where the rows are. Only SELECT statements are sent.

database_input <- function(formula, table, quosures) {
  for (package in c("DBI", "dbplyr", "dplyr")) check_installed(package, "to read a database")
  columns <- colnames(table)
  variables <- formula_variables(formula, list2DF(lapply(stats::setNames(nm = columns), is.na)))
  note_ignored_groups(table, variables)
  is_column <- vapply(quosures, function(quosure) any(all.vars(quosure) %in% columns), NA)
  is_column[names(quosures) == "subset"] <- TRUE
  constants <- evaluate_description(quosures[!is_column])
  # The constants are checked as those of one row would be.
  described <- describe_rows(1, constants)
  keys <- sprintf("key_%d", seq_along(variables[-1]))
  expressions <- c(
    stats::setNames(lapply(variables, rlang::new_quosure, environment(formula)), c("x", keys)),
    quosures[is_column & names(quosures) %in% row_arguments], described$rows[-1]
  )
  names(expressions) <- paste0("tail_", names(expressions))
  in_formula({
    table <- dplyr::ungroup(table)
    if (!is.null(quosures$subset)) table <- dplyr::filter(table, !!quosures$subset)
    table <- dplyr::transmute(table, !!!expressions)
  })
  given <- intersect(row_arguments, sub("tail_", "", names(expressions)))
  described$rules$inputs <- union(c("database", given), described$rules$inputs)
  list(
    table = table, rules = described$rules, name = names(variables)[1], given = given,
    constants = described$rows[-1], keys = stats::setNames(keys, names(variables)[-1])
  )
}

database_sources <- function(input, options) {
  database <- open_database(input)
  limits <- setdiff(intersect(input$given, row_arguments[4:5]), names(input$constants))
  tables <- lapply(stats::setNames(nm = c(limits, "x")), function(column) {
    fetch_cells(database, column, if (column == "x") options$tail else "right", buckets_per_log)
  })[c("x", limits)]
  if (nrow(tables$x) == 0) check_enough(0, 1, "a fit")
  check_cells(tables$x, input$given)
  tables <- refine_tables(database, tables, options$tail)

  groups <- cell_groups(do.call(rbind, lapply(tables, `[`, c(database$keys, "low"))), input$keys)
  numbers <- split(groups$number, rep(seq_along(tables), vapply(tables, nrow, 0L)))
  parts <- .mapply(list, Map(split, tables, numbers), NULL)
  read <- function(part) list(spectrum = spectrum_of_cells(part, input$constants, options))
  sources <- if (length(input$keys) == 0) {
    lapply(parts, read)
  } else {
    lapply(parts, function(part) with_brief_errors(read(part), identity))
  }
  names(sources) <- levels(groups$number)
  list(
    keys = groups$keys, sources = sources, n_rows = vapply(parts, function(part) sum(part$x$n), 0)
  )
}

cell_groups <- function(cells, keys) {
  if (length(keys) == 0) {
    return(list(number = factor(rep(1, nrow(cells)))))
  }
  find_groups(stats::setNames(as.list(cells[keys]), names(keys)))
}

check_cells <- function(cells, given) {
  for (name in c("x", given)) {
    count <- sum(cells[[paste0("bad_", name)]])
    if (count > 0) {
      rule <- row_rules[[name]] %||% "be numbers"
      stop_input(c(
        "{.arg {name}} must {rule}, and not NULL, but in {format_count(count)} rows it does not.",
        i = "One has a value near {cells$low[cells[[paste0('bad_', name)]] > 0][1]}.",
        i = "Mend those rows, or leave them out with {.arg subset}."
      ))
    }
  }
}

spectrum_of_cells <- function(tables, constants, options) {
  cells <- tables$x
  if (any(is.infinite(cells$low))) {
    stop_input("{.arg x} has infinite values. Leave them out with {.arg subset}.")
  }
  n_dropped <- sum(cells$n[is.na(cells$low)])
  if (n_dropped > 0 && !options$na.rm) {
    stop_input(c(
      "{.arg x} has {n_dropped} missing value{?s} (NULL or NaN).",
      i = "Use {.code na.rm = TRUE} to drop them."
    ))
  }
  cells <- cells[!is.na(cells$low), ]
  unit <- 2^floor(log2(max(cells$mass / cells$n, 2^-1000)))
  limits <- function(name) {
    if (is.null(constants[[name]])) {
      return(if (!is.null(tables[[name]])) cell_atoms(tables[[name]], unit))
    }
    all <- as.list(colSums(cells[c("records", "n", "mass", "squares", "moment")]))
    cell_atoms(list2DF(c(all, low = constants[[name]], high = constants[[name]])), unit)
  }
  tally <- list(
    events = cell_atoms(cells[cells$kind == 0, ], unit),
    censored = cell_atoms(cells[cells$kind == 1, ], unit),
    entries = limits("observed_above"), ceilings = limits("observed_below"), unit = unit
  )
  new_spectrum(from_core(rs_pool_tallies(list(list(tally = tally)))), options, n_dropped)
}

# Where rows count once, the ends of a cell are rows of their own, so a cell of three is exact.
cell_atoms <- function(cells, unit) {
  cells <- cells[is.finite(cells$low) & cells$n > 0, ]
  ends <- cells$low < cells$high & cells$n == cells$records & cells$mass == cells$n &
    cells$squares == cells$n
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
