loss <- danish_fire$loss

pareto_sample <- withr::with_seed(1, runif(5000)^-0.5)

is_plottable <- function(result) !inherits(result, c("htest", "tail_risk"))

pareto <- function(n, alpha = 2) runif(n)^(-1 / alpha)

frechet <- function(n, alpha = 1.5) rexp(n)^(-1 / alpha)

max_autoregressive <- function(n, theta) {
  Reduce(function(last, z) max((1 - theta) * last, theta * z), 1 / rexp(n), accumulate = TRUE)
}

reference_data <- function(name) {
  folder <- Sys.getenv("MAXSPECTRUM_REFERENCE_DATA")
  skip_if(folder == "", "MAXSPECTRUM_REFERENCE_DATA is not set")
  read.csv(file.path(folder, paste0(name, ".csv")))
}

# A result of each class, from the Danish data.
every_result <- function() {
  withr::local_seed(1)
  x <- loss[1:300]
  list(
    disjoint = maxspectrum(x), order_free = maxspectrum(x, "all"),
    gls = fit_tail(x), adaptive = fit_tail(x, "adaptive"),
    groups = fit_tail(x ~ half, data = data.frame(x, half = rep(c("a", "b"), each = 150))),
    bootstrap = permutation_bootstrap(fit_tail(x), 100),
    scale_path = scale_path(x, n_perm = 100), tail_path = tail_path(x, k = 1:50),
    extremal_index = extremal_index(x),
    described = fit_tail(pmin(x, 20), censored = x >= 20, weights = 1 + seq_along(x) %% 2),
    risk = tail_quantile(fit_tail(x, "adaptive"), 0.01), test = tail_test(x),
    comparison = compare_tails(a = fit_tail(x, "adaptive"), b = fit_tail(x^2, "adaptive")),
    rolling = quietly(rolling_tail(x, 200, 50))
  )
}
