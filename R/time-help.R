#' Dates, and figures in years
#'
#' A return level or a yearly price needs to know how many values occur in a year. A *dated fit*
#' works that out from the times of its values, so that [return_level()], [return_period()] and a
#' yearly [tail_layer()] need no `per_year`. All of this is the package's own, and is not in the
#' paper.
#'
#' A fit is dated if it is given `time`, or if its data are a `ts`, `zoo` or `xts` series. A
#' series is not dated if its index merely numbers the rows, which is assumed when the index
#' starts within 12 of 1 and rises in steps of 1.
#'
#' The fit has to decide which time was under observation, and what counts as one event. The
#' print-out says what it decided. Check that, and correct it with `record`, `years`, `events` and
#' `exposure`. `vignette("records")` and `vignette("time-series")` have examples, and the
#' [glossary][maxspectrum-glossary] defines the terms.
#'
#' @section Kinds of record:
#' The *record* is the time that was under observation. `record` states its kind, which is
#' otherwise guessed from the times.
#' * `"series"` is a regular series, such as daily rainfall. Gaps and missing values count as
#'   unobserved time, so they do not lower the yearly rate. Days of the week, hours or seasons
#'   that never appear are assumed to have no events. So trading days give about 252 values a
#'   year, and a record of April to October gives 214.
#' * `"maxima"` are annual maxima, for years that may start in any month. A missing year counts as
#'   unobserved. This is the guess if at most 5% of the rows share a year with another, and most
#'   rows are followed by one in the next year.
#' * `"events"` is anything else, such as a list of claims. The list is assumed to be complete
#'   from just before its first event to just after its last. It is assumed to cover whole years
#'   if its times are years or its events are seasonal. If that is wrong, give its length as
#'   `years`.
#'
#' Three cases are ambiguous, and figures in years then come with a warning:
#' * No year has two values and many have none. The empty years may have been unobserved or just
#'   quiet. Give `record`.
#' * Every year has about the same number of rows, as the annual maxima of several sites would.
#'   Give `record`. If you state `"maxima"` or `"series"`, rows that share a time are taken to be
#'   from different sites, and the figures are for one site.
#' * A list has many events in most years, and none in some. Give `years`.
#'
#' In the yearly rate, `counts` act as repeated rows, and rows with a weight of zero are left out.
#' Other `weights` are scaled to a mean of 1 in each group. In a list of events, a row whose value
#' is missing still counts as an event. So do the values that `observed_above` or `observed_below`
#' kept out of the data, whose number is estimated from the fitted distribution. Each window of
#' [rolling_tail()] has the record that a separate fit of it would have.
#'
#' @section What an event is:
#' * `events = "each"` counts every row as an event.
#' * `events = "sum"` adds up the rows that share a time, and fits those sums. Rows of different
#'   groups, covariates or clusters are not added together. To sum a storm of several days, give
#'   all its rows one date.
#' * `events = "peak"` declusters the data, so that a flood that lasts for days is one event.
#'   Figures in years then come from an adaptive fit to the peaks alone, and their intervals allow
#'   for any dependence that remains.
#'
#' A *peak* is a value that is the largest within a certain distance in time. That distance is the
#' one over which large values are seen to cluster. It is at most `sqrt(n) / 3` rows, for `n` rows
#' in all, and at most an eighth of a year. A `cluster` that you have named, and that lasts no
#' longer than that, has at most one peak.
#'
#' If `events` is not given, the choice depends on the figure:
#' * The yearly cost of a layer counts each row.
#' * Return levels and periods count peaks, unless some rows share a time, as claims often do;
#'   then they count each row. For a list of events whose large values cluster, they warn that you
#'   should choose `events`.
#' * The probability of at least one event, from `return_period(within = )`, always counts peaks.
#'
#' A call that gives `per_year` or `theta` does not look for peaks.
#'
#' @section Periods and annual maxima:
#' The `T`-year level is exceeded by one event in `T` years on average. The largest value of a
#' year then exceeds it with probability `1 - exp(-1 / T)`, which is 0.39 for 2 years and nearly
#' `1 / T` from 10 years on. For a record of annual maxima the package follows the usual
#' convention instead, and that probability is exactly `1 / T`. In a regression, the level is for
#' covariates that stay at their values in `newdata`.
#'
#' @section The rate of events:
#' The intervals allow for the uncertainty of the yearly rate of events. Its variance is that of a
#' Poisson count of the events, or of whole [clusters][maxspectrum-clusters] if those are given.
#' If the yearly counts are overdispersed, the intervals are wider, and the probability of at
#' least one event is smaller. Different years are assumed to be independent. The paper's fit
#' always uses the Poisson variance.
#'
#' `exposure` is the size of the whole portfolio at each row's time, such as the number of
#' policies in force. The rate of events is then assumed to be proportional to it. A time with no
#' row takes the exposure of the nearest row, and each group may have its own. Give the risk
#' function the `exposure` of the coming year, in the same unit; by default it uses the latest.
#'
#' @section Trends:
#' A dated adaptive or classical fit tests for a trend in the frequency of large values, and in that
#' of all events. It warns if it finds one that makes the frequency at the end of the record differ
#' from its mean by a quarter or more. The warning has the class `maxspectrum_warning_trend`, and
#' where possible it gives a call that allows for the trend.
#'
#' The test compares the slope with the scatter of the years about it, so seasons, storms and wet
#' years are not mistaken for a trend. A record of under two years is not tested, and a weak trend
#' in a short record is often missed.
#'
#' @section Groups:
#' Groups that are lists of events are assumed to have been observed for the whole time that the
#' table covers, unless `years` is given. There is a warning if the events of a group clearly fill
#' only part of that time. Groups that follow each other in time, as in `loss ~ year`, each have
#' their own period of observation. So does each series, and each record of maxima. A figure that
#' cannot be computed for one group is `NA`, with a warning.
#'
#' @section Regressions:
#' If a covariate such as the site splits the rows into separate series or records of maxima, each
#' row has the yearly rate of its own site. For a list of events the rate is modelled as follows.
#' * Each combination of the levels of the factors, and of variables that are 0 or 1, has its own
#'   rate, so their yearly costs add up to that of the whole portfolio. A combination with no
#'   events has no figure in years. But if the combinations have under five rows on average, each
#'   one's share of the events is shrunk towards the product of its levels' shares.
#' * The rate also depends on covariates that are functions of time: the date, the year, a yearly
#'   index, a smooth season, or a factor whose levels follow each other or last whole years. The
#'   log rate is linear in each, unless the counts show that it curves.
#' * The rate depends on no other covariate. So the figure for a claimant's age is that of a year
#'   in which all the claimants are of that age.
#' * With `exposure`, each fitted row uses its own exposure. So does a row of `newdata` that has
#'   that column.
#'
#' @section Historical floods:
#' Give a row for every year that was observed. A year in which no flood exceeded a known mark is
#' an [interval][maxspectrum-data] below that mark; `vignette("records")` has an example. You may
#' instead give only the old floods, with their mark as `observed_above`. That gives wider
#' intervals, because it does not use the quiet years.
#'
#' @section Dates as text:
#' Text and factors may be spelt as `"2001-12-31"`, `"31.12.2001"`, `"12/31/01"`, `"31 Dec 2001"`,
#' `"Monday, December 31st, 2001"` or `"31DEC2001"`. Months may be named in English, Danish,
#' Dutch, French, German, Italian, Portuguese or Spanish, whatever the locale. A time of day may
#' follow, with AM or PM and with an offset such as `Z` or `+01:00`. Without an offset it is taken
#' as UTC.
#'
#' The order of day, month and year is inferred from all the dates that have the same format. If
#' two orders are possible, an error shows both. Two-digit years are accepted only if it is clear
#' where the record starts, which in practice means a record of under 50 years. The record is put
#' in the latest century in which it ends no later than next year.
#'
#' A partial date, such as `"1869-07"`, `"07.1869"`, `"1939-00-00"`, `"1939"` or `"2001 Q3"`,
#' stands for the middle of its month, year or quarter. A column that has only years is kept as
#' years.
#'
#' Some climate models use a calendar of 360 days. It is recognised if the dates have no 31st, and
#' have either a 30 February, or a 29 February in three years that are not leap years. Otherwise
#' such an impossible day is read as the 28th, with a warning.
#'
#' @section Dates as numbers:
#' Codes such as `20011231`, `200112`, `2001365`, `31122001` and `200112312359` are read as dates.
#' Other numbers are read as years if they look like calendar years, or like the years of a
#' simulation that starts at 1. To state that numbers are years, wrap them in [I()], as in
#' `time = I(year)`, or give `years`.
#'
#' **Short codes** can be mistaken for years: `1903` may mean March or week 3 of 2019, and so may
#' `319`, `3.2019` and `2019.03`. If the digits of a column suggest such a code, a warning gives
#' the call that converts it. That becomes an error if the code runs through every month or week
#' of three years. Two-digit years that go from 99 to 00 get the warning too. Codes that all lie
#' within one year cannot be detected.
#'
#' **Counts of days or seconds** are how spreadsheets and databases store dates, but a count does
#' not say from when it starts. Numbers that look like such a count are an error, which shows the
#' calls that convert them.
#'
#' **Ambiguous numbers**, such as years before the present, are read as years. There is then a
#' warning of class `maxspectrum_warning_times`, from the fit and from each figure in years.
#' Numbers up to 11,000 are treated in this way, unless reading them as days reveals a weekly,
#' monthly or yearly pattern, or a span of whole calendar years. Days that are numbered from 1, or
#' that are all under 2,500, may be taken for years without a warning, so give them as dates or as
#' a [difftime].
#'
#' The index of a series is checked in the same way, but the error or the warning comes only when
#' you ask for a figure in years.
#'
#' @section Stray dates:
#' One wrong date can make a record seem many times as long as it is. So
#' `maxspectrum_warning_times` also names:
#' * a placeholder, such as 1900-01-01, 1970-01-01 or 9999-12-31, that lies far from the other
#'   dates, or a year such as 1900 that does so in a list of events;
#' * dates before the year 100, which usually come from a wrong format;
#' * in a list of six or more events a year, any few dates whose distance from the rest is at
#'   least half the span of the rest.
#'
#' No row is dropped. Correct the dates, or give `years`.
#'
#' @param time When each row happened: dates, times, text, date codes or numbers of years; see
#'   [maxspectrum-time]. They may be in any order and may repeat, but every value needs one. With
#'   a formula it is looked up in `data`. It selects the adaptive fit if `method` is not given.
#' @param years The length of the period of observation, in years: one number, or one for each
#'   group.
#' @param record How to read the times: as annual `"maxima"`, as a regular `"series"` or as a list
#'   of `"events"`. By default it is guessed, and the print-out says how.
#' @param events What counts as one event: the `"peak"` of a cluster of large values, `"each"`
#'   row, or the `"sum"` of the rows that share a time.
#' @param exposure For a list of events, the size of the portfolio at each row's time, such as the
#'   number of policies. With a formula it is looked up in `data`.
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
