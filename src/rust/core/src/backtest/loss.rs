//! The quantile loss, on a scale that grows as a logarithm does.
//!
//! The true quantile has the least expected loss on any increasing scale. On this one the loss has
//! all its moments, even if the values have no mean, and it ignores their unit and origin.

use crate::support::error::require;
use crate::support::memory::collect;
use crate::{Error, Result};

pub struct Scale {
    centre: f64,
    spread: f64,
}

/// The value with this `rank`, from zero at the top. It reorders the values.
pub fn from_top(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1
}

impl Scale {
    /// The centre is the median, and the spread is the median excess over it.
    pub fn of(values: &[f64]) -> Result<Self> {
        require(!values.is_empty())?;
        if !values.iter().all(|x| x.is_finite()) {
            return Err(Error::NotFinite);
        }
        let mut copy = collect(values.iter().copied())?;
        let centre = from_top(&mut copy, values.len() / 2);
        let above = values.iter().filter(|&&x| x > centre).count();
        let spread = if above > 0 { from_top(&mut copy, above / 2) - centre } else { 1.0 };
        Ok(Self { centre, spread })
    }

    pub fn at(&self, x: f64) -> f64 {
        libm::asinh(((x - self.centre) / self.spread).clamp(f64::MIN, f64::MAX))
    }
}

/// The loss of a `forecast` over `count` values, divided by the `exceedance`. The values have this
/// `sum`, and pass the forecast by this `excess` in all. Everything is on the scale.
pub fn quantile_loss(forecast: f64, count: f64, sum: f64, excess: f64, exceedance: f64) -> f64 {
    count * forecast - sum + excess / exceedance
}
