//! The gamma law with a mean of 1, from which a year's rate and a variance are drawn.

use super::special::normal_cdf;

/// The law is integrated in so many steps, as far as its log density has fallen by so much.
const STEPS: usize = 2048;
const DEPTH: f64 = 18.0;
/// Its quantiles are kept for normal scores up to this size, so many to a unit.
const MOST_SCORE: f64 = 5.0;
const PER_UNIT: f64 = 16.0;

/// The logs of its quantiles.
pub struct Gamma(Vec<f64>);

impl Gamma {
    pub fn new(variance: f64) -> Self {
        let reach = DEPTH * variance + (2.0 * DEPTH * variance).sqrt();
        let step = (reach.ln_1p() + reach) / STEPS as f64;
        let log_at = |steps: f64| steps * step - reach;
        let mut below = vec![0.0];
        for index in 0..STEPS {
            let log = log_at(index as f64 + 0.5);
            below.push(below[index] + ((log - log.exp_m1()) / variance).exp());
        }
        let quantile = |node: i32| {
            let wanted = below[STEPS] * normal_cdf(f64::from(node) / PER_UNIT - MOST_SCORE);
            let last = below.partition_point(|&sum| sum < wanted).clamp(1, STEPS) - 1;
            log_at(last as f64 + (wanted - below[last]) / (below[last + 1] - below[last]))
        };
        Self((0..=(2.0 * MOST_SCORE * PER_UNIT) as i32).map(quantile).collect())
    }

    /// The log of the value that is as rare as a normal `score`.
    pub fn log_at(&self, score: f64) -> f64 {
        let place = (score.clamp(-MOST_SCORE, MOST_SCORE) + MOST_SCORE) * PER_UNIT;
        let node = (place as usize).min(self.0.len() - 2);
        self.0[node] + (place - node as f64) * (self.0[node + 1] - self.0[node])
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn its_quantiles_are_those_of_chi_squared() {
        // The 2.5% and 97.5% points, with 2, 10 and 100 degrees of freedom.
        for (freedom, low, high) in
            [(2.0, 0.05064, 7.378), (10.0, 3.247, 20.48), (100.0, 74.22, 129.6)]
        {
            let law = super::Gamma::new(2.0 / freedom);
            for (score, value) in [(-1.96, low), (1.96, high)] {
                assert!((freedom * law.log_at(score).exp() / value - 1.0).abs() < 1e-3);
            }
        }
    }
}
