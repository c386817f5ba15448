//! Random replicates of a spectrum, for intervals.

pub mod block_bootstrap;
pub mod permutation;
pub mod replicates;
