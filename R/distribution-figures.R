# The figures of a distribution, which the core computes for a run of its laws at a time.

figure_columns <- c("estimate", "lower", "upper")

# Whether the laws are the rows of a model `frame`, which share one recipe.
has_rows <- function(laws) !is.null(.subset2(laws, "frame"))

# Whether each law is a year's total of some `claims`; see R/distribution-total.R.
is_total <- function(laws) !is.null(.subset2(laws, "claims"))

law_count <- function(laws) if (has_rows(laws)) nrow(laws$frame) else length(laws$recipes)

# The numbers of the laws that exist: a group or a window may have no fit, and a row may lack a
# value or a rate.
present_laws <- function(laws) {
  if (!has_rows(laws)) {
    return(which(lengths(laws$recipes) > 0))
  }
  known <- known_rows(laws$frame, law_count(laws))
  rates <- laws$rates[rate_parts$per_year, known]
  if (is.null(rates)) known else known[is_positive(rates)]
}

# A number from each recipe, or NA.
recipe_numbers <- function(laws, name) {
  numbers <- lapply(.subset2(laws, "recipes"), .subset2, name)
  as.double(replace(numbers, lengths(numbers) == 0, NA))
}

# The laws with these `numbers`, as the core takes them.
core_laws <- function(laws, numbers) {
  if (is_total(laws)) {
    return(core_totals(laws$recipes[numbers], laws$claims, laws$terms))
  }
  if (!has_rows(laws)) {
    return(list(recipes = laws$recipes[numbers], usual = laws$usual, joint = laws[["joint"]]))
  }
  frame <- laws$frame
  if (!identical(numbers, seq_len(nrow(frame)))) frame <- frame[numbers, , drop = FALSE]
  columns <- if (length(frame) > 0) t(model_matrix(laws$model, frame)) else rep(1, nrow(frame))
  list(recipes = laws$recipes, usual = laws$usual, rows = list(
    columns = columns, offsets = as.double(frame_offset(laws$model, frame)), count = nrow(frame),
    rates = laws$rates[, numbers]
  ))
}

# Totals go with only the claims that they need, which are numbered afresh.
core_totals <- function(recipes, claims, terms) {
  members <- lapply(recipes, `[[`, "members")
  ends <- cumsum(lengths(members))
  placed <- function(recipe, first, end) c(recipe, first = first, end = end)
  if (length(terms$books) > 1) terms$books <- terms$books[unlist(members)]
  list(
    recipes = Map(placed, recipes, ends - lengths(members), ends), terms = terms,
    claims = core_laws(claims, unlist(members))
  )
}

# A run holds a copy of each tally, or a model matrix, and any draws. One that needs the totals of
# all the draws is short, for the sake of the progress bar.
run_length <- function(laws, request) {
  if (is_total(laws) || !is.null(request$layers)) {
    return(8L)
  }
  most <- if (has_rows(laws)) min(20000, 8e6 %/% length(laws$recipes[[1]]$mean)) else 2000
  as.integer(if (isTRUE(request$draws)) max(1, min(most, 20000 %/% request$each)) else most)
}

# What the core gives, by law and within that by question, with NA where there is no law. The
# request's `at` and `spans` may be matrices, with a column for each law.
law_figures <- function(laws, request) {
  laws <- unclass(laws)
  each <- request$each <- NROW(request$at)
  count <- law_count(laws)
  fields <- c("fitted", if (!is.null(request$level)) c(figure_columns, "exceedance"))
  found <- lapply(stats::setNames(nm = fields), function(field) rep(NA_real_, each * count))
  found[c("data_end", "has_undefined_draws")] <- list(rep(NA_real_, count), FALSE)
  if (isTRUE(request$draws)) found$draws <- matrix(NA_real_, each * count, draw_count)
  by_law <- c("at", "spans")[c(is.matrix(request$at), is.matrix(request$spans))]
  runs <- in_runs(present_laws(laws), run_length(laws, request))
  if (length(runs) > 1) cli::cli_progress_bar("Computing figures", total = length(runs))
  for (run in runs) {
    # The core sets every law against the first of its run.
    if (!is.null(request$contrast)) run <- union(1L, run)
    own <- replace(request, by_law, lapply(request[by_law], function(values) values[, run]))
    part <- core_figures(core_laws(laws, run), own)
    rows <- rep((run - 1) * each, each = each) + seq_len(each)
    for (field in fields) found[[field]][rows] <- part[[field]]
    if (isTRUE(request$draws)) found$draws[rows, ] <- t(matrix(part$draws, draw_count))
    found$data_end[run] <- part$data_end
    found$has_undefined_draws <- found$has_undefined_draws || part$has_undefined_draws
    if (length(runs) > 1) cli::cli_progress_update()
  }
  found
}

# The recipes, and one copy of the `usual` law that any of them move.
sharing_usual <- function(recipes) {
  moved <- which(lengths(lapply(recipes, .subset2, "usual")) > 0)
  usual <- if (length(moved) > 0) recipes[[moved[1]]]$usual
  recipes[moved] <- lapply(recipes[moved], replace, "usual", NULL)
  list(recipes = recipes, usual = usual)
}

# The laws of the rows of a regression that are in this `frame`.
row_laws <- function(fit, frame = fit$frame, recipe = regression_recipe(fit)) {
  c(sharing_usual(list(recipe)), list(model = fit$model, frame = frame))
}
