//! The spectrum of a random permutation, for the paper's permutation bootstrap.
//!
//! No value is moved. Imagine dropping the values, largest first, into random free places: the
//! first to reach a block is its maximum. Empty blocks nest, so the free places can be numbered
//! with those in empty blocks of any scale first. A value is then a maximum at a scale just if
//! its place's number is below the count of places in that scale's empty blocks. That count is
//! the whole state, and a scale is finished once it is zero, which is early for long blocks.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod four;
mod lanes;
mod portable;

use crate::resample::replicates::{Generator, Resampler};
use crate::summary::disjoint::scale_count;
use crate::support::error::require;
use crate::Result;
use lanes::{Loops, Scale, Words, CHUNK, LANES};
use rand::RngCore;

fn fastest_loops() -> Loops {
    #[cfg(target_arch = "x86_64")]
    if let Some(loops) = avx2::detect() {
        return loops;
    }
    portable::LOOPS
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
        Ok(Self { logs, lowest, loops: fastest_loops() })
    }

    /// Runs some sets of lanes on the words that `fill` gives. `replicate` numbers a set's lane.
    fn drop_values<const SETS: usize>(
        &self,
        mut fill: impl FnMut(&mut [[Words; CHUNK]; SETS]),
        replicate: impl Fn(usize, usize) -> usize,
        spectra: &mut [f64],
    ) {
        let (n, top) = (self.logs.len(), self.scales());
        let scale = |j: usize| Scale {
            size: (1_usize << j) as f64,
            empty: [(n >> j << j) as f64; LANES],
            sums: [0.0; LANES],
        };
        let mut sets = [(); SETS].map(|()| Vec::from_iter((self.lowest..=top).map(scale)));
        let mut unfinished = [sets[0].len(); SETS];
        let (mut words, mut places) = ([[[0; LANES / 2]; CHUNK]; SETS], [[0.0; LANES]; CHUNK]);
        for (chunk, logs) in self.logs.chunks(CHUNK).enumerate() {
            fill(&mut words);
            for ((scales, unfinished), words) in sets.iter_mut().zip(&mut unfinished).zip(&words) {
                (self.loops.spread)(&words[..logs.len()], n - chunk * CHUNK, &mut places);
                let scales = &mut scales[..*unfinished];
                scales.iter_mut().for_each(|scale| (self.loops.fill)(scale, logs, &places));
                let last = scales.iter().rposition(|scale| scale.empty != [0.0; LANES]);
                *unfinished = last.map_or(0, |last| last + 1);
            }
            if unfinished == [0; SETS] {
                break;
            }
        }
        for (set, scales) in sets.iter().enumerate() {
            for (scale, j) in scales.iter().zip(self.lowest..) {
                for (lane, sum) in scale.sums.iter().enumerate() {
                    spectra[replicate(set, lane) * top + j - 1] = sum / (n >> j) as f64;
                }
            }
        }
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
        let fill = |[words]: &mut [[Words; CHUNK]; 1]| {
            words.iter_mut().for_each(|lanes| lanes.fill_with(|| generator.next_u64()));
        };
        self.drop_values(fill, |_, lane| lane, spectra);
        Ok(())
    }

    #[cfg(target_arch = "x86_64")]
    fn draw_four(&self, seed: u64, spectra: &mut [f64]) -> bool {
        let Some(mut four) = four::Four::new(seed) else {
            return false;
        };
        let replicate = |set, lane| {
            let (draw, lane) = four::Four::origin(set, lane);
            draw * LANES + lane
        };
        self.drop_values(|sets| four.fill(sets), replicate, spectra);
        true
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

    #[test]
    fn draws_in_fours_are_those_made_singly() {
        let logs: Vec<f64> = (1..=100).map(|rank| -f64::from(rank).log2()).collect();
        let permutations = Permutations::new(&logs, 1).unwrap();
        let spectra = |count| replicate(&permutations, u64::MAX - 1, 0..count, &Serial).unwrap();
        let few = spectra(200);
        assert_eq!(few, spectra(3000)[..few.len()]);
    }
}
