# A known law, from its quantile function. The core cannot call R, so the function is tabulated.

# A piece of the table is halved until it is off by less than this share in its middle, while there
# are fewer knots than this.
known_tolerance <- 1e-8
most_knots <- 2e5

known_recipe <- function(quantile, arguments) {
  has_upper_tail <- "lower.tail" %in% names(formals(args(quantile)))
  value_at <- checked_quantiles(quantile, arguments, has_upper_tail)
  # Without an upper tail, a chance of exceeding must be one that 1 - p can hold.
  far <- if (has_upper_tail) 30 * 1.05^(0:64) else numeric()
  hazards <- c(2^(-50:-5), log(2) * seq(1 / 16, 43, by = 1 / 16), far)
  knots <- value_at(c(0, hazards, Inf))
  end <- knots$values[length(knots$values)]
  is_finite <- abs(knots$values) < 1e300 & is.finite(knots$hazards)
  if (sum(is_finite) < 20) stop_input("The quantile function {.arg fit} must give finite values.")
  knots <- refined_knots(lapply(knots, `[`, is_finite), value_at)
  if (is.finite(end)) knots <- Map(c, knots, list(c(1000, 2000), c(end, end)))
  c(knots, list(kind = "known", commonest = 1, n = 1))
}

# Gives the `values` at some hazards, and the `hazards` that their rounded probabilities have.
checked_quantiles <- function(quantile, arguments, has_upper_tail) {
  names <- names(formals(args(quantile)))
  if (identical(names[1], "n") || names[1] %in% c("q", "x") && any(grepl("^log", names))) {
    stop_input("{.arg fit} must be a quantile function, such as {.fn qlnorm} and not {.fn plnorm}.")
  }
  if (any(c("lower.tail", "log.p") %in% names(arguments))) {
    stop_input("Leave out {.arg lower.tail} and {.arg log.p}: the law is the same either way.")
  }
  ask <- function(p, ...) {
    values <- withCallingHandlers(
      suppressWarnings(do.call(quantile, c(list(p), arguments, list(...)))),
      error = function(error) stop_input("The quantile function {.arg fit} failed.", parent = error)
    )
    if (!is.numeric(values) || length(values) != length(p) || anyNA(values[p > 0 & p < 1])) {
      stop_input(c(
        "The quantile function {.arg fit} must give a number for each of a vector of probabilities.",
        i = "Check its parameters, and wrap a function of one number in {.fn Vectorize}."
      ))
    }
    as.double(values)
  }
  function(hazards) {
    p <- -expm1(-hazards)
    is_upper <- has_upper_tail & hazards > log(2)
    values <- numeric(length(p))
    if (!all(is_upper)) values[!is_upper] <- ask(p[!is_upper])
    if (any(is_upper)) values[is_upper] <- ask(exp(-hazards[is_upper]), lower.tail = FALSE)
    values[is.na(values)] <- Inf
    list(hazards = ifelse(is_upper, hazards, -log1p(-p)), values = values)
  }
}

refined_knots <- function(knots, value_at) {
  spread <- diff(value_at(-log(c(0.75, 0.25)))$values)
  falls <- -diff(knots$values) > 1e-6 * (abs(knots$values[-1]) + abs(spread))
  if (any(falls)) {
    stop_input(c(
      "The quantile function {.arg fit} must never fall as the probability rises.",
      i = "It takes the chance of a value at or below the quantile, as {.fn qlnorm} does."
    ))
  }
  # Where the values pass through zero, no share of them can be kept to.
  slack <- if (knots$values[1] < 0) spread / 10 else 0
  # The last piece stays whole, as its slope goes on for ever.
  open <- seq_len(length(knots$values) - 2)
  while (length(open) > 0 && length(knots$values) + length(open) <= most_knots) {
    low <- lapply(knots, `[`, open)
    high <- lapply(knots, `[`, open + 1)
    middle <- value_at((low$hazards + high$hazards) / 2)
    is_off <- is_off_line(low, middle, high, slack)
    order <- order(c(knots$hazards, middle$hazards[is_off]))
    added <- which(order > length(knots$values))
    knots <- Map(function(old, new) c(old, new[is_off])[order], knots, middle)
    open <- sort(c(added - 1, added))
  }
  knots
}

# Far out a law has little say in any figure, and so the tolerance is wider there.
is_off_line <- function(low, middle, high, slack) {
  share <- (middle$hazards - low$hazards) / (high$hazards - low$hazards)
  in_logs <- low$values * abs(high$values / low$values)^share
  line <- ifelse(low$values > 0, in_logs, low$values + share * (high$values - low$values))
  beyond <- pmax(middle$hazards - 12, -log(middle$hazards) - 2, 0)
  tolerance <- pmin(known_tolerance * exp(beyond / 2), 1e-4) * (abs(middle$values) + slack)
  is_wide <- high$hazards - low$hazards > 1e-11 * pmin(high$hazards, 1) & high$hazards > 1e-15
  is_wide & share > 0 & share < 1 & abs(middle$values - line) > tolerance
}
