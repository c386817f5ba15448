# Return levels from short records of annual maxima, scored on each site's other years.

source("bench/common.R")
source("bench/annual-maxima.R")

if (!has_reference_data) {
  message("The real data are not at hand, so the stored results stay.")
  quit()
}
maxima <- data.frame(sapply(
  c("network", "site", "value"), reference_column, file = "annual_maxima", simplify = FALSE
))

# Each takes a list of records, and gives a column of levels for each.
each_site <- function(method) function(records) vapply(records, method, chances)

methods <- list(
  adaptive = each_site(
    function(x) quietly(tail_quantile(fit_tail(x, "adaptive"), chances))$estimate
  ),
  pooled = function(records) {
    fits <- quietly(fit_tail(values ~ ind, stack(records), pool = TRUE))
    matrix(quietly(tail_quantile(fits, chances))$estimate, length(chances))
  },
  l_moments = each_site(by_moments)
)

score_sites <- function(sites, years, method) {
  seen <- lapply(lengths(sites), sample.int, years)
  levels <- method(Map(`[`, sites, seen))
  do.call(rbind, Map(score_levels, asplit(levels, 2), sites, seen))
}

grid <- crossing(years = c(5, 15, 32), network = unique(maxima$network), method = names(methods))
grid <- grid[grid$years > 5 | grid$method == "pooled", ]
cells <- over_grid(grid, 0, function(cell) {
  # Every method sees the same years.
  set.seed(23000 + cell$years)
  sites <- with(maxima[maxima$network == cell$network, ], split(value, site))
  scores <- replicate(20, score_sites(sites, cell$years, methods[[cell$method]]), FALSE)
  as.list(colMeans(do.call(rbind, scores)))
})
print(cells, digits = 3, row.names = FALSE)
rows <- lapply(split(cells, cells[c("method", "years")], drop = TRUE), function(cell) {
  cbind(
    cell[1, c("years", "method")], loss = geometric_mean(cell$loss), breaches = mean(cell$breaches)
  )
})
store(do.call(rbind, rows), "stations", "20 random records from each of 287 sites.")
