//! A mixture of normal laws.

use crate::support::error::require;
use crate::Result;
use std::f64::consts::SQRT_2;

#[derive(Clone, Copy)]
pub struct Component {
    pub weight: f64,
    pub mean: f64,
    pub sd: f64,
}

pub struct Mixture {
    components: Vec<Component>,
}

impl Mixture {
    /// The weights must sum to 1.
    pub fn new(components: Vec<Component>) -> Result<Self> {
        require(components.iter().all(|c| c.mean.is_finite() && c.sd.is_finite() && c.sd > 0.0))?;
        require((components.iter().map(|c| c.weight).sum::<f64>() - 1.0).abs() < 1e-9)?;
        Ok(Self { components })
    }

    pub fn components(&self) -> &[Component] {
        &self.components
    }

    fn cdf(&self, x: f64) -> f64 {
        self.components
            .iter()
            .map(|c| c.weight * libm::erfc((c.mean - x) / (c.sd * SQRT_2)) / 2.0)
            .sum()
    }

    /// By bisection, between points that lie beyond the reach of every component.
    pub fn quantile(&self, probability: f64) -> f64 {
        let reach = |sign: f64| self.components.iter().map(move |c| c.mean + sign * 9.0 * c.sd);
        let mut low = reach(-1.0).fold(f64::INFINITY, f64::min);
        let mut high = reach(1.0).fold(f64::NEG_INFINITY, f64::max);
        for _ in 0..52 {
            let middle = (low + high) / 2.0;
            if self.cdf(middle) < probability {
                low = middle;
            } else {
                high = middle;
            }
        }
        (low + high) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_those_of_the_component_that_holds_them() {
        let component = |mean| Component { weight: 0.5, mean, sd: 2.0 };
        let mixture = Mixture::new(vec![component(0.0), component(100.0)]).unwrap();
        assert!((mixture.quantile(0.25)).abs() < 1e-10);
        assert!((mixture.quantile(0.9875) - (100.0 + 2.0 * 1.959963984540054)).abs() < 1e-10);
    }
}
