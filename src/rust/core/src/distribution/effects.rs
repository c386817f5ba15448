//! Draws of the coefficients that move a row's size and heaviness.

use super::laws::Column;
use super::scores::{half_scores, mirrored};
use crate::regression::settings::{FEW_GROUPS_DOUBT, UNSEEN_GROUP_HEAVINESS};
use crate::support::error::require;
use crate::{Error, Result};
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
    /// The coefficients of the size, and then those of the heaviness. Each set starts with an
    /// intercept.
    mean: Vec<f64>,
    /// The errors are the sum of its columns, each times a normal score.
    axes: DMatrix<f64>,
    /// They also have this, times a normal score if that is positive.
    pull: Vec<f64>,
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
    /// The axes of their covariance, and a pull that goes one way only.
    Axes(&'a [f64], &'a [f64]),
    Covariance(&'a [f64]),
    /// The covariance of one of so many pooled groups, whose shape may also differ unseen.
    OfGroup(&'a [f64], f64),
}

impl Effects {
    /// `inflation` multiplies the variances.
    pub fn new(mean: &[f64], doubt: Doubt, inflation: f64, seed: u64) -> Result<Self> {
        let (Doubt::Axes(numbers, _) | Doubt::Covariance(numbers) | Doubt::OfGroup(numbers, _)) =
            doubt;
        let count = mean.len();
        require(count > 0 && count % 2 == 0 && numbers.len() % count == 0)?;
        require(mean.iter().chain(numbers).all(|x| x.is_finite()))?;
        let mut matrix = DMatrix::from_column_slice(count, numbers.len() / count, numbers);
        let (axes, pull) = match doubt {
            Doubt::Axes(_, pull) => (matrix, pull.to_vec()),
            _ if !matrix.is_square() => return Err(Error::Invalid),
            Doubt::Covariance(_) => (root(&matrix), vec![0.0; count]),
            Doubt::OfGroup(_, groups) => {
                matrix[(1, 1)] +=
                    UNSEEN_GROUP_HEAVINESS.powi(2) + FEW_GROUPS_DOUBT.powi(2) / groups;
                (root(&matrix), vec![0.0; count])
            }
        };
        require(pull.len() == count)?;
        let axes = axes * inflation.sqrt();
        Ok(Self { mean: mean.to_vec(), axes, pull, seed, errors: OnceLock::new() })
    }

    /// The number of columns in the model matrix.
    pub fn width(&self) -> usize {
        self.mean.len() / 2
    }

    /// The size and the heaviness of a row of the model matrix.
    pub fn of(&self, row: &[f64]) -> [f64; 2] {
        let (size, heaviness) = self.mean.split_at(self.width());
        [size, heaviness].map(|mean| mean.iter().zip(row).map(|(mean, x)| mean * x).sum())
    }

    pub fn errors(&self) -> &Errors {
        self.errors.get_or_init(|| {
            let (width, count) = (self.width(), self.axes.ncols());
            let scores = half_scores(self.seed, MISFITS + 1 + count);
            let pulls = mirrored(scores.column(MISFITS).iter()).map(|score| score.max(0.0));
            let errors = scores.columns(MISFITS + 1, count) * self.axes.transpose();
            let of_coefficient = |j: usize| {
                let both_ways = mirrored(errors.column(j).iter());
                std::array::from_fn(|draw| both_ways[draw] + pulls[draw] * self.pull[j])
            };
            let of_part =
                |part: usize| (part * width..(part + 1) * width).map(of_coefficient).collect();
            let misfits = std::array::from_fn(|index| mirrored(scores.column(index).iter()));
            Box::new(Errors { size: of_part(0), heaviness: of_part(1), misfits })
        })
    }
}
