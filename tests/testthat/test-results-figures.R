# Version 0.3.0 saved these fits with their figures.
saved <- readRDS(test_path("saved", "format-3-figures.rds"))
fits <- list(saved = saved$fits, new = quietly(pinned_fits()))

gap <- function(now, before) max(abs(log(now / before))[now != before], 0)

for (age in names(fits)) {
  figures <- lapply(fits[[age]], pinned_figures)
  # A saved straight line stays as it is, but an adaptive one may be fitted better.
  is_kept <- grepl(c(saved = "^paper|disjoint", new = "^paper")[[age]], names(figures))

  test_that(paste("the paper's figures, limits and samples are as released:", age), {
    expect_equal(figures[is_kept], saved$figures[is_kept], tolerance = 1e-13)
    expect_identical(figures$paper$samples, saved$figures$paper$samples)
  })

  test_that(paste("other estimates are near those released:", age), {
    for (name in names(figures)[!is_kept]) {
      now <- figures[[name]]$quantile
      before <- saved$figures[[name]]$quantile
      # Rows and pooled groups have further errors, and new ones have another model.
      has_effects <- grepl("regression|pooled", name)
      estimates <- function(all) unlist(lapply(all[[name]], function(table) cbind(table)[, 1]))
      if (has_effects && age == "new") {
        expect_lt(gap(now[, 1], before[, 1]), 0.3, label = name)
        next
      }
      expect_lt(gap(estimates(figures), estimates(saved$figures)), 0.08, label = name)
      expect_lt(gap(now, before), if (has_effects) 0.7 else 0.2, label = name)
    }
  })
}

test_that("fits of format 4, and the same fits made anew, give the figures that were saved", {
  saved <- readRDS(test_path("saved", "format-4-figures.rds"))
  for (name in names(saved$fits)) {
    fit <- saved$fits[[name]]
    before <- saved$figures[[name]]$quantile
    for (now in lapply(list(fit, fits$new[[name]]), function(own) pinned_figures(own)$quantile)) {
      expect_lt(gap(now[, "estimate"], before[, "estimate"]), 0.04, label = name)
      expect_lt(gap(now, before), 0.15, label = name)
    }
    expect_equal(
      unnamed(quietly(tail_layer(saved$distributions[[name]][1], 5, 20))),
      unnamed(quietly(tail_layer(tail_distribution(fit)[1], 5, 20)))
    )
  }
})

test_that("saved classical fits, priors, joint fits, paths and backtests still answer", {
  saved <- readRDS(test_path("saved", "format-4-evidence.rds"))
  expect_equal(later_figures(saved$results), saved$figures, tolerance = 0.05)
  withr::local_pdf(NULL)
  for (result in saved$results) {
    expect_match(printed(result), "shape|alpha|chi|loss")
    expect_identical(quietly(plot(result)), result)
  }
})
