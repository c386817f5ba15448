//! The chance that both, or either, of two columns pass their hazards.

use super::anchor::{hazard_from, mean, Retreat};
use super::belief::Belief;
use super::choice::Choice;
use super::decay::growth;
use super::pair::Pair;
use super::rows::When;
use super::settings::RESAMPLES;
use super::table::Table;
use crate::Result;

pub struct PairCopula {
    pair: Pair,
    belief: Belief,
}

impl PairCopula {
    pub fn new(table: &Table, columns: [usize; 2]) -> Result<Self> {
        let pair = Pair::new(&table.part(&columns), RESAMPLES + 1)?;
        Ok(Self { belief: Belief::new(&pair, table), pair })
    }

    /// Minus the log of the chance that both pass their `hazards`.
    pub fn hazard(&self, choice: Choice, hazards: [f64; 2]) -> f64 {
        let (most, anchors) = (hazards[0].max(hazards[1]), self.belief.posterior.scope.anchors);
        let share_at =
            |back: Retreat| self.pair.share(choice.sample(), hazards.map(|own| back.of(own)));
        let at_depth = |depth: usize| {
            hazard_from(anchors[depth], most, share_at, |part, locked| {
                let of_quantile =
                    |q| growth(&[self.belief.at(depth, q)], &[[0, 1]], &hazards, part, locked);
                mean(choice.quantiles().map(of_quantile))
            })
        };
        let joint = mean(choice.depths().map(at_depth));
        // Two common events must overlap.
        let least = (-most).exp() + (-hazards[0].min(hazards[1])).exp_m1();
        if least > 0.0 {
            joint.min(-least.ln())
        } else {
            joint
        }
    }

    pub fn chance(&self, choice: Choice, hazards: [f64; 2], when: When) -> f64 {
        let both = (-self.hazard(choice, hazards)).exp();
        let [more, less] = [f64::min, f64::max].map(|pick| (-pick(hazards[0], hazards[1])).exp());
        match when {
            When::All => both.min(less),
            When::Any => (more + (less - both).max(0.0)).min(1.0),
        }
    }
}
