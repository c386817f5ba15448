#' Hill's and other order-statistic estimates for every k
#'
#' Computes a classical estimator of the [extreme value index][maxspectrum-glossary] `H = 1 / alpha`
#' for each `k`, the number of largest values that it uses. The plot of the default is the Hill
#' plot. These estimators are not the paper's method, and serve as a second opinion on [fit_tail()].
#' Their intervals use a normal approximation and ignore bias.
#'
#' With the values in descending order \eqn{X_1, X_2, \ldots}{X_1, X_2, ...}:
#' * `"hill"` is the mean of \eqn{\log(X_i / X_{k+1})}{log(X_i / X_(k+1))} over the `k` largest. Its
#'   smoothed version, after Resnick and Starica, is the mean of the Hill estimates from `k + 1` to
#'   `2 * k`.
#' * `"moment"`, of Dekkers, Einmahl and de Haan, also uses the mean square of those logs, and can
#'   be negative.
#' * `"pickands"` is the base-2 log of \eqn{(X_k - X_{2k}) / (X_{2k} - X_{4k})}, and can be
#'   negative.
#' * `"kernel"`, of Csorgo, Deheuvels and Mason, is the weighted mean of
#'   \eqn{i \log(X_i / X_{i+1})}{i log(X_i / X_(i+1))} with weights \eqn{K(i / k)}. The weights are
#'   scaled to sum to 1, so the flat kernel gives Hill's estimator exactly.
#'
#' @section Incomplete data:
#' Only Hill's estimator takes the arguments of [maxspectrum-data], and it does not take bins. That
#' page has the full references.
#' * With censoring or weights, it is the weighted sum of the log excesses divided by the weighted
#'   number of uncensored values, as in Beirlant et al. (2007).
#' * `trim` censors the largest values at the next largest, as in Bhattacharya et al. (2019).
#' * With `observed_below` it is the estimator for truncated data of Beirlant et al. (2016).
#'   `observed_below = "estimate"` takes the largest value as the point of truncation.
#'
#' @section Ties, zeros and negative values:
#' Pickands' estimator takes values of any sign, and `k` may be up to a quarter of the sample size.
#' The others use logs, so `k` must be less than the number of positive values. Where ties make a
#' formula undefined, the row is `NA`. Where `H` is not positive, there is no power tail and `alpha`
#' is `NA`. Where a limit of `H` is not positive, the matching limit of `alpha` is infinite.
#'
#' @inheritParams maxspectrum
#' @param x Values, as for [maxspectrum()].
#' @inheritParams maxspectrum-data
#' @param ... Must be empty.
#' @param estimator Which estimator to compute; see Details.
#' @param k The numbers of largest values to use; by default all that are possible.
#' @param level The confidence level.
#' @param kernel For the kernel estimator, \eqn{K(u)}: `"biweight"` is \eqn{(1 - u^2)^2},
#'   `"triangular"` is \eqn{1 - u} and `"flat"` is 1.
#' @return A data frame of class `tail_path` with `k`, `alpha`, `H`, `H_lower`, `H_upper`,
#'   `alpha_lower` and `alpha_upper`. For Hill's estimator on complete, unweighted data it also has
#'   the smoothed estimates `H_smooth` and `alpha_smooth`. `tidy()` adds alpha and its limits as
#'   `estimate`, `conf.low` and `conf.high`.
#' @references Section 1 of the paper; see [maxspectrum-package].
#' @seealso [scale_path()], [maxspectrum-plots]
#' @export
#' @examples
#' tail_path(danish_fire$loss, k = c(100, 1000))
#' plot(tail_path(danish_fire$loss))
#' plot(tail_path(danish_fire$loss, "moment"), parm = "H", log = "x")
tail_path <- function(x, estimator = c("hill", "moment", "pickands", "kernel"), k = NULL,
                      level = 0.95, kernel = c("biweight", "triangular", "flat"),
                      tail = c("right", "left", "both"), na.rm = FALSE, ..., counts = NULL,
                      weights = NULL, censored = NULL, observed_above = NULL,
                      observed_below = NULL, trim = 0) {
  check_dots(unevaluated(...))
  estimator <- check_choice(estimator, names(estimator_titles), "estimator")
  kernel <- check_choice(kernel, names(kernel_polynomials), "kernel")
  level <- check_fraction(level, "level")
  description <- evaluate_description(capture_description(environment(), c(row_arguments, "trim")))
  if (has_columns(x)) {
    path <- function(x, ...) tail_path(x, estimator, k, level, kernel, tail, na.rm, ...)
    return(do.call(by_column, c(list(x, path), description)))
  }
  input <- describe_rows(x, description)
  path <- if (length(input$rules$inputs) > 0) {
    described_path(input, estimator, k, spectrum_options(list(tail = tail, na.rm = na.rm)))
  } else {
    plain_path(input$rows$x, estimator, k, kernel, tail, na.rm)
  }
  k <- path$k
  warn_flags(path$flags, list(name = "x", spectrum = path$sample))

  H <- replace(path$H, !is.finite(path$H), NA)
  margin <- critical_value(level) * replace(path$std_error, is.na(H), NA)
  columns <- list(k = k, alpha = invert_estimate(H), H = H)
  columns <- c(columns, limit_columns(H - margin, H + margin))
  if (!is.null(path$smooth)) {
    columns <- c(columns, list(H_smooth = path$smooth, alpha_smooth = invert_estimate(path$smooth)))
  }
  new_table(
    columns, "tail_path",
    estimator = estimator, level = level, flags = path$flags, tied = path$tied,
    response = source_name(x, substitute(x)),
    sample = path$sample[intersect(
      c("n", "n_dropped", "tail", "described", "trim"), names(path$sample)
    )]
  )
}

plain_path <- function(x, estimator, k, kernel, tail, na.rm) {
  sample <- read_sample(x, tail, na.rm, if (estimator == "pickands") 4 else 2, "this estimator")
  sorted <- from_core(rs_descending(sample$values, "right"))
  if (estimator != "pickands") {
    sorted <- sorted[sorted > 0]
    check_enough(length(sorted), 2, "this estimator", noun = "positive value")
  }
  k <- check_k(k, if (estimator == "pickands") length(sorted) %/% 4 else length(sorted) - 1)
  path <- switch(estimator,
    hill = hill_path(sorted, k),
    moment = moment_path(sorted, k),
    pickands = pickands_path(sorted, k),
    kernel = kernel_path(sorted, k, kernel_polynomials[[kernel]])
  )
  c(
    path,
    list(k = k, sample = sample, flags = ties_flag(sample), tied = k[sorted[k] == sorted[k + 1]])
  )
}

described_path <- function(input, estimator, k, options) {
  inputs <- input$rules$inputs
  if (estimator != "hill" || "lower_ends" %in% inputs) {
    stop_input(c(
      "This estimator cannot take {name_inputs(inputs)}.",
      i = "Hill's takes all but bins, and {.fn fit_tail} takes those too."
    ))
  }
  spectrum <- check_fittable(read_source(input, reconcile(options, input$rules))$spectrum)
  is_mixed <- any(c("censored", "observed_above", "trim") %in% inputs) ||
    length(unique(input$rows$observed_below)) > 1
  if ("observed_below" %in% inputs && is_mixed) {
    stop_input(c(
      paste(
        "Hill's truncated form needs one {.arg observed_below},",
        "and values that are otherwise complete."
      ),
      i = "{.fn fit_tail} takes more combinations."
    ))
  }
  most <- spectrum$positive$n - 1
  check_enough(most + 1, 2, "this estimator", noun = "positive value")
  # Counts can stand for more values than a table could have rows.
  k <- check_k(k %||% if (most > 1e6) thin(most), most)
  flags <- if (!any(c("censored", "trim") %in% inputs)) ties_flag(spectrum)
  c(from_core(rs_hill(spectrum, as.double(k))), list(k = k, sample = spectrum, flags = flags))
}

estimator_titles <- c(hill = "Hill", moment = "Moment", pickands = "Pickands", kernel = "Kernel")

estimator_title <- function(path) c(estimator_titles[attr(path, "estimator")], "Tail")[[1]]

check_k <- function(k, most) {
  if (is.null(k)) {
    return(seq_len(most))
  }
  what <- paste("whole numbers from 1 to", format_count(most))
  k <- check_numbers(k, "k", what, function(k) k == round(k) & k >= 1 & k <= most)
  if (length(k) == 0) {
    stop_input("{.arg k} is empty; it must hold {what}.")
  }
  k
}
