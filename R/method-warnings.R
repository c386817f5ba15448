# The warnings that flags become, each with a way out that suits the fit's method.

scale_advice <- "For the lows of positive values that differ in scale, fit their logs."

flag_advice <- function(kind, about) {
  about[["advice"]][[kind]] %||% switch(kind,
    order = c(
      i = use_adaptive(about, paste0(
        "which ignores order.", if (!isTRUE(about$is_spectrum)) " So does `blocks = \"all\"`."
      )),
      x = "Block maxima depend on row order, so this estimate may be far off.",
      i = if (!isTRUE(about$is_spectrum)) {
        "For a time series, take the interval from `confint(fit, type = \"block\")`."
      }
    ),
    dependence = c(
      i = "If the rows belong to people, storms or the like, name those in `cluster`.",
      i = if (is.null(about$pooled)) {
        "For a time series, use `confint(fit, type = \"block\")`. Risk functions take that too."
      },
      i = "With dates, the return levels and periods of a series allow for it.",
      i = "If the order of the rows means nothing, there is nothing to do."
    ),
    clusters = c(
      x = "The intervals may be too short, and the tests too bold.",
      i = "Use smaller clusters, if those are independent too."
    ),
    irregular = c(i = "`method = \"adaptive\"` allows for such short tails."),
    coarse = c(i = "`method = \"adaptive\"` allows for ties."),
    low_threshold = c(i = if (about$spectrum$tail == "left") {
      "Check the sign of `threshold`: for the values below -2, give 2."
    } else {
      "Give a higher `threshold`."
    }),
    prior = c(i = "Check the prior's sign and spread. `prior_sensitivity(fit)` shows its effect."),
    trend = trend_advice(about),
    leftover = c(i = use_adaptive(about, "which gives every row the same part.")),
    code = c(
      i = paste("If so,", code_advice(about)),
      i = "If they are real values, there is nothing to do."
    ),
    outliers = outlier_advice(about),
    ties = c(i = censor_advice(about), x = "A cap makes the tail look lighter than it is."),
    uneven = c(i = "Such a group is fitted alone. Has it another zero?", i = scale_advice),
    apart = c(
      i = "Such a group keeps more of its own shape. If it is of another kind, fit it on its own.",
      i = "`tail_shape(fit)` gives the shape of each group."
    ),
    curvature = method_of(about)$light_advice(about),
    recording_advice[[kind]]
  )
}

# `about` is a fit, or a list with as many of its parts as apply and any `advice` of its own.
warn_flags <- function(flags, about = list(name = "x"), advise = TRUE) {
  for (kind in names(flags)) {
    warn_classed(
      flag_kinds[[kind]]$class %||% kind, c(flags[[kind]], if (advise) flag_advice(kind, about))
    )
  }
}
