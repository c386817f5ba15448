# Scenes of a spectrum and of a fit.

scale_label <- "Scale j (blocks of 2^j values)"
spectrum_label <- "Mean log2 block maximum"

spectrum_scene <- function(spectrum) {
  check_spectrum(spectrum, "x")
  # Without a slope there are no bars, but the points still show what is wrong.
  H <- tryCatch(fit_gls(spectrum, fit_settings())$H, maxspectrum_error = function(error) NA)
  new_scene(
    spectrum_layers(spectrum, spectrum$blocks, H), "Max-spectrum", scale_label, spectrum_label,
    x_breaks = scale_breaks(length(spectrum$mean_log2_max))
  )
}

spectrum_layers <- function(spectrum, blocks, H) {
  means <- spectrum$mean_log2_max
  scale <- seq_along(means)
  margin <- critical_value(0.95) * H * sqrt(diag(spectrum_covariance(spectrum$n, blocks)))
  list(
    bars(scale, means - margin, means + margin),
    new_layer("points", x = scale, y = means, label = "Spectrum, 95% bars", primary = TRUE)
  )
}

fit_scene <- function(fit, which) {
  check_fit(fit, "x")
  which <- check_choice(which, c("spectrum", "tail"), "which")
  limits <- format_number(confint(fit, "alpha"))
  main <- sprintf("alpha = %s (95%%: %s to %s)", format_number(1 / fit$H), limits[1], limits[2])
  if (which == "tail") tail_scene(fit, main) else line_scene(fit, main)
}

line_scene <- function(fit, main) {
  used <- fitted_spectrum(fit)
  points <- spectrum_layers(used, fit$spectrum$blocks, fit$H)
  line <- function(scale, ...) {
    y <- fit$C + fit$H * (scale - log2(used$share))
    new_layer("line", x = scale, y = y, col = ink[["fit"]], ...)
  }
  layers <- c(points[1], list(
    line(c(lowest_defined(used$mean_log2_max), length(used$mean_log2_max)), lty = 3),
    line(c(fit$j1, fit$j2), lwd = 2, label = paste("Slope H =", format_number(fit$H)))
  ), points[2])
  xlab <- if (used$share < 1) "Scale j (blocks of 2^j positive values)" else scale_label
  method_of(fit)$draw(fit, new_scene(
    layers, main, xlab, spectrum_label,
    x_breaks = scale_breaks(length(used$mean_log2_max))
  ))
}

tail_scene <- function(fit, main) {
  n <- nobs(fit)
  tail <- fit$spectrum$tail
  sorted <- numeric()
  if (!is.null(fit$values)) {
    sorted <- from_core(rs_descending(fit_values(fit, "to plot"), tail))
  }
  rank <- thin(sum(sorted > 0))
  start <- tail_start(fit)
  exceedance <- exp(seq(log(start), log(min(start / 4, 0.25 / n)), length.out = 50))
  band <- quantile_band(fit, exceedance, 0.95)
  curve <- function(x, ...) {
    new_layer("line", x = replace(x, x == 0, NA), y = exceedance, col = ink[["fit"]], ...)
  }
  # Values near zero would stretch a log axis over the body and squeeze the tail.
  rank <- rank[rank <= max(n * start, 0.75 * sum(sorted > 0))]
  new_scene(
    list(
      new_layer(
        "points",
        x = sorted[rank], y = rank / (n + 1), pch = 1, cex = 0.7, label = "Data", primary = TRUE
      ),
      curve(band$lower, lty = 2), curve(band$upper, lty = 2),
      curve(band$estimate, lwd = 2, label = "Fitted tail, 95% band")
    ),
    main, switch(tail, right = "x", left = "-x", both = "|x|"), "Probability of exceeding",
    log = "xy", legend = "topright"
  )
}
