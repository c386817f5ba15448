# A fit that holds its values, fitted again with other arguments.

refit <- function(fit, changes) {
  describing <- c(row_arguments, "trim", "cluster")
  tuning <- c("j1", "j2", "p", "back_start", "threshold", "prior")
  check_dots(
    changes, c("x", "method", tuning, spectrum_option_names, describing, "bounds", record_arguments)
  )
  keeps_rows <- is.null(changes$x)
  keeps_method <- if (is_classical(fit)) {
    keeps_threshold(fit, changes)
  } else {
    is.null(changes$method) && !any(names(changes) %in% describing)
  }
  arguments <- held_arguments(fit, keeps_method, keeps_rows)
  if (identical(changes$method %||% "adaptive", "adaptive")) arguments$prior <- fit[["prior"]]
  rereads <- keeps_rows && any(names(changes) %in% c(record_arguments, "counts", "weights"))
  record <- fit[["record"]]
  if (rereads) arguments <- c(arguments, held_record(record, changes))
  arguments <- utils::modifyList(arguments, changes, keep.null = TRUE)
  if (rereads && !"time" %in% names(changes)) arguments <- with_lost_rows(arguments, record)
  refitted <- do.call("fit_tail", arguments)
  if (keeps_rows) refitted$response <- fit[["response"]]
  if (all(keeps_rows, !rereads, !is.null(record))) {
    refitted$record <- record
    refitted$flags <- c(refitted$flags, fit$flags[names(fit$flags) == "trend"])
  }
  refitted
}

# A fit keeps the number that a function gave for its threshold, and not the function.
keeps_threshold <- function(fit, changes) {
  keeps_method <- identical(changes$method %||% fit$method, fit$method)
  needs_rule <- isTRUE(fit[["has_rule"]]) && any(c("x", "tail") %in% names(changes))
  if (keeps_method && needs_rule && is.null(changes$threshold)) {
    stop_input("The threshold came from a function of the values. Give {.arg threshold} again.")
  }
  keeps_method
}

# The arguments of fit_tail() that give the fit again, but for its record.
held_arguments <- function(fit, keeps_method, keeps_rows) {
  spectrum <- fit$spectrum
  arguments <- if (keeps_method) {
    held_settings(fit)
  } else if (!method_of(fit)$plain_only) {
    list(method = fit$method)
  }
  arguments$bounds <- fit[["bounds"]]
  if (keeps_rows && is.null(fit$values)) {
    return(c(arguments, list(x = spectrum)))
  }
  options <- setdiff(spectrum_option_names, if (!keeps_method) "blocks")
  arguments <- c(arguments, spectrum[options], if (keeps_rows) held_rows(fit))
  arguments$trim <- spectrum$trim
  if (!is.null(spectrum$seeks_ceiling)) arguments$observed_below <- "estimate"
  arguments
}

record_arguments <- c("time", "years", "record", "events", "exposure")

# The arguments of fit_tail() that give a record again. Sums are the rows already.
held_record <- function(record, changes) {
  is_summed <- identical(record[["events"]], "sum")
  if (is_summed && "events" %in% names(changes)) {
    stop_input(
      c("{.arg object} holds only the sums of its rows.", i = "Call {.fn fit_tail} again.")
    )
  }
  if ("time" %in% names(changes) && is.null(changes$time)) {
    return(list())
  }
  Filter(Negate(is.null), list(
    time = all_times(record$times), exposure = record[["exposure"]],
    events = if (!is_summed) record[["events"]],
    record = if (isTRUE(record$is_told)) sub("stated", "events", record$kind),
    years = if (is_measured(record) || isTRUE(record$is_shared)) record$years
  ))
}

# The `arguments` of fit_tail(), with the rows whose value is missing after the others.
with_lost_rows <- function(arguments, record) {
  lost <- record[["lost"]]
  n <- NROW(arguments$x)
  if (is.null(lost)) {
    return(arguments)
  }
  added <- n + seq_along(lost$times)
  nearest <- nearest_rows(as.double(lost$times), as.double(record$times))
  longer <- function(column) if (NROW(column) == n) column[c(seq_len(n), nearest)] else column
  if (any(lost$counts != 1) || !is.null(arguments$counts)) {
    arguments$counts <- c(rep_len(arguments$counts %||% 1, n), lost$counts)
  }
  for (name in setdiff(c(row_arguments, "exposure"), "counts")) {
    arguments[[name]] <- longer(arguments[[name]])
  }
  if (length(arguments$weights) > 1) arguments$weights[added] <- mean(arguments$weights)
  cluster <- arguments$cluster
  arguments$cluster <- if (is.list(cluster)) {
    held_clusters(lapply(cluster, longer))
  } else {
    longer(cluster)
  }
  x <- unclass(arguments$x)
  x <- if (is.matrix(x)) as_bins(rbind(x, matrix(NA, length(added), 3))) else replace(x, added, NA)
  replace(arguments, c("x", "time", "na.rm"), list(x, c(record$times, lost$times), TRUE))
}

held_settings <- function(fit) {
  settings <- list(method = fit$method, threshold = fit[["threshold"]], prior = fit[["prior"]])
  if (!is.null(fit$steps)) {
    settings <- c(settings, fit$selection %||% fit["j1"])
    if (fit$j2 < length(fit$spectrum$mean_log2_max)) settings$j2 <- fit$j2
  }
  settings
}

# The arguments of fit_tail() that give a fit's rows again.
held_rows <- function(fit) {
  rows <- fit$description[setdiff(names(fit$description), cluster_columns)]
  rows$cluster <- held_clusters(fit$description)
  values <- fit_values(fit, "to fit again")
  if (is.null(rows$lower_ends) && !identical(fit$spectrum$recording, "survival")) {
    attr(values, "maxspectrum_unit") <- fit$spectrum$unit
    return(c(list(x = values), rows))
  }
  # These travel as a Surv object of intervals, whose status is 0 for a censored row.
  lower <- rows$lower_ends %||% values
  status <- ifelse(lower < values, 3, 1) * !(rows$censored %||% FALSE)
  bins <- as_bins(cbind(lower, values, status))
  c(list(x = bins), rows[setdiff(names(rows), c("lower_ends", "censored"))])
}

as_bins <- function(ends) structure(ends, class = "Surv", type = "interval")
