//! The local slopes of the spectrum, as the model sees them.
//!
//! The slope from blocks of `m` to blocks of `2 m` is the integral of `F^m - F^2m` over `log x`.
//! So it is a weighted mean of the slopes of the [`Curve`], and it extends to any data that have one.

use super::Purpose;
use crate::fit::gls::Regression;
use crate::summary::curve::{Curve, Point};
use crate::summary::survival::Step;
use crate::{Error, Result};
use std::f64::consts::LN_2;

/// The top scales of a bare spectrum rest on one or two values, and are far from log-normal.
const TOP_SCALES_LEFT_OUT: usize = 2;
/// A slope must be worth this many events, and counts in full from twice as many.
const FEWEST_EVENTS: f64 = 8.0;
const FEWEST_SLOPES: usize = 2;
/// A slope this small is rounding error over tied values.
const FLAT: f64 = 1e-14;
/// Independent noise added to each slope, as a share of its variance. The covariance is nearly
/// singular, so its finest contrasts deserve no trust.
const NUGGET: f64 = 0.015;
const RISK_NUGGET: f64 = 0.06;
/// No slope is trusted to better than this, however many values there are.
const FLOOR: f64 = 2e-5;
/// The level of the tail is read where about this many events are left.
const ANCHOR_EVENTS: f64 = 16.0;
/// The mean hazard under the slope from scale `j`, in octaves, is `j` plus this.
const OFFSET: f64 = 1.33;

pub struct Slopes {
    /// The scale at which each slope starts. For bins it is not a whole number.
    pub scales: Vec<f64>,
    /// Where each slope lies, in octaves of survival beyond the first.
    pub positions: Vec<f64>,
    /// The hazard at which the positions start.
    pub origin: f64,
    /// How fully the last slope counts, from 0 to 1.
    pub last_share: f64,
    /// The covariance of their logs, by rows.
    pub noise: Vec<f64>,
    /// The covariance of each with the anchor, in units of `H`.
    pub with_anchor: Vec<f64>,
    pub anchor_variance: f64,
    /// What taking logs takes from each mean.
    pub(super) corrections: Vec<f64>,
    /// By slope, the weight of each step between points.
    pub(super) kernels: Vec<Vec<f64>>,
    anchor_weights: Vec<f64>,
    /// The logs of the slopes and the anchor, if they came from a spectrum without a curve.
    pub(super) given: Option<(Vec<f64>, [f64; 2])>,
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut lanes, whole) = ([0.0; 4], a.len() / 4 * 4);
    for (a, b) in a.chunks_exact(4).zip(b.chunks_exact(4)) {
        (0..4).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum::<f64>() + a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b).sum::<f64>()
}

pub fn differences<T>(items: &[T], of: impl Fn(&T) -> f64) -> Vec<f64> {
    let mut last = items.first().map_or(0.0, &of);
    items.iter().skip(1).map(of).map(|value| value - std::mem::replace(&mut last, value)).collect()
}

/// The weight of each step in the slopes from scales 1, 2, ...
fn block_kernels(middles: &[f64]) -> impl Iterator<Item = (f64, Vec<f64>)> {
    // The chance that a block has a value above each step.
    let mut above: Vec<f64> = middles.iter().map(|hazard| (-hazard).exp()).collect();
    (1..=53).map(move |scale| {
        above.iter_mut().for_each(|p| *p *= 2.0 - *p);
        (f64::from(scale), above.iter().map(|p| p * (1.0 - p)).collect())
    })
}

/// Bins are joined until they span an octave of survival. The very lowest say nothing of the tail.
fn bin_kernels(points: &[Point]) -> Vec<(f64, Vec<f64>)> {
    let mut from = points.iter().rposition(|point| point.hazard < 0.3).unwrap_or(0);
    let mut kernels = Vec::new();
    for to in from + 1..points.len() {
        let width = points[to].hazard - points[from].hazard;
        if width >= 0.5 || (to + 1 == points.len() && width > 0.0) {
            let scale = (points[to].hazard - width / 2.0) / LN_2 - OFFSET;
            let kernel = (1..points.len()).map(|end| f64::from(from < end && end <= to));
            kernels.push((scale, kernel.collect()));
            from = to;
        }
    }
    kernels
}

impl Slopes {
    pub fn of_curve(curve: &Curve, purpose: Purpose) -> Result<Self> {
        let points = &curve.points;
        let widths = differences(points, |point| point.hazard);
        let noises = differences(points, |point| point.variance);
        let rises = differences(points, |point| point.log);
        let middles: Vec<f64> =
            points.iter().zip(&widths).map(|(p, w)| p.hazard + w / 2.0).collect();
        let moments: Vec<f64> = middles.iter().zip(&widths).map(|(at, width)| at * width).collect();
        let all: Box<dyn Iterator<Item = _>> = if curve.is_binned {
            Box::new(bin_kernels(points).into_iter())
        } else {
            Box::new(block_kernels(&middles))
        };

        let (mut scales, mut hazards) = (Vec::new(), Vec::<f64>::new());
        let (mut kernels, mut spreads, mut last_share) = (Vec::new(), Vec::<Vec<f64>>::new(), 1.0);
        for (scale, mut kernel) in all {
            let total = dot(&kernel, &widths);
            kernel.iter_mut().for_each(|weight| *weight /= total);
            let spread: Vec<f64> =
                kernel.iter().zip(&noises).map(|(weight, v)| weight * v).collect();
            let (events, hazard) = (dot(&kernel, &spread).recip(), dot(&kernel, &moments));
            // Past a cap, slopes crowd against it and add nothing.
            let is_new = hazards.last().map_or(true, |last| hazard > last + 0.05);
            let fewest = if curve.is_binned { FEWEST_EVENTS / 2.0 } else { FEWEST_EVENTS };
            if events > fewest && is_new && dot(&kernel, &rises) > FLAT {
                last_share = (events / fewest - 1.0).min(1.0);
                scales.push(scale);
                hazards.push(hazard);
                kernels.push(kernel);
                spreads.push(spread);
            } else if !kernels.is_empty() && !curve.is_binned {
                break;
            }
        }
        let len = kernels.len();
        if len < FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        let mut noise = vec![0.0; len * len];
        for i in 0..len {
            for j in 0..=i {
                noise[i * len + j] = dot(&kernels[i], &spreads[j]);
                noise[j * len + i] = noise[i * len + j];
            }
        }
        // In a bin it is the denominator that is random.
        let sign = if curve.is_binned { -0.5 } else { 0.5 };
        let corrections = (0..len).map(|i| sign * noise[i * len + i]).collect();

        // A smooth weight, so that no small change in the data moves the anchor by a whole point.
        let nearness = |point: &Point| point.variance * (-ANCHOR_EVENTS * point.variance).exp();
        let mut anchor_weights: Vec<f64> = points[1..]
            .iter()
            .zip(&widths)
            .map(|(point, width)| width * nearness(point).max(1e-300))
            .collect();
        let total: f64 = anchor_weights.iter().sum();
        let mut beyond = 0.0;
        for weight in anchor_weights.iter_mut().rev() {
            beyond += *weight / total;
            *weight = beyond;
        }
        let own: f64 =
            anchor_weights.iter().zip(&noises).map(|(weight, v)| weight * weight * v).sum();
        let mut slopes = Self {
            scales,
            positions: hazards.iter().map(|hazard| (hazard - hazards[0]) / LN_2).collect(),
            origin: hazards[0],
            last_share,
            noise,
            with_anchor: spreads.iter().map(|spread| dot(spread, &anchor_weights)).collect(),
            anchor_variance: curve.start_variance + points[0].variance + own,
            corrections,
            kernels,
            anchor_weights,
            given: None,
        };
        slopes.blur(purpose.pick(NUGGET, RISK_NUGGET));
        Ok(slopes)
    }

    /// From a spectrum alone, with the covariance that it has for Frechet data. Gives also the
    /// curve of a sample of that size, on which the baselines are laid out.
    pub fn of_spectrum(regression: &Regression, n: f64) -> Result<(Self, Curve)> {
        let (y, noise) = (regression.spectrum(), regression.noise());
        let lowest = regression.lowest_defined();
        let usable = y.get(lowest - 1..y.len().saturating_sub(TOP_SCALES_LEFT_OUT)).unwrap_or(&[]);
        let rises = usable.windows(2).map(|pair| pair[1] - pair[0]);
        let logs: Vec<f64> = rises.take_while(|&slope| slope > 1e-10).map(f64::ln).collect();
        let len = logs.len();
        if len < FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        // Points dense enough for the baselines, however few the values.
        let curve = Curve::of(&[Step { value: 1.0, events: n.max(1e6), at_risk: n.max(1e6) }], &[]);
        let widths = differences(&curve.points, |point| point.hazard);
        let middles: Vec<f64> =
            curve.points.iter().zip(&widths).map(|(p, w)| p.hazard + w / 2.0).collect();
        let (scales, mut kernels): (Vec<f64>, Vec<Vec<f64>>) =
            block_kernels(&middles).skip(lowest - 1).take(len).unzip();
        kernels.iter_mut().flatten().for_each(|weight| *weight /= LN_2);

        let anchor = lowest - 1 + len;
        let with_scale =
            |i: usize, index: usize| noise[(lowest + i, index)] - noise[(lowest + i - 1, index)];
        let between =
            |i: usize, j: usize| with_scale(i, lowest + j) - with_scale(i, lowest + j - 1);
        // The mean log of the maximum of `m` values lies at the hazard `ln m` plus Euler's constant.
        let hazard = (anchor + 1) as f64 * LN_2 + 0.577_215_664_901_532_9;
        let mut slopes = Self {
            positions: (0..len).map(|i| i as f64).collect(),
            origin: (scales[0] + OFFSET) * LN_2,
            scales,
            last_share: 1.0,
            noise: (0..len * len).map(|k| between(k / len, k % len)).collect(),
            with_anchor: (0..len).map(|i| LN_2 * with_scale(i, anchor)).collect(),
            anchor_variance: LN_2 * LN_2 * noise[(anchor, anchor)],
            corrections: (0..len).map(|i| between(i, i) / 2.0).collect(),
            kernels,
            anchor_weights: Vec::new(),
            given: Some((logs, [y[anchor] * LN_2, hazard])),
        };
        slopes.blur(NUGGET);
        Ok((slopes, curve))
    }

    fn blur(&mut self, nugget: f64) {
        let len = self.len();
        for variance in self.noise.iter_mut().step_by(len + 1) {
            *variance = *variance * (1.0 + nugget) + FLOOR * FLOOR;
        }
        // The last slope fades in, so that no estimate jumps as the sample grows.
        let missing = 1.0 - self.last_share;
        self.noise[len * len - 1] *= 1.0 + missing * missing / self.last_share.max(1e-6);
    }

    /// Allows for the `n` values of a bare spectrum being a share of all, which is itself estimated.
    pub fn dilute(&mut self, share: f64, n: f64) {
        if let Some((_, anchor)) = &mut self.given {
            anchor[1] -= share.ln();
            self.anchor_variance += (1.0 - share) / n;
        }
    }

    pub fn std_errors(&self) -> Vec<f64> {
        self.corrections.iter().map(|half| (2.0 * half.abs()).sqrt()).collect()
    }

    pub fn len(&self) -> usize {
        self.scales.len()
    }

    pub fn is_empty(&self) -> bool {
        self.scales.is_empty()
    }

    /// Whether the values are at hand, which a bend needs.
    pub fn has_values(&self) -> bool {
        self.given.is_none()
    }

    /// The log value at the anchor, and its hazard if a share `cut` was too large to be seen.
    pub fn anchor(&self, curve: &Curve, cut: f64) -> [f64; 2] {
        if let Some((_, anchor)) = &self.given {
            return *anchor;
        }
        let mean = |of: &dyn Fn(&Point) -> f64| {
            of(&curve.points[0]) + dot(&self.anchor_weights, &differences(&curve.points, of))
        };
        let hazard = mean(&|point| super::baseline::uncut(point.hazard, cut));
        [curve.log_unit + mean(&|point| point.log), curve.start + hazard]
    }
}
