# Dates that are written as text. Each distinct date, and each distinct time of day, is read once.

text_times <- function(text, arg) {
  column <- new_column(text, arg)
  entries <- as_ascii(column$entries)
  is_missing <- is.na(entries) | grepl(no_date_pattern, entries, perl = TRUE)
  all_match <- function(pattern) all(is_missing | grepl(pattern, entries, perl = TRUE))
  if (all_match(number_pattern) && (all(is_missing) || !all_match(dotted_month_pattern))) {
    numbers <- as.double(replace(entries, is_missing, NA))[column$entry]
    return(number_times(numbers, arg, "as.numeric(as.character(time))"))
  }
  parts <- split_clocks(entries)
  dates <- parts$date
  words <- trimws(dates$entries)
  is_only_clock <- (words == "")[dates$entry] & (parts$clock$entries != "")[parts$clock$entry]
  refuse_entries(is_only_clock %in% TRUE, column, "have a date", "Paste the date before the time.")
  words[grepl(no_date_pattern, words, perl = TRUE)] <- NA
  shown <- function(i) {
    entry <- match(i, dates$entry)
    row <- format_count(match(entry, column$entry))
    paste(show_entries(column$entries[entry]), "in row", row)
  }
  reading <- read_dates(words, arg, shown)
  is_bad <- !is.na(words) & !reading$exists
  refuse_entries(is_bad[dates$entry], column, "be a date", date_hint(words[is_bad][1]))
  seconds <- if (any(parts$clock$entries != "")) read_clocks(parts$clock, column)
  calendar_times(lapply(reading, `[`, dates$entry), seconds, column)
}

# What programs write for a missing date.
no_date_pattern <- "(?i)^ *(|#?n/?a|nan|nat|null|none|\\\\n|[-.?]+|0+[-/.]0+[-/.]0+) *$"

number_pattern <- "^ *[-+]?[0-9]+(\\.[0-9]+)?([eE][-+]?[0-9]+)? *$"

# "03.2019" is a month, though it is a number too.
dotted_month_pattern <- "^ *(0?[1-9]|1[0-2])\\.(1[7-9]|2[0-2])[0-9]{2} *$"

# Wide spaces and dashes become plain ones, and accented letters are dropped from words, byte by
# byte, so that neither the encoding nor the locale matters.
as_ascii <- function(text) {
  swap <- function(x, from, to) gsub(from, to, x, perl = TRUE, useBytes = TRUE)
  odd <- grep("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  x <- swap(text[odd], "\\xC2\\xA0|\\xE2\\x80[\\x80-\\x8F\\xAF]|\\xEF\\xBB\\xBF|[\\t\\r\\n]", " ")
  x <- swap(x, "\\xE2\\x80[\\x90-\\x95]|\\xE2\\x88\\x92", "-")
  x <- swap(x, "(?<=[A-Za-z])[\\x80-\\xFF]+(?=[A-Za-z])", "")
  replace(text, odd, swap(swap(x, "\\xA0", " "), "[^ -~]", "~"))
}

date_hint <- function(word) {
  if (grepl("^[0-9][0-9.,]*$", word) && !grepl("^[0-9]+\\.[0-9]+\\.", word)) {
    "It is a bare number, perhaps a spreadsheet's serial. Write every date as 2001-12-31."
  } else if (grepl("^([0-9]{1,2}[-/ .]+[A-Za-z0-9]+|[A-Za-z]+[-/ .]+[0-9]{1,2})$", word)) {
    "Its year is missing, or cannot be told from a day. Write the year with four digits."
  } else if (grepl("^[0-9]{4}[-/][0-9]{2}([0-9]{2})?$", word)) {
    "If it names a season or a financial year, give the first year alone."
  } else if (grepl("^[0-9]+[-/.][0-9]+[-/.][0-9]+$", word)) {
    "No such day exists, in the order of day, month and year that the other rows have."
  } else {
    "Spellings such as 2001-12-31, 31.12.2001 and 31 Dec 2001 are read. Correct or convert it."
  }
}

# Without their accented letters, and in full: any start of three letters or more will do.
month_names <- c(
  "january januar janvier januari enero gennaio janeiro jnner",
  "february februar fvrier fevrier februari febrero febbraio fevereiro",
  "march mrz maerz marz mars marts maart mrt marzo maro marco",
  "april avril abril aprile",
  "may mai maj mei mayo maggio maio",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august aot aout augustus agosto",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember dcembre decembre diciembre dicembre dezembro"
)

month_number <- function(words) {
  names <- strsplit(month_names, " ")
  numbers <- vapply(unique(words), FUN.VALUE = 0, function(word) {
    found <- which(vapply(names, function(names) any(startsWith(names, word)), NA))
    if (length(found) == 1) found else NA
  })
  unname(numbers[words])
}

# A date without its day of the week, its ordinal endings and its small words.
bare_date <- function(words) {
  drop <- function(x, pattern) gsub(pattern, "", x, perl = TRUE)
  words <- lower_case(words)
  words <- drop(words, "\\b(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\\b")
  words <- drop(words, "(?<=[0-9])(st|nd|rd|th|er)\\b|\\b(of|de|at)\\b")
  drop(words, "^[ ,.']+|[ ,.]+$")
}

# The spelling of a date has `Y` for four digits, `N` for one or two, `J` for three, `C` for eight
# and `B` for a word, with the signs between them.
date_spelling <- function(words) {
  marks <- c(
    "[a-z]{3,}" = "B", "[0-9]{9,}" = "?", "[0-9]{8}" = "C", "[0-9]{5,}" = "?", "[0-9]{4}" = "Y",
    "[0-9]{3}" = "J", "[0-9]{1,2}" = "N"
  )
  for (pattern in names(marks)) words <- gsub(pattern, marks[[pattern]], words, perl = TRUE)
  words
}

without_signs <- function(spellings) gsub("(?<=.)[-/., ']", "", spellings, perl = TRUE)

# For each spelling without its signs, the orders in which its fields may stand.
field_orders <- list(
  YNN = "Ymd", NNY = c("dmY", "mdY"), NNN = c("dmy", "mdy", "ymd"), YBN = "Ybd", NBY = "dbY",
  BNY = "bdY", NBN = c("dby", "ybd"), BNN = "bdy", YN = "Ym", NY = "mY", YB = "Yb", BY = "bY",
  BN = "by", YmN = "Ym", YqN = "Yq", qNY = "qY", YJ = "Yj", YwN = "YV", YwNN = "YVu", Y = "Y",
  C = "c"
)

# The reading of all the `words`, with whether each date `exists`. Dates that are spelt differently
# may come from different sources, so each spelling has to settle its own order.
read_dates <- function(words, arg, shown) {
  bare <- bare_date(words)
  spellings <- split(seq_along(bare), date_spelling(bare))
  blank <- rep(NA_real_, length(words))
  reading <- list(year = blank, month = blank, day = blank, is_short = blank > 0)
  exists <- logical(length(words))
  for (i in which(without_signs(names(spellings)) %in% names(field_orders))) {
    members <- spellings[[i]]
    readings <- spelling_readings(bare[members], names(spellings)[i])
    convert <- function(formats) {
      if (length(spellings) == 1) text_conversions(formats, words[members[1]], bare[members[1]])
    }
    found <- choose_reading(readings, arg, function(i) shown(members[i]), convert)
    for (name in names(reading)) reading[[name]][members] <- found[[name]]
    exists[members] <- is_date(found)
  }
  if (length(spellings) > 1) refuse_swapped(reading$day, spellings, arg, shown)
  c(reading, list(exists = exists))
}

# A spreadsheet that expects the other order converts the dates whose day could be a month, the
# wrong way round, and leaves the rest as text.
refuse_swapped <- function(day, spellings, arg, shown) {
  has_only <- function(days) {
    Find(function(members) length(members) >= 10 && all(day[members] %in% days), spellings)
  }
  converted <- has_only(1:12)
  if (length(unique(day[converted])) > 3 && !is.null(has_only(13:31))) {
    stop_input(c(
      "Some dates of {.arg {arg}} seem to have had their day and month swapped by a spreadsheet.",
      x = "Days up to the 12th have a spelling of their own, as {shown(converted[1])}.",
      i = "Go back to the original file, and import the column as text."
    ))
  }
}

# The calls that read a column by these formats. `word` is one of its dates, which may hold more
# than its `bare` fields.
text_conversions <- function(formats, word, bare) {
  text <- if (word == bare) "time" else "sub(\"^[^0-9]*\", \"\", time)"
  sprintf("time = as.Date(%s, \"%s\")", text, formats)
}

# The possible readings of dates of one spelling, named by their formats.
spelling_readings <- function(words, spelling) {
  orders <- field_orders[[without_signs(spelling)]]
  words <- gsub("(?<=[0-9])(?=[a-z])|(?<=[a-z])(?=[0-9])", " ", words, perl = TRUE)
  tokens <- unlist(strsplit(words, "[-/., ']+", perl = TRUE))
  tokens <- tokens[!tokens %in% c("m", "q", "w")]
  fields <- asplit(matrix(tokens, length(words), byrow = TRUE), 2)
  codes <- strsplit(orders, "")
  readings <- lapply(codes, function(codes) {
    values <- Map(fields, codes, f = function(field, code) {
      if (code == "b") month_number(as.vector(field)) else as.double(field)
    })
    reading_of_fields(stats::setNames(values, sub("b", "m", codes)))
  })
  fill <- function(format, code) sub("(?<!%)[A-Z]", paste0("%", code), format, perl = TRUE)
  names(readings) <- vapply(codes, function(codes) Reduce(fill, codes, spelling), "")
  # Around the name of a month the day comes first, unless it cannot.
  if ("dby" %in% orders && all(is_date(readings[[1]]))) readings[1] else readings
}
