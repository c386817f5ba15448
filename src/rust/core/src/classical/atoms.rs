//! A sample as its different values, each with its count.

use crate::support::memory::reserve;
use crate::Result;

#[derive(Clone, Default)]
pub struct Atoms {
    /// They rise.
    pub values: Vec<f64>,
    pub counts: Vec<f64>,
}

impl Atoms {
    /// Runs of `sorted` values, each at its mean. `size` gives the length of a run that starts so many places
    /// from the nearer end. A tie that fills a run keeps its value, and is one atom.
    pub fn of_runs(sorted: &[f64], size: impl Fn(usize) -> usize) -> Result<Self> {
        let (mut values, mut counts) = (reserve(sorted.len())?, reserve(sorted.len())?);
        let mut rest = sorted;
        while let Some(&first) = rest.first() {
            let length = size(rest.len().min(sorted.len() - rest.len())).clamp(1, rest.len());
            let last = rest[length - 1];
            let is_tied = rest.get(length) == Some(&last);
            let length = match is_tied {
                true if first == last => rest.partition_point(|&value| value <= last),
                true => rest.partition_point(|&value| value < last),
                false => length,
            };
            let excess: f64 = rest[..length].iter().map(|value| value - first).sum();
            values.push(first + excess / length as f64);
            counts.push(length as f64);
            rest = &rest[length..];
        }
        values.shrink_to_fit();
        counts.shrink_to_fit();
        Ok(Self { values, counts })
    }

    pub fn total(&self) -> f64 {
        self.counts.iter().sum()
    }
}
