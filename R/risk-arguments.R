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

check_exceedance <- function(exceedance, arg = "exceedance", allows_zero = FALSE) {
  is_valid <- function(p) (p > 0 | allows_zero & p == 0) & p < 1
  check_numbers(exceedance, arg, "probabilities between 0 and 1", is_valid)
}

# The parts of a request, at one length.
recycled <- function(request) {
  sizes <- lengths(request)
  if (length(unique(sizes[sizes != 1])) > 1) {
    stop_input("{.arg {names(request)[sizes != 1]}} must be equally long, or one a single number.")
  }
  lapply(request, rep_len, if (min(sizes) == 0) 0 else max(sizes))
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
