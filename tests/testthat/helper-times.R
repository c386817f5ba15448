# The calls for `time` that the error or the warning of `code` offers.
offered_times <- function(code) {
  condition <- tryCatch(
    code, maxspectrum_error_input = identity, maxspectrum_warning_times = identity
  )
  calls_in(conditionMessage(condition))
}

calls_in <- function(lines) {
  message <- gsub("\\s+", " ", paste(lines, collapse = " "))
  lapply(regmatches(message, gregexpr("(?<=`time = )[^`]+", message, perl = TRUE))[[1]], str2lang)
}

read_time <- function(time) given_times(time, length(time))

# What a fit would make of these times: "read", "warned" or "refused".
verdict_on <- function(time, years = NULL) {
  read <- function() {
    check_years(years, read_time(time))
    "read"
  }
  tryCatch(
    with_brief_errors(read(), function(cause) "refused"),
    maxspectrum_warning_times = function(warning) "warned"
  )
}

# As format(), but in English whatever the locale.
in_english <- function(times, format) {
  withr::local_locale(c(LC_TIME = "C"))
  format(times, format)
}

record_of <- function(time, x = frechet(length(time)), ...) {
  quietly(fit_tail(x, time = time, ...))$record
}
