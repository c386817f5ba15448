//! Weighing the paths by the rows that are known to lie below a bound beyond the data.
//!
//! The curve knows nothing of those bounds. So paths are drawn without them, each is weighed by the
//! chance that it gives those rows, and a set of the usual size is taken by those weights.

use super::body::Body;
use super::design::PATHS;
use super::draw::Draw;
use super::path::{median, Path};
use crate::model::prior::{BOUNDED_ROW_WEIGHT, FEWEST_PATHS};
use crate::summary::survival::{Bound, Survival};
use crate::support::special::EULER;
use crate::support::stop;
use crate::Result;
use std::cmp::Reverse;

/// Sets of paths are drawn until they are worth this many, or there are this many sets.
const ENOUGH_PATHS: f64 = 0.95 * PATHS as f64;
const MOST_SETS: usize = 40;
/// More bounds than this are joined with their neighbours.
const MOST_BOUNDS: usize = 64;

/// The chance on a path that a row passes its bound, given that it passes its lower end. A share
/// `lost` of the law lies above a ceiling.
fn passing(path: &Path, body: &Body, lost: f64, bound: &Bound) -> f64 {
    let seen_above = |x: f64| (path.chance(body, x) - lost).max(0.0);
    seen_above(bound.upper) / seen_above(bound.lower).max(f64::MIN_POSITIVE)
}

/// Runs of bounds that a `typical` path is about as likely to pass, each as its middle one. The
/// likeliest and the fullest, which say the most, stay apart.
fn joined(bounds: &[Bound], typical: &Path, body: &Body) -> Vec<Bound> {
    let mut bounds = bounds.to_vec();
    if bounds.len() <= MOST_BOUNDS {
        return bounds;
    }
    // The bits of numbers that are not negative sort as the numbers do.
    bounds.sort_by_cached_key(|bound| Reverse(passing(typical, body, 0.0, bound).to_bits()));
    let total: f64 = bounds.iter().map(|bound| bound.count).sum();
    let rank = |count: f64| (MOST_BOUNDS as f64 * (count / total).sqrt()).floor();
    let (mut runs, mut start, mut below, mut count) = (Vec::new(), 0, 0.0, 0.0);
    for (index, bound) in bounds.iter().enumerate() {
        count += bound.count;
        let next = bounds.get(index + 1);
        if next.map_or(true, |next| rank(below + count + next.count) > rank(below + count)) {
            runs.push(Bound { count, ..bounds[(start + index).div_ceil(2)] });
            (start, below, count) = (index + 1, below + count, 0.0);
        }
    }
    runs
}

/// The log of the chance that the rows lie below their bounds, given that they pass their lower ends.
fn log_likelihood(draw: &Draw, body: &Body, bounds: &[Bound]) -> f64 {
    let path = draw.path(body);
    let term = |bound: &Bound| {
        let passing = passing(&path, body, draw.departure.lost, bound);
        BOUNDED_ROW_WEIGHT * bound.count * (-passing.min(1.0 - f64::EPSILON)).ln_1p()
    };
    bounds.iter().map(term).sum()
}

/// The likelihoods to this `power`, over the largest.
fn weights(logs: &[f64], power: f64) -> Vec<f64> {
    let best = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    logs.iter().map(|log| (power * (log - best)).exp()).collect()
}

/// The number of paths of equal weight that these are worth.
fn worth(weights: &[f64]) -> f64 {
    weights.iter().sum::<f64>().powi(2) / weights.iter().map(|weight| weight * weight).sum::<f64>()
}

/// Takes draws at even steps of the weight, from the lightest tail to the heaviest.
fn resampled(draws: &[Draw], weights: &[f64], hazard: f64) -> Vec<Draw> {
    let heights: Vec<f64> = draws.iter().map(|draw| draw.tail.log_at(hazard)).collect();
    let mut order: Vec<usize> = (0..draws.len()).collect();
    order.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
    let step = weights.iter().sum::<f64>() / PATHS as f64;
    let (mut taken, mut reached) = (Vec::with_capacity(PATHS), 0.0);
    for index in order {
        reached += weights[index];
        let count = ((reached / step).round() as usize).min(PATHS);
        taken.resize_with(count, || draws[index].clone());
    }
    taken
}

/// The bounds have moved the error of the curve at the threshold. Far below it they say nothing, so
/// there the errors are made standard again.
fn free_the_body(draws: &mut [Draw]) {
    let mean_of = |of: &dyn Fn(f64) -> f64| {
        draws.iter().map(|draw| of(draw.departure.error)).sum::<f64>() / draws.len() as f64
    };
    let mean = mean_of(&|error| error);
    let sd = mean_of(&|error| (error - mean).powi(2)).sqrt().max(f64::MIN_POSITIVE);
    for Draw { departure, .. } in draws {
        departure.low_error = (departure.error - mean) / sd;
    }
}

/// The draws, given the `bounds`. `draw_set` gives a set of draws without them, another for each
/// number, and `data_end` is the hazard at which the data end.
pub fn given_bounds(
    bounds: &[Bound],
    body: &Body,
    data_end: f64,
    mut draw_set: impl FnMut(usize) -> Vec<Draw>,
) -> Result<Vec<Draw>> {
    let mut draws = draw_set(0);
    if bounds.is_empty() {
        return Ok(draws);
    }
    let bounds = joined(bounds, &draws[draws.len() / 2].path(body), body);
    let mut logs = Vec::new();
    for next_set in 1..=MOST_SETS {
        stop::check()?;
        logs.extend(draws[logs.len()..].iter().map(|draw| log_likelihood(draw, body, &bounds)));
        if next_set == MOST_SETS || worth(&weights(&logs, 1.0)) >= ENOUGH_PATHS {
            break;
        }
        draws.extend(draw_set(next_set));
    }
    let mut power = 1.0;
    while worth(&weights(&logs, power)) < FEWEST_PATHS {
        power *= 0.8;
    }
    let mut draws = resampled(&draws, &weights(&logs, power), data_end + 1.0);
    free_the_body(&mut draws);
    Ok(draws)
}

/// The hazard that the largest of a sample has, if it is as rare as the largest known value is on
/// the `paths`. Bounds can show that value to be far rarer than its rank says.
pub fn data_end(survival: &Survival, body: &Body, paths: &[Path]) -> Option<f64> {
    let last = survival.steps.last()?.high;
    let largest = survival.bounds.iter().map(|bound| bound.lower.max(last)).reduce(f64::max)?;
    let median = median(paths, |path| path.chance(body, largest));
    let rows: f64 = survival.bounds.iter().map(|bound| bound.count).sum();
    Some(EULER + f64::min(-median.ln(), (rows + survival.positive_count()).ln()))
}
