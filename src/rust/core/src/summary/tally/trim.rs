//! Letting the largest rows count by their rank alone.

use super::atoms::{self, Atom};
use super::Tally;
use crate::support::memory::reserve;
use crate::{Error, Result};

impl Tally {
    /// Censors the `count` largest rows at the next value. Rows that tie with that value stay as
    /// they are, and so does an interval that holds it.
    pub fn trim(&mut self, count: f64) -> Result<()> {
        let mut tops = reserve(self.events.len() + self.censored.len() + self.intervals.len())?;
        tops.extend(self.exits().chain(self.intervals.iter().map(|interval| interval.atom)));
        tops.sort_by(|a, b| b.value.total_cmp(&a.value));
        let mut left = count;
        let next = tops.iter().find(|atom| {
            left -= atom.rows;
            left < 0.0
        });
        let next = next.ok_or(Error::TooFewScales)?.value;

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
