//! Which baselines are considered, and how likely each is before the data are seen.

use super::baseline::{Baseline, Bend, Family, Law};
use super::prior::{
    Prior, DEEPEST, DEPTHS, FAR, MOST_ODDS, ROUNDED, SEEN_FROM, SHALLOWEST, SMOOTH_LAWS, START,
};
use crate::summary::curve::Curve;
use std::f64::consts::LN_2;

/// Rounding matters if its direction moves some value by this share of the rise of the whole curve.
const LEAST_SLACK: f64 = 1e-3;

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
    /// Those of the power tails sum to 1.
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

/// The shares of the law that a ceiling may have cut off, with their chances and ranges.
fn truncations(curve: &Curve, ceiling: Ceiling) -> Vec<(f64, f64, f64)> {
    let mut all = vec![(0.0, 1.0, 0.0)];
    if ceiling != Ceiling::None {
        all.extend(cuts(least_odds(curve), MOST_ODDS, 1.0));
        // Where the ceiling is known, the gap below it weighs the cuts; see `gap_factor`.
        let is_weighed = matches!(ceiling, Ceiling::At(_)) && curve.reaches_top;
        for cut in &mut all {
            cut.1 = if is_weighed { (1.0 / cut.0 - 1.0).min(1.0) } else { cut.1 / 2.0 };
        }
    }
    all
}

/// The list of hypotheses.
pub fn hypotheses(
    curve: &Curve,
    has_values: bool,
    ceiling: Ceiling,
    prior: &Prior,
) -> Vec<Hypothesis> {
    let mut all = Vec::new();
    let mut add =
        |family, law, (bend, bent, depth_range), (cut, was_cut, cut_range), chance: f64| {
            let (baseline, probability) =
                (Baseline { family, law, bend, cut }, chance * bent * was_cut);
            all.push(Hypothesis { baseline, probability, depth_range, cut_range });
        };
    let (bends, unbent) = (bends(curve, has_values, prior.shift_chance), (Bend::None, 1.0, 0.0));
    let exact = (1.0 + prior.smooth_odds).recip();
    let lognormal_share = 1.0 - prior.weibull_share - prior.cut_off_share;
    for cut in truncations(curve, ceiling) {
        for &bend in &bends {
            // With both a shift and a cut to choose, the Pareto law stands for the Frechet too.
            let laws =
                &[Law::Pareto, Law::Frechet][..if cut.0 > 0.0 && bend.2 > 0.0 { 1 } else { 2 }];
            for &law in laws {
                add(Family::Power, law, bend, cut, exact / laws.len() as f64);
            }
        }
        for law in SMOOTH_LAWS {
            add(Family::Power, law, unbent, cut, (1.0 - exact) / SMOOTH_LAWS.len() as f64);
        }
        for (start, seen) in [(0.0, 1.0 - prior.part_seen), (SEEN_FROM, prior.part_seen)] {
            let chance = prior.light_odds * seen;
            add(Family::Lognormal, Law::Lognormal(start), unbent, cut, chance * lognormal_share);
            add(Family::Weibull, Law::Weibull(start), unbent, cut, chance * prior.weibull_share);
        }
    }
    if ceiling == Ceiling::None {
        for (cut, chance, _) in cuts((16.0 * least_odds(curve)).min(0.5), 1.0, 1.5) {
            let odds = prior.light_odds * prior.cut_off_share;
            add(Family::CutOff, Law::Pareto, unbent, (cut, chance, 0.0), odds);
        }
    }
    all
}
