//! The sample of the usual row, which is the rows with their effects taken out.

use super::form::Effect;
use super::sample::Sample;
use super::scoring::{with_usual, Scoring};
use crate::support::memory::collect;
use crate::Result;

/// The value and the entry that each row would have as a usual one. Entries are raised to where
/// enough rows are at risk, so a value may lie below its entry.
pub fn usual_rows(sample: &Sample, effects: &[Effect], scoring: &Scoring) -> Result<Vec<[f64; 2]>> {
    let usual = scoring.usual;
    let start = scoring.start.map_or(f64::NEG_INFINITY, |own| sample.origin + usual.log(own).exp());
    collect(sample.rows.iter().zip(effects).map(|(row, &effect)| {
        let [value, entry] = sample.moved(row, with_usual(effect, usual), usual);
        [value, entry.max(start)]
    }))
}
