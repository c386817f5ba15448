//! The model behind the adaptive fit, which is this package's own. `vignette("model")` states it.
//!
//! The log of each local slope is `log H` plus a baseline, a bias and noise of known covariance.
//! Beyond the data's largest values, the tail either follows that law or has a shape of its own.
//! The index, the test and the risk figures are three questions put to the one posterior.

pub mod baseline;
pub mod bias;
pub mod evidence;
mod factored;
pub mod hypotheses;
mod kernels;
mod origins;
pub mod prior;
pub mod reader;
mod refine;
pub mod slopes;
pub mod top;

use crate::summary::curve::Curve;
use crate::summary::survival::Survival;
use crate::support::special::normalised;
use crate::{Error, Result};
use baseline::{Baseline, Family};
use bias::{biases, closeness, Kind};
use evidence::{Candidate, Weigher};
use factored::Factored;
use hypotheses::{hypotheses, Ceiling, Hypothesis};
use nalgebra::DMatrix;
use prior::Prior;
use slopes::Slopes;

/// In a record no longer than this, a few ties that leave too few slopes are taken as they stand.
const SHORT_RECORD: f64 = 32.0;

pub struct Model {
    pub curve: Curve,
    pub slopes: Slopes,
    pub biases: Vec<Factored>,
    pub hypotheses: Vec<Hypothesis>,
    /// The logs of the slopes, with a column for each hypothesis.
    pub logs: DMatrix<f64>,
    /// The pairings that have a chance, with their posterior weights.
    pub candidates: Vec<Candidate>,
    pub ceiling: Ceiling,
    pub prior: Prior,
}

impl Model {
    /// With `seeks_ceiling`, the data may stop at a value that is not known. No value can pass the
    /// `bound`, which may be infinite.
    pub fn of_survival(
        survival: &Survival,
        seeks_ceiling: bool,
        bound: f64,
        prior: Prior,
    ) -> Result<Self> {
        let known = survival.ceiling.map_or(Ceiling::None, Ceiling::At);
        let ceiling = if seeks_ceiling { Ceiling::Unknown } else { known };
        // Data below a ceiling do not show how the law nears its bound.
        let bound = if ceiling == Ceiling::None { bound - survival.origin } else { f64::INFINITY };
        let mut curve = Curve::of(survival).with_bound(bound);
        let mut slopes = Slopes::of_curve(&curve, &prior);
        if slopes.is_err() && curve.take_first_cell() {
            slopes = Slopes::of_curve(&curve, &prior);
        }
        if slopes.is_err() && survival.positive_count() <= SHORT_RECORD {
            curve = Curve::with_exact_ties(survival).with_bound(bound);
            slopes = Slopes::of_curve(&curve, &prior);
        }
        Self::new(curve, slopes?, ceiling, prior)
    }

    /// For the spectrum of `n` values, which are a `share` of all, and its covariance.
    pub fn of_spectrum(means: &[f64], noise: &DMatrix<f64>, n: f64, share: f64) -> Result<Self> {
        let (mut slopes, curve) = Slopes::of_spectrum(means, noise, n, &Prior::DEFAULT)?;
        slopes.dilute(share, n);
        Self::new(curve, slopes, Ceiling::None, Prior::DEFAULT)
    }

    fn new(curve: Curve, slopes: Slopes, ceiling: Ceiling, prior: Prior) -> Result<Self> {
        let closeness = closeness(&slopes.positions, &prior);
        let last = &slopes.positions[slopes.len() - 2..];
        let biases = biases(last[0] + slopes.last_share * (last[1] - last[0]), &prior).into_iter();
        let biases: Vec<_> =
            biases.map(|bias| Factored::new(bias, &slopes, &closeness)).collect::<Result<_>>()?;
        let mut hypotheses = hypotheses(&curve, slopes.has_values(), ceiling, &prior);
        let mut weigher = Weigher::new(&slopes, &curve, &biases, ceiling, &prior);
        let candidates = refine::candidates(&mut weigher, &mut hypotheses);
        let has_power = candidates.iter().any(|candidate| candidate.family == Family::Power);
        let logs = DMatrix::from_vec(slopes.len(), hypotheses.len(), weigher.logs);
        let model = Self { curve, slopes, biases, hypotheses, logs, candidates, ceiling, prior };
        has_power.then_some(model).ok_or(Error::TooFewScales)
    }

    pub fn baseline(&self, candidate: &Candidate) -> &Baseline {
        &self.hypotheses[candidate.hypothesis].baseline
    }

    /// The posterior probabilities of the candidates, given a power tail or not.
    pub fn posterior(&self, given_power: bool) -> Vec<(f64, &Candidate)> {
        let kept = self
            .candidates
            .iter()
            .filter(|candidate| !given_power || candidate.family == Family::Power);
        normalised(kept.map(|candidate| (candidate.log_weight, candidate)))
    }

    /// The chance that the top follows a candidate's law. Below a
    /// ceiling that cuts the law there is no top to see, and so it must. A stated shape is that of a top on its own.
    pub fn follows(&self, candidate: &Candidate) -> f64 {
        let family = candidate.family;
        let odds = match self.biases[candidate.bias].bias.kind {
            _ if self.ceiling != Ceiling::None && self.baseline(candidate).cut > 0.0 => return 1.0,
            _ if family == Family::CutOff || self.prior.stated_shape.is_some() => 0.0,
            _ if matches!(family, Family::Lognormal | Family::Weibull) => {
                self.prior.light_follow_odds
            }
            Kind::Knee(_) => self.prior.knee_follow_odds,
            _ => self.prior.follow_odds,
        };
        odds / (1.0 + odds) * self.slopes.events / (self.slopes.events + self.prior.few_events)
    }
}
