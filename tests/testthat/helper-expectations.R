quietly <- function(code) suppressWarnings(code, classes = "maxspectrum_warning")

alpha_of <- function(...) coef(fit_tail(...))[["alpha"]]

means_of <- function(spectrum) as.data.frame(spectrum)$mean_log2_max

printed <- function(x) gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))

# Within an absolute tolerance, and NA in the same places.
expect_close <- function(actual, expected, tolerance = 1e-10) {
  expect_identical(is.na(as.vector(actual)), is.na(as.vector(expected)))
  expect_lte(max(0, abs(actual - expected), na.rm = TRUE), tolerance)
}

expect_classed_error <- function(code, kind, cause) {
  error <- expect_error(code, class = paste0("maxspectrum_error_", kind))
  expect_s3_class(error, "maxspectrum_error")
  expect_match(gsub("\\s+", " ", conditionMessage(error)), cause)
}

expect_input_error <- function(code, cause) expect_classed_error(code, "input", cause)

expect_fit_error <- function(code, cause) expect_classed_error(code, "fit", cause)

# The kinds of the package's warnings that `code` gives, in order.
warnings_of <- function(code) {
  kinds <- character()
  withCallingHandlers(code, maxspectrum_warning = function(warning) {
    kinds <<- c(kinds, sub("maxspectrum_warning_", "", class(warning)[1]))
    invokeRestart("muffleWarning")
  })
  kinds
}

# Other R processes load the installed package.
skip_unless_installed <- function() {
  skip_on_cran()
  skip_if_not_installed("callr")
  skip_if_not(dir.exists(file.path(getNamespaceInfo("maxspectrum", "path"), "Meta")))
}

expect_covers <- function(fit, H, level = 0.95) {
  limits <- confint(fit, "H", level)
  expect_true(limits[1] <= H && H <= limits[2], label = paste(H, "within", toString(limits)))
}

expect_holds <- function(figures, truth) {
  expect_true(
    all(figures$lower <= truth & truth <= figures$upper),
    label = paste(toString(truth), "within", toString(c(rbind(figures$lower, figures$upper))))
  )
}

# A result without the name of its variable, which comes from the expression that gave the values.
unnamed <- function(x) {
  if (!is.list(x)) {
    return(x)
  }
  kept <- attributes(x)
  is_kept <- rlang::names2(x) != "response" | is.data.frame(x)
  parts <- lapply(`attributes<-`(x, NULL)[is_kept], unnamed)
  kept$names <- kept$names[is_kept]
  kept$response <- kept$about$variable <- NULL
  `attributes<-`(parts, lapply(kept, unnamed))
}

expect_same_result <- function(actual, expected) {
  expect_identical(unnamed(actual), unnamed(expected))
}

# A fit from a formula also holds its call.
expect_same_fit <- function(actual, expected) {
  actual$call <- expected$call <- NULL
  expect_same_result(actual, expected)
}

# In standard errors of the second.
distance <- function(fit, exact) abs(fit$H - exact$H) / sqrt(vcov(exact)["H", "H"])
