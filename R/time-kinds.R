# What kind of record some times make, and how many values it has in a year.

# Annual maxima may have this share of their rows in a year that has one already.
most_doubles <- 0.05
# They are beyond doubt if so many rows, and this share of them, are followed in the next year.
least_maxima <- 8
least_followed <- 0.7

# How sorted `times` lie in the years that suit them best, which may start in any month: the shares
# of the rows that are `doubles` in a year of their place, and that are `followed` in the next.
year_pattern <- function(times, places = 1L) {
  months <- calendar_months(times)
  is_same_place <- diff(rep_len(places, length(months))) == 0
  steps <- function(start) diff((months - start) %/% 12)[is_same_place]
  doubles <- vapply(0:11, function(start) mean(steps(start) == 0), 0)
  list(doubles = min(doubles, 1), followed = mean(steps(which.min(c(doubles, 1)) - 1) == 1))
}

are_maxima <- function(pattern, n) {
  isTRUE(pattern$doubles <= most_doubles && pattern$followed >= least_followed && n >= least_maxima)
}

# At most one value in each year. If many years have none, that may be a gap or a quiet year.
annual_record <- function(times) {
  at <- in_years(times)
  if (length(at) > 2 + (1 + most_doubles) * diff(range(at))) {
    return(NULL)
  }
  pattern <- year_pattern(times)
  steps <- diff(at)
  is_yearly <- all(abs((steps + 0.5) %% 1 - 0.5) < 0.01 & steps > 0.5)
  if (is_yearly || are_maxima(pattern, length(at))) {
    is_sparse <- mean(steps < 1.5) < 0.5 && !are_maxima(pattern, Inf)
    list(kind = "maxima", years = length(at), rate = 1, is_sparse = is_sparse)
  }
}

# Months differ by a tenth.
are_usual <- function(steps, step) abs(steps - step) <= 0.11 * step

is_regular <- function(steps, step) {
  step > 0 && mean(are_usual(steps, step)) >= 0.75 && mean(steps == 0) <= 0.01 &&
    !has_other_step(steps, step)
}

# NULL if sorted times are no series. Any distinct times are one if the user says so.
series_record <- function(times, is_told = FALSE) {
  at <- in_years(times)
  steps <- diff(at)
  step <- if (is_told) sort(steps)[ceiling(length(steps) / 2)] else stats::median(steps)
  is_even <- is_regular(steps, step)
  if (!is_even && !is_told) {
    return(NULL)
  }
  is_gap <- steps > max(if (is_even) 1.5 * step else 10 * step, 4.5 / 365.25)
  is_counted <- if (is_even && !has_pauses(times, step)) are_usual(steps, step) else !is_gap
  density <- 1 / mean(steps[is_counted])
  season <- season_share(at, step)
  runs <- diff(c(0, which(is_gap), length(at))) / density
  if (is_told || are_watched_runs(runs, season * sum(steps))) {
    list(kind = "series", rate = density * season, years = sum(runs) / season, season = season)
  }
}

# `runs` are the years between gaps. The days above some level also come in runs, but in short ones
# that cover little of the `years`.
are_watched_runs <- function(runs, years) {
  sum(runs) >= 0.75 * years || sum(runs^2) / sum(runs) >= 0.2
}

# Whether much of a record was watched at another, longer step, and so is no gap.
has_other_step <- function(steps, step) {
  is_other <- steps[-1] > 1.5 * step & abs(diff(steps)) < 0.11 * steps[-1]
  sum(steps[-1][is_other]) > 0.15 * sum(steps) && sum(is_other) >= 20
}

# Whether some days of the week, or some hours, are never watched.
has_pauses <- function(times, step) {
  if (!inherits(times, c("Date", "POSIXct")) || step > 1.5 / 365.25) {
    return(FALSE)
  }
  clock <- as.POSIXlt(times[spread_over(length(times), 20011)])
  is_uneven <- function(codes, count) min(tabulate(codes + 1, count)) < 0.25 * length(codes) / count
  days <- 365.25 * diff(range(in_years(times)))
  days > 14 && is_uneven(clock$wday, 7) ||
    days > 2 && step < 1.1 / 8766 && is_uneven(clock$hour, 24)
}

# The stretches of the year in which no year has a value.
yearly_pauses <- function(at) {
  phases <- sort(at %% 1)
  diff(c(phases, phases[1] + 1))
}

# The share of the year in which a series is watched.
season_share <- function(at, step) {
  if (diff(range(at)) < 1) {
    return(1)
  }
  pauses <- yearly_pauses(at)
  1 - sum(pauses[pauses > max(1.6 * step, 14 / 365.25)] - step)
}

# There are `n` events at these sorted times.
event_record <- function(times, n = length(times)) {
  at <- in_years(times)
  span <- at[length(at)] - at[1]
  if (!is.object(times) && all(at %% 1 == 0)) {
    return(list(kind = "events", years = span + 1))
  }
  # A pause that chance would not leave in every year is the off-season.
  pause <- max(yearly_pauses(at))
  distinct <- 1 + sum(diff(at) > 0)
  is_season <- span > 1 && distinct * pause > log(distinct) + 6 &&
    pause > (ceiling(span) - span) / 2
  list(kind = "events", years = if (is_season) ceiling(span) else span * (n + 1) / (n - 1))
}
