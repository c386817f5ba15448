//! How well each pairing of a hypothesis with a bias explains the slopes.
//!
//! Under one pairing the logs of the slopes are Gaussian, so with a flat prior `log H` is normal.

use super::baseline::{uncut, Baseline, Family, Law};
use super::bias::Bias;
use super::hypotheses::{least_odds, Ceiling, Hypothesis};
use super::prior::{Prior, LOW_DOUBT, LOW_FREEDOM};
use super::reader::Reader;
use super::slopes::Slopes;
use crate::summary::curve::Curve;
use crate::support::gaussian::Factor;
use crate::support::special::HOPELESS;
use crate::Result;
use nalgebra::{DMatrix, DVector};
use std::f64::consts::LN_2;

/// A bias, with the factor of the covariance that it gives the slopes.
pub struct Factored {
    pub bias: Bias,
    pub factor: Factor,
    /// Ones and the covariances with the intermediate quantile, whitened.
    pub ones: DVector<f64>,
    with_quantile: DVector<f64>,
    /// The posterior variance of `log H`.
    pub variance: f64,
    log_weight: f64,
}

impl Factored {
    pub fn new(bias: Bias, slopes: &Slopes, closeness: &[f64]) -> Result<Self> {
        let len = slopes.len();
        let covariance = bias.covariance(&slopes.positions, closeness);
        let factor = Factor::of(len, |i, j| slopes.noise[(i, j)] + covariance(i, j))?;
        let ones = factor.whiten(DVector::repeat(len, 1.0));
        let with_quantile = factor.whiten(slopes.with_quantile.clone());
        let variance = ones.norm_squared().recip();
        let log_weight = (bias.probability * variance.sqrt()).ln() - factor.log_determinant();
        Ok(Self { bias, factor, ones, with_quantile, variance, log_weight })
    }

    /// The posterior covariance of that quantile's noise with `log H`, and the fall in its variance.
    pub fn quantile_moments(&self) -> (f64, f64) {
        let (shared, explained) =
            (self.ones.dot(&self.with_quantile), self.with_quantile.norm_squared());
        (-shared * self.variance, explained - shared * shared * self.variance)
    }
}

/// A pairing, by the indices of its parts.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub hypothesis: usize,
    pub bias: usize,
    pub log_weight: f64,
    /// The posterior means of `log H` and of the noise at the intermediate quantile.
    pub level: f64,
    pub quantile_noise: f64,
    /// The chance that another tail hides beyond the law.
    pub hidden: f64,
}

pub struct Weigher<'a> {
    pub reader: Reader<'a>,
    pub curve: &'a Curve,
    pub biases: &'a [Factored],
    pub ceiling: Ceiling,
    pub prior: &'a Prior,
}

impl Weigher<'_> {
    /// The chi-squared distance of the slopes from a hypothesis with no bias.
    pub fn misfit(&mut self, hypothesis: &Hypothesis) -> f64 {
        let (unbiased, logs) = (&self.biases[0], self.reader.logs(&hypothesis.baseline));
        let white = unbiased.factor.whiten(logs.add_scalar(-logs[0]));
        (white.norm_squared() - unbiased.variance * white.dot(&unbiased.ones).powi(2)).min(f64::MAX)
    }

    /// The candidates for hypotheses that are numbered from `first`.
    pub fn weigh(&mut self, hypotheses: &[Hypothesis], first: usize) -> Vec<Candidate> {
        let (len, count) = (self.biases[0].ones.len(), hypotheses.len());
        // A row for each hypothesis. Centring keeps the sums of squares small whatever H is.
        let (mut logs, mut rows) = (DMatrix::zeros(count, len), Vec::with_capacity(count));
        for (row, hypothesis) in hypotheses.iter().enumerate() {
            let own = self.reader.logs(&hypothesis.baseline);
            let centre = own[0];
            logs.row_mut(row).iter_mut().zip(own).for_each(|(log, own)| *log = own - centre);
            let lowest = hypothesis.baseline.is_plain().then(|| self.reader.lowest()).flatten();
            rows.push((hypothesis, self.log_priors(hypothesis), centre, lowest));
        }
        let mut candidates = Vec::with_capacity(count * self.biases.len());
        let mut white = logs.clone();
        let [mut totals, mut noises, mut squares] = [(); 3].map(|()| DVector::zeros(count));
        let mut best = [f64::NEG_INFINITY; 2];
        for (index, bias) in self.biases.iter().enumerate() {
            white.as_mut_slice().copy_from_slice(logs.as_slice());
            bias.factor.whiten_rows(&mut white);
            totals.gemv(1.0, &white, &bias.ones, 0.0);
            noises.gemv(1.0, &white, &bias.with_quantile, 0.0);
            squares.fill(0.0);
            white.column_iter().for_each(|column| squares.cmpy(1.0, &column, &column, 1.0));
            let covariance = bias.quantile_moments().0;
            for (row, &(hypothesis, priors, centre, lowest)) in rows.iter().enumerate() {
                let prior = priors[index.min(1)];
                let offset = totals[row] * bias.variance;
                let mut log_weight =
                    prior + bias.log_weight - (squares[row] - offset * totals[row]) / 2.0;
                let best = &mut best[usize::from(hypothesis.baseline.family == Family::Power)];
                let level = centre + offset;
                if !(log_weight > *best - HOPELESS && level.is_finite()) {
                    continue;
                }
                log_weight += self.gap_factor(hypothesis, level);
                if hypothesis.baseline.family == Family::Weibull {
                    log_weight += self.prior.stretch * level.clamp(-LN_2 / 2.0, LN_2);
                }
                let low_factor = |[log, variance]: [f64; 2]| {
                    self.low_factor(log - level, variance + bias.variance)
                };
                let low_factor = lowest.filter(|_| index == 0).map(low_factor);
                log_weight += low_factor.map_or(0.0, f64::ln);
                *best = best.max(log_weight);
                let quantile_noise = noises[row] + covariance * totals[row];
                candidates.push(Candidate {
                    hypothesis: first + row,
                    bias: index,
                    log_weight,
                    level,
                    quantile_noise,
                    hidden: self.hidden_chance(hypothesis, index == 0, low_factor),
                });
            }
        }
        candidates
    }

    /// The log chance of a hypothesis, as it is paired with no bias and with one.
    fn log_priors(&self, hypothesis: &Hypothesis) -> [f64; 2] {
        let factor = if hypothesis.origins.is_some() { self.prior.shifted_bias } else { 1.0 };
        let unbiased = self.biases[0].bias.probability;
        let chance = hypothesis.probability / (unbiased + factor * (1.0 - unbiased));
        [chance.ln(), (factor * chance).ln()]
    }

    /// A bias allows for a hidden tail, unless a shift has taken up the bend. Nor has a Pareto law any
    /// room for one, as far as it holds for the lowest values.
    fn hidden_chance(
        &self,
        hypothesis: &Hypothesis,
        is_unbiased: bool,
        low_factor: Option<f64>,
    ) -> f64 {
        let room = match low_factor {
            _ if !is_unbiased && hypothesis.origins.is_none() => 0.0,
            Some(factor) if hypothesis.baseline.law == Law::Pareto => {
                (1.0 - self.prior.holds_low) / factor
            }
            _ => 1.0,
        };
        self.prior.hidden_chance * room
    }

    /// How much likelier the lowest slope's `miss` is if the law may hold there, than if
    /// that slope is free. It is bounded, since a body that fits is weak evidence about the tail.
    fn low_factor(&self, miss: f64, variance: f64) -> f64 {
        let (variance, chance) = (variance + LOW_DOUBT * LOW_DOUBT, self.prior.holds_low);
        1.0 - chance
            + chance * (-miss * miss / (2.0 * variance)).exp() * LOW_FREEDOM / variance.sqrt()
    }

    /// The log chance of a range of cuts, given the gap between the largest value and a known
    /// ceiling. The number of values that were due in that gap is standard exponential.
    // If it is inlined, the compiler takes the log of an absent ceiling too, which valgrind reports.
    #[inline(never)]
    fn gap_factor(&self, hypothesis: &Hypothesis, level: f64) -> f64 {
        let (Ceiling::At(ceiling), true) = (self.ceiling, self.curve.reaches_top) else {
            return 0.0;
        };
        let Baseline { bend, cut, law, .. } = hypothesis.baseline;
        let last = self.curve.points[self.curve.points.len() - 1];
        let gap = bend.straighten(ceiling.ln() - self.curve.log_unit) - bend.straighten(last.log);
        let at = uncut(last.hazard, cut);
        let slope = level.exp() * (law.level(at + 0.1) - law.level(at)) / 0.1;
        let least = least_odds(self.curve);
        // Values are often rounded, so the largest may lie at the ceiling itself.
        let rate = (gap / slope).clamp(0.0, 500.0).exp_m1() * 0.14 / least + 0.1;
        let width = hypothesis.cut_range;
        let odds = cut / (1.0 - cut);
        let (low, high) = if cut == 0.0 {
            (0.0, least)
        } else {
            (odds * (-width / 2.0).exp(), odds * (width / 2.0).exp())
        };
        // A law with a heavier tail than the exponential keeps one doubtful gap from deciding.
        let share = (1.0 + rate * low).recip() - (1.0 + rate * high).recip();
        (share * if cut > 0.0 { 1.0 / width } else { 1.0 }).ln()
    }
}
