//! Evidence that the order of the values is not random.
//!
//! Both statistics use ranks only, so they hold for any law, and both are sums, so the evidence
//! from the chunks of a stream adds up.

use crate::summary::ranks::{Scores, USUAL_COUNT};
use crate::summary::side::Side;
use crate::support::memory::reserve;
use crate::Result;

/// The scales that are checked, from 1.
pub const SCALES: usize = 6;
const RUN: usize = 1 << SCALES;
/// Longer input is judged on this many evenly spaced runs of neighbours.
const RUNS: usize = USUAL_COUNT / RUN;

#[derive(Default)]
pub struct Evidence {
    /// By scale, the sum of the scores' block maxima less its mean over all permutations.
    pub gaps: [f64; SCALES],
    /// The exact variance of each gap over all permutations.
    pub gap_variances: [f64; SCALES],
    /// The range of the scores: the most that one block can add to a gap.
    pub range: f64,
    /// Rises less falls between neighbours.
    pub trend: f64,
    /// The variance of the trend in random order. Ties make it an upper bound.
    pub trend_variance: f64,
}

/// `previous` is the value before the first, if the values continue a stream.
pub fn gather(values: &[f64], side: Side, previous: Option<f64>) -> Result<Evidence> {
    let runs: Vec<&[f64]> = if values.len() <= RUN * RUNS {
        vec![values]
    } else {
        let spacing = (values.len() - RUN) / (RUNS - 1);
        (0..RUNS).map(|run| &values[run * spacing..][..RUN]).collect()
    };
    let mut evidence = Evidence::default();
    let mut sample = reserve(values.len().min(RUN * RUNS))?;
    for (index, run) in runs.into_iter().enumerate() {
        evidence.add_trend(previous.filter(|_| index == 0).into_iter().chain(run.iter().copied()));
        sample.extend(run.iter().map(|&x| side.orient(x)));
    }
    evidence.add_gaps(Scores::of(sample.into_iter())?);
    Ok(evidence)
}

impl Evidence {
    fn add_trend(&mut self, run: impl Iterator<Item = f64> + Clone) {
        let (mut pairs, mut balance) = (0_i32, 0_i32);
        for (a, b) in run.clone().zip(run.skip(1)) {
            pairs += 1;
            balance += i32::from(b > a) - i32::from(b < a);
        }
        if pairs > 0 {
            self.trend += f64::from(balance);
            self.trend_variance += f64::from(pairs + 2) / 3.0;
        }
    }

    fn add_gaps(&mut self, scores: Scores) {
        let Scores { in_order: mut maxima, ascending, .. } = scores;
        if let [first, .., last] = ascending[..] {
            self.range = last - first;
        }
        for scale in (1..=SCALES).take_while(|scale| ascending.len() >> scale >= 2) {
            let blocks = maxima.len() / 2;
            for block in 0..blocks {
                maxima[block] = maxima[2 * block].max(maxima[2 * block + 1]);
            }
            maxima.truncate(blocks);
            let (mean, variance) = permutation_moments(&ascending, 1 << scale);
            self.gaps[scale - 1] = maxima.iter().sum::<f64>() - mean;
            self.gap_variances[scale - 1] = variance;
        }
    }
}

/// The mean and variance, over all permutations, of the sum of the maxima of disjoint blocks.
///
/// A maximum is the top score less every step between sorted scores that the block lies wholly
/// below. One block lies within the lowest `r` values with chance `one(r)`; given that, another
/// lies within the lowest `s >= r` with chance `other(s)`.
fn permutation_moments(ascending: &[f64], size: usize) -> (f64, f64) {
    let n = ascending.len();
    let (m, blocks) = (size as f64, (n / size) as f64);
    let (mut one, mut other) = (1.0, 1.0);
    let (mut mean, mut variance, mut above) = (ascending[n - 1], 0.0, 0.0);
    for r in (size..n).rev() {
        let next = (r + 1) as f64;
        one *= (next - m) / next;
        other *= (next - 2.0 * m).max(0.0) / (next - m);
        if one < 1e-18 {
            break;
        }
        let step = ascending[r] - ascending[r - 1];
        let joint = step * (1.0 - one + (blocks - 1.0) * (other - one));
        mean -= step * one;
        variance += step * one * (joint + 2.0 * above);
        above += joint;
    }
    (blocks * mean, (blocks * variance).max(0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sums_over_permutations(values: &mut [f64], from: usize, sums: &mut Vec<f64>) {
        if from == values.len() {
            sums.push(values.chunks_exact(2).map(|pair| pair[0].max(pair[1])).sum());
        }
        for index in from..values.len() {
            values.swap(from, index);
            sums_over_permutations(values, from + 1, sums);
            values.swap(from, index);
        }
    }

    #[test]
    fn moments_are_those_of_every_permutation() {
        let mut values = [-1.0, 0.5, 0.5, 2.0, 3.0, 3.0, 9.0];
        let mut sums = Vec::new();
        sums_over_permutations(&mut values, 0, &mut sums);
        let mean = sums.iter().sum::<f64>() / 5040.0;
        let variance = sums.iter().map(|sum| (sum - mean).powi(2)).sum::<f64>() / 5040.0;
        let exact = permutation_moments(&values, 2);
        assert!((exact.0 - mean).abs() < 1e-10 && (exact.1 - variance).abs() < 1e-10);
    }
}
