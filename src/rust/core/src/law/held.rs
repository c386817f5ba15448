//! A law that is held within what a quantity can physically be.

use super::primitives::Law;
use std::ops::Deref;

/// The least and the most that a value can be.
pub type Bounds = [f64; 2];

pub const UNBOUNDED: Bounds = [f64::NEG_INFINITY, f64::INFINITY];

/// What a law has beyond a bound lies at that bound.
pub struct Held<L> {
    pub law: L,
    pub bounds: Bounds,
}

pub fn held(value: f64, [least, most]: Bounds) -> f64 {
    value.clamp(least, most)
}

impl<L: Deref<Target = T>, T: Law + ?Sized> Law for Held<L> {
    fn value(&self, hazard: f64) -> f64 {
        let (value, most) = (held(self.law.value(hazard), self.bounds), self.bounds[1]);
        // A law that ends at the bound may miss it by rounding.
        let is_at_bound = || most - value <= 1e-12 * (value - self.law.value(0.1)).max(value.abs());
        if hazard == f64::INFINITY && most.is_finite() && is_at_bound() {
            return most;
        }
        value
    }

    fn hazard(&self, value: f64) -> f64 {
        match self.bounds {
            [least, _] if value < least => 0.0,
            [_, most] if value >= most => f64::INFINITY,
            _ => self.law.hazard(value),
        }
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let below = (to.min(self.bounds[0]) - from).max(0.0);
        let [from, to] = [from, to].map(|value| held(value, self.bounds));
        below + if from < to { self.law.area(from, to) } else { 0.0 }
    }

    fn shape(&self) -> f64 {
        self.law.shape()
    }
}
