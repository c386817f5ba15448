# Scenes of a spectrum, and of a fit on its spectrum.

scale_label <- "Scale j (blocks of 2^j values)"
spectrum_label <- "Mean log2 block maximum"

of_variable <- function(label, fit, link = " of ") {
  if (is.null(fit[["response"]])) label else paste0(label, link, moved_label(fit))
}

spectrum_scene <- function(spectrum) {
  check_spectrum(spectrum, "x")
  # Without a slope there are no bars, but the points still show what is wrong.
  line <- if (is.null(spectrum$described)) fit_gls(list(spectrum), fit_settings())[[1]]
  new_scene(
    spectrum_layers(spectrum, spectrum$blocks, if (is.list(line)) line$H else NA),
    "Max-spectrum", scale_label, spectrum_label, counts_scales = TRUE, flags = order_flag(spectrum)
  )
}

spectrum_layers <- function(spectrum, blocks, H) {
  means <- spectrum$mean_log2_max
  scale <- seq_along(means)
  margin <- critical_value(0.95) * H * sqrt(diag(spectrum_covariance(spectrum$n, blocks)))
  label <- if (is.na(H)) "Spectrum" else "Spectrum, 95% bars"
  list(
    bars(scale, means - margin, means + margin), point_layer(scale, means, label, primary = TRUE)
  )
}

fit_plots <- c("spectrum", "tail", "return_level", "qq", "slopes", "weights", "all")

check_which <- function(which, choices = fit_plots) {
  if (rlang::is_string(which)) which <- c(choices[pmatch(which, choices, 0)], which)[1]
  check_choice(which, choices, "which")
}

fit_view <- function(..., xlim = NULL, per_year) list(xlim = xlim, per_year = per_year)

# What makes each scene that a fit has. The first is its default.
plots_of <- function(fit) {
  if (is_classical(fit)) {
    return(list(return_level = return_scene, tail = law_tail_scene, qq = law_qq_scene))
  }
  list(
    spectrum = line_scene, slopes = slopes_scene, qq = qq_scene, return_level = return_scene,
    tail = tail_scene, weights = weights_scene
  )
}

check_fit_plot <- function(fit, which) {
  choices <- c(names(plots_of(fit)), "all")
  which <- check_which(which %||% choices[1])
  if (!which %in% choices) {
    stop_input(c(
      "A classical fit does not use the max-spectrum, so it has no {.val {which}} plot.",
      i = "{.arg which} can be {.or {.val {choices}}}.",
      i = "For the spectrum of the values, use {.code plot(maxspectrum(x))}."
    ))
  }
  which
}

# A scene that stands alone has the estimate as its title.
alpha_title <- function(fit) {
  limits <- confint(fit, "alpha")
  digits <- min(6, max(3, 2 - floor(log10(fit$H * (limits[2] - limits[1])))))
  paste("alpha =", with_limits(c(1 / fit$H, limits), digits))
}

# A list of scenes. `view` has the user's `xlim`, out to which the fit is drawn, and `per_year`.
fit_scenes <- function(fit, which, view) {
  which <- check_fit_plot(check_fit(fit, "x"), which)
  if (!is.null(view$per_year)) view$per_year <- check_rate(view$per_year)
  builders <- plots_of(fit)
  # The paper's fit has no tally, so its values are read for one, once.
  if (which %in% c("tail", "return_level", "qq", "all")) fit$tallied <- fit_tally(fit)
  panel <- utils::head(setdiff(names(builders), if (is.null(fit$tallied)) "qq"), 4)
  scenes <- lapply(builders[if (which == "all") panel else which], function(build) build(fit, view))
  if (which %in% c("spectrum", "tail") && !is_classical(fit)) scenes[[1]]$main <- alpha_title(fit)
  if (which != "return_level") scenes[[1]]$flags <- fit$flags
  scenes
}

fitted_line <- function(fit, scale, ...) {
  fit_layer(scale, fit$C + fit$H * (scale - log2(fitted_spectrum(fit)$share)), ...)
}

line_scene <- function(fit, view) {
  used <- fitted_spectrum(fit)
  # The bars are those of a plain sample.
  points <- spectrum_layers(
    used, fit$spectrum$blocks, if (is.null(fit$used$mean_log2_max)) fit$H else NA
  )
  whole <- range(which(!is.na(used$mean_log2_max)), fit$j1, fit$j2, view$xlim)
  is_cut <- method_of(fit)$cuts_scales
  solid <- if (is_cut) seq(fit$j1, fit$j2) else scales_near_line(fit, used)
  slope <- paste("Slope H =", format_number(fit$H))
  dotted <- fitted_line(
    fit, seq(whole[1], whole[2], length.out = 50), if (length(solid) < 2) slope, lwd = 1, lty = 3,
    is_guide = is.null(view$xlim)
  )
  ends <- new_layer(
    "vline", x = c(fit$j1, fit$j2), col = ink[["other"]], lty = 2,
    label = sprintf("Scales %d to %d", fit$j1, fit$j2)
  )
  layers <- list(
    if (is_cut) ends, points[[1]], dotted, if (length(solid) > 1) fitted_line(fit, solid, slope),
    points[[2]]
  )
  xlab <- if (used$share < 1) "Scale j (blocks of 2^j positive values)" else scale_label
  new_scene(layers, "Max-spectrum", xlab, of_variable(spectrum_label, fit), counts_scales = TRUE)
}

slopes_scene <- function(fit, view) {
  slopes <- method_of(fit)$slopes(fit)
  at <- slopes$from + 0.5
  margin <- exp(critical_value(0.95) * slopes$std_error)
  rising <- replace(slopes$slope, slopes$slope <= 0, NA)
  limits <- confint(fit, "H")
  across <- range(at - 0.5, at + 0.5, view$xlim)
  values <- c(slopes$slope, fit$H)
  new_scene(
    list(
      band(across, limits[1], limits[2], "95% limits of H"),
      fit_layer(across, fit$H, "H"),
      bars(at, rising / margin, rising * margin),
      point_layer(at, slopes$slope, "Slope, 95% bars", primary = TRUE)
    ),
    "Local slopes", scale_label, of_variable("Slope of the spectrum", fit),
    ylim = c(min(0, values), 1.25 * max(values, min(limits[2], 2 * fit$H))),
    legend = if (slopes$slope[1] < fit$H / 2) "topleft" else "bottomleft", counts_scales = TRUE
  )
}

weights_scene <- function(fit, view) {
  slopes <- method_of(fit)$slopes(fit)
  new_scene(
    list(
      new_layer(
        "rects", x = slopes$from, y = pmin(slopes$weight, 0), x2 = slopes$from + 1,
        y2 = pmax(slopes$weight, 0), col = ink[["other"]], primary = TRUE
      ),
      reference_line(0)
    ),
    "Weight of each slope", scale_label, of_variable("Weight in the estimate of H", fit, ", for "),
    counts_scales = TRUE
  )
}
