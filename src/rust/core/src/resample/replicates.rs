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
    let parts = workers.map(draws.len().div_ceil(share), |task| {
        let start = draws.start + task * share;
        let count = share.min(draws.end - start);
        let (mut scratch, mut spectra) = (Vec::new(), filled(f64::NAN, count * width)?);
        for i in 0..count {
            stop::check()?;
            let generator = Generator::seed_from_u64(seed.wrapping_add((start + i) as u64));
            resampler.draw(generator, &mut scratch, &mut spectra[i * width..][..width])?;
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
