# Smooth terms. mgcv builds their bases and penalties.

# In more rows than this, a smooth's one variable is rounded to about a thousand values.
most_exact_rows <- 5000

# For each smooth that a specification makes: the `smooth`, its columns `X` in the distinct rows,
# and their `index`.
build_smooths <- function(spec, frame, knots) {
  # These bases measure distance, which must not depend on the units.
  if (spec$dim > 1 && inherits(spec, paste0(c("tp", "ts", "ds", "gp"), ".smooth.spec"))) {
    spec$units <- vapply(smooth_data(spec, frame)[spec$term], stats::sd, 0)
    spec$xt <- spec$xt %||% list(max.knots = 500)
    knots[spec$term] <- Map(
      function(at, unit) if (!is.null(at)) at / unit, knots[spec$term], spec$units
    )
  }
  data <- smooth_data(spec, frame)
  if (spec$dim == 1 && nrow(data) > most_exact_rows && is.double(data[[1]])) {
    rounded <- rounded_covariate(data[[1]])
    data[[1]] <- rounded$values[rounded$index]
    rows <- distinct_rows(c(list(rounded$index), data[-1]))
  } else {
    rows <- distinct_rows(data)
  }
  data <- data[rows$example, , drop = FALSE]
  distinct <- length(unique(data[[1]]))
  if (inherits(spec, c("cr.smooth.spec", "cc.smooth.spec")) && spec$bs.dim < 0) {
    spec$bs.dim <- min(10, max(3, distinct))
  }
  smooths <- withCallingHandlers(
    mgcv::smoothCon(spec, data, knots = Filter(length, knots), absorb.cons = TRUE),
    error = function(error) {
      stop_input(parent = error, c(
        "The smooth {.code {spec$label}} cannot be built.",
        i = if (distinct < 10) "Its variable has {distinct} value{?s}. Use a linear term."
      ))
    }
  )
  lapply(smooths, function(smooth) {
    list(X = smooth$X, index = rows$index, smooth = `[[<-`(smooth, "X", NULL))
  })
}

# The columns of the frame that a smooth uses, under mgcv's names for them.
smooth_data <- function(smooth, frame) {
  names <- setdiff(c(smooth$term, smooth$by), "NA")
  data <- stats::setNames(frame[gsub("^`([^`]*)`$", "\\1", names)], names)
  data[names(smooth$units)] <- Map(`/`, data[names(smooth$units)], smooth$units)
  data
}

# The nearest of some `values`, half of them even and half at quantiles.
rounded_covariate <- function(x) {
  shares <- seq(0, 1, length.out = 512)
  ends <- range(x)
  sorted <- sort(x, method = "radix")
  marks <- sorted[1 + round(shares * (length(x) - 1))]
  values <- sort(unique(c(marks, ends[1] + shares[2:511] * diff(ends))))
  list(values = values, index = findInterval(x, values[-1] - diff(values) / 2) + 1L)
}

# As linear_part(). The first set of columns is what the penalty leaves free, or else the two
# smoothest, as for a cycle. The second is the bends, in units that the penalty makes alike.
smooth_part <- function(built, columns) {
  x <- built$X
  weights <- tabulate(built$index) / length(built$index)
  x <- x - rep(drop(weights %*% x), each = nrow(x))
  penalty <- Reduce(`+`, lapply(built$smooth$S, function(S) S / norm(S)), 0 * diag(ncol(x)))
  parts <- eigen(penalty, TRUE)
  is_free <- parts$values <= 1e-11 * max(parts$values)
  plain <- parts$vectors[, is_free, drop = FALSE]
  plain <- plain %*% whitening(x %*% plain, weights)
  bends <- parts$vectors[, !is_free, drop = FALSE] / rep(
    sqrt(parts$values[!is_free]), each = ncol(x)
  )
  if (ncol(bends) > 0) {
    if (ncol(plain) > 0) bends <- bends - plain %*% projection(x %*% bends, x %*% plain, weights)
    spread <- eigen(crossprod(sqrt(weights) * x %*% bends), TRUE)
    bends <- bends %*% spread$vectors / sqrt(sum(spread$values))
  }
  is_random <- inherits(built$smooth, "random.effect")
  first <- if (is_random) ncol(x) else if (ncol(plain) > 0) ncol(plain) else min(2, ncol(bends))
  map <- cbind(plain, bends)
  list(
    values = built$X %*% map, index = built$index, map = map, columns = columns,
    count = c(first, ncol(map) - first), is_random = is_random
  )
}
