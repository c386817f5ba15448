# What kind of record some times make, and how many values it has in a year.

# At most one value in each year, which may start in any month.
annual_record <- function(times) {
  at <- in_years(times)
  if (length(at) > 2 + diff(range(at))) {
    return(NULL)
  }
  is_alone <- function(start) anyDuplicated(floor(at - start + 0.004)) == 0
  is_yearly <- all(abs((diff(at) + 0.5) %% 1 - 0.5) < 0.01) && is_alone(at[1])
  is_dense <- length(at) >= max(8, 0.7 * diff(range(at)))
  if (is_yearly || is_dense && any(vapply(0:11 / 12, is_alone, NA))) {
    list(kind = "maxima", years = length(at), rate = 1)
  }
}

series_record <- function(times) {
  at <- in_years(times)
  steps <- diff(at)
  step <- stats::median(steps)
  # Months differ by a tenth.
  is_usual <- abs(steps - step) <= 0.11 * step
  if (step == 0 || mean(is_usual) < 0.75 || mean(steps == 0) > 0.01) {
    return(NULL)
  }
  is_gap <- steps > max(1.5 * step, 4.5 / 365.25)
  density <- 1 / mean(steps[if (has_pauses(times, step)) !is_gap else is_usual])
  season <- season_share(at, step)
  # The days above some level also come in runs, but in short ones that cover little.
  runs <- diff(c(0, which(is_gap), length(at))) / density
  is_covered <- sum(runs) >= 0.75 * season * diff(range(at))
  if (is_covered || sum(runs^2) / sum(runs) >= 0.2) {
    list(kind = "series", rate = density * season, years = sum(runs) / season, season = season)
  }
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

event_record <- function(times) {
  at <- in_years(times)
  n <- length(at)
  span <- at[n] - at[1]
  if (!is.object(times) && all(at %% 1 == 0)) {
    return(list(kind = "events", years = span + 1))
  }
  # A pause that chance would not leave in every year is the off-season.
  pause <- max(yearly_pauses(at))
  is_season <- span > 1 && n * pause > log(n) + 6 && pause > (ceiling(span) - span) / 2
  list(kind = "events", years = if (is_season) ceiling(span) else span * (n + 1) / (n - 1))
}
