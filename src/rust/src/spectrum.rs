//! Spectra to and from R lists.

use crate::convert::{
    answer, blocks, column, count, doubles, doubles_field, number_field, side, with_na,
};
use crate::pool::Pool;
use extendr_api::prelude::*;
use maxspectrum_core::fit::covariance::covariance;
use maxspectrum_core::summary::disjoint::{Spectrum, Top};
use maxspectrum_core::summary::log_sum::LogSum;
use maxspectrum_core::summary::order_free::order_free;
use maxspectrum_core::support::error::require;
use maxspectrum_core::Result;

/// A shorter vector is scanned in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 21;

/// The state within an R spectrum; `NULL` is the empty one.
fn from_r(spectrum: &Robj) -> Result<Spectrum> {
    if spectrum.is_null() {
        return Ok(Spectrum::default());
    }
    let exponents = doubles_field(spectrum, "exponent")?;
    let mantissas = doubles_field(spectrum, "mantissa")?;
    require(exponents.len() == mantissas.len())?;
    let sums: Vec<LogSum> = exponents
        .into_iter()
        .zip(mantissas)
        .map(|(exponent, mantissa)| LogSum { exponent, mantissa })
        .collect();
    let top = Top {
        value: number_field(spectrum, "largest")?,
        count: count(number_field(spectrum, "n_largest")?)?,
    };
    Spectrum::restore(
        count(number_field(spectrum, "n")?)?,
        &sums,
        &doubles_field(spectrum, "waiting")?,
        top,
    )
}

fn to_r(state: &Spectrum) -> List {
    list!(
        n = state.n() as f64,
        mean_log2_max = with_na(state.means().collect()),
        largest = state.top().value,
        n_largest = state.top().count as f64,
        exponent = column(state.sums(), |sum| sum.exponent),
        mantissa = with_na(state.sums().iter().map(|sum| sum.mantissa).collect()),
        waiting = state.waiting().to_vec()
    )
}

#[extendr]
fn rs_append(spectrum: Robj, x: Robj, tail: &str, threads: i32) -> Robj {
    answer(|| {
        let values = doubles(&x)?;
        let pool = Pool::new(threads, values.len() >= PARALLEL_FROM);
        Ok(to_r(&from_r(&spectrum)?.append(values, side(tail)?, &pool)?))
    })
}

#[extendr]
fn rs_pool(first: Robj, second: Robj) -> Robj {
    answer(|| Ok(to_r(&from_r(&first)?.pool(&from_r(&second)?)?)))
}

#[extendr]
fn rs_order_free(x: Robj, tail: &str) -> Robj {
    answer(|| {
        let spectrum = order_free(doubles(&x)?, side(tail)?)?;
        Ok(list!(
            n = x.len() as f64,
            mean_log2_max = with_na(spectrum.means),
            largest = spectrum.top.value,
            n_largest = spectrum.top.count as f64,
            positive =
                list!(n = spectrum.positive_count as f64, mean_log2_max = spectrum.positive_means)
        ))
    })
}

#[extendr]
fn rs_covariance(n: f64, kind: &str) -> Robj {
    answer(|| Ok(covariance(count(n)?, blocks(kind)?).as_slice().to_vec()))
}

extendr_module! {
    mod spectrum;
    fn rs_append;
    fn rs_pool;
    fn rs_order_free;
    fn rs_covariance;
}
