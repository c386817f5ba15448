# The paper's method.

# Rows that are left out matter if they would move H by this share and by so many standard errors.
leftover_share <- 0.25
leftover_errors <- 1.5

gls_request <- function(settings) c(settings, z = stats::qnorm(settings$p / 2, lower.tail = FALSE))

fit_gls <- function(spectra, settings, least = least_slope) {
  finish_gls(from_core(rs_gls(spectra, gls_request(settings), thread_count())), settings, least)
}

# A line whose slope is under `least` is a failure, named by its scales.
finish_gls <- function(lines, settings, least = least_slope) {
  selection <- if (is.null(settings$j1)) settings[c("p", "back_start")]
  rows <- list(c("H", "C"), NULL)
  # A loop changes each line in place, where lapply() would copy it.
  for (i in which(vapply(lines, is.list, NA))) {
    if (lines[[i]]$H < least) {
      lines[[i]] <- sprintf("%d to %d", lines[[i]]$j1, lines[[i]]$j2)
    } else {
      dim(lines[[i]]$weights) <- c(2, length(lines[[i]]$weights) / 2)
      dimnames(lines[[i]]$weights) <- rows
      lines[[i]]$selection <- selection
    }
  }
  lines
}

refuse_gls <- function(about, settings, failure) {
  check_scales(about$spectrum, settings$j1, settings$j2, about)
  if (!grepl(" to ", failure)) from_core(failure)
  stop_fit(c(
    "The slope of the spectrum over scales {failure} is not positive.",
    i = as_template(gls_fallback(about)),
    x = "The maxima of {.arg x} do not grow with the block size, as a heavy tail's would.",
    failure_hints(about)
  ))
}

# Only this method has settings for its scales. `reason` says why another has none.
refuse_scales <- function(settings, reason, inputs = NULL) {
  tuned <- c(
    j1 = !is.null(settings$j1), j2 = !is.null(settings$j2),
    p = settings$p != 0.01, back_start = settings$back_start != 4
  )
  if (any(tuned)) {
    stop_input(c(
      "{reason}, so it takes no {.arg {names(which(tuned))}}.",
      i = if (length(inputs) > 0) {
        "Leave that out: only this fit can take {name_inputs(inputs)}."
      } else {
        "Leave that out, or use {.code method = \"gls\"}."
      }
    ))
  }
}

gls_fallback <- function(about) use_adaptive(about, "which ignores the order of the rows.")

# A spectrum that was counted or fetched is still that of a plain sample.
check_plain <- function(settings, input) {
  inputs <- input$rules$inputs
  if (!is.null(input$spectrum)) inputs <- setdiff(inputs, c("counts", "database"))
  if (length(inputs) > 0) {
    stop_input(c(
      "The paper's method needs a plain sample in order, so it cannot take {name_inputs(inputs)}.",
      i = "Use {.code method = \"adaptive\"}, or leave {.arg method} out."
    ))
  }
}

# Order bends a spectrum too, and then its shape says nothing about the tail.
gls_flags <- function(fit, is_ordered) {
  if (is_ordered) {
    return(NULL)
  }
  least <- max(leftover_share * fit$H, leftover_errors * sqrt(fit$covariance[1]))
  c(
    leftover = if (abs(sum(fit$leftover)) > least) {
      paste(
        "Large values in the last rows are in none of the longest blocks.",
        sprintf("With them, alpha would be about %.3g.", 1 / max(fit$H + fit$leftover, 0))
      )
    },
    curvature = if (fit$H < least_heavy_slope) {
      sprintf(
        "The data show no heavy tail: alpha is %.3g, where a power looks exponential.", 1 / fit$H
      )
    } else if (isTRUE(fit$curvature$flagged)) {
      sprintf(
        "No power-law range was found: the spectrum keeps flattening (z = %.1f).", fit$curvature$z
      )
    }
  )
}

describe_curvature <- function(fit, verdict) {
  curvature <- fit$curvature
  if ("order" %in% names(fit$flags)) {
    "not checked, as the order of the values distorts the spectrum."
  } else if (is.null(curvature)) {
    "not checked, as there are too few scales."
  } else {
    sprintf(
      "%s (z = %.1f); slope %s from scale %d and %s from scale %d.", verdict, curvature$z,
      format_number(curvature$slopes[1]), curvature$scales[1],
      format_number(curvature$slopes[2]), curvature$scales[2]
    )
  }
}

# Returns j2, which is the top scale unless given.
check_scales <- function(spectrum, j1, j2, about = list(spectrum = spectrum)) {
  top <- length(spectrum$mean_log2_max)
  j2 <- check_whole(j2 %||% top, "j2", 2, top)
  if (!is.null(j1)) check_whole(j1, "j1", 1, j2 - 1)
  lowest <- lowest_defined(spectrum$mean_log2_max)
  if (lowest >= j2) {
    stop_fit(c(
      "{.arg x} has no usable scales: a line needs two that are defined, up to scale {j2}.",
      i = if (spectrum$largest > 0) as_template(gls_fallback(about)),
      failure_hints(about)
    ))
  }
  if (isTRUE(j1 < lowest)) {
    stop_fit(c(
      "{.arg j1} is {j1}, but that scale is undefined: it has a block maximum of zero or less.",
      i = "Use a {.arg j1} of at least {lowest}, or leave it out."
    ))
  }
  j2
}

say_selection <- function(fit, digits) {
  if (is.null(fit$selection)) {
    return(say("Selection: none, as j1 was given."))
  }
  steps <- list2DF(fit$steps)
  say(
    "Selection (p = ", format(fit$selection$p), ", back_start = ", fit$selection$back_start,
    ") began at scale ", max(fit$j1, steps$scale + 1), ".",
    if (nrow(steps) > 0) " A lower scale is accepted if it moves H by no more than the margin:"
  )
  if (nrow(steps) > 0) {
    labels <- c("Scale", "H without", "H with", "Margin", "Accepted")
    print(stats::setNames(steps, labels), digits = digits, row.names = FALSE)
  }
  say("It stopped at j1 = ", fit$j1, ", ", if (!all(steps$accepted)) {
    "above the scale that moved H too far."
  } else if (fit$j1 > 1) {
    "above an undefined scale."
  } else {
    "the lowest scale."
  })
}

gls_method <- list(
  title = "the max-spectrum (the paper's method)",
  assumption = "Intervals assume i.i.d. data and no bias; method = \"adaptive\" allows for bias.",
  blocks = "disjoint",
  plain_only = TRUE,
  permutable = TRUE,
  cuts_scales = TRUE,
  check = check_plain,
  fit = function(sources, settings) fit_gls(lapply(sources, `[[`, "spectrum"), settings),
  request = gls_request,
  finish = finish_gls,
  refuse = refuse_gls,
  fallback = gls_fallback,
  flags = gls_flags,
  may_flag = function(of) {
    abs(of("leftover")) > leftover_share * of("H") | of("curvature", "flagged")
  },
  light_advice = function(about) {
    c(
      i = use_adaptive(about, "which allows for a bend and for a shifted origin."),
      x = "If the tail is light, alpha describes only the range of the data. See `tail_test()`."
    )
  },
  spectrum = function(fit) spectrum_part(fit$spectrum, fit$spectrum$n),
  is_line = function(fit) TRUE,
  notes = function(fit) NULL,
  curvature = describe_curvature,
  # A weight on the spectrum is one on every slope below it.
  slopes = function(fit) spectrum_slopes(fit, fit$spectrum, -cumsum(fit$weights["H", ])),
  limits = function(fit, level, stretch) {
    fit$H + stretch * stats::qnorm(limit_probabilities(level)) * sqrt(fit$covariance[["H", "H"]])
  },
  gradient = function(fit) fit$weights["H", ],
  describe = function(fit) {
    p <- fit$selection$p
    paste0(
      "Scales ", fit$j1, " to ", fit$j2,
      if (is.null(fit$selection)) ", as given" else paste(", chosen at p =", format(p))
    )
  },
  explain = say_selection
)
