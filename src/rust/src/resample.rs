//! Batches of resampled spectra.

use crate::convert::{count, index, Input};
use crate::pool::Pool;
use crate::value::{exports, record, Value};
use maxspectrum_core::resample::block_bootstrap::{BlockResamples, Statistic};
use maxspectrum_core::resample::permutation::Permutations;
use maxspectrum_core::resample::replicates::{replicate, Resampler};
use maxspectrum_core::{Error, Result};

/// A batch that touches fewer values is done in less time than threads take to start.
const PARALLEL_FROM: usize = 1 << 18;

/// Runs the replicates that `batch` numbers, each of which touches about `cost` values.
fn run(resampler: &impl Resampler, cost: usize, batch: Input) -> Result<Vec<f64>> {
    let number = |name: &str| batch.get(name).number();
    let numbers = index(number("from")?)?..index(number("to")?)?;
    let pool =
        Pool::new(number("threads")? as i32, cost.saturating_mul(numbers.len()) >= PARALLEL_FROM);
    replicate(resampler, count(number("seed")?)?, numbers, &pool)
}

exports!(
    mod resample;

    fn rs_permutation_work(logs: Input, lowest: f64) -> Result<Value> {
        let cost = Permutations::new(logs.doubles()?, index(lowest)?)?.cost();
        Ok(record! { cost: cost as f64, together: Permutations::TOGETHER as f64 })
    }

    fn rs_permutations(logs: Input, lowest: f64, batch: Input) -> Result<Vec<f64>> {
        let permutations = Permutations::new(logs.doubles()?, index(lowest)?)?;
        run(&permutations, permutations.cost(), batch)
    }

    fn rs_block_resamples(
        x: Input,
        tail: Input,
        block_length: f64,
        statistic: &str,
        batch: Input,
    ) -> Result<Vec<f64>> {
        let statistic = match statistic {
            "disjoint" => Statistic::Disjoint,
            "all" => Statistic::OrderFree,
            "positive" => Statistic::OrderFreeOfPositives,
            _ => return Err(Error::Invalid),
        };
        let (values, length) = (x.doubles()?, index(block_length)?);
        run(&BlockResamples::new(values, tail.side()?, length, statistic)?, values.len(), batch)
    }
);
