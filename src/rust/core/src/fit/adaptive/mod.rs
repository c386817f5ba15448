//! The adaptive fit, which is this package's own method and not the paper's.
//!
//! The log of each local slope is `log H` plus a baseline, a bias and noise of known covariance.
//! The fit averages over the baselines and the shapes of bias, weighted by their evidence.

pub mod baseline;
pub mod bias;
pub mod kernels;
pub mod model;
pub mod prior;
pub mod reader;
pub mod slopes;

use crate::checks::outliers;
use crate::fit::gls::Regression;
use crate::fit::mixture::{Component, Mixture};
use crate::summary::curve::Curve;
use crate::summary::survival::Survival;
use crate::summary::tally::Tally;
use crate::support::special::EULER;
use crate::{Error, Result};
use baseline::{Baseline, Bend, Family, Law};
use model::{normalised, Candidate, Model};
use nalgebra::{DVector, Matrix2};
use prior::Ceiling;
use reader::Reader;
use slopes::Slopes;
use std::borrow::Cow;
use std::f64::consts::LN_2;

const FEWEST_VALUES: f64 = 32.0;
/// The line counts as describing a slope that is off by at most two standard errors plus this share.
const SLACK: f64 = 0.1;

pub struct Adaptive {
    /// The posterior median of `H`.
    pub slope: f64,
    pub intercept: f64,
    /// The posterior covariance of the slope and the intercept.
    pub covariance: Matrix2<f64>,
    /// The posterior of `log H`.
    pub posterior: Mixture,
    /// The scale from which the line describes the spectrum.
    pub j1: usize,
    /// The top scale that was used.
    pub j2: usize,
    /// The local slopes, relative to a Pareto law's, with the scale at which each starts, the standard
    /// error of its log and its posterior mean weight.
    pub slopes: Vec<f64>,
    pub scales: Vec<f64>,
    pub std_errors: Vec<f64>,
    pub weights: Vec<f64>,
    /// The chance that the origin is not zero, and its mean if so.
    pub shift: [f64; 2],
    /// The chance that the data are cut off above, and the mean share of the law that is lost.
    pub cut: [f64; 2],
    /// The chance that over nine tenths are lost. The data then set no lower limit to `alpha`.
    pub mostly_cut: f64,
}

/// How a tally is to be read.
#[derive(Clone, Copy)]
pub struct Options {
    /// The number of largest rows that count by rank alone. `None` takes the outliers.
    pub trim: Option<f64>,
    /// Whether the data may stop at a value that is not known.
    pub seeks_ceiling: bool,
}

impl Options {
    pub const PLAIN: Self = Self { trim: Some(0.0), seeks_ceiling: false };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The limit of the slopes.
    Index,
    /// The slopes just beyond the data, which need not have settled.
    Risk,
}

impl Purpose {
    /// The first for the index, and the second for risk figures.
    fn pick(self, index: f64, risk: f64) -> f64 {
        if self == Self::Index {
            index
        } else {
            risk
        }
    }
}

/// The tally as it is fitted, and the number of rows that were trimmed.
pub fn prepare(tally: &Tally, options: Options) -> Result<(Cow<'_, Tally>, f64)> {
    let count =
        options.trim.unwrap_or_else(|| outliers::of_tally(tally).map_or(0.0, |found| found.rows()));
    let mut used = Cow::Borrowed(tally);
    if count > 0.0 {
        used.to_mut().trim(count)?;
    }
    Ok((used, count))
}

pub fn model_of_curve(
    survival: &Survival,
    tally: &Tally,
    options: Options,
    purpose: Purpose,
) -> Result<Model> {
    if tally.positive_rows() < FEWEST_VALUES {
        return Err(Error::TooFewScales);
    }
    let mut curve = Curve::of(survival);
    let known = survival.ceiling.map_or(Ceiling::None, Ceiling::At);
    let slopes = match Slopes::of_curve(&curve, purpose) {
        Err(_) if curve.take_first_cell() => Slopes::of_curve(&curve, purpose),
        other => other,
    };
    Model::new(
        curve,
        slopes?,
        if options.seeks_ceiling { Ceiling::Unknown } else { known },
        purpose,
    )
}

/// For the spectrum of `n` values, which are a `share` of all.
pub fn model_of_spectrum(regression: &Regression, n: f64, share: f64) -> Result<Model> {
    let (mut slopes, curve) = Slopes::of_spectrum(regression, n)?;
    slopes.dilute(share, n);
    Model::new(curve, slopes, Ceiling::None, Purpose::Index)
}

/// Weighted sums of a quantity and of its square.
#[derive(Clone, Copy, Default)]
struct Moments {
    weight: f64,
    sum: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, weight: f64, mean: f64, variance: f64) {
        self.weight += weight;
        self.sum += weight * mean;
        self.squares += weight * (mean * mean + variance);
    }

    fn mean(&self) -> f64 {
        self.sum / self.weight
    }

    fn variance(&self) -> f64 {
        (self.squares / self.weight - self.mean().powi(2)).max(1e-20)
    }
}

fn weighted(model: &Model) -> Vec<(f64, &Candidate)> {
    normalised(model.power().map(|candidate| (candidate.log_weight, candidate)))
}

/// The posterior of `log H`.
pub fn posterior(model: &Model) -> Result<Mixture> {
    mixture(model, &weighted(model))
}

/// Candidates that differ little share a component: by shape and law where the baseline has no
/// parameter, and otherwise by that parameter and by whether there is a bias.
fn mixture(model: &Model, weighted: &[(f64, &Candidate)]) -> Result<Mixture> {
    let (shapes, centre) = (model.shapes.len(), weighted[0].1.level);
    let mut parts = vec![Moments::default(); 2 * (shapes + model.hypotheses.len())];
    for &(weight, candidate) in weighted {
        let baseline = model.baseline(candidate);
        let part = if baseline.bend == Bend::None && baseline.cut == 0.0 {
            2 * candidate.shape + usize::from(baseline.law == Law::Frechet)
        } else {
            2 * (shapes + candidate.hypothesis) + candidate.shape.min(1)
        };
        parts[part].add(weight, candidate.level - centre, model.shapes[candidate.shape].variance);
    }
    let component = |part: &Moments| Component {
        weight: part.weight,
        mean: centre + part.mean(),
        sd: part.variance().sqrt(),
    };
    Mixture::new(parts.iter().filter(|part| part.weight > 0.0).map(component).collect())
        .or(Err(Error::NoEstimate))
}

pub fn fit(model: &Model) -> Result<Adaptive> {
    let Model { curve, slopes, shapes, hypotheses, .. } = model;
    let weighted = weighted(model);
    let posterior = mixture(model, &weighted)?;
    let centre = weighted.iter().map(|(weight, c)| weight * c.level).sum::<f64>();
    let whole = slopes.anchor(curve, 0.0);
    let mut hazards = vec![f64::NAN; hypotheses.len()];
    let anchor_moments: Vec<(f64, f64)> =
        shapes.iter().map(|shape| shape.anchor_moments()).collect();

    let mut by_shape = vec![0.0; shapes.len()];
    let [mut level, mut reach, mut shift, mut cut] = [Moments::default(); 4];
    let (mut cross, mut mostly_cut) = (0.0, 0.0);
    let slack =
        if slopes.has_values() { slopes.at_anchor(curve, |point| point.slack) } else { 0.0 };
    for &(weight, candidate) in &weighted {
        let (baseline, variance) = (model.baseline(candidate), shapes[candidate.shape].variance);
        let deviation = candidate.level - centre;
        level.add(weight, deviation, variance);
        by_shape[candidate.shape] += weight;

        let hazard = &mut hazards[candidate.hypothesis];
        if hazard.is_nan() {
            *hazard =
                if baseline.cut > 0.0 { slopes.anchor(curve, baseline.cut)[1] } else { whole[1] };
        }
        let (covariance, explained) = anchor_moments[candidate.shape];
        let rounding = baseline.bend.offset(slack) * (-centre).exp();
        let further = *hazard - whole[1] + candidate.anchor_noise - rounding;
        reach.add(weight, further, (slopes.anchor_variance - explained).max(0.0));
        cross += weight * (deviation * further + covariance);
        if let Bend::Shift { from, depth } = baseline.bend {
            shift.add(weight, (curve.log_unit + from).exp() * (1.0 - depth), 0.0);
        }
        if baseline.cut > 0.0 {
            cut.add(weight, baseline.cut, 0.0);
            mostly_cut += if baseline.cut > 0.9 { weight } else { 0.0 };
        }
    }

    let len = slopes.len();
    let mut weights = DVector::zeros(len);
    for (shape, weight) in shapes.iter().zip(by_shape).filter(|pair| pair.1 > 0.0) {
        weights += shape.factor.solve_back(shape.ones.clone()) * (weight * shape.variance);
    }

    // The line passes through the anchor, less the noise that the slopes reveal.
    let slope = posterior.quantile(0.5).exp();
    let scale = (whole[1] + reach.mean() - EULER) / LN_2;
    let most = 0.999_999 * (level.variance() * reach.variance()).sqrt();
    let cross = cross.max(-most).min(most);
    let spread = Matrix2::new(level.variance(), cross, cross, reach.variance());
    let jacobian = Matrix2::new(1.0, 0.0, -scale, -1.0 / LN_2) * slope;

    let pareto = Baseline {
        family: Family::Power,
        law: Law::Pareto,
        bend: Bend::None,
        cut: if cut.weight > 0.5 { cut.sum } else { 0.0 },
    };
    let local: Vec<f64> = Reader::new(slopes, curve).logs(&pareto).map(f64::exp).collect();
    let std_errors = slopes.std_errors.clone();
    let describes = |i: &usize| (local[*i] / slope).ln().abs() <= SLACK + 2.0 * std_errors[*i];
    let first = (0..len).rev().take_while(describes).last().unwrap_or(len - 1);
    let whole_scale = |index: usize| slopes.scales[index].round().max(1.0) as usize;
    let intercept = whole[0] / LN_2 - slope * scale;
    let covariance = jacobian * spread * jacobian.transpose();
    if !(slope.is_normal() && intercept.is_finite() && covariance.iter().all(|x| x.is_finite())) {
        return Err(Error::NoEstimate);
    }
    Ok(Adaptive {
        slope,
        intercept,
        covariance,
        posterior,
        j1: whole_scale(first),
        j2: whole_scale(len - 1) + 1,
        slopes: local,
        scales: slopes.scales.clone(),
        std_errors,
        weights: weights.data.into(),
        shift: [shift.weight, shift.mean()],
        cut: [cut.weight, cut.sum],
        mostly_cut,
    })
}
