//! Which estimate of the curve a tally needs.

use super::{bounds, ceilings, overlap, risk_sets, Survival};
use crate::summary::tally::Tally;
use crate::Result;

impl Survival {
    pub fn of(tally: &Tally) -> Result<Self> {
        if ceilings::differ(tally) {
            return ceilings::survival(tally);
        }
        if !overlap::is_present(tally) {
            return Self::of_steps(tally);
        }
        let (rest, bounds) = bounds::split_off(tally)?;
        Ok(Self { bounds, ceiling: tally.ceiling(), ..Self::of_steps(&rest)? })
    }

    fn of_steps(tally: &Tally) -> Result<Self> {
        let mut survival = if overlap::is_present(tally) {
            overlap::survival(tally)?
        } else {
            risk_sets::survival(tally)?
        };
        let top = survival.steps.last().map_or(f64::INFINITY, |step| step.high);
        survival.censored_above = tally.censored.iter().map(|atom| atom.value).find(|&x| x > top);
        survival.ceiling = tally.ceiling();
        Ok(survival)
    }
}
