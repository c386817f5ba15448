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
    fn size(&self, table: &Table, when: When) -> Result<f64> {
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

    fn sizes_alone(&self, table: &Table) -> Result<Vec<f64>> {
        (0..table.width()).map(|column| self.size(&table.part(&[column]), When::All)).collect()
    }

    /// The greatest size of any one column's storms. It is measured twice, as the rows that are looked at
    /// should hold enough storms.
    pub fn longest(&self, table: &Table) -> Result<f64> {
        let longest = |storm_size: f64| {
            let sizes = self.sizes_alone(&Table { storm_size, ..table.clone() })?;
            Ok(sizes.into_iter().fold(1.0, f64::max))
        };
        longest(longest(1.0)?)
    }

    /// How many times shorter the storms of all, or any, of the columns are than those of one column that are
    /// as rare. That is the column with the shortest storms, or for any the one with the longest.
    pub fn brevity(&self, table: &Table, when: When) -> Result<f64> {
        let pick = if when == When::All { f64::min } else { f64::max };
        Ok(self.sizes_alone(table)?.into_iter().fold(f64::NAN, pick) / self.size(table, when)?)
    }

    /// The same in a draw, if that is what was `seen`.
    pub fn drawn(seen: f64, choice: Choice) -> f64 {
        seen * (STORM_DOUBT * choice.score()).exp()
    }
}
