//! Fisher's scoring of the effects, by turns with the law of the residuals. Terms and groups both
//! supply their effects through [`Effects`].

use super::form::{Effect, Form};
use super::residual_law::{Histogram, Residual, ResidualLaw, Score};
use super::sample::{Row, Sample};
use super::settings;
use super::standard::standard_form;
use crate::support::memory::{collect, reserve};
use crate::support::workers::Workers;
use crate::{Error, Result};
use nalgebra::{Matrix3, Vector3};
use std::ops::Range;

/// The rows in one task.
pub const TASK: usize = 1 << 14;

/// A row's weighted gradient in its three effects, and its information at each of the `PAIRS`.
#[derive(Clone, Copy, Default)]
pub struct Scored {
    pub gradient: Effect,
    pub information: [f64; PAIRS.len()],
}

/// The different entries of a symmetric matrix over the effects.
pub const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)];

/// The place among the `PAIRS` of two effects.
pub fn pair_of(a: usize, b: usize) -> usize {
    a.min(b) + a.max(b) * (a.max(b) + 1) / 2
}

impl Scored {
    /// That of least squares, in the size alone.
    pub fn of_squares(mass: f64, miss: f64) -> Self {
        Self { gradient: [mass * miss, 0.0, 0.0], information: [mass, 0.0, 0.0, 0.0, 0.0, 0.0] }
    }
}

pub struct Round<'a> {
    pub scores: &'a [Scored],
    /// The factor by which the gradients vary more than their information says: on average, and in
    /// the direction where it is greatest.
    pub dispersion: [f64; 2],
    /// The scale of the usual row's residual, which is the unit of an effect on the size.
    pub scale: f64,
    pub usual: Form,
    /// Whether the spread and the shape may move yet.
    pub moves_all: bool,
    /// Whether the rounds are over in which the shape of the usual row, and the variation between
    /// groups, are learnt.
    pub is_late: bool,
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
    pub usual: Form,
    /// As in a [`Round`].
    pub scale: f64,
    /// The hazard at the value that the size stands for.
    pub pivot_hazard: f64,
    /// The lowest residual with enough rows at risk, if rows enter late.
    pub start: Option<f64>,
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

#[inline]
pub fn with_usual([size, spread, shape]: Effect, usual: Form) -> Form {
    usual.with([size, settings::limited(spread), settings::limited(shape)])
}

/// The form of the usual row, after least squares on the logs with their lowest part raised.
fn start(sample: &Sample, effects: &mut impl Effects, workers: &impl Workers) -> Result<Form> {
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
    let scored = |row: &Row| Scored::of_squares(row.mass(), log(row) - mean);
    let scores = collect(sample.rows.iter().map(scored))?;
    let dispersion = [scale * scale * mass / sample.effective; 2];
    let power = |spread: f64| Form { size: mean, spread, shape: spread };
    let usual = power(scale);
    let round = Round {
        scores: &scores,
        dispersion,
        scale,
        usual,
        moves_all: false,
        is_late: false,
        is_start: true,
    };
    effects.step(&round, workers)?;
    Ok(power(spread(&effects.of_rows(0..n)).max(1e-3 * scale)))
}

/// The rows of one task, each with its form and its residual. `parts` has the effects, task by task.
fn residuals<'a>(
    sample: &'a Sample,
    parts: &'a [Vec<Effect>],
    range: Range<usize>,
    usual: Form,
) -> impl Iterator<Item = (&'a Row, Form, Residual)> {
    let effects = &parts[range.start / TASK];
    sample.rows[range].iter().zip(effects).map(move |(row, &own)| {
        let form = with_usual(own, usual);
        let [exit, entry] = row.logs.map(|log| form.residual(log));
        (row, form, Residual { exit, entry, is_event: row.is_event })
    })
}

/// The law of the residuals. `usual` is moved until their pivot is near zero and their top is about
/// standard exponential.
fn standard_law(
    sample: &Sample,
    parts: &[Vec<Effect>],
    usual: &mut Form,
    rows: f64,
    keeps_shape: bool,
    workers: &impl Workers,
) -> Result<ResidualLaw> {
    let law_at = |usual: Form| {
        let counted = in_tasks(sample.rows.len(), workers, |range| {
            let mut histogram = Histogram::default();
            residuals(sample, parts, range, usual)
                .for_each(|(row, _, residual)| histogram.add(residual, row.mass()));
            histogram
        });
        let histogram = counted.iter().fold(Histogram::default(), Histogram::merge);
        ResidualLaw::of(&histogram, usual, sample.row_mass, rows, sample.lift, &sample.heaps)
    };
    let mut law = law_at(*usual)?;
    for _ in 0..settings::MOST_RESCALINGS {
        // Any form will do, so a top that is too tied or too wild to fit keeps the one that it has.
        let Some(next) = standard_form(*usual, law.pivot, &law.top, keeps_shape) else { break };
        let changes = [law.pivot, (next.spread / usual.spread).ln(), next.shape - usual.shape];
        if changes.iter().map(|change| change.abs()).sum::<f64>() < settings::RESCALING_TOLERANCE {
            break;
        }
        *usual = next;
        law = law_at(*usual)?;
    }
    Ok(law)
}

/// From a score in the usual row's directions to one in the effects of a row with this `form`.
#[inline]
fn in_effects(score: &Score, form: Form, usual: Form, mass: f64) -> Scored {
    let more = (form.spread - form.shape) - (usual.spread - usual.shape);
    let of_size = Vector3::new(1.0, more, 0.0) / form.spread;
    let (gradient, information) = (score.gradient * mass, score.information * mass);
    let with_size = information * of_size;
    let entry = |(a, b): (usize, usize)| match (a, b) {
        (0, 0) => with_size.dot(&of_size),
        (0, _) => with_size[b],
        _ => information[(a, b)],
    };
    Scored {
        gradient: [gradient.dot(&of_size), gradient[1], gradient[2]],
        information: PAIRS.map(entry),
    }
}

/// Replaces the `scores` by those under this law, and gives their dispersion.
fn score_rows(
    sample: &Sample,
    parts: &[Vec<Effect>],
    usual: Form,
    law: &ResidualLaw,
    scores: &mut Vec<Scored>,
    workers: &impl Workers,
) -> Result<[f64; 2]> {
    let scored = in_tasks(sample.rows.len(), workers, |range| {
        let (mut variance, mut expected) = (Matrix3::zeros(), Matrix3::zeros());
        let score = |(row, form, residual): (&Row, Form, Residual)| {
            let score = law.score(residual);
            variance += score.gradient * score.gradient.transpose() * (row.mass() * row.weight);
            expected += score.information * row.mass();
            in_effects(&score, form, usual, row.mass())
        };
        let scores: Vec<Scored> = residuals(sample, parts, range, usual).map(score).collect();
        (scores, variance, expected)
    });
    scores.clear();
    scores.extend(scored.iter().flat_map(|part| &part.0));
    let sums = scored.into_iter().map(|part| (part.1, part.2));
    let (variance, expected) =
        sums.reduce(|a, b| (a.0 + b.0, a.1 + b.1)).ok_or(Error::TooFewScales)?;
    dispersion(variance, expected, sample.row_mass).ok_or(Error::TooFewScales)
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
        let keeps_shape = index > settings::SHAPE_ROUNDS;
        let for_law = apart.as_ref().unwrap_or(&parts);
        let law = standard_law(sample, for_law, &mut usual, rows, keeps_shape, workers)?;
        let dispersion = score_rows(sample, &parts, usual, &law, &mut scores, workers)?;
        let (scale, moves_all) = (usual.spread * law.slope, index >= settings::SIZE_ROUNDS);
        let round = Round {
            scores: &scores,
            dispersion,
            scale,
            usual,
            moves_all,
            is_late: keeps_shape,
            is_start: false,
        };
        let length = effects.step(&round, workers)?;
        let has_converged = index > settings::SIZE_ROUNDS && length < settings::TOLERANCE;
        if has_converged || index == settings::MOST_ROUNDS {
            let ResidualLaw { pivot_hazard, start, .. } = law;
            let has_settled = length < settings::SETTLED;
            return Ok(Scoring {
                usual,
                scale,
                pivot_hazard,
                start,
                scores,
                dispersion,
                has_settled,
            });
        }
    }
    Err(Error::NoEstimate)
}

/// The mean and the greatest ratio of the gradients' variance to their information, over the
/// directions of the size and the spread. The shape's own would turn on the few largest values. A ratio
/// under 1 is taken for 1: it comes from fitted effects, and to trust it would fit them closer still.
fn dispersion(variance: Matrix3<f64>, expected: Matrix3<f64>, row_mass: f64) -> Option<[f64; 2]> {
    let [variance, expected] =
        [variance, expected].map(|own| own.fixed_view::<2, 2>(0, 0).into_owned());
    // Late entry can leave next to no information on a shift.
    let ridge = nalgebra::Matrix2::identity() * settings::RIDGE * expected.trace();
    let ratio = (expected + ridge).try_inverse()? * (variance + ridge * row_mass);
    let mean = ratio.trace() / 2.0;
    let greatest = mean + (mean * mean - ratio.determinant()).max(0.0).sqrt();
    Some([mean, greatest].map(|x| x.max(row_mass)))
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
