#' How strongly two variables are extreme together
#'
#' Gives two coefficients for each pair of columns of a joint fit. Both are limits as the values
#' grow, and neither depends on the columns' own laws.
#'
#' * `chi` is the chance that one column is extreme, given that the other is as extreme. It is
#'   positive if the dependence *lasts* (asymptotic dependence), and 0 if it *fades* (asymptotic
#'   independence).
#' * `eta` says how fast it fades: if each column passes its value with a small chance `p`, both do
#'   with a chance of about `p^(1 / eta)`. It is 1 for lasting dependence, 0.5 for independent
#'   columns, and less for columns that avoid each other.
#'
#' The `verdict` is `"lasts"` or `"fades"` if the posterior gives that a chance of 97.5% or more,
#' and otherwise `"cannot tell"`. That is common: strong dependence that fades slowly looks like
#' lasting dependence in any but a very long record. The limits of `chi` then reach down to 0, and
#' those of `eta` up to 1. The estimates are posterior medians, so `chi` is 0 if fading is the more
#' likely.
#'
#' Joint probabilities do not rest on the verdict, as they weigh both. A lasting part that is too
#' faint to show among the largest values of the data is missed.
#'
#' This is the package's own method; see `vignette("model")`.
#'
#' @param fit A result of [joint_tail()].
#' @inheritParams tail_quantile
#' @param draws Whether to add the matrix columns `chi_draws` and `eta_draws`, with a column for
#'   each draw.
#' @param x A result of `tail_dependence()`.
#' @param digits The number of significant digits.
#' @return A data frame with a row for each pair: the columns `first` and `second`; `chi` and `eta`,
#'   each with its `_lower` and `_upper` limit; `lasting`, the posterior chance that the dependence
#'   lasts; and the `verdict`. `tidy()` gives a row for each pair and coefficient.
#' @references Coles, S., Heffernan, J. and Tawn, J. (1999). Dependence measures for extreme value
#'   analyses. *Extremes* 2, 339-365.
#'
#'   Ledford, A. W. and Tawn, J. A. (1996). Statistics for near independence in multivariate
#'   extreme values. *Biometrika* 83, 169-187.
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
  drawn <- lapply(found[c("chi", "eta")[draws]], function(own) t(matrix(own$draws, draw_count)))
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
