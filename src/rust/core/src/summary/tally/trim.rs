//! Letting the largest rows count by their rank alone.

use super::atoms::{self, Atom};
use super::intervals::Interval;
use super::Tally;
use crate::support::memory::reserve;
use crate::{Error, Result};

impl Tally {
    /// Censors the `count` largest rows at the next value. Rows that tie with that value stay as
    /// they are, and so does an interval that holds it.
    pub fn trim(&mut self, count: f64) -> Result<()> {
        // An interval ranks by its lower end: a row under a high bound is not among the largest.
        let mut rows = reserve(self.events.len() + self.censored.len() + self.intervals.len())?;
        rows.extend(self.exits().map(|atom| Interval { lower: atom.value, atom }));
        rows.extend(&self.intervals);
        rows.sort_by(|a, b| {
            b.lower.total_cmp(&a.lower).then(b.atom.value.total_cmp(&a.atom.value))
        });
        let mut left = count;
        let first_kept = rows.iter().position(|row| {
            left -= row.atom.rows;
            left < 0.0
        });
        let (trimmed, kept) = rows.split_at(first_kept.ok_or(Error::TooFewScales)?);
        let next = trimmed.iter().map(|row| row.lower).fold(kept[0].atom.value, f64::min);

        let above = |list: &mut Vec<Atom>| {
            atoms::gathered(next, &list.split_off(list.partition_point(|atom| atom.value <= next)))
        };
        let mut moved = above(&mut self.events);
        moved.absorb(&above(&mut self.censored));
        self.intervals.retain(|interval| {
            if interval.lower >= next {
                moved.absorb(&interval.atom);
            }
            interval.lower < next
        });
        // A row that was to enter later now enters as it leaves, and so is never at risk.
        let late = above(&mut self.entries);
        for (list, atom) in [(&mut self.censored, moved), (&mut self.entries, late)] {
            if atom.rows > 0.0 {
                atoms::merge(list, &[atom])?;
            }
        }
        Ok(())
    }
}
