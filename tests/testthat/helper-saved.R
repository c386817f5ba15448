# Results that first came with format 4, and the figures that a saved one must go on giving.

later_results <- function() {
  withr::local_seed(1)
  loss <- danish_fire$loss[1:400]
  quietly(list(
    gpd = fit_tail(loss, "gpd", threshold = 5), gev = fit_tail(loss[1:60], "gev"),
    prior = fit_tail(loss[1:60], prior = tail_prior(0.6, 0.1)),
    joint = joint_tail(cbind(a = loss, b = loss * rlnorm(400))),
    thresholds = threshold_path(loss, c(3, 5)), backtest = tail_backtest(danish_fire$loss)
  ))
}

later_figures <- function(results) {
  chance <- function(fit, q) quietly(tail_probability(fit, q))[figure_columns]
  c(
    lapply(results[c("gpd", "gev", "prior")], chance, 30),
    list(joint = chance(results$joint, c(30, 30)), backtest = tidy(results$backtest)["loss"])
  )
}
