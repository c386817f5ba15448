//! Batches of resampled spectra.

use crate::convert::{count, doubles, index, side, Input};
use crate::pool::Pool;
use crate::value::{answer, record};
use extendr_api::prelude::*;
use maxspectrum_core::resample::block_bootstrap::{BlockResamples, Statistic};
use maxspectrum_core::resample::permutation::Permutations;
use maxspectrum_core::resample::replicates::{replicate, Resampler};
use maxspectrum_core::summary::ranks::sort_descending;
use maxspectrum_core::{Error, Result};

/// A batch that touches fewer values is done in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 18;

/// Runs the replicates that `batch` numbers, each of which touches about `cost` values.
fn run(resampler: &impl Resampler, cost: usize, batch: &Robj) -> Result<Vec<f64>> {
    let number = |name: &str| Input::from(batch).get(name).number();
    let numbers = index(number("from")?)?..index(number("to")?)?;
    let pool =
        Pool::new(number("threads")? as i32, cost.saturating_mul(numbers.len()) >= PARALLEL_FROM);
    replicate(resampler, count(number("seed")?)?, numbers, &pool)
}

#[extendr]
fn rs_descending(x: Robj, tail: Robj) -> Robj {
    let sort = || {
        let values = doubles(&x)?;
        // The sort is done in R's own copy, so that there is only one.
        let mut sorted = Robj::from(Doubles::new(values.len()));
        let slots = sorted.as_real_slice_mut().ok_or(Error::Invalid)?;
        slots.copy_from_slice(values);
        sort_descending(slots, side(&tail)?)?;
        Ok(sorted)
    };
    sort().unwrap_or_else(|error: Error| answer(|| Ok(error)))
}

#[extendr]
fn rs_permutation_work(logs: Robj, lowest: f64) -> Robj {
    answer(|| {
        let cost = Permutations::new(doubles(&logs)?, index(lowest)?)?.cost();
        Ok(record! { cost: cost as f64, together: Permutations::TOGETHER as f64 })
    })
}

#[extendr]
fn rs_permutations(logs: Robj, lowest: f64, batch: Robj) -> Robj {
    answer(|| {
        let permutations = Permutations::new(doubles(&logs)?, index(lowest)?)?;
        run(&permutations, permutations.cost(), &batch)
    })
}

#[extendr]
fn rs_block_resamples(
    x: Robj,
    tail: Robj,
    block_length: f64,
    statistic: &str,
    batch: Robj,
) -> Robj {
    answer(|| {
        let statistic = match statistic {
            "disjoint" => Statistic::Disjoint,
            "all" => Statistic::OrderFree,
            "positive" => Statistic::OrderFreeOfPositives,
            _ => return Err(Error::Invalid),
        };
        let resamples =
            BlockResamples::new(doubles(&x)?, side(&tail)?, index(block_length)?, statistic)?;
        run(&resamples, x.len(), &batch)
    })
}

extendr_module! {
    mod resample;
    fn rs_descending;
    fn rs_permutation_work;
    fn rs_permutations;
    fn rs_block_resamples;
}
