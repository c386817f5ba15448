# The state of R's random number generator.

# The generator's state, which it is given first if it has none.
random_state <- function() {
  if (is.null(globalenv()$.Random.seed)) stats::runif(1)
  globalenv()$.Random.seed
}

restore_random <- function(seed, kinds) {
  if (is.null(seed)) {
    # Without a seed to carry it, the kind of generator must be set back by hand.
    suppressWarnings(do.call(RNGkind, as.list(kinds)))
    rlang::env_unbind(globalenv(), ".Random.seed")
  } else {
    rlang::env_poke(globalenv(), ".Random.seed", seed)
  }
}

# The value of `code`, with the attribute that stats::simulate() describes.
with_simulation_seed <- function(seed, code) {
  state <- random_state()
  if (!is.null(seed)) {
    before <- state
    on.exit(restore_random(before))
    set.seed(check_whole(seed, "seed", -2^31 + 1, 2^31 - 1))
    state <- structure(seed, kind = as.list(RNGkind()))
  }
  structure(code, seed = state)
}
