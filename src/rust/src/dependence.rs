//! The order check and the extremal index, as R lists.

use crate::convert::{answer, column, doubles, side};
use extendr_api::prelude::*;
use maxspectrum_core::check::order;
use maxspectrum_core::series::extremal;

/// `previous` holds the value before the first, or nothing.
#[extendr]
fn rs_order_evidence(x: Robj, tail: &str, previous: Robj) -> Robj {
    answer(|| {
        let previous = doubles(&previous)?.first().copied();
        let evidence = order::gather(doubles(&x)?, side(tail)?, previous)?;
        Ok(list!(
            gap = evidence.gaps.to_vec(),
            gap_variance = evidence.gap_variances.to_vec(),
            range = evidence.range,
            trend = evidence.trend,
            trend_variance = evidence.trend_variance
        ))
    })
}

#[extendr]
fn rs_extremal_index(x: Robj, tail: &str) -> Robj {
    answer(|| {
        let estimates = extremal::by_scale(doubles(&x)?, side(tail)?)?;
        Ok(list!(
            log_theta = column(&estimates, |estimate| estimate.log_theta),
            std_error = column(&estimates, |estimate| estimate.std_error),
            df = column(&estimates, |estimate| estimate.df),
            scale = extremal::select_scale(&estimates, x.len()) as i32
        ))
    })
}

extendr_module! {
    mod dependence;
    fn rs_order_evidence;
    fn rs_extremal_index;
}
