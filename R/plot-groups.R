# A plot for each group, as panels.

# The scenes of each result that is not NULL, titled by its name.
group_scenes <- function(results, build, ...) {
  results <- Filter(Negate(is.null), unclass(results))
  Map(results, names(results), f = function(result, label) {
    scenes <- build(result, ...)
    for (i in seq_along(scenes)) {
      is_plain <- length(scenes) == 1 && !startsWith(scenes[[i]]$main, "alpha")
      title <- sub(" \\(.*", "", scenes[[i]]$main)
      scenes[[i]]$main <- if (is_plain) label else paste0(label, ": ", title)
    }
    scenes
  })
}

group_rates <- function(fits, per_year) {
  if (!is.null(per_year)) rep_len(check_rate(per_year, 1, names(fits$errors)), length(fits$errors))
}

grouped_fit_scenes <- function(fits, which, ..., per_year) {
  per_year <- group_rates(fits, per_year)
  numbers <- as.list(which(is.na(fits$errors)))
  group_scenes(numbers, function(i) {
    fit_scenes(fits$fits[[i]], which, fit_view(..., per_year = per_year[i]))
  })
}

result_scenes <- function(x, parm, centre) {
  list(switch(class(x)[1],
    tail_bootstrap = bootstrap_scene(x), scale_path = scale_path_scene(x, parm, centre),
    tail_path = tail_path_scene(x, parm), extremal_index = extremal_scene(x),
    rolling_tail = rolling_scene(x, parm)
  ))
}

# `groups` has a list of scenes for each. A group with several gets a page to itself.
draw_groups <- function(groups, object, ..., legend = NULL) {
  if (length(groups[[1]]) > 1) {
    for (scenes in groups) draw_scenes(scenes, object, ..., legend = legend)
    return(invisible(object))
  }
  old <- graphics::par(panel_layout(length(groups)))
  on.exit(graphics::par(old))
  for (i in seq_along(groups)) {
    is_first <- i %% panels_a_page == 1
    draw_scene(groups[[i]][[1]], object, ..., legend = if (is_first) legend else FALSE)
  }
  invisible(object)
}

# Scenes of one kind share their axes.
ggplot_groups <- function(groups, flags, ...) {
  scenes <- unlist(unname(groups), FALSE)
  scenes[[1]]$flags <- flags
  if (length(groups[[1]]) > 1) {
    return(ggplot_scenes(scenes, ...))
  }
  titles <- vapply(scenes, `[[`, "", "main")
  settled <- lapply(scenes, settle_scene)
  joined <- scenes[[1]]
  joined$layers <- unlist(recursive = FALSE, lapply(seq_along(scenes), function(i) {
    lapply(scenes[[i]]$layers, function(layer) {
      layer$data$panel <- rep(factor(titles[i], titles), nrow(layer$data))
      layer$label <- if (i == 1 && !is.null(layer$label)) sub(" = .*", "", layer$label)
      layer
    })
  }))
  for (name in c("xlim", "ylim")) joined[[name]] <- range(unlist(lapply(settled, `[[`, name)))
  joined["main"] <- list(NULL)
  ggplot_scene(joined, ...) + ggplot2::facet_wrap("panel")
}
