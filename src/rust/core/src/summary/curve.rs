//! The Pareto quantile plot in a few hundred points: log value against cumulative hazard.
//!
//! For a power tail it is a line of slope `H`, and its increments have independent noise. Each
//! point averages both coordinates over neighbouring events, which leaves a line a line.

use super::disjoint::scale_count;
use super::log_sum::LogSum;
use super::order_free::TOLERANCE;
use super::survival::Step;
use crate::support::special::digamma;
use std::f64::consts::LN_2;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    /// Minus the log of the chance that a positive value exceeds this one.
    pub hazard: f64,
    /// The variance of that estimate.
    pub variance: f64,
    /// The natural log of the value, less the curve's `log_unit`.
    pub log: f64,
}

#[derive(Default)]
pub struct Curve {
    pub points: Vec<Point>,
    pub log_unit: f64,
    /// The cumulative hazard at zero, and its variance.
    pub start: f64,
    pub start_variance: f64,
    /// Whether the points are the edges of bins.
    pub is_binned: bool,
    /// Whether the last point is the largest value, with no row censored beyond it.
    pub reaches_top: bool,
}

impl Curve {
    pub fn of(steps: &[Step], bins: &[(f64, f64)]) -> Self {
        let (rest, positive) = steps.split_at(steps.partition_point(|step| step.value <= 0.0));
        let mut curve = Self { is_binned: !bins.is_empty(), ..Self::default() };
        for (hazard, variance) in rest.iter().map(|step| step.rise(step.events)) {
            curve.start += hazard;
            curve.start_variance += variance;
        }
        let Some(last) = positive.last() else {
            return curve;
        };
        // Logs of ratios keep their precision whatever the unit.
        let unit = positive[positive.len() / 2].value;
        curve.log_unit = unit.ln();
        let log = |x: f64| {
            let ratio = x / unit;
            if ratio.is_normal() {
                ratio.ln()
            } else {
                x.ln() - unit.ln()
            }
        };
        if curve.is_binned {
            curve.points = edges(positive, bins, log);
        } else {
            curve.points = averages(positive, log);
            curve.reaches_top = last.at_risk <= last.events * (1.0 + 1e-9);
        }
        curve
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
        // Stretches of log x, each with the chance that a value lies below it.
        let seen = self.points.windows(2).map(|pair| {
            (pair[1].log - pair[0].log, (survival(&pair[0]) * survival(&pair[1])).sqrt())
        });
        let beyond =
            (0..100).map(|i| (slope * STEP, survival(last) * (-STEP * (f64::from(i) + 0.5)).exp()));
        let mut stretches: Vec<(f64, f64)> =
            seen.chain(beyond).map(|(length, p)| (length, 1.0 - p)).collect();
        // Nothing is known within a first bin that starts at zero.
        let (lowest, tolerance) =
            if self.is_binned { (survival(first), 0.05) } else { (share, TOLERANCE) };
        let (mut none_positive, mut all_seen) = (1.0 - lowest, 1.0 - survival(last));
        scales
            .map(|_| {
                (none_positive, all_seen) = (none_positive * none_positive, all_seen * all_seen);
                let mut mean = self.log_unit + first.log;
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

/// The hazard is known only where a bin starts or ends. It is unbounded at the end of a bin that
/// takes the last of the rows.
fn edges(steps: &[Step], bins: &[(f64, f64)], log: impl Fn(f64) -> f64) -> Vec<Point> {
    let (mut points, mut at) = (Vec::new(), Point::default());
    for (index, step) in steps.iter().enumerate() {
        let bin = bins.get(bins.partition_point(|bin| bin.1 < step.value));
        let lower = bin.filter(|bin| bin.1 == step.value).map(|bin| bin.0);
        if let Some(lower) = lower.filter(|&lower| index == 0 && lower > 0.0) {
            points.push(Point { log: log(lower), ..at });
        }
        let (hazard, variance) = step.rise(step.events);
        at = Point {
            hazard: at.hazard + hazard,
            variance: at.variance + variance,
            log: log(step.value),
        };
        if lower.is_none() || step.at_risk > step.events {
            points.push(at);
        }
    }
    points
}

fn averages(steps: &[Step], log: impl Fn(f64) -> f64) -> Vec<Point> {
    // A point takes this share of the rows at risk. Its square sets the error, which so stays a
    // small part of the standard error.
    let share = 0.77 * steps.iter().map(|step| step.events).sum::<f64>().powf(-0.25);
    let mut points = Vec::new();
    let (mut at, mut sum, mut total, mut room) = (Point::default(), Point::default(), 0.0, 0.0);
    let mut close = |sum: &mut Point, total: &mut f64| {
        let Point { hazard, variance, log } = std::mem::take(sum);
        let total = std::mem::take(total);
        points.push(Point { hazard: hazard / total, variance: variance / total, log: log / total });
    };
    let mut steps = steps;
    while let [step, later @ ..] = steps {
        if total == 0.0 {
            // A whole point of lone events, with no row lost between them, needs one logarithm.
            let count = (share * step.at_risk) as usize;
            let is_lone = |(next, before): (&Step, u32)| {
                next.events == 1.0 && (next.at_risk + f64::from(before) - step.at_risk).abs() < 1e-4
            };
            if let Some(run) =
                steps.get(..count).filter(|run| run.len() > 4 && run.iter().zip(0..).all(is_lone))
            {
                let mut ratios = LogSum::ZERO;
                run.iter().for_each(|next| ratios.add(next.value / step.value));
                if run[count - 1].value / step.value < f64::INFINITY {
                    let (hazard, variance) = step.rise(count as f64);
                    let reached = mean_rise(step, count as f64) / hazard;
                    let log = log(step.value) + LN_2 * ratios.mean(count as u64);
                    let mut point = Point {
                        hazard: at.hazard + reached * hazard,
                        variance: at.variance + reached * variance,
                        log,
                    };
                    close(&mut point, &mut 1.0);
                    at =
                        Point { hazard: at.hazard + hazard, variance: at.variance + variance, log };
                    steps = &steps[count..];
                    continue;
                }
            }
        }
        steps = later;
        let (mut rest, log) = (*step, log(step.value));
        while rest.events > 0.0 {
            if total == 0.0 {
                room = share;
            }
            // The weight of one event, as a share of what was at risk when the point began.
            let each = (1.0 - share + room) * rest.at_risk.recip();
            let fits = if rest.events > 1.0 { (room / each).floor().max(1.0) } else { 1.0 };
            let count = if rest.events < fits + 0.5 { rest.events } else { fits };
            let (hazard, variance) = rest.rise(count);
            // The mean, over these events, of the share of the rise that each has made.
            let reached = if count == 1.0 { 1.0 } else { mean_rise(&rest, count) / hazard };
            let weight = count * each;
            sum.hazard += weight * (at.hazard + reached * hazard);
            sum.variance += weight * (at.variance + reached * variance);
            sum.log += weight * log;
            total += weight;
            room -= weight;
            at = Point { hazard: at.hazard + hazard, variance: at.variance + variance, log };
            rest = Step { events: rest.events - count, at_risk: rest.at_risk - count, ..rest };
            if room < each {
                close(&mut sum, &mut total);
            }
        }
    }
    if total > 0.0 {
        close(&mut sum, &mut total);
    }
    points
}

/// The mean, over the first `count` events of a step, of the hazard added up to and with each.
fn mean_rise(step: &Step, count: f64) -> f64 {
    let left = step.at_risk - count;
    if count < 1e-4 * left {
        return (count + 1.0) / (2.0 * step.at_risk - (count - 1.0) / 1.5);
    }
    1.0 - left * (digamma(step.at_risk + 1.0) - digamma(left + 1.0)) / count
}
