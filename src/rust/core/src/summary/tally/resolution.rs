//! Where a list of the tally must stay finer than its own ranks ask.
//!
//! The number at risk is a difference: rows that leave at or above a value, less those that have
//! yet to enter. So an atom must be small beside that number, and not only beside the rows above it.

use super::atoms::{self, Atom};
use super::grid::{power_of_two_below, sampled};
use super::rows::Rows;
use crate::support::memory::reserve;
use crate::Result;

/// A risk set that holds this share of the rows above it needs no more care than they do.
const AMPLE: f64 = 0.25;
/// A risk set that seems empty is taken to hold this many rows.
const FEWEST: f64 = 1.0 / 16.0;
/// Among the top rows, which are kept apart anyway, a share would be noise.
const TOP_ROWS: f64 = 32.0;
/// A bucket of unequal values is read again if it holds more than this share of the rows above it.
const TOO_FULL: f64 = 1.0 / 80.0;

#[derive(Clone, Default)]
pub struct Resolution {
    /// The values at which many rows enter or are censored, upwards. The number at risk jumps
    /// there, so no atom may lie across one.
    pub jumps: Vec<f64>,
    /// Upwards: from each value to the next, atoms may be this share of their usual size.
    shares: Vec<(f64, f64)>,
}

impl Resolution {
    /// For the lists of a tally that has `total` rows.
    pub fn of([events, censored, entries, ceilings]: [&[Atom]; 4], total: f64) -> Result<Self> {
        let mut jumps: Vec<f64> =
            atoms::heavy_ties(entries).chain(atoms::heavy_ties(censored)).collect();
        jumps.sort_unstable_by(f64::total_cmp);
        // Each change is a value, with the rows that it takes from those above and adds to the risk
        // set.
        let mut changes: Vec<[f64; 3]> = Vec::new();
        let mut at_risk = 0.0;
        if ceilings.len() > 1 {
            // Seen from above, a row is at risk from its ceiling down to its value.
            changes = reserve(events.len() + ceilings.len())?;
            changes.extend(events.iter().map(|atom| [atom.value, atom.rows, atom.rows]));
            changes.extend(ceilings.iter().map(|atom| [atom.value, 0.0, -atom.rows]));
        } else if !entries.is_empty() {
            changes = reserve(events.len() + censored.len() + entries.len())?;
            let exits = events.iter().chain(censored);
            changes.extend(exits.map(|atom| [atom.value, atom.rows, -atom.rows]));
            changes.extend(entries.iter().map(|atom| [atom.value, 0.0, atom.rows]));
            at_risk = total - atoms::gathered(0.0, entries).rows;
        }
        changes.sort_by(|a, b| a[0].total_cmp(&b[0]));

        let (mut above, mut shares) = (total, Vec::<(f64, f64)>::new());
        let mut note = |from: f64, at_risk: f64, above: f64| {
            let share = (at_risk.max(FEWEST) / (AMPLE * above)).min(1.0);
            let share = power_of_two_below(share);
            if above >= TOP_ROWS && shares.last().map_or(true, |last| last.1 != share) {
                shares.push((from, share));
            }
        };
        if !changes.is_empty() {
            note(f64::NEG_INFINITY, at_risk, above);
        }
        for tied in changes.chunk_by(|a, b| a[0] == b[0]) {
            above -= tied.iter().map(|change| change[1]).sum::<f64>();
            at_risk += tied.iter().map(|change| change[2]).sum::<f64>();
            note(tied[0][0], at_risk, above);
        }
        Ok(Self { jumps, shares })
    }

    /// The shares that a sample of many rows suggests, and no jumps.
    pub fn of_sample(rows: &Rows) -> Result<Self> {
        if rows.observed_above.len() <= 1 && rows.observed_below.len() <= 1 {
            return Ok(Self::default());
        }
        let list = |of: &dyn Fn(usize) -> f64| {
            let mut list = atoms::of_values(sampled(rows.values.len()).map(of))?;
            list.retain(|atom| atom.value.is_finite());
            Ok(list)
        };
        let limits = |column: &[f64]| match column.len() {
            0 | 1 => Ok(Vec::<Atom>::new()),
            _ => list(&|row| column[row]),
        };
        let events = list(&|row| rows.values.get(row))?;
        let (entries, ceilings) = (limits(rows.observed_above)?, limits(rows.observed_below)?);
        let total = atoms::gathered(0.0, &events).rows;
        Ok(Self { jumps: Vec::new(), ..Self::of([&events, &[], &entries, &ceilings], total)? })
    }

    /// Whether ranks alone decide.
    pub fn is_even(&self) -> bool {
        self.shares.is_empty()
    }

    /// Whether a bucket with these `ends` holds too many rows for one atom.
    #[inline]
    pub fn is_crowded(&self, rows: f64, above: f64, ends: impl Fn() -> (f64, f64)) -> bool {
        rows > 1.0 && {
            let (low, high) = ends();
            rows > TOO_FULL * above * self.share(low, high)
        }
    }

    /// The least share that holds anywhere from just below `low` to `high`.
    #[inline]
    pub fn share(&self, low: f64, high: f64) -> f64 {
        let first = self.shares.partition_point(|share| share.0 < low).saturating_sub(1);
        let reached = self.shares[first..].iter().take_while(|share| share.0 <= high);
        reached.fold(1.0, |least, share| share.1.min(least))
    }
}
