//! Whether one column is driven to its lowest values when another is extreme.

use super::rows::complete_rows;
use super::settings::{large_share, LEAST_OPPOSITION, MOST_LOWEST_SHARE, OPPOSITION_LEVEL};
use super::table::Table;
use crate::support::error::require;
use crate::support::special::poisson_tail;
use crate::Result;

/// Whether the second column's lowest cell holds plainly more of the first's large values than by chance. A
/// cell of many ties, such as zeros, is a true end and does not count.
pub fn is_opposed(table: &Table) -> Result<bool> {
    require(table.width() == 2)?;
    let rows = complete_rows(table)?;
    let (count, numbers) = (rows.len() as f64, || rows.iter().map(|&row| row as usize));
    let floor = table.edges(0, numbers()).locate(large_share(count)).0 as u8;
    let lowest = numbers().map(|row| table.columns[1][row]).min();
    let is_large = |&row: &usize| table.columns[0][row] >= floor;
    let is_low = |&row: &usize| Some(table.columns[1][row]) == lowest;
    let share = numbers().filter(is_low).count() as f64 / count;
    let expected = share * numbers().filter(is_large).count() as f64 / table.storm_size;
    let seen = numbers().filter(is_large).filter(is_low).count() as f64 / table.storm_size;
    let is_plain =
        seen > LEAST_OPPOSITION * expected && poisson_tail(seen, expected) < OPPOSITION_LEVEL;
    Ok(share < MOST_LOWEST_SHARE && is_plain)
}
