//! The laws of a straight line through the max-spectrum, whose slope and intercept are normal.

use super::laws::{Column, Drawn, Laws};
use super::scores::scores;
use crate::law::Pareto;
use crate::support::mixture::Mixture;
use crate::support::special::EULER;
use nalgebra::{Matrix2, Vector2};
use std::f64::consts::LN_2;
use std::sync::OnceLock;

/// The mean `log2` of a standard Frechet value.
const FRECHET_MEAN: f64 = EULER / LN_2;
/// A drawn slope is at least this.
const LEAST_SLOPE: f64 = 1e-10;

pub struct Line {
    pub slope: f64,
    pub sigma: f64,
    /// That of the slope and the intercept for independent values, and the factor for dependence.
    pub covariance: Matrix2<f64>,
    pub inflation: f64,
    /// The factor by which dependence widens the interval for `H`, if a mean is asked for.
    pub stretch: Option<f64>,
    /// The posterior of `log H`, if the interval for `H` is not a normal one.
    pub posterior: Option<Mixture>,
    pub count: f64,
    /// The lower triangular root of the inflated covariance.
    pub root: OnceLock<Matrix2<f64>>,
}

impl Line {
    /// The covariance of the slope and of the log of `sigma`.
    pub fn log_covariance(&self) -> Matrix2<f64> {
        let map = Matrix2::new(1.0, 0.0, -EULER, LN_2);
        map * self.covariance * map.transpose() * self.inflation
    }

    /// The slope, which may not be positive, and `sigma`, at two independent normal scores.
    pub fn at(&self, scores: [f64; 2]) -> [f64; 2] {
        let root = || (self.covariance * self.inflation).cholesky().map(|root| root.l());
        let error = self.root.get_or_init(|| root().unwrap_or_default()) * Vector2::from(scores);
        [self.slope + error[0], self.sigma * (error[1] - FRECHET_MEAN * error[0]).exp2()]
    }

    pub fn law_of([slope, sigma]: [f64; 2]) -> Pareto {
        Pareto { sigma, slope: slope.max(LEAST_SLOPE) }
    }

    fn drawn(&self, draw: usize) -> Pareto {
        static SCORES: OnceLock<[Column; 2]> = OnceLock::new();
        Self::law_of(self.at(SCORES.get_or_init(|| scores(1)).each_ref().map(|own| own[draw])))
    }
}

impl Laws for Line {
    fn law(&self, draw: usize) -> Drawn<'_> {
        Drawn::Pareto(self.drawn(draw))
    }

    /// From the Frechet law whose max-spectrum is the line.
    fn sample(&self, draw: usize, chance: f64) -> Option<f64> {
        let Pareto { sigma, slope } = self.drawn(draw);
        Some(sigma * (-(-chance).ln_1p()).powf(-slope))
    }

    fn data_end(&self) -> f64 {
        self.count.ln() + EULER
    }
}
