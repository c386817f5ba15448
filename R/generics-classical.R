# The methods in which a classical fit differs from the others.

#' @rdname maxspectrum-classical
#' @export
print.tail_classical <- function(x, digits = 3, ...) {
  say("Tail fit by ", method_of(check_fit(x, "x"))$title)
  say(describe_sample(x$spectrum), if (is.null(x$threshold)) {
    ", taken to be the maxima of equal blocks"
  } else {
    paste0(
      ", of which ", format_count(x$n_fitted), " pass the threshold of ", format_value(x$threshold)
    )
  })
  say_bounds(x[["bounds"]])
  say_record(x)
  print_rows(coefficient_table(x), digits)
  say(sprintf("The log likelihood is %.2f. A positive shape is 1 / alpha.", x$log_likelihood))
  say(method_of(x)$assumption)
  say_flags(x$flags)
  invisible(x)
}

#' @rdname maxspectrum-classical
#' @export
logLik.tail_classical <- function(object, ...) {
  check_fit(object, "object")
  structure(
    object$log_likelihood, df = length(object$parameters), nobs = object$n_fitted, class = "logLik"
  )
}

#' @export
vcov.tail_classical <- function(object, ...) check_fit(object, "object")$covariance

#' @export
glance.tail_classical <- function(x, ...) {
  list2DF(c(as.list(coef(x)), list(
    threshold = x$threshold %||% NA_real_, n_fitted = x$n_fitted, logLik = x$log_likelihood,
    AIC = stats::AIC(x), method = x$method, tail = x$spectrum$tail, nobs = nobs(x),
    n_dropped = x$n_dropped, warnings = toString(names(x$flags))
  )))
}

#' @export
summary.tail_classical <- function(object, ...) {
  `class<-`(NextMethod(), c("summary.tail_classical", "summary.tail_fit"))
}

#' @export
print.summary.tail_classical <- function(x, digits = 4, ...) {
  print(x$fit, digits = digits)
  writeLines(c("", "Correlations of the estimates:"))
  print(round(stats::cov2cor(vcov(x$fit)), 2))
  invisible(x)
}
