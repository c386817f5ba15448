# Return levels of dated series, with no argument but the period.

source("bench/common.R")
source("bench/series-models.R")
source("bench/annual-maxima.R")

days <- as.Date("2000-01-01") + seq_len(n) - 1
month <- as.POSIXlt(days)$mon + 1
seasonal <- function() models$max_ar_0.5$sample() * 2^(cospi(2 * as.POSIXlt(days)$yday / 365) / 2)
series <- c(lapply(models, `[[`, "sample"), list(
  seasonal = seasonal, summer_only = function() replace(seasonal(), !month %in% 4:10, NA)
))

# Ten years hold one event above the true level on average, and so none with the chance 1 / e.
cells <- over_grid(crossing(series = names(series)), 9000, function(cell) {
  sample <- series[[cell$series]]
  decades <- replicate(2000, tapply(sample()[1:7304], gl(2, 3652), max, na.rm = TRUE))
  truth <- quantile(decades, exp(-1), names = FALSE)
  runs <- replicate(500, {
    x <- sample()
    found <- quietly(return_level(fit_tail(x[!is.na(x)], time = days[!is.na(x)]), 10))
    c(log(found$estimate / truth), covers(found[3:4], truth), log(found$upper / found$lower))
  })
  list(error = rms(runs[1, ]), coverage = mean(runs[2, ]), width = median(runs[3, ]))
})
store(cells, "years", "500 daily series of 22 years a row.")

if (!has_reference_data) quit()

records <- rbind(
  crossing(file = "danube_daily", site = c("g1", "g2")),
  crossing(file = "colorado_daily", site = paste0("USC00050", c(263, 454, 848, 950)))
)
cells <- over_grid(records, 9500, function(cell) {
  rows <- na.omit(data.frame(
    x = reference_column(cell$file, cell$site), date = as.Date(reference_column(cell$file, "date"))
  ))
  years <- split(rows, format(rows$date, "%Y"))
  # A year with long gaps may have missed its maximum.
  years <- years[vapply(years, nrow, 0L) >= 0.9 * max(vapply(years, nrow, 0L))]
  maxima <- vapply(years, function(year) max(year$x), 0)
  scores <- replicate(200, {
    seen <- sample.int(length(years), 15)
    fit <- quietly(fit_tail(x ~ 1, do.call(rbind, years[seen]), time = date))
    levels <- list(quietly(return_level(fit, 1 / chances))$estimate, by_moments(maxima[seen]))
    t(vapply(levels, function(level) colMeans(score_levels(level, maxima, seen)), numeric(2)))
  })
  columns <- c("loss", "rival_loss", "breaches", "rival_breaches")
  as.list(stats::setNames(c(apply(scores, 1:2, mean)), columns))
})
cells$file <- sub("_daily", "", cells$file)
cells <- rbind(cells, cbind(site = "mean", aggregate(cells[-1:-2], cells["file"], mean)))
cells <- cells[order(cells$file), ]
store(
  data.frame(record = paste0(cells$file, ", ", cells$site), cells[-1:-2]), "years-real",
  "200 random choices of 15 years from each record."
)
