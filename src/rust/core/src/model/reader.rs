//! The slopes as each baseline sees them.

use super::baseline::{shifted_rises, Baseline, Bend, Law};
use super::kernels::differences;
use super::slopes::Slopes;
use crate::summary::curve::Curve;
use crate::support::wide::take_logs;
use nalgebra::DVector;

/// Takes the logs of the slopes relative to baselines, and keeps what baselines share.
pub struct Reader<'a> {
    slopes: &'a Slopes,
    curve: &'a Curve,
    widths: DVector<f64>,
    rises: Vec<(Bend, DVector<f64>)>,
    factors: Vec<((Law, f64), DVector<f64>)>,
    excesses: Vec<f64>,
    scratch: DVector<f64>,
    logs: DVector<f64>,
}

fn cached<K: PartialEq + Copy>(
    store: &mut Vec<(K, DVector<f64>)>,
    key: K,
    make: impl FnOnce() -> DVector<f64>,
) -> usize {
    store.iter().rposition(|item| item.0 == key).unwrap_or_else(|| {
        store.push((key, make()));
        store.len() - 1
    })
}

impl<'a> Reader<'a> {
    pub fn new(slopes: &'a Slopes, curve: &'a Curve) -> Self {
        let widths = differences(&curve.points, |point| point.hazard);
        Self {
            slopes,
            curve,
            scratch: widths.clone(),
            widths,
            rises: Vec::new(),
            factors: Vec::new(),
            excesses: Vec::new(),
            logs: DVector::zeros(slopes.len()),
        }
    }

    /// The log of the lowest slope and its variance, for the baseline that was last read.
    pub fn lowest(&self) -> Option<[f64; 2]> {
        let (weights, variance) = self.slopes.lowest.as_ref()?;
        Some([weights.dot(&self.scratch).ln(), *variance]).filter(|pair| pair[0].is_finite())
    }

    /// If the baseline is right, each log has the mean `log H` and the covariance `noise`.
    pub fn logs(&mut self, baseline: &Baseline) -> &DVector<f64> {
        let (slopes, points, widths) = (self.slopes, &self.curve.points, &self.widths);
        let factors = cached(&mut self.factors, (baseline.law, baseline.cut), || {
            let mut rises = differences(points, |point| baseline.level_at(point.hazard));
            for (rise, width) in rises.iter_mut().zip(widths) {
                *rise = if *rise > 0.0 { width / *rise } else { 1.0 };
            }
            rises
        });
        let factors = &self.factors[factors].1;
        if slopes.has_values() {
            let excesses = &mut self.excesses;
            let rises = cached(&mut self.rises, baseline.bend, || match baseline.bend {
                // Every shift starts from the same value, so they share their exponentials.
                Bend::Shift { from, depth } => {
                    if excesses.is_empty() {
                        excesses.extend(points.iter().map(|point| (point.log - from).exp_m1()));
                    }
                    shifted_rises(excesses, depth).into()
                }
                bend => differences(points, |point| {
                    bend.straighten(point.log + bend.offset(point.slack))
                }),
            });
            let terms = self.rises[rises].1.as_slice().iter().zip(factors.as_slice());
            for (own, (rise, factor)) in self.scratch.as_mut_slice().iter_mut().zip(terms) {
                *own = rise * factor;
            }
        } else {
            self.scratch = widths.component_div(factors);
        }
        slopes.kernels.tr_mul_to(&self.scratch, &mut self.logs);
        take_logs(self.logs.as_mut_slice());
        for (i, log) in self.logs.iter_mut().enumerate() {
            let own = slopes.given.as_ref().map_or(*log, |given| given.0[i] - *log);
            *log = slopes.corrections[i] + own;
        }
        &self.logs
    }
}
