//! The paper's spectrum to and from R lists.

use crate::convert::{count, side, Input};
use crate::pool::each;
use crate::value::{answer, column, record, Value};
use extendr_api::prelude::*;
use maxspectrum_core::checks::order;
use maxspectrum_core::fit::covariance::covariance;
use maxspectrum_core::summary::disjoint::Spectrum;
use maxspectrum_core::summary::largest::{Largest, Top};
use maxspectrum_core::summary::log_sum::LogSum;
use maxspectrum_core::support::error::require;
use maxspectrum_core::Result;

/// The state within an R spectrum; `NULL` is the empty one.
pub fn from_r(spectrum: Input) -> Result<Spectrum> {
    if spectrum.is_null() {
        return Ok(Spectrum::default());
    }
    let (exponents, mantissas) =
        (spectrum.get("exponent").doubles()?, spectrum.get("mantissa").doubles()?);
    require(exponents.len() == mantissas.len())?;
    let sums: Vec<LogSum> = exponents
        .iter()
        .zip(mantissas)
        .map(|(&exponent, &mantissa)| LogSum { exponent, mantissa })
        .collect();
    let largest = Largest {
        top: Top {
            value: spectrum.get("largest").number()?,
            count: spectrum.get("n_largest").count()?,
        },
        runners_up: spectrum.get("runners_up").doubles()?.to_vec(),
        sum: spectrum.get("sum").number().unwrap_or(f64::NAN),
    };
    Spectrum::restore(
        spectrum.get("n").count()?,
        &sums,
        spectrum.get("waiting").doubles()?,
        largest,
    )
}

pub fn order_to_r(evidence: &order::Evidence) -> Value {
    record! {
        gap: evidence.gaps.as_slice(),
        gap_variance: evidence.gap_variances.as_slice(),
        range: evidence.range,
        trend: evidence.trend,
        trend_variance: evidence.trend_variance,
    }
}

fn to_r(state: &Spectrum, order: Value, last: Option<f64>) -> Value {
    let largest = state.largest();
    record! {
        n: state.n() as f64,
        mean_log2_max: state.means().collect::<Vec<f64>>(),
        largest: largest.top.value,
        n_largest: largest.top.count as f64,
        runners_up: largest.runners_up.as_slice(),
        sum: largest.sum,
        exponent: column(state.sums(), |sum| sum.exponent),
        mantissa: column(state.sums(), |sum| sum.mantissa),
        waiting: state.waiting(),
        order: order,
        last: last.as_slice(),
    }
}

/// For each vector in `parts`, the spectrum of `before` followed by it, with the evidence about
/// order that it adds.
#[extendr]
fn rs_append(before: Robj, parts: Robj, tail: Robj, threads: i32) -> Robj {
    answer(|| {
        let (before, side) = (Input::from(&before), side(&tail)?);
        let (start, previous) = (from_r(before)?, before.get("last").doubles()?.first().copied());
        let parts: Vec<_> = Input::from(&parts).items().map(Input::doubles).collect();
        Ok(each(
            &parts,
            threads,
            |values| values.len(),
            |values, pool| {
                let state = start.clone().append(values, side, pool)?;
                let order = order_to_r(&order::gather(values, side, previous)?);
                Ok(to_r(&state, order, values.last().copied().or(previous)))
            },
        ))
    })
}

#[extendr]
fn rs_pool(first: Robj, second: Robj) -> Robj {
    answer(|| {
        let (first, second) = (Input::from(&first), Input::from(&second));
        let last = first.get("last").doubles()?.iter().chain(second.get("last").doubles()?).last();
        Ok(to_r(&from_r(first)?.pool(&from_r(second)?)?, Value::Null, last.copied()))
    })
}

#[extendr]
fn rs_covariance(n: f64, kind: Robj) -> Robj {
    answer(|| Ok(covariance(count(n)?, Input::from(&kind).blocks()?).as_slice().to_vec()))
}

extendr_module! {
    mod disjoint;
    fn rs_append;
    fn rs_pool;
    fn rs_covariance;
}
