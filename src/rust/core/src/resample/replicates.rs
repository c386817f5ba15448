//! Random replicates of a spectrum. Each draw has a generator of its own, so a replicate depends
//! on the seed and its number alone, however the work is batched or shared between threads.

use crate::support::memory::{filled, reserve};
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use std::ops::Range;

pub type Generator = Xoshiro256PlusPlus;

const TASKS: usize = 32;

pub trait Resampler: Sync {
    /// The number of replicates in a draw.
    const TOGETHER: usize;
    /// The number of scales in a replicate.
    fn scales(&self) -> usize;
    /// Writes one draw into `spectra`, which comes filled with NaN. The draws of a task share
    /// `scratch`.
    fn draw(&self, generator: Generator, scratch: &mut Vec<f64>, spectra: &mut [f64])
        -> Result<()>;
    /// Writes the four draws with the seeds from `seed` on, if it has a faster way to that.
    fn draw_four(&self, _seed: u64, _spectra: &mut [f64]) -> bool {
        false
    }
}

/// The spectra of the replicates numbered `numbers`, one after another.
pub fn replicate<R: Resampler>(
    resampler: &R,
    seed: u64,
    numbers: Range<usize>,
    workers: &impl Workers,
) -> Result<Vec<f64>> {
    let scales = resampler.scales();
    let width = R::TOGETHER * scales;
    let draws = numbers.start / R::TOGETHER..numbers.end.div_ceil(R::TOGETHER);
    let share = draws.len().div_ceil(TASKS).max(1);
    let share = if share > 2 { share.next_multiple_of(4) } else { share };
    let parts = workers.map(draws.len().div_ceil(share), |task| {
        let start = draws.start + task * share;
        let count = share.min(draws.end - start);
        let (mut scratch, mut spectra) = (Vec::new(), filled(f64::NAN, count * width)?);
        let mut i = 0;
        while i < count {
            stop::check()?;
            let (seed, rest) = (seed.wrapping_add((start + i) as u64), &mut spectra[i * width..]);
            if count - i >= 4 && resampler.draw_four(seed, &mut rest[..4 * width]) {
                i += 4;
            } else {
                resampler.draw(Generator::seed_from_u64(seed), &mut scratch, &mut rest[..width])?;
                i += 1;
            }
        }
        Ok(spectra)
    });
    let mut spectra = reserve(draws.len() * width)?;
    for part in parts {
        spectra.extend(part?);
    }
    spectra.drain(..(numbers.start % R::TOGETHER * scales).min(spectra.len()));
    spectra.truncate(numbers.len() * scales);
    Ok(spectra)
}
