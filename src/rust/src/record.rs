//! The rates and the trends of records, to and from R lists.

use crate::convert::{doubles, index, side, Input};
use crate::tally::rows_of;
use crate::value::{answer, column, record};
use extendr_api::prelude::*;
use maxspectrum_core::record::rate::{rate, Cells};
use maxspectrum_core::record::shares::Combinations;
use maxspectrum_core::record::trend::{large_values, trend, Counts};
use maxspectrum_core::summary::levels::Levels;
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::workers::Serial;

/// `cells` has the fields of `Cells`.
#[extendr]
fn rs_rate(cells: Robj) -> Robj {
    answer(|| {
        let of = |name| Input::from(&cells).get(name);
        let found = rate(&Cells {
            counts: of("counts").doubles()?,
            exposures: of("exposures").doubles()?,
            years: of("years").integers()?,
            columns: of("columns").doubles()?,
            bends: of("bends").integers()?,
            compound: of("compound").number()?,
        })?;
        Ok(record! {
            coefficients: found.coefficients.as_slice(),
            root: found.root.as_slice(),
            variation: found.variation,
            scatter: found.scatter.to_vec(),
        })
    })
}

/// The first two are the fields of `Combinations`, for all that had an event.
#[extendr]
fn rs_share_spread(counts: Robj, level_counts: Robj, possible: f64) -> Robj {
    answer(|| {
        let (counts, level_counts) = (doubles(&counts)?, doubles(&level_counts)?);
        Combinations { counts, level_counts, total: counts.iter().sum() }.spread(possible)
    })
}

#[extendr]
fn rs_shares(counts: Robj, level_counts: Robj, total: f64, spread: f64) -> Robj {
    answer(|| {
        let (counts, level_counts) = (doubles(&counts)?, doubles(&level_counts)?);
        let found = Combinations { counts, level_counts, total }.shares(spread)?;
        Ok(record! { share: column(&found, |own| own[0]), error: column(&found, |own| own[1]) })
    })
}

/// `columns` is as for `rs_tally`, and `periods` has that of each row, from 1 to `count`.
#[extendr]
fn rs_large_values(columns: Robj, tail: Robj, periods: Robj, count: f64) -> Robj {
    answer(|| {
        let rows = rows_of((&columns).into(), 0, side(&tail)?)?;
        let periods = Input::from(&periods).integers()?;
        require(periods.len() == rows.values.len())?;
        let counts = large_values(&Levels::of(&rows, &Serial)?, periods, index(count)?)?;
        Ok(record! { found: counts.found, due: counts.due, variance: counts.variance })
    })
}

/// `counts` is as `rs_large_values` gives it. The answer is `NULL` if there is no trend.
#[extendr]
fn rs_trend(counts: Robj, seasons: f64, tests: f64) -> Robj {
    answer(|| {
        let of = |name| Input::from(&counts).get(name);
        let (found, due) = (of("found").doubles()?.to_vec(), of("due").doubles()?.to_vec());
        trend(&Counts { found, due, variance: of("variance").number()? }, index(seasons)?, tests)
    })
}

extendr_module! {
    mod record;
    fn rs_rate;
    fn rs_share_spread;
    fn rs_shares;
    fn rs_large_values;
    fn rs_trend;
}
