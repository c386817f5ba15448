# The backtest of methods that are fitted to parts of a sample.

backtest_parts <- function(sample, methods, exceedance, size, level) {
  size <- check_whole(size %||% default_part_size(sample$about$n), "size", least_part_size)
  exceedance <- check_exceedances(exceedance %||% (c(1, 0.2) / size))
  parts <- split_sample(sample, size)
  count <- length(parts$values)
  found <- forecast_parts(parts$values, methods, exceedance, sample$about$tail)
  is_sound <- found$failed <= most_failed_share * count
  warn_failures(found, is_sound, count)
  scores <- from_core(rs_backtest_parts(
    unlist(parts$values), parts$layout, asplit(found$quantiles, 3), exceedance, level
  ))
  by_row <- function(by_method) rep(unname(by_method), length(exceedance))
  table <- as_table(c(
    list(method = by_row(names(methods)), exceedance = rep(exceedance, each = length(methods))),
    scores, list(failed = by_row(as.integer(found$failed)))
  ))
  new_result(class = "tail_backtest", list(
    table = with_verdicts(table, level, by_row(is_sound)), level = level, sample = sample$about,
    sizes = parts$layout$size, is_ordered = parts$is_ordered, n_clusters = parts$n_clusters,
    forecasts = found$quantiles, failures = found$causes
  ))
}

warn_failures <- function(found, is_sound, count) {
  if (!all(is_sound)) {
    names <- dimnames(found$quantiles)$method[!is_sound]
    lines <- sprintf(
      "`%s` failed on %d of %d parts. %s",
      names, found$failed[!is_sound], count, found$causes[names]
    )
    warn_classed("undefined", c(
      "A method that fails on over a quarter of the parts gets no verdict.",
      stats::setNames(lines, rep("x", length(lines))),
      i = "A larger `size` may help. Or leave it out of `methods`."
    ))
  }
}
