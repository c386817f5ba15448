//! The slopes as each baseline sees them.

use super::baseline::{take_shifted, Baseline, Bend, Law};
use super::slopes::Slopes;
use crate::summary::curve::Curve;
use crate::support::wide::{take_logs, widely};

/// So many slopes are summed together.
const LANES: usize = 8;

/// For each key that has been asked for, a number at each point.
struct Cache<K> {
    keys: Vec<K>,
    numbers: Vec<f64>,
}

impl<K: PartialEq> Cache<K> {
    fn new(points: usize) -> Self {
        const USUAL_KEYS: usize = 16;
        Self {
            keys: Vec::with_capacity(USUAL_KEYS),
            numbers: Vec::with_capacity(USUAL_KEYS * points),
        }
    }

    /// Those of a new key are what `change` makes of the `first` numbers.
    fn get(&mut self, key: K, first: &[f64], change: impl FnOnce(&mut [f64])) -> &[f64] {
        let place = self.keys.iter().rposition(|own| *own == key).unwrap_or_else(|| {
            self.numbers.extend_from_slice(first);
            change(&mut self.numbers[self.keys.len() * first.len()..]);
            self.keys.push(key);
            self.keys.len() - 1
        });
        &self.numbers[place * first.len()..][..first.len()]
    }
}

/// Puts the rise to the next in place of each number but the last.
fn take_rises(numbers: &mut [f64]) {
    for i in 1..numbers.len() {
        numbers[i - 1] = numbers[i] - numbers[i - 1];
    }
}

/// Takes the logs of the slopes relative to baselines, and keeps what baselines share.
pub struct Reader<'a> {
    slopes: &'a Slopes,
    curve: &'a Curve,
    hazards: Vec<f64>,
    /// By how much each point exceeds the value from which every shift starts.
    excesses: Vec<f64>,
    /// For each run of `LANES` slopes, the weights of each stretch. The slope of the lowest values comes last.
    kernels: Vec<[f64; LANES]>,
    /// Across each stretch: the rise of the straightened log, and that of the hazard over that of the level.
    rises: Cache<Bend>,
    factors: Cache<(Law, f64)>,
    logs: Vec<f64>,
}

impl<'a> Reader<'a> {
    pub fn new(slopes: &'a Slopes, curve: &'a Curve) -> Self {
        let (points, runs) = (curve.points.len(), (slopes.len() + 1).div_ceil(LANES));
        let mut kernels = vec![[0.0; LANES]; runs * (points - 1)];
        let lowest = slopes.lowest.as_ref().map(|lowest| lowest.0.as_slice());
        for (slope, weights) in
            slopes.kernels.as_slice().chunks(points - 1).chain(lowest).enumerate()
        {
            let run = &mut kernels[slope / LANES * (points - 1)..];
            run.iter_mut().zip(weights).for_each(|(lanes, &own)| lanes[slope % LANES] = own);
        }
        Self {
            slopes,
            curve,
            hazards: curve.points.iter().map(|point| point.hazard).collect(),
            excesses: Vec::new(),
            kernels,
            rises: Cache::new(points),
            factors: Cache::new(points),
            logs: vec![0.0; runs * LANES],
        }
    }

    /// The log of the lowest slope and its variance, for the baseline that was last read.
    pub fn lowest(&self) -> Option<[f64; 2]> {
        let variance = self.slopes.lowest.as_ref()?.1;
        Some([self.logs[self.slopes.len()], variance]).filter(|pair| pair[0].is_finite())
    }

    /// If the baseline is right, each log has the mean `log H` and the covariance `noise`.
    pub fn logs(&mut self, baseline: &Baseline) -> &[f64] {
        let Self { slopes, curve, hazards, excesses, kernels, logs, .. } = self;
        let factors = self.factors.get((baseline.law, baseline.cut), hazards, |own| {
            baseline.take_levels(own);
            take_rises(own);
            for (rise, ends) in own.iter_mut().zip(hazards.windows(2)) {
                let ratio = (ends[1] - ends[0]) / *rise;
                let factor = if *rise > 0.0 { ratio } else { 1.0 };
                *rise = if slopes.has_values() { factor } else { factor.recip() };
            }
        });
        // A bare spectrum has no values, and is set against the slopes of the baseline itself.
        let rises = self.rises.get(baseline.bend, hazards, |own| {
            match baseline.bend {
                _ if !slopes.has_values() => (),
                Bend::Shift { from, depth } => {
                    if excesses.is_empty() {
                        excesses
                            .extend(curve.points.iter().map(|point| (point.log - from).exp_m1()));
                    }
                    own.copy_from_slice(excesses);
                    take_shifted(own, depth);
                }
                bend => {
                    let pairs = own.iter_mut().zip(&curve.points);
                    pairs.for_each(|(own, point)| *own = point.log + bend.offset(point.slack));
                }
            }
            take_rises(own);
        });
        for (sums, run) in logs.chunks_exact_mut(LANES).zip(kernels.chunks(hazards.len() - 1)) {
            sums.copy_from_slice(&weighted_sums(run, rises, factors));
        }
        take_logs(logs);
        for (i, log) in logs[..slopes.len()].iter_mut().enumerate() {
            let own = slopes.given.as_ref().map_or(*log, |given| given.0[i] - *log);
            *log = slopes.corrections[i] + own;
        }
        &logs[..slopes.len()]
    }
}

/// For each lane, the sum over the stretches of its weight times the rise and the factor.
fn weighted_sums(weights: &[[f64; LANES]], rises: &[f64], factors: &[f64]) -> [f64; LANES] {
    widely(
        #[inline(always)]
        || {
            let mut sums = [0.0; LANES];
            for ((weights, rise), factor) in weights.iter().zip(rises).zip(factors) {
                sums.iter_mut().zip(weights).for_each(|(sum, own)| *sum += own * (rise * factor));
            }
            sums
        },
    )
}
