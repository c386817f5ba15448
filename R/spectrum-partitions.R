#' The spectrum of data held in partitions
#'
#' Computes the [max-spectrum][maxspectrum-glossary] of data that are stored in several parts, such
#' as files, without holding them all in memory. Each partition is read and summarised on a worker
#' of the current [future::plan()]. Only the spectra are sent back, and they are combined with
#' [c.maxspectrum()] in the order of `partitions`. The result does not depend on the plan or on the
#' number of workers. This is the package's own addition to the paper.
#'
#' If a partition fails or a worker dies, the error names the partition and nothing is returned. The
#' workers must have maxspectrum installed. Each uses the number of threads that
#' `options(maxspectrum.threads)` sets in the calling session.
#'
#' If `read` uses random numbers, each partition gets its own stream of them, which [set.seed()]
#' makes repeatable. Otherwise the state of the random number generator is not changed.
#'
#' @param partitions A vector or list with an element for each partition, such as file names. Its
#'   names, if any, are used in errors.
#' @param read A function that takes one element of `partitions`, and returns its values or their
#'   [maxspectrum()]. Return a spectrum if the rows have their own counts, weights, censoring or
#'   truncation points, or if the partition is so large that it must be read in chunks with
#'   [update()][update.maxspectrum].
#' @param ... `blocks`, `tail` and `na.rm`, as for [maxspectrum()]. Also `trim`, `observed_above`
#'   and `observed_below`, each as one value for all the rows.
#' @param progress Whether to show a progress bar. If \pkg{progressr} is installed, progress is
#'   signalled to its handlers in either case.
#' @return A `maxspectrum`, which [fit_tail()] takes in place of the values.
#' @seealso `vignette("large-data")`
#' @export
#' @examplesIf requireNamespace("future.apply", quietly = TRUE)
#' files <- replicate(3, tempfile())
#' for (file in files) saveRDS(1 / runif(10000), file)
#'
#' # With future::plan("multisession"), the files are read in parallel.
#' fit_tail(maxspectrum_partitions(files, readRDS))
#' unlink(files)
maxspectrum_partitions <- function(partitions, read, ..., progress = interactive()) {
  options <- partition_options(list(...))
  check_partitions(partitions, read)
  progress <- check_flag(progress, "progress")
  check_installed("future.apply", "to run partitions")

  seed <- globalenv()$.Random.seed
  kinds <- RNGkind()
  drew <- FALSE
  on.exit(if (!drew || is.null(seed)) restore_random(seed, kinds))
  results <- with_partition_progress(length(partitions), progress, function(tick) {
    run_partitions(partitions, read, options, tick)
  })
  drew <- any(vapply(results, `[[`, NA, "drew"))
  spectrum <- do.call(c, lapply(results, `[[`, "spectrum"))
  warn_flags(order_flag(spectrum), list(spectrum = spectrum, is_spectrum = TRUE))
  spectrum
}

partition_options <- function(dots) {
  described <- rlang::names2(dots) %in% c(row_arguments, "trim")
  by_row <- names(dots)[described & (lengths(dots) > 1 | names(dots) %in% row_arguments[1:3])]
  if (length(by_row) > 0) {
    stop_input(c(
      "{.arg {by_row}} belong{?s/} to rows, which only {.arg read} sees.",
      i = "Have it return {.code maxspectrum(x, {by_row[1]} = ...)} for its partition."
    ))
  }
  list(spectrum = spectrum_options(dots[!described]), description = dots[described])
}

check_partitions <- function(partitions, read) {
  if (missing(partitions) || missing(read)) {
    stop_input("Both {.arg partitions} and {.arg read} must be given.")
  }
  if (!rlang::is_vector(partitions) || is.data.frame(partitions) || length(partitions) == 0) {
    hint <- "It needs an element for each, such as a file name."
    refuse_value(partitions, "partitions", "be a vector or list of partitions", hint)
  }
  if (!is.function(read)) refuse_value(read, "read", "be a function")
}

run_partitions <- function(partitions, read, options, tick) {
  threads <- thread_count()
  tasks <- lapply(seq_along(partitions), function(i) list(index = i, partition = partitions[[i]]))
  # What `read` refers to must travel too, and future does not look into arguments.
  # It goes by a name that no function of the user's has.
  needs <- future::getGlobalsAndPackages(
    quote(.maxspectrum_read), list2env(list(.maxspectrum_read = read), parent = baseenv())
  )
  # One future a partition, so that a future's label tells which one was lost.
  # future.apply warns that it cancels the rest, which the error makes plain.
  hush <- hush_matching("^Caught .*Canceling")
  tryCatch(
    withCallingHandlers(warning = hush, future.apply::future_lapply(
      tasks, partition_spectrum,
      read = read, options = options, threads = threads, tick = tick,
      future.globals = needs$globals[names(needs$globals) != ".maxspectrum_read"],
      future.packages = needs$packages,
      future.seed = TRUE, future.chunk.size = 1, future.label = "partition-%d"
    )),
    maxspectrum_partition_failure = function(failure) {
      stop_input(c(
        "Partition {partition_label(partitions, failure$index)} failed.",
        x = "{conditionMessage(failure)}"
      ), partition = failure$index)
    },
    FutureError = function(error) {
      message <- conditionMessage(error)
      index <- as.integer(regmatches(message, regexec("partition-([0-9]+)", message))[[1]][2])
      stop_fit(c(
        "The worker for partition {partition_label(partitions, index)} died or was lost.",
        i = "It may have run out of memory. Set {.fn future::plan} again before you retry."
      ), partition = index, parent = error)
    }
  )
}

# Runs on a worker. A failure carries its message alone, since a traceback could
# bring the data back with it.
partition_spectrum <- function(task, read, options, threads, tick) {
  rlang::local_options(maxspectrum.threads = threads)
  seed <- globalenv()$.Random.seed
  spectrum <- tryCatch(
    spectrum_of_part(read(task$partition), options),
    error = function(error) {
      stop(errorCondition(
        conditionMessage(error),
        index = task$index, class = "maxspectrum_partition_failure"
      ))
    }
  )
  if (!is.null(tick)) tick()
  list(spectrum = spectrum, drew = !identical(seed, globalenv()$.Random.seed))
}

spectrum_of_part <- function(part, options) {
  arg <- "read(partition)"
  if (!inherits(part, "maxspectrum")) {
    input <- describe_rows(part, options$description, arg)
    return(read_source(input, reconcile(options$spectrum, input$rules))$spectrum)
  }
  check_streamable(part, arg)
  for (option in c("tail", "blocks")) {
    wanted <- options$spectrum[[option]] %||% part[[option]]
    if (part[[option]] != wanted) {
      stop_input("{.arg {arg}} has the {option} {.val {part[[option]]}}, not {.val {wanted}}.")
    }
  }
  spectrum_input(part, options$description)$spectrum
}

partition_label <- function(partitions, index) {
  if (is.na(index)) {
    return("(unknown)")
  }
  name <- rlang::names2(partitions)[index]
  partition <- partitions[[index]]
  if (name == "" && is.atomic(partition) && length(partition) == 1) name <- format(partition)
  if (name == "") index else paste0(index, " (", name, ")")
}

# Calls `run(tick)`, where `tick()` reports a finished partition from any worker.
with_partition_progress <- function(steps, show, run) {
  if (!requireNamespace("progressr", quietly = TRUE)) {
    return(run(NULL))
  }
  signalling <- function() {
    tick <- progressr::progressor(steps)
    run(tick)
  }
  if (show && !isTRUE(progressr::handlers(global = NA))) {
    progressr::with_progress(signalling(), enable = TRUE)
  } else {
    signalling()
  }
}
