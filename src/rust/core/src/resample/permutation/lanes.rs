//! The state of several permutations side by side, on which the inner loops work.

/// Permutations that are drawn side by side, in vector lanes.
pub const LANES: usize = 16;
/// Values whose places are drawn at once and then used by every scale.
pub const CHUNK: usize = 32;
/// A place comes from 32 random bits, as R's own uniform numbers do. Adding the offset to them as
/// a signed integer gives a number strictly between 0 and the range.
pub const RANGE: f64 = (1_u64 << 32) as f64;
pub const OFFSET: f64 = (RANGE + 1.0) / 2.0;

pub type Lanes = [f64; LANES];
pub type Words = [u64; LANES / 2];

/// One scale of each permutation.
pub struct Scale {
    pub size: f64,
    /// The number of places in blocks that are still empty.
    pub empty: Lanes,
    pub sums: Lanes,
}

pub struct Loops {
    /// Turns random words into the places of successive values, the first of them among `free`.
    pub spread: fn(words: &[Words], free: usize, places: &mut [Lanes]),
    /// Drops values into their places, and sums the logs of those that are first in a block.
    pub fill: fn(scale: &mut Scale, logs: &[f64], places: &[Lanes]),
}
