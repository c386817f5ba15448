//! Who was at risk at each value. Counts, weights, censoring and limits all end here.

use super::tally::atoms::Atom;
use super::tally::Tally;
use crate::support::memory::collect;
use crate::support::special::{digamma, trigamma};
use crate::{Error, Result};

/// The events at one value, counted as so many events of equal weight.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub value: f64,
    /// Kish's effective number, which without weights is the number itself.
    pub events: f64,
    /// The weight of the rows that could have been seen here, in the unit of one event.
    pub at_risk: f64,
}

impl Step {
    /// What the first `count` events add to the cumulative hazard, by Nelson and Aalen's estimate,
    /// and to its variance. Tied events are taken one after another.
    #[inline]
    pub fn rise(&self, count: f64) -> (f64, f64) {
        if count == 1.0 {
            let hazard = self.at_risk.recip();
            return (hazard, hazard * hazard);
        }
        let (before, after) = (self.at_risk + 1.0, self.at_risk - count + 1.0);
        (digamma(before) - digamma(after), trigamma(after) - trigamma(before))
    }
}

/// A step for each event of the tally, upwards.
pub fn steps(tally: &Tally) -> Result<Vec<Step>> {
    let reweighted;
    let events = if tally.ceilings.iter().any(|ceiling| Some(ceiling.value) != tally.ceiling()) {
        reweighted = under_one_ceiling(tally)?;
        &reweighted
    } else {
        &tally.events
    };
    let mut censored = tally.censored.iter().rev().peekable();
    let mut entries = tally.entries.iter().rev().peekable();
    let mut at_risk = 0.0;
    // Summing from the top keeps the tail's small numbers exact.
    let mut steps = collect(events.iter().rev().map(|atom| {
        let reached = |other: &&Atom| other.value >= atom.value;
        at_risk += atom.mass;
        while let Some(other) = censored.next_if(reached) {
            at_risk += other.mass;
        }
        while let Some(other) = entries.next_if(reached) {
            at_risk -= other.mass;
        }
        if atom.rows == 1.0 && atom.mass == 1.0 {
            return Step { value: atom.value, events: 1.0, at_risk: f64::max(at_risk, 1.0) };
        }
        let mean_weight = atom.mass / atom.rows;
        let weight = (atom.squares / atom.mass).clamp(mean_weight, atom.mass.max(mean_weight));
        let events = atom.mass / weight;
        // Rounding must not turn a whole number of events into a fraction.
        let events = if (events - atom.rows).abs() < 1e-9 * events { atom.rows } else { events };
        Step { value: atom.value, events, at_risk: (at_risk / weight).clamp(events, 1e100) }
    }))?;
    steps.reverse();
    Ok(steps)
}

/// Where rows have different ceilings, large values are under-represented. This weights them by
/// Lynden-Bell's estimate of the law below the highest ceiling.
fn under_one_ceiling(tally: &Tally) -> Result<Vec<Atom>> {
    let lowest = tally.events.first().map_or(f64::INFINITY, |atom| atom.value);
    let late = tally.entries.iter().any(|entry| entry.value >= lowest);
    if late || !tally.censored.is_empty() || !tally.bins.is_empty() {
        return Err(Error::MixedCeilings);
    }
    let mut ceilings = tally.ceilings.iter().peekable();
    let (mut could_be_seen, mut total, mut factor) = (0.0, 0.0, 1.0);
    collect(tally.events.iter().map(|atom| {
        while let Some(ceiling) = ceilings.next_if(|ceiling| ceiling.value < atom.value) {
            could_be_seen -= ceiling.mass;
        }
        if could_be_seen > 1e-9 * atom.mass {
            factor = total / could_be_seen;
        }
        could_be_seen += atom.mass;
        total += atom.mass * factor;
        Atom { mass: atom.mass * factor, squares: atom.squares * factor * factor, ..*atom }
    }))
}
