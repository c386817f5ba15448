# Calls every function of the binding, to succeed and to fail. `make torture` runs it with the
# argument "gctorture", which collects garbage at every allocation, and then under valgrind.

library(maxspectrum)

x <- danish_fire$loss[1:300]
spectrum <- maxspectrum(x)
free <- maxspectrum(x, censored = x > 50, weights = 1 / x)
posterior <- fit_tail(x, "adaptive")$posterior
sorted <- sort(x, decreasing = TRUE)
long <- rep_len(x, 2^20 + 5)
batch <- list(seed = 1, threads = 2, from = 0, to = 1000)
settings <- list(z = 2, back_start = 4)
request <- list(
  figure = "layer", each = 2, at = 1:2 + 0, spans = c(5, Inf), limits = Inf, shares = 1,
  level = 0.9, contrast = "ratio", draws = TRUE
)
sample <- list(kind = "sample", spectrum = free)
moved <- list(
  recipes = list(list(kind = "moved", mean = c(0, 0), covariance = diag(2))),
  usual = list(spectrum = free, origin = 0, pivot = 1), rows = list(columns = 1:2 + 0, count = 2)
)
design <- list(
  blocks = list(list(values = c(-1, 1), width = 1, index = rep(1:2, 150))), may_move = TRUE,
  sets = list(list(
    count = 1, term = 1, is_curve = FALSE, is_random = FALSE, moves_spread = TRUE,
    moves_shape = TRUE, is_free = FALSE
  ))
)
joint <- suppressWarnings(joint_tail(cbind(a = x, b = x + rev(x), c = rev(x))))$table
margins <- list(recipes = rep(list(sample), 3))
event <- list(table = joint, when = "any", margins = margins, events = list())
classical <- fit_tail(x, "gpd", threshold = 5)["likelihood"]
cells <- list(
  counts = c(9, 14, 11), exposures = rep(1, 3), years = 1:3, columns = rep(1, 3), bends = 0L,
  compound = 1
)
large <- list(found = c(1, 2, 9, 20), due = rep(8, 4), variance = 1)
parts <- list(size = rep(60, 5), group = 1:5 + 0, first_tested = rep(1, 5))

calls <- alist(
  rs_backtest_parts(x, parts, list(x[1:10]), 0.1, 0.9), rs_backtest_parts(x, list(), 1, 0.1, 0.9),
  rs_backtest_series(x, c(x, rev(x)), 20, 0.1, 0.9), rs_backtest_series(x, 1, 20, 0.1, 0.9),
  rs_breach_tests(x, rev(x), 2 * rev(x), 0.1), rs_breach_tests(x, 1, NULL, 0.1),
  rs_codes(maxspectrum(c(x, 99999))), rs_codes(list()), rs_may_hold_codes(x, range(x)),
  rs_design_effects(list(x = list(x), cluster = list(rep(1:60, 5))), "right", FALSE, 1L),
  rs_is_sorted(sorted), rs_large_values(list(x = list(x)), "right", rep(1:3, 100), 3),
  rs_rate(cells), rs_rate(list()), rs_trend(large, 1, 1),
  rs_share_spread(c(3, 5), c(3, 5, 8, 8), 2), rs_shares(c(3, 5), c(3, 5, 8, 8), 8, 1),
  rs_classical(list(list(values = x), list(values = x, threshold = 5), list(values = 1)), 2L),
  rs_classical_limits(classical, 0.9), rs_classical_limits(list(), 0.9),
  rs_joint_cells(list(x, 1:300), list("right", "left"), 2L), rs_joint_cells(list("a"), list(1), 1L),
  rs_joint_opposed(joint), rs_joint_opposed(replace(joint, "cells", list(joint$cells[1:2]))),
  rs_joint_summary(joint), rs_joint_summary(list()), rs_joint_dependence(joint, 0.9, TRUE, 2L),
  rs_joint_figures(event, list(figure = "probability", each = 1, at = 7:9 + 0, level = 0.9), 2L),
  rs_joint_sample(joint, margins, list(rows = 9, picks = 0:1, seed = 1), 2L),
  rs_append(NULL, list(x, c(x, NA), numeric()), "right", 1L),
  rs_append(list(), list(x), "left", 1L),
  rs_append(spectrum, list(long), "both", 2L), rs_pool(spectrum, spectrum),
  rs_tally(list(x = list(x - 2, 1:99, "a", long)), "right", 2L),
  rs_tally(list(x = list(long), weights = list(long), censored = list(long > 9)), "right", 2L),
  rs_pool_tallies(list(free, free)), rs_pool_tallies(list(1)), rs_survival(free),
  rs_covariance(300, "all"), rs_gls(list(spectrum, free, 1), settings, 1L),
  rs_adaptive(rep(list(spectrum, free, NULL), 3), 2L), rs_mixture_quantiles(posterior, c(0.1, 0.9)),
  rs_figures(list(recipes = list(sample, sample)), request, 1L), rs_hill(free, c(9, 1e9)),
  rs_compare(rep_len(x, 1803), -1:1 + 0, list(z = 2, level = 0.9)),
  rs_mixture_variance(posterior), rs_shuffled(7),
  rs_log_moments(list(fitted = c(2, 3), draws = rep_len(x, 1202)), c(0, 1)),
  rs_pooled_index(posterior, c(0.1, 0.1), posterior, 0.5),
  rs_descending(x, "left"), rs_descending(numeric(), "left"), rs_permutation_work(sorted, 1),
  rs_permutations(sorted, 1, batch), rs_permutations(sorted, 5, batch),
  rs_block_resamples(x, "right", 16, "all", batch), rs_extremal_index(c(NA, x), "right"),
  rs_inflation(x, "right", 3, 16), rs_rolling(x, 0:99 + 0, 200:299 + 0, FALSE, 0.9, 2L),
  rs_split(x, rep(1:3, 100), 4), rs_split(x > 2, rep(3:1, 100), 3), rs_split(1:2, 2:3, 2),
  rs_fit_groups(list(x = list(x, 1, c(x, 1e9))), free, NULL, 2L),
  rs_fit_groups(list(x = list(x, 1:9)), spectrum, settings, 1L),
  rs_prior(), rs_crowded(list(low = x[1:9], high = 2 * x[1:9], n = x[1:9]), free),
  rs_is_dependent(list(x, 1:99), "left", 1L), rs_cluster_reach(x, 5), rs_peaks(x, 1:300 + 0, 3),
  rs_regression(list(x = list(x)), "right", design, 1L), rs_own_shares(x, 0.5),
  rs_pool_groups(list(x = list(x)), "right", rep(1:3, 100), 3L, 1L),
  rs_uneven_groups(list(x = list(x)), "right", rep(1:3, 100), 3L, 1L),
  rs_figures(moved, request, 2L), rs_figures(list(recipes = list(1)), request, 1L)
)
binding <- asNamespace("maxspectrum")
stopifnot(setequal(ls(binding, pattern = "^rs_"), sapply(calls, function(call) deparse(call[[1]]))))

run <- function() lapply(calls, eval, as.list(globalenv()), binding)
expected <- run()
invisible(compiler::enableJIT(0))
gctorture("gctorture" %in% commandArgs())
tortured <- run()
gctorture(FALSE)
stopifnot(identical(tortured, expected))
cat(length(calls), "calls gave the same results.\n")
