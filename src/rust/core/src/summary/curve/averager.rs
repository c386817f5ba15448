//! Joining the steps of a survival curve into points.

use crate::summary::survival::rounding::End;
use crate::summary::survival::Step;

/// A last bin is narrow if it is less than so many times as wide as the rise that its rows would have
/// by the slope below.
const NARROW_BIN: f64 = 1.5;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// Minus the log of the chance that a positive value exceeds this one.
    pub hazard: f64,
    /// The variance of the part of its error that has independent increments.
    pub variance: f64,
    /// The natural log of the value, less the curve's `log_unit`.
    pub log: f64,
    /// The share of the value that rounding down would add, and rounding up take away.
    pub slack: f64,
    /// Whether it is the end of one cell or bin, and no average.
    pub is_cell: bool,
}

#[derive(Default)]
pub struct Averager {
    unit: f64,
    share: f64,
    pub done: Vec<Point>,
    /// The cumulative hazard and its variance.
    cumulative: (f64, f64),
    /// The weighted sums for the open point, and its share of the rows that were at risk as it began.
    sum: Point,
    used: f64,
    /// A value whose log is known, from which those of close values are quickly had.
    near: (f64, f64),
}

impl Averager {
    /// Logs are of the values over `unit`, and a point takes this `share` of the rows at risk.
    pub fn new(unit: f64, share: f64) -> Self {
        Self { unit, share, ..Self::default() }
    }

    #[inline(always)]
    pub fn log(&mut self, x: f64) -> f64 {
        let y = (x - self.near.0) / (x + self.near.0);
        if y.abs() < 0.04 && x < 1e300 {
            let square = y * y;
            return self.near.1
                + y * (2.0 + square * (2.0 / 3.0 + square * (0.4 + square * (2.0 / 7.0))));
        }
        let ratio = x / self.unit;
        self.near = (x, if ratio.is_normal() { ratio.ln() } else { x.ln() - self.unit.ln() });
        self.near.1
    }

    pub fn close(&mut self) {
        let (sum, used) = (std::mem::take(&mut self.sum), std::mem::take(&mut self.used));
        if used > 0.0 {
            let [hazard, variance, log, slack] =
                [sum.hazard, sum.variance, sum.log, sum.slack].map(|x| x / used);
            self.done.push(Point { hazard, variance, log, slack, is_cell: sum.is_cell });
        }
    }

    /// Adds all of a step to the open point, placed where this share of its hazard is reached.
    #[inline(always)]
    fn take(&mut self, step: &Step, end: End, weight: f64, passed: f64) {
        let log = self.log(end.value);
        self.sum.hazard += weight * (self.cumulative.0 + passed * step.hazard);
        self.sum.variance += weight * (self.cumulative.1 + passed * step.variance);
        self.sum.log += weight * log;
        if end.slack > 0.0 {
            self.sum.slack += weight * end.share();
        }
        self.sum.is_cell = end.is_cell && self.used == 0.0;
        self.used += weight;
        self.cumulative = (self.cumulative.0 + step.hazard, self.cumulative.1 + step.variance);
    }

    /// Closes the open point if it has no room for a `part` of the rows at risk. One of next to no
    /// weight is not worth closing.
    #[inline(always)]
    fn make_room(&mut self, part: f64) {
        let is_full = (1.0 - self.used) * part > self.share - self.used;
        if is_full && self.used > 0.01 * self.share.min(part) {
            self.close();
        }
    }

    #[inline(always)]
    pub fn add(&mut self, step: &Step, end: End) {
        // The hazard of a lone event is its part of the rows at risk.
        if step.count == 1.0 && !end.is_cell {
            self.make_room(step.hazard);
            self.take(step, end, (1.0 - self.used) * step.hazard, 1.0);
        } else {
            self.add_several(step, end);
        }
    }

    fn add_several(&mut self, step: &Step, end: End) {
        if step.count == 0.0 {
            self.close();
            self.take(step, end, 1.0, 1.0);
            return self.close();
        }
        let mut step = *step;
        loop {
            let part = step.events / step.at_risk;
            let parts = if end.is_cell { 1.0 } else { step.count.max(1.0) };
            self.make_room(part / parts);
            let weight = ((1.0 - self.used) * part).max(1e-300);
            if parts == 1.0 {
                return self.take(&step, end, weight, 1.0);
            }
            let fits = ((self.share - self.used) / weight * parts).floor().max(1.0);
            if parts < fits + 0.5 {
                return self.take(&step, end, weight, step.mean_share_passed());
            }
            let (first, rest) = step.split(fits);
            self.take(&first, end, weight * fits / parts, first.mean_share_passed());
            self.close();
            step = rest;
        }
    }

    /// A cell that takes the last of the rows says only that they lie below its end. That counts
    /// if the slope below would have carried them well past it. Failing that, a narrow bin still
    /// shows about where the largest value lies.
    pub fn last_end(&mut self, cell: &Step, end: End) -> Option<End> {
        self.close();
        let (last, high) = (*self.done.last()?, self.log(end.value + end.slack));
        let before = self.done.iter().rev().find(|point| point.hazard <= last.hazard - 0.5);
        let before = before.unwrap_or(&self.done[0]);
        let slope = (last.log - before.log) / (last.hazard - before.hazard);
        if slope * (cell.hazard - 2.0) > high - last.log {
            return Some(end);
        }
        let (width, rise) = ((cell.high / cell.low).ln(), slope * cell.hazard);
        // Without its bin the largest value would rise so far, and in a very narrow one it is uniform.
        let inside = (rise.recip() + (1.0 + cell.count.recip()) / width).recip();
        let value = cell.low * inside.exp();
        (width > 0.0 && width < NARROW_BIN * rise).then_some(End { value, ..end })
    }
}
