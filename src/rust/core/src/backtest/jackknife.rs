//! Means over pairs of a forecast and a value, with the errors that leaving out a group shows.
//!
//! A group is left out in both its roles: as what a forecast was made from, and as what it is
//! scored on. So the error allows for the reuse of values.

use crate::support::memory::{collect, filled};
use crate::Result;

pub struct Sums {
    /// Whether the groups are stretches of a series, each of which may depend on the next.
    are_ordered: bool,
    total: f64,
    /// What would be lost with each group.
    by_group: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Mean {
    pub value: f64,
    pub std_error: f64,
    /// Its third cumulant over its variance.
    pub skew: f64,
}

impl Sums {
    pub fn new(groups: usize, are_ordered: bool) -> Result<Self> {
        Ok(Self { are_ordered, total: 0.0, by_group: filled(0.0, groups)? })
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
        Ok(Self { total: self.total - other.total, by_group, ..*self })
    }

    /// The error is NaN if one group takes part in every pair.
    pub fn over(&self, pairs: &Self) -> Mean {
        let groups = self.by_group.len() as f64;
        let without = || {
            let lost = self.by_group.iter().zip(&pairs.by_group);
            lost.map(|(amount, count)| (self.total - amount) / (pairs.total - count))
        };
        let centre = without().sum::<f64>() / groups;
        let effects = || without().map(|mean| centre - mean);
        let [squares, cubes] = [2, 3].map(|power| effects().map(|x| x.powi(power)).sum::<f64>());
        let neighbours: f64 = effects().zip(effects().skip(1)).map(|(a, b)| a * b).sum();
        let shared = if self.are_ordered { 2.0 * neighbours.max(0.0) } else { 0.0 };
        Mean {
            value: self.total / pairs.total,
            std_error: ((squares + shared) * (groups - 1.0) / groups).sqrt(),
            skew: cubes / squares.max(f64::MIN_POSITIVE),
        }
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
        let empty = || Sums::new(3, false).unwrap();
        let (mut sums, mut pairs) = (empty(), empty());
        for (group, x) in [1.0, 2.0, 6.0].into_iter().enumerate() {
            sums.add([group; 2], x);
            pairs.add([group; 2], 1.0);
        }
        let mean = sums.over(&pairs);
        assert_eq!(mean.value, 3.0);
        assert!((mean.std_error.powi(2) - 7.0 / 3.0).abs() < 1e-12);
    }
}
