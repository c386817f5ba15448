# A known law, from its quantile function. The core cannot call R, so the function is tabulated.

# A piece of the table is split until it is off by less than this share near its middle, while there
# are fewer knots than this.
known_tolerance <- 1e-8
most_knots <- 1e5

known_recipe <- function(quantile, parameters, tolerance = known_tolerance) {
  ask <- checked_quantiles(quantile, parameters)
  # Some functions refuse the ends of a law, and some only pretend to have an upper tail.
  try_at <- function(...) tryCatch(ask(...), maxspectrum_error = function(error) NA)
  has_upper_tail <- "lower.tail" %in% names(formals(args(quantile))) &&
    is.finite(try_at(1e-30, lower.tail = FALSE))
  knots_at <- function(hazards) quantile_knots(ask, hazards, has_upper_tail)
  far <- if (has_upper_tail) 30 * 1.05^(0:64)
  knots <- knots_at(c(2^(-50:-5), log(2) * seq(1 / 16, 43, by = 1 / 16), far))
  knots <- Map(c, list(hazards = 0, values = try_at(0)), knots)
  is_finite <- which(abs(knots$values) < 1e300)
  if (length(is_finite) < 20) stop_input("{.arg fit} must give finite quantiles.")
  knots <- refined_knots(lapply(knots, `[`, is_finite), knots_at, tolerance)
  end <- try_at(1)
  if (is.finite(end)) knots <- Map(c, knots, list(c(1000, 2000), c(end, end)))
  shape <- known_shape(knots_at, if (has_upper_tail) 600 else 24)
  on_steps <- sum(-diff(exp(-knots$hazards))[diff(knots$values) == 0])
  c(knots, list(
    kind = "known", commonest = 1, n = 1, is_discrete = on_steps > 1 - 1e-4,
    shape = if (is.finite(end) && shape >= 0) -Inf else if (end %in% Inf) max(shape, 0) else shape
  ))
}

# The shape at the greatest hazard at which doubles still tell the quantiles apart. It is the rate
# at which the log of their rise grows.
known_shape <- function(knots_at, furthest) {
  for (hazard in furthest / 2^(0:9)) {
    values <- knots_at(hazard * c(2, 3, 4) / 4)$values
    rises <- diff(values)
    if (all(is.finite(rises) & rises > 1e-9 * abs(values[-1]))) {
      return(diff(log(rises)) / (hazard / 4))
    }
  }
  -Inf
}

# The function with its parameters, as one of probabilities alone.
checked_quantiles <- function(quantile, parameters) {
  names <- names(formals(args(quantile)))
  if (identical(names[1], "n") || names[1] %in% c("q", "x") && any(grepl("^log", names))) {
    stop_input("{.arg fit} must be a quantile function, such as {.fn qlnorm} and not {.fn plnorm}.")
  }
  if (any(c("lower.tail", "log.p") %in% names(parameters))) {
    stop_input("Leave out {.arg lower.tail} and {.arg log.p}: the law is the same either way.")
  }
  function(p, ...) {
    values <- withCallingHandlers(
      suppressWarnings(do.call(quantile, c(list(p), parameters, list(...)))),
      error = function(error) stop_input("The quantile function {.arg fit} failed.", parent = error)
    )
    if (!is.numeric(values) || length(values) != length(p) || anyNA(values)) {
      stop_input(c(
        "The quantile function {.arg fit} must give a number for each of several probabilities.",
        i = "Check its parameters, and wrap a function of one number in {.fn Vectorize}."
      ))
    }
    as.double(values)
  }
}

# The `values` at some hazards, and the `hazards` that their rounded probabilities have.
quantile_knots <- function(ask, hazards, has_upper_tail) {
  p <- -expm1(-hazards)
  is_upper <- has_upper_tail & hazards > log(2)
  values <- numeric(length(p))
  if (!all(is_upper)) values[!is_upper] <- ask(p[!is_upper])
  if (any(is_upper)) values[is_upper] <- ask(exp(-hazards[is_upper]), lower.tail = FALSE)
  list(hazards = ifelse(is_upper, hazards, -log1p(-p)), values = values)
}

refined_knots <- function(knots, knots_at, tolerance) {
  quartiles <- knots_at(-log(c(0.75, 0.5, 0.25)))$values
  if (any(-diff(knots$values) > 1e-6 * (abs(knots$values[-1]) + max(abs(quartiles))))) {
    stop_input(c(
      "The quantile function {.arg fit} must never fall as the probability rises.",
      i = "It takes the chance of a value at or below the quantile, as {.fn qlnorm} does."
    ))
  }
  scale_of <- error_scale(quartiles, has_negatives = knots$values[1] < 0)
  # The last piece stays whole, as its slope goes on for ever.
  is_open <- seq_along(knots$values) < length(knots$values) - 1
  while (any(is_open)) {
    open <- which(is_open)
    # Even steps would pass for a straight line at the very middle.
    middle <- knots_at(knots$hazards[open] + diff(knots$hazards)[open] * sqrt(2) / 3)
    ends <- lapply(0:1, function(further) lapply(knots, `[`, open + further))
    is_off <- is_off_line(ends[[1]], middle, ends[[2]], scale_of, tolerance)
    # If there is no room for all, the commonest values come first.
    is_off <- is_off & open + cumsum(is_off) <= most_knots
    order <- order(c(knots$hazards, middle$hazards[is_off]))
    knots <- Map(function(old, new) c(old, new[is_off])[order], knots, middle)
    is_open <- c(replace(is_open, open, is_off), is_off[is_off])[order]
    # A step of a discrete law needs only its two ends.
    is_level <- diff(knots$values) == 0
    is_kept <- !(c(FALSE, is_level) & c(is_level, FALSE))
    is_open <- (is_open & !c(is_level, TRUE))[is_kept]
    knots <- lapply(knots, `[`, is_kept)
  }
  knots
}

# Gives what the error of a value is measured against: its size, or its distance from the middle of
# a law that lies far from zero. Where a law passes through zero, that is at least its spread.
error_scale <- function(quartiles, has_negatives) {
  spread <- quartiles[3] - quartiles[1]
  function(values) {
    from_middle <- spread + abs(values - quartiles[2]) + 1e-5 * abs(values)
    pmin(abs(values) + has_negatives * spread, from_middle)
  }
}

# At its two ends a law has little say in any figure, and so the tolerance is wider there.
is_off_line <- function(low, middle, high, scale_of, tolerance) {
  share <- (middle$hazards - low$hazards) / (high$hazards - low$hazards)
  in_logs <- low$values * abs(high$values / low$values)^share
  line <- ifelse(low$values > 0, in_logs, low$values + share * (high$values - low$values))
  beyond <- pmax(middle$hazards - 12, -log(middle$hazards) - 2, 0)
  tolerance <- pmin(tolerance * exp(beyond / 2), 1e-4) * scale_of(middle$values)
  is_wide <- high$hazards - low$hazards > pmin(1e-11 * exp(beyond), 1e-3) * high$hazards
  is_wide & high$hazards > 1e-15 & share > 0 & share < 1 & abs(middle$values - line) > tolerance
}
