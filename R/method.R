# A fitting method is a list, as a family is for glm(). Other files get it from method_of(). Where
# its members do not serve, they ask is_classical() or, in a few places, the method's name. It has:
#
# title, assumption        Words for print-outs.
# blocks                   The spectrum that it takes of values by default.
# plain_only, permutable   Whether it needs a plain sample, and whether that can be permuted.
# cuts_scales              Whether it ignores the scales outside j1 to j2, which a plot then marks.
# check(settings, input)   Refuses settings and inputs that it has no use for.
# fit(sources, settings)   For each source a list with H, C, covariance, j1 and j2, or a string.
# request(settings), finish(fits, settings)  Its steps before and after the core's own.
# refuse(about, settings, failure)  Raises the error for such a string.
# fallback(about)          Advice for any failure, or NULL.
# flags(fit, is_ordered)   Its own findings; light_advice(about) goes with "curvature".
# may_flag(of)             Which of many fits may have one; see may_be_flagged().
# spectrum(fit)            What j1 and j2 refer to: n, mean_log2_max and the share of the values.
# limits(fit, level, stretch)  The limits for H, moved from the estimate by the factor `stretch`.
#                          It may read only the `estimate_fields` of the fit.
# gradient(fit)            The change in H for a unit change in its spectrum at each scale.
# is_line(fit)             Whether its risk figures come from its straight line.
# describe(fit), notes(fit)    The scales used, in a line, and further lines for print().
# explain(fit, digits), curvature(fit, verdict)  The same for summary().
# slopes(fit)              Its local slopes: from, slope, std_error (of the log) and weight.
#
# A classical method has no line, and so nothing that describes one. It has instead its own
# `parameters`, and says that it `needs_values`.
tail_methods <- function() {
  list(gls = gls_method, adaptive = adaptive_method, gpd = gpd_method, gev = gev_method)
}

# The method of a fit, of fits by group or of their settings.
method_of <- function(x) if (is.null(x[["pooled"]])) tail_methods()[[x$method]] else pooled_method

# For what needs the line through a fit's spectrum.
check_spectral_fit <- function(fit, arg = "fit") {
  if (is_classical(check_fit(fit, arg))) {
    stop_input(c(
      "This needs a fit of the max-spectrum, but {.code {arg}} has a classical fit.",
      i = "Fit the values with {.code method = \"adaptive\"} or {.code \"gls\"}."
    ))
  }
  fit
}

fitted_spectrum <- function(fit) method_of(fit)$spectrum(fit)

is_line <- function(fit) method_of(fit)$is_line(fit)

# The flags that bear on a fit's risk figures. Only a straight line ignores a lighter tail.
figure_flags <- function(fit) if (is_line(fit)) fit$flags else without_curvature(fit$flags)

without_curvature <- function(flags) flags[names(flags) != "curvature"]
