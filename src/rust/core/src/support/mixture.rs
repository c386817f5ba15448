//! A mixture of normal laws.

use crate::support::error::require;
use crate::support::special::{normal_cdf, normal_with_density, rough_normal};
use crate::Result;
use std::sync::OnceLock;

const SCORES: [f64; 9] = [-3.3, -2.576, -1.96, -1.282, 0.0, 1.282, 1.96, 2.576, 3.3];

#[derive(Clone, Copy)]
pub struct Component {
    pub weight: f64,
    pub mean: f64,
    pub sd: f64,
}

pub struct Mixture {
    components: Vec<Component>,
    /// The quantiles at `SCORES`.
    exact: OnceLock<[f64; 9]>,
}

impl Mixture {
    /// The weights must sum to 1.
    pub fn new(components: Vec<Component>) -> Result<Self> {
        require(components.iter().all(|c| c.mean.is_finite() && c.sd.is_finite() && c.sd > 0.0))?;
        require((components.iter().map(|c| c.weight).sum::<f64>() - 1.0).abs() < 1e-9)?;
        Ok(Self { components, exact: OnceLock::new() })
    }

    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The distribution function and the density.
    pub fn at(&self, x: f64) -> (f64, f64) {
        let (mut below, mut density) = (0.0, 0.0);
        for component in &self.components {
            let z = (x - component.mean) / component.sd;
            let own = normal_with_density(z);
            below += component.weight * own.0;
            density += component.weight * own.1 / component.sd;
        }
        (below, density)
    }

    /// The quantile at a normal score. Between a few that are exact, it is linear in the score.
    pub fn at_score(&self, z: f64) -> f64 {
        let exact = self.exact.get_or_init(|| SCORES.map(|z| self.quantile(normal_cdf(z))));
        let next = SCORES.partition_point(|&score| score < z).clamp(1, SCORES.len() - 1);
        let share = (z - SCORES[next - 1]) / (SCORES[next] - SCORES[next - 1]);
        exact[next - 1] + share * (exact[next] - exact[next - 1])
    }

    /// By Newton's steps, kept within a bracket that starts beyond the reach of every component.
    pub fn quantile(&self, probability: f64) -> f64 {
        let reach = |sign: f64| self.components.iter().map(move |c| c.mean + sign * 9.0 * c.sd);
        let mut low = reach(-1.0).fold(f64::INFINITY, f64::min);
        let mut high = reach(1.0).fold(f64::NEG_INFINITY, f64::max);
        let z = rough_normal(-(-probability).ln_1p());
        let guess: f64 = self.components.iter().map(|c| c.weight * (c.mean + z * c.sd)).sum();
        let mut x = guess.max(low).min(high);
        for _ in 0..100 {
            let (below, density) = self.at(x);
            *(if below < probability { &mut low } else { &mut high }) = x;
            let step = (probability - below) / density;
            // The error after so short a step is its square.
            if (probability - below).abs() < 1e-6 * probability.min(1.0 - probability)
                && density > 0.0
            {
                return x + step;
            }
            x = if low < x + step && x + step < high { x + step } else { (low + high) / 2.0 };
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_those_of_the_component_that_holds_them() {
        let component = |mean| Component { weight: 0.5, mean, sd: 2.0 };
        let mixture = Mixture::new(vec![component(0.0), component(100.0)]).unwrap();
        assert!((mixture.quantile(0.25)).abs() < 1e-9);
        assert!((mixture.quantile(0.9875) - (100.0 + 2.0 * 1.959963984540054)).abs() < 1e-9);
    }
}
