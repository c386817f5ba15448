//! Fisher's scoring of the effects, by turns with the law of the residuals. Terms and groups both
//! supply their effects through [`Effects`].

use super::residual_law::{Histogram, Residual, ResidualLaw, Score};
pub use super::sample::Effect;
use super::sample::{Row, Sample};
use super::settings;
use crate::support::memory::{collect, reserve};
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::{Matrix2, Vector2};
use std::ops::Range;

/// The rows in one task.
pub const TASK: usize = 1 << 14;

/// A row's weighted gradient in its size and heaviness, and the three entries of its information.
pub type Scored = [f64; 5];

pub struct Round<'a> {
    pub scores: &'a [Scored],
    /// The factor by which the gradients vary more than their information says: on average, and in
    /// the direction where it is greatest.
    pub dispersion: [f64; 2],
    /// The scale of the usual row's residual, which is the unit of an effect on the size.
    pub scale: f64,
    pub moves_heaviness: bool,
    /// Whether these are the scores of least squares, which gives the start.
    pub is_start: bool,
}

pub trait Effects: Sync {
    /// Those of some rows, over those of the usual row.
    fn of_rows(&self, rows: Range<usize>) -> Vec<Effect>;
    /// The same, less what each row did to its own. A law from rows that have chosen their own effects
    /// is too narrow, which matters where each effect has few rows.
    fn without_own(&self, _rows: Range<usize>) -> Option<Vec<Effect>> {
        None
    }
    /// Takes a step, and gives its length in standard errors.
    fn step(&mut self, round: &Round, workers: &impl Workers) -> Result<f64>;
}

pub struct Scoring {
    /// The effect of the usual row.
    pub usual: Effect,
    /// The hazard at the value that the size stands for.
    pub pivot_hazard: f64,
    /// The lowest residual with enough rows at risk.
    pub start: f64,
    pub scores: Vec<Scored>,
    /// As in a [`Round`].
    pub dispersion: [f64; 2],
    pub has_settled: bool,
}

/// `task` on each part of `n` rows, in order.
pub fn in_tasks<T: Send>(
    n: usize,
    workers: &impl Workers,
    task: impl Fn(Range<usize>) -> T + Send + Sync,
) -> Vec<T> {
    workers.map(n.div_ceil(TASK), |i| task(i * TASK..n.min((i + 1) * TASK)))
}

pub fn with_usual(effect: Effect, usual: Effect) -> Effect {
    [usual[0] + effect[0], usual[1] + effect[1].clamp(-settings::HEAVIEST, settings::HEAVIEST)]
}

/// A row's residual, and the reciprocal of its scale.
#[inline]
fn residual(row: &Row, effect: Effect) -> (Residual, f64) {
    let rate = (-effect[1]).exp();
    let [exit, entry] = row.logs.map(|log| (log - effect[0]) * rate);
    (Residual { exit, entry, is_event: row.is_event }, rate)
}

/// The effect of the usual row, after least squares on the logs with their lowest part raised.
fn start(sample: &Sample, effects: &mut impl Effects, workers: &impl Workers) -> Result<Effect> {
    let step = sample.rows.len().div_ceil(4096) | 1;
    let seen = sample.rows.iter().step_by(step).filter(|row| row.mass() > 0.0);
    let mut logs: Vec<f64> = seen.map(|row| row.logs[0]).filter(|log| log.is_finite()).collect();
    logs.sort_unstable_by(f64::total_cmp);
    let unseen = 1.0 - (logs.len() * step) as f64 / sample.rows.len() as f64;
    let at = |share: f64| logs.get((share * logs.len() as f64) as usize).ok_or(Error::TooFewScales);
    let (low, high) = (*at(unseen.clamp(0.0, 0.4))?, *at(0.998)?);
    let log = |row: &Row| row.logs[0].clamp(low, high);
    let mass: f64 = sample.rows.iter().map(Row::mass).sum();
    let mean = sample.rows.iter().map(|row| row.mass() * log(row)).sum::<f64>() / mass;
    let spread = |effects: &[Effect]| {
        let square =
            |(row, effect): (&Row, &Effect)| row.mass() * (log(row) - mean - effect[0]).powi(2);
        (sample.rows.iter().zip(effects).map(square).sum::<f64>() / mass).sqrt()
    };
    let n = sample.rows.len();
    let scale = spread(&effects.of_rows(0..n));
    if !scale.is_normal() {
        return Err(Error::TooFewScales);
    }
    let scored = |row: &Row| [row.mass() * (log(row) - mean), 0.0, row.mass(), 0.0, 0.0];
    let scores = collect(sample.rows.iter().map(scored))?;
    let dispersion = [scale * scale * mass / sample.effective; 2];
    let round =
        Round { scores: &scores, dispersion, scale, moves_heaviness: false, is_start: true };
    effects.step(&round, workers)?;
    Ok([mean, spread(&effects.of_rows(0..n)).max(1e-3 * scale).ln()])
}

/// The rows of one task, each with its [`residual`]. `parts` has the effects, task by task.
fn residuals<'a>(
    sample: &'a Sample,
    parts: &'a [Vec<Effect>],
    range: Range<usize>,
    usual: Effect,
) -> impl Iterator<Item = (&'a Row, (Residual, f64))> {
    let effects = &parts[range.start / TASK];
    sample.rows[range]
        .iter()
        .zip(effects)
        .map(move |(row, &own)| (row, residual(row, with_usual(own, usual))))
}

/// The law of the residuals. `usual` is moved until their pivot is near zero and their slope near one.
fn standard_law(
    sample: &Sample,
    parts: &[Vec<Effect>],
    usual: &mut Effect,
    rows: f64,
    workers: &impl Workers,
) -> Result<ResidualLaw> {
    let law_at = |usual: Effect| {
        let counted = in_tasks(sample.rows.len(), workers, |range| {
            let mut histogram = Histogram::default();
            residuals(sample, parts, range, usual)
                .for_each(|(row, found)| histogram.add(found.0, row.mass()));
            histogram
        });
        let histogram = counted.iter().fold(Histogram::default(), Histogram::merge);
        ResidualLaw::of(&histogram, sample.row_mass, rows, sample.lift, &sample.heaps)
    };
    let mut law = law_at(*usual)?;
    for _ in 0..settings::MOST_RESCALINGS {
        if law.pivot.abs() + law.slope.ln().abs() < settings::RESCALING_TOLERANCE {
            break;
        }
        *usual = [usual[0] + law.pivot * usual[1].exp(), usual[1] + law.slope.ln()];
        law = law_at(*usual)?;
    }
    Ok(law)
}

/// Replaces the `scores` by those under this law, and gives their dispersion.
fn score_rows(
    sample: &Sample,
    parts: &[Vec<Effect>],
    usual: Effect,
    law: &ResidualLaw,
    scores: &mut Vec<Scored>,
    workers: &impl Workers,
) -> Result<[f64; 2]> {
    let scored = in_tasks(sample.rows.len(), workers, |range| {
        let (mut variance, mut expected) = (Matrix2::zeros(), Matrix2::zeros());
        let score = |(row, (residual, rate)): (&Row, (Residual, f64))| {
            let Score { gradient, information } = law.score(residual);
            variance += gradient * gradient.transpose() * (row.mass() * row.weight);
            expected += information * row.mass();
            let [g, i] = [gradient.as_slice(), information.as_slice()];
            [g[0] * rate, g[1], i[0] * rate * rate, i[1] * rate, i[3]].map(|x| x * row.mass())
        };
        let scores: Vec<Scored> = residuals(sample, parts, range, usual).map(score).collect();
        (scores, variance, expected)
    });
    scores.clear();
    scores.extend(scored.iter().flat_map(|part| &part.0));
    let sums = scored.into_iter().map(|part| (part.1, part.2));
    let (variance, expected) =
        sums.reduce(|a, b| (a.0 + b.0, a.1 + b.1)).ok_or(Error::TooFewScales)?;
    Ok(dispersion(variance, expected, sample.row_mass))
}

/// `rows` is the number on which each effect rests.
pub fn settle(
    sample: &Sample,
    effects: &mut impl Effects,
    rows: f64,
    workers: &impl Workers,
) -> Result<Scoring> {
    let mut usual = start(sample, effects, workers)?;
    let n = sample.rows.len();
    let mut scores = reserve(n)?;
    for index in 0.. {
        let parts = in_tasks(n, workers, |range| effects.of_rows(range));
        let apart: Option<Vec<_>> =
            in_tasks(n, workers, |range| effects.without_own(range)).into_iter().collect();
        let law =
            standard_law(sample, apart.as_ref().unwrap_or(&parts), &mut usual, rows, workers)?;
        let dispersion = score_rows(sample, &parts, usual, &law, &mut scores, workers)?;
        let (scale, moves_heaviness) = (usual[1].exp(), index >= settings::SIZE_ROUNDS);
        let round = Round { scores: &scores, dispersion, scale, moves_heaviness, is_start: false };
        let length = effects.step(&round, workers)?;
        let has_converged = index > settings::SIZE_ROUNDS && length < settings::TOLERANCE;
        if has_converged || index == settings::MOST_ROUNDS {
            let ResidualLaw { pivot_hazard, start, .. } = law;
            let has_settled = length < settings::SETTLED;
            return Ok(Scoring { usual, pivot_hazard, start, scores, dispersion, has_settled });
        }
    }
    Err(Error::NoEstimate)
}

/// The mean and the greatest ratio of the gradients' variance to their information, over directions.
fn dispersion(variance: Matrix2<f64>, expected: Matrix2<f64>, row_mass: f64) -> [f64; 2] {
    // Late entry can leave next to no information on a shift.
    let ridge = Matrix2::from_diagonal(&Vector2::repeat(settings::RIDGE * expected.trace()));
    let ratio =
        (expected + ridge).try_inverse().unwrap_or_default() * (variance + ridge * row_mass);
    let mean = ratio.trace() / 2.0;
    [mean, mean + (mean * mean - ratio.determinant()).max(0.0).sqrt()]
        .map(|x| x.max(settings::LEAST_DISPERSION * row_mass))
}

/// Shortens steps that go back and forth.
pub struct Damping {
    share: f64,
    last: Vec<f64>,
}

impl Default for Damping {
    fn default() -> Self {
        Self { share: 1.0, last: Vec::new() }
    }
}

impl Damping {
    /// The share of `step` to take. `pull` is the step times the information.
    pub fn share(&mut self, step: &[f64], pull: &[f64]) -> f64 {
        let along: f64 = self.last.iter().zip(pull).map(|(a, b)| a * b).sum();
        self.share = if along < 0.0 { 0.6 * self.share } else { (1.2 * self.share).min(1.0) };
        self.last = step.to_vec();
        self.share
    }
}
