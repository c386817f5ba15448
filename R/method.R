# A fitting method is a list, as a family is for glm(). No other file asks which
# method a fit has; it calls these:
#
# title, assumption        Words for print-outs.
# blocks                   The spectrum that it takes of values by default.
# check(settings)          Refuses settings that it has no use for.
# fit(spectrum, settings)  H, C, covariance, j1, j2, and what its other functions need.
# spectrum(spectrum)       What j1 and j2 refer to: n, mean_log2_max and the share of the values.
# limits(fit, level, stretch)  The limits for H, moved from the estimate by the factor `stretch`.
# gradient(fit)            The change in H for a unit change in its spectrum at each scale.
# describe(fit)            The scales used, in a line.
# explain(fit, digits)     Prints how the scales were chosen, for summary().
# draw(fit, scene)         Adds its own marks to the scene of a fit.
# permutable               Whether the permutation bootstrap applies.
tail_methods <- function() list(gls = gls_method, adaptive = adaptive_method)

# The method of a fit, of fits by group or of their settings.
method_of <- function(x) tail_methods()[[x$method]]

fitted_spectrum <- function(fit) method_of(fit)$spectrum(fit$spectrum)

# The part of a spectrum's description that every method shares.
spectrum_part <- function(part, n) c(part[c("n", "mean_log2_max")], share = part$n / n)
