//! Draws of the coefficients that move a row's size and heaviness.

use super::laws::Column;
use super::scores::{half_scores, mirrored};
use crate::regression::settings::UNSEEN_GROUP_HEAVINESS;
use crate::support::error::require;
use crate::Result;
use nalgebra::{DMatrix, DVector};
use std::sync::OnceLock;

/// The errors of the model's form: that of the size, and two of the heaviness.
const MISFITS: usize = 3;

/// Each has a column of draws for each coefficient.
pub struct Errors {
    pub size: Vec<Column>,
    pub heaviness: Vec<Column>,
    /// Standard normal scores.
    pub misfits: [Column; MISFITS],
}

pub struct Effects {
    /// The coefficients of the size, and then those of the heaviness. Each start with an intercept.
    mean: Vec<f64>,
    covariance: DMatrix<f64>,
    seed: u64,
    errors: OnceLock<Box<Errors>>,
}

/// A lower triangular root of a covariance that may be singular. It is taken of the correlations, so
/// that it does not depend on the units.
fn root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let errors = covariance.diagonal().map(|variance| variance.max(0.0).sqrt());
    let inverses: DVector<f64> = errors.map(|error| if error > 0.0 { error.recip() } else { 0.0 });
    let correlation = covariance.map_with_location(|i, j, x| x * inverses[i] * inverses[j]);
    let identity = DMatrix::identity(errors.len(), errors.len());
    let ridges = std::iter::successors(Some(1e-13), |ridge| Some(ridge * 100.0)).take(10);
    let found = ridges.filter_map(|ridge| (&correlation + &identity * ridge).cholesky()).next();
    found.map_or(identity, |root| root.l()).map_with_location(|i, _, x| x * errors[i])
}

impl Effects {
    pub fn new(mean: &[f64], covariance: &[f64], inflation: f64, seed: u64) -> Result<Self> {
        let count = mean.len();
        require(count > 0 && count % 2 == 0 && covariance.len() == count * count)?;
        require(mean.iter().chain(covariance).all(|x| x.is_finite()))?;
        let covariance = DMatrix::from_column_slice(count, count, covariance) * inflation;
        Ok(Self { mean: mean.to_vec(), covariance, seed, errors: OnceLock::new() })
    }

    /// Those of a pooled group, whose shape may also differ where its effects do not show it.
    pub fn of_group(mean: &[f64], covariance: &[f64], seed: u64) -> Result<Self> {
        require(mean.len() == 2)?;
        let mut effects = Self::new(mean, covariance, 1.0, seed)?;
        effects.covariance[(1, 1)] += UNSEEN_GROUP_HEAVINESS.powi(2);
        Ok(effects)
    }

    /// The number of columns in the model matrix.
    pub fn width(&self) -> usize {
        self.mean.len() / 2
    }

    pub fn are_none(&self) -> bool {
        self.mean.iter().chain(&self.covariance).all(|&x| x == 0.0)
    }

    /// The size and the heaviness of a row of the model matrix.
    pub fn of(&self, row: &[f64]) -> [f64; 2] {
        let (size, heaviness) = self.mean.split_at(self.width());
        [size, heaviness].map(|mean| mean.iter().zip(row).map(|(mean, x)| mean * x).sum())
    }

    pub fn errors(&self) -> &Errors {
        self.errors.get_or_init(|| {
            // With the intercepts last, the draws do not depend on where a covariate has its zero.
            let width = self.width();
            let order: Vec<usize> = (0..width).rev().flat_map(|j| [j, width + j]).collect();
            let root = root(&self.covariance.select_rows(&order).select_columns(&order));
            let scores = half_scores(self.seed, MISFITS + order.len());
            let errors = scores.columns(MISFITS, order.len()) * root.transpose();
            let of_part = |part: usize| {
                (0..width).rev().map(|j| mirrored(errors.column(2 * j + part).iter())).collect()
            };
            let misfits = std::array::from_fn(|index| mirrored(scores.column(index).iter()));
            Box::new(Errors { size: of_part(0), heaviness: of_part(1), misfits })
        })
    }
}
