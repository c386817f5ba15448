//! The extremal index, the cost of dependence and rolling fits, as R lists.

use crate::convert::{doubles, index, side, Input};
use crate::pool::Pool;
use crate::value::{answer, column, record};
use extendr_api::prelude::*;
use maxspectrum_core::series::{clusters, extremal, inflation, rolling};
use maxspectrum_core::support::workers::Workers;
use maxspectrum_core::Result;

#[extendr]
fn rs_extremal_index(x: Robj, tail: Robj) -> Robj {
    answer(|| {
        let estimates = extremal::with_gaps(doubles(&x)?, side(&tail)?)?;
        Ok(record! {
            log_theta: column(&estimates, |estimate| estimate.log_theta),
            std_error: column(&estimates, |estimate| estimate.std_error),
            df: column(&estimates, |estimate| estimate.df),
            scale: extremal::select_scale(&estimates, x.len()),
        })
    })
}

#[extendr]
fn rs_inflation(x: Robj, tail: Robj, threshold: f64, block_length: f64) -> Robj {
    answer(|| inflation::inflation(doubles(&x)?, side(&tail)?, threshold, index(block_length)?))
}

/// For each of a list of series.
#[extendr]
fn rs_is_dependent(series: Robj, tail: Robj, threads: i32) -> Robj {
    answer(|| {
        let (side, series) = (side(&tail)?, Input::from(&series).items().map(Input::numbers));
        let series: Vec<_> = series.collect::<Result<_>>()?;
        let pool = Pool::new(threads, series.len() > 100);
        let found = pool.map(series.len(), |i| clusters::is_dependent(series[i], side));
        found.into_iter().collect::<Result<Vec<_>>>()
    })
}

#[extendr]
fn rs_is_sorted(x: Robj) -> Robj {
    answer(|| clusters::is_sorted(Input::from(&x).numbers()?))
}

#[extendr]
fn rs_cluster_reach(x: Robj, most: f64) -> Robj {
    answer(|| clusters::cluster_length(doubles(&x)?, index(most)?))
}

#[extendr]
fn rs_peaks(x: Robj, times: Robj, reach: f64) -> Robj {
    answer(|| clusters::peaks(doubles(&x)?, doubles(&times)?, reach))
}

/// A window is the values after the first `start`, up to the `end`-th.
#[extendr]
fn rs_rolling(x: Robj, starts: Robj, ends: Robj, is_left: bool, level: f64, threads: i32) -> Robj {
    answer(|| {
        let windows = doubles(&starts)?.iter().zip(doubles(&ends)?);
        let windows = windows.map(|(&start, &end)| Ok(index(start)?..index(end)?));
        let windows: Vec<_> = windows.collect::<Result<_>>()?;
        let fits =
            rolling::fits(doubles(&x)?, &windows, is_left, level, &Pool::new(threads, true))?;
        Ok(record! {
            H: column(&fits, |fit| fit.slope[0]),
            lower: column(&fits, |fit| fit.slope[1]),
            upper: column(&fits, |fit| fit.slope[2]),
            p_value: column(&fits, |fit| fit.p_value),
            n_largest: column(&fits, |fit| fit.ties),
            outliers: column(&fits, |fit| fit.has_outliers),
        })
    })
}

extendr_module! {
    mod series;
    fn rs_extremal_index;
    fn rs_inflation;
    fn rs_is_dependent;
    fn rs_is_sorted;
    fn rs_cluster_reach;
    fn rs_peaks;
    fn rs_rolling;
}
