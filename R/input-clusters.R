#' Rows that belong together: panels, storms and surveys
#'
#' Repeated measurements of one person, the claims of one storm and the households of one village
#' resemble each other, so they carry less information than as many independent rows. Label them
#' with `cluster`, and every interval and test of the fit allows for that. The method is this
#' package's own, and giving `cluster` selects the adaptive fit.
#'
#' Rows of one cluster may depend on each other in any way, and need not be next to each other.
#' Different clusters must be independent. The fit estimates a design effect, the factor by which
#' clustering inflates the variance, at each of several quantiles, and the print-out reports it. A
#' large design effect also gives the largest values less weight, so estimates far in the tail may
#' change as well as their intervals. `vignette("model")` has the method, and the
#' [glossary][maxspectrum-glossary] defines the terms.
#'
#' `cluster` can be combined with [censoring, truncation and weights][maxspectrum-data], with
#' groups, with pooling and with [tail_regression()]. A cluster may span groups, as one year spans
#' all the sites of a region. Contrasts and [compare_tails()] still treat the groups as
#' independent, which is conservative if they are positively correlated. With `cluster`, a
#' database table is read into R.
#'
#' With fewer than about nine clusters, or if a few hold most of the rows, there is a warning of
#' class `maxspectrum_warning_clusters`. The fit cannot allow for a rare kind of cluster of which
#' the sample has no example.
#'
#' @section Surveys:
#' A result of `survey::svydesign()`, or a `subset()` of one, can be given as `data`. The fit uses
#' its weights, its strata and its first-stage clusters.
#' * The figures describe the distribution that generated the population, so there is no finite
#'   population correction.
#' * Stratification can offset the effect of clustering, but never makes an interval shorter than
#'   it would be for independent rows.
#' * A stratum with a single cluster is centred at the overall mean.
#' * Calibration is used only through the weights, and a design of replicate weights is an error.
#'
#' @section Time series:
#' `type = "block"` in the [risk functions][tail_quantile] uses the same method. Its clusters are
#' blocks of consecutive rows, and each block may also depend on the next. Unlike `cluster`, it
#' changes only the intervals.
#'
#' @param cluster A label for each row. Rows with the same label may depend on each other; see
#'   [maxspectrum-clusters]. With a formula it is looked up in `data`.
#' @name maxspectrum-clusters
#' @usage NULL
#' @examples
#' set.seed(1)
#' panel <- data.frame(person = rep(1:500, 10))
#' panel$income <- runif(500)[panel$person]^-0.5 * rlnorm(5000, 0, 0.3)
#' fit <- fit_tail(income ~ 1, panel, cluster = person)
#' fit
#' tail_quantile(fit, 0.01)
#' @examplesIf requireNamespace("survey", quietly = TRUE)
#'
#' data(api, package = "survey")
#' schools <- survey::svydesign(~dnum, weights = ~pw, data = apiclus1)
#' tail_quantile(fit_tail(api.stu ~ 1, schools), 0.05)
NULL

# Each row's `cluster` is a number. A survey adds its `stratum`, and the clusters `drawn` from that.
cluster_columns <- c("cluster", "stratum", "drawn")

# The input with these clusters. They are given for the `n` rows of one of its columns.
with_clusters <- function(input, cluster, n) {
  is_held <- inherits(cluster, "stratified_clusters")
  columns <- if (is_held) unclass(cluster) else given_clusters(cluster, n)
  if (!is.null(input$n_columns)) columns <- lapply(columns, rep, input$n_columns)
  input$rows <- c(input$rows, columns)
  input$rules$inputs <- c(input$rules$inputs, "cluster")
  input
}

check_known_clusters <- function(input) {
  cluster <- input$rows$cluster
  if (anyNA(cluster)) {
    refuse_rows(
      is.na(cluster) & !is.na(input$rows$x), "cluster", "be known", rep("missing", length(cluster)),
      input$numbers, "Give such a row a cluster of its own."
    )
  }
}

given_clusters <- function(cluster, n) {
  if (is.data.frame(cluster) && length(cluster) == 1) cluster <- cluster[[1]]
  if (inherits(cluster, "POSIXlt")) cluster <- as.POSIXct(cluster)
  if (!is.atomic(cluster) || NCOL(cluster) != 1 || length(cluster) != n) {
    stop_input(c(
      "{.arg cluster} must have one value for each of the {n} rows, not {describe(cluster)}.",
      i = "Name a column as it is, as in {.code cluster = id}. Join several with {.fn interaction}."
    ))
  }
  list(cluster = cluster_codes(cluster))
}

# Whole numbers that are equal where the labels are. Unlike those of groups they need no order.
cluster_codes <- function(labels) {
  if (inherits(labels, "integer64")) labels <- as.character(labels)
  labels <- as.vector(unclass(labels))
  if (is.integer(labels)) {
    return(labels)
  }
  whole <- if (is.double(labels)) suppressWarnings(as.integer(labels))
  if (!is.null(whole) && isTRUE(all(whole == labels))) {
    whole
  } else {
    match(labels, unique(labels), incomparables = NA)
  }
}

# The value of `cluster` that gives these rows their clusters again.
held_clusters <- function(rows) {
  if (!is.null(rows$cluster)) {
    structure(rows[intersect(cluster_columns, names(rows))], class = "stratified_clusters")
  }
}

# The `data` and the describing `quosures` that stand for those of a call, if its data are a design
# of the survey package. The variance is that of its first stage, as if drawn with replacement.
without_design <- function(data, quosures) {
  if (!inherits(data, c("survey.design", "svyrep.design"))) {
    return(list(data = data, quosures = quosures))
  }
  design <- unclass(data)
  is_own <- names(quosures) %in% c("weights", "cluster")
  check_design(data, names(evaluate_description(quosures[is_own], design$variables)))
  quosures <- quosures[!is_own]
  stratum <- group_codes(design$strata[[1]])
  cluster <- group_numbers(list(stratum, design$cluster[[1]]))
  drawn <- design$fpc$sampsize[, 1] %||% tabulate(stratum[!duplicated(cluster)])[stratum]
  own <- list(
    weights = as.double(1 / design$prob),
    cluster = held_clusters(list(cluster = cluster, stratum = stratum, drawn = as.integer(drawn)))
  )
  list(data = design$variables, quosures = c(quosures, lapply(own, rlang::new_quosure, emptyenv())))
}

check_design <- function(design, also_given) {
  parts <- unclass(design)
  if (!all(vapply(parts[c("variables", "cluster", "strata")], is.data.frame, NA))) {
    stop_input(c(
      "{.arg data} is {describe(design)}, and no plain design from {.fn survey::svydesign}.",
      i = "Give its rows as {.arg data}, with {.arg weights} and {.arg cluster}."
    ))
  }
  if (length(also_given) > 0) {
    stop_input(c(
      "{.arg {also_given}} cannot be given, as the survey design says that already.",
      i = "To give your own, use {.code data = design$variables}."
    ))
  }
}
