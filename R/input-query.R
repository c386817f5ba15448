# The rows of a call as a query on a large table: its values, what describes them, and their keys.

# Gives an input whose `table` is that query. `first` is the start of the table, as R receives it.
summarised_input <- function(job, first) {
  columns <- Map(column_term, names(job$plain), first, list(job$columns))
  scope <- new_scope(job$columns, stats::setNames(columns, job$used))
  plan <- plan_rows(job, scope)
  input <- checked_example(job, plan)
  rows <- job$columns
  if (!is.null(plan$subset)) rows <- dplyr::filter(rows, !!plan$subset$test)
  rows <- dplyr::transmute(rows, !!!plan_columns(plan, scope), doubted = !!plan$doubted)
  survey_table(job, plan)
  limits <- lapply(plan$terms[intersect(names(plan$terms), limit_arguments)], `[[`, "constant")
  c(input[c("rules", "name")], list(
    table = as_opaque(rows), given = names(plan$terms)[-1], job = job,
    constants = lapply(Filter(length, limits), as.double),
    keys = Map(typed_key, plan$keys, list(first)),
    by = grep("^(key|bytes)_", colnames(rows), value = TRUE)
  ))
}

# The `terms` of the values and of what describes them, the `keys`, and the `subset`. The `doubts`
# are those that hold outside the subset too.
plan_rows <- function(job, scope) {
  quosures <- Filter(function(quosure) !is_constant(quosure, NULL, scope), job$quosures)
  if (is_constant(quosures$observed_below, "estimate", scope)) quosures$observed_below <- NULL
  needs_rows <- any(c("time", "exposure", "cluster") %in% names(quosures))
  if (length(columns_in(quosures$trim, job$used)) > 0 || needs_rows) untranslatable()
  plan <- list(subset = if (!is.null(quosures$subset)) subset_term(quosures$subset, scope))
  values <- value_expressions(job$variables[[1]])
  if (!is.null(values$status)) doubt(scope, translate(values$status, NULL, scope)$test)
  plan$doubts <- scope$doubts
  scope$doubts <- NULL
  expressions <- c(values$columns, quosures[intersect(row_arguments, names(quosures))])
  plan$terms <- lapply(expressions, translate, NULL, scope)
  plan$keys <- lapply(job$variables[-1], key_term, scope)
  plan$doubted <- sql_written(scope$table, sql_case(any_of(scope$doubts), 1L, 0L))
  if ("set" %in% lapply(c(plan$terms, plan$keys), `[[`, "type")) untranslatable()
  plan
}

is_constant <- function(quosure, value, scope) {
  length(columns_in(quosure, names(scope$columns))) == 0 &&
    identical(evaluate_description(list(subset = quosure))$subset, value)
}

subset_term <- function(quosure, scope) {
  expression <- rlang::quo_get_expr(quosure)
  is_which <- rlang::is_call(expression, "which", 1)
  if (is_which) expression <- expression[[2]]
  term <- translate(expression, rlang::quo_get_env(quosure), scope)
  if (!are_numbers(term) || term$type == "number" && (is_which || !is.null(term$constant))) {
    untranslatable()
  }
  # Other numbers than 0 and 1 are those of rows.
  if (term$type == "number") doubt(scope, sql_op("!", sql_in(term$value, c(0, 1))))
  c(term, is_which = is_which)
}

# The `columns` that the left of a formula stands for. A Surv() status of 2 changes what 1 means.
value_expressions <- function(quosure) {
  call <- rlang::quo_get_expr(quosure)
  if (!rlang::is_call(call, "Surv")) {
    return(list(columns = list(x = quosure)))
  }
  parts <- as.list(match.call(function(time, time2, event, ...) NULL, call))[-1]
  if (!length(parts) %in% 2:3 || !all(names(parts) %in% c("time", "time2", "event"))) {
    untranslatable()
  }
  names(parts) <- utils::tail(c("entry", "exit", "event"), length(parts))
  fill <- function(template) {
    rlang::quo_set_expr(quosure, do.call(substitute, list(template, parts)))
  }
  columns <- if (length(parts) == 2) {
    expression(x = ifelse(is.na(event), NA, exit), censored = event == 0)
  } else {
    expression(
      x = ifelse(entry < exit & !is.na(event), exit, NA), censored = event == 0,
      observed_above = entry
    )
  }
  list(columns = lapply(columns, fill), status = fill(quote(event != 0 & event != 1)))
}

# What these do to a value does not depend on how often it occurs, so R does it to the groups.
key_functions <- c("factor", "as.factor", "ordered", "as.character", "toupper", "tolower", "I", "(")

# The term by which the database groups, with the quosure `inner` that it stands for, and the
# function `finish` that makes a key of its values.
key_term <- function(quosure, scope) {
  call <- rlang::quo_get_expr(quosure)
  is_outer <- rlang::is_call(call, key_functions) && length(call) > 1 &&
    rlang::names2(call)[2] %in% c("", "x") &&
    length(unlist(lapply(as.list(call)[-(1:2)], columns_in, names(scope$columns)))) == 0
  if (!is_outer) {
    name <- column_name(call)
    term <- (if (!is.null(name)) scope$columns[[name]]) %||% translate(quosure, NULL, scope)
    if (!is.null(term$constant)) untranslatable()
    return(c(term, list(inner = quosure, finish = identity)))
  }
  term <- key_term(rlang::quo_set_expr(quosure, call[[2]]), scope)
  inner <- term$finish
  term$finish <- function(values) {
    call[[2]] <- inner(values)
    eval(call, rlang::quo_get_env(quosure))
  }
  term
}

# A computed key comes back as a double, whatever its type in R.
typed_key <- function(term, first) {
  if (!is.null(term$column) || term$type == "text") {
    return(term)
  }
  type <- typeof(suppressWarnings(rlang::eval_tidy(term$inner, first)))
  finish <- term$finish
  term$finish <- function(values) finish(as.vector(from_sql_number(values), type))
  term
}

plan_columns <- function(plan, scope) {
  keys <- lapply(plan$keys, function(term) term$column %||% term$value)
  is_text <- vapply(plan$keys, function(term) term$type == "text", NA)
  c(
    lapply(plan$terms, function(term) sql_written(scope$table, sql_double(term$value))),
    stats::setNames(keys, sprintf("key_%d", seq_along(keys))),
    stats::setNames(
      lapply(keys[is_text], sql_fingerprint, table = scope$table),
      sprintf("bytes_%d", which(is_text))
    )
  )
}

# The input that the first rows make in R, which raises any error of type. The database must get
# the same numbers for those rows.
checked_example <- function(job, plan) {
  read <- function(rows) {
    quosures <- job$quosures[names(job$quosures) != "subset"]
    rows <- stats::setNames(rows[names(job$plain)], job$used)
    suppressWarnings(frame_input(rows, job$variables, quosures))
  }
  input <- read(ask_database(utils::head(job$columns, 1000)))
  if (!do.call(are_numbers, unname(plan$terms))) untranslatable()
  values <- c(lapply(plan$terms, `[[`, "value"), list(doubted = plan$doubted))
  both <- ask_database(utils::head(dplyr::mutate(job$columns, !!!values), 1000))
  rows <- read(both)$rows
  for (name in names(plan$terms)) {
    ours <- from_sql_number(rep_len(rows[[name]], nrow(both)))
    theirs <- from_sql_number(both[[name]])
    # A driver rounds single precision to the digits that it shows.
    agree <- ifelse(is.na(ours), is.na(theirs), ours == theirs | abs(ours / theirs - 1) < 1e-6)
    if (!any(both$doubted == 1) && !all(agree %in% TRUE | is.na(rows$x) & name != "x")) {
      call <- rlang::quo_get_expr(job$quosures[[name]] %||% job$variables[[1]])
      untranslatable(if (is.call(call) && !rlang::is_call(call, "Surv")) call)
    }
  }
  input
}

# What must be known of the rows outside the subset.
survey_table <- function(job, plan) {
  is_open <- !is.null(plan$subset) && !plan$subset$is_which
  if (!is_open && is.null(plan$doubts)) {
    return()
  }
  unknown <- any_of(if (is_open) list(sql_op("is.na", plan$subset$value)))
  counts <- ask_database(dplyr::summarise(
    job$columns, unknown = !!sql_count(unknown), doubted = !!sql_count(any_of(plan$doubts))
  ))
  if (counts$doubted > 0) untranslatable()
  warn_unknown_subset(as.double(counts$unknown))
}
