# The paper's method.

# A smaller slope is rounding error over a flat spectrum.
least_slope <- 1e-10

fit_gls <- function(spectrum, settings) {
  fit <- gls_line(spectrum, settings)
  if (fit$H < least_slope) {
    stop_fit(c(
      "The slope of the spectrum over scales {fit$j1} to {fit$j2} is not positive.",
      x = "The maxima of {.arg x} do not grow with the block size, as a heavy tail's would.",
      failure_hints(spectrum),
      i = "Look at {.code plot(maxspectrum(x))}, or try other {.arg j1} and {.arg j2}."
    ))
  }
  fit
}

# The line, whatever its slope.
gls_line <- function(spectrum, settings) {
  j2 <- check_scales(spectrum, settings$j1, settings$j2)
  z <- stats::qnorm(settings$p / 2, lower.tail = FALSE)
  line <- from_core(rs_gls(
    spectrum$mean_log2_max, spectrum$n, spectrum$blocks,
    settings$j1 %||% 0, j2, z, settings$back_start
  ))
  line$covariance <- line_covariance(line$covariance)
  line$weights <- matrix(line$weights, 2, dimnames = list(c("H", "C"), NULL))
  if (is.null(settings$j1)) {
    line$selection <- settings[c("p", "back_start")]
  }
  line
}

# Returns j2, which is the top scale unless given.
check_scales <- function(spectrum, j1, j2) {
  top <- length(spectrum$mean_log2_max)
  j2 <- check_whole(j2 %||% top, "j2", 2, top)
  if (!is.null(j1)) check_whole(j1, "j1", 1, j2 - 1)
  lowest <- lowest_defined(spectrum$mean_log2_max)
  if (lowest >= j2) {
    stop_fit(c(
      "{.arg x} has no usable scales: a line needs two that are defined, up to scale {j2}.",
      failure_hints(spectrum)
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
  if (nrow(steps) > 0) print(steps, digits = digits, row.names = FALSE)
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
  permutable = TRUE,
  check = function(settings) NULL,
  fit = fit_gls,
  spectrum = function(spectrum) spectrum_part(spectrum, spectrum$n),
  limits = function(fit, level, stretch) {
    fit$H + stretch * stats::qnorm(limit_probabilities(level)) * sqrt(fit$covariance[["H", "H"]])
  },
  gradient = function(fit) fit$weights["H", ],
  describe = function(fit) {
    paste0(
      "Scales ", fit$j1, " to ", fit$j2,
      if (is.null(fit$selection)) ", as given" else paste(", chosen at p =", format(fit$selection$p))
    )
  },
  explain = say_selection,
  draw = function(fit, scene) {
    label <- sprintf("Scales %d to %d", fit$j1, fit$j2)
    ends <- new_layer("vline", x = c(fit$j1, fit$j2), col = ink[["other"]], lty = 2, label = label)
    scene$layers <- c(list(ends), scene$layers)
    # The legend keeps clear of the line that marks j1.
    if (fit$j1 * 5 < fit$j2 * 2) scene$legend <- "top"
    scene
  }
)
