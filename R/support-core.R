# The Rust core returns a failure as its name. This raises those that the caller
# has not dealt with, and passes results through.
from_core <- function(result) {
  if (!is.character(result)) {
    return(result)
  }
  switch(result,
    out_of_memory = stop_fit(c(
      "There is not enough memory for this request.",
      i = "Free some memory, or stream {.arg x} in chunks with {.fn update}."
    )),
    mixed_ceilings = stop_input(c(
      "{.arg observed_below} differs between rows, so it needs values that are otherwise complete.",
      i = "Leave out censoring, trimming, bins and late entry, or fit each ceiling as a group."
    )),
    interrupted = {
      # R raises the interrupt whenever it sleeps.
      Sys.sleep(0)
      stop_fit("The computation was interrupted.")
    },
    too_few_scales = stop_fit("There are too few independent values in the tail for this request."),
    no_estimate = stop_fit(c(
      "The data give no finite estimate.",
      i = "Look for heavy ties at the top, or for values or weights of wildly different sizes."
    )),
    not_finite = stop_input("{.arg x} has missing or infinite values."),
    bad_row = stop_input(c(
      "A row of {.arg x} is impossible.",
      i = "Check that each interval has both its ends, in order."
    )),
    too_many_values = stop_input("A spectrum cannot count more than 2^53 values."),
    stop_input(c(
      "The object is damaged: its parts do not agree with each other.",
      i = "Compute it again from the data."
    ))
  )
}

# Whether the core may show how far it has come, where cli would.
shows_progress <- function() {
  !identical(getOption("cli.progress_show_after"), Inf) &&
    isTRUE(getOption("cli.dynamic", interactive()))
}

thread_count <- function() {
  threads <- getOption("maxspectrum.threads", 2L)
  as.integer(check_whole(threads, "options(maxspectrum.threads)", 1, 1024))
}
