# The sources of an input: its spectrum, its rows, or the cells that its database counts.

# The one source of an input that has no groups.
read_source <- function(input, options) {
  if (!is.null(input$spectrum)) {
    return(input["spectrum"])
  }
  if (!is.null(input$table)) {
    return(database_sources(input, options)$sources[[1]])
  }
  source <- read_rows(input$rows, options, numbers = input$numbers, original = input$original)
  if (is.null(source$rows$cluster)) {
    source
  } else {
    check_clusters(with_design_effects(list(source))[[1]])
  }
}

# The `keys` of the groups, their `n_rows`, and for each a source or the cause of its failure.
database_sources <- function(input, options) {
  input$tail <- options$tail
  tables <- list(x = fetch_cells(input, "x"))
  check_enough(nrow(tables$x), 1, "a fit")
  if (sum(tables$x$n_doubted) > 0) {
    return(doubted_sources(input, options))
  }
  if (sum(tables$x$n_faulty) > 0) refuse_faulty_row(input)
  for (column in varying_columns(input)[-1]) {
    tables[[column]] <- fetch_cells(input, column)
    check_unchanged(tables$x, tables[[column]], c("records", "mass", "check"))
  }
  groups <- cell_groups(refine_tables(input, tables), input)
  read <- function(part) list(spectrum = spectrum_of_cells(part, input$constants, options))
  sources <- lapply(groups$parts, function(part) {
    if (length(input$keys) == 0) read(part) else with_brief_errors(read(part), identity)
  })
  n_rows <- vapply(groups$parts, function(part) sum(part$x$records), 0, USE.NAMES = FALSE)
  list(keys = groups$keys, sources = sources, n_rows = n_rows)
}

doubted_sources <- function(input, options) {
  fetched <- suppressWarnings(fetched_input(input$job), classes = "maxspectrum_warning_subset")
  if (is.null(fetched)) refuse_large("the call meets numbers too large for SQL, or infinite ones")
  if (length(input$keys) > 0) {
    groups <- split_groups(fetched, options)
    return(c(groups, list(sources = group_sources(fetched, groups, options))))
  }
  list(sources = list(read_source(fetched, options)))
}

refuse_faulty_row <- function(input) {
  faulty <- dplyr::filter(input$table, !!sql_op("==", faulty_sql(input), 1L))
  row <- ask_database(utils::head(faulty, 1))
  check_rows(lapply(row[c("x", input$given)], from_sql_number), numbers = NA)
  refuse_change()
}
