# The rows of one time, summed to one event.

# A dated input whose rows are those sums. Rows that differ in the `keys`, or in their clusters,
# stay apart. A sum with a censored part is censored, and one with a missing part is missing.
summed_input <- function(input, keys = input$keys) {
  rows <- input$rows
  refused <- setdiff(names(rows), c("x", "counts", "censored", cluster_columns))
  if (length(refused) > 0) {
    stop_input(c(
      "{.code events = \"sum\"} cannot take {name_inputs(refused)}, which no sum has.",
      i = "Sum the rows yourself, and describe the sums."
    ))
  }
  check_known_times(input)
  check_enough(length(rows$x), 1, "a fit")
  check_rows(rows, input$numbers)
  at <- as.double(all_times(input$times))
  event <- group_numbers(c(list(at), keys, rows[names(rows) == "cluster"]))
  counts <- rep_len(rows$counts %||% 1, length(event))
  total <- function(x) sums_by(x * counts, event, max(event))
  sizes <- total(1)
  if (all(sizes <= 1, na.rm = TRUE)) warn_nothing_summed()
  kept <- which(!sizes %in% 0)
  input <- part_of_input(input, match(kept, event))
  input$rows$x <- total(rows$x)[kept]
  if (!is.null(rows$censored)) input$rows$censored <- total(rows$censored)[kept] > 0
  input$rows$counts <- NULL
  input$rules$inputs <- setdiff(input$rules$inputs, "counts")
  if (length(input$operands) == 0 && input$name == make.names(input$name)) {
    input$operands <- stats::setNames(list(rows$x[!is.na(rows$x)]), input$name)
  }
  input
}

warn_nothing_summed <- function() {
  warn_classed("events", c(
    "`events` is \"sum\", but no two rows share their time and their group or covariates.",
    i = "To sum the rows of a day, give `time = as.Date(time)`. For a storm, give each its date."
  ))
}
