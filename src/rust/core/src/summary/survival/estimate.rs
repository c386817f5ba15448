//! Which estimate of the curve a tally needs.

use super::{bounds, ceilings, overlap, risk_sets, Survival};
use crate::summary::tally::Tally;
use crate::Result;
use std::borrow::Cow;

impl Survival {
    pub fn of(tally: &Tally) -> Result<Self> {
        if ceilings::differ(tally) {
            return ceilings::survival(tally);
        }
        let (rest, bounds) = if overlap::is_present(tally) {
            bounds::split_off(tally).map(|(rest, bounds)| (Cow::Owned(rest), bounds))?
        } else {
            (Cow::Borrowed(tally), Vec::new())
        };
        let estimate =
            if overlap::is_present(&rest) { overlap::survival } else { risk_sets::survival };
        let survival = estimate(&rest)?;
        let top = survival.steps.last().map_or(f64::INFINITY, |step| step.high);
        let censored_above = rest.censored.iter().map(|atom| atom.value).find(|&x| x > top);
        Ok(Self { bounds, censored_above, ceiling: tally.ceiling(), ..survival })
    }
}
