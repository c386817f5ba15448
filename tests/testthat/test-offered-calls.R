# Every kind of trouble in every kind of input. Each call or argument on offer is run.

troubles <- withr::with_seed(1, {
  x <- pareto(3000)
  list(
    sorted = sort(x), capped = pmin(x, 20 / 3), outlier = c(x[-1], 1e7), light = rexp(3000),
    codes = c(x[-(1:20)], rep(9999, 20)), cut = pareto(6000)[1:3000] %% 9 + 1,
    dependent = rep(x[1:1000], each = 3) * runif(3000, 0.9, 1), short = c(x[1:2048], 9 * x[1:952])
  )
})

kinds <- alist(
  vector = fit_tail(x), missing = fit_tail(x, na.rm = TRUE), left = fit_tail(x, tail = "left"),
  formula = fit_tail(x ~ 1, d), groups = fit_tail(x ~ g, d), columns = fit_tail(x),
  left_groups = fit_tail(x ~ g, d, tail = "left"), spectrum = fit_tail(x), tally = fit_tail(x),
  weighted = fit_tail(x, weights = rep(1:2, 1500)), table = fit_tail(x ~ g, d)
)

# The variables that the call of this kind needs.
scene_for <- function(kind, x, connection) {
  if (startsWith(kind, "left")) x <- -x
  d <- data.frame(x = c(x, 1.5 * x), g = rep(c("a", "b"), each = length(x)))
  list2env(list(
    d = switch(kind, formula = data.frame(x), table = upload_table(connection, d), d),
    x = switch(kind,
      missing = c(x, NA), columns = cbind(x, 1.5 * x), spectrum = quietly(maxspectrum(x)),
      tally = maxspectrum(x, "all"), x
    ),
    values = x
  ), parent = parent.frame())
}

# The calls that a message offers, where `call` raised it.
offered_calls <- function(message, call) {
  sentences <- strsplit(gsub("\\s+", " ", message), "(?<=\\.) (?=[ixA-Z\\W])", perl = TRUE)[[1]]
  unlist(lapply(sentences, function(sentence) {
    texts <- gsub("`", "", regmatches(sentence, gregexpr("`[^`]*[=(][^`]*`", sentence))[[1]])
    lapply(grep("^help", texts, invert = TRUE, value = TRUE), function(text) {
      if (!grepl("^\\w+ = ", text)) {
        return(str2lang(sub("()", "(fit)", text, fixed = TRUE)))
      }
      argument <- as.list(str2lang(sprintf("f(%s)", text)))[-1]
      if (grepl("ompute the spectrum", sentence) && is.null(argument$method)) {
        return(as.call(c(quote(maxspectrum), quote(values), argument)))
      }
      if (grepl("ompute the spectrum", sentence)) call$x <- quote(maxspectrum(values, "all"))
      if (!is.null(argument$blocks) && is.null(call$data)) call$method <- "gls"
      if (!is.null(argument$censored) && identical(call$tail, "left")) {
        call$x[[2]] <- quote(-x)
        call$tail <- NULL
      }
      if (is.null(argument$blocks)) call$method <- NULL
      as.call(utils::modifyList(as.list(call), argument))
    })
  }))
}

# The messages of `call`, whose result becomes the `fit` of the scene.
messages_of <- function(call, scene) {
  messages <- character()
  keep <- function(condition) messages <<- c(messages, conditionMessage(condition))
  scene$fit <- tryCatch(
    quietly(withCallingHandlers(eval(call, scene), maxspectrum_warning = keep)),
    maxspectrum_error = keep
  )
  messages
}

expect_offers_run <- function(kind, x, method, connection) {
  scene <- scene_for(kind, x, connection)
  call <- match.call(fit_tail, kinds[[kind]])
  if (identical(call$method, quote(d))) names(call)[names(call) == "method"] <- "data"
  call$method <- method
  offers <- unlist(lapply(messages_of(call, scene), offered_calls, call))
  for (offered in offers) {
    if (rlang::is_call(offered, "maxspectrum")) {
      offered <- do.call(substitute, list(offered, list(x = quote(values))))
    }
    failure <- tryCatch(is.null(quietly(eval(offered, scene))), error = conditionMessage)
    expect_identical(failure, FALSE, label = deparse1(offered))
  }
  length(offers)
}

for (kind in names(kinds)) test_that(paste("the calls that messages offer run on:", kind), {
  skip_on_cran()
  connection <- NULL
  if (kind == "table") {
    for (package in c("dbplyr", "RSQLite")) skip_if_not_installed(package)
    connection <- withr::local_db_connection(DBI::dbConnect(RSQLite::SQLite(), ":memory:"))
  }
  withr::local_pdf(NULL)
  methods <- c(if (!kind %in% c("weighted", "table")) "gls", "adaptive")
  counts <- Map(
    expect_offers_run, kind, troubles, rep(methods, each = length(troubles)), list(connection)
  )
  expect_gte(sum(unlist(counts)), 6)
})
