# Fits by group. The core does them all in one call; only a failure is looked at singly.

fit_groups <- function(input, options, settings, pool) {
  in_memory <- is.null(input$table)
  groups <- if (in_memory) split_groups(input, options) else database_sources(input, options)
  fit_some <- function(index = seq_along(groups$labels)) {
    sources <- if (in_memory) group_sources(input, groups, options, index) else groups$sources
    fit_labelled(sources, input, groups, settings, pool)
  }
  needs_rows <- pool || isTRUE(method_of(settings)$needs_values) ||
    any(lengths(list(input$times, input$rows$cluster, settings[["prior"]])) > 0)
  in_columns <- in_memory && !needs_rows && length(groups$labels) > most_listed_groups
  found <- if (in_columns) fit_in_columns(groups, options, settings, fit_some) else fit_some()
  result <- new_result(class = "tail_fit_groups", list(
    groups = groups$keys, fits = if (pool) packed_fits(found$fits) else found$fits,
    errors = found$errors, n_rows = groups$n_rows,
    method = settings$method, chosen_for = settings$chosen_for, response = input$name,
    row_groups = groups$row_groups
  ))
  if (pool) result[c("pooled", "variation")] <- list(TRUE, found$variation)
  codes <- if (in_memory) row_codes(input$rows, options$tail) else pooled_codes(groups$sources)
  result$codes <- codes %||% variable_codes(input$operands)
  result$trend <- found$common
  result$is_of_columns <- if (!is.null(input$n_columns)) TRUE
  report_groups(result, list(
    name = input$name, is_formula = input$is_formula, spectrum = options, pooled = result$pooled,
    codes = result$codes, call = input$call, converted = input$converted,
    n_columns = input$n_columns,
    record = if (!is.null(input$times)) Find(length, found$fits)$record
  ))
  result
}

# The `fits` of named sources, and the `errors` of those that have none.
fit_labelled <- function(sources, input, groups, settings, pool) {
  sources <- with_design_effects(sources)
  readable <- !vapply(sources, is.character, NA)
  fits <- stats::setNames(vector("list", length(sources)), names(sources))
  fits[readable] <- fit_sources(sources[readable], settings)
  if (pool) {
    sources[readable] <- lapply(sources[readable], poolable_source)
    readable <- !vapply(sources, is.character, NA)
    pooled <- pool_fits(sources[readable], fits[readable], settings)
    fits[readable] <- pooled$fits
    if (is.null(pooled$variation)) sources[readable & lengths(fits) == 0] <- nothing_to_pool
  }
  dated <- with_records(fits, input, groups)
  fits <- dated$fits
  failed <- vapply(fits, is.null, NA)
  causes <- failure_causes(sources[failed], settings)
  errors <- stats::setNames(rep(NA_character_, length(fits)), names(fits))
  errors[failed] <- gsub("`x`", paste0("`", input$name, "`"), causes, fixed = TRUE)
  list(fits = fits, errors = errors, variation = if (pool) pooled$variation, common = dated$common)
}

# Groups by a measurement are seldom meant.
continuous_advice <- function(result) {
  is_number <- vapply(result$groups, function(key) is.numeric(unclass(key)) && !is.factor(key), NA)
  distinct <- vapply(result$groups, function(key) length(unique(key)), 0L)
  name <- names(which(is_number & distinct > 20))[1]
  is_fraction <- !is.na(name) && any(as.double(result$groups[[name]]) %% 1 != 0, na.rm = TRUE)
  if (!is.na(name) && (is_fraction || mean(result$n_rows < adaptive_least_values) > 0.1)) {
    sprintf(
      "`%s` makes a group of each of its %s values. For a tail that changes with it, use %s.", name,
      format_count(distinct[[name]]),
      sprintf("`tail_regression(%s ~ s(%s), data)`", result$response, name)
    )
  }
}

# A message costs several fits, so the groups that are too small for any fit share one by size.
failure_causes <- function(sources, settings) {
  size <- vapply(sources, function(source) {
    if (is.list(source) && is.null(source$spectrum$described)) source$spectrum$n else Inf
  }, 0)
  example <- ifelse(size < least_fitted_values, match(size, size), seq_along(size))
  vapply(sources[unique(example)], failure_cause, "", settings)[match(example, unique(example))]
}

# On one line.
failure_cause <- function(source, settings) {
  if (is.character(source)) {
    return(source)
  }
  with_brief_errors(refuse_fit(source, settings), function(cause) {
    paste(c(cause, order_flag(source$spectrum)), collapse = " ")
  })
}

# One warning for each kind of trouble, however many groups have it.
report_groups <- function(result, about) {
  errors <- result$errors
  advice <- continuous_advice(result)
  if (!is.null(advice) && all(is.na(errors)) && is.null(about$pooled)) {
    cli::cli_inform(as_template(advice), class = "maxspectrum_message_groups")
  }
  advice <- advice %||% method_of(result)$fallback(about)
  if (!anyNA(errors)) {
    stop_fit(c(
      "No group could be fitted.", i = as_template(advice), x = "{names(errors)[1]}: {errors[[1]]}"
    ))
  }
  warn_failed_groups(result, c(
    i = advice, i = "Their estimates are NA, and `glance()` gives each cause."
  ))
  flags <- group_flags(result)
  if ("ties" %in% names(flags)) {
    capped <- which(vapply(flag_kinds_of(result), function(kinds) "ties" %in% kinds, NA))
    caps <- map_fits(result, function(fit) fitted_top(fit)$largest, capped)
    about$caps <- sort(unique(unlist(caps)))
  }
  warn_flags(flags, c(about, method = result$method))
}

warn_failed_groups <- function(result, advice) {
  errors <- result$errors[!is.na(result$errors)]
  if (length(errors) > 0) {
    warn_classed("groups", c(
      count_some(names(result$errors), !is.na(result$errors), "groups could not be fitted"),
      advice,
      x = paste0(names(errors)[1], ": ", errors[[1]])
    ))
  }
}

group_flags <- function(result) {
  own <- gather_flags(flag_kinds_of(result), names(result$errors), "groups")
  common <- .subset2(result, "trend")
  c(code_flag(result[["codes"]]), own[!names(own) %in% names(common)], common)
}
