# Checks of the arguments that the risk functions share.

risk_options <- function(level, contrast, draws, ...) {
  check_dots(unevaluated(...))
  if (length(contrast) > 1) contrast <- as.list(contrast)
  list(
    level = check_fraction(level, "level"), draws = check_flag(draws, "draws"),
    contrast = if (!is.null(contrast)) check_choice(contrast, c("ratio", "difference"), "contrast")
  )
}

check_values <- function(q, distribution) {
  if (distribution$is_positive) {
    check_numbers(q, "q", "finite positive numbers", is_positive, distribution$unit)
  } else {
    check_numbers(q, "q", "finite numbers", is.finite, distribution$unit)
  }
}

check_exceedance <- function(exceedance, arg = "exceedance", allowed = NULL) {
  is_valid <- function(p) p > 0 & p < 1 | p %in% allowed
  check_numbers(exceedance, arg, "probabilities between 0 and 1", is_valid)
}

check_within_years <- function(within) {
  if (!is.null(within)) {
    check_numbers(within, "within", "positive numbers of years", is_positive, "year")
  }
}

# What as_distribution() must find for a figure in years: a period, or a chance `within` some.
event_needs <- function(per_year, theta, within = NULL) {
  of_clusters <- if (is.null(within)) "peaks" else "chances"
  if (is.null(per_year)) c("years", if (is.null(theta)) of_clusters)
}

# Whether the `fit` is a joint one, which alone takes `when`.
asks_jointly <- function(fit, when, ...) {
  if (!missing(fit) && is_joint(fit)) {
    joint_type(check_joint(fit), ...)
    return(TRUE)
  }
  if (!identical(when, c("all", "any"))) {
    stop_input("{.arg when} is for a result of {.fn joint_tail}.")
  }
  FALSE
}

check_layers <- function(attachment, limit, is_positive, unit) {
  is_valid <- function(x) is.finite(x) & (x >= 0 | !is_positive)
  recycled(list(
    attachment = check_numbers(
      attachment, "attachment", "finite numbers of zero or more", is_valid, unit
    ),
    limit = check_numbers(limit, "limit", "positive numbers", function(x) x > 0, unit)
  ))
}
