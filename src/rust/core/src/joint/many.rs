//! The chance that all, or any, of three or more columns pass their hazards.

use super::anchor::{hazard_from, mean, surplus, Retreat};
use super::belief::Belief;
use super::choice::Choice;
use super::decay::growth;
use super::hypothesis::Hypothesis;
use super::rows::{Region, Rows, When};
use super::scope::Scope;
use super::settings::{HASTE_POWER, HASTE_SPAN, LEAST_HASTE, MOST_ANCHOR};
use super::table::Table;
use crate::law::LAST_HAZARD;
use crate::posterior::PATHS;
use crate::support::root::crossing;
use crate::support::stop;
use crate::support::workers::Workers;
use crate::Result;
use std::iter::repeat;

pub struct ManyCopula<'a> {
    rows: Rows<'a>,
    pairs: Vec<[usize; 2]>,
    beliefs: Vec<Belief>,
    /// For all the columns, and for any.
    scopes: [Scope; 2],
    /// The factor by which the chance of all the columns falls faster than their pairs imply, or 1 if that is not plain.
    haste: f64,
}

impl<'a> ManyCopula<'a> {
    pub fn new(table: &'a Table<'a>, workers: &impl Workers) -> Result<Self> {
        let pairs = table.pairs();
        let beliefs = Belief::of_all(table, workers)?;
        let rows = Rows::new(table, beliefs.iter().map(|own| own.concordance).fold(1.0, f64::min))?;
        let storms = rows.complete.len() as f64 / table.storm_size;
        let scopes = [Belief::common_shocks(&beliefs), None].map(|own| Scope::new(storms, own));
        let mut copula = Self { rows, pairs, beliefs, scopes, haste: 1.0 };
        copula.haste =
            Some(copula.seen_haste(table.width())?).filter(|&own| own > LEAST_HASTE).unwrap_or(1.0);
        Ok(copula)
    }

    /// The growth of the joint hazard along the diagonal up to the first anchor, over that of the model.
    fn seen_haste(&self, width: usize) -> Result<f64> {
        let (anchor, region) =
            (self.scopes[0].anchors[0], self.rows.towards(&vec![1.0; width], When::All)?);
        let level_of = |share: f64| {
            let surplus_at =
                |level| -surplus(region.share_of_all(0, repeat(level).take(width)), share);
            crossing(surplus_at, [0.0, -share.ln()])
        };
        let wider = (HASTE_SPAN * anchor).min(MOST_ANCHOR);
        let [near, far] = [wider, anchor].map(level_of);
        let (hazards, part) = (vec![far; width], 1.0 - near / far);
        let implied =
            |q| growth(&self.hypotheses(0, q), &self.pairs, &hazards, part, &|| f64::INFINITY);
        Ok((wider / anchor).ln() / mean(Choice::Fitted.quantiles().map(implied)))
    }

    fn hypotheses(&self, depth: usize, quantile: f64) -> Vec<Hypothesis> {
        self.beliefs.iter().map(|belief| belief.at(depth, quantile)).collect()
    }

    fn hazard_of_all(&self, region: &Region, choice: Choice, hazards: &[f64]) -> f64 {
        let most = hazards.iter().copied().fold(0.0, f64::max);
        let share_at = |back: Retreat| {
            region.share_of_all(choice.sample(), hazards.iter().map(|&own| back.of(own)))
        };
        let haste = self.haste.powf((HASTE_POWER[0] + HASTE_POWER[1] * choice.score()).max(0.0));
        mean(choice.depths().map(|depth| {
            hazard_from(self.scopes[0].anchors[depth], most, share_at, |part, locked| {
                let of_quantile =
                    |q| growth(&self.hypotheses(depth, q), &self.pairs, hazards, part, locked);
                haste * mean(choice.quantiles().map(of_quantile))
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
            let anchor =
                (self.scopes[1].anchors[depth] * (hazards.len() as f64).sqrt()).min(MOST_ANCHOR);
            let [lasting, fading] = self.fading(choice, depth);
            let share_at = |back: f64| {
                let kept = lasting + (1.0 - lasting) * (-fading * back).exp();
                region.share_of_any(choice.sample(), hazards.iter().map(|own| own - back), kept)
            };
            // The share lies between the commonest column's and so many times that.
            let furthest = (least + anchor.ln()).max(0.0);
            let nearest = (furthest - (hazards.len() as f64).ln()).max(0.0);
            let surplus_at = |back| surplus(share_at(back), anchor);
            match if furthest > 0.0 { crossing(surplus_at, [nearest, furthest]) } else { 0.0 } {
                0.0 => -share_at(0.0).ln(),
                back => back - anchor.ln(),
            }
        }));
        joint.clamp(0.0, least)
    }

    /// The chance in each draw, and then in the fitted law, from the columns' `hazards` in each.
    pub fn chances(
        &self,
        hazards: &[Vec<f64>],
        when: When,
        workers: &impl Workers,
    ) -> Result<Vec<f64>> {
        let region = self.rows.towards(&hazards[PATHS], when)?;
        let hazard = if when == When::All { Self::hazard_of_all } else { Self::hazard_of_any };
        let chance = |draw: usize| {
            stop::check()?;
            Ok((-hazard(self, &region, Choice::of(draw), &hazards[draw])).exp())
        };
        workers.map(PATHS + 1, chance).into_iter().collect()
    }
}
