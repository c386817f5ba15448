//! How each local slope weighs the stretches between the points of a curve.

use crate::summary::curve::{Curve, Point};
use nalgebra::DVector;
use std::f64::consts::LN_2;

/// The mean hazard under the slope from scale `j`, in octaves, is `j` plus this.
pub const OFFSET: f64 = 1.33;
/// A slope must be worth this many events, and counts in full from twice as many. A run of cells
/// needs half as many.
const FEWEST_EVENTS: f64 = 8.0;
/// In a small sample, this share of its events will do.
const SMALL_SAMPLE: f64 = 0.2;
/// The lowest values end at this hazard.
const LOWEST: f64 = 0.4;
/// A curve with no more stretches than this is very coarse.
const FEW_STRETCHES: usize = 4;
/// The law may start anywhere within the lowest cell, so the log of its slope may be off by this
/// much. Among more slopes, the model sees that for itself.
const FIRST_CELL_DOUBT: f64 = 1.0;
/// A slope this small is rounding error over tied values.
const FLAT: f64 = 1e-14;
/// A stretch counts less once its risk set is this many times smaller than a later one.
const THIN: f64 = 8.0;
/// A kernel must lie beyond the last by this share of the cells under it, or it adds nothing.
const ADVANCE: f64 = 0.6;
/// Bins with more hazard than this are each worth a slope, so there a smaller share will do.
const WIDE_BIN: f64 = 0.6;
const WIDE_BIN_ADVANCE: f64 = 0.4;

pub fn differences<T>(items: &[T], of: impl Fn(&T) -> f64) -> DVector<f64> {
    let mut last = items.first().map_or(0.0, &of);
    let rises =
        items.iter().skip(1).map(of).map(|value| value - std::mem::replace(&mut last, value));
    DVector::from_vec(rises.collect())
}

pub struct Kernel {
    /// The scale at which the slope starts. For a run of cells it is not a whole number.
    pub scale: f64,
    /// By stretch, scaled so that the rises of the hazard sum to 1.
    pub weights: DVector<f64>,
    /// The mean hazard under it.
    pub hazard: f64,
    /// How much of it rests on a single cell, from 0 to 1.
    pub coarseness: f64,
    /// How fully it counts, from 0 to 1.
    pub share: f64,
}

/// What lies between neighbouring points.
pub struct Stretches<'a> {
    curve: &'a Curve,
    /// The number of events in all, were they of equal weight.
    pub events: f64,
    /// The rises of the hazard and of its variance.
    pub widths: DVector<f64>,
    pub noises: DVector<f64>,
    /// 1, or less where few rows are at risk although more will be.
    pub trusts: DVector<f64>,
    middles: DVector<f64>,
    /// The width of a stretch that is one cell, and otherwise 0.
    cells: DVector<f64>,
}

impl<'a> Stretches<'a> {
    pub fn of(curve: &'a Curve) -> Self {
        let points = &curve.points;
        let widths = differences(points, |point| point.hazard);
        let noises = differences(points, |point| point.variance);
        let by_end = |of: fn(&Point, f64) -> f64| {
            widths.map_with_location(|i, _, width| of(&points[i + 1], width))
        };
        let (mut trusts, mut most) = (widths.component_div(&noises), 0.0);
        for at_risk in trusts.iter_mut().rev() {
            most = at_risk.max(most);
            *at_risk = (THIN * *at_risk / most).powi(2).min(1.0);
        }
        Self {
            curve,
            events: (0..widths.len()).map(|index| curve.events_and_risk(index)[0]).sum(),
            middles: by_end(|end, width| end.hazard - width / 2.0),
            cells: by_end(|end, width| if end.is_cell { width } else { 0.0 }),
            widths,
            noises,
            trusts,
        }
    }

    /// The variance of a weighted sum of the rises.
    fn variance(&self, weights: &DVector<f64>) -> f64 {
        let own =
            weights.zip_fold(&self.noises, 0.0, |sum, weight, noise| sum + weight * weight * noise);
        own + self.loadings(weights).norm_squared()
    }

    /// How a weighted sum of the rises loads on each curve of the shared error.
    pub fn loadings(&self, weights: &DVector<f64>) -> DVector<f64> {
        let (shared, len) = (&self.curve.shared, weights.len());
        shared.rows(1, len).tr_mul(weights) - shared.rows(0, len).tr_mul(weights)
    }

    /// The error that a very coarse curve's lowest cell gives a weighted sum of the rises.
    pub fn first_cell_error(&self, weights: &DVector<f64>) -> f64 {
        let is_doubtful = self.widths.len() <= FEW_STRETCHES && self.curve.points[0].hazard == 0.0;
        f64::from(is_doubtful) * FIRST_CELL_DOUBT * weights[0] * self.cells[0]
    }

    /// The weights in the slope of the lowest values, which the others hardly see, and the variance
    /// of its log. Bins and cells do not show it.
    pub fn lowest(&self) -> Option<(DVector<f64>, f64)> {
        let is_low = |middle: f64, cell: f64| f64::from(middle < LOWEST && cell == 0.0);
        let weights = self.middles.zip_map(&self.cells, is_low);
        let weights = &weights / weights.dot(&self.widths);
        let variance = self.variance(&weights);
        (variance < 1.0).then_some((weights, variance))
    }

    /// The weights in the slopes from scales 1, 2, ...
    pub fn blocks(&self) -> impl Iterator<Item = (f64, DVector<f64>)> {
        // The chance that a block has a value above each stretch.
        let mut above = self.middles.map(|hazard| (-hazard).exp());
        (1..=53).map(move |scale| {
            above.apply(|p| *p *= 2.0 - *p);
            (f64::from(scale), above.map(|p| p * (1.0 - p)))
        })
    }

    /// Cells are joined until they span most of an octave, if there are cells to spare. The very
    /// lowest say nothing of the tail.
    fn runs(&self) -> impl Iterator<Item = (f64, DVector<f64>)> + '_ {
        let points = &self.curve.points;
        let least_width = if self.widths.len() <= FEW_STRETCHES { 0.2 } else { 0.5 };
        let mut from = points.iter().rposition(|point| point.hazard < 0.3).unwrap_or(0);
        (from + 1..points.len()).filter_map(move |to| {
            let width = points[to].hazard - points[from].hazard;
            (width >= least_width || to + 1 == points.len()).then(|| {
                let run = std::mem::replace(&mut from, to)..to;
                let weights =
                    DVector::from_fn(points.len() - 1, |i, _| f64::from(run.contains(&i)));
                ((points[to].hazard - width / 2.0) / LN_2 - OFFSET, weights)
            })
        })
    }

    /// The kernels of the slopes that the data support. Blocks cannot tell a very few cells apart,
    /// so there each run of cells gives a slope.
    pub fn kernels(&self, fewest_slopes: usize) -> Vec<Kernel> {
        let fewest = (SMALL_SAMPLE * self.events).clamp(2.0, FEWEST_EVENTS);
        // The lowest of some wide bins holds most of the rows, and blocks would blur it with the next.
        let has_wide_bins = self.curve.points[0].hazard == 0.0
            && self.cells.iter().take(4).any(|&width| width > WIDE_BIN);
        let first = self.runs().take(usize::from(has_wide_bins));
        let advance = if has_wide_bins { WIDE_BIN_ADVANCE } else { ADVANCE };
        let kernels = self.supported(first.chain(self.blocks()), fewest, advance);
        let is_coarse = kernels.len() < fewest_slopes || self.widths.len() <= FEW_STRETCHES;
        if is_coarse && self.cells.iter().any(|&width| width > 0.0) {
            let runs = self.supported(self.runs(), FEWEST_EVENTS / 2.0, 0.0);
            if runs.len() > kernels.len() {
                return runs;
            }
        }
        kernels
    }

    fn supported(
        &self,
        all: impl Iterator<Item = (f64, DVector<f64>)>,
        fewest: f64,
        advance: f64,
    ) -> Vec<Kernel> {
        let rises = differences(&self.curve.points, |point| point.log);
        let top = self.curve.points[self.widths.len()].hazard;
        let mut kernels: Vec<Kernel> = Vec::new();
        for (scale, mut weights) in all {
            weights.component_mul_assign(&self.trusts);
            weights /= weights.dot(&self.widths);
            let shares = weights.component_mul(&self.widths);
            let events = self.variance(&weights).recip();
            let hazard = shares.dot(&self.middles);
            // Past a cap, slopes crowd against it and add nothing.
            let least_advance = f64::max(0.05, advance * shares.dot(&self.cells));
            let is_new = kernels.last().map_or(true, |last| hazard > last.hazard + least_advance);
            if events > fewest && is_new && weights.dot(&rises) > FLAT {
                // Small blocks see nothing of a curve that starts far up but its first stretch.
                let scale = f64::max(scale, (self.curve.points[0].hazard / LN_2).floor());
                let in_cells = weights.component_mul(&self.cells);
                let share = (events / fewest - 1.0).min(1.0);
                kernels.push(Kernel {
                    scale,
                    weights,
                    hazard,
                    coarseness: in_cells.norm_squared(),
                    share,
                });
            } else if !kernels.is_empty() && (scale + OFFSET) * LN_2 > top {
                break;
            }
        }
        kernels
    }
}
