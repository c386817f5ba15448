//! The paper's spectrum to and from R lists.

use crate::convert::{count, Input};
use crate::pool::{each, Pool};
use crate::value::{column, exports, record, Value};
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
    let [exponents, mantissas, runners_up, waiting] =
        spectrum.vectors(["exponent", "mantissa", "runners_up", "waiting"])?;
    require(exponents.len() == mantissas.len())?;
    let sum_of = |(&exponent, &mantissa)| LogSum { exponent, mantissa };
    let sums: Vec<LogSum> = exponents.iter().zip(mantissas).map(sum_of).collect();
    let (value, count) = (spectrum.get("largest").number()?, spectrum.get("n_largest").count()?);
    let sum = spectrum.get("sum").number().unwrap_or(f64::NAN);
    let largest = Largest { top: Top { value, count }, runners_up: runners_up.to_vec(), sum };
    Spectrum::restore(spectrum.get("n").count()?, &sums, waiting, largest)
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

exports!(
    mod disjoint;

    /// For each vector in `parts`, the spectrum of `before` followed by it, with the evidence about
    /// order that it adds.
    fn rs_append(before: Input, parts: Input, tail: Input, threads: i32) -> Result<Vec<Value>> {
        let side = tail.side()?;
        let (start, previous) = (from_r(before)?, before.get("last").doubles()?.first().copied());
        let parts: Vec<_> = parts.items().map(Input::doubles).collect();
        let append = |values: &&[f64], pool: &Pool| {
            let state = start.clone().append(values, side, pool)?;
            let order = order_to_r(&order::gather(values, side, previous)?);
            Ok(to_r(&state, order, values.last().copied().or(previous)))
        };
        Ok(each(&parts, threads, |values| values.len(), append))
    }

    fn rs_pool(first: Input, second: Input) -> Result<Value> {
        let last = first.get("last").doubles()?.iter().chain(second.get("last").doubles()?).last();
        Ok(to_r(&from_r(first)?.pool(&from_r(second)?)?, Value::Null, last.copied()))
    }

    fn rs_covariance(n: f64, kind: Input) -> Result<Vec<f64>> {
        Ok(covariance(count(n)?, kind.blocks()?).as_slice().to_vec())
    }
);
