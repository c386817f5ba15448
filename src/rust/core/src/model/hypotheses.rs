//! Which baselines are considered, and how likely each is before the data are seen.

use super::baseline::{Baseline, Bend, Family, Law};
use super::origins::{Cell, Origins};
use super::prior::{Prior, MOST_ODDS, ROUNDED, SEEN_FROM, SMOOTH_LAWS};
use crate::summary::curve::Curve;

/// Rounding matters if its direction moves some value by this share of the rise of the whole curve.
const LEAST_SLACK: f64 = 1e-3;

/// The index of the Pareto law with no bend and no cut.
pub const PARETO: usize = 0;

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
    /// It stands for a cell of origins if it is shifted, and for a range this wide of the log odds
    /// of the cut.
    pub origins: Option<Cell>,
    pub cut_range: f64,
}

impl Hypothesis {
    /// The cut at this share of its range from the middle.
    pub fn cut_at(&self, share: f64) -> f64 {
        (1.0 + (1.0 / self.baseline.cut - 1.0) * (-share * self.cut_range).exp()).recip()
    }

    /// The width of its cell of origins, if that can be split.
    pub fn origin_range(&self) -> f64 {
        self.origins.filter(Cell::can_split).map_or(0.0, |cell| cell.width)
    }

    pub fn can_split(&self) -> bool {
        self.origin_range() + self.cut_range > 0.0
    }

    /// The two outer thirds of its wider range. It keeps the middle one.
    pub fn split(&mut self) -> [Self; 2] {
        self.probability /= 3.0;
        let splits_origins = self.origin_range() > self.cut_range;
        let Some(cell) = self.origins.as_mut().filter(|_| splits_origins) else {
            self.cut_range /= 3.0;
            let with_cut = |cut| Self { baseline: Baseline { cut, ..self.baseline }, ..*self };
            return [-1.0, 1.0].map(|sign| with_cut(self.cut_at(sign)));
        };
        cell.width /= 3.0;
        [-1.0, 1.0].map(|sign| cell.moved(sign)).map(|cell| Self {
            baseline: Baseline { bend: cell.bend(), ..self.baseline },
            origins: Some(cell),
            ..*self
        })
    }
}

/// A change to the values, with its cell if it is a shift, and its chance.
type Bent = (Bend, Option<Cell>, f64);

/// An origin of zero, once for each direction of rounding, and then the others.
fn bends(curve: &Curve, has_values: bool, prior: &Prior) -> Vec<Bent> {
    let origins = Origins::of(curve, prior).filter(|_| has_values);
    let shifted = origins.map_or(0.0, |origins| origins.chance(prior));
    let mut bends = vec![(Bend::None, None, 1.0 - shifted)];
    let rise = curve.points[curve.points.len() - 1].log - curve.points[0].log;
    if curve.points.iter().any(|point| point.slack > LEAST_SLACK * rise) {
        for (direction, chance) in ROUNDED {
            bends[0].2 -= (1.0 - shifted) * chance;
            bends.push((Bend::Rounded(direction), None, (1.0 - shifted) * chance));
        }
    }
    let cells = origins.into_iter().flat_map(|origins| origins.cells(prior));
    bends.extend(cells.map(|(cell, odds)| (cell.bend(), Some(cell), shifted * odds)));
    let at_bound = origins.and_then(|origins| origins.at_bound(prior));
    bends.extend(at_bound.map(|(cell, odds)| (cell.bend(), Some(cell), odds)));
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
    let (bends, unbent) = (bends(curve, has_values, prior), (Bend::None, None, 1.0));
    let mut all = Vec::with_capacity(4 * bends.len());
    let mut add = |family, law, (bend, origins, bent), (cut, was_cut, cut_range), chance: f64| {
        let (baseline, probability) =
            (Baseline { family, law, bend, cut }, chance * bent * was_cut);
        all.push(Hypothesis { baseline, probability, origins, cut_range });
    };
    let exact = (1.0 + prior.smooth_odds).recip();
    let lognormal_share = 1.0 - prior.weibull_share - prior.cut_off_share;
    for cut in truncations(curve, ceiling) {
        for &bend in &bends {
            let family = bend.1.map_or(Family::Power, |cell| cell.family());
            // Nothing would tell a light law that is cut off from a bounded one.
            if cut.0 > 0.0 && family != Family::Power {
                continue;
            }
            // With both a shift and a cut to choose, the Pareto law stands for the Frechet too.
            let laws =
                &[Law::Pareto, Law::Frechet][..if cut.0 > 0.0 && bend.1.is_some() { 1 } else { 2 }];
            for &law in laws {
                add(family, law, bend, cut, exact / laws.len() as f64);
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
