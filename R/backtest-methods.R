# The methods that a backtest compares. Each gives the quantiles of one part's values, whose tail is
# on the right.

fit_tail_quantiles <- function(method, threshold = NULL) {
  function(values, exceedance, tail) {
    # The adaptive fit chooses its origin by the side of the tail.
    side <- if (tail == "left") "left" else "right"
    fit <- fit_tail(orient(values, side), method, tail = side, threshold = threshold)
    quantile_estimates(as_distribution(fit), exceedance)
  }
}

empirical_quantiles <- function(values, exceedance, tail) {
  stats::quantile(values, 1 - exceedance, names = FALSE)
}

weissman_quantiles <- function(values, exceedance, tail) {
  k <- round(sqrt(length(values)))
  top <- sort(values, decreasing = TRUE)[seq_len(k + 1)]
  if (top[k + 1] <= 0) stop_fit("Hill's estimate needs {k + 1} positive values.")
  top[k + 1] * (k / (length(values) * exceedance))^hill_path(top, k)$H
}

backtest_methods <- list(
  adaptive = fit_tail_quantiles("adaptive"), gls = fit_tail_quantiles("gls"),
  gpd = fit_tail_quantiles("gpd", function(x) stats::quantile(x, 0.9, names = FALSE)),
  hill = weissman_quantiles, empirical = empirical_quantiles
)

# A user's method does not fail briefly, as a brief error would pass by its own handlers.
as_backtest_method <- function(method) {
  if (is.function(method)) {
    return(function(values, exceedance, tail) method(values, exceedance))
  }
  known <- backtest_methods[[check_choice(method, names(backtest_methods), "methods")]]
  function(...) with_brief_errors(known(...), function(cause) stop(simpleError(cause)))
}

# A named list of such functions.
check_methods <- function(methods) {
  example <- "An example is {.code methods = c(\"adaptive\", mine = f)}."
  if (!is.vector(methods) || length(methods) == 0) {
    refuse_value(methods, "methods", "hold names and named functions", example)
  }
  functions <- lapply(methods, as_backtest_method)
  labels <- rlang::names2(methods)
  is_own_label <- labels == "" & vapply(methods, rlang::is_string, NA)
  labels[is_own_label] <- unlist(methods[is_own_label])
  if (any(labels == "") || anyDuplicated(labels)) {
    stop_input(c("Each of the {.arg methods} needs a name of its own.", i = example))
  }
  stats::setNames(functions, labels)
}

# The quantiles of one part, or else the cause of the failure.
try_method <- function(method, values, exceedance, tail) {
  found <- tryCatch(list(hush_warnings(method(values, exceedance, tail))), error = conditionMessage)
  if (is.character(found)) {
    return(sub("\n.*", "", cli::ansi_strip(found[1])))
  }
  quantiles <- found[[1]]
  if (length(quantiles) != length(exceedance) || !is.numeric(quantiles) && !anyNA(quantiles)) {
    sprintf("It gave %s, and not a number for each exceedance.", describe(quantiles))
  } else if (!is.numeric(quantiles) || !all(is.finite(quantiles))) {
    "It gave a quantile that is not finite."
  } else {
    as.double(quantiles)
  }
}

# The `quantiles`, by part, method and exceedance. Each method has the number of parts that
# `failed`, and the first of their `causes`.
forecast_parts <- function(parts, methods, exceedance, tail) {
  quantiles <- array(
    NA_real_, c(length(parts), length(methods), length(exceedance)),
    list(part = NULL, method = names(methods), exceedance = format_value(exceedance))
  )
  causes <- matrix(NA_character_, length(parts), length(methods))
  cli::cli_progress_bar("Fitting parts", total = length(parts))
  for (i in seq_along(parts)) {
    for (j in seq_along(methods)) {
      found <- try_method(methods[[j]], parts[[i]], exceedance, tail)
      if (is.character(found)) {
        causes[i, j] <- found
        found <- empirical_quantiles(parts[[i]], exceedance)
      }
      quantiles[i, j, ] <- found
    }
    cli::cli_progress_update()
  }
  first <- stats::setNames(apply(causes, 2, function(own) own[!is.na(own)][1]), names(methods))
  list(quantiles = quantiles, failed = colSums(!is.na(causes)), causes = first[!is.na(first)])
}
