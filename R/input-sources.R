# What `data` may be.

is_data_like <- function(x) {
  !inherits(x, "formula") && (is.list(x) || is.environment(x) || is.object(x) || is.matrix(x))
}

# `data` as something in which R can look up variables. A lazy source of another package is fetched.
readable_data <- function(data, formula, quosures) {
  is_plain <- class(data)[1] %in% c("NULL", "list", "environment")
  if (is_plain || inherits(data, c("data.frame", "tbl_lazy"))) {
    return(data)
  }
  if (inherits(data, c("zoo", "ts", "matrix", "timeSeries")) && !is.null(colnames(data))) {
    return(as.data.frame(data))
  }
  if (has_collect(data)) {
    return(collect_columns(data, formula, quosures))
  }
  if (!holds_variables(data, formula)) {
    hint <- if (is.object(data)) "If it holds the rows, try {.code as.data.frame(data)}."
    refuse_value(data, "data", "be a data frame or a database table", hint)
  }
  data
}

# A list with a class may keep its rows anywhere, and the workspace must not stand in for them.
holds_variables <- function(data, formula) {
  outside <- lapply(setdiff(all.vars(formula), c(".", names(data))), get0, environment(formula))
  typeof(data) %in% c("list", "environment") && any(all.vars(formula[[2]]) %in% names(data)) &&
    all(lengths(outside) <= 1)
}

has_collect <- function(data) {
  isNamespaceLoaded("dplyr") && any(vapply(class(data), FUN.VALUE = NA, function(class) {
    !is.null(utils::getS3method("collect", class, TRUE, asNamespace("dplyr")))
  }))
}

collect_columns <- function(data, formula, quosures) {
  with_cause(message = "{.arg data}, {describe(data)}, cannot be collected.", {
    columns <- names(dplyr::collect(utils::head(data, 1)))
    used <- unlist(lapply(c(as.list(formula)[-1], quosures), columns_in, columns))
    if (!"." %in% all.vars(formula) && length(used) > 0) {
      data <- dplyr::select(data, dplyr::all_of(union(dplyr::group_vars(data), used)))
    }
    dplyr::collect(data)
  })
}
