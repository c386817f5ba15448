#' The extremal index of a time series
#'
#' Estimates the extremal index `theta` of a stationary series: the reciprocal of the mean size of a
#' cluster of extremes. It is 1 if extremes occur singly, and 0.5 if they occur in pairs on average.
#' [return_level()] takes it as `theta`.
#'
#' If large values cluster, fewer blocks of consecutive values contain one. So the
#' [max-spectrum][maxspectrum-glossary] of the series in time order lies below the order-free
#' spectrum, and at large scales the difference tends to `-H * log2(theta)`. That idea is from
#' Hamidieh, Stoev and Michailidis (2010), but this estimator is the package's own. It uses only
#' ranks, so it needs neither a heavy tail nor an estimate of `H`. It uses sliding blocks, and
#' corrects for their bias. `vignette("model")` gives the formulas.
#'
#' There is an estimate at each scale `j`, from blocks of `2^j` values, up to a sixteenth of the
#' length `N` of the series. A block is equivalent to `theta * 2^j` independent values, and by
#' default the lowest scale at which that reaches `sqrt(N) / 6` is reported. Intervals use Student's
#' t distribution on the log scale. Estimates and limits are capped at 1.
#'
#' With `na.rm = TRUE`, missing values keep their places in the series. They hide part of each
#' cluster, and the estimate is corrected for that on the assumption that a cluster is a run whose
#' length is 1 plus a Poisson number.
#'
#' @inheritParams maxspectrum
#' @param x A series of at least 128 values in time order, as for [maxspectrum()]. For the methods,
#'   a result of `extremal_index()`.
#' @param scale The scale to report; by default it is chosen from the data.
#' @param ... Must be empty.
#' @param object A result of `extremal_index()`.
#' @param parm `"theta"`, the only parameter.
#' @param level,conf.level The confidence level.
#' @param conf.int Whether to add confidence limits.
#' @return An `extremal_index`, with the reported scale in `$scale`. `coef()` gives `theta`.
#'   `as.data.frame()` and `summary()` give the estimate and its 95% limits at every scale.
#' @references Hamidieh, K., Stoev, S. and Michailidis, G. (2010). On the estimation of the extremal
#'   index based on scaling and resampling. arXiv:1005.4358.
#' @seealso [maxspectrum-plots], `vignette("time-series")`
#' @export
#' @examples
#' returns <- diff(log(EuStockMarkets[, "DAX"]))
#' index <- extremal_index(returns, tail = "both")
#' index
#' plot(index)
extremal_index <- function(x, ..., tail = c("right", "left", "both"), na.rm = FALSE,
                           scale = NULL) {
  check_dots(unevaluated(...))
  if (has_columns(x)) {
    return(by_column(x, function(x) extremal_index(x, tail = tail, na.rm = na.rm, scale = scale)))
  }
  sample <- read_sample(x, tail, na.rm, 128, "the extremal index")
  index <- from_core(rs_extremal_index(sample$with_gaps, "right"))
  if (!is.null(scale)) {
    index$scale <- as.integer(check_whole(scale, "scale", 1, length(index$log_theta)))
  }
  if (index$std_error[index$scale] < 1e-10 || sample$n_largest > sample$n / 2^index$scale) {
    stop_fit(c(
      "The block maxima of {.arg x} hardly vary at scale {index$scale}.",
      i = "The {format_count(sample$n_largest)} largest values are tied. Try a lower {.arg scale}."
    ))
  }
  if (is.null(scale) && exp(index$log_theta[index$scale]) * 2^index$scale < 1) {
    stop_fit(c(
      "The clusters in {.arg x} outlast its longest blocks, of {2^index$scale} values.",
      i = "It may be sorted or have a trend. Take returns or differences, or a longer series."
    ))
  }
  index$automatic <- is.null(scale)
  index$sample <- sample_facts(sample)
  index$response <- source_name(x, substitute(x))
  # One run of equal values is a cluster; only a cap is reached again and again.
  runs <- sum(diff(c(FALSE, sample$values == sample$largest)) == 1)
  index$flags <- c(character(), if (runs >= least_ties) ties_flag(sample))
  warn_flags(index$flags, advise = FALSE)
  new_result(index, "extremal_index")
}

theta_by_scale <- function(index, level) {
  check_result(index, "extremal_index", "object", "extremal_index")
  scale <- seq_along(index$log_theta)
  centre <- pmin(index$log_theta, 0)
  margin <- stats::qt((1 + check_fraction(level, "level")) / 2, index$df) * index$std_error
  list2DF(list(
    scale = scale, block_size = 2^scale, theta = exp(centre),
    lower = exp(centre - margin), upper = pmin(exp(centre + margin), 1)
  ))
}

#' @rdname extremal_index
#' @param row.names,optional Unused.
#' @export
as.data.frame.extremal_index <- function(x, row.names = NULL, optional = FALSE, ...) {
  theta_by_scale(x, 0.95)
}

#' @rdname extremal_index
#' @export
summary.extremal_index <- function(object, ...) as.data.frame(object)

#' @rdname extremal_index
#' @export
coef.extremal_index <- function(object, ...) c(theta = as.data.frame(object)$theta[object$scale])

#' @rdname extremal_index
#' @export
vcov.extremal_index <- function(object, ...) {
  matrix((coef(object) * object$std_error[object$scale])^2, dimnames = list("theta", "theta"))
}

#' @rdname extremal_index
#' @export
confint.extremal_index <- function(object, parm = "theta", level = 0.95, ...) {
  check_dots(unevaluated(...))
  check_parm(parm, "theta")
  row <- theta_by_scale(object, level)[object$scale, ]
  matrix(c(row$lower, row$upper), 1, dimnames = list("theta", limit_names(level)))
}

#' @rdname extremal_index
#' @export
nobs.extremal_index <- function(object, ...) object$sample$n

#' @rdname extremal_index
#' @export
tidy.extremal_index <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  tidy_terms(x, sqrt(vcov(x)[1]), conf.int, conf.level)
}

#' @rdname extremal_index
#' @export
glance.extremal_index <- function(x, ...) {
  list2DF(list(
    theta = coef(x)[[1]], scale = x$scale, tail = x$sample$tail,
    nobs = nobs(x), n_dropped = x$sample$n_dropped
  ))
}

#' @export
print.extremal_index <- function(x, digits = 3, ...) {
  table <- cbind(estimate = coef(x), std.error = sqrt(vcov(x)[1]), confint(x))
  say("Extremal index of ", describe_sample(x$sample))
  say(
    "Scale ", x$scale, " (blocks of ", format_count(2^x$scale), "), ",
    if (x$automatic) "chosen from the data" else "as given"
  )
  print_rows(table, digits)
  say("The mean size of a cluster is 1 / theta = ", format_number(1 / coef(x), digits), ".")
  say_flags(x$flags)
  invisible(x)
}
