//! The check for codes of a missing value.

use crate::convert::Input;
use crate::disjoint;
use crate::tally::Saved;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::checks::codes;
use maxspectrum_core::summary::side::Side;
use maxspectrum_core::Result;

exports!(
    mod codes;

    /// The codes among the exact values of a spectrum, with their own signs, and their counts.
    fn rs_codes(spectrum: Input) -> Result<Option<Value>> {
        let has_tally = !spectrum.get("tally").is_null();
        let is_left = spectrum.get("tail").side()? == Side::Left;
        let mut atoms = if has_tally {
            Saved::of(spectrum)?.events()?
        } else {
            disjoint::from_r(spectrum)?.largest().atoms()?.into_iter().rev().collect()
        };
        if is_left {
            atoms.iter_mut().for_each(|atom| atom.value = -atom.value);
            atoms.reverse();
        }
        let found = codes::find(&atoms, [has_tally || is_left, has_tally || !is_left]);
        Ok((!found.is_empty()).then(|| {
            record! { values: column(&found, |atom| atom.value), counts: column(&found, |atom| atom.rows) }
        }))
    }

    fn rs_may_hold_codes(x: Input, ends: Input) -> Result<bool> {
        Ok(codes::may_hold_codes(x.numbers()?, ends.doubles()?))
    }
);
