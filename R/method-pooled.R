# What differs for an adaptive fit that borrows from other groups.

refuse_pooled_blocks <- function() {
  stop_input(c(
    "{.code type = \"block\"} is not for a pooled fit, whose groups may depend on each other too.",
    i = "Fit again with {.arg cluster}, such as the year of each row, and leave out {.arg type}."
  ))
}

pooled_method <- utils::modifyList(adaptive_method, list(
  title = "the adaptive max-spectrum, pooled over groups (this package's own method)",
  assumption = "Intervals assume independent values, within groups and between them.",
  is_line = function(fit) FALSE,
  describe = function(fit) {
    sprintf(
      "The shape is pooled over %s groups; %.0f%% of the answer is this group's fit alone",
      format_count(fit$pooled$n_groups), 100 * fit$pooled$share
    )
  },
  notes = origin_note,
  explain = function(fit, digits) {
    pooled <- fit$pooled
    if (is.null(pooled$variation)) {
      return(say_saved_heaviness(pooled, digits))
    }
    say_variation(pooled)
    say(
      "This group's shape differs from the usual one by ", format_number(pooled$effects[3], 2),
      ", and stands apart with chance ", sprintf("%.2f", pooled$apart), "."
    )
  }
))

say_variation <- function(pooled) {
  if (!is.null(pooled[["variation"]])) {
    sd <- format_number(pooled$variation, 2)
    say(
      "Between groups, the standard deviation is ", sd[3], " for the shape, ", sd[2],
      " for the log of the relative spread and ", sd[1], " for the log of the size."
    )
  }
}

# Groups that were pooled in format 3 differ in the spread of their logs.
say_saved_heaviness <- function(pooled, digits) {
  say(
    "Between groups, log(alpha) has a standard deviation of ", format_number(pooled$spread, 2),
    ". This group's alpha is ", format_number(exp(-pooled$effects[2]), digits),
    " times the usual one."
  )
}
