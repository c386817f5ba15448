//! The extremal index, the cost of dependence and rolling fits, as R lists.

use crate::convert::{doubles, index, side};
use crate::pool::Pool;
use crate::value::{answer, column, record};
use extendr_api::prelude::*;
use maxspectrum_core::series::{extremal, inflation, rolling};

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

/// A window is the values after the first `start`, up to the `end`-th.
#[extendr]
fn rs_rolling(x: Robj, starts: Robj, ends: Robj, is_left: bool, level: f64, threads: i32) -> Robj {
    answer(|| {
        let windows = doubles(&starts)?.iter().zip(doubles(&ends)?);
        let windows = windows.map(|(&start, &end)| Ok(index(start)?..index(end)?));
        let windows: Vec<_> = windows.collect::<maxspectrum_core::Result<_>>()?;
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
    fn rs_rolling;
}
