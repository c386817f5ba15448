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
  numbers <- input$numbers %||% seq_along(rows$x)
  check_enough(length(numbers), 1, "a fit")
  check_rows(rows, numbers)
  input$times <- all_times(input$times)
  event <- group_numbers(
    c(list(as.double(input$times)), keys, rows["cluster"[!is.null(rows$cluster)]])
  )
  counts <- rep_len(rows$counts %||% 1, length(event))
  total <- function(x) sums_by(x, event, max(event))
  first <- match(seq_len(max(event)), event)
  if (all(total(counts) <= 1, na.rm = TRUE)) warn_nothing_summed()
  sums <- c(list(x = total(rows$x * counts)), lapply(rows[-1], `[`, first))
  sums$counts <- NULL
  if (!is.null(rows$censored)) sums$censored <- total(rows$censored * counts) > 0
  kept <- which(!total(counts) %in% 0)
  if (length(input$operands) == 0 && input$name == make.names(input$name)) {
    input$operands <- stats::setNames(list(rows$x[!is.na(rows$x)]), input$name)
  }
  input$rules$inputs <- setdiff(input$rules$inputs, "counts")
  input[c("rows", "keys", "numbers")] <- list(
    lapply(sums, `[`, kept), lapply(input$keys, `[`, first[kept]), numbers[first[kept]]
  )
  for (name in c("times", "exposure", "index")) input[[name]] <- input[[name]][first[kept]]
  input$original <- NULL
  input
}

warn_nothing_summed <- function() {
  warn_classed("events", c(
    "`events` is \"sum\", but no two rows share their time and their group or covariates.",
    i = "To sum the rows of a day, give `time = as.Date(time)`. For a storm, give each its date."
  ))
}
