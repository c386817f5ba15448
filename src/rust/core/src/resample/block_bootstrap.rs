//! The spectrum of a circular block resample, which keeps the dependence between neighbours.

use crate::resample::replicates::{Generator, Resampler};
use crate::summary::disjoint::{scale_count, Spectrum};
use crate::summary::kernel::Kernel;
use crate::summary::order_free::order_free;
use crate::summary::side::Side;
use crate::summary::tally::Tally;
use crate::support::error::require;
use crate::support::memory::reserve;
use crate::Result;
use rand::Rng;

/// Which spectrum to take of each resample.
#[derive(Clone, Copy)]
pub enum Statistic {
    Disjoint,
    OrderFree,
    OrderFreeOfPositives,
}

pub struct BlockResamples<'a> {
    values: &'a [f64],
    side: Side,
    block_length: usize,
    statistic: Statistic,
}

impl<'a> BlockResamples<'a> {
    pub fn new(
        values: &'a [f64],
        side: Side,
        block_length: usize,
        statistic: Statistic,
    ) -> Result<Self> {
        require((1..=values.len()).contains(&block_length))?;
        Ok(Self { values, side, block_length, statistic })
    }
}

impl Resampler for BlockResamples<'_> {
    const TOGETHER: usize = 1;

    fn scales(&self) -> usize {
        scale_count(self.values.len() as u64)
    }

    fn draw(
        &self,
        mut generator: Generator,
        resample: &mut Vec<f64>,
        spectrum: &mut [f64],
    ) -> Result<()> {
        let n = self.values.len();
        if resample.capacity() < n {
            *resample = reserve(n)?;
        }
        resample.clear();
        let mut random_start = || generator.random_range(0..n as u64) as usize;
        if self.block_length == 1 {
            // A loop this tight lets the cache misses overlap.
            resample.extend((0..n).map(|_| self.values[random_start()]));
        }
        while resample.len() < n {
            let start = random_start();
            let len = self.block_length.min(n - resample.len());
            let before_end = len.min(n - start);
            resample.extend_from_slice(&self.values[start..start + before_end]);
            resample.extend_from_slice(&self.values[..len - before_end]);
        }
        let tally = || Tally::of_values(resample, self.side);
        let means = match self.statistic {
            Statistic::Disjoint => {
                Spectrum::of(resample, self.side, &mut Kernel::detect())?.means().collect()
            }
            Statistic::OrderFree => order_free(&tally()?)?.means,
            Statistic::OrderFreeOfPositives => order_free(&tally()?)?.positive_means,
        };
        spectrum[..means.len()].copy_from_slice(&means);
        Ok(())
    }
}
