//! Sorting, which is done in the vector that R gets, so that there is only one copy.

use crate::convert::Input;
use crate::value::answer;
use extendr_api::prelude::*;
use maxspectrum_core::summary::ranks::sort_descending;
use maxspectrum_core::Error;

#[extendr]
fn rs_descending(x: Input, tail: Input) -> Robj {
    let sort = || {
        let values = x.doubles()?;
        let mut sorted = Robj::from(Doubles::new(values.len()));
        let slots = sorted.as_real_slice_mut().ok_or(Error::Invalid)?;
        slots.copy_from_slice(values);
        sort_descending(slots, tail.side()?)?;
        Ok(sorted)
    };
    sort().unwrap_or_else(|error: Error| answer(|| Ok(error)))
}

extendr_module! {
    mod reorder;
    fn rs_descending;
}
