# Print-outs of a regression.

# The heaviness is in units of the usual row's H, which means little if its tail is light. A
# print-out then shows the effects on the shape itself. These are the names that it gives to the
# effects.
shown_effects <- function(fit, shape) {
  effects <- effect_names(fit)
  if (length(effects) == 3 && is_light(fit$usual, shape[1])) effects[2] <- "shape"
  effects
}

# A `table` with a row for each coefficient, as it is shown. The usual shape has a line of its own.
shown_coefficients <- function(table, fit, effects) {
  is_heaviness <- startsWith(rownames(table), "heaviness:") & "shape" %in% effects
  table[is_heaviness, ] <- table[is_heaviness, ] * fit$usual$H
  table[is_heaviness & endsWith(rownames(table), ":(Intercept)"), ] <- NA
  rownames(table)[is_heaviness] <- sub("heaviness", "shape", rownames(table)[is_heaviness])
  table
}

say_regression <- function(fit, body) {
  shape <- shape_table(fit$usual)[1, ]
  effects <- shown_effects(fit, shape)
  say("Tail regression (this package's own method): ", deparse1(stats::formula(fit)), exdent = 2)
  say(describe_sample(fit$sample))
  say_description(fit$sample)
  say_bounds(fit[["bounds"]])
  say_record(fit)
  writeLines("")
  body(effects)
  writeLines("")
  origin <- fit$law$origin
  say(
    "The size is the log of the value exceeded with chance ",
    format_number(exp(-fit$law$pivot_hazard), 2),
    if (origin != 0) paste(", measured from", format_number(origin, 4)), ". ",
    if ("spread" %in% effects) {
      "The spread is the log of how fast values rise from there, as a share of it. "
    },
    if ("heaviness" %in% effects) "The heaviness is about log(1 / alpha)."
  )
  if (origin != 0 || isTRUE(fit$law[["form"]][1] < 0.05)) say_added(fit)
  say_usual_row(fit$usual, shape)
  say_flags(without_curvature(fit$flags))
}

# Far from the origin, the coefficients of the size are tiny. The data's units are easier to read.
say_added <- function(fit) {
  linear <- coef(fit)[is_linear(fit)]
  sizes <- linear[startsWith(names(linear), "size:")][-1]
  if (length(sizes) > 0) {
    added <- format_number(sizes * exp(fit$law$size[1]) * if (fit$sample$tail == "left") -1 else 1)
    say(
      "In the units of the data, a unit of each term moves that value by about: ",
      list_some(paste(sub("^size:", "", names(sizes)), added), 10), "."
    )
  }
}

say_usual_row <- function(usual, shape) {
  alpha <- coefficient_table(usual)["alpha", -2]
  say(
    "A row with average effects has the shape ", with_limits(shape),
    if (is_light(usual, shape[1])) {
      ". The data do not show a heavy tail, and risk figures allow for that."
    } else {
      paste0(", and as a power tail, alpha = ", with_limits(alpha), ".")
    }
  )
}

print_coefficients <- function(table, digits) {
  shown <- replace(formatC(table, digits, format = "g"), is.na(table), "")
  print(shown, quote = FALSE, right = TRUE)
}

#' @export
print.tail_regression <- function(x, digits = 3, ...) {
  say_regression(check_regression(x, "x"), function(effects) {
    by_part <- function(values, rows) matrix(values, length(rows), dimnames = list(rows, effects))
    say("Coefficients, after any shrinkage:")
    linear <- coef(x)[is_linear(x)]
    names <- sub("^size:", "", names(linear)[seq_len(length(linear) / length(effect_names(x)))])
    print_coefficients(by_part(shown_coefficients(cbind(linear), x, effects), names), digits)
    smooths <- nrow(x$worth) - length(x$model$smooths) + seq_along(x$model$smooths)
    if (length(smooths) > 0) {
      say("Smooths, by the coefficients that they are worth:")
      print(by_part(round(x$worth[smooths, ], 1), x$model$labels[smooths]))
    }
  })
  invisible(x)
}

#' @export
print.summary.tail_regression <- function(x, digits = 3, ...) {
  p <- format_p_values
  say_regression(x$fit, function(effects) {
    say("Coefficients with the terms left free, their 95% limits, and as shrunk for risk figures:")
    # A saved summary may have the shrunk coefficients as its estimates.
    table <- if (is.null(x$coefficients[["shrunk"]])) tidy(x$fit) else x$coefficients
    shown <- as.matrix(table[c("estimate", "std.error", "conf.low", "conf.high", "shrunk")])
    rownames(shown) <- table$term
    shown <- shown_coefficients(shown, x$fit, effects)
    print_coefficients(shown[which(shown[, "std.error"] > 0), , drop = FALSE], digits)
    if (nrow(x$terms) > 0) {
      writeLines("")
      say("Terms, with the coefficients that each effect is worth (edf) and tests of no effect:")
      columns <- Map(effect_names(x$fit), effects, USE.NAMES = FALSE, f = function(effect, label) {
        own <- x$terms[paste0(c("edf_", "p_"), effect)]
        stats::setNames(list(round(own[[1]], 1), p(own[[2]])), c(paste(label, "edf"), "p"))
      })
      columns <- c(unlist(columns, FALSE), list("p of all" = p(x$terms$p.value)))
      print(data.frame(columns, row.names = make.unique(x$terms$term), check.names = FALSE))
    }
  })
  invisible(x)
}
