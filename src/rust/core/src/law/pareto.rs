//! The Pareto law, whose chance of exceeding `x` is `(sigma / x)^(1 / slope)`.

use super::Law;
use crate::support::special::growth_integral;

#[derive(Clone, Copy)]
pub struct Pareto {
    pub sigma: f64,
    pub slope: f64,
}

impl Law for Pareto {
    fn value(&self, hazard: f64) -> f64 {
        self.sigma * (self.slope * hazard).exp()
    }

    fn hazard(&self, value: f64) -> f64 {
        (value.max(self.sigma).ln() - self.sigma.ln()) / self.slope
    }

    fn area(&self, from: f64, to: f64) -> f64 {
        let start = from.max(self.sigma);
        let (span, rate) = ((to.max(start) / start).ln(), 1.0 - self.slope.recip());
        start.min(to) - from + start * self.chance(start) * growth_integral(rate, span)
    }

    fn shape(&self) -> f64 {
        self.slope
    }
}
