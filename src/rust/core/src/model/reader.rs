//! The slopes as each baseline sees them.

use super::baseline::{shifted, Baseline, Bend, Law};
use super::kernels::differences;
use super::slopes::Slopes;
use crate::summary::curve::Curve;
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
}

fn cached<K: PartialEq + Copy>(
    store: &mut Vec<(K, DVector<f64>)>,
    key: K,
    make: impl FnOnce() -> DVector<f64>,
) -> usize {
    store.iter().position(|item| item.0 == key).unwrap_or_else(|| {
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
        }
    }

    /// The log of the lowest slope and its variance, for the baseline that was last read.
    pub fn lowest(&self) -> Option<[f64; 2]> {
        let (weights, variance) = self.slopes.lowest.as_ref()?;
        Some([weights.dot(&self.scratch).ln(), *variance]).filter(|pair| pair[0].is_finite())
    }

    /// If the baseline is right, each log has the mean `log H` and the covariance `noise`.
    pub fn logs(&mut self, baseline: &Baseline) -> DVector<f64> {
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
                    differences(excesses, |excess| shifted(*excess, depth))
                }
                bend => differences(points, |point| {
                    bend.straighten(point.log + bend.offset(point.slack))
                }),
            });
            self.scratch.cmpy(1.0, &self.rises[rises].1, factors, 0.0);
        } else {
            self.scratch = widths.component_div(factors);
        }
        DVector::from_fn(slopes.len(), |i, _| {
            let log = slopes.kernels.column(i).dot(&self.scratch).ln();
            slopes.corrections[i] + slopes.given.as_ref().map_or(log, |given| given.0[i] - log)
        })
    }
}
