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

    pub fn variance(&self) -> f64 {
        let mean: f64 = self.components.iter().map(|c| c.weight * c.mean).sum();
        self.components.iter().map(|c| c.weight * ((c.mean - mean).powi(2) + c.sd * c.sd)).sum()
    }

    /// The distribution function, the density and the slope of that.
    fn at(&self, x: f64) -> [f64; 3] {
        let [mut below, mut density, mut slope] = [0.0; 3];
        for &Component { weight, mean, sd } in &self.components {
            let inverse = sd.recip();
            let z = (x - mean) * inverse;
            let own = normal_with_density(z);
            below += weight * own.0;
            density += weight * inverse * own.1;
            slope -= weight * inverse * own.1 * z * inverse;
        }
        [below, density, slope]
    }

    /// The quantile at a normal score. Between a few that are exact, it is linear in the score.
    pub fn at_score(&self, z: f64) -> f64 {
        let exact = self.exact.get_or_init(|| SCORES.map(|z| self.quantile(normal_cdf(z))));
        let next = SCORES.partition_point(|&score| score < z).clamp(1, SCORES.len() - 1);
        let share = (z - SCORES[next - 1]) / (SCORES[next] - SCORES[next - 1]);
        exact[next - 1] + share * (exact[next] - exact[next - 1])
    }

    /// By Halley's steps on the log of the nearer tail, kept within a bracket that starts beyond the reach of every component.
    pub fn quantile(&self, probability: f64) -> f64 {
        let z = rough_normal(-(-probability).ln_1p());
        let [mut low, mut high, mut x] = [f64::INFINITY, f64::NEG_INFINITY, 0.0];
        for &Component { weight, mean, sd } in &self.components {
            (low, high) = (low.min(mean - 9.0 * sd), high.max(mean + 9.0 * sd));
            x += weight * (mean + z * sd);
        }
        x = x.max(low).min(high);
        let mut moves = [f64::INFINITY; 2];
        for _ in 0..100 {
            let [below, density, slope] = self.at(x);
            *(if below < probability { &mut low } else { &mut high }) = x;
            let (sign, tail, wanted) = if probability < 0.5 {
                (1.0, below, probability)
            } else {
                (-1.0, 1.0 - below, 1.0 - probability)
            };
            let (miss, rate) = ((wanted / tail).ln(), sign * density / tail);
            let (straight, bend) = (miss / rate, miss * (slope / density / rate - 1.0) / 2.0);
            let step = straight / (1.0 + bend.clamp(-0.7, 2.0));
            // The error after so short a step is its cube.
            if miss.abs() < 1e-4 && bend.abs() < 1e-4 {
                return x + step;
            }
            // Steps that do not shrink may be leaping to and fro over a narrow component.
            let is_useful = low < x + step && x + step < high && step.abs() < moves[0] / 2.0;
            let next = if is_useful { x + step } else { (low + high) / 2.0 };
            (moves, x) = ([moves[1], (next - x).abs()], next);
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
        assert_eq!(mixture.variance(), 2504.0);
    }

    #[test]
    fn quantiles_are_found_among_components_of_any_widths() {
        for (weight, mean, sd) in [(0.3, 0.05, 1e-3), (0.49, 3.0, 1e-6), (0.02, -9.0, 30.0)] {
            let rest = Component { weight: 1.0 - weight, mean: 0.0, sd: 0.2 };
            let mixture = Mixture::new(vec![rest, Component { weight, mean, sd }]).unwrap();
            for chance in (1..1000).map(|i| f64::from(i) / 1000.0) {
                assert!((mixture.at(mixture.quantile(chance))[0] - chance).abs() < 1e-8);
            }
        }
    }
}
