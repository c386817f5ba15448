//! The rates and the trends of records, to and from R lists.

use crate::convert::{index, Input};
use crate::tally::rows_of;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::record::rate::{rate, Cells};
use maxspectrum_core::record::shares::Combinations;
use maxspectrum_core::record::trend::{large_values, trend, Counts};
use maxspectrum_core::summary::levels::Levels;
use maxspectrum_core::support::error::require;
use maxspectrum_core::support::workers::Serial;
use maxspectrum_core::Result;

exports!(
    mod record;

    /// `cells` has the fields of `Cells`.
    fn rs_rate(cells: Input) -> Result<Value> {
        let [counts, exposures, columns] = cells.vectors(["counts", "exposures", "columns"])?;
        let (years, bends) = (cells.get("years").integers()?, cells.get("bends").integers()?);
        let compound = cells.get("compound").number()?;
        let found = rate(&Cells { counts, exposures, years, columns, bends, compound })?;
        Ok(record! {
            coefficients: found.coefficients.as_slice(),
            root: found.root.as_slice(),
            variation: found.variation,
            scatter: found.scatter.to_vec(),
        })
    }

    /// The first two are the fields of `Combinations`, for all that had an event.
    fn rs_share_spread(counts: Input, level_counts: Input, possible: f64) -> Result<f64> {
        let (counts, level_counts) = (counts.doubles()?, level_counts.doubles()?);
        Combinations { counts, level_counts, total: counts.iter().sum() }.spread(possible)
    }

    fn rs_shares(counts: Input, level_counts: Input, total: f64, spread: f64) -> Result<Value> {
        let (counts, level_counts) = (counts.doubles()?, level_counts.doubles()?);
        let found = Combinations { counts, level_counts, total }.shares(spread)?;
        Ok(record! { share: column(&found, |own| own[0]), error: column(&found, |own| own[1]) })
    }

    /// `columns` is as for `rs_tally`, and `periods` has that of each row, from 1 to `count`.
    fn rs_large_values(columns: Input, tail: Input, periods: Input, count: f64) -> Result<Value> {
        let rows = rows_of(columns, 0, tail.side()?)?;
        let periods = periods.integers()?;
        require(periods.len() == rows.values.len())?;
        let counts = large_values(&Levels::of(&rows, &Serial)?, periods, index(count)?)?;
        Ok(record! { found: counts.found, due: counts.due, variance: counts.variance })
    }

    /// `counts` is as `rs_large_values` gives it. The answer is `NULL` if there is no trend.
    fn rs_trend(counts: Input, seasons: f64, tests: f64) -> Result<Option<f64>> {
        let [found, due] = counts.vectors(["found", "due"])?.map(<[f64]>::to_vec);
        let variance = counts.get("variance").number()?;
        trend(&Counts { found, due, variance }, index(seasons)?, tests)
    }
);
