//! How many rows one storm has, among those in which some columns are extreme.

use super::choice::Choice;
use super::rows::{complete_rows, When};
use super::settings::{STORM_DOUBT, STORM_ROWS};
use super::table::Table;
use crate::support::error::require;
use crate::support::memory::collect;
use crate::Result;

pub struct Storms<'a> {
    /// Those of the rows, which never fall.
    pub times: &'a [f64],
    /// Extreme rows that are no further apart are of one storm. The second is that time in rows.
    pub gap: f64,
    pub gap_rows: f64,
}

impl Storms<'_> {
    /// The mean number of rows in a storm, among those in which all or any of the columns are largest.
    pub fn size(&self, table: &Table, when: When) -> Result<f64> {
        require(self.times.len() == table.len())?;
        let rows = complete_rows(table)?;
        let numbers = || rows.iter().map(|&row| row as usize);
        let edges: Vec<_> = (0..table.width()).map(|j| table.edges(j, numbers())).collect();
        let pick = if when == When::All { f64::max } else { f64::min };
        let chance = |row: usize| {
            let chances =
                edges.iter().zip(&table.columns).map(|(own, cells)| own.chance(cells[row], 0.5));
            chances.reduce(pick).unwrap_or(1.0)
        };
        let wanted = (STORM_ROWS * (rows.len() as f64 * table.storm_size).sqrt()) as usize;
        let mut chances = collect(numbers().map(chance))?;
        let most = *chances.select_nth_unstable_by(wanted.min(rows.len() / 4), f64::total_cmp).1;
        let (mut count, mut runs, mut last) = (0.0, 0.0, f64::NEG_INFINITY);
        for time in numbers().filter(|&row| chance(row) <= most).map(|row| self.times[row]) {
            (count, runs, last) = (count + 1.0, runs + f64::from(time - last > self.gap), time);
        }
        // Separate storms also fall within the gap of each other, by chance.
        let closeness = self.gap_rows / rows.len() as f64;
        let storms = (0..8).fold(runs, |storms, _| runs * (storms * closeness).min(1.0).exp());
        Ok((count / storms).max(1.0))
    }

    /// The greatest size of any one column's storms. It is measured twice, as the rows that are looked at
    /// should hold enough storms.
    pub fn longest(&self, table: &Table) -> Result<f64> {
        let longest = |storm_size: f64| {
            let alone = |&cells| Table { columns: vec![cells], storm_size, ..*table };
            table
                .columns
                .iter()
                .map(alone)
                .try_fold(1.0, |most, own| Ok(self.size(&own, When::All)?.max(most)))
        };
        longest(longest(1.0)?)
    }

    /// The size in a draw, if that is the one that was `seen`. Rarer storms may well be shorter.
    pub fn drawn_size(seen: f64, choice: Choice) -> f64 {
        1.0 + (seen - 1.0) * (STORM_DOUBT * choice.score()).exp()
    }
}
