//! Whether several shapes are equal, or lie on a sloping line.
//!
//! The draws of each give it a standard error on either side, so a skewed posterior keeps its lean.
//! The misfit of a line is then a convex sum of squares, and differences in it are chi-squared.

use super::summary::{interval, outer_draws, Interval};
use crate::distribution::DRAWS;
use crate::law::UNBOUNDED;
use crate::model::prior::{LASTING_BIAS, LEAST_COMPARED_ERROR, OUTER_ERRORS, OUTER_LEVEL};
use crate::posterior::GENERATORS;

/// The share of a normal law that lies within one standard deviation.
const ONE_ERROR: f64 = 0.6827;

pub struct Estimate {
    /// From the least up.
    draws: Vec<f64>,
    value: f64,
    error_below: f64,
    error_above: f64,
    /// Where it lies along the line.
    key: f64,
}

impl Estimate {
    /// A heavier tail can hide beyond the data, so the error above heeds the outer draws too. The
    /// lowest draws are of light laws that merely look as heavy, and would blind the test.
    pub fn new(draws: &[f64], key: f64) -> Self {
        let mut draws = draws.to_vec();
        draws.sort_unstable_by(f64::total_cmp);
        let value = draws[DRAWS / 2];
        let [inner, outer] = [ONE_ERROR, OUTER_LEVEL].map(|level| outer_draws(&draws, level));
        let least = (LEAST_COMPARED_ERROR * (outer[1] - outer[0])).max(1e-9);
        let sides = [value - inner[0], (inner[1] - value).max((outer[1] - value) / OUTER_ERRORS)];
        let [error_below, error_above] =
            sides.map(|error| error.max(least).hypot(LASTING_BIAS * value));
        Self { draws, value, error_below, error_above, key }
    }

    /// The draws are paired on a lattice.
    fn less(&self, other: &Self, level: f64) -> Interval {
        let difference =
            |i: usize| self.draws[i] - other.draws[(GENERATORS[0] * i + DRAWS / 2) % DRAWS];
        let draws: Vec<f64> = (0..DRAWS).map(difference).collect();
        interval(self.value - other.value, outer_draws(&draws, level), level, UNBOUNDED)
    }
}

/// Each estimate less each later one.
pub fn differences(all: &[Estimate], level: f64) -> Vec<Interval> {
    let of_first = |i: usize| all[i + 1..].iter().map(move |later| all[i].less(later, level));
    (0..all.len()).flat_map(of_first).collect()
}

const HALVINGS: usize = 60;

/// The point at which `is_past` turns true, between one where it is false and one where it is true.
fn boundary(mut before: f64, mut past: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = (before + past) / 2.0;
        *(if is_past(middle) { &mut past } else { &mut before }) = middle;
    }
    (before + past) / 2.0
}

/// The best intercept for this slope, the misfit there, and the misfit's derivative in the slope.
fn profile(estimates: &[Estimate], slope: f64) -> [f64; 3] {
    let offsets = || estimates.iter().map(|e| e.value - slope * e.key);
    let pulls = |intercept: f64| {
        estimates.iter().zip(offsets()).map(move |(e, offset)| {
            let gap = intercept - offset;
            (gap / if gap > 0.0 { e.error_above } else { e.error_below }.powi(2), gap, e.key)
        })
    };
    let (low, high) =
        (offsets().fold(f64::INFINITY, f64::min), offsets().fold(f64::NEG_INFINITY, f64::max));
    let intercept =
        boundary(low, high, |intercept| pulls(intercept).map(|pull| pull.0).sum::<f64>() >= 0.0);
    pulls(intercept).fold([intercept, 0.0, 0.0], |sums, (pull, gap, key)| {
        [intercept, sums[1] + pull * gap, sums[2] + pull * key]
    })
}

/// The misfit of a common value.
pub fn misfit(estimates: &[Estimate]) -> f64 {
    profile(estimates, 0.0)[1]
}

/// The best slope, its limits at `z` standard errors, and the misfit that it saves. The keys
/// should be centred.
pub fn trend(estimates: &[Estimate], z: f64) -> [f64; 4] {
    let largest = |of: fn(&Estimate) -> f64| estimates.iter().map(of).fold(0.0, f64::max);
    let reach = 1e6 * largest(|e| e.value.abs() + e.error_above) / largest(|e| e.key.abs());
    let slope = boundary(-reach, reach, |slope| profile(estimates, slope)[2] >= 0.0);
    let least = profile(estimates, slope)[1];
    let is_out = |slope: f64| profile(estimates, slope)[1] > least + z * z;
    let limit =
        |end: f64| if is_out(end) { boundary(slope, end, is_out) } else { end * f64::INFINITY };
    [slope, limit(-reach), limit(reach), (misfit(estimates) - least).max(0.0)]
}
