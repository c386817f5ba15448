//! The curve where rows have different ceilings, by Lynden-Bell's estimate.
//!
//! Large values are then under-represented, so each is weighted by the inverse of its chance of
//! being seen. Those chances are estimated, which makes the errors of the steps depend on each other.

use super::{risk_sets, Gap, Shared, Survival};
use crate::summary::tally::atoms::{gathered, Atom};
use crate::summary::tally::Tally;
use crate::support::memory::{collect, reserve};
use crate::{Error, Result};

/// The shared error is worked out at hazards this far apart, while this many rows lie above.
const NODE_SPACING: f64 = 0.25;
const FEWEST_ABOVE: usize = 10;

pub fn differ(tally: &Tally) -> bool {
    let ceiling = tally.ceiling();
    tally.ceilings.iter().any(|atom| Some(atom.value) != ceiling)
}

pub fn survival(tally: &Tally) -> Result<Survival> {
    let lowest = tally.events.first().map_or(f64::INFINITY, |atom| atom.value);
    let late = tally.entries.iter().any(|entry| entry.value >= lowest);
    if late || !tally.censored.is_empty() || !tally.intervals.is_empty() {
        return Err(Error::MixedCeilings);
    }
    // `risk` holds the rows below a value whose ceiling is not.
    let (mut ceilings, mut risk) = (tally.ceilings.iter().peekable(), Atom::default());
    let (mut total, mut factor, mut last_ceiling) = (0.0, 1.0, f64::NAN);
    // For each value, what it adds to the variance of the log of the chance of a smaller one.
    let mut variances = reserve(tally.events.len())?;
    let mut gaps = Vec::new();
    let events = collect(tally.events.iter().map(|atom| {
        while let Some(ceiling) = ceilings.next_if(|ceiling| ceiling.value < atom.value) {
            risk.absorb(&ceiling.part(-ceiling.rows));
            last_ceiling = ceiling.value;
        }
        let is_linked = risk.rows > 0.5 && risk.mass > 0.0;
        if is_linked {
            factor = total / risk.mass;
        } else if total > 0.0 {
            gaps.push((last_ceiling, atom.value, total));
        }
        let below = risk.mass;
        risk.absorb(atom);
        let weight = (atom.squares / atom.mass + risk.squares / risk.mass) / 2.0;
        let variance = weight.max(0.0) * atom.mass / risk.mass / below;
        variances.push(if is_linked { variance } else { 1.0 });
        total += atom.mass * factor;
        Atom { mass: atom.mass * factor, squares: atom.squares * factor * factor, ..*atom }
    }))?;
    if !(total * factor).is_finite() {
        return Err(Error::NoEstimate);
    }
    let mut survival = risk_sets::survival(&Tally { events, ..Tally::default() })?;
    for (from, to, below) in gaps {
        survival.note(Gap { from, to, hazard: -(-below / total).ln_1p() });
    }
    survival.shared = shared(&survival, variances)?;
    survival.ceiling = typical_ceiling(tally, survival.steps.last().map_or(0.0, |step| step.high));
    Ok(survival)
}

/// The log of the distribution function has independent errors from the top down, and the
/// cumulative hazard feels them through the odds of a smaller value.
fn shared(survival: &Survival, mut variances: Vec<f64>) -> Result<Shared> {
    let mut above = 0.0;
    for variance in variances.iter_mut().rev() {
        above += std::mem::replace(variance, above);
    }
    let (mut nodes, mut own, mut from_top) = (Vec::<f64>::new(), Vec::new(), Vec::new());
    let usable = survival.steps.len().saturating_sub(FEWEST_ABOVE);
    for (index, (hazard, variance)) in survival.cumulative().enumerate() {
        let is_due = |last: &f64| hazard >= (last + NODE_SPACING).min(2.0 * last);
        let is_known = index < usable || survival.steps[index].survivors() >= FEWEST_ABOVE as f64;
        if is_known && hazard > 0.01 && nodes.last().map_or(true, is_due) {
            nodes.push(hazard);
            own.push(variance);
            from_top.push(variances[index]);
        }
    }
    Shared::beyond(&nodes, &own, |i, j| nodes[i].exp_m1() * nodes[j].exp_m1() * from_top[i.max(j)])
}

/// The median of the ceilings that are at least `top`, unless most such rows have none.
fn typical_ceiling(tally: &Tally, top: f64) -> Option<f64> {
    let unlimited = tally.rows() - gathered(0.0, &tally.ceilings).rows;
    let higher = &tally.ceilings[tally.ceilings.partition_point(|atom| atom.value < top)..];
    let mut left = (unlimited + gathered(0.0, higher).rows) / 2.0;
    let middle = higher.iter().find(|atom| {
        left -= atom.rows;
        left < 0.0
    });
    middle.map(|atom| atom.value)
}
