//! Simulated rows of a joint fit.

use crate::distribution::{Margin, DRAWS, FITTED};
use crate::joint::{Choice, Sampler, Table};
use crate::support::error::require;
use crate::support::memory::{collect, reserve};
use crate::support::workers::{in_order, Workers};
use crate::Result;

pub struct Samples<'a> {
    /// The number in each sample.
    pub rows: usize,
    /// For each sample its draw, from 1, or 0 for the fitted law.
    pub picks: &'a [i32],
    pub seed: u64,
}

impl Samples<'_> {
    /// For each column, its values in one sample after another.
    pub fn of(
        &self,
        table: &Table,
        margins: &[Margin],
        workers: &impl Workers,
    ) -> Result<Vec<Vec<f64>>> {
        require(
            margins.len() == table.width() && self.picks.iter().all(|&pick| pick as usize <= DRAWS),
        )?;
        let sampler = Sampler::new(table, workers)?;
        let sample = |number: usize| {
            let draw = (self.picks[number] as usize).checked_sub(1).unwrap_or(FITTED);
            let seed = self.seed.wrapping_add(number as u64);
            let values = |(chances, margin): (Vec<f64>, &Margin)| {
                let law = margin.law(draw);
                collect(chances.iter().map(|chance| law.value(-chance.ln())))
            };
            let chances = sampler.sample(self.rows, Choice::of(draw), seed)?;
            chances.into_iter().zip(margins).map(values).collect::<Result<Vec<_>>>()
        };
        let room = |_| reserve(self.rows.saturating_mul(self.picks.len()));
        let mut columns = margins.iter().map(room).collect::<Result<Vec<_>>>()?;
        in_order(workers, self.picks.len(), sample, |found| {
            columns.iter_mut().zip(found).for_each(|(column, values)| column.extend(values));
            Ok(())
        })?;
        Ok(columns)
    }
}
