//! What dependence between the rows does to the variance of the curve.

use crate::support::error::require;
use crate::Result;
use std::f64::consts::LN_2;

/// The halvings of the chance of exceeding that have a factor of their own.
pub const OCTAVES: usize = 24;

/// For each of those, the factor by which the variance is larger than for independent rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inflation([f64; OCTAVES]);

impl Default for Inflation {
    fn default() -> Self {
        Self::NONE
    }
}

impl Inflation {
    pub const NONE: Self = Self([1.0; OCTAVES]);

    /// The last of the `factors` holds from there up. There may be none.
    pub fn new(factors: &[f64]) -> Result<Self> {
        require(factors.iter().all(|factor| (1.0..f64::INFINITY).contains(factor)))?;
        Ok(Self(std::array::from_fn(|i| factors.get(i).or(factors.last()).map_or(1.0, |&x| x))))
    }

    /// As [`Inflation::new`] takes them.
    pub fn factors(&self) -> &[f64] {
        &self.0[..self.0.iter().rposition(|&own| own != self.top()).map_or(1, |last| last + 2)]
    }

    pub fn top(&self) -> f64 {
        self.0[OCTAVES - 1]
    }

    pub fn max(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i].max(other.0[i])))
    }

    /// A fifth less, unless there is none.
    pub fn lessened(self) -> Option<Self> {
        (self != Self::NONE).then(|| Self(self.0.map(|factor| (0.8 * factor).max(1.0))))
    }

    pub fn at(&self, hazard: f64) -> f64 {
        self.0[((hazard / LN_2) as usize).min(OCTAVES - 1)]
    }
}
