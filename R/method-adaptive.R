# The adaptive method.

adaptive_least_values <- 10

refuse_adaptive <- function(about, settings, failure) {
  spectrum <- about$spectrum
  if (failure == "flat_top") {
    stop_fit(c(
      "The largest values are too tied to show a shape, so {.arg prior} cannot be used.",
      i = "Leave it out. If the values are capped, give {.arg censored}."
    ))
  }
  if (failure != "too_few_scales") from_core(failure)
  check_enough(spectrum$n, adaptive_least_values, "the adaptive fit", spectrum$n_dropped)
  lack <- lack_of_positive(spectrum) %||% lack_in_intervals(spectrum) %||% lack_of_values(spectrum)
  stop_fit(c(
    "{.arg x} has too few usable scales for the adaptive fit.", x = as_template(lack),
    failure_hints(about)
  ))
}

# Each of these says what a spectrum lacks for the adaptive fit, or gives NULL.
lack_of_positive <- function(spectrum) {
  positive <- (spectrum$positive %||% spectrum)$n
  can_move <- spectrum$tail == "left" || any(spectrum$tally$events$value < 0)
  if (positive < adaptive_least_values && !can_move) {
    sprintf("It needs %d positive values, and there are %.0f.", adaptive_least_values, positive)
  }
}

lack_in_intervals <- function(spectrum) {
  facts <- spectrum$described
  if (!isTRUE(facts$n_bins > 0)) {
    return(NULL)
  }
  n_exact <- spectrum$n - facts$n_binned - facts$n_censored
  if (n_exact == 0 && sum(open_intervals(spectrum)$rows) < facts$n_binned) {
    return("It needs three bins with some values, above zero. Use finer bins, or doubling ones.")
  }
  cli::pluralize(
    "It has {n_exact} exact value{?s}, and rows that are only known to lie below a bound or in a ",
    "wide interval cannot show the shape of a tail."
  )
}

lack_of_values <- function(spectrum) {
  distinct <- sum(spectrum$tally$events$value > 0)
  if (distinct %in% 1:5) {
    cli::pluralize(
      "It needs more than the {distinct} different positive value{?s} that {?is/are} known in full."
    )
  } else if (!is.null(spectrum$described) || !is.null(spectrum$trim)) {
    "Too few values are observed in full, or a few rows carry nearly all the weight."
  } else {
    "It needs three defined scales below the top two, with a positive slope between them."
  }
}

refuse_tuning <- function(settings, input) {
  refuse_scales(settings, "The adaptive fit weighs the scales itself", input$rules$inputs)
}

fit_adaptive <- function(sources, settings) {
  prior <- settings[["prior"]]
  spectra <- lapply(sources, function(source) with_prior(source$spectrum, prior))
  fits <- from_core(rs_adaptive(spectra, thread_count()))
  if (is.null(prior[["shape"]])) fits else Map(with_known_top, fits, spectra)
}

# The value from which the tail is measured, if that is not zero. For a left tail it is one of -x.
fit_origin <- function(fit) fit$used$origin %||% 0

adaptive_spectrum <- function(fit) {
  used <- spectrum_part(fit$spectrum$positive %||% fit$spectrum, fit$spectrum$n)
  if (fit_origin(fit) != 0) used <- list(n = fit$used$n_above, share = fit$used$n_above / nobs(fit))
  used$mean_log2_max <- fit$used$mean_log2_max %||% used$mean_log2_max
  used
}

# A mean that is this close to the line, in log2, is near it however small its error is.
line_slack <- 0.1

# The last run of scales at which the `used` spectrum lies within its 95% bar of the line.
scales_near_line <- function(fit, used) {
  scales <- which(!is.na(utils::head(used$mean_log2_max, fit$j2)))
  gaps <- used$mean_log2_max[scales] - fit$C - fit$H * (scales - log2(used$share))
  errors <- fit$H * sqrt(diag(spectrum_covariance(used$n, "all")))[scales]
  is_near <- abs(gaps) <= pmax(critical_value(0.95) * errors, line_slack, na.rm = TRUE)
  scales[rev(cumprod(rev(is_near %in% TRUE))) == 1]
}

# A fit of format 1 kept only the weights.
adaptive_slopes <- function(fit) {
  list2DF(fit[["slopes"]] %||% spectrum_slopes(fit, adaptive_spectrum(fit), fit$slope_weights))
}

adaptive_flags <- function(fit) {
  p_value <- fit$evidence$p_value
  source <- if (is.null(fit[["prior"]])) "The data" else "With the prior, the data"
  if (p_value <= light_level) {
    c(curvature = paste0(
      if (fit$H < least_heavy_slope) paste(source, "show no heavy tail: they") else "The data",
      " favour a lighter tail than a power law, most of all ", best_light_tail(fit$evidence),
      " (", format_p(p_value), ")."
    ))
  } else if (fit$H < least_heavy_slope) {
    c(curvature = sprintf(
      "%s show no heavy tail: alpha is %s, and so steep a power looks exponential.", source,
      format_number(1 / fit$H)
    ))
  }
}

adaptive_light_advice <- function(about) {
  is_cut <- identical(which.max(about$evidence$probabilities), 4L) &&
    length(setdiff(about$spectrum$inputs, c("counts", "weights", "database"))) == 0
  c(
    i = "alpha then means little. `tail_shape(fit)` and the risk figures allow for that.",
    i = paste0(
      "`tail_test(fit)` gives the evidence",
      if (!isTRUE(about$is_spectrum) || !is.null(about$spectrum$tally)) {
        ", and `plot(fit, which = \"qq\")` shows it"
      }, "."
    ),
    i = if (is_cut && !is.null(about$spectrum$tally) && about$spectrum$tail == "right") {
      paste0(
        "If large values could not be observed, use ",
        way_out(about, "observed_below = \"estimate\""), "."
      )
    }
  )
}

# What the tail is fitted to, if it has an origin.
origin_expression <- function(fit, name = "x") {
  origin <- fit_origin(fit)
  if (fit$spectrum$tail == "left") {
    return(paste(format_number(-origin, 6), "-", name))
  }
  values <- if (fit$spectrum$tail == "both") paste0("|", name, "|") else name
  paste(values, if (origin < 0) "+" else "-", format_number(abs(origin), 6))
}

origin_note <- function(fit) {
  if (fit_origin(fit) == 0) {
    return(NULL)
  }
  sprintf(fmt = if (fit_origin(fit) > 0) {
    "Both tails are long, so the fit starts at the median, and sigma is of %s."
  } else if (fit$spectrum$tail == "left") {
    "Few values are negative, so alpha and sigma are of %s. Risk figures are of -x."
  } else if (!is.null(fit$pooled)) {
    "Many values are negative, so sigma is of %s."
  } else {
    paste(
      "Few values are positive, so alpha and sigma are of %s. Risk figures are of x, and of its",
      "highest values; for the lowest, use `tail = \"left\"`."
    )
  }, origin_expression(fit))
}

adaptive_notes <- function(fit) {
  cut <- fit$cut %||% c(0, 0)
  c(
    origin_note(fit),
    if (isTRUE(fit$shift[1] > 0.9) && fit_origin(fit) == 0 && !"curvature" %in% names(fit$flags)) {
      paste0(
        "The values look shifted: the power law is one in x - s, with s about ",
        format_number(fit$shift[2]), "."
      )
    },
    if (cut[1] > 0.5) {
      sprintf(
        "About %s%% of the law lies above %s, where the data %s.", format_number(100 * cut[2], 2),
        format_number(fit$spectrum$described$ceiling %||% fit$spectrum$largest, 4),
        if (is.null(fit$spectrum$seeks_ceiling)) "stop" else "are estimated to stop"
      )
    } else if (!is.null(fit$spectrum$seeks_ceiling)) {
      sprintf("No clear ceiling was found: its probability is %.2f.", cut[1])
    }
  )
}

say_slopes <- function(fit, digits) {
  say("Local slopes, by the scale that they start from, and their weights in log H:")
  slopes <- adaptive_slopes(fit)
  table <- data.frame(Scale = slopes$from, Slope = slopes$slope, Weight = round(slopes$weight, 2))
  print(table, digits = digits, row.names = FALSE)
  say("Negative weights carry the bend of the spectrum on to its limit.")
}

adaptive_method <- list(
  title = "the adaptive max-spectrum (this package's own method)",
  assumption = "Intervals allow for bias and assume independent values; see ?confint.tail_fit.",
  blocks = "all",
  plain_only = FALSE,
  permutable = FALSE,
  cuts_scales = FALSE,
  check = refuse_tuning,
  fit = fit_adaptive,
  request = function(settings) NULL,
  finish = function(fits, settings) fits,
  refuse = refuse_adaptive,
  fallback = function(about) NULL,
  flags = function(fit, is_ordered) c(adaptive_flags(fit), prior_flag(fit)),
  may_flag = function(of) of("evidence", "p_value") <= light_level,
  light_advice = adaptive_light_advice,
  spectrum = adaptive_spectrum,
  limits = function(fit, level, stretch) {
    quantiles <- from_core(rs_mixture_quantiles(fit$posterior, limit_probabilities(level)))
    fit$H * (exp(quantiles) / fit$H)^stretch
  },
  gradient = function(fit) {
    slopes <- diff(adaptive_spectrum(fit)$mean_log2_max)
    # A short record has slopes beyond the scales that its spectrum defines.
    rates <- fit$H * fit$slope_weights[seq_along(slopes)] / pmax(slopes, least_slope)
    -diff(c(0, replace(rates, is.na(rates), 0), 0))
  },
  is_line = function(fit) is.null(fit$spectrum$tally),
  describe = function(fit) {
    used <- adaptive_spectrum(fit)
    end <- if (fit$spectrum$tail == "left") "lowest" else "highest"
    kind <- if (fit_origin(fit) != 0) end else "positive"
    near <- scales_near_line(fit, used)
    paste0(
      "Scales ", which(fit$slope_weights != 0)[1], " to ", fit$j2,
      if (used$share < 1) paste(" of the", format_count(used$n), kind, "values"),
      if (length(near) > 1) paste("; those from", near[1], "up lie near the fitted line")
    )
  },
  notes = adaptive_notes,
  explain = say_slopes,
  curvature = function(fit, verdict) {
    if (is.null(fit$evidence)) {
      return(describe_curvature(fit, verdict))
    }
    if (is.null(fit$evidence$p_value)) {
      return(paste0(verdict, ", by an earlier test; see tail_test()."))
    }
    sprintf("%s (%s in tail_test()).", verdict, format_p(fit$evidence$p_value))
  },
  slopes = adaptive_slopes
)
