# Joint tails: the chance that columns are extreme together, on known copulas and on real pairs. The
# arguments name the parts to run; by default all but "time" do.

source("bench/common.R")
source("bench/populations.R")
source("bench/joint-copulas.R")

parts <- commandArgs(TRUE)
if (length(parts) == 0) {
  parts <- c("copulas", "real", "random", "five", "zeros", "shocks", "questions", "chi", "storms")
}

limits_of <- function(table) unlist(table[1, c("estimate", "lower", "upper")])

joint_chance <- function(rows, point, ...) {
  limits_of(quietly(tail_probability(joint_tail(rows), point, ...)))
}

# `ratios(seed)` gives an estimate and its limits over the truth. No miss counts as more than a
# factor of 100.
scored <- function(ratios, samples = 50) {
  misses <- vapply(seq_len(samples), FUN.VALUE = numeric(3), function(seed) {
    set.seed(seed)
    log(pmin(pmax(ratios(), 0.01), 100))
  })
  score_misses(misses)[c("bias", "error", "coverage", "width", "score")]
}

keep <- function(cells, name, method) {
  store(cells, name, method)
  cat(sprintf(
    "\nError %.3f (worst %.2f), coverage %.3f (worst %.2f), score %.2f\n",
    geometric_mean(cells$error), max(cells$error), mean(cells$coverage), min(cells$coverage),
    geometric_mean(cells$score)
  ))
}

if ("copulas" %in% parts) {
  grid <- crossing(copula = names(fixed_copulas), n = c(500, 5000), slant = c(1, 0.5))
  cells <- over_grid(grid, 0, function(cell) {
    copula <- fixed_copulas[[cell$copula]]
    point <- in_units(rbind(corner_at(copula$both, 1 / cell$n, cell$slant)), fixed_margins)
    scored(function() joint_chance(in_units(copula$draw(cell$n), fixed_margins), point) * cell$n)
  })
  keep(cells, "joint-copulas", "A joint chance of 1 / n from n pairs, with 50 samples a cell.")
}

real_pairs <- list(
  buoy = c("buoy_height_period", "hs", "tz"), rivers = c("danube_tributaries", "iller", "lech"),
  oil_stocks = c("dow_losses", "XOM", "CVX"), other_stocks = c("dow_losses", "IBM", "KO"),
  rain = c("florida_rain", "miami_airport", "perrine"),
  wind = c("french_wind", "cap_cepet", "marseille"),
  pollution = c("london_pollution", "nox", "pm10"),
  rain_and_sea = c("miami_rain_sea", "rain", "sea_level")
)

if ("real" %in% parts && has_reference_data) {
  cells <- over_grid(crossing(pair = names(real_pairs), slant = c(1, 0.5)), 0, function(cell) {
    names <- real_pairs[[cell$pair]]
    all <- stats::na.omit(sapply(names[-1], reference_column, file = paste0("joint_", names[1])))
    point_at <- function(chances) {
      vapply(1:2, function(j) quantile(all[, j], 1 - chances[j], names = FALSE), 0)
    }
    share_beyond <- function(point) mean(all[, 1] > point[1] & all[, 2] > point[2])
    chances <- corner_at(function(a, b) share_beyond(point_at(c(a, b))), 1 / 500, cell$slant)
    point <- point_at(chances)
    scored(function() {
      joint_chance(all[sample.int(nrow(all), 500, TRUE), ], point) / share_beyond(point)
    })
  })
  keep(cells, "joint-real", paste(
    "A joint chance of about 1 / 500 from 500 rows of a real file, whose whole is the truth, with",
    "50 samples a cell."
  ))
}

if ("random" %in% parts) {
  grid <- crossing(family = names(copula_families), n = c(300, 3000))
  cells <- over_grid(grid, 0, function(cell) {
    is_wrong <- is_right <- logical()
    found <- scored(samples = 100, function() {
      case <- random_case(cell$family, cell$n, exp(runif(1, -1.5, 1)) / cell$n)
      joint <- quietly(joint_tail(case$rows))
      verdict <- quietly(tail_dependence(joint))$verdict
      is_wrong <<- c(is_wrong, verdict == if (case$lasts) "fades" else "lasts")
      is_right <<- c(is_right, verdict == if (case$lasts) "lasts" else "fades")
      limits_of(quietly(tail_probability(joint, case$point))) / case$truth
    })
    c(found, right = mean(is_right), wrong = mean(is_wrong))
  })
  keep(cells, "joint-random", paste(
    "A joint chance of 0.2 / n to 3 / n from n pairs, with random copulas and margins and 100",
    "samples a cell. `right` and `wrong` are shares of the verdicts."
  ))
}

# The chance that all, or any, of five equally correlated columns fall under the chance `p`.
five_chance <- function(p, rho, df, when) {
  given_scale <- function(scale) {
    given_factor <- function(factor) {
      each <- pnorm((qt(p, df) * scale - sqrt(rho) * factor) / sqrt(1 - rho))
      dnorm(factor) * if (when == "all") each^5 else -expm1(5 * log1p(-each))
    }
    integrate(given_factor, -12, 12, rel.tol = 1e-8, abs.tol = 0)$value
  }
  if (is.infinite(df)) {
    return(given_scale(1))
  }
  weighed <- function(scales) {
    vapply(scales, given_scale, 0) * dchisq(df * scales^2, df) * 2 * df * scales
  }
  integrate(weighed, 0, 4, rel.tol = 1e-6, abs.tol = 0)$value
}

if ("five" %in% parts) {
  grid <- crossing(when = c("all", "any"), df = c(Inf, 4), rho = c(0.3, 0.7), n = c(500, 5000))
  margins <- rep_len(fixed_margins, 5)
  cells <- over_grid(grid, 0, function(cell) {
    surplus <- function(log_p) log(cell$n * five_chance(exp(log_p), cell$rho, cell$df, cell$when))
    p <- exp(uniroot(surplus, log(c(0.1 / cell$n, 0.4)))$root)
    scored(function() {
      rows <- in_units(elliptical_chances(cell$n, 5, cell$rho, cell$df), margins)
      joint_chance(rows, in_units(matrix(p, 1, 5), margins), when = cell$when) * cell$n
    })
  })
  keep(cells, "joint-five", paste(
    "A chance of 1 / n from n rows of five equally correlated normal or t columns, with 50 samples",
    "a cell."
  ))
}

if ("zeros" %in% parts) {
  copulas <- c("independent", "normal_0.5", "logistic_0.5")
  cells <- over_grid(crossing(copula = copulas, positive = c(0.03, 0.1, 0.4)), 0, function(cell) {
    copula <- fixed_copulas[[cell$copula]]
    margins <- rep(list(function(p) pmax((p / cell$positive)^-0.2 - 1, 0)), 2)
    chances <- pmin(corner_at(copula$both, 5e-4, 1), cell$positive / 2)
    scored(function() {
      joint_chance(in_units(copula$draw(2000), margins), in_units(rbind(chances), margins)) /
        copula$both(chances[1], chances[2])
    })
  })
  keep(cells, "joint-zeros", paste(
    "A joint chance of 1 / 2,000 or less from 2,000 pairs, of whose values only a share is",
    "`positive` and the rest are zero, with 50 samples a cell."
  ))
}

if ("shocks" %in% parts) {
  cells <- over_grid(crossing(shocks = c(10, 30, 100), value = c(4, 7)), 0, function(cell) {
    share <- cell$shocks / 1e4
    rows_of <- function(n) {
      sizes <- (runif(n) < share) * (3 + 3 * rexp(n))
      cbind(a = rnorm(n) + sizes, b = rexp(n) + sizes * runif(n, 0.3, 1.5))
    }
    truth <- mean(rowSums(rows_of(1e7) > cell$value) == 2)
    scored(function() joint_chance(rows_of(1e4), rep(cell$value, 2)) / truth)
  })
  keep(cells, "joint-shocks", paste(
    "The chance that both pass a `value`, from 10,000 pairs that are independent but for so many",
    "common `shocks`, with 50 samples a cell."
  ))
}

# The value that the second column passes with the chance `p`, given that the first is under `a`.
given_quantile <- function(copula, a, p) {
  surplus <- function(log_b) copula$both(a, exp(log_b)) / a - p
  fixed_margins[[2]](exp(uniroot(surplus, log(c(a * p / 2, 0.999)))$root))
}

if ("questions" %in% parts) {
  grid <- crossing(question = c("any", "given", "simulated"), copula = names(fixed_copulas))
  cells <- over_grid(grid, 0, function(cell) {
    copula <- fixed_copulas[[cell$copula]]
    at <- function(chances) in_units(rbind(chances), fixed_margins)
    fitted <- function() joint_tail(in_units(copula$draw(2000), fixed_margins))
    corner <- at(corner_at(copula$both, 5e-4, 1))
    given <- given_quantile(copula, 0.005, 0.05)
    scored(samples = 40, function() {
      quietly(switch(cell$question,
        any = limits_of(tail_probability(fitted(), at(c(3e-4, 3e-4)), when = "any")) /
          (6e-4 - copula$both(3e-4, 3e-4)),
        given = limits_of(
          tail_quantile(tail_distribution(fitted(), given = at(c(0.005, 1))[1, 1]), 0.05)
        ) / given,
        simulated = {
          joint <- fitted()
          rows <- simulate(joint, n = 2e5)
          mean(rows$a > corner[1] & rows$b > corner[2]) /
            limits_of(tail_probability(joint, corner))[c(1, 3, 2)]
        }
      ))
    })
  })
  store(cells, "joint-questions", paste(
    "From 2,000 pairs, with 40 samples a cell: the chance that either passes its 1 in 3,300 value;",
    "the 1 in 20 value of one, given that the other passes its 1 in 200; and the share of 200,000",
    "simulated rows beyond a point of 1 in 2,000, against the fit's own answer."
  ))
}

if ("chi" %in% parts) {
  truths <- list(
    independent = c(0, 0.5), normal_0.5 = c(0, 0.75), normal_0.8 = c(0, 0.9),
    inverted_logistic = c(0, 2^-0.5), t4_0.5 = c(2 * pt(-sqrt(5 / 3), 5), 1),
    logistic_0.5 = c(2 - 2^0.5, 1), logistic_0.85 = c(2 - 2^0.85, 1),
    asymmetric = c(1.2 - (0.3^2.5 + 0.9^2.5)^0.4, 1)
  )
  cells <- over_grid(crossing(copula = names(truths), n = c(500, 5000, 50000)), 0, function(cell) {
    truth <- truths[[cell$copula]]
    as.list(rowMeans(replicate(50, {
      rows <- in_units(fixed_copulas[[cell$copula]]$draw(cell$n), fixed_margins)
      found <- quietly(tail_dependence(joint_tail(rows)))
      c(
        chi = covers(found[c("chi_lower", "chi_upper")], truth[1]),
        eta = covers(found[c("eta_lower", "eta_upper")], truth[2]),
        lasts = found$verdict == "lasts", fades = found$verdict == "fades"
      )
    })))
  })
  store(cells, "joint-chi", paste(
    "How often the limits of chi and eta cover, and how often each verdict is given, in 50 samples",
    "a cell."
  ))
}

# Daily pairs from a copula. In a "lingering" series a large value fades over some days, and in a
# "normal" one the scores follow an autoregression.
daily_rows <- function(kind, copula, days) {
  chances <- copula$draw(days)
  if (kind == "normal") {
    smoothed <- stats::filter(qnorm(chances) * sqrt(1 - 0.8^2), 0.8, "recursive")
    return(in_units(matrix(pnorm(smoothed), days), fixed_margins))
  }
  rows <- in_units(chances, fixed_margins)
  earlier <- function(lag) rows[c(rep(1, lag), seq_len(days - lag)), ]
  pmax(rows, 0.95 * earlier(1), 0.9 * earlier(2))
}

if ("storms" %in% parts) {
  grid <- rbind(
    crossing(kind = "lingering", copula = c("normal_0.5", "logistic_0.5"), when = c("all", "any")),
    crossing(kind = "normal", copula = c("independent", "normal_0.8"), when = c("all", "any"))
  )
  days <- as.Date("2000-01-01") + seq_len(7305)
  cells <- over_grid(grid, 0, function(cell) {
    rows_of <- function(count) daily_rows(cell$kind, fixed_copulas[[cell$copula]], count)
    long <- rows_of(4e6)
    ranks <- apply(long, 2, rank) / nrow(long)
    level <- (if (cell$when == "all") pmin else pmax)(ranks[, 1], ranks[, 2])
    point <- apply(long, 2, quantile, quantile(level, 1 - 2e-4), names = FALSE)
    passing <- which(rowSums(sweep(long, 2, point, ">")) >= if (cell$when == "all") 2 else 1)
    truth <- nrow(long) / 365.25 / (1 + sum(diff(passing) > 20))
    c(period = truth, scored(function() {
      joint <- quietly(joint_tail(rows_of(length(days)), time = days))
      limits_of(quietly(return_period(joint, point, when = cell$when))) / truth
    }))
  })
  keep(cells, "joint-storms", paste(
    "The return period of storms from 20 years of days, against that in 11,000 years, with 50",
    "samples a cell."
  ))
}

if ("time" %in% parts) {
  set.seed(1)
  timed <- function(n, width) {
    margins <- rep_len(fixed_margins, width)
    tables <- replicate(2, simplify = FALSE, {
      `colnames<-`(in_units(elliptical_chances(n, width, 0.5, 4), margins), seq_len(width))
    })
    point <- unname(in_units(matrix(1 / n^0.8, 1, width), margins)[1, ])
    # The core keeps its last posteriors, so the tables take turns.
    next_table <- function() (tables <<- rev(tables))[[1]]
    seconds <- race(rounds = if (n * width < 1e5) 41 else 3,
      function() quietly(tail_probability(joint_tail(next_table()), point)),
      function() quietly(apply(tables[[1]], 2, fit_tail, "adaptive"))
    )
    # A new process has no freed memory to use again.
    megabytes <- callr::r(args = list(tables[[1]], point), function(rows, point) {
      source("bench/common.R")
      peak_megabytes(quietly(tail_probability(joint_tail(rows), point)))
    })
    data.frame(n, width, seconds = seconds[[1]], ratio = seconds[[1]] / seconds[[2]], megabytes)
  }
  sizes <- list(c(5e3, 1e5, 1e6, 1e7, 1e6, 1e4), c(2, 2, 2, 2, 5, 50))
  store(do.call(rbind, Map(timed, sizes[[1]], sizes[[2]])), "joint-time", timed = TRUE, paste(
    "Median time of a fit and the chance that all the columns are extreme, and its `ratio` to that",
    "of a plain adaptive fit of each column."
  ))
}
