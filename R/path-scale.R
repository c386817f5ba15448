#' Estimates for every lowest scale
#'
#' Fits the paper's line to the [max-spectrum][maxspectrum-glossary] once for each choice of the
#' lowest scale `j1`, and gives asymptotic and permutation intervals for each fit. Its plot plays
#' the part of a Hill plot: look for the `j1` from which the estimates are stable.
#'
#' The same permutations are used for every `j1`. Permutation intervals reflect only the order of
#' the values, so their coverage is below `level`; see [permutation_bootstrap()]. They are `NA` if
#' `x` is a spectrum, if `blocks = "all"` or if `n_perm = 0`.
#'
#' @param x Values, as for [maxspectrum()]; a spectrum; or a fit, whose data and spectrum are then
#'   used.
#' @param ... `blocks`, `tail` and `na.rm`, as for [maxspectrum()].
#' @param j2 The highest scale to fit; by default the top one.
#' @param level The confidence level.
#' @param n_perm The number of permutations, from 0 to one million.
#' @return A data frame of class `scale_path`, with a row for each `j1` at which the spectrum is
#'   defined:
#'   * `j1`, `j2`, `alpha`, `H` and `std_error` (of `H`). `alpha` is `NA` where `H` is not positive.
#'   * `H_lower`, `H_upper`, `alpha_lower`, `alpha_upper`: the asymptotic limits.
#'   * `H_perm_lower`, `H_perm_upper`, `alpha_perm_lower`, `alpha_perm_upper` and `H_perm_mean`: the
#'     limits and the mean over the permutations.
#'   * `n_undefined`: the number of permutations that were left out because a fitted scale was
#'     undefined.
#'
#'   `tidy()` adds alpha and its limits as `estimate`, `conf.low` and `conf.high`.
#' @references Section 5.3 of the paper; see [maxspectrum-package].
#' @seealso [tail_path()] for the Hill plot itself, and [maxspectrum-plots].
#' @export
#' @examples
#' set.seed(1)
#' path <- scale_path(danish_fire$loss, n_perm = 1000)
#' path[c("j1", "alpha", "alpha_lower", "alpha_upper")]
#' plot(path, parm = "H")
scale_path <- function(x, ..., j2 = NULL, level = 0.95, n_perm = 10000) {
  if (has_columns(x) || !missing(x) && is_grouped(x)) {
    path <- function(x) scale_path(x, ..., j2 = j2, level = level, n_perm = n_perm)
    return(if (is_grouped(x)) each_fit(x, path) else by_column(x, path))
  }
  level <- check_fraction(level, "level")
  n_perm <- check_whole(n_perm, "n_perm", 0, most_replicates)
  source <- path_source(x, allowed_dots(spectrum_option_names, ...))
  spectrum <- check_fittable(source$spectrum)
  j2 <- check_scales(spectrum, NULL, j2)
  j1 <- seq(lowest_defined(spectrum$mean_log2_max), j2 - 1)
  lines <- lapply(j1, function(j) {
    from_core(fit_gls(list(spectrum), fit_settings(j1 = j, j2 = j2), -Inf)[[1]])
  })
  about <- c(lines[[1]], list(spectrum = spectrum, method = "gls", name = "x"))
  flags <- fit_flags(about, spectrum, gls_method)
  warn_flags(flags, about)

  if (is.null(source$rows$x) || spectrum$blocks == "all") n_perm <- 0
  replicates <- matrix(NA_real_, 0, length(j1))
  if (n_perm > 0) {
    weights <- do.call(rbind, lapply(lines, function(line) line$weights["H", ]))
    replicates <- permute(source$rows$x, spectrum$tail, j1[1], weights, n_perm)
  }
  H <- vapply(lines, function(line) line$H, 0)
  std_error <- vapply(lines, function(line) sqrt(line$covariance[1]), 0)
  margin <- critical_value(level) * std_error
  new_table(
    c(
      list(j1 = j1, j2 = rep(as.integer(j2), length(j1)), alpha = invert_estimate(H), H = H),
      list(std_error = std_error), limit_columns(H - margin, H + margin),
      permutation_columns(replicates, level)
    ),
    "scale_path",
    level = level, n_perm = n_perm, sample = sample_facts(spectrum), flags = flags,
    response = source_name(x, substitute(x))
  )
}

path_source <- function(x, dots) {
  is_fit <- !missing(x) && inherits(x, "tail_fit")
  if (is_fit) check_spectral_fit(x, "x")
  input <- if (is_fit) spectrum_input(x$spectrum, NULL) else read_input(x, NULL, NULL)
  check_plain(NULL, input)
  if (!is.null(input$spectrum)) check_no_options(dots)
  source <- read_source(input, spectrum_options(dots, "disjoint"))
  if (is_fit && !is.null(x$values)) source$rows$x <- fit_values(x, "to permute")
  source
}

permutation_columns <- function(replicates, level) {
  limits <- apply(replicates, 2, percentile_limits, level)
  means <- colMeans(replicates, na.rm = TRUE)
  c(
    limit_columns(limits[1, ], limits[2, ], "_perm"),
    list(H_perm_mean = replace(means, is.nan(means), NA), n_undefined = colSums(is.na(replicates)))
  )
}
