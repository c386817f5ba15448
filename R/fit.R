#' Estimate how heavy a tail is
#'
#' Estimates the tail index `alpha` in
#' \eqn{P(X > x) \sim (\sigma / x)^\alpha}{P(X > x) ~ (sigma / x)^alpha} from the way
#' in which the maxima of blocks of values grow with the size of the blocks. The
#' default is exactly the paper's method. For real work use `method = "adaptive"`:
#' it is more accurate, it ignores the order of the rows, and its interval allows
#' for bias.
#'
#' @section The paper's method:
#' `"gls"` fits a line to the max-spectrum over the scales `j1` to `j2`, by
#' generalised least squares. Unless `j1` is given, it starts `back_start` scales
#' below `j2` and takes in lower ones until the slope changes significantly at level
#' `p` or a scale is undefined. Its standard errors assume independent values and no
#' bias on those scales. With `blocks = "all"` it keeps the paper's weights and takes
#' the variances of the order-free spectrum. It needs at least 4 values.
#' `vignette("methods")` has the formulas.
#'
#' @section The adaptive method:
#' `"adaptive"` is this package's own and is unpublished. It averages over many
#' ways in which the spectrum may bend towards its final slope, among them a shift
#' of the origin. `alpha` assumes a power tail, but [tail_shape()] and the risk figures also allow
#' for light and bounded ones. It is deterministic and has nothing to tune, so it takes none of
#' `j1`, `j2`, `p` and `back_start`. It needs at least 10 values, and takes its slope
#' from the positive ones alone; `sigma` still refers to all the values. If under 10 are
#' positive and some are negative, it measures them up from their median, or from below it in a
#' short record. If under 32 values are negative, `tail = "left"` likewise measures them down.
#' So low extremes, and the highest of negative values, fit in any unit. Values with two long
#' tails, such as gross returns, are measured from their median too.
#'
#' Only this method takes [counts, weights, censoring, limits, bins and
#' trimming][maxspectrum-data], [clusters][maxspectrum-clusters] or a database. Such an input
#' selects it if `method` is not given. `vignette("model")` states the model, and
#' `vignette("adaptive")` measures it.
#'
#' @section Pooling:
#' With `pool = TRUE`, fits by group borrow the shape of the tail from each other, so a
#' group needs only 5 values. Each has its own size, and its own spread and shape as far as the
#' groups are seen to differ. The result's `variation` has the standard deviation of each between
#' groups. One whose shape is plainly different stands apart, and is named in a warning. So is
#' one whose relative spread is several times more or less than the others', or that has far more
#' zeros; it is fitted alone. A group of 500 values takes half of its answer from its own fit, and
#' one of 5,000 all of it. So do groups whose tails plainly end, which pooling would blur. This
#' is the model of [tail_regression()], and takes counts, weights, censoring, `observed_above` and
#' `cluster`.
#'
#' @section Bounds:
#' No risk figure, limit or simulated value leaves `bounds`, and data outside them are refused.
#' They are in the units of the data, whichever `tail` is fitted. An adaptive fit also learns
#' from a bound that its tail runs towards: the law may end at it, or short of it.
#' A bound far beyond the data changes little but the upper end and the means. In the paper's
#' fit, in the pooled part of a group's answer and in a regression, what a law has beyond a bound
#' is put at that bound. The paper's limits then come from draws, and not from its closed forms.
#' `alpha`, `H` and `sigma` take no notice of bounds.
#'
#' A bound is not a limit to what was recorded. For that, see `censored` and `observed_below`.
#'
#' @section Databases:
#' If `data` is a \pkg{dbplyr} table, the result is the adaptive fit of
#' `dplyr::collect(data)`, or the same error. A large table is summarised where it is,
#' and nothing is written. See `vignette("large-data")`.
#'
#' @param x Values, as for [maxspectrum()]; a matrix or a series of several columns,
#'   for a fit of each; a `Surv` object or a histogram; a spectrum; or a formula, such as
#'   `loss ~ line + year` for fits by group or `loss ~ 1` for one fit.
#'   The data may come before the formula, as in a pipe.
#' @param method `"gls"`, the paper's method, or `"adaptive"`.
#' @param j1,j2 The lowest and the highest scale to fit. By default `j1` is chosen
#'   from the data and `j2` is the top scale.
#' @param p,back_start The significance level and the start of the choice of `j1`.
#' @param ... `blocks`, `tail` and `na.rm`, for [maxspectrum()].
#' @param data The data frame or database table in which a formula is evaluated. A matrix,
#'   a series, a [survey design][maxspectrum-clusters] and anything
#'   with a method for `dplyr::collect()` also work.
#' @inheritParams maxspectrum-data
#' @inheritParams maxspectrum-time
#' @inheritParams maxspectrum-clusters
#' @param threshold For `"gpd"`, the value above which the law is fitted, or a function that gives it
#'   from the values; see [maxspectrum-classical].
#' @param prior What you know of the shape, from [tail_prior()]. It selects the adaptive method.
#' @param pool Whether fits by group borrow strength from each other; see Pooling.
#' @param bounds The least and the most that a value can physically be, such as `c(0, Inf)` for
#'   a strength or a flow. See the section on bounds in [fit_tail()].
#' @return A `tail_fit` (see [tail_fit-methods]) or, for groups or columns, a
#'   `tail_fit_groups` (see [tail_fit_groups-methods]). A `tail_fit` has:
#'   * `j1`, `j2`: the scales used. The adaptive fit uses every scale up to `j2`,
#'     and its `j1` is the one from which the local slopes are near `H`.
#'   * `H`, `C`, `covariance`: the line `C + H * j` and the covariance of `(H, C)`.
#'   * `spectrum`, and `n_dropped`, the number of missing values dropped.
#'   * `response`: the name of the variable, if it has one, for the axes of plots.
#'   * `values`: the data, shared and not copied, for resampling and plots. To save
#'     a fit without them, fit the spectrum.
#' @references Sections 2.2 and 5.2 of the paper; see [maxspectrum-package].
#' @seealso [confint.tail_fit()], [tail_quantile()], [tail_shape()], [tail_test()],
#'   [maxspectrum-plots], [maxspectrum-time], [maxspectrum-conditions]
#' @export
#' @examples
#' fit <- fit_tail(danish_fire$loss)
#' fit
#' plot(fit)
#'
#' fit_tail(danish_fire$loss, j1 = 4)
#' fit_tail(danish_fire$loss, method = "adaptive")
#' fit_tail(pmin(danish_fire$loss, 25), censored = danish_fire$loss >= 25)
#'
#' fit_tail(loss ~ I(date >= "1986-01-01"), data = danish_fire, method = "adaptive")
fit_tail <- function(x, method = c("gls", "adaptive", "gpd", "gev"), j1 = NULL, j2 = NULL, p = 0.01,
                     back_start = 4, ..., data = NULL, subset = NULL, counts = NULL, weights = NULL,
                     censored = NULL, observed_above = NULL, observed_below = NULL, trim = 0,
                     pool = FALSE, time = NULL, years = NULL, bounds = NULL, cluster = NULL,
                     record = NULL, events = NULL, exposure = NULL, threshold = NULL,
                     prior = NULL) {
  given <- list(
    method = if (!missing(method)) method, j1 = j1, j2 = j2, p = p, back_start = back_start
  )
  call <- NULL
  if (!missing(x) && (is_data_like(x) || inherits(x, "formula"))) {
    placed <- place_arguments(x, data, given)
    x <- placed$x
    data <- placed$data
    given <- placed$given
    if (inherits(x, "formula")) call <- formula_call(match.call(), placed)
    if (has_columns(x)) call <- match.call()
  }
  dots <- allowed_dots(spectrum_option_names, ...)
  quosures <- capture_description(environment(), description_arguments)
  input <- read_input(x, data, quosures)
  input$statement <- check_statement(record, events, years, input)
  if (identical(input$statement$events, "sum")) input <- summed_input(input)
  input$bounds <- bounds
  input$call <- call
  if (!is.null(quosures$time) && !is.null(input$times)) given$method <- given$method %||% "adaptive"
  given[c("threshold", "prior")] <- list(threshold, prior)
  fit <- fit_input(input, given, dots, check_flag(pool, "pool"))
  fit$call <- call
  if (!is_grouped(fit)) fit$response <- variable_name(match.call()$x, input)
  fit
}

# `given` holds the arguments for fit_settings(), and `dots` those for spectrum_options().
fit_input <- function(input, given, dots, pool) {
  if (pool) input <- check_poolable(input)
  check_known_clusters(input)
  about <- list(
    spectrum = input$spectrum, rules = list(inputs = c(input$rules$inputs, "pool"[pool]))
  )
  settings <- do.call(fit_settings, c(given, list(input = about)), quote = TRUE)
  if (!is.null(input$spectrum)) check_no_options(dots)
  options <- reconcile(spectrum_options(dots, settings$blocks), input$rules)
  bounds <- check_bounds(input[["bounds"]], input$spectrum$unit %||% input$rules$unit)
  settings$bounds <- check_within(
    input$rows$x, bounds, input$name, input$numbers, input$rows$lower_ends
  )
  if (length(input$keys) > 0) {
    return(fit_groups(input, options, settings, pool))
  }
  source <- naming_values(input$name, read_source(input, options))
  about <- list(
    name = input$name, is_spectrum = !is.null(input$spectrum), is_formula = input$is_formula,
    call = input$call, converted = input$converted
  )
  fit <- fit_sources(list(source), settings)[[1]]
  if (is.null(fit)) naming_values(input$name, refuse_fit(c(source, about), settings))
  fit <- with_records(list(fit), input)$fits[[1]]
  codes <- spectrum_codes(source$spectrum, source$rows, input$original)
  fit <- with_codes(fit, codes %||% variable_codes(input$operands))
  if (length(fit$flags) > 0) warn_flags(fit$flags, c(fit, about))
  fit
}
