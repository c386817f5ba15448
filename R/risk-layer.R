#' @rdname tail_quantile
#' @export
tail_layer <- function(fit, attachment, limit = Inf, level = 0.95, ..., per = c("value", "year"),
                       per_year = NULL, policy_limits = Inf, type = c("asymptotic", "block"),
                       block_length = NULL, newdata = NULL) {
  options <- risk_options(fit, level, type, block_length, newdata, ...)
  unit <- fit_unit(fit)
  layers <- recycled(list(
    attachment = check_numbers(
      attachment, "attachment", "finite numbers of zero or more",
      function(x) is.finite(x) & (x >= 0 | has_origin(fit)), unit
    ),
    limit = check_numbers(limit, "limit", "positive numbers", function(x) x > 0, unit)
  ))
  what <- "positive numbers, with Inf for no limit"
  book <- check_numbers(policy_limits, "policy_limits", what, function(x) x > 0, unit)
  if (length(book) == 0) stop_input("{.arg policy_limits} is empty. Use Inf for no limit.")
  if (missing(per) && !is.null(per_year)) per <- "year"
  is_yearly <- check_choice(per, c("value", "year"), "per") == "year"
  if (!is_yearly && !is.null(per_year)) stop_input("{.arg per_year} needs {.code per = \"year\"}.")
  events_of <- if (is_yearly) yearly_events(fit, per_year, NULL, options, by_cluster = FALSE)
  risk_table(fit, layers, options, if (is_yearly) "yearly_layer" else "layer", function(unit, i) {
    figures <- book_layers(unit, options, layers, book)
    if (!is_yearly) {
      return(figures)
    }
    events <- events_of(unit, i)
    c(scale_figures(figures, events$rate, events$margin), events["note"])
  })
}

# The mean cost over policies with these limits, each of which cuts the layer short. The errors of
# the pieces go together, so their limits add.
book_layers <- function(fit, options, layers, book) {
  pieces <- Map(layers$attachment, layers$limit, f = function(attachment, limit) {
    widths <- rle(sort(pmin(book - attachment, limit)[book > attachment]))
    list(width = widths$values, share = widths$lengths / length(book))
  })
  owner <- rep(seq_along(pieces), vapply(pieces, function(piece) length(piece$width), 0L))
  joined <- function(name) as.double(unlist(lapply(pieces, `[[`, name)))
  figures <- ask_figure(fit, options, "layer", layers$attachment[owner], joined("width"))
  rows <- if (is_regression(fit)) nrow(options$asked$keys) else 1
  figures[figure_columns] <- lapply(figures[figure_columns], function(costs) {
    sums <- matrix(0, length(pieces), rows)
    sums[unique(owner), ] <- rowsum(joined("share") * matrix(costs, length(owner), rows), owner)
    as.vector(sums)
  })
  figures
}
