# Doubts about what kind of record some rows are, or about how long they were watched. Unlike those
# about the times themselves, they leave the order and the years of the rows certain.

record_doubt <- function(finding, advice) {
  c(new_doubt(finding, advice, waits = TRUE), is_of_record = TRUE)
}

sparse_doubt <- function(reading) {
  record_doubt(
    sprintf("No year has two values and many have none, but they are read as %s.", reading),
    c(
      "If the other years were not watched, give `record = \"maxima\"`.",
      "If they had no such event, give `record = \"events\"`."
    )
  )
}

# Whether events that are as dense as these would seldom all lie in years of their own.
may_be_maxima <- function(times) {
  pattern <- if (length(times) <= 2 + diff(range(in_years(times)))) year_pattern(times)
  share <- min(pattern$followed, 0.99)
  isTRUE(pattern$doubles == 0 && (-log1p(-share) * (1 - share) / share)^length(times) < 0.01)
}

crowded_doubt <- function(per_year) {
  record_doubt(
    sprintf("The rows are said to be annual maxima, but have %.0f times in a year.", per_year),
    c(
      "If they are events or a series, leave out `record`, or take the largest of each year first.",
      "If they are the maxima of several places, give their years as `time`."
    )
  )
}

# The number of the `counted` times in each calendar year that has any.
yearly_counts <- function(counted) {
  years <- calendar_months(counted$times) %/% 12
  list(years = unique(years), counts = c(rowsum(counted$counts %||% rep(1, length(years)), years)))
}

# Years with no event, although even the quietest of the others would have given them a dozen.
hole_doubt <- function(yearly) {
  empty <- sum(diff(yearly$years) - 1)
  quietest <- sort(yearly$counts)[ceiling(length(yearly$counts) / 4)]
  if (empty >= 0.1 * length(yearly$years) && quietest >= 12) {
    record_doubt(
      sprintf(
        "In %s of the years there is no event, but they are taken as watched.", format_count(empty)
      ),
      "Give `years`, the time that was watched, whether or not it has such years."
    )
  }
}

# Counts that mostly change from year to year far less than those of any events would. The first and
# the last year may be parts.
even_doubt <- function(yearly, counted) {
  counts <- yearly$counts[-c(1, length(yearly$counts))]
  is_even <- length(counts) >= 8 && mean(counts) >= 2 &&
    mean(diff(counts)^2 < 0.1 * counts[-1]) >= 0.75
  # So are those of one series in which most values are missing.
  if (is_even && (!is.null(counted$counts) || is.null(series_record(counted$times)))) {
    record_doubt(
      sprintf(
        "Year after year has about %.0f rows, as several places' maxima or series would.",
        stats::median(counts)
      ),
      c(
        "For figures of one place, give `record = \"maxima\"` or `record = \"series\"`.",
        "For those of all the rows together, give `record = \"events\"`."
      )
    )
  }
}

# The `own` counted times of one of so many `groups`, if they plainly fill only a part of its
# `years`.
part_doubt <- function(own, years, groups, advice) {
  n <- length(unique(own$times))
  share <- if (n > 0) event_record(without_doubt(own$times), max(own$total, 2))$years / years
  if (isTRUE(share < 0.8 && groups * n * share^(n - 1) < 0.01)) {
    ends <- format(own$times[c(1, length(own$times))])
    new_doubt(
      sprintf(
        "A group's events all lie from %s to %s, but it is taken to share the others' %s years.",
        ends[1], ends[2], format(signif(years, 3))
      ),
      advice, waits = TRUE
    )
  }
}
