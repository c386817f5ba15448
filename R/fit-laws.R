# The recipe from which the core draws the laws of one fit. Beside what its `kind` needs, a recipe
# has:
#
# seed       Laws with one seed go together draw by draw. Any others are independent.
# pairing    For a column of a joint fit, its `draws` in the table. The seed is then the fit's.
# commonest  The greatest chance of exceeding that it describes, and the `scope` to say beyond.
# floor, bound  The values below which nothing could be seen, and below which nothing is known.
# range      What a value can physically be, if that is known.
# unreached  The top of that range, if no value lies there.
# crosses    Whether a positive figure would have a sign that no value has.
# assumes_power  Whether its shape cannot be zero or less.
# H, n       For notes, and for the size of a simulated sample.

draw_count <- 601L

# It follows the fit, so that draws of different fits are never paired, but not the fit's units.
law_seed <- function(fit) {
  variance <- if (is_classical(fit)) fit$covariance["shape", "shape"] else fit$covariance[1]
  round(1e6 * fit$H) %% 1e7 + 1e7 * (round(1e5 * sqrt(variance %||% 0)) %% 100)
}

# That of the fit with this `number` among several.
numbered_seed <- function(seed, number) seed + 1e9 * (number - 1)

fit_recipe <- function(fit, number = 1) {
  parts <- unclass(fit)
  spectrum <- unclass(parts$spectrum)
  seed <- law_seed(parts)
  own <- if (!is.null(parts$pooled)) {
    pooled_recipe(parts$pooled, spectrum, seed)
  } else if (is_line(parts)) {
    line_recipe(fit, numbered_seed(seed, number))
  } else if (is_classical(parts)) {
    c(classical_recipe(parts), seed = numbered_seed(seed, number))
  } else {
    spectrum <- with_prior(spectrum, parts[["prior"]])
    list(kind = "sample", spectrum = spectrum, seed = numbered_seed(seed, number), commonest = 1)
  }
  c(own, bounded_by(parts[["bounds"]], spectrum), list(
    H = parts$H, n = spectrum$n, floor = spectrum$described$floor, bound = lowest_bound(spectrum)
  ))
}

bounded_by <- function(bounds, sample) {
  if (is.null(bounds)) {
    return(if (isTRUE(sample$largest <= 0)) list(crosses = 1))
  }
  range <- oriented_bounds(bounds, sample$tail)
  list(range = range, unreached = if (isTRUE(sample$largest < range[2])) range[2])
}

line_recipe <- function(fit, seed) {
  list(
    kind = "line", sigma = parameters_of(fit)[["sigma"]], covariance = fit$covariance,
    posterior = fit[["posterior"]], seed = seed, assumes_power = 1,
    commonest = fitted_spectrum(fit)$share * min(2^-fit$j1, 0.1), scope = c(
      i = "An adaptive fit of the values describes the body too: use `method = \"adaptive\"`.",
      x = "This line describes exceedance probabilities up to %s."
    )
  )
}

# All pooled groups share each draw of the `usual` law. A fit of format 3 has that as a table.
pooled_recipe <- function(pooled, spectrum, own_seed) {
  usual <- pooled$law
  if (is.null(usual$spectrum) && is.null(usual$table)) {
    stop_input(c(
      "This group was taken from pooled fits without the law that they share.",
      i = "Take it as {.code fits$fits[[i]]}, and not after {.fn unclass} or {.fn c}."
    ))
  }
  list(
    kind = "moved", usual = usual, mean = pooled$effects, pull = pooled[["pull"]],
    covariance = pooled[["covariance"]] %||% pooled$covariances[c(1, 2, 2, 3)],
    share = pooled$share, spectrum = if (pooled$share > 0) spectrum,
    seed = usual$seed %||% law_seed(list(H = abs(usual$pivot))),
    own_seed = numbered_seed(own_seed, pooled$number %||% 1), commonest = 1
  )
}

# The lowest bound of the rows, if nothing is known below it.
lowest_bound <- function(spectrum) {
  bound <- if (!is.null(spectrum$tally$intervals)) open_intervals(spectrum)$value[1]
  if (isTRUE(bound <= min(spectrum$tally$events$value[1], Inf))) bound
}

# What the core answers. The binding's figures.rs describes the request, and distribution.rs the
# laws.
core_figures <- function(laws, request) {
  request$each <- request$each %||% length(request$at)
  request$progress <- shows_progress()
  from_core(rs_figures(laws, request, thread_count()))
}

# A figure of one recipe. Without a `level` there are only the `fitted` ones.
recipe_figures <- function(recipe, figure, at, level = NULL) {
  laws <- list(recipes = list(recipe), usual = recipe[["usual"]])
  core_figures(laws, list(figure = figure, at = at, level = level))
}

# For each of the `laws`, the `log` of a quantile over its origin, and the `variance` of that.
log_quantiles <- function(laws, exceedances, origins) {
  request <- list(figure = "quantile", at = exceedances, each = 1, level = 0.95, draws = TRUE)
  from_core(rs_log_moments(core_figures(laws, request), origins))
}

log_index_variance <- function(fit) from_core(rs_mixture_variance(fit$posterior))

# The number of values of which the largest has the hazard `data_end`, on average.
values_seen <- function(data_end) exp(data_end + digamma(1))
