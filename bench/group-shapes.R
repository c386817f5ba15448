# Groups and covariates whose place, spread and shape differ apart from each other. An argument, if
# there is one, is added to the seeds.

source("bench/common.R")
source("bench/group-designs.R")

seed <- 50000 + as.numeric(c(commandArgs(TRUE), 0)[1])

cells <- over_grid(crossing(pair = names(shape_pairs)), seed, function(cell) {
  as.list(rowMeans(replicate(300, score_pair(shape_pairs[[cell$pair]]))))
})
cells <- cbind(cells[1], shapes = ifelse(cells$pair %in% unequal, "unequal", "equal"), cells[-1])
store(cells, "group-shapes", paste(
  "300 samples of two groups of 1,000. Tests are at 5%, and the coverage is that of each group's",
  "1 in 1,000 value, by regression."
))

cells <- over_grid(crossing(region = names(regions)), seed + 100, function(cell) {
  as.list(rowMeans(replicate(200, score_region(regions[[cell$region]]))))
})
store(cells, "pooled-shapes", "200 samples of 20 sites of 50 years; the 100-year level of each.")

ways <- list(
  "default" = list(), "shrink = FALSE" = list(shrink = FALSE),
  "size alone, unshrunk" = list(shrink = FALSE, spread = ~1, shape = ~1)
)
cells <- over_grid(crossing(fit = names(ways)), seed + 200, function(cell) {
  set.seed(seed + 200)
  score_warming(ways[[cell$fit]], 400)
})
store(cells, "warming", paste(
  "400 samples of 70 yearly maxima. The 100-year level truly rises by 1.8, and the chance of 38",
  "degrees 14.6 times."
))
