#' maxspectrum: tail index estimation by the max-spectrum
#'
#' The package estimates how heavy the tail of a distribution is, and turns that into
#' risk figures. Start with [fit_tail()] or `vignette("maxspectrum")`.
#'
#' @section Glossary:
#' * **alpha**, the tail index:
#'   \eqn{P(X > x) \sim (\sigma / x)^\alpha}{P(X > x) ~ (sigma / x)^alpha}.
#'   The smaller it is, the heavier the tail. A density's exponent is `alpha + 1`.
#' * **H** is `1 / alpha`, the extreme value index, called xi or gamma elsewhere.
#' * **sigma** is the level of the tail, in the units of the data.
#' * **Scale** `j` has blocks of `2^j` values.
#' * The **max-spectrum** is the mean `log2` block maximum at each scale. For a
#'   power tail it approaches the line `C + H * j`.
#' * The **order-free** spectrum averages it over every order of the values. It is
#'   the statistic of Wager (2014); see [maxspectrum()].
#'
#' @section Names of limits:
#' * `tidy()` always calls the limits of its `estimate` `conf.low` and `conf.high`.
#' * Any other table with one estimate in a row calls them `lower` and `upper`.
#' * A table with several estimates in a row puts each one's name first, as in
#'   `H_lower` and `alpha_upper`.
#'
#' @section Options:
#' `options(maxspectrum.threads = )` sets the number of threads, 2 by default.
#' No result depends on it, and [set.seed()] fixes every random one.
#'
#' `options(maxspectrum.fetch = c(65536, 4e6))` sets how many rows of a database table
#' are fetched: always, and if the call needs R. See `vignette("large-data")`.
#'
#' @section Saved results:
#' Results are plain R values that [saveRDS()] and parallel workers can carry.
#' Each has a format version, and later releases will open it.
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

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance
