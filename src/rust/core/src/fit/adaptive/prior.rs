//! Which baselines are considered, and how likely each is before the data are seen.

use super::baseline::{Baseline, Bend, Family, Law};
use super::Purpose;
use crate::summary::curve::Curve;
use std::f64::consts::LN_2;

/// The chance of a Frechet baseline, against a Pareto one. Both are exact power tails.
const FRECHET: f64 = 0.5;
const RISK_FRECHET: f64 = 0.7;
/// For risk figures, the odds of a Burr baseline against those two, and its rates. It is the usual
/// smooth law with a second-order term, and takes in the log-logistic and the generalised Pareto.
const BURR_ODDS: f64 = 0.8;
const BURR_RATES: [f64; 3] = [0.6, 1.05, 1.8];
/// The chance that the origin is not zero. It rises to a half for data that start this many
/// times their spread away from zero.
const SHIFTED: f64 = 0.008;
const RISK_SHIFTED: f64 = 0.06;
const FAR: f64 = 5.0;
/// A shifted origin lies between these multiples of the spread below the data.
const SHALLOWEST: f64 = 0.02;
const DEEPEST: f64 = 5.0;
const DEPTHS: usize = 7;
/// The hazard at which the data are taken to start.
const START: f64 = 0.02;
/// The chance that a light law is seen whole, and the hazard from which it is otherwise seen.
const WHOLE: f64 = 0.6;
const RISK_WHOLE: f64 = 0.4;
const THRESHOLD: f64 = 1.5;

/// What is known about an upper end to what could be seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ceiling {
    None,
    At(f64),
    Unknown,
}

/// The parameter of a baseline that stands for a range of it, which can be split.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Range {
    None,
    /// The width of the range of the log of a shift's depth.
    Depth(f64),
    /// The same for the log odds of the cut.
    Cut(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Hypothesis {
    pub baseline: Baseline,
    /// Within the power tails, or within the light ones.
    pub probability: f64,
    pub range: Range,
}

impl Hypothesis {
    /// The two outer thirds of its range. It keeps the middle one.
    pub fn split(&mut self) -> [Self; 2] {
        self.probability /= 3.0;
        if let Range::Depth(width) | Range::Cut(width) = &mut self.range {
            *width /= 3.0;
        }
        [-1.0, 1.0].map(|sign: f64| {
            let mut part = *self;
            match (self.range, &mut part.baseline) {
                (Range::Depth(width), Baseline { bend: Bend::Shift { depth, .. }, .. }) => {
                    *depth *= (sign * width).exp();
                }
                (Range::Cut(width), Baseline { cut, .. }) => {
                    *cut = (1.0 + (1.0 / *cut - 1.0) * (sign * width).exp()).recip();
                }
                _ => {}
            }
            part
        })
    }
}

/// The log value at a hazard, between the points.
fn log_at(curve: &Curve, hazard: f64) -> f64 {
    let points = &curve.points;
    let next = points.partition_point(|point| point.hazard < hazard).clamp(1, points.len() - 1);
    let (low, high) = (points[next - 1], points[next]);
    low.log
        + (high.log - low.log)
            * ((hazard - low.hazard) / (high.hazard - low.hazard)).clamp(0.0, 1.0)
}

/// The origins, with their chances: zero first.
fn origins(curve: &Curve, has_values: bool, shifted: f64) -> Vec<(Bend, f64, Range)> {
    let from = log_at(curve, START);
    let start = curve.points[0].hazard.max(START);
    // The spread reaches the median, or further among ties.
    let spreads =
        (1..8).map(|octaves| (log_at(curve, start + f64::from(octaves) * LN_2) - from).exp_m1());
    let spread = spreads.into_iter().find(|&spread| spread > 1e-14);
    let Some(spread) = spread.filter(|&spread| has_values && spread < 1e100) else {
        return vec![(Bend::None, 1.0, Range::None)];
    };
    let chance = shifted + (0.5 - shifted) / (1.0 + (FAR * spread).powi(2));
    let width = (DEEPEST / SHALLOWEST).ln() / DEPTHS as f64;
    let shifts = (0..DEPTHS).map(|step| {
        let depth = spread * SHALLOWEST * (width * (step as f64 + 0.5)).exp();
        (Bend::Shift { from, depth }, chance / DEPTHS as f64, Range::Depth(width))
    });
    [(Bend::None, 1.0 - chance, Range::None)].into_iter().chain(shifts).collect()
}

/// The odds of the least cut that the data could show.
pub fn least_odds(curve: &Curve) -> f64 {
    (-curve.points[curve.points.len() - 1].hazard).exp() / 4.0
}

/// Shares cut off above the data, evenly in their log odds from `least` to 1.
fn cuts(least: f64, widest: f64) -> impl Iterator<Item = (f64, f64, Range)> {
    let count = (-least.ln() / widest).ceil().max(1.0);
    let width = -least.ln() / count;
    (0..count as u32).map(move |step| {
        let odds = least * (width * (f64::from(step) + 0.5)).exp();
        (odds / (1.0 + odds), count.recip(), Range::Cut(width))
    })
}

pub fn hypotheses(
    curve: &Curve,
    has_values: bool,
    ceiling: Ceiling,
    purpose: Purpose,
) -> Vec<Hypothesis> {
    let (frechet, seen_whole) =
        (purpose.pick(FRECHET, RISK_FRECHET), purpose.pick(WHOLE, RISK_WHOLE));
    let whole = (0.0, 1.0, Range::None);
    let mut truncations = vec![whole];
    if ceiling != Ceiling::None {
        truncations.extend(cuts(least_odds(curve), 1.0));
        // Where the ceiling is known, the gap below it weighs the cuts; see `Model::gap_factor`.
        let is_weighed = matches!(ceiling, Ceiling::At(_)) && curve.reaches_top;
        truncations.iter_mut().for_each(|cut| cut.1 = if is_weighed { 1.0 } else { cut.1 / 2.0 });
    }
    let mut all = Vec::new();
    let mut add = |family, law, bend, cut, probability: f64, range| {
        all.push(Hypothesis { baseline: Baseline { family, law, bend, cut }, probability, range });
    };
    let origins = origins(curve, has_values, purpose.pick(SHIFTED, RISK_SHIFTED));
    for &(cut, cut_chance, cut_range) in &truncations {
        for &(bend, chance, range) in &origins {
            let range = if bend == Bend::None { cut_range } else { range };
            let chance = chance * cut_chance;
            if cut > 0.0 && bend != Bend::None {
                add(Family::Power, Law::Pareto, bend, cut, chance, range);
            } else {
                add(Family::Power, Law::Pareto, bend, cut, chance * (1.0 - frechet), range);
                add(Family::Power, Law::Frechet, bend, cut, chance * frechet, range);
            }
        }
        for rate in BURR_RATES.into_iter().filter(|_| purpose != Purpose::Index) {
            let chance = BURR_ODDS * origins[0].1 * cut_chance / BURR_RATES.len() as f64;
            add(Family::Power, Law::Burr(rate), Bend::None, cut, chance, cut_range);
        }
        for (start, chance) in [(0.0, seen_whole), (THRESHOLD, 1.0 - seen_whole)] {
            let chance = chance * cut_chance / 3.0;
            add(Family::Lognormal, Law::Lognormal(start), Bend::None, cut, chance, Range::None);
            add(Family::Weibull, Law::Weibull(start), Bend::None, cut, chance, Range::None);
        }
    }
    if ceiling == Ceiling::None {
        // The tail stops short, gradually or at once.
        let top = curve.points[curve.points.len() - 1].hazard;
        let tapers: Vec<f64> =
            (0..5).filter(|_| has_values).map(|i| top * f64::from(i) / 5.0).collect();
        for &hazard in &tapers {
            let (bend, chance) = (Bend::Taper(log_at(curve, hazard)), 0.25 / tapers.len() as f64);
            add(Family::CutOff, Law::Pareto, bend, 0.0, chance, Range::None);
        }
        for (cut, chance, _) in cuts((16.0 * least_odds(curve)).min(0.5), 1.5) {
            add(Family::CutOff, Law::Pareto, Bend::None, cut, chance / 12.0, Range::None);
        }
    }
    all
}
