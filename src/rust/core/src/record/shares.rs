//! The share of the events that falls to each combination of the levels of several factors.
//!
//! It is the product of the levels' shares, times a factor from a gamma law whose mean is 1. So a
//! combination with few events borrows from its levels, as far as the factors are seen to be independent.

use crate::support::error::require;
use crate::Result;

/// Some combinations. Events are counted in independent ones.
pub struct Combinations<'a> {
    pub counts: &'a [f64],
    /// For one factor after another, the events that have the level of each combination.
    pub level_counts: &'a [f64],
    /// The events of all the combinations, and not only of these.
    pub total: f64,
}

impl Combinations<'_> {
    /// Each one's count, what independence would give, and the variance of the log of that.
    fn each(&self) -> Result<impl Iterator<Item = [f64; 3]> + '_> {
        let (len, total) = (self.counts.len(), self.total);
        require(self.level_counts.len() % len.max(1) == 0 && total > 0.0)?;
        Ok(self.counts.iter().enumerate().map(move |(index, &count)| {
            let levels = || self.level_counts[index..].iter().step_by(len);
            let due = total * levels().map(|own| own / total).product::<f64>();
            [count, due, levels().map(|own| own.recip() - total.recip()).sum()]
        }))
    }

    /// The variance of the gamma law, by Pearson's statistic, and with one standard error to spare.
    /// These must be all that had an event, of so many `possible` ones.
    pub fn spread(&self, possible: f64) -> Result<f64> {
        let seen = self.each()?.filter(|own| own[0] > 0.0);
        let pairs: f64 = seen.map(|[count, due, _]| count * (count - 1.0).max(0.0) / due).sum();
        Ok(((pairs - self.total).max(0.0) + (2.0 * possible).sqrt()) / self.total)
    }

    /// Each one's share, and the standard error of its log, if the gamma law has this `spread`.
    pub fn shares(&self, spread: f64) -> Result<Vec<[f64; 2]>> {
        let prior = spread.recip();
        let share = |[count, due, doubt]: [f64; 3]| {
            let borrowed = prior / (prior + due);
            let variance = (prior + count).recip() + borrowed * borrowed * doubt;
            [due / self.total * (prior + count) / (prior + due), variance.ln_1p().sqrt()]
        };
        Ok(self.each()?.map(share).collect())
    }
}
