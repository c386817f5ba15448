//! How well each pairing of a hypothesis with a bias explains the slopes.
//!
//! Under one pairing the logs of the slopes are Gaussian, so with a flat prior `log H` is normal.

use super::baseline::{uncut, Baseline, Family, Law};
use super::factored::{Factored, Lanes, LANES};
use super::hypotheses::{least_odds, Ceiling, Hypothesis};
use super::prior::{Prior, LOW_DOUBT, LOW_FREEDOM};
use super::reader::Reader;
use super::slopes::Slopes;
use crate::summary::curve::Curve;
use crate::support::special::HOPELESS;
use std::f64::consts::LN_2;

/// A pairing, by the indices of its parts.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub hypothesis: usize,
    pub bias: usize,
    pub family: Family,
    pub log_weight: f64,
    /// The posterior means of `log H` and of the noise at the intermediate quantile.
    pub level: f64,
    pub quantile_noise: f64,
    /// The chance that another tail hides beyond the law.
    pub hidden: f64,
}

pub struct Weigher<'a> {
    reader: Reader<'a>,
    curve: &'a Curve,
    biases: &'a [Factored],
    ceiling: Ceiling,
    prior: &'a Prior,
    /// For each hypothesis that has been read: the logs of the slopes, and the lowest if its law is plain.
    pub logs: Vec<f64>,
    lowest: Vec<Option<[f64; 2]>>,
}

impl<'a> Weigher<'a> {
    pub fn new(
        slopes: &'a Slopes,
        curve: &'a Curve,
        biases: &'a [Factored],
        ceiling: Ceiling,
        prior: &'a Prior,
    ) -> Self {
        let reader = Reader::new(slopes, curve);
        Self { reader, curve, biases, ceiling, prior, logs: Vec::new(), lowest: Vec::new() }
    }

    /// The logs of the `chosen` hypotheses, with a row for each slope in each run of `LANES` of them.
    /// Each is less its first, which keeps the sums of squares small whatever `H` is.
    fn centred(&mut self, hypotheses: &[Hypothesis], chosen: &[usize]) -> Vec<Lanes> {
        let (len, unread) = (self.biases[0].ones.len(), &hypotheses[self.lowest.len()..]);
        self.logs.reserve(unread.len() * len);
        self.lowest.extend(unread.iter().map(|Hypothesis { baseline, .. }| {
            self.logs.extend(self.reader.logs(baseline));
            self.reader.lowest().filter(|_| baseline.is_plain())
        }));
        let mut rows = vec![[0.0; LANES]; chosen.len().div_ceil(LANES) * len];
        for (place, index) in chosen.iter().enumerate() {
            let (logs, run) = (&self.logs[index * len..][..len], &mut rows[place / LANES * len..]);
            run.iter_mut().zip(logs).for_each(|(row, log)| row[place % LANES] = log - logs[0]);
        }
        rows
    }

    /// The chi-squared distance of the slopes from each `chosen` hypothesis with no bias, and its index.
    pub fn misfits(&mut self, hypotheses: &[Hypothesis], chosen: &[usize]) -> Vec<(f64, usize)> {
        let (unbiased, rows) = (&self.biases[0], self.centred(hypotheses, chosen));
        let mut white = vec![[0.0; LANES]; unbiased.ones.len()];
        let misfits = rows.chunks(white.len()).flat_map(|run| unbiased.project(run, &mut white)[2]);
        misfits.map(|misfit| misfit.min(f64::MAX)).zip(chosen.iter().copied()).collect()
    }

    /// The candidates for the `chosen` hypotheses.
    pub fn weigh(&mut self, hypotheses: &[Hypothesis], chosen: &[usize]) -> Vec<Candidate> {
        let (len, rows) = (self.biases[0].ones.len(), self.centred(hypotheses, chosen));
        let priors: Vec<_> = chosen.iter().map(|&own| self.log_priors(&hypotheses[own])).collect();
        let mut candidates = Vec::with_capacity(chosen.len() * self.biases.len());
        let (mut white, mut best) = (vec![[0.0; LANES]; len], [f64::NEG_INFINITY; 2]);
        for (index, bias) in self.biases.iter().enumerate() {
            let covariance = bias.quantile_moments().0;
            for ((run, chosen), priors) in
                rows.chunks(len).zip(chosen.chunks(LANES)).zip(priors.chunks(LANES))
            {
                let [totals, noises, misfits] = bias.project(run, &mut white);
                for (lane, &own) in chosen.iter().enumerate() {
                    let (hypothesis, family) = (&hypotheses[own], hypotheses[own].baseline.family);
                    let log_weight =
                        priors[lane][index.min(1)] + bias.log_weight - misfits[lane] / 2.0;
                    let level = self.logs[own * len] + totals[lane] * bias.variance;
                    let best = &mut best[usize::from(family == Family::Power)];
                    if !(log_weight > *best - HOPELESS && level.is_finite()) {
                        continue;
                    }
                    let mut log_weight = log_weight + self.level_factor(hypothesis, level);
                    let mut low_factor = None;
                    if let Some([log, variance]) = self.lowest[own].filter(|_| index == 0) {
                        let factor = self.low_factor(log - level, variance + bias.variance);
                        (log_weight, low_factor) = (log_weight + factor.ln(), Some(factor));
                    }
                    *best = best.max(log_weight);
                    candidates.push(Candidate {
                        hypothesis: own,
                        bias: index,
                        family,
                        log_weight,
                        level,
                        quantile_noise: noises[lane] + covariance * totals[lane],
                        hidden: self.hidden_chance(hypothesis, index == 0, low_factor),
                    });
                }
            }
        }
        candidates
    }

    /// The part of a hypothesis's log chance that depends on its `level`.
    #[inline(always)]
    fn level_factor(&self, hypothesis: &Hypothesis, level: f64) -> f64 {
        let is_weibull = hypothesis.baseline.family == Family::Weibull;
        let stretch = f64::from(is_weibull) * self.prior.stretch * level.clamp(-LN_2 / 2.0, LN_2);
        match self.ceiling {
            Ceiling::At(at) if self.curve.reaches_top => {
                stretch + self.gap_factor(hypothesis, level, at)
            }
            _ => stretch,
        }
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
    fn gap_factor(&self, hypothesis: &Hypothesis, level: f64, ceiling: f64) -> f64 {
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
