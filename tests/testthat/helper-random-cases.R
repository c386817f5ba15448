# Random cases whose truth is known: a law, ways of recording it, a size and a figure. The tests
# run a few hundred, and bench/random-cases.R runs many. A new kind of input or figure joins here.

log_uniform <- function(from, to) exp(runif(1, log(from), log(to)))

one_of <- function(choices) choices[[sample.int(length(choices), 1)]]

# A law has its H, the `value` that is exceeded with a given chance, and the inverse of that.
random_law <- function() {
  H <- log_uniform(0.25, 1.5)
  rate <- runif(1, 1, 2)
  unit <- 10^one_of(c(0, 0, runif(1, -6, 9)))
  law <- one_of(list(
    list(name = "pareto", value = function(p) p^-H, chance = function(x) pmin(x^(-1 / H), 1)),
    list(
      name = "frechet", value = function(p) (-log1p(-p))^-H,
      chance = function(x) -expm1(-x^(-1 / H))
    ),
    list(
      name = "burr", value = function(p) expm1(-rate * log(p))^(H / rate),
      chance = function(x) (1 + x^(rate / H))^(-1 / rate)
    )
  ))
  list(
    name = law$name, H = H, value = function(p) unit * law$value(p),
    chance = function(x) law$chance(pmax(x, 0) / unit)
  )
}

# The cells of a coarse scale: their `edges`, upwards from 0, and the `values` written for them.
random_scale <- function(law) {
  far <- law$value(1e-13)
  step <- signif(law$value(0.5) / log_uniform(0.7, 30), 1)
  decades <- 10^(floor(log10(law$value(1 - 1e-9))):ceiling(log10(far)))
  kind <- one_of(c("even", "one_digit", "two_digits", "doubling", "buckets"))
  marks <- switch(kind,
    even = step * unique(c(1:20000, round(20000 * 1.0005^(1:ceiling(2000 * log(far / step)))))),
    one_digit = outer(1:9, decades), two_digits = outer(10:99 / 10, decades),
    doubling = step * 2^(-40:ceiling(log2(far / step))), buckets = outer(c(1, 2, 5), decades)
  )
  marks <- c(0, marks)
  way <- one_of(c("down", "down", "nearest", "nearest", "up"))
  last <- length(marks)
  list(
    name = paste(kind, way), values = if (way == "up") marks[-1] else marks[-last],
    edges = if (way == "nearest") c(0, (marks[-1] + marks[-last]) / 2) else marks
  )
}

# Limits for `n` rows, as chances of exceeding them: one, a few, or one each.
random_limits <- function(n, from, to) {
  draw <- function(count) exp(runif(count, log(from), log(to)))
  one_of(list(draw(1), sample(draw(4), n, TRUE), draw(n)))
}

# A bound for each of `n` rows, or -Inf. Up to 95% of the rows lie below theirs, and the bounds lie
# under the exact values, among them or above them.
random_bounds <- function(law, n, floor) {
  place <- one_of(c("under", "among", "above"))
  chances <- switch(place, under = c(0.05, 0.9), among = c(1 / n, 0.5), above = c(0.03, 1) / n)
  bounds <- law$value(law$chance(floor) * random_limits(n, chances[1], chances[2]))
  ifelse(runif(n) < if (place == "under") 1 else one_of(c(0.3, 0.8, 0.95)), bounds, -Inf)
}

interval_ways <- c("bins", "overlap", "bounds")

# Rows are the `lower` and `upper` ends of each value, with its limits and weight.
record_sample <- function(law, n, ways, scale) {
  cell <- function(x) pmin(findInterval(x, scale$edges), length(scale$values))
  # Limits on a coarse scale lie on the edges of its cells.
  snap <- function(x) if (is.null(scale)) x else scale$edges[cell(x) + 1]
  above <- if ("entry" %in% ways) snap(law$value(random_limits(n, 0.02, 1))) else -Inf
  if (length(above) > 1 && runif(1) < 0.5) above[runif(n) < log_uniform(0.02, 0.5)] <- -Inf
  below <- if ("ceiling" %in% ways) snap(law$value(random_limits(n, 1e-4, 0.1))) else Inf
  # Ceilings that differ are refused beside most other ways of recording, so few such are drawn.
  if (any(c("entry", "censoring", "trim", interval_ways) %in% ways) && runif(1) < 0.9) {
    below <- snap(max(below[1], law$value(law$chance(max(above)) / 8)))
  }
  x <- law$value(runif(n) * law$chance(above))
  weights <- if ("weights" %in% ways) exp(runif(1, 0.2, 1.5) * rnorm(n)) else 1
  is_seen <- x <= below
  if ("strata" %in% ways) {
    taken <- ifelse(x > quantile(x, 0.9), 1, log_uniform(0.1, 0.8))
    is_seen <- is_seen & runif(n) < taken
    weights <- weights / taken
  }
  rows <- data.frame(lower = x, upper = x, above, below, weights)
  if (!is.null(scale)) rows[1:2] <- list(scale$edges[cell(x)], scale$edges[cell(x) + 1])
  next_edge <- identity
  if ("overlap" %in% ways) {
    # Each of some rows is known only to a grid of its own, which owes nothing to its value.
    width <- runif(1, 0.3, 2) * law$H
    phase <- one_of(list(runif(n), sample(1:3 / 3, n, TRUE)))
    start <- (floor(log(x) / width - phase) + phase) * width
    is_vague <- runif(n) < one_of(c(0.05, 0.5, 1))
    rows[is_vague, 1:2] <- exp(cbind(start, start + width))[is_vague, ]
    next_edge <- function(x) {
      ifelse(is_vague, exp((ceiling(log(x) / width - phase) + phase) * width), x)
    }
  }
  limit <- Inf
  if ("censoring" %in% ways) {
    limit <- snap(law$value(law$chance(max(above)) * random_limits(n, 0.002, 0.2)))
    limit <- next_edge(limit)
    is_past <- x > limit & limit < below
    rows[is_past, 1:2] <- cbind(rep_len(limit, n), Inf)[is_past, ]
  }
  with_bounds(rows, x, law, ways, limit)[is_seen, ]
}

# A row that would be censored at its `limit` is at least known to lie below that.
with_bounds <- function(rows, x, law, ways, limit) {
  if ("bounds" %in% ways) {
    bound <- pmin(random_bounds(law, length(x), max(rows$above)), limit)
    is_below <- x <= bound
    rows[is_below, 1:2] <- cbind(one_of(c(-Inf, 0)), bound)[is_below, ]
  }
  rows
}

# The arguments of fit_tail() for such rows.
case_arguments <- function(rows, ways, scale) {
  is_open <- rows$upper == Inf
  if ("rounding" %in% ways) {
    # The value written for the cell that ends at an edge.
    written <- function(edge) {
      ifelse(is.finite(edge), scale$values[pmax(match(edge, scale$edges) - 1, 1)], edge)
    }
    rows[c("above", "below")] <- lapply(rows[c("above", "below")], written)
    rows$lower <- rows$upper <- written(ifelse(is_open, rows$lower, rows$upper))
    # A lone cap is written as the next value, as top-coding does.
    if (length(unique(rows$lower[is_open])) == 1 && all(rows$lower <= rows$lower[is_open][1])) {
      rows$lower[is_open] <- scale$values[match(rows$lower[is_open], scale$values) + 1]
      rows$below <- pmax(rows$below, rows$lower[is_open][1])
    }
  }
  counts <- NULL
  if ("counts" %in% ways && nrow(rows) <= 2e4) {
    keys <- do.call(paste, c(lapply(rows, function(x) match(x, x)), list(is_open)))
    counts <- tabulate(match(keys, keys), nrow(rows))
    is_open <- is_open[counts > 0]
    rows <- rows[counts > 0, ]
    counts <- counts[counts > 0]
  }
  values <- if (any(interval_ways %in% ways)) {
    list(x = survival::Surv(rows$lower, rows$upper, type = "interval2"))
  } else {
    list(x = rows$lower, censored = if (any(is_open)) is_open)
  }
  shortened <- function(column, none) {
    if (length(unique(column)) > 1) column else if (any(column != none)) column[1]
  }
  Filter(length, c(values, list(
    counts = counts, weights = if (any(rows$weights != 1)) rows$weights,
    observed_above = shortened(rows$above, -Inf), observed_below = shortened(rows$below, Inf)
  )))
}

# The function to call, its request, and the truth. `floor` is the lowest threshold, and `scale`
# that on which the values are written.
random_figure <- function(law, n, floor, scale, commonest = 0.7) {
  share <- law$chance(floor)
  p <- log_uniform(0.5 / n, commonest)
  value <- function(p) law$value(p * share)
  chance <- function(x) pmin(law$chance(x) / share, 1)
  # The integral of the chance of exceeding.
  area <- function(from, to) {
    logs <- seq(log(from), min(log(to), log(from) + 600), length.out = 20001)
    sum(diff(logs) * (function(y) exp(y) * chance(exp(y)))(logs[-1] - diff(logs) / 2))
  }
  if (!is.null(scale)) {
    cell <- function(x) pmin(findInterval(x, scale$edges), length(scale$values))
    true_value <- value
    true_chance <- chance
    value <- function(p) scale$values[cell(true_value(p))]
    chance <- function(x) true_chance(scale$edges[findInterval(x, scale$values) + 1])
    area <- function(from, to) {
      knots <- c(from, scale$values[scale$values > from & scale$values < to], to[is.finite(to)])
      sum(diff(knots) * chance(utils::head(knots, -1)))
    }
  }
  at <- value(p)
  kind <- if (at > 0) one_of(c("H", "quantile", "probability", "layer", "shortfall")) else "H"
  if (kind == "H" && p < 0.01) kind <- "shape"
  if (kind == "shortfall" && law$H > 0.6) kind <- "quantile"
  limit <- at * log_uniform(0.3, 10)
  c(kind = kind, switch(kind,
    H = list(ask = ask_index, truth = law$H), shape = list(ask = ask_shape, truth = law$H),
    quantile = list(ask = risk_request(tail_quantile, p), truth = at),
    probability = list(ask = risk_request(tail_probability, at), truth = chance(at)),
    layer = list(ask = risk_request(tail_layer, at, limit), truth = area(at, at + limit)),
    shortfall = list(ask = risk_request(tail_shortfall, p), truth = at + area(at, Inf) / p)
  ))
}

# A regression carries the row that is `asked` about.
risk_request <- function(figure, ...) {
  function(fit, level) {
    found <- figure(fit, ..., level = level, newdata = attr(fit, "asked"))
    unlist(found[c("estimate", "lower", "upper")])
  }
}

# Misses are judged in logs, so a shape that is not positive counts as zero.
ask_shape <- function(fit, level) pmax(risk_request(tail_shape)(fit, level), 0)

ask_index <- function(fit, level) {
  if (is.null(attr(fit, "asked"))) {
    return(c(fit$H, confint(fit, "H", level)))
  }
  1 / risk_request(predict, type = "alpha")(fit, level)[c(1, 3, 2)]
}

# Any of these may come with exact, rounded, binned, overlapping or bounded values.
way_chances <- c(
  entry = 0.3, ceiling = 0.2, censoring = 0.3, weights = 0.2, strata = 0.1, counts = 0.3,
  trim = 0.1, stream = 0.15
)

# The lowest of some positive values, which lie below a level by amounts that follow the law.
low_case <- function(law, n) {
  depths <- law$value(runif(n))
  surface <- max(depths) * log_uniform(1.1, 100)
  p <- log_uniform(1 / (2 * n), 0.3)
  ask <- function(fit, level) pmax(surface + risk_request(tail_quantile, p)(fit, level), 0)
  list(
    about = paste(law$name, signif(law$H, 2), "low"), n = n, trim = 0, chunks = 1,
    arguments = list(x = surface - depths, tail = "left", bounds = if (p > 0.05) c(-Inf, surface)),
    figure = list(kind = "quantile", ask = ask, truth = law$value(p))
  )
}

# A list of events at random times, whose threshold may fall from year to year.
dated_case <- function(law, n) {
  years <- sample(5:40, 1)
  time <- runif(rpois(1, max(n, 30)), 0, years)
  x <- law$value(runif(length(time)))
  above <- law$value(one_of(c(1, 0.8, 0.4))^(years - ceiling(time) > years / 2))
  period <- log_uniform(years / 5, 3 * years)
  level <- law$value(years / max(n, 30) / period)
  figure <- one_of(list(
    list(kind = "return_level", ask = risk_request(return_level, period), truth = level),
    list(kind = "return_period", ask = risk_request(return_period, level), truth = period)
  ))
  list(
    about = paste(law$name, signif(law$H, 2), "dated"), n = sum(x > above), trim = 0, chunks = 1,
    arguments = lapply(list(x = x, time = time, observed_above = above), `[`, x > above),
    figure = figure
  )
}

random_case <- function(seed, largest) {
  withr::local_seed(seed)
  law <- random_law()
  # Large samples are fewer, as they take the time.
  n <- round(100 * (largest / 100)^(runif(1)^2))
  if (runif(1) < 0.1) n <- round(log_uniform(10, 100))
  if (seed %% 20 < 2) {
    return((if (seed %% 20 == 0) regression_case else pooled_case)(law, n))
  }
  if (seed %% 40 == 2) {
    return(dated_case(law, n))
  }
  if (runif(1) < 0.03) {
    return(low_case(law, n))
  }
  ways <- c(
    one_of(list(NULL, NULL, "rounding", "rounding", "bins", "overlap", "bounds")),
    names(way_chances)[runif(length(way_chances)) < way_chances]
  )
  scale <- if (any(c("rounding", "bins") %in% ways)) random_scale(law)
  rows <- record_sample(law, n, ways, scale)
  list(
    about = paste(c(law$name, signif(law$H, 2), scale$name, ways), collapse = " "), n = nrow(rows),
    arguments = case_arguments(rows, ways, scale), trim = if ("trim" %in% ways) sample(5, 1) else 0,
    chunks = if ("stream" %in% ways) 3 else 1,
    figure = random_figure(law, n, min(rows$above, Inf), if ("rounding" %in% ways) scale)
  )
}

fit_case <- function(case) {
  if (!is.null(case[["fit"]])) {
    return(case$fit())
  }
  if (case$chunks == 1) {
    return(do.call(fit_tail, c(case$arguments, method = "adaptive", trim = case$trim)))
  }
  n <- NROW(case$arguments$x)
  parts <- lapply(split(seq_len(n), seq_len(n) %% case$chunks), function(rows) {
    part <- lapply(case$arguments, function(column) if (NROW(column) == n) column[rows] else column)
    do.call(maxspectrum, c(part, blocks = "all"))
  })
  fit_tail(do.call(c, parts), "adaptive", trim = case$trim)
}

# The warnings that say why the data cannot give a figure. One of a light tail, of outliers or of a
# far request does not, and so excuses no miss.
excuses <- paste0("maxspectrum_warning_", c("gap", "ceiling", "threshold"))

# The truth is far outside a 95% interval if it would lie outside one this many times as wide on
# that side, in logs. For a normal error that is five standard errors.
far_outside <- 2.5

# The `outcome` is "covered", "missed", "refused" or "warned", or else names a fault.
run_case <- function(seed, largest) {
  case <- random_case(seed, largest)
  is_warned <- FALSE
  figures <- tryCatch(error = identity, warning = identity, withCallingHandlers(
    {
      fit <- fit_case(case)
      rbind(case$figure$ask(fit, 0.95), case$figure$ask(fit, 0.999))
    },
    maxspectrum_warning = function(warning) {
      is_warned <<- is_warned || inherits(warning, excuses)
      invokeRestart("muffleWarning")
    }
  ))
  data.frame(
    seed, about = case$about, n = case$n, figure = case$figure$kind,
    outcome = judge_case(figures, case$figure$truth, is_warned)
  )
}

judge_case <- function(figures, truth, is_warned) {
  if (inherits(figures, "condition")) {
    is_classed <- inherits(figures, "maxspectrum_error")
    is_fair <- is_classed && !grepl("damaged", conditionMessage(figures))
    return(if (is_fair) "refused" else "unclassed")
  }
  if (anyNA(figures)) {
    return("not a number")
  }
  if (is.unsorted(c(0, figures[2:1, 2], figures[1, 1], figures[, 3]))) {
    return("out of order")
  }
  holds <- function(limits) limits[1] <= truth * (1 + 1e-6) && truth * (1 - 1e-6) <= limits[2]
  estimate <- figures[1, 1]
  # A rounded figure can have no width at 95%, and then the wider level speaks.
  wide <- range(estimate * (figures[1, 2:3] / estimate)^far_outside, figures[2, ], na.rm = TRUE)
  if (holds(figures[1, 2:3])) {
    "covered"
  } else if (holds(wide)) {
    "missed"
  } else if (is_warned) {
    "warned"
  } else {
    "far outside"
  }
}

case_faults <- c("unclassed", "not a number", "out of order", "far outside")
