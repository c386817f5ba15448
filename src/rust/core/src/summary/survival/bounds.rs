//! Rows whose interval ends above every value that some row is known to pass.
//!
//! A curve of the data cannot use such an end: it has no step there, so any bound would do. Yet five
//! hundred years without a flood above a level say much about a law's tail. So the curve takes these
//! rows as censored at their lower ends, and their upper ends are kept for the laws to explain.

use crate::summary::tally::atoms::{self, Atom};
use crate::summary::tally::intervals::Interval;
use crate::summary::tally::Tally;
use crate::support::memory::collect;
use crate::Result;

/// An end that lies beyond a value by this share of the gap below it was only rounded apart from it.
const BARELY: f64 = 0.03;

/// Rows that are known to lie above `lower` lie at or below `upper` too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub lower: f64,
    pub upper: f64,
    /// Their number, were they of equal weight.
    pub count: f64,
}

/// The value beyond which the data say nothing of the hazard, as no row is known to pass it.
pub fn end_of_data(tally: &Tally) -> f64 {
    let passed = || {
        let lowers = tally.intervals.iter().map(|interval| interval.lower);
        lowers.chain(tally.exits().take(2).map(|atom| atom.value))
    };
    let end = passed().fold(f64::MIN, f64::max);
    let before = passed().filter(|&value| value < end).fold(f64::MIN, f64::max);
    let barely = end + BARELY * (end - before).min(end.abs());
    let uppers = tally.intervals.iter().map(|interval| interval.atom.value);
    uppers.filter(|&upper| upper <= barely).fold(end, f64::max)
}

/// The tally without the upper ends that lie beyond its data, and those ends.
pub fn split_off(tally: &Tally) -> Result<(Tally, Vec<Bound>)> {
    let (end, mut rest) = (end_of_data(tally), tally.clone());
    let beyond =
        rest.intervals.split_off(rest.intervals.partition_point(|one| one.atom.value <= end));
    let mut lower_ends = collect(beyond.iter().map(|one| Atom { value: one.lower, ..one.atom }))?;
    lower_ends.retain(|atom| atom.value.is_finite());
    atoms::merge(&mut rest.censored, &lower_ends)?;
    let bound = |Interval { lower, atom }: &Interval| Bound {
        lower: *lower,
        upper: atom.value,
        count: (atom.mass / atom.squares * atom.mass).min(atom.rows),
    };
    Ok((rest, collect(beyond.iter().map(bound))?))
}
