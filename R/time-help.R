#' Dates, and figures in years
#'
#' A fit knows when its values happened if they are a `ts`, `zoo` or `xts` series
#' whose index does not just count its rows, or if `time` is given. An index counts rows if it
#' starts within 12 of 1 and goes up in steps of 1.
#' It then works out how many there are in a year, and [return_level()],
#' [return_period()] and a yearly [tail_layer()] need no `per_year`. The print-out says how
#' the record was read, and `record`, `events`, `years` and `exposure` state it. All of this is the
#' package's own.
#'
#' @section Dates as text:
#' Text and factors may be spelt as `"2001-12-31"`, `"31.12.2001"`, `"12/31/01"`,
#' `"31 Dec 2001"`, `"Monday, December 31st, 2001"` or `"31DEC2001"`. Months may be named in
#' English, Danish, Dutch, French, German, Italian, Portuguese or Spanish, whatever the locale.
#' A time of day may follow, with AM or PM and with an offset such as `Z` or `+01:00`.
#' Without an offset it is taken as UTC.
#'
#' The order of day, month and year is settled by all the dates that are spelt alike. If they
#' can be read in two ways, the error shows both. Years of two digits must leave no doubt where
#' the record starts, which in practice means one of under 50 years. It is put in the latest
#' century in which it ends by next year.
#'
#' A partial date, such as `"1869-07"`, `"07.1869"`, `"1939-00-00"`, `"1939"` or `"2001 Q3"`, stands
#' for the middle of its month, year or quarter. A column of nothing but years stays in years.
#' A climate model's calendar has 360 days a year. It is known by having no 31st, and either a
#' 30 February or a 29 February in three common years. Otherwise such a day is read as the 28th,
#' with a warning.
#'
#' @section Dates as numbers:
#' Codes such as `20011231`, `200112`, `2001365`, `31122001` and `200112312359` are read as
#' dates. Other numbers are years if they look like calendar years, or like the years of a
#' simulation that starts at 1.
#'
#' Shorter codes pass for years: `1903` for March or week 3 of 2019, `319`, `3.2019` and `2019.03`.
#' Where the digits of a column show such a code, a warning gives the call that converts it, or an
#' error if the code runs through three years and all their months or weeks. The warning also meets
#' years of two digits that pass from 99 to 00. Codes within one year cannot be told from years.
#'
#' Spreadsheets, databases and other programs keep a date as a count of days or seconds, and the
#' count does not say from when. Numbers that look like such a count are refused, and the error
#' shows the calls that convert them. Numbers that may as well be years, such as years before
#' the present, are read as years with a warning of class `maxspectrum_warning_times`, at the fit
#' and at each figure in years. So are numbers up to 11,000, unless as days they follow the week,
#' the month or the year, or run from the start of one calendar year to the end of another. To state
#' that numbers are years, wrap them in [I()], as in `time = I(year)`, or give `years`. Days
#' that are numbered from 1, or that are all under 2,500, may not be told from years: give them
#' as dates or as a [difftime].
#'
#' The index of a series is judged in the same way, but the error or the warning comes only when
#' a figure in years is asked for.
#'
#' @section Stray dates:
#' One wrong date can make a record seem many times as long as it is. So the same warning names a
#' placeholder, such as 1900-01-01, 1970-01-01 or 9999-12-31, that lies far from the other
#' dates, and a year such as 1900 that does so in a list of events. It names dates before the year
#' 100, which a mistaken format gives. In a list of six or more events a year it also names any few
#' dates that lie apart by half the length of the rest. No row is dropped: correct the dates, or
#' give `years`.
#'
#' @section Kinds of record:
#' A record says which time was watched. State its kind with `record`, or it is guessed.
#' * `"series"`: there is a usual step between the times. Gaps and missing values are
#'   time that was not watched, and do not lower the rate. Days of the week, hours or seasons
#'   that never occur are taken to have no events, so trading days give about 252 a year, and
#'   April to October 214.
#' * `"maxima"`: each value is the largest of its year, which may start in any month. A missing
#'   year is a gap. This is the guess if at most 5% of the rows share a year, and most are
#'   followed in the next.
#' * `"events"`: anything else, such as claims. The list is taken to be complete from
#'   just before its first event to just after its last, or over whole years if its times are
#'   years or it has a season. If that is wrong, give `years`.
#'
#' If no year has two values and many have none, those years may be gaps or may have been quiet.
#' Figures in years then warn until `record` settles it. So they do if every year has about the same
#' number of rows, as the maxima of several places would. A busy list with empty years warns until
#' `years` is given. In maxima or a series that are stated,
#' rows that share a time are of different places, and the figures are for one place.
#'
#' `counts` are the same as repeated rows, and rows with a weight of zero are the same as none.
#' Other `weights` count as if their mean were 1, in each group. Among events, rows whose value is
#' missing count. So do the values that `observed_above` and `observed_below` hid, as far as the
#' fitted law says. Each window of [rolling_tail()] has the record that its own fit would have.
#'
#' @section The rate of events:
#' Each draw has a rate of its own. Its error is that of a Poisson count, or of a count of whole
#' [clusters][maxspectrum-clusters]. If the years' counts vary more than that, the limits are
#' wider, and the chance of at least one event is smaller. The years are taken to be independent of
#' each other. The paper's fit keeps Poisson's error.
#'
#' `exposure` is the size of the whole book at each row's time, such as its policies in force.
#' Events are then taken to come in proportion to it. A time with no row has the exposure of the
#' nearest row, and each group may have its own. Give the risk function the `exposure` of the
#' coming year, in the same unit; by default it takes the latest.
#'
#' @section Groups:
#' Groups that are lists of events share the time that the whole table covers, unless `years` is
#' given. A group whose events plainly fill only a part of it gets a warning. Groups that follow
#' each other in time, as in `loss ~ year`, have their own stretches. So has each series, and
#' each record of maxima. A figure that one group cannot have is `NA`, with a warning.
#'
#' @section Regressions:
#' If a covariate such as the site cuts the rows into series or into records of maxima, each row
#' has the rate of its own site. In a list of events:
#' * Each combination of the factors' levels, or of dummies of 0 and 1, has its own rate. So their
#'   yearly costs add up to that of the whole book. If the combinations have under five rows on
#'   average, each one's share is drawn towards the product of its levels' shares. Otherwise one
#'   that had no event has no figure in years.
#' * The rate follows the covariates that go with the time: the date, the year, a yearly index or
#'   a smooth season, and a factor whose levels follow each other or last whole years. Its log is
#'   straight in each, or bends where the counts ask for it.
#' * It follows no other covariate. The figure for a claimant's age is that of a year in which all
#'   the claimants are of that age.
#' * With `exposure`, a fitted row has its own. So has a row of `newdata` that has its column.
#'
#' @section What an event is:
#' * `events = "each"`: every row is an event.
#' * `events = "sum"`: the rows of one time are added up, and the fit is of those sums. Rows of
#'   different groups, covariates or clusters stay apart. To sum a storm of several days, give
#'   all its rows one date.
#' * `events = "peak"`: a flood that lasts for days is one event. Figures in years are then from an
#'   adaptive fit to the peaks alone, and their limits allow for what dependence is left. A peak is
#'   the largest value of its time, and of the distance over which large values are seen to come
#'   together. That is at most a third of the root of `n` rows, and an eighth of a year. A named
#'   `cluster` that is no longer has one peak at most.
#'
#' If `events` is not given, a yearly layer counts each row, and return levels and periods count
#' peaks. But they too count each row if some rows share a time, as claims do. In a list of events
#' whose large values come together, they warn that `events` should settle it. The chance of at
#' least one event is always that of a peak. A call with `per_year` or `theta` looks for no peaks.
#'
#' @section Trends:
#' A dated adaptive fit warns if its large values, or its events, have become more or less
#' common, and by a quarter or more at the end of the record. The warning has the class
#' `maxspectrum_warning_trend`, and where it can, gives a call that allows for it. The slope is set
#' against the scatter of the years round it, so seasons, storms and wet years are no trend. A
#' record of under two years is not checked, and a faint trend in a short one is often missed.
#'
#' @section Historical floods:
#' Give a row for every year, with a year in which no flood passed a known mark as an
#' [interval][maxspectrum-data] below that mark. `vignette("records")` has an example. Old floods
#' may also be given alone, with their mark as `observed_above`. That gives wider limits, since the
#' quiet years then say nothing.
#'
#' @section Periods and annual maxima:
#' The `T`-year level is passed by one event in `T` years on average. The largest value of a
#' year passes it with the chance `1 - exp(-1 / T)`: 0.39 for 2 years, and nearly `1 / T`
#' from 10 on. For a record of annual maxima that chance is `1 / T` itself, as is the custom.
#' In a regression the level is that for covariates held as they are in `newdata`.
#'
#' @param time When each row happened: dates, times, text, date codes or numbers of years; see
#'   [maxspectrum-time]. They may be in any order and may repeat, but every value needs one. With
#'   a formula it is looked up in `data`. It selects the adaptive fit if `method` is not given.
#' @param years The length of the record: one number, or one for each group.
#' @param record How to read the times: as annual `"maxima"`, as a regular `"series"` or as a list
#'   of `"events"`. By default it is guessed, and the print-out says how.
#' @param events What one event is: a cluster's `"peak"`, `"each"` row, or the `"sum"` of the rows
#'   of one time.
#' @param exposure For a list of events, the size of the book at each row's time. With a formula
#'   it is looked up in `data`.
#' @name maxspectrum-time
#' @usage NULL
#' @examples
#' fit <- fit_tail(loss ~ 1, danish_fire, time = date)
#' fit
#' return_level(fit, c(10, 100))
#' return_period(fit, 300, within = 5)
#' tail_layer(fit, 50, 50, per = "year")
#'
#' # The total of each day, and a book that grew by 4% a year.
#' return_level(fit_tail(loss ~ 1, danish_fire, time = date, events = "sum"), 100)
#' size <- 1.04^(as.numeric(format(danish_fire$date, "%Y")) - 1990)
#' grown <- fit_tail(loss ~ 1, danish_fire, time = date, exposure = size)
#' tail_layer(grown, 50, 50, per = "year", exposure = 1.04)
#'
#' # The same dates as text, and as the serial numbers of a spreadsheet.
#' fit_tail(loss ~ 1, danish_fire, time = format(date, "%d.%m.%Y"))
#' serial <- as.numeric(danish_fire$date) + 25569
#' try(fit_tail(danish_fire$loss, time = serial))
#' fit_tail(danish_fire$loss, time = as.Date(serial, origin = "1899-12-30"))
NULL
