//! The model's answer to the question of the index: `H`, and the line that goes with it, given
//! that the tail is a power. This is the package's own method, and not the paper's.

use crate::model::baseline::{Baseline, Bend, Family, Law};
use crate::model::evidence::Candidate;
use crate::model::reader::Reader;
use crate::model::Model;
use crate::support::mixture::{Component, Mixture};
use crate::support::special::EULER;
use crate::{Error, Result};
use nalgebra::{DVector, Matrix2};
use std::f64::consts::LN_2;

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

/// The posterior of `log H`.
pub fn posterior(model: &Model) -> Result<Mixture> {
    mixture(model, &model.posterior(true))
}

/// Candidates that differ little share a component: by bias and law where the baseline has no
/// parameter, and otherwise by that parameter and by whether there is a bias.
fn mixture(model: &Model, weighted: &[(f64, &Candidate)]) -> Result<Mixture> {
    let (biases, centre) = (model.biases.len(), weighted[0].1.level);
    let mut parts = vec![Moments::default(); 2 * (biases + model.hypotheses.len())];
    for &(weight, candidate) in weighted {
        let baseline = model.baseline(candidate);
        let part = if baseline.bend == Bend::None
            && baseline.cut == 0.0
            && matches!(baseline.law, Law::Pareto | Law::Frechet)
        {
            2 * candidate.bias + usize::from(baseline.law == Law::Frechet)
        } else {
            2 * (biases + candidate.hypothesis) + candidate.bias.min(1)
        };
        parts[part].add(weight, candidate.level - centre, model.biases[candidate.bias].variance);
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
    let Model { curve, slopes, biases, hypotheses, .. } = model;
    let weighted = model.posterior(true);
    let posterior = mixture(model, &weighted)?;
    let centre = weighted.iter().map(|(weight, c)| weight * c.level).sum::<f64>();
    let whole = slopes.anchor(curve, 0.0);
    let mut hazards = vec![f64::NAN; hypotheses.len()];
    let anchor_moments: Vec<(f64, f64)> = biases.iter().map(|bias| bias.anchor_moments()).collect();

    let mut by_bias = vec![0.0; biases.len()];
    let [mut level, mut reach, mut shift, mut cut] = [Moments::default(); 4];
    let (mut cross, mut mostly_cut) = (0.0, 0.0);
    let slack =
        if slopes.has_values() { slopes.at_anchor(curve, |point| point.slack) } else { 0.0 };
    for &(weight, candidate) in &weighted {
        let (baseline, variance) = (model.baseline(candidate), biases[candidate.bias].variance);
        let deviation = candidate.level - centre;
        level.add(weight, deviation, variance);
        by_bias[candidate.bias] += weight;

        let hazard = &mut hazards[candidate.hypothesis];
        if hazard.is_nan() {
            *hazard =
                if baseline.cut > 0.0 { slopes.anchor(curve, baseline.cut)[1] } else { whole[1] };
        }
        let (covariance, explained) = anchor_moments[candidate.bias];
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
    for (bias, weight) in biases.iter().zip(by_bias).filter(|pair| pair.1 > 0.0) {
        weights += bias.factor.solve_back(bias.ones.clone()) * (weight * bias.variance);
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
    let local: Vec<f64> = Reader::new(slopes, curve).logs(&pareto).map(f64::exp).data.into();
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
