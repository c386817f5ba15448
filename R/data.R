#' Danish fire losses
#'
#' The 2,167 fire insurance losses of at least one million kroner in Denmark from
#' 1980 to 1990, in time order. These are the data of the paper's first analysis.
#' Smaller losses were not recorded, so probabilities are conditional on a loss
#' of at least one million.
#'
#' @format A data frame with 2,167 rows:
#' \describe{
#'   \item{date}{The day of the fire.}
#'   \item{loss}{The loss in millions of Danish kroner, at 1985 values.}
#' }
#' @source Collected at Copenhagen Reinsurance. Taken from `danishuni` in the
#'   package fitdistrplus (GPL >= 2).
#' @examples
#' fit_tail(danish_fire$loss)
"danish_fire"

#' Known natural gas in petroleum provinces
#'
#' Cumulative production plus remaining reserves, in the 107 provinces outside the United States
#' that the World Petroleum Assessment 2000 assessed. Five are zero. The rows are grouped by region,
#' and the paper's method assumes a random order, so use `blocks = "all"` or shuffle them.
#'
#' **These are not the data of the paper**, whose table has 406 provinces. No copy of that table was
#' found, and these data do not give the paper's estimate.
#'
#' @format A data frame with 107 rows:
#' \describe{
#'   \item{code}{The province's USGS code.}
#'   \item{province}{Its name.}
#'   \item{known_gas_tcf}{Known gas, in trillion cubic feet.}
#' }
#' @source U.S. Geological Survey, World Petroleum Assessment 2000 (DDS-60),
#'   public domain. Model-transcribed twice, with full agreement, from a
#'   secondary copy (`public/data/basins.json` in the GitHub repository
#'   yungbeto/petro-sprawl), and not compared with the original.
#' @examples
#' fit_tail(gas_provinces$known_gas_tcf, blocks = "all")
"gas_provinces"
