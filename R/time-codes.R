# Dates that are written as numbers, such as 20011231.

# The layouts of date codes, in the letters of strptime(). Those in one set may be mistaken for
# each other, and the first set that fits is taken.
code_layouts <- list(
  "YmdHMS", "YmdHM", "YmdH", c("Ymd", "dmY", "mdY"), "Yj", "Ym", "mY", c("ymd", "dmy", "mdy")
)

# The reading of codes, with their `seconds`. What the layout cannot have written has no year.
code_reading <- function(codes, layout) {
  fields <- code_fields(codes, layout)
  reading <- reading_of_fields(fields)
  years <- if (reading$is_short) 0:99 else if (layout == "Ymd") c(1000:2999, 9999) else 1700:2300
  clock <- lapply(c("H", "M", "S"), function(letter) fields[[letter]] %||% 0)
  # Some climate models write the time of day as a fraction of the day.
  fraction <- codes %% 1
  is_code <- reading$year %in% years & clock[[1]] <= 24 & clock[[2]] < 60 & clock[[3]] <= 60 &
    (fraction == 0 | layout == "Ymd")
  reading$year[!is_code %in% TRUE] <- NA
  if (!is.null(fields[["H"]]) || any(fraction > 0, na.rm = TRUE)) {
    reading$seconds <- 3600 * clock[[1]] + 60 * clock[[2]] + clock[[3]] + 86400 * fraction
  }
  reading
}

# Whether most of these distinct numbers are dates in a layout. Short codes can be so by chance, so
# they must be many and spread over the months.
fits_layout <- function(layout, codes) {
  reading <- code_reading(codes, layout)
  # A number that is too short for the layout has no first field.
  fits <- is_date(reading) & (layout != "dmY" | reading$day > 0)
  months <- setdiff(reading$month[fits], 0)
  if (reading$is_short || layout == "mY") {
    mean(fits) >= 0.95 && sum(fits) >= 10 && length(months) >= 3
  } else {
    mean(fits) >= 0.8 && length(months) > 0
  }
}

# The layouts that distinct numbers may have, judged by some of them, or NULL.
find_layouts <- function(codes) {
  codes <- codes[spread_over(length(codes), 500)]
  codes <- codes[abs(codes) < 1e14]
  fitting <- lapply(code_layouts, Filter, f = function(layout) {
    length(codes) > 0 && fits_layout(layout, codes)
  })
  layouts <- Find(length, fitting)
  # Any two digits are a year, so the serials from 40100 to 41299 would pass for ddmmyy.
  may_be_serials <- all(layouts %in% c("dmy", "mdy")) && length(unique(codes %/% 1e4)) < 3
  if (!may_be_serials) layouts
}

# The times that numbers stand for if they are date codes, or NULL.
code_times <- function(numbers, arg, source) {
  if (!any(numbers > 1e4, na.rm = TRUE)) {
    return(NULL)
  }
  codes <- unique(numbers[is.finite(numbers)])
  column <- new_column(numbers, arg, codes)
  # data.table writes milliseconds after the seconds.
  if (all(codes > 1.7e16 & codes < 2.3e16)) codes <- round(codes / 1000)
  layouts <- find_layouts(codes)
  if (is.null(layouts)) {
    return(NULL)
  }
  readings <- lapply(layouts, code_reading, codes = codes)
  names(readings) <- gsub("(.)", "%\\1", layouts)
  digits <- sum(code_digits[layout_letters(layouts[1])])
  reading <- choose_reading(readings, arg, function(i) show_entries(codes[i]), function(formats) {
    sprintf("time = as.Date(sprintf(\"%%0%d.0f\", %s), \"%s\")", digits, source, formats)
  })
  refuse_entries(
    !is_date(reading), column, "be a date",
    sprintf("The other rows are date codes, such as %s.", show_entries(codes[is_date(reading)][1]))
  )
  calendar_times(lapply(reading, rep_len, length(codes)), reading[["seconds"]], column)
}
