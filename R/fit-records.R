# The records of fits, and what their order in time shows.

# The `fits` of an input with their records and flags, and any trend that they have in `common`.
# `groups` is as from split_groups(), if there are any.
with_records <- function(fits, input, groups = NULL) {
  if (!is.null(input$times)) {
    has_dropped <- any(unlist(lapply(fits, `[[`, "n_dropped")) > 0)
    check_known_times(input)
    log <- row_log(input, if (has_dropped) !is.na(input$rows$x) else TRUE)
    records <- input_records(input, log, groups)
    for (i in which(lengths(fits) > 0)) fits[[i]]$record <- records[[i]]
  }
  original <- if (length(fits) == 1 && identical(fits[[1]]$n_dropped, 0)) input$original
  fits <- flag_dependence(fits, original)
  if (is.null(input$times)) list(fits = fits) else flag_trends(fits)
}

input_records <- function(input, log, groups = NULL) {
  statement <- input$statement
  doubt <- if (is.null(statement$years)) doubt_of(input$times)
  statement$years <- check_years(statement$years, input$times, groups$labels, doubt)
  check_input_exposure(input, groups$number %||% 1L)
  if (is.null(groups)) {
    return(list(time_record(log, statement, doubt)))
  }
  rows <- split_by(seq_along(groups$number), groups$number, length(groups$labels))
  shared_records(log, rows, statement, group_eras(groups$keys, groups$number, input$times))
}

check_input_exposure <- function(input, places) {
  if (!is.null(input$exposure)) {
    numbers <- input$numbers %||% seq_along(input$exposure)
    check_exposure(input$exposure, without_doubt(all_times(input$times)), places, numbers)
  }
}
