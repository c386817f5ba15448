//! Means over pairs of a forecast and a value, with the errors that leaving out a group shows.
//!
//! A group is left out in both its roles: as what a forecast was made from, and as what it is
//! scored on. So the error allows for the reuse of values.

use crate::support::memory::{collect, filled};
use crate::Result;

pub struct Sums {
    total: f64,
    /// What would be lost with each group.
    by_group: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Mean {
    pub value: f64,
    pub std_error: f64,
}

impl Sums {
    pub fn new(groups: usize) -> Result<Self> {
        Ok(Self { total: 0.0, by_group: filled(0.0, groups)? })
    }

    pub fn add(&mut self, [fitted, tested]: [usize; 2], amount: f64) {
        self.total += amount;
        self.by_group[fitted] += amount;
        if tested != fitted {
            self.by_group[tested] += amount;
        }
    }

    pub fn minus(&self, other: &Self) -> Result<Self> {
        let by_group = collect(self.by_group.iter().zip(&other.by_group).map(|(a, b)| a - b))?;
        Ok(Self { total: self.total - other.total, by_group })
    }

    /// The error is NaN if one group takes part in every pair.
    pub fn over(&self, pairs: &Self) -> Mean {
        let groups = self.by_group.len() as f64;
        let without = || {
            let lost = self.by_group.iter().zip(&pairs.by_group);
            lost.map(|(amount, count)| (self.total - amount) / (pairs.total - count))
        };
        let centre = without().sum::<f64>() / groups;
        let squares: f64 = without().map(|mean| (mean - centre).powi(2)).sum();
        let std_error = (squares * (groups - 1.0) / groups).sqrt();
        Mean { value: self.total / pairs.total, std_error }
    }
}

/// The number of equal groups that groups of these sizes are worth.
pub fn effective_groups(sizes: &[f64]) -> f64 {
    sizes.iter().sum::<f64>().powi(2) / sizes.iter().map(|size| size * size).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn single_values_have_the_usual_error_of_a_mean() {
        let (mut sums, mut pairs) = (Sums::new(3).unwrap(), Sums::new(3).unwrap());
        for (group, x) in [1.0, 2.0, 6.0].into_iter().enumerate() {
            sums.add([group; 2], x);
            pairs.add([group; 2], 1.0);
        }
        let mean = sums.over(&pairs);
        assert_eq!(mean.value, 3.0);
        assert!((mean.std_error.powi(2) - 7.0 / 3.0).abs() < 1e-12);
    }
}
