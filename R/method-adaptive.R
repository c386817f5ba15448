# The adaptive method.

adaptive_least_values <- 32

fit_adaptive <- function(spectrum, settings) {
  check_enough(spectrum$n, adaptive_least_values, "the adaptive fit", spectrum$n_dropped)
  used <- positive_spectrum(spectrum)
  fit <- rs_adaptive(used$mean_log2_max, used$n, spectrum$blocks)
  if (identical(fit, "too_few_scales")) {
    stop_fit(c(
      "{.arg x} has too few usable scales for the adaptive fit.",
      x = if (used$n < adaptive_least_values) {
        "It needs {adaptive_least_values} positive values, and there are {used$n}."
      } else {
        "It needs three defined scales below the top two, with a positive slope between them."
      },
      failure_hints(spectrum)
    ))
  }
  fit <- from_core(fit)

  # A block of all the values holds this share of positive ones, which moves the
  # line along the scales. The share is itself a binomial estimate.
  share <- used$share
  shift <- matrix(c(1, log2(share), 0, 1), 2)
  fit$C <- fit$C + fit$H * log2(share)
  fit$covariance <- line_covariance(
    shift %*% matrix(fit$covariance, 2) %*% t(shift) +
      diag(c(0, (fit$H / log(2))^2 * (1 - share) / used$n))
  )
  fit
}

positive_spectrum <- function(spectrum) spectrum_part(spectrum$positive %||% spectrum, spectrum$n)

# The local slopes that an adaptive fit used, and their weights in log H.
slope_table <- function(fit) {
  means <- fitted_spectrum(fit)$mean_log2_max
  from <- seq(lowest_defined(means), fit$j2 - 1)
  list2DF(list(
    from = from, to = from + 1L, slope = means[from + 1] - means[from],
    weight = fit$slope_weights[from]
  ))
}

say_slopes <- function(fit, digits) {
  say("Local slopes between scales, and their weights in log H:")
  table <- slope_table(fit)
  table$weight <- round(table$weight, 2)
  print(table, digits = digits, row.names = FALSE)
  say("Negative weights carry the bend of the spectrum on to its limit.")
}

# A strip of bars below the vertical range `span`.
weight_layers <- function(fit, span) {
  slopes <- slope_table(fit)
  unit <- 0.25 * diff(span) / diff(range(0, slopes$weight))
  base <- span[1] - 0.04 * diff(span) - unit * max(slopes$weight)
  list(
    new_layer(
      "rects",
      x = slopes$from, y = base, x2 = slopes$to, y2 = base + unit * slopes$weight,
      col = ink[["other"]], label = "Weight of each slope"
    ),
    new_layer("line", x = range(slopes$from, slopes$to), y = base, col = ink[["faint"]])
  )
}

refuse_tuning <- function(settings) {
  tuned <- c(
    j1 = !is.null(settings$j1), j2 = !is.null(settings$j2),
    p = settings$p != 0.01, back_start = settings$back_start != 4
  )
  if (any(tuned)) {
    stop_input(c(
      "The adaptive fit weighs the scales itself, so it takes no {.arg {names(which(tuned))}}.",
      i = "Leave that out, or use {.code method = \"gls\"}."
    ))
  }
}

adaptive_method <- list(
  title = "the adaptive max-spectrum (this package's own method)",
  assumption = "Intervals allow for bias and assume independent values; see ?confint.tail_fit.",
  blocks = "all",
  permutable = FALSE,
  check = refuse_tuning,
  fit = fit_adaptive,
  spectrum = positive_spectrum,
  limits = function(fit, level, stretch) {
    quantiles <- from_core(rs_mixture_quantiles(fit$posterior, limit_probabilities(level)))
    fit$H * (exp(quantiles) / fit$H)^stretch
  },
  gradient = function(fit) {
    slopes <- slope_table(fit)
    rates <- numeric(length(fit$slope_weights))
    rates[slopes$from] <- fit$H * slopes$weight / slopes$slope
    -diff(c(0, rates))
  },
  describe = function(fit) {
    used <- fitted_spectrum(fit)
    paste0(
      "Scales ", lowest_defined(used$mean_log2_max), " to ", fit$j2,
      if (used$share < 1) paste(" of the", format_count(used$n), "positive values"),
      ", weighted; the line holds from scale ", fit$j1
    )
  },
  explain = say_slopes,
  draw = function(fit, scene) {
    scene$layers <- c(scene$layers, weight_layers(fit, scene$ylim))
    scene$ylim <- layer_span(scene$layers, "y")
    scene
  }
)
