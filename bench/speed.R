# The package beside its baselines, in one run.

source("bench/common.R")
source("bench/plain-r.R")

bare <- tempfile(fileext = .Platform$dynlib.ext)
stopifnot(system2("rustc", c(
  "--edition 2021 -O -C target-cpu=native --crate-type cdylib bench/bare_read.rs -o", bare
)) == 0)
dyn.load(bare)

compare <- function(job, baseline, ours, theirs, rounds = 11, threads = cores) {
  rlang::local_options(maxspectrum.threads = threads)
  ms <- 1000 * race(ours, theirs, rounds = rounds)
  data.frame(job, threads, baseline, ms = ms[[1]], baseline_ms = ms[[2]], ratio = ms[[1]] / ms[[2]])
}

set.seed(1)
x <- 1 / runif(2^26)
scan <- "fit_tail(), 2^26 values"
fit <- function() quietly(fit_tail(x))
stopifnot(max(abs(fit()$spectrum$mean_log2_max - r_spectrum(x))) < 1e-10)
cat("fit_tail() on 512 MB raises peak memory by", round(peak_megabytes(fit()), 1), "MB.\n")
rows <- list(
  compare(scan, "bare read", fit, function() .Call("bare_read", x, cores), 31),
  compare(scan, "bare read", fit, function() .Call("bare_read", x, 1), 31, threads = 1),
  compare(scan, "max()", fit, function() max(x)),
  compare(scan, "vectorised R", fit, function() r_spectrum(x), 3)
)

permutations <- function(job, fit, n_perm, threads = cores) {
  compare(
    job, "vectorised R", function() permutation_bootstrap(fit, n_perm),
    function() r_permutations(fit$values, fit$weights["H", ], n_perm), 5, threads
  )
}
danish <- fit_tail(danish_fire$loss)
million <- x[1:1e6]
rows <- c(rows, list(
  permutations("10,000 permutations, Danish data", danish, 10000),
  permutations("10,000 permutations, Danish data", danish, 10000, threads = 1),
  permutations("64 permutations, 10^6 values, j1 = 1", fit_tail(million, j1 = 1), 64),
  permutations("64 permutations, 10^6 values, j1 = 10", fit_tail(million, j1 = 10), 64)
))

adaptive <- function(values, ...) {
  arguments <- list(values, method = "adaptive", ...)
  function() quietly(do.call("fit_tail", arguments))
}
large <- "Adaptive fit, 2^26 values"
megabytes <- peak_megabytes(adaptive(x)())
on_random <- "the same on random doubles"
rows <- c(rows, list(
  compare(large, "max()", adaptive(x), function() max(x)),
  compare(large, "bare read", adaptive(x), function() .Call("bare_read", x, cores), 31),
  compare(paste0(large, ", sorted"), on_random, adaptive(sort(x, method = "radix")), adaptive(x)),
  compare(paste0(large, ", small integers"), on_random, adaptive(as.integer(sqrt(x))), adaptive(x))
))
x <- x[1:1e7]
few <- x[1:8192]
rows <- c(
  rows,
  list(compare("Adaptive fit, 8,192 values", "sort()", adaptive(few), function() sort(few), 501))
)

incomplete <- lapply(c(2000, 1e7), function(n) {
  y <- x[1:n]
  floor <- sample(c(1, 1.5, 3), n, TRUE)
  fits <- list(
    censored = adaptive(pmin(y, 100), censored = y > 100),
    weighted = adaptive(y, weights = runif(n)),
    "with deductibles" = adaptive(y * floor, observed_above = floor),
    "below a ceiling" = adaptive(1 / runif(n, 0.01, 1), observed_below = 100)
  )
  jobs <- paste0("Adaptive fit, ", if (n < 1e7) "2,000" else "10^7", " values, ", names(fits))
  Map(compare, jobs, "the same, complete", fits, list(adaptive(y)), if (n < 1e7) 201 else 11)
})
rows <- c(rows, unlist(incomplete, FALSE))

ids <- sample.int(1e4, 1e6, replace = TRUE)
for (labels in list(ids, paste0("id", ids))) {
  job <- paste("10^6 values in 10,000 clusters,", if (is.character(labels)) "named" else "numbered")
  with_clusters <- adaptive(million, cluster = labels)
  rows <- c(rows, list(compare(job, "the same, without", with_clusters, adaptive(million))))
}

x <- x[1:2e6]
rm(incomplete)
invisible(gc())
group <- rep(1:10000, 200)
medians <- function() tapply(x, group, median)
small <- adaptive(x[1:2000])
fit <- small()
exceedances <- 10^-runif(1000, 1, 5)
thousand <- adaptive(x[1:2e5] ~ rep(1:1000, 200))
groups <- thousand()
covariates <- data.frame(age = runif(2e4), region = gl(4, 5000))
covariates$loss <- exp(covariates$age) * x[1:2e4]
regress <- function(formula) function() quietly(tail_regression(formula, covariates))
quantiles_of <- function(fit) {
  force(fit)
  function() quietly(tail_quantile(fit, 0.01))
}
sorted <- ave(few, seq_along(few) %/% 400, FUN = sort)
windows <- function() for (start in 0:999) confint(adaptive(x[5 * start + 1:1000])())
rows <- c(rows, list(
  compare(
    "10,000 groups of 200", "tapply(median)", function() quietly(fit_tail(x ~ group)), medians, 7
  ),
  compare("10,000 groups of 200, adaptive", "tapply(median)", adaptive(x ~ group), medians, 7),
  compare(
    "1,000 quantiles of 2,000 values", "the fit", function() tail_quantile(fit, exceedances),
    small, 101
  ),
  compare("A quantile for each of 1,000 groups", "the fit", quantiles_of(groups), thousand),
  compare(
    "Quantiles for 20,000 rows, of two terms", "the fit",
    quantiles_of(regress(loss ~ age + region)()), regress(loss ~ age + region)
  ),
  compare(
    "The same, one of them smooth", "the fit", quantiles_of(regress(loss ~ s(age) + region)()),
    regress(loss ~ s(age) + region)
  ),
  compare(
    "1,000 windows of 1,000", "A loop over fit_tail()",
    function() quietly(rolling_tail(x[1:5995], 1000, 5)), windows, 7
  ),
  compare(
    "A fit that warns, 8,192 values", "one that does not",
    function() suppressWarnings(fit_tail(sorted)), function() suppressWarnings(fit_tail(few)), 501
  )
))

# Each in a fresh process, as R keeps memory that it has had before.
group_megabytes <- function(size) {
  callr::r(args = list(size), function(size) {
    source("bench/common.R")
    x <- 1 / runif(1e5 * size)
    group <- rep(1:1e5, size)
    peak_megabytes(quietly(fit_tail(x ~ group, method = "adaptive")))
  })
}
by_groups <- round(vapply(c(20, 50, 200), group_megabytes, 0))

row_megabytes <- callr::r(function() {
  source("bench/common.R")
  rows <- data.frame(age = runif(1e6), region = gl(4, 1, 1e6))
  fit <- tail_regression(exp(age) / runif(2000) ~ s(age) + region, rows[1:2000, ])
  peak_megabytes(quietly(tail_quantile(fit, 0.01, newdata = rows)))
})

kernels <- read.table(text = system2("cargo", stdout = TRUE, c(
  "run --quiet --release --manifest-path src/rust/Cargo.toml -p maxspectrum-core --example kernels"
)))
rows <- c(rows, list(data.frame(
  job = sprintf("Portable kernel, 2^%d values", log2(kernels[[1]])), threads = 1, baseline = "AVX2",
  ms = kernels[[2]], baseline_ms = kernels[[3]], ratio = kernels[[2]] / kernels[[3]]
)))

store(
  do.call(rbind, rows), "speed",
  paste0(
    "Median times of alternating runs. The adaptive fit of 2^26 values (512 MB) raised peak ",
    "memory by ", round(megabytes, 1), " MB, and those of 100,000 groups of 20, 50 and 200 by ",
    by_groups[1], ", ", by_groups[2], " and ", by_groups[3], " MB. Quantiles for a million rows ",
    "of a regression raised it by ", round(row_megabytes), " MB."
  ),
  timed = TRUE
)
