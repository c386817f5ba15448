# Tails that depend on covariates: made-up designs, real files and timings. With the argument
# `time`, the timings alone, which take six minutes.

source("bench/common.R")
source("bench/designs.R")

measure_design <- function(design) {
  rowMeans(replicate(200, {
    fit <- quietly(tail_regression(smooths, draw_rows(2000, design)))
    fresh <- draw_rows(500, design)
    found <- quietly(predict(fit, fresh, 0.001))
    truth <- design(fresh, 0.001)
    c(
      error = rms(log(found$estimate / truth)),
      coverage = mean(found$lower <= truth & truth <= found$upper),
      width = median(log(found$upper / pmax(found$lower, 0))),
      false_alarms = mean(tidy(fit, coefficients = FALSE)$p.value[3:4] < 0.05)
    )
  }))
}

files <- list(
  belgian_motor = claim ~ s(age) + s(bonus_malus) + s(power) + s(car_age) + coverage + fuel,
  australian_injury = claim ~ s(op_time) + s(accident_month) + n_injured + legal,
  rand_medical = expense ~ s(age) + s(diseases) + coinsurance + female + phys_limit,
  king_county_houses = price ~ s(sqft_living) + s(lat) + s(lon) + grade + view,
  census80_wages = wage ~ s(educ) + age + black
)

# The quantile loss of the logs in the rows left out, over that of the whole file's own quantile.
measure_file <- function(name) {
  columns <- all.vars(files[[name]])
  d <- na.omit(
    data.frame(
      sapply(columns, reference_column, file = paste0("covariates_", name), simplify = FALSE)
    )
  )
  loss <- function(y, q, p) mean(pmax((1 - p) * log(y / q), -p * log(y / q)))
  rowMeans(replicate(20, {
    seen <- sample.int(nrow(d), 2000)
    fit <- quietly(tail_regression(files[[name]], d[seen, ]))
    y <- d[-seen, 1]
    scores <- vapply(c(0.01, 0.001), FUN.VALUE = numeric(2), function(p) {
      q <- quietly(predict(fit, d[-seen, ], p))$estimate
      c(loss(y, q, p) / loss(y, quantile(d[[1]], 1 - p), p), mean(y > q) / p)
    })
    c(loss = mean(scores[1, ]), breaches_100 = scores[2, 1], breaches_1000 = scores[2, 2])
  }))
}

if (identical(commandArgs(TRUE), "time")) {
  set.seed(1)
  d <- draw_rows(2000, designs$tanh)
  ours <- function() quietly(tail_regression(smooths, d))
  small <- race(ours, function() mgcv::gam(smooths, data = d, method = "REML"), rounds = 5)
  d <- draw_rows(1e6, designs$tanh)
  megabytes <- peak_megabytes(ours())
  large <- race(ours, function() mgcv::bam(smooths, data = d, discrete = TRUE), rounds = 3)
  plain <- race(function() mgcv::bam(smooths, data = d), rounds = 1)
  store(name = "regression-time", timed = TRUE, data.frame(
    rows = c(2000, 1e6, 1e6), peer = c("gam(method = \"REML\")", "bam()", "bam(discrete = TRUE)"),
    peer_seconds = c(small[2], plain, large[2]), seconds = c(small[1], large[1], large[1]),
    megabytes = c(NA, megabytes, megabytes)
  ), "Four smooths. mgcv fits the mean of a normal law.")
  quit()
}

cells <- over_grid(crossing(design = names(c(designs, further))), 31000, function(cell) {
  as.list(measure_design(c(designs, further)[[cell$design]]))
})
six <- cells[seq_along(designs), ]
mean <- data.frame(design = "these six", error = geometric_mean(six$error), t(colMeans(six[-1:-2])))
store(
  rbind(six, mean, cells[-seq_along(designs), ]), "regression",
  "200 samples of 2,000 rows each; the 1 in 1,000 value at 500 new rows."
)

if (has_reference_data) {
  cells <- over_grid(
    crossing(file = names(files)), 32000, function(cell) as.list(measure_file(cell$file))
  )
  all <- data.frame(file = "all", as.list(colMeans(cells[-1])))
  store(
    rbind(cells, all), "regression-real",
    "20 samples of 2,000 rows, scored on the rest of each file."
  )
}
