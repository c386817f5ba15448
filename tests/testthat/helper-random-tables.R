# Random tables, and random calls on them.

random_table <- function(connection, n) {
  holes <- function(x, with = NA) replace(x, sample(n, sample(c(0, 0, 3, n %/% 20), 1)), with)
  rarely <- function(x, with) replace(x, sample(n, rbinom(1, 1, 0.15)), with)
  loss <- runif(n)^(-1 / runif(1, 0.8, 3))
  rows <- data.frame(
    loss = rarely(holes(holes(loss), NaN), Inf), cents = holes(as.integer(pmin(100 * loss, 2e9))),
    price = holes(round(pmin(loss, 1e9), 2)), signed = holes(rt(n, 3)),
    exposure = rarely(holes(sample(30:90, n, TRUE)), 0L), times = rarely(sample(0:3, n, TRUE), -1L),
    weight = rarely(rarely(round(runif(n), 1), NaN), -0.5), open = rarely(runif(n) < 0.15, NA),
    flag = rarely(as.integer(runif(n) < 0.8), 2L), status = sample(c("Y", "y", "N"), n, TRUE),
    line = holes(sample(c("fire", "Fire", "fire ", "motor"), n, TRUE)),
    year = holes(sample(2001:2004, n, TRUE)), lim = rarely(ifelse(runif(n) < 0.5, loss^0.4, 0), NA)
  )
  upload_table(connection, rows, c(price = "DECIMAL(14, 2)"))
}

table_settings <- list(lim = 2, cap = 20 / 3)

table_choices <- list(
  response = alist(
    loss, loss, cents, price, signed, cents / exposure, I(cents / 100L), pmin(loss, 8), status,
    pmax(loss, price, na.rm = TRUE), pmin(cents, exposure * 20L), ifelse(open, loss, price),
    cents %/% 7L, abs(signed)^1.5, exp(signed / 9), sqrt(cents), log(loss) + 1, ceiling(loss * 3),
    survival::Surv(loss, flag), survival::Surv(lim, loss, !open), .data$loss * table_settings$cap,
    -signed, dplyr::coalesce(loss, price), log10(signed), pmin(cents / exposure, table_settings$cap)
  ),
  keys = alist(
    1, 1, 1, line, line + open, factor(year), I(year > 2002), toupper(line), year %% 2L,
    ifelse(year > 2001, "late", "Late"), I(line == "fire"), factor(line, c("motor", "fire"))
  ),
  subset = alist(
    NULL, line == "fire", line != "Fire", status %in% c("y", "N"), year > 2001 & !open, flag,
    which(loss > 1.1), !is.na(loss), exposure > 0 | open, is.finite(loss), year %in% c(2002, NA)
  ),
  counts = alist(times, times, 2, weight, times * 2L, status),
  weights = alist(weight, weight, 1 / exposure, line, ifelse(open, 2, 1), NULL),
  censored = alist(open, open, loss >= 8, status == "Y", 1 - flag, status, weight, FALSE),
  observed_above = alist(lim, lim, 0, -Inf, ifelse(lim > 0, lim, -Inf), 1.5),
  observed_below = alist(Inf, 1e12, "estimate", ifelse(open, Inf, 1e13)),
  trim = alist(table_settings$lim, "auto", 1), tail = list("left", "both")
)

random_table_call <- function() {
  pick <- function(name) sample(table_choices[[name]], 1)
  names <- names(table_choices)[-(1:2)]
  names <- names[runif(length(names)) < c(0.4, 0.2, 0.2, 0.25, 0.2, 0.1, 0.1, 0.1)]
  as.call(c(
    quote(fit_tail), call("~", pick("response")[[1]], pick("keys")[[1]]), quote(data),
    stats::setNames(as.list(do.call(c, lapply(names, pick))), names), na.rm = runif(1) < 0.85
  ))
}
