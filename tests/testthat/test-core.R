test_that("a request beyond a memory cap is an error, and R goes on", {
  skip_unless_installed()
  skip_if(Sys.info()[["sysname"]] != "Linux" || Sys.which("prlimit") == "")
  outcomes <- callr::r(function() {
    library(maxspectrum)
    x <- 1 / runif(2^24)
    fit <- fit_tail(x, j1 = 1)
    try(fit_tail("loads the packages that word an error"), silent = TRUE)
    gc()
    size <- grep("^VmSize", readLines("/proc/self/status"), value = TRUE)
    used <- 1024 * as.numeric(gsub("\\D", "", size))
    attempt <- function(room, job) {
      system2("prlimit", c("--pid", Sys.getpid(), sprintf("--as=%.0f:", used + room * 2^20)))
      tryCatch(class(job)[1], error = conditionMessage)
    }
    c(
      attempt(100, tail_path(x)), attempt(100, permutation_bootstrap(fit, 2)),
      attempt(100, confint(fit, type = "block")), attempt(200, permutation_bootstrap(fit, 2)),
      attempt(300, extremal_index(x)), attempt(100, fit_tail(x)),
      attempt(100, fit_tail(x, "adaptive"))
    )
  })
  expect_match(outcomes[1:5], "not enough memory|cannot allocate")
  expect_identical(outcomes[6:7], rep("tail_fit", 2))
})

test_that("a damaged object is an error, not a crash", {
  damages <- list(
    n = 1e6, n = -1, n = NA_real_, n = "a", waiting = NULL, waiting = 1, mantissa = rep(7, 11),
    exponent = 1:11, n_largest = 1e9
  )
  for (i in seq_along(damages)) {
    spectrum <- maxspectrum(loss)
    spectrum[[names(damages)[i]]] <- damages[[i]]
    expect_input_error(update(spectrum, 1), "damaged")
  }
})

test_that("so is a damaged tally", {
  damages <- list(
    list(unit = NULL), list(unit = -1), list(events = list(value = "a")),
    list(events = list(rows = 1:2 + 0)), list(censored = list(value = c(2, NA)))
  )
  for (damage in damages) {
    spectrum <- maxspectrum(loss, "all")
    spectrum$tally <- utils::modifyList(spectrum$tally, damage)
    expect_input_error(fit_tail(spectrum, "adaptive"), "damaged")
    expect_input_error(update(spectrum, 1), "damaged")
  }
})

test_that("one long call into the core stops at Ctrl-C, and leaves R usable", {
  skip_unless_installed()
  skip_on_os("windows")
  process <- callr::r_bg(function() {
    fit <- maxspectrum::fit_tail(ppoints(1000)^-0.5, "adaptive")
    # Left alone, these would take many minutes.
    chances <- runif(5e6, 0.001, 0.5)
    system(sprintf("(sleep 1; kill -INT %d) &", Sys.getpid()))
    outcome <- tryCatch(
      maxspectrum::tail_shortfall(fit, chances), interrupt = function(interrupt) "interrupted"
    )
    list(outcome, nrow(maxspectrum::tail_shortfall(fit, 0.1)))
  })
  withr::defer(process$kill())
  process$wait(60000)
  expect_identical(process$get_result(), list("interrupted", 1L))
})
