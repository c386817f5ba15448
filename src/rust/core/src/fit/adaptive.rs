//! The model's answer to the question of the index: `H`, and the line that goes with it, given
//! that the tail is a power. This is the package's own method, and not the paper's.

use crate::model::baseline::{Baseline, Bend, Family, Law};
use crate::model::evidence::Candidate;
use crate::model::hypotheses::{Hypothesis, PARETO};
use crate::model::prior::{LIKELY_CUT, LINE_ERRORS, LINE_SLACK, MOSTLY_CUT};
use crate::model::reader::Reader;
use crate::model::slopes::Slopes;
use crate::model::Model;
use crate::support::mixture::{Component, Mixture};
use crate::support::special::{normalised, EULER, HOPELESS};
use crate::support::wide::{take_exps, take_logs};
use crate::{Error, Result};
use nalgebra::{DVector, Matrix2};
use std::f64::consts::LN_2;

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

/// The candidates, each with its posterior probability.
type Weighted<'a> = [(f64, &'a Candidate)];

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

/// The moments of `log H` less the `centre`, for tails that hide beyond some laws. Each of the `laws` has
/// a weight, and the mean and the variance of its own `log H`.
fn hidden_tails(model: &Model, laws: &[[f64; 3]], centre: f64) -> Moments {
    let mut seen: Vec<f64> = laws.iter().map(|law| law[1]).collect();
    take_exps(&mut seen);
    let unit = model.slopes.events.powf(-0.25);
    let mean = |seen: &f64| seen + model.prior.hidden_lean * unit * (1.0 + seen);
    let (mut logs, mut moments) = (Vec::from_iter(seen.iter().map(mean)), Moments::default());
    take_logs(&mut logs);
    for ((&[weight, _, variance], seen), log) in laws.iter().zip(&seen).zip(logs) {
        let sd = model.prior.hidden_spread * unit * (1.0 + seen);
        let variance = (variance * seen * seen + sd * sd) / (mean(seen) + sd / 2.0).powi(2);
        moments.add(weight, log - centre, variance);
    }
    moments
}

/// Candidates that differ little share a component: by bias and law where the baseline has no
/// parameter, and otherwise by that parameter and by whether there is a bias. Hidden tails share one.
fn mixture(model: &Model, weighted: &Weighted) -> Result<Mixture> {
    let (biases, centre) = (model.biases.len(), weighted[0].1.level);
    let mut parts = vec![Moments::default(); 2 * (biases + model.hypotheses.len())];
    let mut hiding = Vec::with_capacity(weighted.len());
    let within = |own: &Hypothesis| own.origins.map_or(0.0, |cell| cell.log_variance());
    let within: Vec<f64> = model.hypotheses.iter().map(within).collect();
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
        let variance = model.biases[candidate.bias].variance + within[candidate.hypothesis];
        parts[part].add(weight * (1.0 - candidate.hidden), candidate.level - centre, variance);
        if candidate.hidden > 0.0 {
            hiding.push([weight * candidate.hidden, candidate.level, variance]);
        }
    }
    let hidden = hidden_tails(model, &hiding, centre);
    let component = |part: &Moments| Component {
        weight: part.weight,
        mean: centre + part.mean(),
        sd: part.variance().sqrt(),
    };
    let mut components: Vec<_> =
        parts.iter().chain([&hidden]).filter(|part| part.weight > 0.0).map(component).collect();
    if let Some(stated) = model.prior.stated_shape {
        let all: Vec<_> = components.iter().map(|own| given_shape(own, stated)).collect();
        let weighed = normalised(all.into_iter()).into_iter();
        components = weighed.map(|(weight, [mean, sd])| Component { weight, mean, sd }).collect();
    }
    Mixture::new(components).or(Err(Error::NoEstimate))
}

/// A component of the posterior of `log H`, times a normal prior for `H`: the log of its weight, and its mean
/// and standard deviation. The grid closes in on the product, which may be far narrower than either.
fn given_shape(own: &Component, [mean, sd]: [f64; 2]) -> (f64, [f64; 2]) {
    const POINTS: usize = 64;
    let log_density =
        |x: f64| -(((x - own.mean) / own.sd).powi(2) + ((x.exp() - mean) / sd).powi(2)) / 2.0;
    let stated = mean.max(1e-6).ln();
    let mut ends = [stated.min(own.mean) - 6.0 * own.sd, stated.max(own.mean) + 6.0 * own.sd];
    let (mut sums, mut log_weight) = (Moments::default(), 0.0);
    for _ in 0..4 {
        let step = (ends[1] - ends[0]) / POINTS as f64;
        let points: [f64; POINTS] = std::array::from_fn(|i| ends[0] + step * (i as f64 + 0.5));
        let logs = points.map(log_density);
        let best = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
        (sums, ends) = (Moments::default(), [ends[1], ends[0]]);
        for (x, log) in points.into_iter().zip(logs).filter(|own| own.1 > best - HOPELESS) {
            sums.add((log - best).exp(), x, 0.0);
            ends = [ends[0].min(x - step), ends[1].max(x + step)];
        }
        log_weight = best + (own.weight * sums.weight * step / own.sd).ln();
    }
    (log_weight, [sums.mean(), sums.variance().sqrt()])
}

/// The posterior mean of the hazard at the intermediate quantile, which is the `observed` one less
/// the noise that the slopes reveal. With it comes the covariance of `log H` and that hazard.
fn intermediate_hazard(model: &Model, weighted: &Weighted, observed: f64) -> (f64, Matrix2<f64>) {
    let Model { curve, slopes, biases, hypotheses, .. } = model;
    let centre = weighted.iter().map(|(weight, c)| weight * c.level).sum::<f64>();
    let moments: Vec<(f64, f64)> = biases.iter().map(|bias| bias.quantile_moments()).collect();
    let slack =
        if slopes.has_values() { slopes.at_quantile(curve, |point| point.slack) } else { 0.0 };
    let mut hazards = vec![None; hypotheses.len()];
    let (mut level, mut excess, mut cross) = (Moments::default(), Moments::default(), 0.0);
    for &(weight, candidate) in weighted {
        let &Baseline { bend, cut, .. } = model.baseline(candidate);
        let uncut =
            || if cut > 0.0 { slopes.intermediate_quantile(curve, cut)[1] } else { observed };
        let hazard = *hazards[candidate.hypothesis].get_or_insert_with(uncut);
        let rounding = bend.offset(slack) * (-centre).exp();
        let further = hazard - observed + candidate.quantile_noise - rounding;
        let deviation = candidate.level - centre;
        let (covariance, explained) = moments[candidate.bias];
        level.add(weight, deviation, biases[candidate.bias].variance);
        excess.add(weight, further, (slopes.quantile_variance - explained).max(0.0));
        cross += weight * (deviation * further + covariance);
    }
    // Rounding must not leave the covariance singular.
    let most = 0.999_999 * (level.variance() * excess.variance()).sqrt();
    let cross = cross.max(-most).min(most);
    (observed + excess.mean(), Matrix2::new(level.variance(), cross, cross, excess.variance()))
}

/// The intercept of the line through the intermediate quantile, and the covariance of the slope and
/// that.
fn line(
    model: &Model,
    weighted: &Weighted,
    posterior: &Mixture,
    slope: f64,
) -> Result<(f64, Matrix2<f64>)> {
    let [log, observed] = model.slopes.intermediate_quantile(&model.curve, 0.0);
    let (hazard, mut spread) = intermediate_hazard(model, weighted, observed);
    if model.prior.stated_shape.is_some() {
        let narrowing = Matrix2::new((posterior.variance() / spread[0]).sqrt(), 0.0, 0.0, 1.0);
        spread = narrowing * spread * narrowing;
    }
    let scale = (hazard - EULER) / LN_2;
    let intercept = log / LN_2 - slope * scale;
    let jacobian = Matrix2::new(1.0, 0.0, -scale, -1.0 / LN_2) * slope;
    let covariance = jacobian * spread * jacobian.transpose();
    let is_finite = intercept.is_finite() && covariance.iter().all(|x| x.is_finite());
    (slope.is_normal() && is_finite).then_some((intercept, covariance)).ok_or(Error::NoEstimate)
}

/// The moments of the origin and of the share that is lost, over the candidates that have each, and
/// the chance that most is lost.
fn shift_and_cut(model: &Model, weighted: &Weighted) -> (Moments, Moments, f64) {
    let (mut shift, mut cut, mut mostly_cut) = (Moments::default(), Moments::default(), 0.0);
    for &(weight, candidate) in weighted {
        let baseline = model.baseline(candidate);
        if let Bend::Shift { from, depth } = baseline.bend {
            shift.add(weight, (model.curve.log_unit + from).exp() * (1.0 - depth), 0.0);
        }
        if baseline.cut > 0.0 {
            cut.add(weight, baseline.cut, 0.0);
            mostly_cut += if baseline.cut > MOSTLY_CUT { weight } else { 0.0 };
        }
    }
    (shift, cut, mostly_cut)
}

/// The posterior mean weight of each slope in `log H`.
fn slope_weights(model: &Model, weighted: &Weighted) -> Vec<f64> {
    let mut by_bias = vec![0.0; model.biases.len()];
    weighted.iter().for_each(|(weight, candidate)| by_bias[candidate.bias] += weight);
    let mut weights = DVector::zeros(model.slopes.len());
    for (bias, weight) in model.biases.iter().zip(by_bias).filter(|pair| pair.1 > 0.0) {
        weights += bias.factor.solve_back(bias.ones.clone()) * (weight * bias.variance);
    }
    weights.data.into()
}

/// The local slopes, relative to those of a Pareto law that has lost a share `cut`.
fn local_slopes(model: &Model, cut: f64) -> Vec<f64> {
    if cut == 0.0 {
        return model.logs.column(PARETO).map(f64::exp).data.into();
    }
    let pareto = Baseline { family: Family::Power, law: Law::Pareto, bend: Bend::None, cut };
    Reader::new(&model.slopes, &model.curve).logs(&pareto).iter().map(|log| log.exp()).collect()
}

/// The first and the last scale of the top run of `local` slopes that agree with the line's.
fn described_scales(slopes: &Slopes, local: &[f64], slope: f64) -> (usize, usize) {
    let agrees = |&i: &usize| {
        (local[i] / slope).ln().abs() <= LINE_SLACK + LINE_ERRORS * slopes.std_errors[i]
    };
    let last = slopes.len() - 1;
    let first = (0..=last).rev().take_while(agrees).last().unwrap_or(last);
    let whole_scale = |index: usize| slopes.scales[index].round().max(1.0) as usize;
    (whole_scale(first), whole_scale(last) + 1)
}

pub fn fit(model: &Model) -> Result<Adaptive> {
    let weighted = model.posterior(true);
    let posterior = mixture(model, &weighted)?;
    let slope = posterior.quantile(0.5).exp();
    let (intercept, covariance) = line(model, &weighted, &posterior, slope)?;
    let (shift, cut, mostly_cut) = shift_and_cut(model, &weighted);
    let slopes = local_slopes(model, if cut.weight > LIKELY_CUT { cut.sum } else { 0.0 });
    let (j1, j2) = described_scales(&model.slopes, &slopes, slope);
    Ok(Adaptive {
        slope,
        intercept,
        covariance,
        posterior,
        j1,
        j2,
        slopes,
        scales: model.slopes.scales.clone(),
        std_errors: model.slopes.std_errors.clone(),
        weights: slope_weights(model, &weighted),
        shift: [shift.weight, shift.mean()],
        cut: [cut.weight, cut.sum],
        mostly_cut,
    })
}
