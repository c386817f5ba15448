//! Buckets that a database has counted, and which of them it must count again in finer ones.

use super::{Tally, EXACT};
use crate::support::memory::{collect, filled};
use crate::Result;

/// Rows whose values lie from `low` to `high`.
pub struct Cell {
    pub low: f64,
    pub high: f64,
    pub rows: f64,
}

/// Which cells of one list hold too many rows. `rough` is the tally that all the lists now give.
pub fn crowded(cells: &[Cell], rough: &Tally) -> Result<Vec<bool>> {
    let resolution = rough.resolution()?;
    let mut downwards = collect(0..cells.len())?;
    downwards.sort_by(|&a, &b| cells[b].high.total_cmp(&cells[a].high));
    let (mut above, mut crowded) = (0.0, filled(false, cells.len())?);
    for index in downwards {
        let Cell { low, high, rows } = cells[index];
        let next_jump = resolution.jumps.get(resolution.jumps.partition_point(|&jump| jump < low));
        // No tally could keep the parts of a smaller cell apart.
        let can_matter = low < high && rows * EXACT as f64 > above;
        crowded[index] = can_matter
            && (resolution.is_crowded(rows, above, || (low, high))
                || next_jump.is_some_and(|&jump| jump < high));
        above += rows;
    }
    Ok(crowded)
}
