#' How strongly two variables are extreme together
#'
#' Estimates two standard coefficients of extremal dependence for each pair of columns of a [joint
#' fit][joint_tail]. Both describe the limit far out in the tails, and neither depends on the
#' marginal distributions. The way in which they are estimated is this package's own; see
#' `vignette("model")`.
#'
#' * `chi` is the limiting probability that one column exceeds a high quantile, given that the other
#'   exceeds its quantile of the same probability. It is positive under asymptotic dependence, and
#'   the package then says that the dependence *lasts*. It is 0 under asymptotic independence, and
#'   the dependence then *fades*.
#' * `eta` is the coefficient of tail dependence of Ledford and Tawn (1996), which says how fast the
#'   dependence fades. If each column exceeds some value with a small probability `p`, both do with
#'   a probability of the order of `p^(1 / eta)`. It is 1 for lasting dependence, 0.5 for
#'   independent columns, and less for negatively associated ones.
#'
#' The `verdict` is `"lasts"` or `"fades"` if that has a posterior probability of at least 97.5%,
#' and otherwise `"cannot tell"`. The last is common, because strong dependence that fades slowly
#' looks like lasting dependence in all but very long records. The interval for `chi` then reaches
#' down to 0, and that for `eta` up to 1. The estimates are posterior medians, so `chi` is exactly 0
#' if fading is the more probable.
#'
#' Joint probabilities from [tail_probability()] average over both possibilities, so they do not
#' depend on the verdict. Lasting dependence is missed if it is too weak to show among the largest
#' observations.
#'
#' @param fit A result of [joint_tail()].
#' @inheritParams tail_quantile
#' @param draws Whether to add the matrix columns `chi_draws` and `eta_draws`, with a column for
#'   each [draw][maxspectrum-glossary].
#' @param x A result of `tail_dependence()`.
#' @param digits The number of significant digits.
#' @return A data frame with a row for each pair. It has the names of the `first` and `second`
#'   column; `chi` and `eta`, each with its `_lower` and `_upper` limit; `lasting`, the posterior
#'   probability that the dependence lasts; and the `verdict`. `tidy()` gives a row for each pair
#'   and coefficient.
#' @references Coles, S., Heffernan, J. and Tawn, J. (1999). Dependence measures for extreme value
#'   analyses. *Extremes* 2, 339-365.
#'
#'   Ledford, A. W. and Tawn, J. A. (1996). Statistics for near independence in multivariate extreme
#'   values. *Biometrika* 83, 169-187.
#' @export
#' @examples
#' set.seed(1)
#' shock <- 1 / runif(5000)
#' x <- cbind(a = shock * rlnorm(5000, 0, 0.3), b = shock * rlnorm(5000, 0, 0.3), c = rexp(5000))
#' tail_dependence(joint_tail(x))
tail_dependence <- function(fit, level = 0.95, ..., draws = FALSE) {
  options <- risk_options(level, NULL, draws, ...)
  if (missing(fit)) stop_input("{.arg fit} is missing.")
  warn_flags(check_joint(fit)$flags, advise = FALSE)
  dependence_table(fit, options$level, options$draws)
}

dependence_table <- function(joint, level = 0.95, draws = FALSE) {
  found <- from_core(rs_joint_dependence(joint$table, level, draws, thread_count()))
  columns <- function(name) {
    limits <- split(found[[name]]$limits, 1:3)
    stats::setNames(limits, paste0(name, c("", "_lower", "_upper")))
  }
  drawn <- lapply(found[c("chi", "eta")[draws]], function(own) joint_draws(joint, own$draws))
  table <- as_table(c(
    column_pairs(names(joint$margins)), columns("chi"), columns("eta"), found["lasting"],
    list(verdict = c("fades", "lasts", "cannot tell")[match(found$verdict, 0:1, 3)]),
    stats::setNames(drawn, sprintf("%s_draws", names(drawn)))
  ))
  new_table(table[order(table$first), ], "tail_dependence", level = level, flags = joint$flags)
}

#' @rdname tail_dependence
#' @export
print.tail_dependence <- function(x, digits = 2, ...) {
  level <- attr(x, "level")
  say("Tail dependence", if (!is.null(level)) paste(", with", format_level(level), "limits"))
  table <- Filter(Negate(is.matrix), plain_table(x))
  for (name in c("chi", "eta")) {
    parts <- paste0(name, c("", "_lower", "_upper"))
    if (all(parts %in% names(table))) {
      shown <- lapply(table[parts], formatC, digits = digits, format = "f")
      table[parts] <- list(do.call(sprintf, c("%s (%s, %s)", unname(shown))), NULL, NULL)
    }
  }
  if (is.double(table[["lasting"]])) table$lasting <- round(table$lasting, digits)
  print(table, row.names = FALSE, ...)
  say(
    "chi: the chance that one is extreme if the other is, far out. eta: 1 if the dependence ",
    "lasts, and 0.5 if there is none. lasting: the posterior chance that it lasts."
  )
  say_flags(attr(x, "flags"))
  invisible(x)
}

#' @rdname tail_dependence
#' @export
tidy.tail_dependence <- function(x, ...) {
  limits <- outer(c("chi", "eta"), c("", "_lower", "_upper"), paste0)
  if (!all(c("first", "second", limits, "verdict") %in% names(x))) {
    return(plain_table(x))
  }
  rows <- rep(seq_len(nrow(x)), each = 2)
  both <- function(suffix) as.vector(rbind(x[[paste0("chi", suffix)]], x[[paste0("eta", suffix)]]))
  as_table(list(
    first = x$first[rows], second = x$second[rows], term = rep(c("chi", "eta"), nrow(x)),
    estimate = both(""), conf.low = both("_lower"), conf.high = both("_upper"),
    verdict = x$verdict[rows]
  ))
}
