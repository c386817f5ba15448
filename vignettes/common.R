# What the vignettes and the site's articles share.

knitr::opts_chunk$set(
  collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 4.2, dpi = 72, out.width = "96%"
)
options(knitr.kable.NA = "", width = 80, cli.unicode = FALSE)
set.seed(1)

stored_file <- function(name) system.file("results", paste0(name, ".csv"), package = "maxspectrum")

# A table that a script in bench/ made, and the line that says how.
stored <- function(name) read.csv(stored_file(name), comment.char = "#", check.names = FALSE)

origin <- function(name) sub("# ", "", readLines(stored_file(name), 1))

show_table <- function(table, names, digits = 3, from = NULL) {
  table[] <- lapply(table, function(column) if (is.character(column)) readable(column) else column)
  knitr::kable(
    table,
    digits = digits, row.names = FALSE, col.names = names,
    caption = if (!is.null(from)) origin(from),
    format.args = list(big.mark = ",", scientific = FALSE)
  )
}

fixed <- function(x, digits = 2) formatC(x, digits, format = "f")

percent <- function(x) paste0(round(100 * x), "%")

labels <- c(
  adaptive = "Adaptive", paper = "The paper's method", gls = "The paper's method", hill = "Hill",
  weissman = "Hill and Weissman", generalised_pareto = "Generalised Pareto",
  frechet = "Fr\u00e9chet", burr_half = "Burr, rho -0.5", burr_1 = "Burr, rho -1",
  burr_2 = "Burr, rho -2", t2 = "Student's t, 2 df", t4 = "Student's t, 4 df", t = "Student's t",
  loggamma = "Log-gamma", frechet_discrete = "Fr\u00e9chet, discrete", cut_off = "Cut-off",
  lognormal_top = "Lognormal, top fifth", capped = "Capped at 99%", iid = "Independent",
  real = "Twelve real data sets", l_moments = "L-moments", t5 = "Student's t, 5 df",
  t6 = "Student's t, 6 df", t8 = "Student's t, 8 df", lomax4 = "Lomax, alpha 4",
  lomax6 = "Lomax, alpha 6", lomax_discrete = "Lomax, rounded down", low = "Low extremes",
  real_held_out = "Four held-out data sets", laws = "Twelve laws", bending = "Ten bending tails",
  exact_million = "Pareto and Fr\u00e9chet, a million values", garch_0.5_0.3 = "GARCH (0.5, 0.3)",
  garch_0.15_0.8 = "GARCH (0.15, 0.8)", rand_medical = "RAND medical expenses",
  king_county_houses = "King County houses", census80_wages = "Wages in the 1980 census",
  "t2 and Cauchy" = "t2 and Cauchy", "shrink = FALSE" = "`shrink = FALSE`"
)

# The codes of the stored tables, as a reader should see them.
readable <- function(codes) {
  words <- sub("^max_ar", "max-autoregressive", sub("^moving_max", "moving maximum", codes))
  words <- sub("^(.)", "\\U\\1", gsub("_", " ", words), perl = TRUE)
  words <- ifelse(codes %in% names(labels), labels[codes], words)
  # A call stays as it is written, and is set as code.
  calls <- gsub("(?<![`\\w])([a-z][\\w.]*\\([^()]*\\))", "`\\1`", codes, perl = TRUE)
  unname(ifelse(grepl("`", codes), codes, ifelse(calls == codes, words, calls)))
}

# A row for each value of the first column, and a column for each value of the second.
widen <- function(rows, columns, values) {
  data.frame(
    unique(rows),
    tapply(values, lapply(list(rows, columns), function(x) factor(x, unique(x))), identity)
  )
}
