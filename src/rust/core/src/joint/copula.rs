//! The chance that all, or any, of some columns pass their hazards.
//!
//! Where enough rows do so it is their share. A point further out is drawn back to an anchor, which just
//! enough rows pass, and the model carries the chance from there. The anchor and the model both move one
//! way with every hazard, so the answers never contradict each other.

use super::belief::Belief;
use super::choice::Choice;
use super::decay::growth;
use super::hypothesis::Hypothesis;
use super::pair::Pair;
pub use super::rows::When;
use super::rows::{Region, Rows};
use super::settings::RESAMPLES;
use super::table::Table;
use crate::law::LAST_HAZARD;
use crate::posterior::PATHS;
use crate::support::error::require;
use crate::support::root::crossing;
use crate::support::stop;
use crate::support::workers::{in_order, Workers};
use crate::Result;
use std::cell::OnceCell;

fn mean(numbers: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = numbers.len() as f64;
    numbers.sum::<f64>() / count
}

/// It has the sign of `share - anchor`, and is nearly straight in the hazard.
fn surplus(share: f64, anchor: f64) -> f64 {
    ((share / anchor + 0.1) / 1.1).ln()
}

/// A way to draw a point back towards the data.
#[derive(Clone, Copy)]
enum Retreat {
    /// Every hazard is multiplied by this. Fading dependence looks alike all along such a ray.
    Scaled(f64),
    /// All the odds of exceeding are multiplied by this. Lasting dependence looks alike all along that path.
    Shifted(f64),
}

impl Retreat {
    #[inline]
    fn of(self, hazard: f64) -> f64 {
        match self {
            Self::Scaled(factor) => factor * hazard,
            Self::Shifted(factor) => (hazard.exp_m1() / factor).ln_1p(),
        }
    }
}

/// The joint hazard of a point at which the greatest of the columns' own is `most`. `share_at` gives the
/// share of the rows that pass it after a retreat. `growth_over` gives the model's hazard for a fraction
/// of the ray, and is told that of columns which all move as one.
fn hazard_from(
    anchor: f64,
    most: f64,
    share_at: impl Fn(Retreat) -> f64,
    growth_over: impl Fn(f64, &dyn Fn() -> f64) -> f64,
) -> f64 {
    if most >= LAST_HAZARD {
        return f64::INFINITY;
    }
    let (start, surplus) = (-anchor.ln(), |retreat| surplus(share_at(retreat), anchor));
    let fraction = crossing(|own| -surplus(Retreat::Scaled(own)), [0.0, (start / most).min(1.0)]);
    if fraction == 1.0 {
        return most.max(-share_at(Retreat::Scaled(1.0)).ln());
    }
    let locked = || {
        let shift = crossing(|own| surplus(Retreat::Shifted(own.exp())), [0.0, most + 8.0]);
        Retreat::Shifted((-shift).exp()).of(start) - start
    };
    let found = OnceCell::new();
    most.max(start + growth_over(1.0 - fraction, &|| *found.get_or_init(locked)))
}

pub struct PairCopula {
    pair: Pair,
    belief: Belief,
    anchors: Vec<f64>,
}

fn anchors(table: &Table, rows: f64) -> Vec<f64> {
    Choice::Fitted.depths().map(|depth| table.shares(rows, depth)[1]).collect()
}

impl PairCopula {
    pub fn new(table: &Table, columns: [usize; 2]) -> Result<Self> {
        let pair = Pair::new(&table.of_pair(columns), RESAMPLES + 1)?;
        Ok(Self { belief: Belief::new(&pair, table), anchors: anchors(table, pair.rows), pair })
    }

    /// Minus the log of the chance that both pass their `hazards`.
    pub fn hazard(&self, choice: Choice, hazards: [f64; 2]) -> f64 {
        let share_at =
            |back: Retreat| self.pair.share(choice.sample(), hazards.map(|own| back.of(own)));
        let joint =
            mean(choice.depths().map(|depth| {
                hazard_from(
                    self.anchors[depth],
                    hazards[0].max(hazards[1]),
                    share_at,
                    |part, locked| {
                        let roots = hazards.map(|own| (part * own).sqrt());
                        mean(choice.quantiles().map(|q| {
                            growth(&[self.belief.at(depth, q)], &[[0, 1]], &roots, locked)
                        }))
                    },
                )
            }));
        // Two common events must overlap.
        let least = (-hazards[0].max(hazards[1])).exp() + (-hazards[0].min(hazards[1])).exp_m1();
        if least > 0.0 {
            joint.min(-least.ln())
        } else {
            joint
        }
    }

    fn chance(&self, choice: Choice, hazards: [f64; 2], when: When) -> f64 {
        let both = (-self.hazard(choice, hazards)).exp();
        let [more, less] = [f64::min, f64::max].map(|pick| (-pick(hazards[0], hazards[1])).exp());
        match when {
            When::All => both.min(less),
            When::Any => (more + (less - both).max(0.0)).min(1.0),
        }
    }
}

/// Three columns or more.
struct Many<'a> {
    rows: Rows<'a>,
    pairs: Vec<[usize; 2]>,
    beliefs: Vec<Belief>,
    anchors: Vec<f64>,
}

impl<'a> Many<'a> {
    fn new(table: &'a Table<'a>, workers: &impl Workers) -> Result<Self> {
        let pairs = table.pairs();
        let beliefs = Belief::of_all(table, workers)?;
        let rows = Rows::new(table, beliefs.iter().map(|own| own.concordance).fold(1.0, f64::min))?;
        Ok(Self { anchors: anchors(table, rows.complete.len() as f64), rows, pairs, beliefs })
    }

    fn hypotheses(&self, depth: usize, quantile: f64) -> Vec<Hypothesis> {
        self.beliefs.iter().map(|belief| belief.at(depth, quantile)).collect()
    }

    fn hazard_of_all(&self, region: &Region, choice: Choice, hazards: &[f64]) -> f64 {
        let most = hazards.iter().copied().fold(0.0, f64::max);
        let share_at = |back: Retreat| {
            region.share_of_all(choice.sample(), hazards.iter().map(|&own| back.of(own)))
        };
        mean(choice.depths().map(|depth| {
            hazard_from(self.anchors[depth], most, share_at, |part, locked| {
                let roots: Vec<f64> = hazards.iter().map(|own| (part * own).sqrt()).collect();
                let of_quantile =
                    |q| growth(&self.hypotheses(depth, q), &self.pairs, &roots, locked);
                mean(choice.quantiles().map(of_quantile))
            })
        }))
    }

    /// The lasting share and the rate of fading of the pairs, each weighed by how much it overlaps.
    fn fading(&self, choice: Choice, depth: usize) -> [f64; 2] {
        let total: f64 = self.beliefs.iter().map(|belief| belief.overlap).sum();
        [|own: Hypothesis| own.lasting, |own: Hypothesis| own.decay - 1.0].map(|figure| {
            let of_pair = |belief: &Belief| {
                belief.overlap * mean(choice.quantiles().map(|q| figure(belief.at(depth, q))))
            };
            self.beliefs.iter().map(of_pair).sum::<f64>() / total
        })
    }

    /// The anchor lies as far back in every column. Of a row's excesses there, each still comes with the
    /// others at the point only as far as the dependence has not faded.
    fn hazard_of_any(&self, region: &Region, choice: Choice, hazards: &[f64]) -> f64 {
        let least = hazards.iter().copied().fold(f64::INFINITY, f64::min);
        if least >= LAST_HAZARD {
            return f64::INFINITY;
        }
        let joint = mean(choice.depths().map(|depth| {
            let anchor = (self.anchors[depth] * (hazards.len() as f64).sqrt()).min(0.5);
            let [lasting, fading] = self.fading(choice, depth);
            let share_at = |back: f64| {
                let kept = lasting + (1.0 - lasting) * (-fading * back).exp();
                region.share_of_any(choice.sample(), hazards.iter().map(|own| own - back), kept)
            };
            // The share lies between the commonest column's and so many times that.
            let furthest = (least + anchor.ln()).max(0.0);
            let nearest = (furthest - (hazards.len() as f64).ln()).max(0.0);
            match crossing(|back| surplus(share_at(back), anchor), [nearest, furthest]) {
                0.0 => -share_at(0.0).ln(),
                back => back - anchor.ln(),
            }
        }));
        joint.clamp(0.0, least)
    }
}

/// The columns' hazards at some points. It is given the number of a point and of a draw.
pub trait Points: Fn(usize, usize) -> Vec<f64> + Sync {}
impl<T: Fn(usize, usize) -> Vec<f64> + Sync> Points for T {}

pub struct Copula<'a> {
    pub table: &'a Table<'a>,
    pub when: When,
}

/// A chance for each draw, and then for the fitted law.
type Chances = Vec<f64>;
/// The columns' hazards at one point, likewise.
type Hazards = Vec<Vec<f64>>;

const POINTS_AT_ONCE: usize = 256;

impl Copula<'_> {
    fn of_pair(
        pair: &PairCopula,
        when: When,
        hazards: impl Fn(usize) -> [f64; 2],
    ) -> Result<Chances> {
        stop::check()?;
        Ok((0..=PATHS).map(|draw| pair.chance(Choice::of(draw), hazards(draw), when)).collect())
    }

    fn of_many(&self, many: &Many, hazards: &Hazards, workers: &impl Workers) -> Result<Chances> {
        let region = many.rows.towards(&hazards[PATHS], self.when)?;
        let hazard = if self.when == When::All { Many::hazard_of_all } else { Many::hazard_of_any };
        let chance = |draw: usize| {
            stop::check()?;
            Ok((-hazard(many, &region, Choice::of(draw), &hazards[draw])).exp())
        };
        workers.map(PATHS + 1, chance).into_iter().collect()
    }

    /// No pair may be rarer than all the columns, or commoner than any. That needs enforcing only where a
    /// pair has rows of its own, or is computed in another way.
    fn hold_within_pairs(
        &self,
        all: &mut [Chances],
        hazards: &[Hazards],
        workers: &impl Workers,
    ) -> Result<()> {
        if self.when == When::All && !self.table.has_gaps() {
            return Ok(());
        }
        for [j, k] in self.table.pairs() {
            let may_bind = |(chance, own): (&f64, &Vec<f64>)| {
                self.when == When::All || (-own[j]).exp() + (-own[k]).exp() > *chance
            };
            if !all.iter().flatten().zip(hazards.iter().flatten()).any(may_bind) {
                continue;
            }
            let pair = PairCopula::new(self.table, [j, k])?;
            let of_point = |point: usize| {
                Self::of_pair(&pair, self.when, |draw| [j, k].map(|i| hazards[point][draw][i]))
            };
            let hold = if self.when == When::All { f64::min } else { f64::max };
            let found = workers.map(all.len(), of_point);
            for (chances, bounds) in all.iter_mut().zip(found) {
                chances.iter_mut().zip(bounds?).for_each(|(own, bound)| *own = hold(*own, bound));
            }
        }
        Ok(())
    }

    /// Gives `take` the chances of each of `count` points in turn, with its number.
    pub fn chances(
        &self,
        count: usize,
        points: &impl Points,
        workers: &impl Workers,
        mut take: impl FnMut(usize, &[f64]) + Send,
    ) -> Result<()> {
        if self.table.width() > 2 {
            let many = Many::new(self.table, workers)?;
            for first in (0..count).step_by(POINTS_AT_ONCE) {
                let run = first..count.min(first + POINTS_AT_ONCE);
                let of_point = |point| (0..=PATHS).map(|draw| points(point, draw)).collect();
                let hazards: Vec<Hazards> = run.clone().map(of_point).collect();
                let chances = |own| self.of_many(&many, own, workers);
                let mut all = hazards.iter().map(chances).collect::<Result<Vec<_>>>()?;
                self.hold_within_pairs(&mut all, &hazards, workers)?;
                run.zip(all).for_each(|(point, chances)| take(point, &chances));
            }
            return Ok(());
        }
        require(self.table.width() == 2)?;
        let pair = PairCopula::new(self.table, [0, 1])?;
        let two = |hazards: Vec<f64>| [hazards[0], hazards[1]];
        let of_point = |i| Ok((i, Self::of_pair(&pair, self.when, |draw| two(points(i, draw)))?));
        in_order(workers, count, of_point, |(point, chances)| {
            take(point, &chances);
            Ok(())
        })
    }
}
