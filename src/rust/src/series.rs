//! The extremal index, the cost of dependence and rolling fits, as R lists.

use crate::convert::{index, Input};
use crate::pool::Pool;
use crate::value::{column, exports, record, Value};
use maxspectrum_core::series::{clusters, extremal, inflation, rolling};
use maxspectrum_core::support::workers::Workers;
use maxspectrum_core::Result;

exports!(
    mod series;

    fn rs_extremal_index(x: Input, tail: Input) -> Result<Value> {
        let estimates = extremal::with_gaps(x.doubles()?, tail.side()?)?;
        Ok(record! {
            log_theta: column(&estimates, |estimate| estimate.log_theta),
            std_error: column(&estimates, |estimate| estimate.std_error),
            df: column(&estimates, |estimate| estimate.df),
            scale: extremal::select_scale(&estimates, x.doubles()?.len()),
        })
    }

    fn rs_inflation(x: Input, tail: Input, threshold: f64, block_length: f64) -> Result<f64> {
        inflation::inflation(x.doubles()?, tail.side()?, threshold, index(block_length)?)
    }

    /// For each of a list of series.
    fn rs_is_dependent(series: Input, tail: Input, threads: i32) -> Result<Vec<bool>> {
        let (side, series) = (tail.side()?, series.each(Input::numbers)?);
        let pool = Pool::new(threads, series.len() > 100);
        let found = pool.map(series.len(), |i| clusters::is_dependent(series[i], side));
        found.into_iter().collect()
    }

    fn rs_is_sorted(x: Input) -> Result<bool> {
        clusters::is_sorted(x.numbers()?)
    }

    fn rs_cluster_reach(x: Input, most: f64) -> Result<usize> {
        clusters::cluster_length(x.doubles()?, index(most)?)
    }

    fn rs_peaks(x: Input, times: Input, reach: f64) -> Result<Vec<bool>> {
        clusters::peaks(x.doubles()?, times.doubles()?, reach)
    }

    /// A window is the values after the first `start`, up to the `end`-th.
    fn rs_rolling(
        x: Input,
        starts: Input,
        ends: Input,
        is_left: bool,
        level: f64,
        threads: i32,
    ) -> Result<Value> {
        let windows = starts.doubles()?.iter().zip(ends.doubles()?);
        let windows = windows.map(|(&start, &end)| Ok(index(start)?..index(end)?));
        let windows: Vec<_> = windows.collect::<Result<_>>()?;
        let fits =
            rolling::fits(x.doubles()?, &windows, is_left, level, &Pool::new(threads, true))?;
        Ok(record! {
            H: column(&fits, |fit| fit.slope[0]),
            lower: column(&fits, |fit| fit.slope[1]),
            upper: column(&fits, |fit| fit.slope[2]),
            p_value: column(&fits, |fit| fit.p_value),
            n_largest: column(&fits, |fit| fit.ties),
            outliers: column(&fits, |fit| fit.has_outliers),
        })
    }
);
