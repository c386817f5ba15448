# The functions that translate(), in R/sql-translate.R, knows. Each takes the scope and the terms
# of its arguments, and gives a term, or NULL for arguments that it cannot take.

# `compute` takes the SQL of finite numbers. What stands for infinity must not enter it.
arithmetic <- function(compute, largest = sql_infinity) {
  function(scope, ...) {
    terms <- unname(list(...))
    constants <- unlist(lapply(terms, `[[`, "constant"))
    is_plain <- is.null(names(list(...))) && length(terms) <= length(formals(compute))
    if (!is_plain || !are_numbers(...) || any(abs(c(0, constants)) >= largest, na.rm = TRUE)) {
      return(NULL)
    }
    # A whole column has 63 bits at most.
    is_safe <- function(term) !is.null(term$constant) | !is.null(term$compared) & largest > 2^63
    for (term in Filter(Negate(is_safe), terms)) {
      doubt(scope, sql_op(">=", sql_op("abs", term$value), largest))
    }
    value <- sql_written(scope$table, do.call(compute, lapply(terms, `[[`, "value"), quote = TRUE))
    doubt(scope, sql_op(">", sql_op("abs", value), sql_infinity))
    number_term(value)
  }
}

sql_quotient <- function(a, b) {
  sql_case(
    sql_op("!=", b, 0L), sql_op("/", sql_double(a), b),
    sql_op("&", sql_op("==", b, 0L), sql_op(">", a, 0L)), sql_infinity,
    sql_op("&", sql_op("==", b, 0L), sql_op("<", a, 0L)), -sql_infinity
  )
}

logarithm <- function(base) {
  arithmetic(function(x) {
    sql_case(
      sql_op(">", x, 0L), sql_op("/", sql_log(x), log(base)), sql_op("==", x, 0L), -sql_infinity
    )
  })
}

sql_power <- function(scope, x, y) {
  power <- y$constant
  if (!are_numbers(x, y) || !isTRUE(is.finite(power) && power != 0)) {
    return(NULL)
  }
  arithmetic(largest = min(sql_infinity, sql_infinity^(1 / abs(power))), function(x) {
    allowed <- sql_op(if (power == round(power)) "!=" else ">", x, 0L)
    at_zero <- if (power > 0) 0 else sql_infinity
    sql_case(allowed, sql_op("^", sql_double(x), as.double(power)), sql_op("==", x, 0L), at_zero)
  })(scope, x)
}

# R rounds the quotient of fractions in a way of its own, so the divisor must be whole.
whole_division <- function(compute) {
  function(scope, x, y) {
    if (isTRUE(is.numeric(y$constant) && all(y$constant >= 1 & y$constant %% 1 == 0))) {
      floored <- function(a, b) compute(a, b, sql_op("floor", sql_op("/", sql_double(a), b)))
      arithmetic(floored, 2^52)(scope, x, y)
    }
  }
}

comparison <- function(name) {
  function(scope, x, y) {
    if (are_numbers(x, y)) {
      test_term(sql_op(name, x$compared %||% x$value, y$compared %||% y$value))
    } else if (x$type == "text" && y$type == "text") {
      compare_texts(scope, name, x, y)
    } else {
      compare_dates(name, x, y)
    }
  }
}

# The order of text is a matter of locale, so only equality with a constant is translated.
compare_texts <- function(scope, name, x, y) {
  item <- c(x$constant, y$constant)
  if (name %in% c("==", "!=") && isFALSE(is.na(item))) {
    equal <- text_in(scope, if (is.null(x$constant)) x else y, item)
    test_term(if (name == "==") equal else sql_op("!", equal))
  }
}

compare_dates <- function(name, x, y) {
  dates <- lapply(list(x, y), function(term) {
    if (term$type == "date") {
      term$value
    } else if (term$type == "text" && !is.null(term$constant)) {
      tryCatch(as.Date(term$constant), error = function(error) NULL)
    }
  })
  if (all(lengths(dates) > 0)) test_term(sql_op(name, dates[[1]], dates[[2]]))
}

# A collation may take "Fire" for "fire". The database is asked which such values it has.
text_in <- function(scope, term, items) {
  test <- sql_in(term$value, items)
  print <- sql_fingerprint(scope$table, term$value)
  alike <- dplyr::filter(scope$table, !!test)
  found <- dplyr::transmute(alike, text = !!term$value, bytes = !!print)
  found <- ask_database(dplyr::distinct(found))
  others <- found$bytes[!found$text %in% items]
  if (length(others) == 0) test else sql_op("&", test, sql_op("!", sql_in(print, others)))
}

sql_is_na <- function(scope, x) test_term(sql_op("is.na", x$compared %||% x$value))

sql_match <- function(scope, x, table) {
  items <- table$constant
  known <- items[!is.na(items)]
  test <- if (are_numbers(x) && (is.numeric(items) || is.logical(items))) {
    sql_in(x$compared %||% x$value, as.double(known))
  } else if (x$type == "text" && is.character(items)) {
    text_in(scope, x, known)
  }
  if (!is.null(test)) {
    missing <- sql_is_na(scope, x)$test
    test_term(
      if (anyNA(items)) sql_op("|", test, missing) else sql_op("&", test, sql_op("!", missing))
    )
  }
}

logic <- function(name) {
  function(scope, ...) {
    if (are_numbers(...)) {
      test_term(do.call(sql_op, c(name, lapply(unname(list(...)), `[[`, "test")), quote = TRUE))
    }
  }
}

sql_ifelse <- function(scope, test, yes, no) {
  value <- function() sql_case(test$test, yes$value, sql_op("!", test$test), no$value)
  types <- c(yes$type, no$type)
  if (are_numbers(test, yes, no)) {
    number_term(value(), if (all(types == "logical")) "logical" else "number")
  } else if (are_numbers(test) && all(types == "text")) {
    list(type = "text", value = value())
  }
}

sql_coalesce <- function(scope, ...) {
  if (are_numbers(...)) {
    values <- lapply(unname(list(...)), `[[`, "value")
    number_term(as.call(c(as.name("coalesce"), values)), ..1$type)
  }
}

# LEAST() and GREATEST() pass over a NULL in some engines.
extreme <- function(name) {
  function(scope, ..., na.rm = list(constant = FALSE)) {
    if (are_numbers(...) && rlang::is_bool(na.rm$constant)) {
      Reduce(x = list(...), function(a, b) {
        both <- sql_ifelse(scope, comparison(name)(scope, a, b), a, b)
        number_term((if (na.rm$constant) sql_coalesce(scope, both, a, b) else both)$value)
      })
    }
  }
}

signed <- function(name) {
  function(scope, x, y) {
    if (!missing(y)) {
      arithmetic(function(a, b) sql_op(name, a, b))(scope, x, y)
    } else if (are_numbers(x)) {
      number_term(sql_op(name, x$value))
    }
  }
}

sql_as_number <- function(scope, x) if (are_numbers(x)) number_term(x$value)

sql_functions <- c(
  lapply(stats::setNames(nm = c("<", "<=", ">", ">=", "==", "!=")), comparison),
  lapply(stats::setNames(nm = c("&", "|", "!")), logic),
  list(
    "(" = function(scope, x) x, I = function(scope, x) x, "+" = signed("+"), "-" = signed("-"),
    "*" = arithmetic(function(a, b) sql_op("*", a, b)), "/" = arithmetic(sql_quotient),
    "^" = sql_power, "%in%" = sql_match, "%/%" = whole_division(function(a, b, times) times),
    "%%" = whole_division(function(a, b, times) sql_op("-", a, sql_op("*", b, times))),
    abs = function(scope, x) if (are_numbers(x)) number_term(sql_op("abs", x$value)),
    floor = arithmetic(function(x) sql_op("floor", x), 2^62),
    ceiling = arithmetic(function(x) sql_op("-", sql_op("floor", sql_op("-", x))), 2^62),
    sqrt = function(scope, x) sql_power(scope, x, constant_term(0.5)),
    exp = arithmetic(largest = 230, function(x) {
      sql_case(sql_op("<", sql_op("abs", x), 230), sql_op("exp", x))
    }),
    log = logarithm(exp(1)), log2 = logarithm(2), log10 = logarithm(10),
    pmin = extreme("<"), pmax = extreme(">"), ifelse = sql_ifelse, if_else = sql_ifelse,
    coalesce = sql_coalesce, is.na = sql_is_na,
    as.numeric = sql_as_number, as.double = sql_as_number,
    as.logical = function(scope, x) if (are_numbers(x)) test_term(x$test),
    is.finite = function(scope, x) {
      if (are_numbers(x)) {
        number_term(sql_case(sql_op("<", sql_op("abs", x$value), sql_infinity), 1L, 0L), "logical")
      }
    }
  )
)
