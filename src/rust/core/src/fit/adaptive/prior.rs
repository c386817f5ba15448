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

/// The chances that rounded values were rounded down, and up.
const ROUNDED: [(f64, f64); 2] = [(1.0, 0.3), (-1.0, 0.05)];
/// Rounding matters if its direction moves some value by this share of the rise of the whole curve.
const LEAST_SLACK: f64 = 1e-3;
/// Below a ceiling, the odds of the share that is lost go up to this. Past 1 the share is uniform.
const MOST_ODDS: f64 = 150.0;

/// What is known about an upper end to what could be seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ceiling {
    None,
    At(f64),
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Hypothesis {
    pub baseline: Baseline,
    /// Within the power tails, or within the light ones.
    pub probability: f64,
    /// It stands for ranges this wide of the log of a shift's depth, and of the log odds of the cut.
    pub depth_range: f64,
    pub cut_range: f64,
}

impl Hypothesis {
    /// The cut at this share of its range from the middle.
    pub fn cut_at(&self, share: f64) -> f64 {
        (1.0 + (1.0 / self.baseline.cut - 1.0) * (-share * self.cut_range).exp()).recip()
    }

    /// The two outer thirds of its wider range. It keeps the middle one.
    pub fn split(&mut self) -> [Self; 2] {
        self.probability /= 3.0;
        let splits_cut = self.cut_range > self.depth_range;
        *(if splits_cut { &mut self.cut_range } else { &mut self.depth_range }) /= 3.0;
        [-1.0, 1.0].map(|sign: f64| {
            let mut part = *self;
            match &mut part.baseline.bend {
                Bend::Shift { depth, .. } if !splits_cut => {
                    *depth *= (sign * self.depth_range).exp()
                }
                _ => part.baseline.cut = self.cut_at(sign),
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

/// The origins, with their chances and the ranges of their depths: zero first.
fn origins(curve: &Curve, has_values: bool, shifted: f64) -> Vec<(Bend, f64, f64)> {
    let from = log_at(curve, START);
    let start = curve.points[0].hazard.max(START);
    // The spread reaches the median, or further among ties.
    let spreads =
        (1..8).map(|octaves| (log_at(curve, start + f64::from(octaves) * LN_2) - from).exp_m1());
    let spread = spreads.into_iter().find(|&spread| spread > 1e-14);
    let Some(spread) = spread.filter(|&spread| has_values && spread < 1e100) else {
        return vec![(Bend::None, 1.0, 0.0)];
    };
    let chance = shifted + (0.5 - shifted) / (1.0 + (FAR * spread).powi(2));
    let width = (DEEPEST / SHALLOWEST).ln() / DEPTHS as f64;
    let shifts = (0..DEPTHS).map(|step| {
        let depth = spread * SHALLOWEST * (width * (step as f64 + 0.5)).exp();
        (Bend::Shift { from, depth }, chance / DEPTHS as f64, width)
    });
    [(Bend::None, 1.0 - chance, 0.0)].into_iter().chain(shifts).collect()
}

/// The same, with zero once for each direction of rounding.
fn bends(curve: &Curve, has_values: bool, shifted: f64) -> Vec<(Bend, f64, f64)> {
    let mut bends = origins(curve, has_values, shifted);
    let rise = curve.points[curve.points.len() - 1].log - curve.points[0].log;
    if curve.points.iter().any(|point| point.slack > LEAST_SLACK * rise) {
        let unshifted = bends[0].1;
        for (direction, chance) in ROUNDED {
            bends[0].1 -= unshifted * chance;
            bends.push((Bend::Rounded(direction), unshifted * chance, 0.0));
        }
    }
    bends
}

/// The odds of the least cut that the data could show.
pub fn least_odds(curve: &Curve) -> f64 {
    (-curve.points[curve.points.len() - 1].hazard).exp() / 4.0
}

/// Shares cut off above the data, evenly in their log odds from `least` to `most`, with their
/// chances and ranges. The chances up to even odds sum to 1.
fn cuts(least: f64, most: f64, widest: f64) -> impl Iterator<Item = (f64, f64, f64)> {
    let count = (-least.ln() / widest).ceil().max(1.0);
    let width = -least.ln() / count;
    let odds = (0..).map(move |step| least * (width * (f64::from(step) + 0.5)).exp());
    let cut = move |odds: f64| (odds / (1.0 + odds), (count * odds.max(1.0)).recip(), width);
    odds.take_while(move |&odds| odds < most).map(cut)
}

pub fn hypotheses(
    curve: &Curve,
    has_values: bool,
    ceiling: Ceiling,
    purpose: Purpose,
) -> Vec<Hypothesis> {
    let (frechet, seen_whole) =
        (purpose.pick(FRECHET, RISK_FRECHET), purpose.pick(WHOLE, RISK_WHOLE));
    let whole = (0.0, 1.0, 0.0);
    let mut truncations = vec![whole];
    if ceiling != Ceiling::None {
        truncations.extend(cuts(least_odds(curve), MOST_ODDS, 1.0));
        // Where the ceiling is known, the gap below it weighs the cuts; see `Model::gap_factor`.
        let is_weighed = matches!(ceiling, Ceiling::At(_)) && curve.reaches_top;
        truncations.iter_mut().for_each(|cut| {
            cut.1 = if is_weighed { (1.0 / cut.0 - 1.0).min(1.0) } else { cut.1 / 2.0 }
        });
    }
    let mut all = Vec::new();
    let mut add = |family, law, bend, cut, probability: f64, [depth_range, cut_range]: [f64; 2]| {
        let baseline = Baseline { family, law, bend, cut };
        all.push(Hypothesis { baseline, probability, depth_range, cut_range });
    };
    let bends = bends(curve, has_values, purpose.pick(SHIFTED, RISK_SHIFTED));
    let unshifted: f64 = bends.iter().filter(|bend| bend.2 == 0.0).map(|bend| bend.1).sum();
    for &(cut, cut_chance, cut_range) in &truncations {
        for &(bend, chance, depth_range) in &bends {
            let range = [depth_range, cut_range];
            let chance = chance * cut_chance;
            if cut > 0.0 && depth_range > 0.0 {
                add(Family::Power, Law::Pareto, bend, cut, chance, range);
            } else {
                add(Family::Power, Law::Pareto, bend, cut, chance * (1.0 - frechet), range);
                add(Family::Power, Law::Frechet, bend, cut, chance * frechet, range);
            }
        }
        for rate in BURR_RATES.into_iter().filter(|_| purpose != Purpose::Index) {
            let chance = BURR_ODDS * unshifted * cut_chance / BURR_RATES.len() as f64;
            add(Family::Power, Law::Burr(rate), Bend::None, cut, chance, [0.0, cut_range]);
        }
        for (start, chance) in [(0.0, seen_whole), (THRESHOLD, 1.0 - seen_whole)] {
            let chance = chance * cut_chance / 3.0;
            add(
                Family::Lognormal,
                Law::Lognormal(start),
                Bend::None,
                cut,
                chance,
                [0.0, cut_range],
            );
            add(Family::Weibull, Law::Weibull(start), Bend::None, cut, chance, [0.0, cut_range]);
        }
    }
    if ceiling == Ceiling::None {
        // The tail stops short, gradually or at once.
        let top = curve.points[curve.points.len() - 1].hazard;
        let tapers: Vec<f64> =
            (0..5).filter(|_| has_values).map(|i| top * f64::from(i) / 5.0).collect();
        for &hazard in &tapers {
            let (bend, chance) = (Bend::Taper(log_at(curve, hazard)), 0.25 / tapers.len() as f64);
            add(Family::CutOff, Law::Pareto, bend, 0.0, chance, [0.0; 2]);
        }
        for (cut, chance, _) in cuts((16.0 * least_odds(curve)).min(0.5), 1.0, 1.5) {
            add(Family::CutOff, Law::Pareto, Bend::None, cut, chance / 12.0, [0.0; 2]);
        }
    }
    all
}
