#' maxspectrum: tail index estimation by the max-spectrum
#'
#' The package estimates the tail of a distribution from a sample, and from that gives extreme
#' quantiles, return levels and the prices of insurance layers, each with an interval.
#'
#' It implements the estimator of the tail index of Stoev, Michailidis and Taqqu (2011), which
#' these pages call *the paper's method*. Everything else that has no citation is the package's
#' own and is unpublished. That includes the *adaptive fit*, a Bayesian extension of the method
#' that needs no threshold, and all the risk figures.
#'
#' @section Where to start:
#' * `vignette("maxspectrum")` is a first analysis.
#' * [fit_tail()] fits a tail, and [tail_quantile()] and [return_level()] use the fit.
#' * [plot_return_levels()] sets several fits beside each other, and [tail_backtest()] checks
#'   predicted quantiles against data that were not used to make them. [threshold_path()] helps to
#'   choose the threshold of a [classical fit][maxspectrum-classical]. `vignette("evidence")` covers
#'   backtests, the classical fits and [priors][tail_prior].
#' * The [glossary][maxspectrum-glossary] defines the terms that these pages use.
#' * [maxspectrum-data], [maxspectrum-time] and [maxspectrum-clusters] show how to describe
#'   censored or weighted data, dated data and dependent rows.
#' * [maxspectrum-conditions] explains each warning.
#' * `vignette("model")` states the package's own methods, and [maxspectrum-accuracy] says how
#'   they were tested.
#'
#' @section Column names for intervals:
#' * `tidy()` always calls the limits of its `estimate` `conf.low` and `conf.high`.
#' * Any other table with one estimate in a row calls them `lower` and `upper`.
#' * A table with several estimates in a row puts each one's name first, as in `H_lower` and
#'   `alpha_upper`.
#'
#' @section Options:
#' `options(maxspectrum.threads = )` sets the number of threads, which is 2 by default. No result
#' depends on it. Results that are random, such as those of a bootstrap, can be repeated with
#' [set.seed()].
#'
#' `options(maxspectrum.fetch = c(65536, 4e6))` sets when the rows of a database table are read
#' into R. A table with up to the first number of rows is always read. One with up to the second
#' number is read if the call uses a function that the database cannot compute as R does. See
#' `vignette("large-data")`.
#'
#' @section Saved results:
#' Results are plain R values, so they can be saved with [saveRDS()] and sent to parallel workers.
#' Each records the version of its format, and later releases will open it.
#'
#' @references Stoev, S. A., Michailidis, G. and Taqqu, M. S. (2011). Estimating
#'   heavy-tail exponents through max self-similarity. *IEEE Transactions on
#'   Information Theory* 57(3). \doi{10.1109/TIT.2010.2103751}. These pages call
#'   it "the paper".
#' @name maxspectrum-package
#' @importFrom stats formula predict coef confint nobs quantile residuals simulate update vcov
#' @importFrom graphics lines
#' @importFrom rlang %||% .data
#' @useDynLib maxspectrum, .registration = TRUE
NULL

#' Glossary
#'
#' The terms that the help pages, vignettes and messages use, with their usual names in extreme
#' value theory.
#'
#' @section The tail:
#' * **alpha** is the *tail index* in
#'   \eqn{P(X > x) \sim (\sigma / x)^\alpha}{P(X > x) ~ (sigma / x)^alpha}. A tail of this form is
#'   a *power tail*, also called a Pareto-type tail. The smaller alpha is, the heavier the tail.
#'   The density falls with the exponent `alpha + 1`.
#' * **H** is `1 / alpha`, the extreme value index of a power tail. Other texts call it xi or
#'   gamma.
#' * **sigma** is the scale parameter in that formula, in the units of the data. These pages also
#'   call it the *level* of the tail.
#' * The **shape**, xi, is the extreme value index with its sign, as in the generalised Pareto and
#'   generalised extreme value distributions. It equals `H` for a power tail, is zero for a
#'   *light* tail such as the exponential, and is negative for a *bounded* one. See
#'   [tail_shape()].
#' * The **body** of a distribution is the part below its tail. The **top** is the part among and
#'   beyond the largest observations. A tail *sets in late* if it takes its final form only there.
#' * A **law** is a probability distribution, and to **pass** a value is to exceed it.
#' * The **hazard** at `x` is the cumulative hazard, `-log(P(X > x))`.
#'
#' @section The max-spectrum:
#' * A **scale** is a block size: scale `j` has blocks of `2^j` values.
#' * The **max-spectrum**, or just the *spectrum*, is the mean of the `log2` block maxima at each
#'   scale. For a power tail it approaches the straight line `C + H * j`. See [maxspectrum()].
#' * A **local slope** is the rise of the spectrum from one scale to the next. The spectrum
#'   *bends* where those slopes change, and a line fitted across a bend gives a biased `H`.
#' * The **order-free spectrum** is the max-spectrum averaged over all permutations of the values.
#'   It is the statistic of Wager (2014). The paper's spectrum instead uses *disjoint blocks* of
#'   consecutive rows.
#' * A **tally** is the summary of a sample, of at most 2 MB, from which the adaptive fit works.
#'   It keeps the largest values exactly and, in a large sample, groups the others into narrow
#'   bins.
#'
#' @section Fits and their results:
#' * **The paper's method** fits a straight line to the max-spectrum, as Stoev, Michailidis and
#'   Taqqu (2011) do. It is `method = "gls"` in [fit_tail()].
#' * The **adaptive fit** is this package's own Bayesian model of the local slopes. It is
#'   `method = "adaptive"`, and `vignette("model")` states it.
#' * A **classical fit** is a generalised Pareto or generalised extreme value distribution, fitted
#'   by maximum likelihood. See [maxspectrum-classical].
#' * A **risk figure**, or just a *figure*, is a number that is computed from a fitted distribution,
#'   such as a quantile, a return level or the price of a layer. The **risk functions** compute
#'   them: see [tail_quantile()] and [return_level()].
#' * A **draw** is one of 601 complete distributions that represent the uncertainty of a fit. For
#'   the adaptive fit they are a sample from the posterior.
#' * The **fitted distribution**, or *fitted law*, is the single distribution from which estimates
#'   are computed. For the adaptive fit its quantile function is the median of those of the draws.
#' * The **limits** of an estimate are the ends of its interval. For the adaptive fit that is an
#'   equal-tailed posterior interval, and for the paper's method a confidence interval.
#' * A **contrast** is the ratio or the difference of one figure between two groups, two windows
#'   of time or two sets of covariates.
#' * **Size**, **spread** and **heaviness** are what a covariate can change in [tail_regression()]:
#'   the log of a reference quantile, the log of the relative scale above that quantile, and the
#'   shape. The **usual row** is one with average effects.
#' * Dependence between extremes **lasts** if the variables are asymptotically dependent, and
#'   **fades** if they are asymptotically independent. See [tail_dependence()].
#' * A **breach** is an observation that exceeds the quantile that was predicted for it.
#'
#' @section Data:
#' * A value is **censored** if it is known only to be at least the recorded amount.
#' * Data are *truncated* if some values never enter the sample. **Late entry** is left
#'   truncation: a row is present only because its value exceeds a threshold of its own, as with a
#'   deductible. A **ceiling** is a point of right truncation. See [maxspectrum-data].
#' * A row is **at risk** at `x`, as in survival analysis, if it has entered below `x` and its
#'   value is known to be at least `x`.
#' * **Bounds** are the smallest and the largest value that are physically possible. See
#'   [fit_tail()].
#' * A **dated fit** knows when each value occurred. Its **record** is the time that was under
#'   observation, and an **event** is what a return period counts. See [maxspectrum-time].
#' * A **cluster** is a set of rows that may depend on each other; see [maxspectrum-clusters]. In
#'   a time series it is a run of large values close together, also called a **storm**, and its
#'   **peak** is the largest.
#'
#' @section Insurance:
#' * A **layer** pays the part of a claim above its *attachment*, up to its *limit*. A **treaty**
#'   is a reinsurance contract of one or more layers, and a **reinstatement** restores a layer's
#'   limit after it has been used.
#' * A **book** is a portfolio of policies, and its **exposure** is a measure of its size.
#'
#' @seealso [maxspectrum-package] has the reference for the paper, and [maxspectrum()] that for
#'   Wager (2014).
#' @name maxspectrum-glossary
NULL

#' How accuracy and speed were measured
#'
#' The package's own methods are unpublished, so they have been tested on simulated distributions
#' whose tails are known, and on samples from large real data sets. The tables of results are
#' installed with the package, as CSV files in the folder
#' `system.file("results", package = "maxspectrum")`. The first line of each says how it was made,
#' and by which script of the source repository.
#'
#' The articles "Accuracy" and "Speed and memory" of the package's website present and discuss
#' those tables. Their sources are in `vignettes/articles` in the repository, where `make site`
#' builds the website.
#'
#' @section Reading a table:
#' A row is either one *cell*, which is many samples of one size from one distribution or data set,
#' or an average over cells. Errors and widths are averaged by their geometric mean.
#' * `error` is a root mean square error, unless the first line says otherwise. It is relative for
#'   the tail index, and on the log scale for a quantile or a probability.
#' * `coverage` is the share of 95% intervals that contain the true value, and `width` is their
#'   typical length.
#' * `score` is the interval score: the width, plus 40 times the distance by which the interval
#'   misses the true value. Lower is better.
#'
#' Most of these distributions and data sets were also used to choose the settings of the adaptive
#' fit, which flatters it. The four data sets of the rows `real_held_out` in `risk.csv` were not.
#' The ten distributions of `accuracy-held-out.csv` were used for one setting only, `nugget`.
#'
#' @section Which table:
#' | Subject | Files |
#' |---|---|
#' | The tail index | `accuracy*.csv` |
#' | The shape | `random-laws.csv`, `random-families.csv` |
#' | Censored, truncated, weighted and binned data | `incomplete.csv`, `calibration.csv` |
#' | Quantiles and return levels | `risk.csv`, `spliced.csv`, `stations.csv`, `years*.csv` |
#' | Contrasts | `contrasts.csv` |
#' | Regression and pooling | `regression*.csv`, `pooled-shapes.csv` |
#' | Dependent data | `clusters*.csv`, `block-*.csv`, `garch-risk.csv`, `extremal-index.csv` |
#' | A year's total | `totals-*.csv` |
#' | Joint tails | `joint-*.csv` |
#' | The classical fits; priors | `classical.csv`; `prior.csv`, `stated-prior.csv` |
#' | [tail_backtest()] | `backtest*.csv` |
#' | [tail_test()] and [compare_tails()] | `power-tail*.csv`, `compare.csv` |
#' | How often warnings are given | `*-warning.csv` |
#' | Speed and memory | `speed.csv`, `scaling.csv`, `stream.csv`, `database.csv`, `peers.csv` |
#'
#' @seealso `vignette("model")` for the methods, and the [glossary][maxspectrum-glossary].
#' @name maxspectrum-accuracy
#' @examples
#' file <- system.file("results", "risk.csv", package = "maxspectrum")
#' readLines(file, 1)
#' read.csv(file, comment.char = "#")[c("data", "method", "error", "coverage")]
NULL

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance
