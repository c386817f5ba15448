# R expressions as SQL with R's meaning. Engines differ from R in dividing integers, in NaN, in
# what NULL does to a minimum and in comparing text, so only what sql_functions lists is translated.

# Leaves the translation. The database could still compute `call` in its own way, if there is one.
untranslatable <- function(call = NULL) {
  stop(errorCondition("untranslatable", part = call, class = "maxspectrum_untranslatable"))
}

translate <- function(expression, env, scope) {
  if (rlang::is_quosure(expression)) {
    return(translate(rlang::quo_get_expr(expression), rlang::quo_get_env(expression), scope))
  }
  name <- column_name(expression)
  if (isTRUE(name %in% names(scope$columns))) {
    doubt(scope, scope$columns[[name]]$doubt)
    return(scope$columns[[name]])
  }
  if (length(columns_in(expression, names(scope$columns))) == 0) {
    value <- tryCatch(rlang::eval_tidy(expression, list(), env), error = function(e) identity)
    return(constant_term(value) %||% untranslatable())
  }
  translator <- if (rlang::is_call_simple(expression)) sql_functions[[rlang::call_name(expression)]]
  if (is.null(translator)) untranslatable(expression)
  terms <- lapply(as.list(expression)[-1], translate, env, scope)
  fits <- length(setdiff(names(terms), c("", names(formals(translator))))) == 0 &&
    (length(terms) < length(formals(translator)) || "..." %in% names(formals(translator)))
  term <- if (fits) do.call(translator, c(list(scope), terms), quote = TRUE)
  if (is.null(term)) untranslatable(expression)
  if (term$type == "number") {
    term[c("type", "value", "test")] <- number_term(sql_written(scope$table, term$value))
  }
  term
}
