//! The local slopes of the spectrum, as the model sees them.
//!
//! The slope from blocks of `m` to blocks of `2 m` is the integral of `F^m - F^2m` over `log x`.
//! So it is a weighted mean of the slopes of the [`Curve`], and it extends to any data that have one.

use super::baseline::uncut;
use super::kernels::{differences, Stretches, OFFSET};
use super::prior::Prior;
use crate::summary::curve::{Curve, Point};
use crate::summary::survival::{Step, Survival};
use crate::support::special::EULER;
use crate::{Error, Result};
use nalgebra::{DMatrix, DVector};
use std::f64::consts::LN_2;

/// The top scales of a bare spectrum rest on one or two values, and are far from log-normal.
const TOP_SCALES_LEFT_OUT: usize = 2;
const FEWEST_SLOPES: usize = 2;
/// No slope is trusted to better than this, however many values there are.
const FLOOR: f64 = 2e-5;
/// The level of the tail is read at an intermediate quantile, with about this many events above.
const INTERMEDIATE_EVENTS: f64 = 16.0;

pub struct Slopes {
    /// The scale at which each slope starts. For a run of cells it is not a whole number.
    pub scales: Vec<f64>,
    /// Where each slope lies, in octaves of survival beyond the first.
    pub positions: Vec<f64>,
    /// The hazard at which the positions start.
    pub origin: f64,
    /// The number of events behind them.
    pub events: f64,
    /// How fully the last slope counts, from 0 to 1.
    pub last_share: f64,
    /// The covariance of their logs.
    pub noise: DMatrix<f64>,
    /// The covariance of each with the intermediate quantile, in units of `H`.
    pub with_quantile: DVector<f64>,
    pub quantile_variance: f64,
    /// The standard errors of their logs, and what taking logs takes from each mean.
    pub std_errors: Vec<f64>,
    pub(super) corrections: Vec<f64>,
    /// A column for each slope, with the weight of each stretch between points.
    pub(super) kernels: DMatrix<f64>,
    /// The same for the slope of the lowest values, with the variance of its log.
    pub(super) lowest: Option<(DVector<f64>, f64)>,
    quantile_weights: DVector<f64>,
    /// The logs of the slopes and the intermediate quantile, if they came from a bare spectrum.
    pub(super) given: Option<(Vec<f64>, [f64; 2])>,
}

/// The weight of each stretch in the hazard at the intermediate quantile. It is smooth, so that no
/// small change in the data moves that by a whole point.
fn quantile_weights(stretches: &Stretches) -> DVector<f64> {
    let mut variance = 0.0;
    let mut weights = stretches.widths.map_with_location(|i, _, width| {
        variance += stretches.trusts[i] * stretches.noises[i];
        width * (variance * (-INTERMEDIATE_EVENTS * variance).exp()).max(1e-300)
    });
    let (total, mut beyond) = (weights.sum(), 0.0);
    for weight in weights.iter_mut().rev() {
        beyond += *weight / total;
        *weight = beyond;
    }
    weights
}

impl Slopes {
    pub fn of_curve(curve: &Curve, prior: &Prior) -> Result<Self> {
        if curve.points.len() <= FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        let stretches = Stretches::of(curve);
        let kernels = stretches.kernels(FEWEST_SLOPES);
        let len = kernels.len();
        if len < FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        // The covariance of the slopes and, last, of the intermediate quantile.
        let quantile_weights = quantile_weights(&stretches);
        let all: Vec<_> =
            kernels.iter().map(|kernel| &kernel.weights).chain([&quantile_weights]).collect();
        let mut loadings: Vec<_> = all.iter().map(|weights| stretches.loadings(weights)).collect();
        loadings[len] += curve.shared.row(0).transpose();
        let mut covariance = DMatrix::zeros(len + 1, len + 1);
        for i in 0..=len {
            let spread = all[i].component_mul(&stretches.noises);
            for j in 0..=i {
                covariance[(i, j)] = spread.dot(all[j]) + loadings[i].dot(&loadings[j]);
            }
        }
        covariance.fill_upper_triangle_with_lower_triangle();

        let errors = DVector::from_fn(len, |i, _| stretches.first_cell_error(all[i]));
        let origin = kernels[0].hazard;
        let mut slopes = Self {
            scales: kernels.iter().map(|kernel| kernel.scale).collect(),
            positions: kernels.iter().map(|kernel| (kernel.hazard - origin) / LN_2).collect(),
            origin,
            events: stretches.events,
            last_share: kernels[len - 1].share,
            noise: covariance.view((0, 0), (len, len)) + &errors * errors.transpose(),
            with_quantile: covariance.column(len).rows(0, len).into(),
            quantile_variance: curve.start_variance
                + curve.points[0].variance
                + covariance[(len, len)],
            std_errors: (0..len).map(|i| covariance[(i, i)].sqrt()).collect(),
            // Across one cell it is the hazard that is random, and not the rise of the value.
            corrections: (0..len)
                .map(|i| (0.5 - kernels[i].coarseness) * covariance[(i, i)])
                .collect(),
            kernels: DMatrix::from_fn(quantile_weights.len(), len, |i, j| kernels[j].weights[i]),
            quantile_weights,
            lowest: stretches.lowest(),
            given: None,
        };
        slopes.blur(prior.nugget);
        Ok(slopes)
    }

    /// From a spectrum alone, with the covariance that it has for Frechet data. Gives also the
    /// curve of a sample of that size, on which the baselines are laid out.
    pub fn of_spectrum(
        y: &[f64],
        noise: &DMatrix<f64>,
        n: f64,
        prior: &Prior,
    ) -> Result<(Self, Curve)> {
        let lowest = y.iter().rposition(|mean| !mean.is_finite()).map_or(1, |index| index + 2);
        let usable = y.get(lowest - 1..y.len().saturating_sub(TOP_SCALES_LEFT_OUT)).unwrap_or(&[]);
        let rises = usable.windows(2).map(|pair| pair[1] - pair[0]);
        let logs: Vec<f64> = rises.take_while(|&slope| slope > 1e-10).map(f64::ln).collect();
        let len = logs.len();
        if len < FEWEST_SLOPES {
            return Err(Error::TooFewScales);
        }
        // Points dense enough for the baselines, however few the values.
        let steps = vec![Step::tied(1.0, n.max(1e6), n.max(1e6))];
        let curve = Curve::of(&Survival { steps, ..Survival::default() });
        let (scales, kernels): (Vec<f64>, Vec<_>) =
            Stretches::of(&curve).blocks().skip(lowest - 1).take(len).unzip();

        let last = lowest - 1 + len;
        let with_scale =
            |i: usize, index: usize| noise[(lowest + i, index)] - noise[(lowest + i - 1, index)];
        let between =
            |i: usize, j: usize| with_scale(i, lowest + j) - with_scale(i, lowest + j - 1);
        // The mean log of the maximum of `m` values lies at the hazard `ln m` plus Euler's constant.
        let hazard = (last + 1) as f64 * LN_2 + EULER;
        let mut slopes = Self {
            positions: (0..len).map(|i| i as f64).collect(),
            origin: (scales[0] + OFFSET) * LN_2,
            scales,
            events: n,
            last_share: 1.0,
            noise: DMatrix::from_fn(len, len, between),
            with_quantile: DVector::from_fn(len, |i, _| LN_2 * with_scale(i, last)),
            quantile_variance: LN_2 * LN_2 * noise[(last, last)],
            corrections: (0..len).map(|i| between(i, i) / 2.0).collect(),
            std_errors: (0..len).map(|i| between(i, i).sqrt()).collect(),
            kernels: DMatrix::from_columns(&kernels) / LN_2,
            quantile_weights: DVector::zeros(0),
            lowest: None,
            given: Some((logs, [y[last] * LN_2, hazard])),
        };
        slopes.blur(prior.nugget);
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
        if let Some((_, quantile)) = &mut self.given {
            quantile[1] -= share.ln();
            self.quantile_variance += (1.0 - share) / n;
        }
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

    /// A property of the points, at the intermediate quantile.
    pub fn at_quantile(&self, curve: &Curve, of: impl Fn(&Point) -> f64) -> f64 {
        of(&curve.points[0]) + self.quantile_weights.dot(&differences(&curve.points, &of))
    }

    /// The log value at the intermediate quantile, and its hazard if a share `cut` was lost above.
    pub fn intermediate_quantile(&self, curve: &Curve, cut: f64) -> [f64; 2] {
        if let Some((_, quantile)) = &self.given {
            return *quantile;
        }
        let hazard = self.at_quantile(curve, |point| uncut(point.hazard, cut));
        [
            curve.log_unit + self.at_quantile(curve, |point| point.log),
            uncut(curve.start, curve.lost(cut)) + hazard,
        ]
    }
}
