# Version 0.3.0 saved these fits with their figures.
saved <- readRDS(test_path("saved", "format-3-figures.rds"))
fits <- list(saved = saved$fits, new = quietly(pinned_fits()))

gap <- function(now, before) max(abs(log(now / before))[now != before], 0)

for (age in names(fits)) {
  figures <- lapply(fits[[age]], pinned_figures)
  is_line <- grepl("^paper|disjoint", names(figures))

  test_that(paste("the paper's figures, limits and samples are as released:", age), {
    expect_equal(figures[is_line], saved$figures[is_line], tolerance = 1e-13)
    expect_identical(figures$paper$samples, saved$figures$paper$samples)
  })

  test_that(paste("other estimates are within a few percent of those released:", age), {
    for (name in names(figures)[!is_line]) {
      estimates <- function(all) unlist(lapply(all[[name]], function(table) cbind(table)[, 1]))
      expect_lt(gap(estimates(figures), estimates(saved$figures)), 0.04, label = name)
      # The limits of rows and of pooled groups have further errors.
      allowed <- if (grepl("regression|pooled", name)) 0.7 else 0.03
      moved <- gap(figures[[name]]$quantile, saved$figures[[name]]$quantile)
      expect_lt(moved, allowed, label = name)
    }
  })
}

test_that("fits and distributions of format 4 give the estimates that they were saved with", {
  saved <- readRDS(test_path("saved", "format-4-figures.rds"))
  for (name in names(saved$fits)) {
    fit <- saved$fits[[name]]
    before <- saved$figures[[name]]$quantile[, "estimate"]
    expect_lt(gap(pinned_figures(fit)$quantile[, "estimate"], before), 0.04, label = name)
    expect_equal(
      quietly(tail_layer(saved$distributions[[name]][1], 5, 20)),
      quietly(tail_layer(tail_distribution(fit)[1], 5, 20))
    )
  }
})
