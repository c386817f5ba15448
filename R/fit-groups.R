# Fits from a formula.

# `given` holds the arguments for fit_settings(), and `dots` those for maxspectrum().
fit_formula <- function(formula, data, given, dots) {
  # Data that come second, as in R's other modelling functions, land among the settings.
  slot <- Position(is.list, given)
  if (is.null(data) && !is.na(slot)) {
    data <- given[[slot]]
    given[slot] <- NULL
  }
  settings <- do.call(fit_settings, given, quote = TRUE)
  options <- spectrum_options(dots, settings$blocks)
  columns <- formula_columns(formula, data)
  values <- as_values(columns[[1]], names(columns)[1])
  if (length(columns) == 1) {
    fit <- fit_spectrum(read_spectrum(values, options), settings)
    warn_flags(fit$flags)
    return(fit)
  }
  check_enough(length(values), 1, "a fit by group")
  groups <- find_groups(columns[-1], length(values))
  parts <- split(values, groups$number)
  fits <- lapply(parts, fit_group, options, settings)
  failed <- vapply(fits, is.character, NA)
  errors <- stats::setNames(rep(NA_character_, length(fits)), names(fits))
  errors[failed] <- gsub("`x`", paste0("`", names(columns)[1], "`"), fits[failed], fixed = TRUE)
  fits[failed] <- list(NULL)
  result <- new_result(class = "tail_fit_groups", list(
    groups = groups$keys, fits = fits, errors = errors, n_rows = unname(lengths(parts)),
    method = settings$method, response = names(columns)[1]
  ))
  report_groups(result)
  result
}

# A fit, or the cause of its failure on one line.
fit_group <- function(values, options, settings) {
  source <- NULL
  with_brief_errors(
    fit_spectrum(source <- read_spectrum(values, options), settings),
    function(cause) {
      paste(c(cause, if (!is.null(source)) order_flag(source$spectrum)), collapse = " ")
    }
  )
}

# The response and the grouping variables, by name.
formula_columns <- function(formula, data) {
  if (length(formula) != 3) {
    stop_input("The formula {.arg x} needs the values on its left, as in {.code loss ~ group}.")
  }
  if (!is.null(data) && !is.list(data)) {
    stop_input("{.arg data} must be a data frame, not {describe(data)}.")
  }
  tryCatch(
    {
      # Simplifying drops what the formula subtracts, as in `loss ~ . - date`.
      formula <- stats::formula(stats::terms(formula, data = data, simplify = TRUE))
      variables <- attr(stats::terms(formula), "variables")
      columns <- eval(variables, data, environment(formula))
      stats::setNames(columns, vapply(as.list(variables)[-1], deparse1, ""))
    },
    error = function(error) {
      stop_input("The formula {.arg x} cannot be evaluated in {.arg data}.", parent = error)
    }
  )
}

# The combinations that occur, in sorted order, and the `number` of each row's.
# A missing key is a group too.
find_groups <- function(columns, n) {
  number <- Reduce(
    function(outer, inner) dense_ranks((outer - 1) * max(inner) + inner),
    Map(group_codes, columns, names(columns), n)
  )
  example <- integer(max(number))
  example[number] <- seq_len(n)
  keys <- list2DF(lapply(columns, function(column) unname(column[example])))
  labels <- make.unique(do.call(paste, c(unname(lapply(keys, as.character)), sep = ", ")))
  list(keys = keys, number = structure(number, levels = labels, class = "factor"))
}

dense_ranks <- function(x) match(x, sort(unique(x), na.last = TRUE, method = "radix"))

key_types <- c("logical", "integer", "double", "character")

# Integers that sort as the column does, with missing values last.
group_codes <- function(column, name, n) {
  if (!typeof(column) %in% key_types || !is.null(dim(column)) || length(column) != n) {
    stop_input("The group {.arg {name}} must be a vector of length {n}, not {describe(column)}.")
  }
  if (inherits(column, "integer64")) {
    check_installed("bit64", "to read integer64 groups")
    return(bit64::match.integer64(column, sort(unique(column), na.last = TRUE)))
  }
  dense_ranks(as.vector(unclass(column)))
}

# One warning for each kind of trouble, however many groups have it.
report_groups <- function(result) {
  errors <- result$errors[!is.na(result$errors)]
  total <- length(result$fits)
  if (length(errors) == total) {
    stop_fit(c("No group could be fitted.", x = "{names(errors)[1]}: {errors[[1]]}"))
  }
  if (length(errors) > 0) {
    warn_classed("groups", c(
      "{length(errors)} of {total} groups could not be fitted: {list_some(names(errors))}.",
      x = "{names(errors)[1]}: {errors[[1]]}",
      i = "Their estimates are NA, and {.fn glance} gives each cause."
    ))
  }
  warn_flags(group_flags(result))
}

group_flags <- function(result) {
  findings <- c(
    order = "The values are not in random order", ties = "The largest values are tied",
    curvature = "No power-law range was found"
  )
  unlist(Map(function(finding, kind) {
    has <- vapply(result$fits, function(fit) kind %in% names(fit$flags), NA)
    if (any(has)) {
      labels <- list_some(names(has)[has])
      sprintf("%s in %d of %d groups: %s.", finding, sum(has), length(has), labels)
    }
  }, findings, names(findings)))
}

list_some <- function(labels, most = 5) {
  shown <- paste(utils::head(labels, most), collapse = "; ")
  if (length(labels) > most) paste(shown, "and", length(labels) - most, "more") else shown
}
