# Tables as they are printed.

# Keys as text. Numbers have seven digits, or as many more as tell them apart.
shown_keys <- function(key) {
  if (!is.double(key) || is.object(key)) {
    return(as.character(key))
  }
  texts <- lapply(c(7, 10, 15), function(digits) sprintf("%.*g", digits, key))
  Find(function(text) length(unique(text)) == length(unique(key)), texts) %||% texts[[3]]
}

# The first `n_keys` columns say what a row is for, so `digits` does not round them: a year of
# 2001.5 is not 2002.
print_table <- function(table, n_keys, digits, ...) {
  for (i in seq_len(n_keys)) {
    key <- table[[i]]
    if (is.double(key) && !is.object(key)) {
      is_plain <- identical(shown_keys(key), sprintf("%.7g", key))
      table[[i]] <- format(key, digits = max(digits, if (is_plain) 7 else 15))
    }
  }
  print(table, digits = digits, ...)
}

# The digits of a figure mean nothing if it is over this, or under its inverse.
wildest_figure <- 1e15
# Unless it has a unit, which may be of any size, and is within this factor of its estimate.
widest_limit <- 1e6

# The columns of an estimate and its two limits. Wild numbers give way to bounds, as in "<1e-15",
# and a column that has any becomes text.
shown_figures <- function(figures, digits, is_unitless = FALSE) {
  if (!all(vapply(figures, is.double, NA))) {
    return(figures)
  }
  size <- abs(figures[[1]])
  size[!is.finite(size) | size == 0 | is_unitless] <- 1
  least <- pmin(1 / wildest_figure, 10^floor(log10(size / widest_limit)))
  most <- pmax(wildest_figure, 10^ceiling(log10(size * widest_limit)))
  lapply(figures, function(x) {
    is_tiny <- (x > 0 & x < least) %in% TRUE
    is_huge <- (is.finite(x) & abs(x) > most) %in% TRUE
    if (!any(is_tiny | is_huge)) {
      return(x)
    }
    text <- character(length(x))
    text[!is_tiny & !is_huge] <- format(x[!is_tiny & !is_huge], digits = digits)
    text[is_tiny] <- sprintf("<%.0e", least[is_tiny])
    text[is_huge] <- sprintf(ifelse(x > 0, ">%.0e", "<-%.0e")[is_huge], most[is_huge])
    text
  })
}

# No p-value is shown as 1.
format_p_values <- function(p) replace(format.pval(p, 2, 1e-4), which(p > 0.99), ">0.99")
