//! The Gaussian law that one bias gives the logs of the slopes.

use super::bias::Bias;
use super::slopes::Slopes;
use crate::support::gaussian::Factor;
use crate::support::wide::widely;
use crate::Result;
use nalgebra::DVector;

/// So many hypotheses are weighed together.
pub const LANES: usize = 8;
pub type Lanes = [f64; LANES];

/// A bias, with the factor of the covariance that it gives the slopes.
pub struct Factored {
    pub bias: Bias,
    pub factor: Factor,
    /// Ones and the covariances with the intermediate quantile, whitened.
    pub ones: DVector<f64>,
    with_quantile: DVector<f64>,
    /// The posterior variance of `log H`.
    pub variance: f64,
    pub log_weight: f64,
}

impl Factored {
    pub fn new(bias: Bias, slopes: &Slopes, closeness: &[f64]) -> Result<Self> {
        let len = slopes.len();
        let covariance = bias.covariance(&slopes.positions, closeness);
        let factor = Factor::of(len, |i, j| slopes.noise[(i, j)] + covariance(i, j))?;
        let ones = factor.whiten(DVector::repeat(len, 1.0));
        let with_quantile = factor.whiten(slopes.with_quantile.clone());
        let variance = ones.norm_squared().recip();
        let log_weight = (bias.probability * variance.sqrt()).ln() - factor.log_determinant();
        Ok(Self { bias, factor, ones, with_quantile, variance, log_weight })
    }

    /// For the `logs` of several hypotheses, once whitened into `white`: their products with the ones and
    /// with the quantile's covariances, and their chi-squared distances from the best level.
    pub fn project(&self, logs: &[Lanes], white: &mut [Lanes]) -> [Lanes; 3] {
        widely(
            #[inline(always)]
            || {
                self.factor.whiten_lanes(logs, white);
                let [mut totals, mut noises, mut squares] = [[0.0; LANES]; 3];
                for (i, row) in white.iter().enumerate() {
                    let (one, with_quantile) = (self.ones[i], self.with_quantile[i]);
                    for (lane, x) in row.iter().enumerate() {
                        totals[lane] += x * one;
                        noises[lane] += x * with_quantile;
                        squares[lane] += x * x;
                    }
                }
                let misfit = |lane: usize| squares[lane] - self.variance * totals[lane].powi(2);
                [totals, noises, std::array::from_fn(misfit)]
            },
        )
    }

    /// The posterior covariance of that quantile's noise with `log H`, and the fall in its variance.
    pub fn quantile_moments(&self) -> (f64, f64) {
        let (shared, explained) =
            (self.ones.dot(&self.with_quantile), self.with_quantile.norm_squared());
        (-shared * self.variance, explained - shared * shared * self.variance)
    }
}
