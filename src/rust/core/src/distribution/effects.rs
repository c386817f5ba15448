//! Draws of the coefficients that move a row's size and heaviness.

use super::laws::Column;
use super::scores::{half_scores, mirrored};
use crate::regression::settings::UNSEEN_GROUP_HEAVINESS;
use crate::support::error::require;
use crate::Result;
use nalgebra::DMatrix;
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
    /// The coefficients of the size, and then those of the heaviness. Each set starts with an intercept.
    mean: Vec<f64>,
    /// The errors are the sum of its columns, each times a normal score.
    axes: DMatrix<f64>,
    seed: u64,
    errors: OnceLock<Box<Errors>>,
}

/// A lower triangular root of a covariance that may be singular. It is taken of the correlations, so
/// that it does not depend on the units.
fn root(covariance: &DMatrix<f64>) -> DMatrix<f64> {
    let errors = covariance.diagonal().map(|variance| variance.max(0.0).sqrt());
    let inverses = errors.map(|error| if error > 0.0 { error.recip() } else { 0.0 });
    let correlation = covariance.map_with_location(|i, j, x| x * inverses[i] * inverses[j]);
    let identity = DMatrix::identity(errors.len(), errors.len());
    let ridges = std::iter::successors(Some(1e-13), |ridge| Some(ridge * 100.0)).take(10);
    let found = ridges.filter_map(|ridge| (&correlation + &identity * ridge).cholesky()).next();
    found.map_or(identity, |root| root.l()).map_with_location(|i, _, x| x * errors[i])
}

/// What is known of the errors of the coefficients.
pub enum Doubt<'a> {
    Axes(&'a [f64]),
    Covariance(&'a [f64]),
    /// The covariance of a pooled group, whose shape may also differ where its effects do not show it.
    OfGroup(&'a [f64]),
}

impl Effects {
    /// `inflation` multiplies the variances.
    pub fn new(mean: &[f64], doubt: Doubt, inflation: f64, seed: u64) -> Result<Self> {
        let (Doubt::Axes(numbers) | Doubt::Covariance(numbers) | Doubt::OfGroup(numbers)) = doubt;
        let count = mean.len();
        require(count > 0 && count % 2 == 0 && numbers.len() % count == 0)?;
        require(mean.iter().chain(numbers).all(|x| x.is_finite()))?;
        let mut axes = DMatrix::from_column_slice(count, numbers.len() / count, numbers);
        if !matches!(doubt, Doubt::Axes(_)) {
            require(axes.is_square())?;
            if let Doubt::OfGroup(_) = doubt {
                axes[(1, 1)] += UNSEEN_GROUP_HEAVINESS.powi(2);
            }
            axes = root(&axes);
        }
        Ok(Self {
            mean: mean.to_vec(),
            axes: axes * inflation.sqrt(),
            seed,
            errors: OnceLock::new(),
        })
    }

    /// The number of columns in the model matrix.
    pub fn width(&self) -> usize {
        self.mean.len() / 2
    }

    pub fn are_none(&self) -> bool {
        self.mean.iter().chain(&self.axes).all(|&x| x == 0.0)
    }

    /// The size and the heaviness of a row of the model matrix.
    pub fn of(&self, row: &[f64]) -> [f64; 2] {
        let (size, heaviness) = self.mean.split_at(self.width());
        [size, heaviness].map(|mean| mean.iter().zip(row).map(|(mean, x)| mean * x).sum())
    }

    pub fn errors(&self) -> &Errors {
        self.errors.get_or_init(|| {
            let (width, count) = (self.width(), self.axes.ncols());
            let scores = half_scores(self.seed, MISFITS + count);
            let errors = scores.columns(MISFITS, count) * self.axes.transpose();
            let of_part = |part: usize| {
                (0..width).map(|j| mirrored(errors.column(part * width + j).iter())).collect()
            };
            let misfits = std::array::from_fn(|index| mirrored(scores.column(index).iter()));
            Box::new(Errors { size: of_part(0), heaviness: of_part(1), misfits })
        })
    }
}
