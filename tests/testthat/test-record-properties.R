# What must hold of the rate, whatever the record.

skip_on_cran()

# Rows of a random kind of record, in random order.
random_record <- function() {
  start <- as.Date("1990-01-01") + sample.int(365, 1)
  n <- sample(150:400, 1)
  time <- switch(sample(5, 1),
    start + sample.int(4000, n, replace = TRUE), sample(2001:2012, n, replace = TRUE),
    start + sample.int(1.1 * n, n), 1700 + sample.int(1.1 * n, n), 2000 + 9 * runif(n)
  )
  data.frame(time, x = pareto(n, runif(1, 1.5, 3)))
}

yearly_figures <- function(fit, columns = figure_columns) {
  tables <- quietly(list(tail_layer(fit, 2, 10, per = "year"), return_level(fit, 50)))
  lapply(tables, function(table) unname(as.matrix(plain_table(table)[columns])))
}

for_records <- function(check) {
  for (seed in 1:12) withr::with_seed(seed, quietly(check(random_record())))
}

test_that("counts equal repeated rows", {
  for_records(function(rows) {
    rows$n <- rep_len(one_of(list(1, 3, sample(0:3, nrow(rows), TRUE))), nrow(rows))
    repeated <- rows[rep(seq_len(nrow(rows)), rows$n), ]
    events <- one_of(list(NULL, "peak", "sum"))
    if (all(rows$n == 1) || !is.object(rows$time)) events <- NULL
    expect_equal(
      yearly_figures(fit_tail(x ~ 1, rows, time = time, counts = n, events = events)),
      yearly_figures(fit_tail(x ~ 1, repeated, time = time, events = events))
    )
  })
})

test_that("zero weights equal dropped rows", {
  for_records(function(rows) {
    rows$w <- runif(nrow(rows), 1, 2) * (runif(nrow(rows)) < one_of(c(0.5, 0.95)))
    expect_equal(
      yearly_figures(fit_tail(x ~ 1, rows, time = time, weights = w)),
      yearly_figures(fit_tail(x ~ 1, rows, time = time, weights = w, subset = w > 0))
    )
  })
})

test_that("a window equals its own fit", {
  for_records(function(rows) {
    rows <- rows[order(rows$time), ]
    figures <- yearly_figures(rolling_tail(x ~ 1, rows, 100, 40, time = time))
    own <- lapply(list(1:100, 41:140), function(i) fit_tail(x ~ 1, rows[i, ], time = time))
    expect_equal(lapply(figures, utils::head, 1), yearly_figures(own[[1]]))
    # Later windows have draws of their own, so their limits differ a little.
    expect_equal(sapply(figures, `[`, 2, 1), unlist(yearly_figures(own[[2]], "estimate")))
  })
})

test_that("a group equals its own fit over the shared record", {
  for_records(function(rows) {
    rows$group <- sample(3, nrow(rows), replace = TRUE)
    whole <- fit_tail(x ~ 1, rows, time = time)$record
    if (whole$kind != "events") {
      rows <- transform(rbind(rows, rows), group = rep(1:2, each = nrow(rows)))
    }
    own <- fit_tail(
      x ~ 1, rows, time = time, subset = group == 1, years = if (whole$kind == "events") whole$years
    )
    figures <- yearly_figures(fit_tail(x ~ group, rows, time = time))
    expect_equal(lapply(figures, utils::head, 1), yearly_figures(own))
  })
})

test_that("the order of the rows changes nothing", {
  for_records(function(rows) {
    expect_equal(
      yearly_figures(fit_tail(x ~ 1, rows, time = time)),
      yearly_figures(fit_tail(x ~ 1, rows[order(rows$time), ], time = time))
    )
  })
})
