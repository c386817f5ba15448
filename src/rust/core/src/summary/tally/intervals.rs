//! Rows whose value is known only to lie in an interval.

use super::atoms::{self, Atom};
use super::rows::Rows;
use super::thinning::{class_tops, FINEST};
use crate::support::memory::{collect, reserve};
use crate::Result;

/// A longer list is thinned.
pub const MOST_INTERVALS: usize = 12_000;
/// Rows that are sorted at once.
const BATCH: usize = 1 << 18;

/// The values lie above `lower`, which may be minus infinity, and at most at the atom's value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub atom: Atom,
}

/// The intervals among the rows, whose weights are multiplied by `scale`.
pub fn of_rows(rows: &Rows, scale: f64) -> Result<Vec<Interval>> {
    let (n, mut all) = (rows.lower_ends.len(), Vec::new());
    for start in (0..n).step_by(BATCH) {
        let mut batch = reserve(BATCH.min(n - start))?;
        batch.extend((start..n.min(start + BATCH)).filter_map(|index| {
            let (lower, upper) = rows.interval(index)?;
            let atom = rows.atom(index, upper + 0.0, scale);
            (atom.rows > 0.0).then_some(Interval { lower: lower + 0.0, atom })
        }));
        merge(&mut all, &batch)?;
    }
    Ok(all)
}

/// Sorts by the upper end and then the lower, and joins equal intervals.
pub fn settle(intervals: &mut Vec<Interval>) {
    intervals
        .sort_by(|a, b| a.atom.value.total_cmp(&b.atom.value).then(a.lower.total_cmp(&b.lower)));
    intervals.dedup_by(|next, kept| {
        let equal = (next.lower, next.atom.value) == (kept.lower, kept.atom.value);
        if equal {
            kept.atom.absorb(&next.atom);
        }
        equal
    });
}

pub fn merge(intervals: &mut Vec<Interval>, more: &[Interval]) -> Result<()> {
    let mut both = reserve(intervals.len() + more.len())?;
    both.extend_from_slice(intervals);
    both.extend_from_slice(more);
    settle(&mut both);
    *intervals = if both.len() > MOST_INTERVALS { thinned(&both)? } else { both };
    Ok(())
}

/// The finite ends, upwards. Those of an interval share its rows equally.
pub fn ends(intervals: &[Interval]) -> Result<Vec<Atom>> {
    let mut ends = reserve(2 * intervals.len())?;
    for Interval { lower, atom } in intervals {
        if lower.is_finite() {
            let half = atom.part(atom.rows / 2.0);
            ends.extend([Atom { value: *lower, ..half }, half]);
        } else {
            ends.push(*atom);
        }
    }
    atoms::settle(&mut ends);
    Ok(ends)
}

/// Joins the intervals whose ends are both close in rank.
fn thinned(intervals: &[Interval]) -> Result<Vec<Interval>> {
    let (ends, mut share) = (ends(intervals)?, FINEST);
    loop {
        let tops = class_tops(&ends, share);
        let class =
            |x: f64| if x.is_finite() { 1 + tops.partition_point(|&top| top < x) } else { 0 };
        let mut keyed =
            collect(intervals.iter().map(|one| ([one.lower, one.atom.value].map(class), one)))?;
        keyed.sort_by_key(|pair| pair.0);
        let groups = || keyed.chunk_by(|a, b| a.0 == b.0);
        let count = groups().count();
        if count <= MOST_INTERVALS {
            let mut joined = groups().map(join).collect();
            settle(&mut joined);
            return Ok(joined);
        }
        share *= (count as f64 / MOST_INTERVALS as f64).sqrt().clamp(1.2, 4.0);
    }
}

/// Intervals within one class become the least that holds them all. Others get their mean ends.
fn join(group: &[([usize; 2], &Interval)]) -> Interval {
    let (classes, first) = group[0];
    let mut joined = *first;
    for (_, next) in &group[1..] {
        joined.atom.absorb(&next.atom);
        let share = next.atom.mass / joined.atom.mass;
        let towards = |from: f64, to: f64| {
            if from == to {
                from
            } else {
                atoms::between(from, to, share)
            }
        };
        (joined.lower, joined.atom.value) = if classes[0] == classes[1] {
            (joined.lower.min(next.lower), joined.atom.value.max(next.atom.value))
        } else {
            (towards(joined.lower, next.lower), towards(joined.atom.value, next.atom.value))
        };
    }
    joined
}
