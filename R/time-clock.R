# Times of day that are written as text.

# Hours, perhaps with minutes and seconds, then perhaps AM or PM, a zone, and the name of the zone.
clock_pattern <- paste0(
  "(?i)(?:^[t ]|(?<=[0-9])[t_:]|(?<![0-9:+]))",
  "([0-9]{1,2}(?::[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?|(?= ?[ap]\\.?m\\b))",
  "(?: ?[ap]\\.?m\\b\\.?)?(?: ?(?:z|[a-z]{2,3}t|utc)\\b)?(?: ?[-+][0-9]{1,2}(?::?[0-9]{2})?)?)",
  "(?: ?\\([a-z ]+\\)|\\[[a-z_/]+\\])?"
)

# The `date` of each text, and its `clock` or "", each as distinct `entries` and the `entry` of each
# text. Most texts are a date and then a clock, and the few distinct ends of those are searched.
split_clocks <- function(text) {
  start <- regexpr("(?<=[0-9])[T ][0-9]{1,2}:", text, perl = TRUE)
  start[is.na(start) | start < 0] <- 1L
  ends <- new_column(substring(text, start))
  found <- find_clocks(ends$entries)
  date <- substr(text, 1L, start - 1L)
  has_rest <- which((found$rest != " ")[ends$entry])
  date[has_rest] <- paste0(date[has_rest], found$rest[ends$entry[has_rest]])
  clock <- new_column(found$clock)
  clock$entry <- clock$entry[ends$entry]
  list(date = new_column(date), clock = clock)
}

# The `clock` in each text or "", and the `rest`.
find_clocks <- function(text) {
  plain <- grep(":..(?<![-+]..:..)", text, perl = TRUE, invert = TRUE)
  text[plain] <- with_colons(text[plain])
  found <- regexpr(clock_pattern, text, perl = TRUE)
  timed <- which(found > 0)
  from <- attr(found, "capture.start")[timed]
  clock <- substring(text[timed], from, from + attr(found, "capture.length")[timed] - 1)
  list(
    rest = replace(text, timed, sub(clock_pattern, " ", text[timed], perl = TRUE)),
    clock = replace(character(length(text)), timed, clock)
  )
}

# Rewrites the times of day in "20011231T2359", "2001-12-31-23" and "31.12.2001 23.59".
with_colons <- function(text) {
  forms <- c(
    "(?<=[0-9]{2})T([0-9]{2})([0-9]{2})([0-9]{2})" = " \\1:\\2:\\3",
    "(?<=[0-9]{2})T([0-9]{2})([0-9]{2})" = " \\1:\\2",
    "^([0-9]{4}-[0-9]{2}-[0-9]{2})[-T ]([0-9]{2})(Z?)$" = "\\1 \\2:00\\3",
    "^([0-9]+[-/.][0-9]+[-/.][0-9]+ [0-9]{1,2})\\.([0-9]{2})\\.([0-9]{2})$" = "\\1:\\2:\\3",
    "^([0-9]+[-/.][0-9]+[-/.][0-9]+ [0-9]{1,2})\\.([0-9]{2})$" = "\\1:\\2"
  )
  for (pattern in names(forms)) text <- sub(pattern, forms[[pattern]], text, perl = TRUE)
  text
}

# Hours ahead of UTC. Names that several zones share, such as CST and IST, are left out.
zone_hours <- c(
  z = 0, utc = 0, gmt = 0, wet = 0, west = 1, cet = 1, cest = 2, eet = 2, eest = 3, jst = 9,
  aest = 10, aedt = 11, nzst = 12, nzdt = 13, est = -5, edt = -4, mst = -7, mdt = -6, pst = -8,
  pdt = -7
)

# The seconds from midnight UTC of each entry of a `column`, from its `clocks`.
read_clocks <- function(clocks, column) {
  refuse <- function(bad, ...) refuse_entries(bad[clocks$entry], column, ...)
  fields <- clock_fields(clocks$entries)
  is_twelve <- fields$half != ""
  hour <- ifelse(is_twelve, fields$hour %% 12 + 12 * (fields$half == "p"), fields$hour)
  seconds <- 3600 * hour + 60 * fields$minute + fields$second
  refuse(
    is_twelve & fields$hour > 12 | fields$minute > 59 | fields$second >= 61 | seconds > 86401 |
      abs(fields$offset) > 15,
    "have a time of day that exists"
  )
  zone <- ifelse(fields$zone == "", 0, zone_hours[fields$zone])
  offset <- ifelse(fields$has_offset, fields$offset, zone)
  refuse(
    is.na(offset), "name its time zone beyond doubt",
    "Write an offset such as +01:00 in place of the name, or remove the name from every row."
  )
  is_local <- clocks$entries != "" & fields$zone == "" & !fields$has_offset
  refuse(
    is_local & any(offset != 0), "have an offset from UTC in every row or in none",
    "Add the offsets that are missing, or remove the others."
  )
  (seconds - 3600 * offset)[clocks$entry]
}

# The parts of texts that match `clock_pattern`. The `offset` is in hours.
clock_fields <- function(clocks) {
  clocks <- chartr(",", ".", lower_case(clocks))
  found <- regexpr(perl = TRUE, text = clocks, paste0(
    "^([0-9]*):?([0-9]*):?([0-9.]*) ?(?:([ap])\\.?m\\b\\.?)? ?([a-z]*) ?",
    "(?:([-+])([0-9]{1,2}?):?([0-9]{2})?)?$"
  ))
  part <- function(i) {
    from <- attr(found, "capture.start")[, i]
    substring(clocks, from, from + attr(found, "capture.length")[, i] - 1)
  }
  number <- function(i) pmax(as.double(part(i)), 0, na.rm = TRUE)
  sign <- part(6)
  list(
    hour = number(1), minute = number(2), second = number(3), half = part(4), zone = part(5),
    has_offset = sign != "", offset = ifelse(sign == "-", -1, 1) * (number(7) + number(8) / 60)
  )
}
