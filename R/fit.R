#' Estimate how heavy a tail is
#'
#' Fits the tail of a distribution to a sample, and estimates the tail index `alpha` in
#' \eqn{P(X > x) \sim (\sigma / x)^\alpha}{P(X > x) ~ (sigma / x)^alpha}. The estimate comes from
#' the *max-spectrum*, which shows how the maxima of blocks of values grow with the size of the
#' blocks. Pass the result to [tail_quantile()] or [return_level()] for risk figures.
#'
#' The default is exactly the method of Stoev, Michailidis and Taqqu (2011), "the paper". For an
#' analysis of your own, use `method = "adaptive"`: it is more accurate, it does not depend on the
#' order of the rows, and its intervals allow for bias. The [glossary][maxspectrum-glossary]
#' defines the terms of these pages.
#'
#' @section The paper's method:
#' At *scale* `j`, the values are cut into blocks of `2^j`, and the max-spectrum is the mean of
#' the `log2` block maxima. For a power tail it approaches a straight line in `j` with the slope
#' `H = 1 / alpha`. `method = "gls"` fits that line by generalised least squares, over the scales
#' `j1` to `j2`. It needs at least 4 values.
#'
#' The choice of `j1` plays the part of the threshold in other methods. Unless you give `j1`, the
#' fit starts `back_start` scales below `j2`, and adds lower scales one at a time. It stops when
#' the slope changes significantly at level `p`, or when the next scale is undefined because a
#' block has no positive value.
#'
#' The standard errors assume that the values are independent and that the spectrum is straight
#' over the fitted scales. They make no allowance for bias. With `blocks = "all"` the paper's
#' weights are applied to the [order-free spectrum][maxspectrum], and the standard errors use the
#' covariance of that. `vignette("methods")` has the formulas.
#'
#' @section The adaptive method:
#' `method = "adaptive"` is this package's own and is unpublished. In real data the spectrum bends
#' before it reaches its final slope. The adaptive fit is a Bayesian average over many forms of
#' that bend, including the one that adding a constant to the values causes. Its estimates are
#' posterior medians, and its intervals are posterior intervals. It gives the same answer every
#' time and has no threshold to choose, so it takes none of `j1`, `j2`, `p` and `back_start`.
#' `vignette("model")` states the model, and [maxspectrum-accuracy] says how it was tested.
#'
#' `alpha` is estimated on the assumption that the tail is a power. [tail_shape()] and the risk
#' figures do not assume that, and also allow for light and bounded tails.
#'
#' The fit needs at least 10 values. It works with logarithms, so the slope comes from the
#' positive values alone, although `sigma` refers to the whole sample. In three cases the fit
#' first moves the origin, usually to the median, or beyond it in a small sample:
#' * Fewer than 10 values are positive, and some are negative.
#' * `tail = "left"`, and fewer than 32 values are negative.
#' * The values have a long tail on each side of a positive centre, as gross returns do.
#'
#' So minimum temperatures, for example, can be fitted in any unit. Risk figures are given on the
#' original scale.
#'
#' Only the adaptive method takes [counts, weights, censoring, truncation, bins and
#' trimming][maxspectrum-data], [clusters][maxspectrum-clusters] or a database table. Any such input
#' selects it if `method` is not given, and so do `time` and `prior`.
#'
#' `prior` brings in what you know of the shape from elsewhere, such as other stations in the
#' region, which matters most for a short record. See [tail_prior()].
#'
#' @section The classical fits:
#' Two standard maximum likelihood fits are included for comparison. `method = "gpd"` fits a
#' generalised Pareto distribution to the values above `threshold`. `method = "gev"` fits a
#' generalised extreme value distribution to values that are already block maxima, such as annual
#' ones. Both give profile likelihood intervals, and work with the same risk functions. See
#' [maxspectrum-classical], and `vignette("evidence")` for examples.
#'
#' @section Pooling:
#' With `pool = TRUE`, the groups of a formula are fitted together in a hierarchical model, so
#' that a group needs only 5 values. Each group has its own size, which is the level of its tail.
#' Its spread and its shape are shrunk towards those of the other groups, by an amount that is
#' estimated from how much the groups differ. The result's `variation` gives the standard
#' deviation of each of the three between groups. The model is that of [tail_regression()], which
#' defines those terms. It takes counts, weights, censoring, `observed_above` and `cluster`.
#'
#' Some groups are pooled less, or not at all:
#' * A group whose shape clearly differs from the others' is shrunk less, and a warning names it.
#' * A group whose relative spread is several times larger or smaller than the others', or that
#'   has far more zeros, is fitted alone. A warning names it too.
#' * A large group relies on its own data. With 500 values, half of its answer comes from its
#'   separate fit, and with 5,000 nearly all of it.
#' * Groups whose tails are clearly bounded also rely on their separate fits, because pooling
#'   would blur their end points.
#'
#' @section Bounds:
#' `bounds` gives the range of values that are physically possible, in the units of the data,
#' whichever `tail` is fitted. Data outside the range are an error, and no risk figure, confidence
#' limit or simulated value lies outside it. `alpha`, `H` and `sigma` are not affected.
#'
#' An adaptive fit uses a bound on the side of its tail as information: the distribution may end
#' at the bound, or before it. A bound far beyond the data changes little except the estimated end
#' point and the means.
#'
#' The paper's fit, a regression and the pooled part of a group's answer simply move any
#' probability beyond a bound to the bound itself. The paper's intervals for risk figures are then
#' computed from [draws][maxspectrum-glossary], in place of its closed formulas.
#'
#' Do not use `bounds` for a limit on what could be recorded. For that, see `censored` and
#' `observed_below`.
#'
#' @section Databases:
#' If `data` is a \pkg{dbplyr} table, the result is the same as the adaptive fit of
#' `dplyr::collect(data)`, and so is any error. A large table is summarised inside the database,
#' and nothing is written to it. See `vignette("large-data")`.
#'
#' @param x The data: a numeric vector, as for [maxspectrum()]; a matrix or a series of several
#'   columns, for a fit of each; a `Surv` object or a histogram; a result of [maxspectrum()]; or a
#'   formula, such as `loss ~ 1` for one fit or `loss ~ line + year` for a fit of each group. A
#'   data frame may come before the formula, as in a pipe.
#' @param method `"gls"` for the paper's method, `"adaptive"` for this package's own, or `"gpd"` or
#'   `"gev"` for a [classical fit][maxspectrum-classical].
#' @param j1,j2 The lowest and the highest scale to fit. By default `j1` is chosen
#'   from the data and `j2` is the top scale.
#' @param p,back_start For the automatic choice of `j1`: the significance level, and how many
#'   scales below `j2` the search starts.
#' @param ... `blocks`, `tail` and `na.rm`, as for [maxspectrum()]. `tail = "left"` fits the tail
#'   of `-x`, and `tail = "both"` that of `abs(x)`.
#' @param data The data frame or database table in which a formula is evaluated. A matrix,
#'   a series, a [survey design][maxspectrum-clusters] and anything
#'   with a method for `dplyr::collect()` also work.
#' @inheritParams maxspectrum-data
#' @inheritParams maxspectrum-time
#' @inheritParams maxspectrum-clusters
#' @param threshold For `"gpd"`, the value above which the distribution is fitted, or a function
#'   that computes it from the values; see [maxspectrum-classical].
#' @param prior A prior for the shape, from [tail_prior()]. It is for the adaptive method only, and
#'   cannot be combined with `pool` or `observed_below`.
#' @param pool Whether fits by group borrow strength from each other; see Pooling.
#' @param bounds The least and the most that a value can physically be, such as `c(0, Inf)` for
#'   a strength or a flow. See the section on bounds in [fit_tail()].
#' @return A `tail_fit` (see [tail_fit-methods]) or, for groups or columns, a `tail_fit_groups` (see
#'   [tail_fit_groups-methods]). [maxspectrum-classical] describes the result of a classical fit.
#'   Any other `tail_fit` has:
#'   * `j1`, `j2`: the scales used. The adaptive fit uses every scale up to `j2`,
#'     and its `j1` is the one from which the local slopes are near `H`.
#'   * `H`, `C`, `covariance`: the line `C + H * j` and the covariance of `(H, C)`.
#'   * `spectrum`, and `n_dropped`, the number of missing values dropped.
#'   * `response`: the name of the variable, if it has one, for the axes of plots.
#'   * `values`: the data, which are kept for resampling and plots. To save a fit without them, fit
#'     their [maxspectrum()] instead, with `blocks = "all"` for an adaptive fit.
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
#' fit_tail(danish_fire$loss, method = "gpd", threshold = 10)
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
    spectrum = input$spectrum, times = if (length(input$keys) == 0) input$times,
    rules = list(inputs = c(input$rules$inputs, "pool"[pool]))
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
