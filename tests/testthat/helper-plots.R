# Draws to a PDF and gives the text on the page.
drawn_text <- function(..., draw = plot) {
  file <- withr::local_tempfile()
  withr::with_pdf(file, draw(...), compress = FALSE, useKerning = FALSE)
  lines <- grep("\\) Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE)
  gsub("\\\\", "", sub("^[^(]*\\((.*)\\) Tj$", "\\1", lines))
}

# The data of a scene's layer with this label.
layer_of <- function(scene, label) {
  Find(function(layer) identical(layer$label, label), scene$layers)$data
}

scene_of <- function(fit, which = NULL, per_year = NULL) {
  fit_scenes(fit, which, fit_view(per_year = per_year))[[1]]
}

gumbel <- function(n) -log(rexp(n))
