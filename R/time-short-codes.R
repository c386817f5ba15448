# Numbers that pass for years, but whose digits show a short date code, such as 1903 for March 2019.

# A code times its `scale` is whole, and has a `part` of the year among its `parts`. `fits` says
# which whole numbers may be written by the code, given those `seen`.
short_code <- function(name, parts, part, year, call, scale = 1, fits = function(x, seen) TRUE) {
  as.list(environment())
}

last_two <- function(x) x %% 100
hundreds <- function(x) x %/% 100

short_codes <- list(
  short_code(
    "a year and a month, as 1903 for March 2019", 1:12, last_two, hundreds,
    "as.Date(sprintf(\"%04.0f15\", time), \"%y%m%d\")", fits = function(x, seen) x < 1e4
  ),
  short_code(
    "a month and a year, as 319 for March 2019", 1:12, hundreds, last_two,
    "as.Date(sprintf(\"15%04.0f\", time), \"%d%m%y\")",
    fits = function(x, seen) !in_longest_pause(last_two(x), last_two(seen))
  ),
  short_code(
    "a year and a week, as 1903 for week 3 of 2019", 0:53, last_two, hundreds,
    "as.Date(sprintf(\"%02.0f0101\", time %/% 100), \"%y%m%d\") + 7 * (time %% 100) - 4",
    fits = function(x, seen) x < 1e4
  ),
  short_code(
    "a month and a year, as 3.2019 for March 2019", 1:12, function(x) x %/% 1e4,
    function(x) x %% 1e4, "sprintf(\"%.4f\", time)", 1e4, function(x, seen) x %% 1e4 %in% 1700:2299
  ),
  short_code(
    "a year and a month, as 2019.03 for March 2019", 1:12, last_two, hundreds, "round(100 * time)",
    100, function(x, seen) hundreds(x) %in% 1700:2299
  )
)

in_longest_pause <- function(years, seen) {
  pause <- longest_pause(seen)
  (years - pause$last - 1) %% 100 < pause$length - 1
}

# About the chance that years over the range of some sorted, distinct numbers would all fit a
# `code`. It is 1 if the numbers do not.
code_chance <- function(code, at) {
  seen <- round(at * code$scale)
  n <- length(seen)
  fits <- function(x) code$part(x) %in% code$parts & code$fits(x, seen)
  if (any(abs(at * code$scale - seen) > 1e-6) || !all(fits(seen))) {
    return(1)
  }
  # Years in steps of 10 or 100 share their last digits too.
  is_fine <- has_neighbours(code$part(seen)) && (code$scale > 1 || has_neighbours(code$year(seen)))
  if (is_fine) n * mean(fits(seq(seen[1], seen[n])))^(n - 2) else 1
}

has_neighbours <- function(x) any((x + 1) %in% x)

# The doubt that sorted, distinct numbers are years and no code, or NULL. It refuses if the code
# goes through all its parts, and through three years.
short_code_doubt <- function(at, arg, source) {
  may_be_code <- length(at) %in% 3:7200 && at[1] >= 0 && at[length(at)] < 1e4
  chances <- if (may_be_code) vapply(short_codes, code_chance, 0, at) else 1
  if (min(chances) > 1e-3) {
    return(NULL)
  }
  code <- short_codes[[which.max(chances <= 1e-3)]]
  seen <- round(at * code$scale)
  is_plain <- min(chances) < 1e-9 && length(unique(code$year(seen))) >= 3 &&
    length(unique(code$part(seen))) >= min(length(code$parts), 52)
  finding <- if (is_plain) "are not like years. Each looks like" else
    "are read as years, but each may be"
  numbers_doubt(
    at, arg, source, paste(finding, code$name),
    sprintf("If so, give `time = %s`.", code$call), is_plain
  )
}

# The doubt that sorted, distinct numbers are years in order, and do not pass from 99 to 00.
century_doubt <- function(at, arg, source) {
  n <- length(at)
  if (n < 3 || at[1] < 0 || at[n] >= 100) {
    return(NULL)
  }
  pause <- longest_pause(at)
  turn <- at[1] + 100 - at[n]
  is_chance <- (1 - pause$length / 100)^(n - 1) * n > 0.01
  if (!is_chance && turn <= max(3, 3 * stats::median(diff(at))) && pause$length > 3 * turn) {
    numbers_doubt(
      at, arg, source, "are read as they stand, but may be years of two digits that pass 2000",
      sprintf("If so, give `time = time + ifelse(time < %d, 2000, 1900)`.", floor(pause$last) + 1)
    )
  }
}
