//! The spectrum of a random permutation, for the paper's permutation bootstrap.
//!
//! No value is moved. Imagine dropping the values, largest first, into random free places: the
//! first to reach a block is its maximum. Empty blocks nest, so the free places can be numbered
//! with those in empty blocks of any scale first. A value is then a maximum at a scale just if
//! its place's number is below the count of places in that scale's empty blocks. That count is
//! the whole state, and a scale is finished once it is zero, which is early for long blocks.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use crate::resample::replicates::{Generator, Resampler};
use crate::summary::disjoint::scale_count;
use crate::support::error::require;
use crate::Result;
use rand::RngCore;

/// Permutations that are drawn side by side, in vector lanes.
const LANES: usize = 16;
/// Values whose places are drawn at once and then used by every scale.
const CHUNK: usize = 32;
/// A place comes from 32 random bits, as R's own uniform numbers do. Adding the offset to them as
/// a signed integer gives a number strictly between 0 and the range.
const RANGE: f64 = (1_u64 << 32) as f64;
const OFFSET: f64 = (RANGE + 1.0) / 2.0;

type Lanes = [f64; LANES];
type Words = [u64; LANES / 2];

/// One scale of each permutation.
struct Scale {
    size: f64,
    /// The number of places in blocks that are still empty.
    empty: Lanes,
    sums: Lanes,
}

struct Loops {
    /// Turns random words into the places of successive values, the first of them among `free`.
    spread: fn(words: &[Words], free: usize, places: &mut [Lanes]),
    /// Drops values into their places, and sums the logs of those that are first in a block.
    fill: fn(scale: &mut Scale, logs: &[f64], places: &[Lanes]),
}

impl Loops {
    fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(loops) = avx2::detect() {
            return loops;
        }
        portable::LOOPS
    }
}

pub struct Permutations<'a> {
    /// The `log2` of each value, largest first, with NaN for a value of zero or less.
    logs: &'a [f64],
    /// The lowest scale that is wanted. Those below it are left undefined.
    lowest: usize,
    loops: Loops,
}

impl<'a> Permutations<'a> {
    pub fn new(logs: &'a [f64], lowest: usize) -> Result<Self> {
        require((1..=scale_count(logs.len() as u64)).contains(&lowest))?;
        Ok(Self { logs, lowest, loops: Loops::detect() })
    }

    /// Roughly how many values one replicate drops: reaching all of `b` blocks takes `b ln b`.
    pub fn cost(&self) -> usize {
        let blocks = (self.logs.len() >> self.lowest) as f64;
        ((blocks * (3.0 + blocks.ln())) as usize).min(self.logs.len())
    }
}

impl Resampler for Permutations<'_> {
    const TOGETHER: usize = LANES;

    fn scales(&self) -> usize {
        scale_count(self.logs.len() as u64)
    }

    fn draw(&self, mut generator: Generator, _: &mut Vec<f64>, spectra: &mut [f64]) -> Result<()> {
        let n = self.logs.len();
        let mut scales: Vec<Scale> = (self.lowest..=self.scales())
            .map(|j| Scale {
                size: (1_usize << j) as f64,
                empty: [(n >> j << j) as f64; LANES],
                sums: [0.0; LANES],
            })
            .collect();
        let mut unfinished = scales.len();
        let (mut words, mut places) = ([[0; LANES / 2]; CHUNK], [[0.0; LANES]; CHUNK]);
        for (chunk, logs) in self.logs.chunks(CHUNK).enumerate() {
            words.iter_mut().for_each(|lanes| lanes.fill_with(|| generator.next_u64()));
            (self.loops.spread)(&words[..logs.len()], n - chunk * CHUNK, &mut places);
            for scale in &mut scales[..unfinished] {
                (self.loops.fill)(scale, logs, &places);
            }
            match scales[..unfinished].iter().rposition(|scale| scale.empty != [0.0; LANES]) {
                Some(top) => unfinished = top + 1,
                None => break,
            }
        }
        for (lane, spectrum) in spectra.chunks_exact_mut(self.scales()).enumerate() {
            for (scale, j) in scales.iter().zip(self.lowest..) {
                spectrum[j - 1] = scale.sums[lane] / (n >> j) as f64;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::resample::replicates::replicate;
    use crate::support::workers::Serial;

    #[test]
    fn the_portable_loops_give_the_same_bits() {
        let logs: Vec<f64> = (1..=1001).map(|rank| -f64::from(rank).log2()).collect();
        let fastest = Permutations::new(&logs, 1).unwrap();
        let portable = Permutations { loops: portable::LOOPS, ..fastest };
        let spectra = |permutations| replicate(permutations, 1, 0..50, &Serial).unwrap();
        assert_eq!(spectra(&fastest), spectra(&portable));
    }
}
