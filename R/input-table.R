# A database table as an input. R fetches the columns of a small one. A large one is summarised
# where it is, if the call can be put into SQL with R's meaning. Only SELECT statements are sent.

fetch_limits <- function() {
  arg <- "options(maxspectrum.fetch)"
  limits <- getOption("maxspectrum.fetch", c(65536, 4e6))
  limits <- check_numbers(limits, arg, "numbers of rows", function(x) x >= 0 & x < 2^31 - 1)
  if (length(limits) != 2) stop_input("{.arg {arg}} must hold two numbers of rows.")
  floor(limits)
}

# `variables` and `quosures` are the parts of the formula and the describing arguments.
table_input <- function(table, variables, quosures) {
  for (package in c("DBI", "dbplyr", "dplyr")) check_installed(package, "to read a database")
  job <- list(table = dplyr::ungroup(table), variables = variables, quosures = quosures)
  repeat {
    part <- Reduce(`%||%`, lapply(c(job$variables, job$quosures), sql_only_part))
    if (is.null(part)) break
    job <- delegate(job, part)
  }
  input <- read_table(job)
  input$rules$inputs <- union("database", input$rules$inputs)
  input
}

read_table <- function(job) {
  limits <- fetch_limits()
  used <- lapply(c(job$variables, job$quosures), columns_in, colnames(job$table))
  job$used <- unique(unlist(used))
  if (length(columns_in(job$variables[[1]], job$used)) == 0) {
    stop_input(c(
      "{.arg {names(job$variables)[1]}} uses no column of the table {.arg data}.",
      i = "Its columns are {list_some(colnames(job$table), 20, ', ')}."
    ))
  }
  # Plain names cannot clash with those of the summary.
  job$plain <- stats::setNames(job$used, paste0("in_", seq_along(job$used)))
  job$columns <- dplyr::select(job$table, dplyr::all_of(job$plain))
  first <- fetch_rows(job, utils::head(job$columns, max(limits[1], 1000) + 1))
  check_sqlite_types(job, first)
  if (nrow(first) <= limits[1]) {
    return(frame_input(first, job$variables, job$quosures))
  }
  load_mathematics(job$table)
  job$columns <- as_subquery(job$columns)
  tryCatch(summarised_input(job, first), maxspectrum_untranslatable = function(found) {
    fetched_input(job) %||% delegated_input(job, found$part)
  })
}

fetch_rows <- function(job, rows = job$columns) stats::setNames(ask_database(rows), job$used)

# The input from all the rows, or NULL if they are too many.
fetched_input <- function(job) {
  most <- fetch_limits()[2]
  count <- dplyr::summarise(utils::head(job$columns, most + 1), n = !!quote(n()))
  if (as.double(ask_database(count)$n) <= most) {
    frame_input(fetch_rows(job), job$variables, job$quosures)
  }
}

refuse_large <- function(cause) {
  stop_input(c(
    "The table {.arg data} is too large to fetch, and {cause}.",
    i = "Compute such a column with {.fn dplyr::mutate}, or use {.code dplyr::collect(data)}."
  ))
}

delegated_input <- function(job, part) {
  if (is.null(part)) refuse_large("the call needs R, or the order of the rows")
  warn_classed("table", c(
    sprintf("The table is too large to fetch, so the database computes `%s`.", deparse1(part)),
    x = "Its rules for rounding, missing values, text and times may differ from R's.",
    i = "If its answer is the one that you want, make it a column with `dplyr::mutate()`."
  ))
  read_table(delegate(job, part))
}

# The first call within a quosure that only the database could know, or NULL.
sql_only_part <- function(expression, env = NULL) {
  if (rlang::is_quosure(expression)) {
    return(sql_only_part(rlang::quo_get_expr(expression), rlang::quo_get_env(expression)))
  }
  if (!is.call(expression) || rlang::is_call(expression, "function")) {
    return(NULL)
  }
  name <- if (is.name(expression[[1]])) as.character(expression[[1]])
  is_unknown <- !is.null(name) && name != "Surv" && !exists(name, env, mode = "function")
  if (is_unknown || rlang::is_call(expression, "sql")) {
    return(expression)
  }
  Reduce(`%||%`, lapply(as.list(expression)[-1], sql_only_part, env))
}

# Has dbplyr compute `part` as a column, which then stands for it throughout the call.
delegate <- function(job, part) {
  name <- utils::tail(make.unique(c(colnames(job$table), "computed"), "_"), 1)
  home <- NULL
  swap <- function(expression, env) {
    if (rlang::is_quosure(expression)) {
      inner <- swap(rlang::quo_get_expr(expression), rlang::quo_get_env(expression))
      return(rlang::quo_set_expr(expression, inner))
    }
    if (identical(expression, part)) {
      home <<- env
      return(as.name(name))
    }
    if (is.call(expression)) as.call(lapply(as.list(expression), swap, env)) else expression
  }
  job[c("variables", "quosures")] <- lapply(job[c("variables", "quosures")], lapply, swap)
  column <- stats::setNames(list(rlang::new_quosure(part, home)), name)
  job$table <- in_formula(dplyr::mutate(job$table, !!!column))
  job
}

# SQLite lets a column of numbers hold text, which it and its driver would read as zero.
check_sqlite_types <- function(job, first) {
  columns <- names(job$plain)[!vapply(first, function(x) is.character(x) || is.list(x), NA)]
  if (!is_sqlite(job$table) || length(columns) == 0) {
    return()
  }
  is_text <- lapply(stats::setNames(nm = columns), function(name) {
    sql_op("%in%", call("TYPEOF", as.name(name)), c("text", "blob"))
  })
  row <- utils::head(dplyr::filter(job$columns, !!sql_join("|", is_text)), 1)
  texts <- Map(is_text, columns, f = function(test, name) {
    sql_case(test, call("as.character", as.name(name)))
  })
  found <- ask_database(dplyr::transmute(row, !!!texts))
  for (name in columns[nrow(found) > 0]) {
    if (!is.na(found[[name]])) check_type(found[[name]], job$plain[[name]])
  }
}
