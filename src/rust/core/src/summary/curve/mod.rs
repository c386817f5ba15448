//! The Pareto quantile plot in a few hundred points: log value against cumulative hazard.
//!
//! For a power tail it is a line of slope `H`, and its increments have independent noise. Each
//! point averages both coordinates over neighbouring events, which leaves a line a line.

mod averager;

use super::disjoint::scale_count;
use super::survival::rounding::End;
use super::survival::{Step, Survival};
use averager::Averager;
pub use averager::Point;
use nalgebra::DMatrix;
use std::f64::consts::LN_2;

/// A scale is undefined if more than this share of its blocks have no positive value. Below
/// it, such blocks count as if their maximum were the smallest positive value.
pub const MOST_EMPTY: f64 = 1e-8;

pub struct Curve {
    pub points: Vec<Point>,
    pub log_unit: f64,
    /// The cumulative hazard at zero, and its variance.
    pub start: f64,
    pub start_variance: f64,
    /// The rest of the error, as a row for each point: see [`super::survival::Shared`].
    pub shared: DMatrix<f64>,
    /// The log of the least positive value, unless that lies somewhere in a bin.
    least_log: Option<f64>,
    /// Where the first cell of rounded values starts, if it is full. It seldom is.
    first_cell: Option<Point>,
    /// Whether the last point is the largest value itself, with no row censored beyond it.
    pub reaches_top: bool,
    /// The log of the largest value that a row is known to reach: the last point, or a censored one.
    pub largest_log: f64,
    /// The log of a bound beyond the data that no value can pass, or infinity.
    pub log_bound: f64,
}

impl Curve {
    pub fn of(survival: &Survival) -> Self {
        Self::with_ends(survival, survival.ends())
    }

    /// Takes tied values as they stand, and not as rounded.
    pub fn with_exact_ties(survival: &Survival) -> Self {
        let end = |step: &Step| End { value: step.high, slack: 0.0, is_cell: step.is_interval() };
        Self::with_ends(survival, survival.steps.iter().map(end))
    }

    fn with_ends(survival: &Survival, ends: impl Iterator<Item = End>) -> Self {
        let first = survival.first_positive();
        let (rest, steps) = survival.steps.split_at(first);
        let start = rest.iter().map(|step| step.hazard).sum();
        // Logs of ratios keep their precision whatever the unit.
        let unit = steps.get(steps.len() / 2).map_or(1.0, |step| step.high);
        let count = survival.positive_count();
        // A point takes this share of the rows at risk. Its square sets the error, which so stays
        // a small part of the standard error.
        let mut points = Averager::new(unit, 0.77 * count.powf(-0.25));
        let lowest = steps.first().map(|step| step.low).filter(|&low| low > 0.0);
        let least_log = lowest.map(|low| points.log(low));
        if let Some(log) = least_log.filter(|_| steps[0].is_interval()) {
            points.done.push(Point { log, is_cell: true, ..Point::default() });
        }
        let mut ends = ends.skip(first).peekable();
        let mut first_cell = None;
        if let Some((lowest, end)) = steps.first().zip(ends.peek().copied()) {
            let start = End { value: lowest.high - end.slack, ..end };
            if end.is_cell && !lowest.is_interval() && start.value > 0.0 {
                let (log, slack) = (points.log(start.value), start.share());
                first_cell = Some(Point { log, slack, is_cell: true, ..Point::default() });
            }
        }
        if let Some((last, others)) = steps.split_last() {
            others.iter().zip(ends.by_ref()).for_each(|(step, end)| points.add(step, end));
            let known = |end: End| match end.is_cell && last.is_final() {
                true => points.last_end(last, end),
                false => Some(end),
            };
            if let Some(end) = ends.next().and_then(known) {
                points.add(last, end);
            }
        }
        points.close();

        let mut shared = DMatrix::zeros(points.done.len(), survival.shared.count());
        if survival.shared.count() > 0 {
            for (mut row, point) in shared.row_iter_mut().zip(&points.done) {
                row.copy_from(&survival.shared.at(start + point.hazard));
            }
        }
        let last_log = points.done.last().map_or(0.0, |point| point.log);
        let passed = survival.passed.filter(|&value| value > 0.0).map(|value| points.log(value));
        Self {
            largest_log: passed.map_or(last_log, |log| log.max(last_log)),
            log_bound: f64::INFINITY,
            points: points.done,
            log_unit: unit.ln(),
            start,
            start_variance: rest.iter().map(|step| step.variance).sum(),
            shared,
            least_log,
            first_cell,
            reaches_top: survival.has_sharp_top(),
        }
    }

    /// No value can pass the `bound`. One that the data reach says nothing of how the law nears it.
    pub fn with_bound(self, bound: f64) -> Self {
        let log = bound.ln() - self.log_unit;
        Self { log_bound: if log > self.largest_log + 1e-12 { log } else { f64::INFINITY }, ..self }
    }

    /// Starts the curve at the lower end of its first cell, if it has one. That is a last resort
    /// for values so coarse that too few slopes lie above it.
    pub fn take_first_cell(&mut self) -> bool {
        let Some(point) = self.first_cell.take() else {
            return false;
        };
        self.points.insert(0, point);
        self.shared = self.shared.clone().insert_row(0, 0.0);
        true
    }

    /// The share of all the law that is lost, if a share `cut` of its positive part is.
    pub fn lost(&self, cut: f64) -> f64 {
        let positive = (-self.start).exp();
        cut * positive / (1.0 - cut + cut * positive)
    }

    /// The events and the rows at risk from a point to the next, were all of equal weight.
    pub fn events_and_risk(&self, index: usize) -> [f64; 2] {
        let (low, high) = (self.points[index], self.points[index + 1]);
        let shared =
            self.shared.column_iter().map(|curve| (curve[index + 1] - curve[index]).powi(2));
        let at_risk =
            (high.hazard - low.hazard) / (high.variance - low.variance + shared.sum::<f64>());
        [at_risk * (high.hazard - low.hazard), at_risk]
    }

    /// The slope over the last stretch that holds about 30 events, or NaN.
    pub fn top_slope(&self) -> f64 {
        let Some(last) = self.points.last() else {
            return f64::NAN;
        };
        let (mut rise, mut events) = (0.0, 0.0);
        for pair in self.points.windows(2).rev() {
            let width = pair[1].hazard - pair[0].hazard;
            let at_risk = width / (pair[1].variance - pair[0].variance);
            rise += at_risk * (pair[1].log - pair[0].log);
            events += at_risk * width;
            if events >= 30.0 && last.hazard - pair[0].hazard >= 1.0 {
                break;
            }
        }
        rise / events
    }

    /// The spectrum of `n` values from this law, of which `share` are positive. A share `cut` of
    /// the positive ones were too large to be seen, and the law goes on past the last point with
    /// this `slope`. A scale at which most maxima would lie there is undefined.
    pub fn spectrum(&self, n: f64, share: f64, slope: f64, cut: f64) -> Vec<f64> {
        const STEP: f64 = 0.1;
        let survival = |point: &Point| share * (cut + (1.0 - cut) * (-point.hazard).exp());
        let scales = 1..=scale_count(n as u64);
        let (Some(first), Some(last)) = (self.points.first(), self.points.last()) else {
            return scales.map(|_| f64::NAN).collect();
        };
        let least = self.least_log.map_or(*first, |log| Point { log, ..Point::default() });
        let points = [&[least], &self.points[..]].concat();
        // Stretches of log x, each with the chance that a value lies below it.
        let seen = points.windows(2).map(|pair| {
            (pair[1].log - pair[0].log, (survival(&pair[0]) * survival(&pair[1])).sqrt())
        });
        let beyond =
            (0..100).map(|i| (slope * STEP, survival(last) * (-STEP * (f64::from(i) + 0.5)).exp()));
        let mut stretches: Vec<(f64, f64)> =
            seen.chain(beyond).map(|(length, p)| (length, 1.0 - p)).collect();
        // Nothing is known within a first bin that starts at zero.
        let (lowest, tolerance) =
            if self.least_log.is_none() { (survival(first), 0.05) } else { (share, MOST_EMPTY) };
        let (mut none_positive, mut all_seen) = (1.0 - lowest, 1.0 - survival(last));
        scales
            .map(|_| {
                (none_positive, all_seen) = (none_positive * none_positive, all_seen * all_seen);
                let mut mean = self.log_unit + least.log;
                for (length, below) in &mut stretches {
                    *below *= *below;
                    mean += *length * (1.0 - *below);
                }
                if none_positive > tolerance || all_seen < 0.5 {
                    f64::NAN
                } else {
                    mean / LN_2
                }
            })
            .collect()
    }
}
